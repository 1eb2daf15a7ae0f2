-- For account $1, in mode $2, whose current key has the id $3. It reads $4 payments from each of
-- three places, so it takes as long among a million as among a few thousand.
WITH candidates AS (
    (SELECT reference FROM payments WHERE account = $1 ORDER BY created_at LIMIT $4)
    UNION (SELECT reference FROM payments WHERE account = $1 ORDER BY created_at DESC LIMIT $4)
    UNION (SELECT payment FROM refunds ORDER BY created_at DESC LIMIT $4)
    UNION SELECT payment FROM setup_bookmarks WHERE account = $1),
own AS MATERIALIZED (
    SELECT p.* FROM candidates, LATERAL (
        SELECT reference, key_id, created_at, amount,
            (SELECT provider FROM orders WHERE reference = paid_order) AS provider
        FROM payments
        WHERE reference = candidates.reference AND account = $1 AND coalesce(mode, $2) = $2
        LIMIT 1) p),
shown AS (
    SELECT own.reference AS payment, step.* FROM own, LATERAL (
        WITH delivered AS (
            SELECT * FROM webhooks
            WHERE payment = own.reference AND outcome ? 'success' AND delivered_at < deadline),
        -- `payments.returned` has only the last way back.
        returns AS (
            SELECT substring(summary FROM '^Sent back to the portal with (\w+)') AS outcome
            FROM history WHERE payment = own.reference AND actor = 'Learner'),
        -- Asked for by Cornerstone, paid by the provider, and reported in time.
        refunded AS (
            SELECT q.amount, q.key_id, q.created_at,
                sum(q.amount) OVER (ORDER BY q.created_at, q.unique_id) AS so_far
            FROM refund_requests q
            WHERE q.payment = own.reference AND q.state = 'confirmed'
                AND (SELECT (origin, state) = ('cornerstone', 'succeeded')
                     FROM refunds WHERE reference = q.refund)
                AND (q.answered_success_in_time
                     OR q.unique_id IN (SELECT unique_id FROM delivered WHERE event = 'Refund')))

        SELECT 'signed_request' AS step, '' AS provider, own.created_at AS at, own.key_id
        WHERE own.key_id IS NOT NULL
        UNION ALL
        SELECT 'webhook', '', coalesce(resent_at, queued_at), key_id FROM delivered
        UNION ALL
        SELECT 'late_confirmation', '', own.created_at, own.key_id FROM delivered
        WHERE event = 'Payment' AND 'pending' IN (SELECT outcome FROM returns)
        UNION ALL
        SELECT 'return', own.provider, own.created_at, own.key_id
        WHERE own.provider IS NOT NULL AND 'success' IN (SELECT outcome FROM returns)
        UNION ALL
        SELECT 'partial_refund', own.provider, created_at, key_id FROM refunded
        WHERE amount < own.amount
        UNION ALL
        SELECT 'full_refund', own.provider, created_at, key_id FROM refunded
        WHERE so_far >= own.amount) step),
best AS (
    SELECT DISTINCT ON (step, provider)
        step, provider, payment, at, key_id IS NOT DISTINCT FROM $3 AS has_current_key
    FROM shown ORDER BY step, provider, has_current_key DESC, at DESC),
bookmarked AS (
    INSERT INTO setup_bookmarks AS stored (account, step, provider, payment)
    SELECT $1, step, provider, payment FROM best ORDER BY step, provider
    ON CONFLICT (account, step, provider) DO UPDATE SET payment = excluded.payment
    WHERE stored.payment <> excluded.payment)
SELECT to_json(best) FROM best
