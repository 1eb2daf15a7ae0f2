-- For a provider that does not sign what kind of notice it sends: each of its transaction ids
-- belongs for ever to the first operation it was seen with.
CREATE TABLE notice_bindings (
    provider  text NOT NULL,
    id        text NOT NULL,
    operation text NOT NULL,
    PRIMARY KEY (provider, id)
);

ALTER TABLE cases ADD COLUMN evidence text[] NOT NULL DEFAULT '{}';
