-- Amounts are `numeric` without a scale, which keeps exactly the digits it is given.
-- Keys are compared as bytes (collation "C"): faster, and immune to changes in the system's locales.

CREATE TABLE payments (
    reference   text COLLATE "C" PRIMARY KEY,
    token       text COLLATE "C" NOT NULL UNIQUE,
    account     text COLLATE "C" NOT NULL,
    unique_id   text COLLATE "C" NOT NULL,
    cart_id     text COLLATE "C",
    fingerprint text NOT NULL,
    key_id      text,
    amount      numeric NOT NULL CHECK (amount >= 0),
    currency    text NOT NULL,
    tax         numeric,
    fee         numeric,
    locale      text,
    return_url  text NOT NULL,
    logo_url    text,
    items       json NOT NULL,
    created_at  timestamptz NOT NULL,
    deadline    timestamptz NOT NULL,
    state       text NOT NULL DEFAULT 'open',
    failure     text,
    paid_order  text,
    returned    jsonb,
    -- Guards the payment together with its orders, refunds and refund requests.
    version     integer NOT NULL DEFAULT 0,
    due_at      timestamptz,
    UNIQUE (unique_id, account)
);
CREATE INDEX payments_due ON payments (account, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX payments_by_time ON payments (created_at);
CREATE INDEX payments_by_cart ON payments (cart_id) WHERE cart_id IS NOT NULL;

-- Apart from the money records, so that erasing is deleting.
CREATE TABLE personal_data (
    payment        text COLLATE "C" PRIMARY KEY REFERENCES payments,
    created_at     timestamptz NOT NULL,
    email          text COLLATE "C",
    shipping_email text COLLATE "C",
    buyer          json NOT NULL,
    fields         json NOT NULL
);
CREATE INDEX personal_data_by_time ON personal_data (created_at);
CREATE INDEX personal_data_by_email ON personal_data (email) WHERE email IS NOT NULL;
CREATE INDEX personal_data_by_shipping_email ON personal_data (shipping_email)
    WHERE shipping_email IS NOT NULL;

CREATE TABLE orders (
    reference     text COLLATE "C" PRIMARY KEY,
    payment       text COLLATE "C" NOT NULL REFERENCES payments,
    provider      text NOT NULL,
    abilities     jsonb NOT NULL,
    state         text NOT NULL,
    declined      boolean NOT NULL,
    handoff       jsonb,
    provider_id   text COLLATE "C",
    charge_id     text COLLATE "C",
    paid_amount   numeric,
    paid_currency text,
    tries         integer NOT NULL,
    created_at    timestamptz NOT NULL,
    check_at      timestamptz,
    CHECK ((state = 'paid') = (paid_amount IS NOT NULL))
);
CREATE INDEX orders_by_payment ON orders (payment);
CREATE INDEX orders_by_provider_id ON orders (provider_id) WHERE provider_id IS NOT NULL;
CREATE INDEX orders_by_charge_id ON orders (charge_id) WHERE charge_id IS NOT NULL;

CREATE TABLE refunds (
    reference       text COLLATE "C" PRIMARY KEY,
    payment         text COLLATE "C" NOT NULL REFERENCES payments,
    order_reference text COLLATE "C" NOT NULL REFERENCES orders,
    origin          text NOT NULL,
    cause           text NOT NULL,
    amount          numeric NOT NULL CHECK (amount >= 0),
    currency        text NOT NULL,
    state           text NOT NULL,
    provider_id     text COLLATE "C",
    tries           integer NOT NULL,
    created_at      timestamptz NOT NULL,
    check_at        timestamptz,
    UNIQUE (payment, cause)
);
CREATE INDEX refunds_by_time ON refunds (created_at);
CREATE INDEX refunds_by_provider_id ON refunds (provider_id) WHERE provider_id IS NOT NULL;

-- The second guard against refunding more than was paid; the first is in the code.
-- A refund made at the provider is a fact, so it is never refused, but it lowers what is left.
CREATE FUNCTION refuse_excess_refund() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    paid numeric;
BEGIN
    IF NEW.origin = 'provider' OR NEW.state = 'failed'
        OR (TG_OP = 'UPDATE' AND OLD.state <> 'failed' AND OLD.origin = NEW.origin
            AND OLD.amount = NEW.amount AND OLD.order_reference = NEW.order_reference)
    THEN
        RETURN NULL;
    END IF;
    SELECT paid_amount INTO paid FROM orders
        WHERE reference = NEW.order_reference FOR NO KEY UPDATE;
    IF paid IS NULL OR paid < (
        SELECT sum(amount) FROM refunds
        WHERE payment = NEW.payment AND order_reference = NEW.order_reference AND state <> 'failed')
    THEN
        RAISE check_violation USING
            MESSAGE = 'refunds would exceed the payment', CONSTRAINT = 'refunds_within_payment';
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER refunds_within_payment AFTER INSERT OR UPDATE ON refunds
    FOR EACH ROW EXECUTE FUNCTION refuse_excess_refund();

CREATE TABLE refund_requests (
    unique_id   text COLLATE "C" NOT NULL,
    account     text COLLATE "C" NOT NULL,
    -- Null when the request names no payment of this account.
    payment     text COLLATE "C" REFERENCES payments,
    fingerprint text NOT NULL,
    key_id      text,
    amount      numeric NOT NULL,
    currency    text NOT NULL,
    state       text NOT NULL,
    refund      text COLLATE "C" REFERENCES refunds,
    failure     text,
    answered    jsonb,
    answered_success_in_time boolean NOT NULL,
    created_at  timestamptz NOT NULL,
    deadline    timestamptz NOT NULL,
    check_at    timestamptz,
    PRIMARY KEY (unique_id, account)
);
CREATE INDEX refund_requests_by_payment ON refund_requests (payment);

-- The outbox. `created_at` and `deadline` are the window of the transaction it reports on.
CREATE TABLE webhooks (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    payment      text COLLATE "C" NOT NULL REFERENCES payments,
    account      text COLLATE "C" NOT NULL,
    event        text NOT NULL,
    unique_id    text NOT NULL,
    key_id       text,
    outcome      jsonb NOT NULL,
    created_at   timestamptz NOT NULL,
    deadline     timestamptz NOT NULL,
    queued_at    timestamptz NOT NULL,
    state        text NOT NULL DEFAULT 'queued',
    attempts     integer NOT NULL DEFAULT 0,
    due_at       timestamptz,
    delivered_at timestamptz,
    CHECK ((state = 'queued') = (due_at IS NOT NULL))
);
CREATE INDEX webhooks_due ON webhooks (account, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX webhooks_by_payment ON webhooks (payment);

CREATE TABLE history (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    payment text COLLATE "C" REFERENCES payments,
    at      timestamptz NOT NULL,
    actor   text NOT NULL,
    summary text NOT NULL,
    body    text
);
CREATE INDEX history_by_payment ON history (payment);
CREATE INDEX history_with_body ON history (at) WHERE body IS NOT NULL;

CREATE TABLE cases (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    payment   text COLLATE "C" REFERENCES payments,
    kind      text NOT NULL,
    subject   text NOT NULL,
    detail    text NOT NULL,
    opened_at timestamptz NOT NULL,
    closed_at timestamptz,
    closed_by text,
    note      text,
    UNIQUE (kind, subject)
);
CREATE INDEX cases_open ON cases (id) WHERE closed_at IS NULL;
CREATE INDEX cases_by_payment ON cases (payment);

-- The sandbox provider's own books. Nothing else reads them.
CREATE TABLE sandbox_orders (
    reference  text COLLATE "C" PRIMARY KEY,
    amount     numeric NOT NULL,
    currency   text NOT NULL,
    state      text NOT NULL DEFAULT 'open',
    settles_at timestamptz
);
CREATE TABLE sandbox_refunds (
    reference  text COLLATE "C" PRIMARY KEY,
    amount     numeric NOT NULL,
    currency   text NOT NULL,
    settles_at timestamptz
);
