-- After fill.sql: the sandbox's side, and what a service that had been running would have done.
INSERT INTO sandbox_orders SELECT reference, amount, currency, 'approved', created_at FROM payments;
INSERT INTO sandbox_refunds SELECT reference, amount, currency, created_at, order_reference FROM refunds;

INSERT INTO search_texts
SELECT reference, p.created_at, items -> 0 ->> 'title', concat_ws(E'\n', items -> 0 ->> 'title', buyer ->> 'name', email)
FROM payments p JOIN personal_data ON payment = reference ORDER BY p.created_at;

INSERT INTO daily_reconciliations VALUES ('acme', now() + interval '1 day', current_date);
