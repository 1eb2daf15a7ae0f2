WITH payment AS (
    INSERT INTO payments (
        reference, token, account, unique_id, cart_id, fingerprint, key_id,
        amount, currency, tax, fee, locale, return_url, logo_url, items,
        created_at, deadline, due_at, mode)
    VALUES (
        $1, $2, $3, $4, $5, $6, $7,
        $8::numeric, $9, $10::numeric, $11::numeric, $12, $13, $14, $15::json,
        $16, $17, $18, $23)
    ON CONFLICT DO NOTHING
    RETURNING reference, created_at)
INSERT INTO personal_data (payment, created_at, email, shipping_email, buyer, fields, purchase_key)
SELECT reference, created_at, $19, $20, $21::json, $22::json, $24 FROM payment
RETURNING true
