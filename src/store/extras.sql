-- The fields of `Extras`, for the payment `p`. A table that is added here belongs in no_extras.sql too.
json_build_object(
    'refunds', ARRAY(SELECT r FROM refunds r WHERE payment = p.reference ORDER BY created_at, reference),
    'requests', ARRAY(
        SELECT row_to_json(q) FROM (
            SELECT asked.*, successes.* FROM refund_requests asked, LATERAL (
                SELECT coalesce(max(w.attempts) > 0, false) AS success_posted,
                    coalesce(min(w.delivered_at) < asked.deadline, false) AS success_delivered_in_time
                FROM webhooks w WHERE w.payment = p.reference AND w.event = 'Refund'
                    AND w.unique_id = asked.unique_id AND w.outcome ? 'success') successes
            WHERE asked.payment = p.reference) q
        ORDER BY created_at, unique_id),
    'disputes', ARRAY(SELECT d FROM disputes d WHERE payment = p.reference ORDER BY created_at, id),
    'listed', ARRAY(
        SELECT row_to_json(l) FROM (
            SELECT order_reference, id, kind, at, currency, amount, json_build_object(
                'fee', fee, 'tax', tax, 'net', net, 'settled_in', settled_in, 'payout', payout,
                'bank_reference', bank_reference, 'paid_out_at', coalesce(paid_out_at, (
                    SELECT reported_at FROM settlements s
                    WHERE (s.provider, s.id) = (o.provider, payout) AND status IS NOT NULL))) AS costs
            FROM orders o, LATERAL (SELECT * FROM listed WHERE order_reference = o.reference OFFSET 0) row
            WHERE o.payment = p.reference) l
        ORDER BY order_reference, id COLLATE "C"),
    'nearby', json_build_object(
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
            ORDER BY subject COLLATE "C")))
