-- No existing row is rewritten. In each new column, null means that it is not known.

ALTER TABLE payments ADD COLUMN mode text,
    -- The earlier payment that paid for the same purchase.
    ADD COLUMN repeats text COLLATE "C";
ALTER TABLE orders ADD COLUMN refused_for text;
ALTER TABLE refund_requests ADD COLUMN reason_digest text;

ALTER TABLE refunds ADD COLUMN looked_at timestamptz, ADD COLUMN held_at timestamptz;
CREATE INDEX refunds_by_hold ON refunds (held_at) WHERE held_at IS NOT NULL;
CREATE INDEX refunds_on_hold ON refunds (order_reference) WHERE state = 'on_hold';

-- Equal for two requests that may be one purchase. It follows from the learner's name and address,
-- and so is erased with them.
ALTER TABLE personal_data ADD COLUMN purchase_key bigint;
CREATE INDEX personal_data_by_purchase ON personal_data (purchase_key, created_at)
    WHERE purchase_key IS NOT NULL;

-- What each running instance has in its settings.
CREATE TABLE instances (
    name      text PRIMARY KEY,
    accounts  text[] NOT NULL,
    providers text[] NOT NULL,
    seen_at   timestamptz NOT NULL
);

-- As `Balance` in src/state/records/balance.rs. No more goes back than the learner was charged,
-- which an offer makes less than the order.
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
    SELECT least(paid_amount, (SELECT amount FROM charges c
            WHERE (c.payment, c.order_reference, c.id, c.currency)
                = (o.payment, o.reference, o.charge_id, o.paid_currency))), paid_currency
        INTO paid, paid_in FROM orders o WHERE reference = NEW.order_reference FOR NO KEY UPDATE;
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
