-- After fill.sql: what a service of today that had been running would have done.
UPDATE sandbox_refunds s SET order_reference = r.order_reference FROM refunds r WHERE r.reference = s.reference;

INSERT INTO search_texts
SELECT reference, p.created_at, items -> 0 ->> 'title', concat_ws(E'\n', items -> 0 ->> 'title', buyer ->> 'name', email)
FROM payments p JOIN personal_data ON payment = reference ORDER BY p.created_at;

INSERT INTO daily_reconciliations VALUES ('acme', now() + interval '1 day', current_date);

-- As after an upgrade: every payment is still to be posted.
UPDATE ledger_upgrade SET reached = '';
ANALYZE;
