-- Cases from before this count as announced. No row is rewritten.
ALTER TABLE cases ADD COLUMN announced boolean NOT NULL DEFAULT true,
    -- Its amount and currency, where that is not the payment's.
    ADD COLUMN stake jsonb;
ALTER TABLE cases ALTER COLUMN announced SET DEFAULT false;
CREATE INDEX cases_to_announce ON cases (id) WHERE NOT announced;

-- For finding a provider that has left the settings.
CREATE INDEX orders_by_provider ON orders (provider);

-- One row. Whichever instance holds it looks for trouble, and speaks for all.
CREATE TABLE watch (
    only_row    boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    keeper      text,
    kept_at     timestamptz,
    reminded_at timestamptz
);
INSERT INTO watch DEFAULT VALUES;

-- How each kind of exchange with a provider, a portal or a channel has gone lately.
CREATE TABLE signals (
    subject       text NOT NULL,
    activity      text NOT NULL,
    first_ok_at   timestamptz,
    ok_at         timestamptz,
    -- Since the last success.
    failures      bigint NOT NULL,
    failing_since timestamptz,
    failed_at     timestamptz,
    symptom       text,
    cause         text,
    PRIMARY KEY (subject, activity)
);

-- The latest spell of each trouble that has been announced.
CREATE TABLE troubles (
    kind     text NOT NULL,
    subject  text NOT NULL,
    since    timestamptz NOT NULL,
    cause    text NOT NULL,
    ended_at timestamptz,
    PRIMARY KEY (kind, subject)
);

-- What each channel has yet to be told. A row goes once it is sent.
CREATE TABLE notifications (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    channel   text NOT NULL,
    queued_at timestamptz NOT NULL,
    item      jsonb NOT NULL
);

CREATE TABLE channels (
    name   text PRIMARY KEY,
    -- Nothing is sent before this, which is also a sender's lease.
    due_at timestamptz NOT NULL,
    spell  jsonb
);

-- One row. It signs the forms of operators whom a proxy names, who have no cookie.
CREATE TABLE console_key AS SELECT gen_random_uuid()::text || gen_random_uuid() AS key;
