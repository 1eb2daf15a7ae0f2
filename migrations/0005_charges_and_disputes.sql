-- No existing row is read or rewritten here, so it is quick on a database of any size.

-- What a learner was really charged. An order paid before this table existed has no row for its
-- first charge: its `charge_id` and `paid_amount` stand for it.
CREATE TABLE charges (
    order_reference text COLLATE "C" NOT NULL REFERENCES orders,
    id              text COLLATE "C" NOT NULL,
    payment         text COLLATE "C" NOT NULL REFERENCES payments,
    amount          numeric NOT NULL CHECK (amount >= 0),
    currency        text NOT NULL,
    -- In the order's currency: what it adds beyond paying for the order. Zero for the first.
    surplus         numeric NOT NULL CHECK (surplus >= 0),
    -- The payment had been charged before, for this order or another.
    is_extra        boolean NOT NULL,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (payment, order_reference, id)
);
CREATE INDEX charges_surplus_by_id ON charges (id) WHERE surplus > 0;
CREATE INDEX charges_extra_by_time ON charges (created_at) WHERE is_extra;

CREATE TABLE disputes (
    order_reference text COLLATE "C" NOT NULL REFERENCES orders,
    id              text COLLATE "C" NOT NULL,
    payment         text COLLATE "C" NOT NULL REFERENCES payments,
    stage           text NOT NULL,
    state           text NOT NULL,
    amount          numeric NOT NULL CHECK (amount >= 0),
    currency        text NOT NULL,
    respond_by      timestamptz,
    updated_at      timestamptz,
    created_at      timestamptz NOT NULL,
    PRIMARY KEY (payment, order_reference, id)
);
CREATE INDEX disputes_by_id ON disputes (id);
CREATE INDEX disputes_by_time ON disputes (created_at);

ALTER TABLE orders ADD COLUMN watch jsonb NOT NULL DEFAULT '{}';
ALTER TABLE refunds ADD COLUMN released boolean NOT NULL DEFAULT false;
ALTER TABLE refund_requests ADD COLUMN answer_by timestamptz;

-- As `Balance` in src/state/records/balance.rs. What went back without Quoin asking, as a refund
-- or as a lost dispute, counts against surplus charges first.
CREATE OR REPLACE FUNCTION refuse_excess_refund() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    paid numeric;
    paid_in text;
    own numeric;
    outside numeric;
BEGIN
    IF NEW.origin = 'provider' OR NEW.state = 'failed'
        OR (TG_OP = 'UPDATE' AND OLD.state <> 'failed' AND OLD.origin = NEW.origin
            AND OLD.amount = NEW.amount AND OLD.order_reference = NEW.order_reference)
    THEN
        RETURN NULL;
    END IF;
    SELECT paid_amount, paid_currency INTO paid, paid_in FROM orders
        WHERE reference = NEW.order_reference FOR NO KEY UPDATE;
    SELECT sum(amount) FILTER (WHERE origin <> 'provider'),
            coalesce(sum(amount) FILTER (WHERE origin = 'provider'), 0)
        INTO own, outside FROM refunds
        WHERE payment = NEW.payment AND order_reference = NEW.order_reference AND state <> 'failed';
    outside := outside
        + (SELECT coalesce(sum(CASE WHEN currency = paid_in THEN amount ELSE paid END), 0) FROM disputes
            WHERE payment = NEW.payment AND order_reference = NEW.order_reference AND state = 'lost')
        - (SELECT coalesce(sum(surplus), 0) FROM charges
            WHERE payment = NEW.payment AND order_reference = NEW.order_reference);
    IF paid IS NULL OR paid < own + greatest(outside, 0) THEN
        RAISE check_violation USING
            MESSAGE = 'refunds would exceed the payment', CONSTRAINT = 'refunds_within_payment';
    END IF;
    RETURN NULL;
END $$;
