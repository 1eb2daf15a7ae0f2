-- What a provider lists for each movement of an order's money: its fee, and the payout it went into.
CREATE TABLE listed (
    order_reference text COLLATE "C" NOT NULL REFERENCES orders,
    id              text NOT NULL,
    kind            text NOT NULL,
    at              timestamptz NOT NULL,
    currency        text NOT NULL,
    fee             numeric,
    tax             numeric,
    -- What it adds to a payout, or takes from it.
    net             numeric,
    payout          text,
    bank_reference  text,
    PRIMARY KEY (order_reference, id)
);
CREATE INDEX listed_outgoings_by_time ON listed (at) WHERE kind <> 'charge';

CREATE TABLE daily_reconciliations (
    account         text PRIMARY KEY,
    -- Nothing runs before this, which is also a runner's lease.
    due_at          timestamptz NOT NULL,
    checked_through date
);

-- The last result of each origin: the daily run, the console or the command.
CREATE TABLE reconciliations (
    account text NOT NULL,
    origin  text NOT NULL,
    ran_at  timestamptz NOT NULL,
    result  json NOT NULL,
    PRIMARY KEY (account, origin)
);

ALTER TABLE sandbox_refunds ADD COLUMN order_reference text COLLATE "C";

-- For finding part of a name or a title. It is filled in the background, oldest first, so that
-- neither this migration nor a payment waits for its index.
CREATE TABLE search_texts (
    payment    text COLLATE "C" PRIMARY KEY,
    created_at timestamptz NOT NULL,
    titles     text NOT NULL,
    -- The titles, and the learner's name and addresses until those are erased.
    text       text NOT NULL
);
CREATE INDEX search_texts_by_time ON search_texts (created_at, payment);

CREATE FUNCTION erase_search_text() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE search_texts SET text = titles WHERE payment = OLD.payment;
    RETURN NULL;
END $$;
CREATE TRIGGER erase_search_text AFTER DELETE ON personal_data
    FOR EACH ROW EXECUTE FUNCTION erase_search_text();

-- Without the extension a search finds the same, more slowly.
DO $$
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    CREATE INDEX search_texts_by_part ON search_texts USING gin (text gin_trgm_ops);
EXCEPTION WHEN OTHERS THEN
    NULL;
END $$;
