-- Finished purchases over 46 days, so that three in ten are of the last fortnight. One in twenty
-- is refunded. :count is replaced before it runs.
CREATE TEMPORARY VIEW made AS
SELECT n, 'P0' || lpad(n::text, 18, '0') AS reference, 'R0' || lpad(n::text, 18, '0') AS refund,
    '2025' || lpad(n::text, 16, '0') AS unique_id, md5(n::text) AS noise,
    now() - interval '1 hour' - (1 - n::float / :count) * interval '46 days' AS at
FROM generate_series(1, :count) n;

SET session_replication_role = replica;

INSERT INTO payments (reference, token, account, unique_id, cart_id, fingerprint, amount, currency,
    return_url, items, created_at, deadline, state, paid_order, version)
SELECT reference, '0' || lpad(n::text, 8, '0') || noise, 'acme', unique_id, n, noise, 100.00, 'USD',
    'https://portalname.csod.com/pay?qs=' || noise || noise,
    json_build_array(json_build_object('title', 'Workplace safety, unit ' || n % 500)),
    at, at + interval '10 minutes', 'paid', reference, 3
FROM made;

INSERT INTO personal_data
SELECT reference, at, noise || '@example.com', NULL,
    json_build_object('name', 'Learner ' || left(noise, 8), 'email', noise || '@example.com'),
    json_build_array(json_build_array('b_addr1', repeat(noise, 12)))
FROM made;

INSERT INTO orders
SELECT reference, reference, 'sandbox',
    '{"reopen":true,"look_up":true,"close":true,"refund":true,"poll_seconds":0}', 'paid', false,
    '"simulator"', 'order' || n, 'charge' || n, 100.00, 'USD', 1, at, NULL
FROM made;

INSERT INTO webhooks (payment, account, event, unique_id, outcome, created_at, deadline, queued_at, state, attempts, delivered_at)
SELECT reference, 'acme', 'Payment', unique_id,
    jsonb_build_object('success', jsonb_build_object('reference', reference, 'amount', '100.00')),
    at, at + interval '10 minutes', at, 'delivered', 1, at
FROM made;

INSERT INTO history (payment, at, actor, summary)
SELECT reference, at, 'Quoin', 'Step ' || step || ' of order ' || reference FROM made, generate_series(1, 5) step;

INSERT INTO refunds
SELECT refund, reference, reference, 'cornerstone', 'request/r' || n, 5.00, 'USD', 'succeeded', refund, 1, at, NULL
FROM made WHERE n % 20 = 0;

INSERT INTO refund_requests
SELECT 'r' || n, 'acme', reference, noise, NULL, 5.00, 'USD', 'confirmed', refund, NULL, NULL, true, at,
    at + interval '10 minutes', NULL
FROM made WHERE n % 20 = 0;

INSERT INTO sandbox_orders SELECT reference, amount, currency, 'approved', created_at FROM payments;
INSERT INTO sandbox_refunds SELECT reference, amount, currency, created_at FROM refunds;

RESET session_replication_role;
