WITH given AS (
    SELECT * FROM json_to_recordset($1::json) AS given (
        reference text, token text, account text, unique_id text, cart_id text, fingerprint text, key_id text,
        amount numeric, currency text, tax numeric, fee numeric, locale text, return_url text, logo_url text,
        items json, created_at timestamptz, deadline timestamptz, due_at timestamptz, mode text,
        email text, shipping_email text, buyer json, fields json, purchase_key bigint)),
payment AS (
    INSERT INTO payments (
        reference, token, account, unique_id, cart_id, fingerprint, key_id, amount, currency, tax, fee,
        locale, return_url, logo_url, items, created_at, deadline, due_at, mode)
    SELECT reference, token, account, unique_id, cart_id, fingerprint, key_id, amount, currency, tax, fee,
        locale, return_url, logo_url, items, created_at, deadline, due_at, mode
    -- In one order, so that two statements with the same requests cannot deadlock.
    FROM given ORDER BY unique_id, account
    ON CONFLICT DO NOTHING
    RETURNING token),
personal AS (
    INSERT INTO personal_data (payment, created_at, email, shipping_email, buyer, fields, purchase_key)
    SELECT reference, created_at, email, shipping_email, buyer, fields, purchase_key
    FROM given WHERE token = ANY (ARRAY(SELECT token FROM payment)))
SELECT token FROM payment
