-- The times of recent calls under each limit, shared by all instances.
CREATE TABLE rate_limits (
    key          text COLLATE "C" PRIMARY KEY,
    calls        timestamptz[] NOT NULL,
    paused_until timestamptz,
    -- Whether the latest call was let through.
    granted      boolean NOT NULL,
    used_at      timestamptz NOT NULL
);

-- The latest word on each payout. Its times stay text, since some come without a zone.
CREATE TABLE settlements (
    provider         text NOT NULL,
    id               text NOT NULL,
    reported_at      timestamptz NOT NULL,
    status           text,
    bank_reference   text,
    payments_from    text,
    payments_until   text,
    initiated_on     text,
    settled_on       text,
    currency         text NOT NULL,
    collected        numeric,
    adjustment       numeric,
    service_charge   numeric,
    service_tax      numeric,
    payout_charge    numeric,
    payout_tax       numeric,
    settled          numeric,
    foreign_currency text,
    foreign_amount   numeric,
    exchange_rate    numeric,
    PRIMARY KEY (provider, id)
);

-- The latest word on each payment for which a provider wants documents.
CREATE TABLE verifications (
    provider    text NOT NULL,
    charge_id   text NOT NULL,
    payment     text COLLATE "C" REFERENCES payments,
    reported_at timestamptz NOT NULL,
    status      text NOT NULL,
    deadline    text,
    wanted      text[] NOT NULL,
    PRIMARY KEY (provider, charge_id)
);
