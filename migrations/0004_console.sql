CREATE TABLE console_sessions (
    -- A digest of the cookie and of the operator's password hash. A copy of this table opens
    -- no session, and changing a password ends that operator's.
    digest     text PRIMARY KEY,
    expires_at timestamptz NOT NULL
);

CREATE INDEX payments_by_account ON payments (account, created_at);
-- Paid and failed payments are common enough to find by time alone.
CREATE INDEX payments_unusual ON payments (created_at) WHERE state IN ('closing', 'held', 'too_late');

ALTER TABLE webhooks ADD COLUMN resent_at timestamptz;
