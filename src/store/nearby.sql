-- The fields of `Nearby`, for the payment `p`.
json_build_object(
    'twins', ARRAY(
        SELECT (SELECT json_build_object(
            'reference', t.reference,
            'paid_at', CASE WHEN t.state = 'paid' THEN (
                SELECT coalesce(min(c.created_at), t.created_at) FROM charges c
                WHERE (c.payment, c.order_reference) = (t.reference, t.paid_order)
                HAVING coalesce(sum(coalesce(nullif(c.surplus, 0), least(c.amount, t.amount))), t.amount) > (
                    SELECT coalesce(sum(r.amount), 0) FROM refunds r
                    WHERE (r.payment, r.order_reference) = (t.reference, t.paid_order) AND r.state <> 'failed')) END,
            'is_under_way', t.state IN ('open', 'closing', 'held') AND EXISTS (
                SELECT FROM orders o WHERE o.payment = t.reference
                    AND o.state IN ('payable', 'processing', 'paid') OFFSET 0))
            FROM payments t WHERE t.reference = same.payment)
        FROM personal_data same
        WHERE same.purchase_key = p.purchase_key AND same.payment <> p.reference
            AND same.created_at BETWEEN p.created_at - interval '24 hours' AND p.created_at + interval '24 hours'
        ORDER BY same.created_at DESC LIMIT 16),
    'holds', ARRAY(
        SELECT json_build_array(r.reference, seen)
        FROM refunds r, LATERAL (SELECT provider FROM orders WHERE reference = r.order_reference OFFSET 0) own,
            LATERAL (SELECT coalesce(
                (SELECT h.held_at FROM refunds h
                 WHERE h.held_at >= r.created_at AND h.reference <> r.reference
                    AND (SELECT provider FROM orders WHERE reference = h.order_reference) = own.provider
                 ORDER BY h.held_at LIMIT 1),
                (SELECT r.created_at FROM refunds h
                 WHERE h.state = 'on_hold' AND h.reference <> r.reference
                    AND (SELECT provider FROM orders WHERE reference = h.order_reference) = own.provider
                 ORDER BY h.order_reference LIMIT 1)) AS seen OFFSET 0) hold
        WHERE r.payment = p.reference AND r.state IN ('queued', 'sent', 'accepted', 'on_hold') AND seen IS NOT NULL
        ORDER BY r.created_at, r.reference),
    'reissues', ARRAY(
        SELECT json_build_array(kind, subject, closed_at IS NULL)
        FROM (SELECT * FROM cases WHERE payment = p.reference OFFSET 0) c
        WHERE kind IN ('refund_lapsed', 'refund_not_sent')
        ORDER BY subject COLLATE "C"))
