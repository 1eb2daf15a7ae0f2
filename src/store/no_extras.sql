-- Empty `Extras` if extras.sql would find nothing for the payment `p`, and otherwise null.
-- `OFFSET 0` keeps the planner from hashing a whole table.
CASE WHEN NOT EXISTS (
    SELECT FROM refunds WHERE payment = p.reference
    UNION ALL SELECT FROM refund_requests WHERE payment = p.reference
    UNION ALL SELECT FROM disputes WHERE payment = p.reference
    UNION ALL SELECT FROM cases WHERE payment = p.reference
    UNION ALL SELECT FROM personal_data WHERE purchase_key = p.purchase_key AND payment <> p.reference
        AND created_at BETWEEN p.created_at - interval '24 hours' AND p.created_at + interval '24 hours'
    UNION ALL SELECT FROM orders o, LATERAL (SELECT FROM listed WHERE order_reference = o.reference OFFSET 0) l
        WHERE o.payment = p.reference
    OFFSET 0) THEN '{}'::json END
