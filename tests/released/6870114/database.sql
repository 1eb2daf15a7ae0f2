CREATE FUNCTION public.refuse_excess_refund() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
DECLARE
    paid numeric;
BEGIN
    IF NEW.origin = 'provider' OR NEW.state = 'failed'
        OR (TG_OP = 'UPDATE' AND OLD.state <> 'failed' AND OLD.origin = NEW.origin
            AND OLD.amount = NEW.amount AND OLD.order_reference = NEW.order_reference)
    THEN
        RETURN NULL;
    END IF;
    SELECT paid_amount INTO paid FROM orders
        WHERE reference = NEW.order_reference FOR NO KEY UPDATE;
    IF paid IS NULL OR paid < (
        SELECT sum(amount) FROM refunds
        WHERE payment = NEW.payment AND order_reference = NEW.order_reference AND state <> 'failed')
    THEN
        RAISE check_violation USING
            MESSAGE = 'refunds would exceed the payment', CONSTRAINT = 'refunds_within_payment';
    END IF;
    RETURN NULL;
END $$;
CREATE TABLE public._sqlx_migrations (
    version bigint NOT NULL,
    description text NOT NULL,
    installed_on timestamp with time zone DEFAULT now() NOT NULL,
    success boolean NOT NULL,
    checksum bytea NOT NULL,
    execution_time bigint NOT NULL
);
CREATE TABLE public.cases (
    id bigint NOT NULL,
    payment text COLLATE pg_catalog."C",
    kind text NOT NULL,
    subject text NOT NULL,
    detail text NOT NULL,
    opened_at timestamp with time zone NOT NULL,
    closed_at timestamp with time zone,
    closed_by text,
    note text,
    evidence text[] DEFAULT '{}'::text[] NOT NULL
);
ALTER TABLE public.cases ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.cases_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.console_sessions (
    digest text NOT NULL,
    expires_at timestamp with time zone NOT NULL
);
CREATE TABLE public.history (
    id bigint NOT NULL,
    payment text COLLATE pg_catalog."C",
    at timestamp with time zone NOT NULL,
    actor text NOT NULL,
    summary text NOT NULL,
    body text
);
ALTER TABLE public.history ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.notice_bindings (
    provider text NOT NULL,
    id text NOT NULL,
    operation text NOT NULL
);
CREATE TABLE public.orders (
    reference text NOT NULL COLLATE pg_catalog."C",
    payment text NOT NULL COLLATE pg_catalog."C",
    provider text NOT NULL,
    abilities jsonb NOT NULL,
    state text NOT NULL,
    declined boolean NOT NULL,
    handoff jsonb,
    provider_id text COLLATE pg_catalog."C",
    charge_id text COLLATE pg_catalog."C",
    paid_amount numeric,
    paid_currency text,
    tries integer NOT NULL,
    created_at timestamp with time zone NOT NULL,
    check_at timestamp with time zone,
    CONSTRAINT orders_check CHECK (((state = 'paid'::text) = (paid_amount IS NOT NULL)))
);
CREATE TABLE public.payments (
    reference text NOT NULL COLLATE pg_catalog."C",
    token text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    unique_id text NOT NULL COLLATE pg_catalog."C",
    cart_id text COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    key_id text,
    amount numeric NOT NULL,
    currency text NOT NULL,
    tax numeric,
    fee numeric,
    locale text,
    return_url text NOT NULL,
    logo_url text,
    items json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    deadline timestamp with time zone NOT NULL,
    state text DEFAULT 'open'::text NOT NULL,
    failure text,
    paid_order text,
    returned jsonb,
    version integer DEFAULT 0 NOT NULL,
    due_at timestamp with time zone,
    CONSTRAINT payments_amount_check CHECK ((amount >= (0)::numeric))
);
CREATE TABLE public.personal_data (
    payment text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL,
    email text COLLATE pg_catalog."C",
    shipping_email text COLLATE pg_catalog."C",
    buyer json NOT NULL,
    fields json NOT NULL
);
CREATE TABLE public.rate_limits (
    key text NOT NULL COLLATE pg_catalog."C",
    calls timestamp with time zone[] NOT NULL,
    paused_until timestamp with time zone,
    granted boolean NOT NULL,
    used_at timestamp with time zone NOT NULL
);
CREATE TABLE public.refund_requests (
    unique_id text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    payment text COLLATE pg_catalog."C",
    fingerprint text NOT NULL,
    key_id text,
    amount numeric NOT NULL,
    currency text NOT NULL,
    state text NOT NULL,
    refund text COLLATE pg_catalog."C",
    failure text,
    answered jsonb,
    answered_success_in_time boolean NOT NULL,
    created_at timestamp with time zone NOT NULL,
    deadline timestamp with time zone NOT NULL,
    check_at timestamp with time zone
);
CREATE TABLE public.refunds (
    reference text NOT NULL COLLATE pg_catalog."C",
    payment text NOT NULL COLLATE pg_catalog."C",
    order_reference text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL,
    cause text NOT NULL,
    amount numeric NOT NULL,
    currency text NOT NULL,
    state text NOT NULL,
    provider_id text COLLATE pg_catalog."C",
    tries integer NOT NULL,
    created_at timestamp with time zone NOT NULL,
    check_at timestamp with time zone,
    CONSTRAINT refunds_amount_check CHECK ((amount >= (0)::numeric))
);
CREATE TABLE public.sandbox_orders (
    reference text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL,
    currency text NOT NULL,
    state text DEFAULT 'open'::text NOT NULL,
    settles_at timestamp with time zone
);
CREATE TABLE public.sandbox_refunds (
    reference text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL,
    currency text NOT NULL,
    settles_at timestamp with time zone
);
CREATE TABLE public.settlements (
    provider text NOT NULL,
    id text NOT NULL,
    reported_at timestamp with time zone NOT NULL,
    status text,
    bank_reference text,
    payments_from text,
    payments_until text,
    initiated_on text,
    settled_on text,
    currency text NOT NULL,
    collected numeric,
    adjustment numeric,
    service_charge numeric,
    service_tax numeric,
    payout_charge numeric,
    payout_tax numeric,
    settled numeric,
    foreign_currency text,
    foreign_amount numeric,
    exchange_rate numeric
);
CREATE TABLE public.verifications (
    provider text NOT NULL,
    charge_id text NOT NULL,
    payment text COLLATE pg_catalog."C",
    reported_at timestamp with time zone NOT NULL,
    status text NOT NULL,
    deadline text,
    wanted text[] NOT NULL
);
CREATE TABLE public.webhooks (
    id bigint NOT NULL,
    payment text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    event text NOT NULL,
    unique_id text NOT NULL,
    key_id text,
    outcome jsonb NOT NULL,
    created_at timestamp with time zone NOT NULL,
    deadline timestamp with time zone NOT NULL,
    queued_at timestamp with time zone NOT NULL,
    state text DEFAULT 'queued'::text NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    due_at timestamp with time zone,
    delivered_at timestamp with time zone,
    resent_at timestamp with time zone,
    CONSTRAINT webhooks_check CHECK (((state = 'queued'::text) = (due_at IS NOT NULL)))
);
ALTER TABLE public.webhooks ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.webhooks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO public._sqlx_migrations VALUES (1, 'payments', '2026-12-20 23:31:12.631304+00', true, '\x6468a8adc65ff55a17e02cf7e5d7abb3ee4decc58f971c3b20d824fc326a22ae595c7ca83d04958e556c52dd17bfc9b8', 23138702);
INSERT INTO public._sqlx_migrations VALUES (2, 'provider notices', '2026-12-20 23:31:12.631304+00', true, '\xe655f7dcd918f6ecf47b70b23ee781d5e3dc94737171c1951e6e00661ace71432ce8c5d2d323f3fb5fa3d27a9f3dbb95', 4029681);
INSERT INTO public._sqlx_migrations VALUES (3, 'notice bindings', '2026-12-20 23:31:12.631304+00', true, '\x96b24789b29de47ca48c43e9f7f9ecbbc98b05698a7b6c0624846686da385aa419af1182f807906aaad90d101295e7ab', 1742505);
INSERT INTO public._sqlx_migrations VALUES (4, 'console', '2026-12-20 23:31:12.631304+00', true, '\x1e0fcd740b5a2311177fe61ceed40a5c82f6d5ee4b79bed8ebbb10130f6321c9d19296cf2a4e16dd4ef10b75c67e1e94', 2483178);
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (1, 'P1NJGSA1TVRHNH2GGQQP', 'repeated_refund', 'R1NJGSA1Q3N4GCPW6Z8E', 'Requests 20261797809472695383 and 20261797809472695384 each asked for INR 10.00, and both were granted.', '2026-12-20 23:31:13.080405+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (2, 'P1NJGSA1TVRHNH2GGQQP', 'refund_reversed', 'R1NJGSA1KYAZ046V1YXK', 'Refund R1NJGSA1KYAZ046V1YXK of INR 30.00 succeeded and was then reversed.', '2026-12-20 23:31:13.16135+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (4, 'P1NJGSA1TVRHNH2GGQQP', 'provider_refund', 'P1NJGSA1TVRHNH2GGQQP/42', 'INR 50.00 of order P1NJGSA1TVRHNH2GGQQP was refunded at the provider.', '2026-12-20 23:31:13.171607+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (5, NULL, 'unknown_refund', 'acme/20261797809472695390', 'Request 20261797809472695390 of account acme asked for INR 1.00 of transaction unknown.', '2026-12-20 23:31:13.178118+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (6, 'P1NJGSA19ZHGE507N8CD', 'unknown_refund', 'acme/20261797809472695392', 'Request 20261797809472695392 asked for INR 5.00 of a payment that never succeeded.', '2026-12-20 23:31:13.192108+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (7, 'P1NJGSA14H9ZYAZQ8SYK', 'manual_refund', 'R1NJGSA13FEJVHXSWW40', 'PHP 200.00 of order P1NJGSA14H9ZYAZQ8SYK is to be refunded.', '2026-12-20 23:31:13.250009+00', NULL, NULL, NULL, '{"Notice REFUND SUCCESS, a506b9a2-ce79-4a60-ac22-ee6b6ea7164b, dated 20220328103831"}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (8, 'P1NJGSA11652TWZ35F8F', 'wrong_amount', 'P1NJGSA11652TWZ35F8F', 'Order P1NJGSA11652TWZ35F8F took INR 1.00, not INR 1000.00.', '2026-12-20 23:31:13.403833+00', '2026-12-20 23:31:13.471012+00', 'Operator acting', 'A refund was started.', '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (9, 'P1NJGSA11652TWZ35F8F', 'refund_failed', 'R1NJGSA1JB1J3HMXQ23G', 'Refund R1NJGSA1JB1J3HMXQ23G of INR 1.00 failed.', '2026-12-20 23:31:13.512455+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (10, 'P1NJGSA146M1RC41KQZ8', 'paid_twice', 'P1NJGSA146M1RC41KQZ8/77', 'Order P1NJGSA146M1RC41KQZ8 was paid again, as 77.', '2026-12-20 23:31:13.554369+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (11, 'P1NJGSA15Y1ZSNB4YF3G', 'payment_unresolved', 'P1NJGSA15Y1ZSNB4YF3G/claimed', 'A notice called order P1NJGSA15Y1ZSNB4YF3G paid, and no lookup has confirmed it.', '2026-12-20 23:31:13.590206+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (12, NULL, 'odd_notice', 'cc5b483bd9085f9ad980f317', 'india sent a signed notice that could not be read: Webhook REFUND_STATUS_WEBHOOK.', '2026-12-20 23:31:13.593868+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (13, 'P1NJGSA146M1RC41KQZ8', 'verification', '8ce36ff78b94259364026e5d', 'india is checking payment 77. Documents wanted: none named. Deadline: none given.', '2026-12-20 23:31:13.604753+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (16, 'P1NJGSA4WPR4N9GB7YMN', 'webhook_undelivered', '12', 'The Payment webhook for 20261797809472695402 was not delivered before the deadline.', '2026-12-18 23:31:21.689932+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (18, 'P1NJGSA4AFAEYF2PWQQ0', 'late_payment', 'P1NJGSA4AFAEYF2PWQQ0', 'INR 1000.00 was confirmed after the deadline.', '2026-12-20 23:31:21.863037+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (15, 'P1NJGSA1F3A3HKDN0GMG', 'refund_lapsed', 'R1NJGSA4FFB4P44NZ2AQ/20261797809472695400', 'Request 20261797809472695400 for INR 12.00 got no success in time.', '2026-12-18 23:31:21.609792+00', NULL, NULL, NULL, '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (14, 'P1NJGSA1F3A3HKDN0GMG', 'refund_lapsed', 'R1NJGSA4K84QXBZGQQAG/20261797809472695399', 'Request 20261797809472695399 for INR 11.00 got no success in time.', '2026-12-18 23:31:21.609792+00', '2026-12-18 23:31:22.019822+00', 'Cornerstone', 'Adopted by request 20261797809472695405.', '{}');
INSERT INTO public.cases OVERRIDING SYSTEM VALUE VALUES (19, 'P1NJGSA1F3A3HKDN0GMG', 'refund_unresolved', 'R1NJGSA4FFB4P44NZ2AQ', 'Refund R1NJGSA4FFB4P44NZ2AQ of INR 12.00 has not settled.', '2026-12-20 23:31:22.090765+00', NULL, NULL, NULL, '{}');
INSERT INTO public.console_sessions VALUES ('41c31498bec02d0f298de79cd9c36892da2d3b59423adca37548bf3cc493d349', '2026-12-21 07:31:13.317793+00');
INSERT INTO public.console_sessions VALUES ('4fd2b1f6491506c95cac0de83ea498796ffe45f038730bd9dfa4cc54236085a2', '2026-12-21 07:31:13.453176+00');
INSERT INTO public.console_sessions VALUES ('96f5adaaeaeeda4eae2221944c7c641cfb6c1559c03f5c311a3ca074d80fdadb', '2026-12-21 07:31:25.741182+00');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (1, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:12.715627+00', 'Learner', 'Chose sandbox: order P1NJGSA086G49ANDSVJW', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (2, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:12.719124+00', 'sandbox', 'Order P1NJGSA086G49ANDSVJW is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (3, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:12.732371+00', 'sandbox', 'Order P1NJGSA086G49ANDSVJW is paid: KWD 18.605', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (4, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:12.732371+00', 'Learner', 'Sent back to the portal with success, P1NJGSA086G49ANDSVJW, 18.605', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (5, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:12.784637+00', 'Quoin', 'Personal data erased on request', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (6, 'P1NJGSA03JTKH5D569C0', '2026-12-20 23:31:12.794847+00', 'Quoin', 'There is nothing to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (7, 'P1NJGSA03JTKH5D569C0', '2026-12-20 23:31:12.804857+00', 'Learner', 'Sent back to the portal with success, P1NJGSA03JTKH5D569C0, 0.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (8, 'P1NJGSA05AKCPCR6W7GQ', '2026-12-20 23:31:12.817735+00', 'Learner', 'The provider cannot take this exact amount', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (9, 'P1NJGSA05AKCPCR6W7GQ', '2026-12-20 23:31:12.817735+00', 'Learner', 'Sent back to the portal with failure: The provider cannot take this exact amount', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (10, 'P1NJGSA0ARRJ9Z5GBP9V', '2026-12-20 23:31:12.830366+00', 'Learner', 'No payment method takes this currency', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (11, 'P1NJGSA0ARRJ9Z5GBP9V', '2026-12-20 23:31:12.830366+00', 'Learner', 'Sent back to the portal with failure: No payment method takes this currency', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (12, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.840704+00', 'Learner', 'Chose india: order P1NJGSA056D6DA2D4HAQ', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (13, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.850909+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA056D6DA2D4HAQ","order_id":"P1NJGSA056D6DA2D4HAQ","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA056D6DA2D4HAQ","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA056D6DA2D4HAQ","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner4@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (14, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.850909+00', 'india', 'Order P1NJGSA056D6DA2D4HAQ is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (15, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.86178+00', 'Learner', 'The payment was cancelled', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (16, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.865799+00', 'india', 'Answered terminate order with HTTP 200', '{"cf_order_id":"cfP1NJGSA056D6DA2D4HAQ","order_id":"P1NJGSA056D6DA2D4HAQ","entity":"order","order_status":"TERMINATED","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA056D6DA2D4HAQ","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA056D6DA2D4HAQ","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner4@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (17, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.865799+00', 'india', 'Order P1NJGSA056D6DA2D4HAQ is closed, unpaid', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (18, 'P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.865799+00', 'Learner', 'Sent back to the portal with failure: The payment was cancelled', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (19, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.877505+00', 'Learner', 'Chose gulf: order P1NJGSA0C1TA2K31VVEH', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (20, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.882559+00', 'gulf', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA0C1TA2K31VVEH","order_id":"P1NJGSA0C1TA2K31VVEH","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA0C1TA2K31VVEH","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA0C1TA2K31VVEH","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner5@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (21, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.882559+00', 'gulf', 'Order P1NJGSA0C1TA2K31VVEH is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (22, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.896792+00', 'gulf', 'Answered terminate order with HTTP 200', '{"cf_order_id":"cfP1NJGSA0C1TA2K31VVEH","order_id":"P1NJGSA0C1TA2K31VVEH","entity":"order","order_status":"TERMINATED","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA0C1TA2K31VVEH","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA0C1TA2K31VVEH","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner5@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (23, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.896792+00', 'gulf', 'Order P1NJGSA0C1TA2K31VVEH is closed, unpaid', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (24, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.899817+00', 'Learner', 'Chose sandbox: order P1NJGSA0C1TA2K31VVEHX2', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (25, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.901517+00', 'sandbox', 'Order P1NJGSA0C1TA2K31VVEHX2 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (26, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.911777+00', 'sandbox', 'Order P1NJGSA0C1TA2K31VVEHX2 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (27, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.911777+00', 'Learner', 'Sent back to the portal with success, P1NJGSA0C1TA2K31VVEH, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (28, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.923885+00', 'Learner', 'Chose upi: order P1NJGSA00YS9WM57YQSF', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (29, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.928559+00', 'upi', 'Answered create order with HTTP 200', '"lost"');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (30, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.928559+00', 'upi', 'Order P1NJGSA00YS9WM57YQSF could not be opened: HTTP 200, with no usable answer', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (31, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.938434+00', 'Learner', 'Chose upi: order P1NJGSA00YS9WM57YQSFX2', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (32, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.954456+00', 'upi', 'Answered create order with HTTP 200', '{"status":true,"message":"ok","data":{"status":"Initialized","transaction_id":"fz-P1NJGSA00YS9WM57YQSFX2","require_redirect":true,"redirect_url":"upi://pay?pa=academy@examplebank&pn=Academy&tr=P1NJGSA00YS9WM57YQSFX2&am=1000&cu=INR"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (33, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.954456+00', 'upi', 'Order P1NJGSA00YS9WM57YQSFX2 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (34, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.984029+00', 'upi', 'Callback: Success', '{"transaction":{"payment_id":"fz-P1NJGSA00YS9WM57YQSFX2","merchant_id":"100000000000001","status":"Success","status_flag":1,"rrn":null,"order":{"order_id":"P1NJGSA00YS9WM57YQSFX2","gross_amount":1000,"gateway_fee":0.2,"currency":"INR","tax":0.036},"customer":{"name":"Test","email_id":"learner6@example.com"},"date":"1735732800","signature":"6b0be544f2c65441aa911bb93e408f6a335287590d5178e25e0e298c698a2b5a0a54c9b3e2d24833239ab9f4203dd68383c75589a823b524b8293ea763514e44"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (35, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.989419+00', 'upi', 'Answered get order with HTTP 200', '{"status":true,"message":"ok","data":{"payment_id":"fz-P1NJGSA00YS9WM57YQSFX2","merchant_id":"100000000000001","status":"Success","status_flag":1,"rrn":null,"order":{"order_id":"P1NJGSA00YS9WM57YQSFX2","gross_amount":1000,"gateway_fee":0.2,"currency":"INR","tax":0.036},"customer":{"name":"Test","email_id":"learner6@example.com"},"date":"1735732800","signature":"6b0be544f2c65441aa911bb93e408f6a335287590d5178e25e0e298c698a2b5a0a54c9b3e2d24833239ab9f4203dd68383c75589a823b524b8293ea763514e44"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (36, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.989419+00', 'upi', 'Order P1NJGSA00YS9WM57YQSFX2 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (37, 'P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:13.004322+00', 'Learner', 'Chose upi: order P1NJGSA0WYNFDP0TR39F', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (38, 'P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:13.007711+00', 'upi', 'Answered create order with HTTP 200', '{"status":true,"message":"ok","data":{"status":"Initialized","transaction_id":"fz-P1NJGSA0WYNFDP0TR39F","require_redirect":true,"redirect_url":"iVBORw0KGgo="}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (39, 'P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:13.007711+00', 'upi', 'Order P1NJGSA0WYNFDP0TR39F is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (40, 'P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:13.017311+00', 'Learner', 'The payment was cancelled', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (41, 'P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:13.021304+00', 'Learner', 'Sent back to the portal with pending, P1NJGSA0WYNFDP0TR39F', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (42, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.032083+00', 'Learner', 'Chose india: order P1NJGSA1TVRHNH2GGQQP', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (43, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.037365+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA1TVRHNH2GGQQP","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA1TVRHNH2GGQQP","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA1TVRHNH2GGQQP","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner8@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (44, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.037365+00', 'india', 'Order P1NJGSA1TVRHNH2GGQQP is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (45, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.052022+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA1TVRHNH2GGQQP","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA1TVRHNH2GGQQP","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA1TVRHNH2GGQQP","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner8@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (46, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.052022+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254740994","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (47, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.052022+00', 'india', 'Order P1NJGSA1TVRHNH2GGQQP is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (48, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.052022+00', 'Learner', 'Sent back to the portal with success, P1NJGSA1TVRHNH2GGQQP, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (49, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.060906+00', 'Cornerstone', 'Refund request 20261797809472695383 for INR 10.00', 'unique_id=20261797809472695383&refund_amount=10.00&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (50, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.060906+00', 'Cornerstone', 'Reserved INR 10.00 as refund R1NJGSA1F1VXTMJJC2D3', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (51, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.06966+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254740997","cf_payment_id":"9007199254740994","refund_id":"R1NJGSA1F1VXTMJJC2D3","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"SUCCESS","refund_amount":10.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (52, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.06966+00', 'india', 'Refund R1NJGSA1F1VXTMJJC2D3 of INR 10.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (53, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.06966+00', 'Quoin', 'Answered refund request 20261797809472695383 with success, R1NJGSA1F1VXTMJJC2D3, 10.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (54, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.080405+00', 'Cornerstone', 'Refund request 20261797809472695384 for INR 10.00', 'unique_id=20261797809472695384&refund_amount=10.00&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (55, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.080405+00', 'Cornerstone', 'Reserved INR 10.00 as refund R1NJGSA1Q3N4GCPW6Z8E', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (56, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.088328+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254740998","cf_payment_id":"9007199254740994","refund_id":"R1NJGSA1Q3N4GCPW6Z8E","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"SUCCESS","refund_amount":10.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (57, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.088328+00', 'india', 'Refund R1NJGSA1Q3N4GCPW6Z8E of INR 10.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (58, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.088328+00', 'Quoin', 'Answered refund request 20261797809472695384 with success, R1NJGSA1Q3N4GCPW6Z8E, 10.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (59, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.097276+00', 'Cornerstone', 'Refund request 20261797809472695385 for INR 980.01', 'unique_id=20261797809472695385&refund_amount=980.01&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (60, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.099686+00', 'Quoin', 'Answered refund request 20261797809472695385 with failure: The amount is more than is left to refund', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (81, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.218851+00', 'qrph', 'Answered create order with HTTP 200', '{"data":{"qr":"00020101021228500011ph.ppmi.p2m5204829953036085802PH5907Academy6006Manila62240520P1NJGSA14H9ZYAZQ8SYK6304ABCD"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (82, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.218851+00', 'qrph', 'Order P1NJGSA14H9ZYAZQ8SYK is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (83, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.24347+00', 'qrph', 'Notice CHARGE SUCCESS, 50d3de83-7f2b-40f6-8169-1bdd92cb175d, dated 20220328103831', '{"result":"SUCCESS","retrievalReference":"50d3de83-7f2b-40f6-8169-1bdd92cb175d","authCode":"1648434883535","chargeReference":"P1NJGSA14H9ZYAZQ8SYK","timestamp":"20220328103831","paymentType":"CHARGE","signature":"hmac256-fb77460a4abff3e09593e155332bd5ee75dd9782f200db6ff7557d3903fba4c5"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (84, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.24347+00', 'qrph', 'Order P1NJGSA14H9ZYAZQ8SYK is paid: PHP 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (85, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.250009+00', 'Cornerstone', 'Refund request 20261797809472695394 for PHP 200.00', 'unique_id=20261797809472695394&refund_amount=200.00&reason=&transaction_id=P1NJGSA14H9ZYAZQ8SYK&currency=PHP');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (86, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.250009+00', 'Cornerstone', 'Reserved PHP 200.00 as refund R1NJGSA13FEJVHXSWW40', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (87, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.252373+00', 'Quoin', 'Answered refund request 20261797809472695394 with pending, R1NJGSA13FEJVHXSWW40', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (88, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.25855+00', 'qrph', 'Notice REFUND SUCCESS, a506b9a2-ce79-4a60-ac22-ee6b6ea7164b, dated 20220328103831', '{"result":"SUCCESS","retrievalReference":"a506b9a2-ce79-4a60-ac22-ee6b6ea7164b","authCode":"1648434883535","chargeReference":"P1NJGSA14H9ZYAZQ8SYK","timestamp":"20220328103831","paymentType":"REFUND","signature":"hmac2562ab2cc5c21fd318bff139dd7878323316bbe23bf3102194b0600c4d488850509"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (101, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.530796+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA146M1RC41KQZ8","order_id":"P1NJGSA146M1RC41KQZ8","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA146M1RC41KQZ8","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA146M1RC41KQZ8","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner12@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (102, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.530796+00', 'india', 'Order P1NJGSA146M1RC41KQZ8 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (103, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.544481+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA146M1RC41KQZ8","order_id":"P1NJGSA146M1RC41KQZ8","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA146M1RC41KQZ8","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA146M1RC41KQZ8","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner12@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (104, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.544481+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741005","order_id":"P1NJGSA146M1RC41KQZ8","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (105, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.544481+00', 'india', 'Order P1NJGSA146M1RC41KQZ8 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (61, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.107815+00', 'Cornerstone', 'Refund request 20261797809472695386 for USD 1.00', 'unique_id=20261797809472695386&refund_amount=1.00&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=USD');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (62, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.110006+00', 'Quoin', 'Answered refund request 20261797809472695386 with failure: The currency is not that of the payment', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (63, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.118459+00', 'Cornerstone', 'Refund request 20261797809472695387 for INR 0.00', 'unique_id=20261797809472695387&refund_amount=0.00&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (64, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.11993+00', 'Quoin', 'Answered refund request 20261797809472695387 with failure: The amount is zero', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (65, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.127045+00', 'Cornerstone', 'Refund request 20261797809472695388 for INR 0.005', 'unique_id=20261797809472695388&refund_amount=0.005&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (66, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.128532+00', 'Quoin', 'Answered refund request 20261797809472695388 with failure: The provider cannot take this exact amount', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (67, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.135628+00', 'Cornerstone', 'Refund request 20261797809472695389 for INR 30.00', 'unique_id=20261797809472695389&refund_amount=30.00&reason=&transaction_id=P1NJGSA1TVRHNH2GGQQP&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (68, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.135628+00', 'Cornerstone', 'Reserved INR 30.00 as refund R1NJGSA1KYAZ046V1YXK', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (69, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.14526+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254740999","cf_payment_id":"9007199254740994","refund_id":"R1NJGSA1KYAZ046V1YXK","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"SUCCESS","refund_amount":30.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (70, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.14526+00', 'india', 'Refund R1NJGSA1KYAZ046V1YXK of INR 30.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (71, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.14526+00', 'Quoin', 'Answered refund request 20261797809472695389 with success, R1NJGSA1KYAZ046V1YXK, 30.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (72, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.157348+00', 'india', 'Webhook REFUND_STATUS_WEBHOOK', '{"data":{"refund":{"cf_refund_id":9007199254740999,"cf_payment_id":9007199254740994,"refund_id":"R1NJGSA1KYAZ046V1YXK","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"CANCELLED","refund_amount":30.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}},"event_time":"2026-01-01T15:30:07+05:30","type":"REFUND_STATUS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (73, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.16135+00', 'india', 'Answered get refund with HTTP 200', '{"cf_refund_id":"9007199254740999","cf_payment_id":"9007199254740994","refund_id":"R1NJGSA1KYAZ046V1YXK","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"CANCELLED","refund_amount":30.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (74, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.16135+00', 'india', 'Refund R1NJGSA1KYAZ046V1YXK of INR 30.00: failed', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (75, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.171607+00', 'india', 'Webhook REFUND_STATUS_WEBHOOK', '{"data":{"refund":{"cf_refund_id":42,"cf_payment_id":9007199254740994,"refund_id":"dashboard_1","order_id":"P1NJGSA1TVRHNH2GGQQP","entity":"refund","refund_status":"SUCCESS","refund_amount":50.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}},"event_time":"2026-01-01T15:30:07+05:30","type":"REFUND_STATUS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (76, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.171607+00', 'india', 'The provider reports its own refund of INR 50.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (77, NULL, '2026-12-20 23:31:13.178118+00', 'Cornerstone', 'Request 20261797809472695390 of account acme asked for INR 1.00 of transaction unknown.', 'unique_id=20261797809472695390&refund_amount=1.00&reason=&transaction_id=unknown&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (78, 'P1NJGSA19ZHGE507N8CD', '2026-12-20 23:31:13.192108+00', 'Cornerstone', 'Refund request 20261797809472695392 for INR 5.00', 'unique_id=20261797809472695392&refund_amount=5.00&reason=&transaction_id=P1NJGSA19ZHGE507N8CD&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (79, 'P1NJGSA19ZHGE507N8CD', '2026-12-20 23:31:13.194795+00', 'Quoin', 'Answered refund request 20261797809472695392 with failure: The payment was not completed', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (80, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.205292+00', 'Learner', 'Chose qrph: order P1NJGSA14H9ZYAZQ8SYK', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (89, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.360409+00', 'Operator acting', 'Recorded a refund of PHP 70.00 made at the provider', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (90, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.377154+00', 'Learner', 'Chose india: order P1NJGSA11652TWZ35F8F', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (91, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.383893+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA11652TWZ35F8F","order_id":"P1NJGSA11652TWZ35F8F","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA11652TWZ35F8F","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA11652TWZ35F8F","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner11@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (92, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.383893+00', 'india', 'Order P1NJGSA11652TWZ35F8F is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (93, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.403833+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA11652TWZ35F8F","order_id":"P1NJGSA11652TWZ35F8F","entity":"order","order_status":"PAID","order_amount":1.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA11652TWZ35F8F","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA11652TWZ35F8F","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner11@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (94, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.403833+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741001","order_id":"P1NJGSA11652TWZ35F8F","entity":"payment","payment_status":"SUCCESS","payment_amount":3.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (95, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.403833+00', 'india', 'Order P1NJGSA11652TWZ35F8F is paid: INR 1.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (96, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.403833+00', 'Learner', 'Sent back to the portal with pending, P1NJGSA11652TWZ35F8F', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (97, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.471012+00', 'Operator acting', 'Reserved INR 1.00 as refund R1NJGSA1JB1J3HMXQ23G', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (98, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.512455+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254741004","cf_payment_id":"9007199254741001","refund_id":"R1NJGSA1JB1J3HMXQ23G","order_id":"P1NJGSA11652TWZ35F8F","entity":"refund","refund_status":"CANCELLED","refund_amount":1.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (99, 'P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.512455+00', 'india', 'Refund R1NJGSA1JB1J3HMXQ23G of INR 1.00: failed', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (100, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.526477+00', 'Learner', 'Chose india: order P1NJGSA146M1RC41KQZ8', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (123, 'P1NJGSA086G49ANDSVJW', '2026-12-20 23:31:15.792514+00', 'Quoin', 'Payment webhook for 20261797809472695374 (success, P1NJGSA086G49ANDSVJW, 18.605), attempt 1: HTTP 200', 'unique_id=20261797809472695374&event_type=Payment&status=100&transaction_id=P1NJGSA086G49ANDSVJW&amount=18.605

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (124, 'P1NJGSA03JTKH5D569C0', '2026-12-20 23:31:15.814022+00', 'Quoin', 'Payment webhook for 20261797809472695375 (success, P1NJGSA03JTKH5D569C0, 0.00), attempt 1: HTTP 200', 'unique_id=20261797809472695375&event_type=Payment&status=100&transaction_id=P1NJGSA03JTKH5D569C0&amount=0.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (230, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.173854+00', 'Learner', 'Sent back to the portal with success, P1NJGSAA0GF2WYB4RRJC, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (106, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.544481+00', 'Learner', 'Sent back to the portal with success, P1NJGSA146M1RC41KQZ8, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (107, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.552639+00', 'india', 'Webhook PAYMENT_SUCCESS_WEBHOOK', '{"data":{"order":{"order_id":"P1NJGSA146M1RC41KQZ8","order_amount":1000.0,"order_currency":"INR","order_tags":null},"payment":{"cf_payment_id":"77","order_id":"P1NJGSA146M1RC41KQZ8","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"},"customer_details":{"customer_id":"P1NJGSA146M1RC41KQZ8","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner12@example.com"}},"event_time":"2026-01-01T15:30:07+05:30","type":"PAYMENT_SUCCESS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (108, 'P1NJGSA15Y1ZSNB4YF3G', '2026-12-20 23:31:13.567966+00', 'Learner', 'Chose india: order P1NJGSA15Y1ZSNB4YF3G', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (109, 'P1NJGSA15Y1ZSNB4YF3G', '2026-12-20 23:31:13.573156+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA15Y1ZSNB4YF3G","order_id":"P1NJGSA15Y1ZSNB4YF3G","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA15Y1ZSNB4YF3G","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA15Y1ZSNB4YF3G","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner13@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (110, 'P1NJGSA15Y1ZSNB4YF3G', '2026-12-20 23:31:13.573156+00', 'india', 'Order P1NJGSA15Y1ZSNB4YF3G is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (111, 'P1NJGSA15Y1ZSNB4YF3G', '2026-12-20 23:31:13.582361+00', 'india', 'Webhook PAYMENT_SUCCESS_WEBHOOK', '{"data":{"order":{"order_id":"P1NJGSA15Y1ZSNB4YF3G","order_amount":1000.0,"order_currency":"INR","order_tags":null},"payment":{"cf_payment_id":"78","order_id":"P1NJGSA15Y1ZSNB4YF3G","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"},"customer_details":{"customer_id":"P1NJGSA15Y1ZSNB4YF3G","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner13@example.com"}},"event_time":"2026-01-01T15:30:07+05:30","type":"PAYMENT_SUCCESS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (112, NULL, '2026-12-20 23:31:13.593868+00', 'india', 'Webhook REFUND_STATUS_WEBHOOK', '{"data":{"refund":"changed"},"event_time":"2026-01-01T15:30:07+05:30","type":"REFUND_STATUS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (113, NULL, '2026-12-20 23:31:13.599258+00', 'india', 'Webhook ICA_SETTLEMENT_UPDATE', '{"type":"ICA_SETTLEMENT_UPDATE","event_time":"2026-01-03T13:27:36+05:30","data":{
    "settlement_id":12,"status":"SUCCESS","settlement_utr":null,"initiated_on":null,"settled_on":null,
    "payment_from":"2026-01-01T15:43:55","payment_till":"2026-01-02T16:43:13","collection_amount_inr":604854.0,
    "adjustment_amount_inr":-347641.22,"service_charge_inr":null,"settlement_amount_inr":90071992547409.93,
    "settlement_foreign_currency_details":{"settlement_amount_fcy":null,"settlement_currency":"USD","settlement_forex_rate":null}}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (114, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.603802+00', 'india', 'Webhook PAYMENT_VERIFICATION_UPDATE', '{"data":{"cf_payment_id":77,"order_id":"P1NJGSA146M1RC41KQZ8","payment_verification_status":"ACTION_REQUIRED"},"event_time":"2026-01-01T15:30:07+05:30","type":"PAYMENT_VERIFICATION_UPDATE"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (127, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:16.064965+00', 'Quoin', 'Payment webhook for 20261797809472695382 (success, P1NJGSA1TVRHNH2GGQQP, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695382&event_type=Payment&status=100&transaction_id=P1NJGSA1TVRHNH2GGQQP&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (128, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:16.086367+00', 'Quoin', 'Refund webhook for 20261797809472695383 (success, R1NJGSA1F1VXTMJJC2D3, 10.00), attempt 1: HTTP 200', 'unique_id=20261797809472695383&event_type=Refund&status=100&transaction_id=R1NJGSA1F1VXTMJJC2D3&amount=10.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (129, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:16.109316+00', 'Quoin', 'Refund webhook for 20261797809472695384 (success, R1NJGSA1Q3N4GCPW6Z8E, 10.00), attempt 1: HTTP 200', 'unique_id=20261797809472695384&event_type=Refund&status=100&transaction_id=R1NJGSA1Q3N4GCPW6Z8E&amount=10.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (130, 'P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:16.336251+00', 'Quoin', 'Payment webhook for 20261797809472695393 (success, P1NJGSA14H9ZYAZQ8SYK, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695393&event_type=Payment&status=100&transaction_id=P1NJGSA14H9ZYAZQ8SYK&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (131, 'P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:16.563281+00', 'Quoin', 'Payment webhook for 20261797809472695396 (success, P1NJGSA146M1RC41KQZ8, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695396&event_type=Payment&status=100&transaction_id=P1NJGSA146M1RC41KQZ8&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (115, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.614458+00', 'Learner', 'Chose india: order P1NJGSA1F3A3HKDN0GMG', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (125, 'P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:15.939031+00', 'Quoin', 'Payment webhook for 20261797809472695379 (success, P1NJGSA0C1TA2K31VVEH, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695379&event_type=Payment&status=100&transaction_id=P1NJGSA0C1TA2K31VVEH&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (126, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:16.06445+00', 'Quoin', 'Payment webhook for 20261797809472695380 (success, P1NJGSA00YS9WM57YQSF, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695380&event_type=Payment&status=100&transaction_id=P1NJGSA00YS9WM57YQSF&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (149, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:16.654519+00', 'Learner', 'Chose india: order P1NJGSA4AFAEYF2PWQQ0', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (150, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:16.658208+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4AFAEYF2PWQQ0","order_id":"P1NJGSA4AFAEYF2PWQQ0","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4AFAEYF2PWQQ0","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4AFAEYF2PWQQ0","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner17@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (151, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:16.658208+00', 'india', 'Order P1NJGSA4AFAEYF2PWQQ0 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (152, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:16.669891+00', 'Learner', 'Chose india: order P1NJGSA4Z7DENYRDECND', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (153, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:16.673237+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4Z7DENYRDECND","order_id":"P1NJGSA4Z7DENYRDECND","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4Z7DENYRDECND","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4Z7DENYRDECND","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner18@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (154, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:16.673237+00', 'india', 'Order P1NJGSA4Z7DENYRDECND is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (142, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.627293+00', 'Learner', 'Chose india: order P1NJGSA4WPR4N9GB7YMN', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (139, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.611435+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254741014","cf_payment_id":"9007199254741010","refund_id":"R1NJGSA4FFB4P44NZ2AQ","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"refund","refund_status":"PENDING","refund_amount":12.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (140, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.611435+00', 'india', 'Refund R1NJGSA4FFB4P44NZ2AQ of INR 12.00: accepted', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (141, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.611435+00', 'Quoin', 'Answered refund request 20261797809472695400 with pending, R1NJGSA4FFB4P44NZ2AQ', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (233, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.295584+00', 'Learner', 'Chose india: order P1NJGSADYT8CBM1AVWQ1', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (234, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.299478+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSADYT8CBM1AVWQ1","order_id":"P1NJGSADYT8CBM1AVWQ1","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSADYT8CBM1AVWQ1","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSADYT8CBM1AVWQ1","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner21@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (235, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.299478+00', 'india', 'Order P1NJGSADYT8CBM1AVWQ1 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (236, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.310237+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSADYT8CBM1AVWQ1","order_id":"P1NJGSADYT8CBM1AVWQ1","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSADYT8CBM1AVWQ1","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSADYT8CBM1AVWQ1","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner21@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (237, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.310237+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741072","order_id":"P1NJGSADYT8CBM1AVWQ1","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (238, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.310237+00', 'india', 'Order P1NJGSADYT8CBM1AVWQ1 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (239, 'P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.310237+00', 'Learner', 'Sent back to the portal with success, P1NJGSADYT8CBM1AVWQ1, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (240, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.319801+00', 'Learner', 'Chose india: order P1NJGSADKMZXDCYPGHXA', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (241, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.323152+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSADKMZXDCYPGHXA","order_id":"P1NJGSADKMZXDCYPGHXA","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSADKMZXDCYPGHXA","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSADKMZXDCYPGHXA","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner22@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (242, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.323152+00', 'india', 'Order P1NJGSADKMZXDCYPGHXA is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (243, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.333174+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSADKMZXDCYPGHXA","order_id":"P1NJGSADKMZXDCYPGHXA","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSADKMZXDCYPGHXA","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSADKMZXDCYPGHXA","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner22@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (244, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.333174+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741075","order_id":"P1NJGSADKMZXDCYPGHXA","entity":"payment","payment_status":"PENDING","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (245, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.333174+00', 'india', 'Order P1NJGSADKMZXDCYPGHXA has an attempt under way', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (246, 'P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.333174+00', 'Learner', 'Sent back to the portal with pending, P1NJGSADKMZXDCYPGHXA', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (247, 'P1NJGSAD4E0W23GBNQC3', '2026-12-20 23:31:25.340331+00', 'Learner', 'Chose india: order P1NJGSAD4E0W23GBNQC3', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (157, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.835252+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 3: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (159, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:17.186496+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 5: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (160, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:17.412221+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 6: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (137, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.606775+00', 'Cornerstone', 'Refund request 20261797809472695400 for INR 12.00', 'unique_id=20261797809472695400&refund_amount=12.00&reason=&transaction_id=P1NJGSA1F3A3HKDN0GMG&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (138, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.606775+00', 'Cornerstone', 'Reserved INR 12.00 as refund R1NJGSA4FFB4P44NZ2AQ', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (177, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.132296+00', 'Quoin', 'The time to pay ran out', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (178, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.155179+00', 'Quoin', 'The time to pay ran out', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (179, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.159156+00', 'india', 'Answered terminate order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4AFAEYF2PWQQ0","order_id":"P1NJGSA4AFAEYF2PWQQ0","entity":"order","order_status":"TERMINATION_REQUESTED","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4AFAEYF2PWQQ0","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4AFAEYF2PWQQ0","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner17@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (180, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.159156+00', 'india', 'Order P1NJGSA4AFAEYF2PWQQ0 has an attempt under way', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (181, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.168542+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 1: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (182, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.177435+00', 'Quoin', 'The time to pay ran out', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (183, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.180492+00', 'india', 'Answered terminate order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4Z7DENYRDECND","order_id":"P1NJGSA4Z7DENYRDECND","entity":"order","order_status":"TERMINATION_REQUESTED","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4Z7DENYRDECND","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4Z7DENYRDECND","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner18@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (184, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.180492+00', 'india', 'Order P1NJGSA4Z7DENYRDECND has an attempt under way', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (185, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.191174+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 2: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (191, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.564532+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 5: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (194, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.689224+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 6: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (167, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:19.001743+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 13: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (168, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:19.22763+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 14: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (174, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:20.592012+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 20: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (175, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:20.817682+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 21: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (207, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.938779+00', 'Quoin', 'Payment webhook for 20261797809472695403 (success, P1NJGSA4AFAEYF2PWQQ0, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695403&event_type=Payment&status=100&transaction_id=P1NJGSA4AFAEYF2PWQQ0&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (210, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.012105+00', 'india', 'Webhook REFUND_STATUS_WEBHOOK', '{"data":{"refund":{"cf_refund_id":9007199254741013,"cf_payment_id":9007199254741010,"refund_id":"R1NJGSA4K84QXBZGQQAG","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"refund","refund_status":"SUCCESS","refund_amount":11.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}},"event_time":"2026-01-01T15:30:07+05:30","type":"REFUND_STATUS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (211, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.014484+00', 'india', 'Answered get refund with HTTP 200', '{"cf_refund_id":"9007199254741013","cf_payment_id":"9007199254741010","refund_id":"R1NJGSA4K84QXBZGQQAG","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"refund","refund_status":"SUCCESS","refund_amount":11.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (187, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.315061+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 3: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (188, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.440217+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 4: HTTP 502', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (143, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.631056+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4WPR4N9GB7YMN","order_id":"P1NJGSA4WPR4N9GB7YMN","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4WPR4N9GB7YMN","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4WPR4N9GB7YMN","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner16@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (144, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.631056+00', 'india', 'Order P1NJGSA4WPR4N9GB7YMN is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (145, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.642695+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4WPR4N9GB7YMN","order_id":"P1NJGSA4WPR4N9GB7YMN","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4WPR4N9GB7YMN","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4WPR4N9GB7YMN","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner16@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (146, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.642695+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741015","order_id":"P1NJGSA4WPR4N9GB7YMN","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (147, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.642695+00', 'india', 'Order P1NJGSA4WPR4N9GB7YMN is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (148, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.642695+00', 'Learner', 'Sent back to the portal with success, P1NJGSA4WPR4N9GB7YMN, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (155, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.688635+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 1: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (156, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.710665+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 2: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (158, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.959586+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 4: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (161, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:17.638948+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 7: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (162, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:17.865933+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 8: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (163, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:18.092377+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 9: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (164, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:18.318477+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 10: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (165, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:18.547628+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 11: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (166, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:18.775072+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 12: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (169, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:19.455121+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 15: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (192, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:21.609792+00', 'Quoin', 'Refund request 20261797809472695399 lapsed: no success was sent in time', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (193, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:21.609792+00', 'Quoin', 'Refund request 20261797809472695400 lapsed: no success was sent in time', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (170, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:19.680612+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 16: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (171, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:19.909037+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 17: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (172, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:20.135195+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 18: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (173, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:20.364523+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 19: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (176, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:21.043814+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 22: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (186, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:21.191711+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 23: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (189, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:21.442055+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 24: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (190, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:21.564154+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 25: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (195, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:21.689932+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 26: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (116, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.618507+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSA1F3A3HKDN0GMG","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA1F3A3HKDN0GMG","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA1F3A3HKDN0GMG","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner14@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (117, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.618507+00', 'india', 'Order P1NJGSA1F3A3HKDN0GMG is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (118, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.629705+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA1F3A3HKDN0GMG","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA1F3A3HKDN0GMG","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA1F3A3HKDN0GMG","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner14@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (119, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.629705+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741010","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (120, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.629705+00', 'india', 'Order P1NJGSA1F3A3HKDN0GMG is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (121, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.629705+00', 'Learner', 'Sent back to the portal with success, P1NJGSA1F3A3HKDN0GMG, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (122, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.722278+00', 'Quoin', 'Payment webhook for 20261797809472695398 (success, P1NJGSA1F3A3HKDN0GMG, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695398&event_type=Payment&status=100&transaction_id=P1NJGSA1F3A3HKDN0GMG&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (132, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.595011+00', 'Cornerstone', 'Refund request 20261797809472695399 for INR 11.00', 'unique_id=20261797809472695399&refund_amount=11.00&reason=&transaction_id=P1NJGSA1F3A3HKDN0GMG&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (133, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.595011+00', 'Cornerstone', 'Reserved INR 11.00 as refund R1NJGSA4K84QXBZGQQAG', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (134, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.600393+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254741013","cf_payment_id":"9007199254741010","refund_id":"R1NJGSA4K84QXBZGQQAG","order_id":"P1NJGSA1F3A3HKDN0GMG","entity":"refund","refund_status":"PENDING","refund_amount":11.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (135, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.600393+00', 'india', 'Refund R1NJGSA4K84QXBZGQQAG of INR 11.00: accepted', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (136, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:16.600393+00', 'Quoin', 'Answered refund request 20261797809472695399 with pending, R1NJGSA4K84QXBZGQQAG', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (212, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.014484+00', 'india', 'Refund R1NJGSA4K84QXBZGQQAG of INR 11.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (213, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.019822+00', 'Cornerstone', 'Refund request 20261797809472695405 for INR 11.00', 'unique_id=20261797809472695405&refund_amount=11.00&reason=&transaction_id=P1NJGSA1F3A3HKDN0GMG&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (214, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.019822+00', 'Cornerstone', 'Request 20261797809472695405 adopts refund R1NJGSA4K84QXBZGQQAG from lapsed request 20261797809472695399', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (215, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.023761+00', 'Quoin', 'Answered refund request 20261797809472695405 with success, R1NJGSA4K84QXBZGQQAG, 11.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (216, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:22.063268+00', 'Quoin', 'Refund webhook for 20261797809472695405 (success, R1NJGSA4K84QXBZGQQAG, 11.00), attempt 1: HTTP 200', 'unique_id=20261797809472695405&event_type=Refund&status=100&transaction_id=R1NJGSA4K84QXBZGQQAG&amount=11.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (196, 'P1NJGSA4WPR4N9GB7YMN', '2026-12-20 23:31:21.813467+00', 'Quoin', 'Payment webhook for 20261797809472695402 (success, P1NJGSA4WPR4N9GB7YMN, 1000.00), attempt 27: HTTP 502', 'unique_id=20261797809472695402&event_type=Payment&status=100&transaction_id=P1NJGSA4WPR4N9GB7YMN&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (197, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.858263+00', 'india', 'Webhook PAYMENT_SUCCESS_WEBHOOK', '{"data":{"order":{"order_id":"P1NJGSA4AFAEYF2PWQQ0","order_amount":1000.0,"order_currency":"INR","order_tags":null},"payment":{"cf_payment_id":"9007199254741018","order_id":"P1NJGSA4AFAEYF2PWQQ0","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"},"customer_details":{"customer_id":"P1NJGSA4AFAEYF2PWQQ0","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner17@example.com"}},"event_time":"2026-01-01T15:30:07+05:30","type":"PAYMENT_SUCCESS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (198, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.863037+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4AFAEYF2PWQQ0","order_id":"P1NJGSA4AFAEYF2PWQQ0","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4AFAEYF2PWQQ0","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4AFAEYF2PWQQ0","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner17@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (199, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.863037+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741018","order_id":"P1NJGSA4AFAEYF2PWQQ0","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (200, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:21.863037+00', 'india', 'Order P1NJGSA4AFAEYF2PWQQ0 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (201, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.871144+00', 'india', 'Webhook PAYMENT_SUCCESS_WEBHOOK', '{"data":{"order":{"order_id":"P1NJGSA4Z7DENYRDECND","order_amount":1000.0,"order_currency":"INR","order_tags":null},"payment":{"cf_payment_id":"9007199254741019","order_id":"P1NJGSA4Z7DENYRDECND","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"},"customer_details":{"customer_id":"P1NJGSA4Z7DENYRDECND","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner18@example.com"}},"event_time":"2026-01-01T15:30:07+05:30","type":"PAYMENT_SUCCESS_WEBHOOK"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (202, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.875446+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSA4Z7DENYRDECND","order_id":"P1NJGSA4Z7DENYRDECND","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSA4Z7DENYRDECND","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSA4Z7DENYRDECND","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner18@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (203, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.875446+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741019","order_id":"P1NJGSA4Z7DENYRDECND","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (204, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.875446+00', 'india', 'Order P1NJGSA4Z7DENYRDECND is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (205, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.875446+00', 'india', 'Reserved INR 1000.00 as refund R1NJGSA93KM48PQ5BTA2', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (206, 'P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:21.938131+00', 'Quoin', 'Payment webhook for 20261797809472695401 (failure: The time to pay ran out), attempt 7: HTTP 200', 'unique_id=20261797809472695401&event_type=Payment&status=101&error_msg=The+time+to+pay+ran+out

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (208, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.965441+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254741064","cf_payment_id":"9007199254741019","refund_id":"R1NJGSA93KM48PQ5BTA2","order_id":"P1NJGSA4Z7DENYRDECND","entity":"refund","refund_status":"SUCCESS","refund_amount":1000.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (209, 'P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:21.965441+00', 'india', 'Refund R1NJGSA93KM48PQ5BTA2 of INR 1000.00: succeeded', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (217, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.132131+00', 'Learner', 'Chose india: order P1NJGSAAZVGNAXEBRCD2', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (218, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.135472+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSAAZVGNAXEBRCD2","order_id":"P1NJGSAAZVGNAXEBRCD2","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSAAZVGNAXEBRCD2","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSAAZVGNAXEBRCD2","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner19@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (219, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.135472+00', 'india', 'Order P1NJGSAAZVGNAXEBRCD2 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (220, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.147196+00', 'india', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSAAZVGNAXEBRCD2","order_id":"P1NJGSAAZVGNAXEBRCD2","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSAAZVGNAXEBRCD2","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSAAZVGNAXEBRCD2","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner19@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (221, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.147196+00', 'india', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254741068","order_id":"P1NJGSAAZVGNAXEBRCD2","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (222, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.147196+00', 'india', 'Order P1NJGSAAZVGNAXEBRCD2 is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (223, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.147196+00', 'Learner', 'Sent back to the portal with success, P1NJGSAAZVGNAXEBRCD2, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (224, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.157904+00', 'Learner', 'Chose gulf: order P1NJGSAA0GF2WYB4RRJC', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (225, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.16134+00', 'gulf', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSAA0GF2WYB4RRJC","order_id":"P1NJGSAA0GF2WYB4RRJC","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSAA0GF2WYB4RRJC","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSAA0GF2WYB4RRJC","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner20@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (226, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.16134+00', 'gulf', 'Order P1NJGSAA0GF2WYB4RRJC is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (227, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.173854+00', 'gulf', 'Answered get order with HTTP 200', '{"cf_order_id":"cfP1NJGSAA0GF2WYB4RRJC","order_id":"P1NJGSAA0GF2WYB4RRJC","entity":"order","order_status":"PAID","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSAA0GF2WYB4RRJC","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSAA0GF2WYB4RRJC","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner20@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (228, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.173854+00', 'gulf', 'Answered get payments with HTTP 200', '[{"cf_payment_id":"9007199254740994","order_id":"P1NJGSAA0GF2WYB4RRJC","entity":"payment","payment_status":"SUCCESS","payment_amount":1002.5,"payment_currency":"INR"}]');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (229, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.173854+00', 'gulf', 'Order P1NJGSAA0GF2WYB4RRJC is paid: INR 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (231, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.15186+00', 'Quoin', 'Payment webhook for 20261797809472695406 (success, P1NJGSAAZVGNAXEBRCD2, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695406&event_type=Payment&status=100&transaction_id=P1NJGSAAZVGNAXEBRCD2&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (232, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.275916+00', 'Quoin', 'Payment webhook for 20261797809472695407 (success, P1NJGSAA0GF2WYB4RRJC, 1000.00), attempt 1: HTTP 200', 'unique_id=20261797809472695407&event_type=Payment&status=100&transaction_id=P1NJGSAA0GF2WYB4RRJC&amount=1000.00

');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (269, 'P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:25.564959+00', 'Learner', 'Sent back to the portal with success, P1NJGSA4AFAEYF2PWQQ0, 1000.00', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (270, 'P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:25.674031+00', 'Quoin', 'Answered refund request 20261797809472695389 with failure: The provider refused the request', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (271, 'P1NJGSA1F3A3HKDN0GMG', '2026-12-20 23:31:25.691882+00', 'Quoin', 'Answered refund request 20261797809472695399 with failure: A later request took over this refund', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (248, 'P1NJGSAD4E0W23GBNQC3', '2026-12-20 23:31:25.343248+00', 'india', 'Answered create order with HTTP 200', '{"cf_order_id":"cfP1NJGSAD4E0W23GBNQC3","order_id":"P1NJGSAD4E0W23GBNQC3","entity":"order","order_status":"ACTIVE","order_amount":1000.0,"order_currency":"INR","payment_session_id":"session_P1NJGSAD4E0W23GBNQC3","order_meta":{"return_url":"http://127.0.0.1:13272/checkout/[token]/return"},"customer_details":{"customer_id":"P1NJGSAD4E0W23GBNQC3","customer_phone":"9999999999","customer_name":"Test","customer_email":"learner23@example.com"}}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (249, 'P1NJGSAD4E0W23GBNQC3', '2026-12-20 23:31:25.343248+00', 'india', 'Order P1NJGSAD4E0W23GBNQC3 is ready to pay', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (250, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.351327+00', 'Cornerstone', 'Refund request 20261797809472695411 for INR 21.00', 'unique_id=20261797809472695411&refund_amount=21.00&reason=&transaction_id=P1NJGSAAZVGNAXEBRCD2&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (251, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.351327+00', 'Cornerstone', 'Reserved INR 21.00 as refund R1NJGSADPMMJGY41CXB0', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (252, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.355697+00', 'india', 'Answered create refund with HTTP 200', '{"cf_refund_id":"9007199254741078","cf_payment_id":"9007199254741068","refund_id":"R1NJGSADPMMJGY41CXB0","order_id":"P1NJGSAAZVGNAXEBRCD2","entity":"refund","refund_status":"PENDING","refund_amount":21.0,"refund_currency":"INR","refund_type":"MERCHANT_INITIATED"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (253, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.355697+00', 'india', 'Refund R1NJGSADPMMJGY41CXB0 of INR 21.00: accepted', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (254, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.355697+00', 'Quoin', 'Answered refund request 20261797809472695411 with pending, R1NJGSADPMMJGY41CXB0', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (255, 'P1NJGSADJ5GRCM7D5QVR', '2026-12-20 23:31:25.365702+00', 'Learner', 'Chose gulf: order P1NJGSADJ5GRCM7D5QVR', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (256, 'P1NJGSADJ5GRCM7D5QVR', '2026-12-20 23:31:25.36866+00', 'gulf', 'Answered create order with HTTP 500', '{"message":"Sorry","type":"api_error","code":"internal_error"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (257, 'P1NJGSADJ5GRCM7D5QVR', '2026-12-20 23:31:25.36866+00', 'gulf', 'Order P1NJGSADJ5GRCM7D5QVR could not be opened: HTTP 500 internal_error', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (258, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.37533+00', 'Cornerstone', 'Refund request 20261797809472695413 for INR 22.00', 'unique_id=20261797809472695413&refund_amount=22.00&reason=&transaction_id=P1NJGSAA0GF2WYB4RRJC&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (259, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.37533+00', 'Cornerstone', 'Reserved INR 22.00 as refund R1NJGSADACSYZD013GPT', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (260, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.37949+00', 'gulf', 'Answered create refund with HTTP 500', '{"message":"Sorry","type":"api_error","code":"internal_error"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (261, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.37949+00', 'gulf', 'Refund R1NJGSADACSYZD013GPT will be tried again: HTTP 500 internal_error', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (262, 'P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:25.37949+00', 'Quoin', 'Answered refund request 20261797809472695413 with pending, R1NJGSADACSYZD013GPT', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (263, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.384495+00', 'Cornerstone', 'Refund request 20261797809472695414 for INR 23.00', 'unique_id=20261797809472695414&refund_amount=23.00&reason=&transaction_id=P1NJGSAAZVGNAXEBRCD2&currency=INR');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (264, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.384495+00', 'Cornerstone', 'Reserved INR 23.00 as refund R1NJGSADY8K8VP8X4X4J', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (265, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.388778+00', 'india', 'Answered create refund with HTTP 401', '{"message":"Sorry","type":"authentication_error","code":"request_failed"}');
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (266, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.388778+00', 'india', 'Refund R1NJGSADY8K8VP8X4X4J will be tried again: HTTP 401 request_failed: check client_id, client_secret and environment', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (267, 'P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:25.388778+00', 'Quoin', 'Answered refund request 20261797809472695414 with pending, R1NJGSADY8K8VP8X4X4J', NULL);
INSERT INTO public.history OVERRIDING SYSTEM VALUE VALUES (268, 'P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:25.447372+00', 'Learner', 'Sent back to the portal with success, P1NJGSA00YS9WM57YQSF, 1000.00', NULL);
INSERT INTO public.notice_bindings VALUES ('qrph', '50d3de83-7f2b-40f6-8169-1bdd92cb175d', 'charge/P1NJGSA14H9ZYAZQ8SYK');
INSERT INTO public.notice_bindings VALUES ('qrph', 'a506b9a2-ce79-4a60-ac22-ee6b6ea7164b', 'refund/P1NJGSA14H9ZYAZQ8SYK');
INSERT INTO public.orders VALUES ('P1NJGSA086G49ANDSVJW', 'P1NJGSA086G49ANDSVJW', 'sandbox', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 0}', 'paid', false, '"simulator"', NULL, NULL, 18.605, 'KWD', 1, '2026-12-20 23:31:12.715627+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA056D6DA2D4HAQ', 'P1NJGSA056D6DA2D4HAQ', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'closed', false, '{"script": {"session": "session_P1NJGSA056D6DA2D4HAQ"}}', 'cfP1NJGSA056D6DA2D4HAQ', NULL, NULL, NULL, 1, '2026-12-20 23:31:12.840704+00', '2026-12-20 23:36:12.865799+00');
INSERT INTO public.orders VALUES ('P1NJGSA0C1TA2K31VVEH', 'P1NJGSA0C1TA2K31VVEH', 'gulf', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'closed', false, '{"script": {"session": "session_P1NJGSA0C1TA2K31VVEH"}}', 'cfP1NJGSA0C1TA2K31VVEH', NULL, NULL, NULL, 1, '2026-12-20 23:31:12.877505+00', '2026-12-20 23:36:12.896792+00');
INSERT INTO public.orders VALUES ('P1NJGSA14H9ZYAZQ8SYK', 'P1NJGSA14H9ZYAZQ8SYK', 'qrph', '{"close": false, "refund": false, "reopen": false, "look_up": false, "poll_seconds": 0}', 'paid', false, '{"qr": {"image": {"text": "00020101021228500011ph.ppmi.p2m5204829953036085802PH5907Academy6006Manila62240520P1NJGSA14H9ZYAZQ8SYK6304ABCD"}, "app_link": null}}', NULL, '50d3de83-7f2b-40f6-8169-1bdd92cb175d', 1000.00, 'PHP', 1, '2026-12-20 23:31:13.205292+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA0C1TA2K31VVEHX2', 'P1NJGSA0C1TA2K31VVEH', 'sandbox', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 0}', 'paid', false, '"simulator"', NULL, NULL, 1000.00, 'INR', 1, '2026-12-20 23:31:12.899817+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA00YS9WM57YQSF', 'P1NJGSA00YS9WM57YQSF', 'upi', '{"close": false, "refund": false, "reopen": false, "look_up": true, "poll_seconds": 13}', 'abandoned', true, NULL, NULL, NULL, NULL, NULL, 1, '2026-12-20 23:31:12.923885+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA00YS9WM57YQSFX2', 'P1NJGSA00YS9WM57YQSF', 'upi', '{"close": false, "refund": false, "reopen": false, "look_up": true, "poll_seconds": 13}', 'paid', false, '{"qr": {"image": {"text": "upi://pay?pa=academy@examplebank&pn=Academy&tr=P1NJGSA00YS9WM57YQSFX2&am=1000&cu=INR"}, "app_link": "upi://pay?pa=academy@examplebank&pn=Academy&tr=P1NJGSA00YS9WM57YQSFX2&am=1000&cu=INR"}}', 'fz-P1NJGSA00YS9WM57YQSFX2', 'fz-P1NJGSA00YS9WM57YQSFX2', 1000.00, 'INR', 1, '2026-12-20 23:31:12.938434+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA11652TWZ35F8F', 'P1NJGSA11652TWZ35F8F', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA11652TWZ35F8F"}}', 'cfP1NJGSA11652TWZ35F8F', '9007199254741001', 1.00, 'INR', 1, '2026-12-20 23:31:13.377154+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA0WYNFDP0TR39F', 'P1NJGSA0WYNFDP0TR39F', 'upi', '{"close": false, "refund": false, "reopen": false, "look_up": true, "poll_seconds": 13}', 'payable', false, '{"qr": {"image": {"bitmap": "data:image/png;base64,iVBORw0KGgo="}, "app_link": null}}', 'fz-P1NJGSA0WYNFDP0TR39F', NULL, NULL, NULL, 1, '2026-12-20 23:31:13.004322+00', '2026-12-20 23:31:26.021304+00');
INSERT INTO public.orders VALUES ('P1NJGSA1TVRHNH2GGQQP', 'P1NJGSA1TVRHNH2GGQQP', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA1TVRHNH2GGQQP"}}', 'cfP1NJGSA1TVRHNH2GGQQP', '9007199254740994', 1000.00, 'INR', 1, '2026-12-20 23:31:13.032083+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA146M1RC41KQZ8', 'P1NJGSA146M1RC41KQZ8', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA146M1RC41KQZ8"}}', 'cfP1NJGSA146M1RC41KQZ8', '9007199254741005', 1000.00, 'INR', 1, '2026-12-20 23:31:13.526477+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSADYT8CBM1AVWQ1', 'P1NJGSADYT8CBM1AVWQ1', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSADYT8CBM1AVWQ1"}}', 'cfP1NJGSADYT8CBM1AVWQ1', '9007199254741072', 1000.00, 'INR', 1, '2026-12-20 23:31:25.295584+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSAAZVGNAXEBRCD2', 'P1NJGSAAZVGNAXEBRCD2', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSAAZVGNAXEBRCD2"}}', 'cfP1NJGSAAZVGNAXEBRCD2', '9007199254741068', 1000.00, 'INR', 1, '2026-12-20 23:31:22.132131+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA4WPR4N9GB7YMN', 'P1NJGSA4WPR4N9GB7YMN', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA4WPR4N9GB7YMN"}}', 'cfP1NJGSA4WPR4N9GB7YMN', '9007199254741015', 1000.00, 'INR', 1, '2026-12-18 23:31:16.627293+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA4AFAEYF2PWQQ0', 'P1NJGSA4AFAEYF2PWQQ0', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA4AFAEYF2PWQQ0"}}', 'cfP1NJGSA4AFAEYF2PWQQ0', '9007199254741018', 1000.00, 'INR', 1, '2026-12-20 23:31:16.654519+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA4Z7DENYRDECND', 'P1NJGSA4Z7DENYRDECND', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA4Z7DENYRDECND"}}', 'cfP1NJGSA4Z7DENYRDECND', '9007199254741019', 1000.00, 'INR', 1, '2026-12-20 23:31:16.669891+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA1F3A3HKDN0GMG', 'P1NJGSA1F3A3HKDN0GMG', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSA1F3A3HKDN0GMG"}}', 'cfP1NJGSA1F3A3HKDN0GMG', '9007199254741010', 1000.00, 'INR', 1, '2026-12-18 23:31:13.614458+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSAA0GF2WYB4RRJC', 'P1NJGSAA0GF2WYB4RRJC', 'gulf', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'paid', false, '{"script": {"session": "session_P1NJGSAA0GF2WYB4RRJC"}}', 'cfP1NJGSAA0GF2WYB4RRJC', '9007199254740994', 1000.00, 'INR', 1, '2026-12-20 23:31:22.157904+00', NULL);
INSERT INTO public.orders VALUES ('P1NJGSA15Y1ZSNB4YF3G', 'P1NJGSA15Y1ZSNB4YF3G', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'payable', false, '{"script": {"session": "session_P1NJGSA15Y1ZSNB4YF3G"}}', 'cfP1NJGSA15Y1ZSNB4YF3G', NULL, NULL, NULL, 1, '2026-12-20 23:31:13.567966+00', '2026-12-20 23:31:33.642786+00');
INSERT INTO public.orders VALUES ('P1NJGSADKMZXDCYPGHXA', 'P1NJGSADKMZXDCYPGHXA', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'processing', false, '{"script": {"session": "session_P1NJGSADKMZXDCYPGHXA"}}', 'cfP1NJGSADKMZXDCYPGHXA', NULL, NULL, NULL, 1, '2026-12-20 23:31:25.319801+00', '2026-12-20 23:31:30.333174+00');
INSERT INTO public.orders VALUES ('P1NJGSAD4E0W23GBNQC3', 'P1NJGSAD4E0W23GBNQC3', 'india', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'payable', false, '{"script": {"session": "session_P1NJGSAD4E0W23GBNQC3"}}', 'cfP1NJGSAD4E0W23GBNQC3', NULL, NULL, NULL, 1, '2026-12-20 23:31:25.340331+00', '2026-12-20 23:31:35.343248+00');
INSERT INTO public.orders VALUES ('P1NJGSADJ5GRCM7D5QVR', 'P1NJGSADJ5GRCM7D5QVR', 'gulf', '{"close": true, "refund": true, "reopen": true, "look_up": true, "poll_seconds": 5}', 'creating', true, NULL, NULL, NULL, NULL, NULL, 1, '2026-12-20 23:31:25.365702+00', NULL);
INSERT INTO public.payments VALUES ('P1NJGSA086G49ANDSVJW', '1njgsa0v9raahsd0v0n94xphnh3gf2xcwj1g', 'acme', '20261797809472695374', '12345', 'e9195a0a0814695d922f7cc6c7514d91', '6676bc67c20bb0f8', 18.605, 'KWD', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"18.605","discount":null,"total":null}]', '2026-12-20 23:31:12.697035+00', '2026-12-20 23:41:12.697035+00', 'paid', NULL, 'P1NJGSA086G49ANDSVJW', '{"success": {"amount": "18.605", "reference": "P1NJGSA086G49ANDSVJW"}}', 3, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA03JTKH5D569C0', '1njgsa0rcfs9j2q9vgvt2bav67rcsd5ms1mc', 'acme', '20261797809472695375', '12345', '17cbfe4434b70af6e2a651512aac650d', '6676bc67c20bb0f8', 0.00, 'USD', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"0.00","discount":null,"total":null}]', '2026-12-20 23:31:12.791029+00', '2026-12-20 23:41:12.791029+00', 'paid', NULL, NULL, '{"success": {"amount": "0.00", "reference": "P1NJGSA03JTKH5D569C0"}}', 2, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA05AKCPCR6W7GQ', '1njgsa0fhacgnddxh1jszh6wfht2sn11wp36', 'acme', '20261797809472695376', '12345', '9916855a0c6b46a4964b5504863fbfad', '6676bc67c20bb0f8', 1.50, 'JPY', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1.50","discount":null,"total":null}]', '2026-12-20 23:31:12.810566+00', '2026-12-20 23:41:12.810566+00', 'failed', 'unsupported_amount', NULL, '{"failure": "unsupported_amount"}', 1, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA0ARRJ9Z5GBP9V', '1njgsa0jbdhpz6n364y4hrd5g94b6mvx00md', 'acme', '20261797809472695377', '12345', '6965198706eff234ff8c1187f5bdb045', '6676bc67c20bb0f8', 1.00, 'XXX', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1.00","discount":null,"total":null}]', '2026-12-20 23:31:12.823106+00', '2026-12-20 23:41:12.823106+00', 'failed', 'unsupported_currency', NULL, '{"failure": "unsupported_currency"}', 1, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA056D6DA2D4HAQ', '1njgsa04kz4qx8zparfh0nryh45c43zcrmdq', 'acme', '20261797809472695378', '12345', '4124db638efeec450df43604b308fafe', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:12.835484+00', '2026-12-20 23:41:12.835484+00', 'failed', 'cancelled', NULL, '{"failure": "cancelled"}', 4, '2026-12-20 23:36:12.865799+00');
INSERT INTO public.payments VALUES ('P1NJGSA0C1TA2K31VVEH', '1njgsa0hb6yn5w6sjky2fpg566be7tp22r6x', 'acme', '20261797809472695379', '12345', 'e24039b1e346982c26e7a8122011c6f2', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:12.872502+00', '2026-12-20 23:41:12.872502+00', 'paid', NULL, 'P1NJGSA0C1TA2K31VVEHX2', '{"success": {"amount": "1000.00", "reference": "P1NJGSA0C1TA2K31VVEH"}}', 6, '2026-12-20 23:36:12.896792+00');
INSERT INTO public.payments VALUES ('P1NJGSA0WYNFDP0TR39F', '1njgsa0j9j4cyckrk8w77ws3nmnfa89bp30d', 'acme', '20261797809472695381', '12345', '1bbfcca013fc20d873b223d1049b7ab6', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:12.998635+00', '2026-12-20 23:41:12.998635+00', 'closing', 'cancelled', NULL, '{"pending": {"reference": "P1NJGSA0WYNFDP0TR39F"}}', 4, '2026-12-20 23:31:26.021304+00');
INSERT INTO public.payments VALUES ('P1NJGSA19ZHGE507N8CD', '1njgsa1tefqscgkf5x0de6fxenf8a8rvjtk5', 'acme', '20261797809472695391', '12345', '256511f6242e6360377451721c930752', '6676bc67c20bb0f8', 5.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"5.00","discount":null,"total":null}]', '2026-12-20 23:31:13.183939+00', '2026-12-20 23:41:13.183939+00', 'open', NULL, NULL, NULL, 2, '2026-12-20 23:40:13.183939+00');
INSERT INTO public.payments VALUES ('P1NJGSA1F3A3HKDN0GMG', '1njgsa1rb6dmghe3s3xzfyf65vh5n6en8nz3', 'brief', '20261797809472695398', '12345', '948520bd3edc85216800de8786f97f97', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-18 23:31:13.609646+00', '2026-12-18 23:31:18.609646+00', 'paid', NULL, 'P1NJGSA1F3A3HKDN0GMG', '{"success": {"amount": "1000.00", "reference": "P1NJGSA1F3A3HKDN0GMG"}}', 56, '2026-12-20 23:34:22.090765+00');
INSERT INTO public.payments VALUES ('P1NJGSA14H9ZYAZQ8SYK', '1njgsa1vg42cjxvhs27k17gaeb5pb0n4m04a', 'acme', '20261797809472695393', '12345', 'c1fe2f46a69a3d06c0c7776b9256cb2a', '6676bc67c20bb0f8', 1000.00, 'PHP', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:13.199722+00', '2026-12-20 23:41:13.199722+00', 'paid', NULL, 'P1NJGSA14H9ZYAZQ8SYK', NULL, 7, '2026-12-20 23:40:13.250009+00');
INSERT INTO public.payments VALUES ('P1NJGSA11652TWZ35F8F', '1njgsa1a10q9y6jwrtbahfs7grqepam202gc', 'acme', '20261797809472695395', '12345', 'e1457c93be0729c450f999fe28c4855a', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:13.369739+00', '2026-12-20 23:41:13.369739+00', 'held', NULL, NULL, '{"pending": {"reference": "P1NJGSA11652TWZ35F8F"}}', 6, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA146M1RC41KQZ8', '1njgsa1r43skws6cjk3vrbd00shmdcnrv6hd', 'acme', '20261797809472695396', '12345', 'b3d8d2f01cee4d793db4bf86fc5ff12f', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:13.520341+00', '2026-12-20 23:41:13.520341+00', 'paid', NULL, 'P1NJGSA146M1RC41KQZ8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA146M1RC41KQZ8"}}', 6, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA4EV58MQC8BFNN', '1njgsa40h4p90jdej1e7gb9b52fs9beq5bj3', 'brief', '20261797809472695401', '12345', '67dd7a52b3acd0fecf8ae456800b33e8', '6676bc67c20bb0f8', 5.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"5.00","discount":null,"total":null}]', '2026-12-20 23:31:16.617548+00', '2026-12-20 23:31:21.617548+00', 'failed', 'expired', NULL, NULL, 1, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA4WPR4N9GB7YMN', '1njgsa4c2w5y1pax48c6k7ejdwtxtks7pnpb', 'brief', '20261797809472695402', '12345', '89b490bcc507ffb04f17cc83e9a8e3b7', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-18 23:31:16.621947+00', '2026-12-18 23:31:21.621947+00', 'paid', NULL, 'P1NJGSA4WPR4N9GB7YMN', '{"success": {"amount": "1000.00", "reference": "P1NJGSA4WPR4N9GB7YMN"}}', 4, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA15Y1ZSNB4YF3G', '1njgsa149ebf1dyd4f16bcf40y8pp90v86gw', 'acme', '20261797809472695397', '12345', '8089cb76f6ef0eb498d7a7c8fc326886', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:13.559146+00', '2026-12-20 23:41:13.559146+00', 'open', NULL, NULL, NULL, 7, '2026-12-20 23:31:33.642786+00');
INSERT INTO public.payments VALUES ('P1NJGSA00YS9WM57YQSF', '1njgsa0j96hrhdgnrxakh6ezb16jj4twezv7', 'acme', '20261797809472695380', '12345', 'e9f60051eddeb5b2d83ea024ce27d5ec', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:12.917093+00', '2026-12-20 23:41:12.917093+00', 'paid', NULL, 'P1NJGSA00YS9WM57YQSFX2', '{"success": {"amount": "1000.00", "reference": "P1NJGSA00YS9WM57YQSF"}}', 7, NULL);
INSERT INTO public.payments VALUES ('P1NJGSA4Z7DENYRDECND', '1njgsa4fr9r20md7tzv1cmvqk5v3ax8z98kx', 'strict', '20261797809472695404', '12345', 'ca9c803a58fd3dce17e12c02c6f34e67', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:16.665277+00', '2026-12-20 23:31:21.665277+00', 'too_late', 'too_late', 'P1NJGSA4Z7DENYRDECND', NULL, 18, '2026-12-20 23:31:31.965441+00');
INSERT INTO public.payments VALUES ('P1NJGSA1TVRHNH2GGQQP', '1njgsa10af7w1sk081mnxev5qxsqshf93cr4', 'acme', '20261797809472695382', '12345', '7aa80f979b1156cead5d6e06270f0f89', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:13.025977+00', '2026-12-20 23:41:13.025977+00', 'paid', NULL, 'P1NJGSA1TVRHNH2GGQQP', '{"success": {"amount": "1000.00", "reference": "P1NJGSA1TVRHNH2GGQQP"}}', 21, '2026-12-20 23:51:13.06966+00');
INSERT INTO public.payments VALUES ('P1NJGSADYT8CBM1AVWQ1', '1njgsad60jv7jrzyqt7adwbg0zy6wghkjf9h', 'acme', '20261797809472695408', '12345', '4cbba2bb59a04a88ff740c172f07292e', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:25.290218+00', '2026-12-20 23:41:25.290218+00', 'paid', NULL, 'P1NJGSADYT8CBM1AVWQ1', '{"success": {"amount": "1000.00", "reference": "P1NJGSADYT8CBM1AVWQ1"}}', 3, NULL);
INSERT INTO public.payments VALUES ('P1NJGSAA0GF2WYB4RRJC', '1njgsaaw54teyhxkcj9zbgzkver3t863h2wp', 'acme', '20261797809472695407', '12345', '2ab1eb812dd9ca2cd37ed80e6bd7d245', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:22.152484+00', '2026-12-20 23:41:22.152484+00', 'paid', NULL, 'P1NJGSAA0GF2WYB4RRJC', '{"success": {"amount": "1000.00", "reference": "P1NJGSAA0GF2WYB4RRJC"}}', 5, '2026-12-20 23:31:27.37949+00');
INSERT INTO public.payments VALUES ('P1NJGSAAZVGNAXEBRCD2', '1njgsaahqrxtvk45r22x3anjj5shp4tx84tc', 'acme', '20261797809472695406', '12345', 'beba20add72ed3f46a0e2b8a21297264', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:22.127265+00', '2026-12-20 23:41:22.127265+00', 'paid', NULL, 'P1NJGSAAZVGNAXEBRCD2', '{"success": {"amount": "1000.00", "reference": "P1NJGSAAZVGNAXEBRCD2"}}', 7, '2026-12-20 23:31:27.388778+00');
INSERT INTO public.payments VALUES ('P1NJGSA4AFAEYF2PWQQ0', '1njgsa41h6v442hxdfzpq0zd81t895nn1xb7', 'brief', '20261797809472695403', '12345', 'e21a06be75bb70a037bb92520d21881c', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:16.649147+00', '2026-12-20 23:31:21.649147+00', 'paid', 'too_late', 'P1NJGSA4AFAEYF2PWQQ0', '{"success": {"amount": "1000.00", "reference": "P1NJGSA4AFAEYF2PWQQ0"}}', 17, NULL);
INSERT INTO public.payments VALUES ('P1NJGSADKMZXDCYPGHXA', '1njgsadn9hm0y0rm5r7m370p1yy733jd7brs', 'acme', '20261797809472695409', '12345', 'b210ed3c5d0bd0ab0904019dbdddb2f6', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:25.315754+00', '2026-12-20 23:41:25.315754+00', 'open', NULL, NULL, '{"pending": {"reference": "P1NJGSADKMZXDCYPGHXA"}}', 3, '2026-12-20 23:31:30.333174+00');
INSERT INTO public.payments VALUES ('P1NJGSAD4E0W23GBNQC3', '1njgsad4aaqf6gq7r2ycrffnj0pntkzjvj5c', 'acme', '20261797809472695410', '12345', '328760913a8255630115fa6cc681ceea', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:25.336441+00', '2026-12-20 23:41:25.336441+00', 'open', NULL, NULL, NULL, 2, '2026-12-20 23:31:35.343248+00');
INSERT INTO public.payments VALUES ('P1NJGSADJ5GRCM7D5QVR', '1njgsadpanagbhh5yf4bpv9krqcddfrkcbsm', 'acme', '20261797809472695412', '12345', '4d0f5bff51cb4f1b0ab477cbd275c4db', '6676bc67c20bb0f8', 1000.00, 'INR', NULL, 0.00, 'en-US', 'http://127.0.0.1:34271/return?qs=a%2fb+c', NULL, '[{"title":"Sécurité au travail","quantity":1,"price":"1000.00","discount":null,"total":null}]', '2026-12-20 23:31:25.36126+00', '2026-12-20 23:41:25.36126+00', 'open', NULL, NULL, NULL, 2, '2026-12-20 23:40:25.36126+00');
INSERT INTO public.personal_data VALUES ('P1NJGSA03JTKH5D569C0', '2026-12-20 23:31:12.791029+00', 'learner1@example.com', NULL, '{"name":"Test","email":"learner1@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695375"],["currency","USD"],["amount","0.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner1@example.com"],["qty-1","1"],["price-1","0.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA05AKCPCR6W7GQ', '2026-12-20 23:31:12.810566+00', 'learner2@example.com', NULL, '{"name":"Test","email":"learner2@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695376"],["currency","JPY"],["amount","1.50"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner2@example.com"],["qty-1","1"],["price-1","1.50"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA0ARRJ9Z5GBP9V', '2026-12-20 23:31:12.823106+00', 'learner3@example.com', NULL, '{"name":"Test","email":"learner3@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695377"],["currency","XXX"],["amount","1.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner3@example.com"],["qty-1","1"],["price-1","1.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA056D6DA2D4HAQ', '2026-12-20 23:31:12.835484+00', 'learner4@example.com', NULL, '{"name":"Test","email":"learner4@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695378"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner4@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA0C1TA2K31VVEH', '2026-12-20 23:31:12.872502+00', 'learner5@example.com', NULL, '{"name":"Test","email":"learner5@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695379"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner5@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA00YS9WM57YQSF', '2026-12-20 23:31:12.917093+00', 'learner6@example.com', NULL, '{"name":"Test","email":"learner6@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695380"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner6@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA0WYNFDP0TR39F', '2026-12-20 23:31:12.998635+00', 'learner7@example.com', NULL, '{"name":"Test","email":"learner7@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695381"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner7@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA1TVRHNH2GGQQP', '2026-12-20 23:31:13.025977+00', 'learner8@example.com', NULL, '{"name":"Test","email":"learner8@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695382"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner8@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA19ZHGE507N8CD', '2026-12-20 23:31:13.183939+00', 'learner9@example.com', NULL, '{"name":"Test","email":"learner9@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695391"],["currency","INR"],["amount","5.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner9@example.com"],["qty-1","1"],["price-1","5.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA14H9ZYAZQ8SYK', '2026-12-20 23:31:13.199722+00', 'learner10@example.com', NULL, '{"name":"Test","email":"learner10@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695393"],["currency","PHP"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner10@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA11652TWZ35F8F', '2026-12-20 23:31:13.369739+00', 'learner11@example.com', NULL, '{"name":"Test","email":"learner11@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695395"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner11@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA146M1RC41KQZ8', '2026-12-20 23:31:13.520341+00', 'learner12@example.com', NULL, '{"name":"Test","email":"learner12@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695396"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner12@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA15Y1ZSNB4YF3G', '2026-12-20 23:31:13.559146+00', 'learner13@example.com', NULL, '{"name":"Test","email":"learner13@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695397"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner13@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA4EV58MQC8BFNN', '2026-12-20 23:31:16.617548+00', 'learner15@example.com', NULL, '{"name":"Test","email":"learner15@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695401"],["currency","INR"],["amount","5.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner15@example.com"],["qty-1","1"],["price-1","5.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSADKMZXDCYPGHXA', '2026-12-20 23:31:25.315754+00', 'learner22@example.com', NULL, '{"name":"Test","email":"learner22@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695409"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner22@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA4AFAEYF2PWQQ0', '2026-12-20 23:31:16.649147+00', 'learner17@example.com', NULL, '{"name":"Test","email":"learner17@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695403"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner17@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA4Z7DENYRDECND', '2026-12-20 23:31:16.665277+00', 'learner18@example.com', NULL, '{"name":"Test","email":"learner18@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695404"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner18@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA4WPR4N9GB7YMN', '2026-12-18 23:31:16.621947+00', 'learner16@example.com', NULL, '{"name":"Test","email":"learner16@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695402"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner16@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSA1F3A3HKDN0GMG', '2026-12-18 23:31:13.609646+00', 'learner14@example.com', NULL, '{"name":"Test","email":"learner14@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695398"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner14@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSAAZVGNAXEBRCD2', '2026-12-20 23:31:22.127265+00', 'learner19@example.com', NULL, '{"name":"Test","email":"learner19@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695406"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner19@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSAA0GF2WYB4RRJC', '2026-12-20 23:31:22.152484+00', 'learner20@example.com', NULL, '{"name":"Test","email":"learner20@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695407"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner20@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSADYT8CBM1AVWQ1', '2026-12-20 23:31:25.290218+00', 'learner21@example.com', NULL, '{"name":"Test","email":"learner21@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695408"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner21@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSAD4E0W23GBNQC3', '2026-12-20 23:31:25.336441+00', 'learner23@example.com', NULL, '{"name":"Test","email":"learner23@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695410"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner23@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.personal_data VALUES ('P1NJGSADJ5GRCM7D5QVR', '2026-12-20 23:31:25.36126+00', 'learner24@example.com', NULL, '{"name":"Test","email":"learner24@example.com","shipping_email":null,"phone":null}', '[["cart_id","12345"],["unique_id","20261797809472695412"],["currency","INR"],["amount","1000.00"],["tax",""],["fee","0.00"],["locale","en-US"],["return_url","http://127.0.0.1:34271/return?qs=a%2fb+c"],["tu_purchase","false"],["b_fname","Test"],["b_email","learner24@example.com"],["qty-1","1"],["price-1","1000.00"],["title-1","Sécurité au travail"]]');
INSERT INTO public.rate_limits VALUES ('get_order/100000000000001/fz-P1NJGSA00YS9WM57YQSFX2', '{"2026-12-20 23:31:12.985752+00"}', NULL, true, '2026-12-20 23:31:12.985752+00');
INSERT INTO public.rate_limits VALUES ('get_order/100000000000001/fz-P1NJGSA0WYNFDP0TR39F', '{"2026-12-20 23:31:13.018704+00"}', NULL, true, '2026-12-20 23:31:13.018704+00');
INSERT INTO public.rate_limits VALUES ('get_order/a172cedcae47474b', '{"2026-12-20 23:31:13.047051+00","2026-12-20 23:31:13.396625+00","2026-12-20 23:31:13.540231+00","2026-12-20 23:31:13.583752+00","2026-12-20 23:31:13.626446+00","2026-12-20 23:31:16.639338+00","2026-12-20 23:31:17.51689+00","2026-12-20 23:31:17.517704+00","2026-12-20 23:31:18.37893+00","2026-12-20 23:31:18.380569+00","2026-12-20 23:31:19.241667+00","2026-12-20 23:31:19.242459+00","2026-12-20 23:31:20.124814+00","2026-12-20 23:31:20.128044+00","2026-12-20 23:31:20.986936+00","2026-12-20 23:31:20.987817+00","2026-12-20 23:31:21.859597+00","2026-12-20 23:31:21.87215+00","2026-12-20 23:31:22.143438+00","2026-12-20 23:31:22.170356+00","2026-12-20 23:31:23.640446+00","2026-12-20 23:31:25.306653+00","2026-12-20 23:31:25.330072+00"}', NULL, true, '2026-12-20 23:31:25.330072+00');
INSERT INTO public.rate_limits VALUES ('get_payments/a172cedcae47474b', '{"2026-12-20 23:31:13.049692+00","2026-12-20 23:31:13.399825+00","2026-12-20 23:31:13.542692+00","2026-12-20 23:31:13.586572+00","2026-12-20 23:31:13.628397+00","2026-12-20 23:31:16.6412+00","2026-12-20 23:31:21.861674+00","2026-12-20 23:31:21.87404+00","2026-12-20 23:31:22.145625+00","2026-12-20 23:31:22.172386+00","2026-12-20 23:31:25.308573+00","2026-12-20 23:31:25.331803+00"}', NULL, true, '2026-12-20 23:31:25.331803+00');
INSERT INTO public.rate_limits VALUES ('create_order/a172cedcae47474b', '{"2026-12-20 23:31:12.843544+00","2026-12-20 23:31:12.879547+00","2026-12-20 23:31:13.034199+00","2026-12-20 23:31:13.379811+00","2026-12-20 23:31:13.527838+00","2026-12-20 23:31:13.569218+00","2026-12-20 23:31:13.61578+00","2026-12-20 23:31:16.628648+00","2026-12-20 23:31:16.655918+00","2026-12-20 23:31:16.671149+00","2026-12-20 23:31:22.133281+00","2026-12-20 23:31:22.159104+00","2026-12-20 23:31:25.296745+00","2026-12-20 23:31:25.321089+00","2026-12-20 23:31:25.341268+00","2026-12-20 23:31:25.366866+00"}', NULL, true, '2026-12-20 23:31:25.366866+00');
INSERT INTO public.rate_limits VALUES ('create_refund/a172cedcae47474b', '{"2026-12-20 23:31:13.066862+00","2026-12-20 23:31:13.084859+00","2026-12-20 23:31:13.142012+00","2026-12-20 23:31:13.51001+00","2026-12-20 23:31:16.597838+00","2026-12-20 23:31:16.608893+00","2026-12-20 23:31:21.962614+00","2026-12-20 23:31:25.353449+00","2026-12-20 23:31:25.377418+00","2026-12-20 23:31:25.386669+00"}', NULL, true, '2026-12-20 23:31:25.386669+00');
INSERT INTO public.rate_limits VALUES ('login/127.0.0.1', '{"2026-12-20 23:31:13.265015+00","2026-12-20 23:31:13.413134+00","2026-12-20 23:31:25.71243+00"}', NULL, true, '2026-12-20 23:31:25.71243+00');
INSERT INTO public.rate_limits VALUES ('terminate_order/a172cedcae47474b', '{"2026-12-20 23:31:12.86322+00","2026-12-20 23:31:12.892871+00","2026-12-20 23:31:21.156251+00","2026-12-20 23:31:21.178606+00"}', NULL, true, '2026-12-20 23:31:21.178606+00');
INSERT INTO public.refund_requests VALUES ('20261797809472695383', 'acme', 'P1NJGSA1TVRHNH2GGQQP', 'e8c78b9b67b1b21c69dcb42e8f82e278', '6676bc67c20bb0f8', 10.00, 'INR', 'confirmed', 'R1NJGSA1F1VXTMJJC2D3', NULL, '{"success": {"amount": "10.00", "reference": "R1NJGSA1F1VXTMJJC2D3"}}', true, '2026-12-20 23:31:13.060906+00', '2026-12-20 23:41:13.060906+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695384', 'acme', 'P1NJGSA1TVRHNH2GGQQP', '7e99df6ff3ef356f5dc161123e5825c4', '6676bc67c20bb0f8', 10.00, 'INR', 'confirmed', 'R1NJGSA1Q3N4GCPW6Z8E', NULL, '{"success": {"amount": "10.00", "reference": "R1NJGSA1Q3N4GCPW6Z8E"}}', true, '2026-12-20 23:31:13.080405+00', '2026-12-20 23:41:13.080405+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695385', 'acme', 'P1NJGSA1TVRHNH2GGQQP', 'f8168364dab633df7ef7622905fcdb4f', '6676bc67c20bb0f8', 980.01, 'INR', 'refused', NULL, 'exceeds_payment', '{"failure": "exceeds_payment"}', false, '2026-12-20 23:31:13.097276+00', '2026-12-20 23:41:13.097276+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695386', 'acme', 'P1NJGSA1TVRHNH2GGQQP', '482275a8c8977d61b143cb821d079465', '6676bc67c20bb0f8', 1.00, 'USD', 'refused', NULL, 'wrong_currency', '{"failure": "wrong_currency"}', false, '2026-12-20 23:31:13.107815+00', '2026-12-20 23:41:13.107815+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695387', 'acme', 'P1NJGSA1TVRHNH2GGQQP', '82ca387a7c8dc1e0a70e56edb61e4ca9', '6676bc67c20bb0f8', 0.00, 'INR', 'refused', NULL, 'zero_amount', '{"failure": "zero_amount"}', false, '2026-12-20 23:31:13.118459+00', '2026-12-20 23:41:13.118459+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695388', 'acme', 'P1NJGSA1TVRHNH2GGQQP', '93b3cfa81e776e4ad9047dd0d20c7c94', '6676bc67c20bb0f8', 0.005, 'INR', 'refused', NULL, 'unsupported_amount', '{"failure": "unsupported_amount"}', false, '2026-12-20 23:31:13.127045+00', '2026-12-20 23:41:13.127045+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695390', 'acme', NULL, '3884a8789107365dc4ddcf05f292e9a5', '6676bc67c20bb0f8', 1.00, 'INR', 'refused', NULL, 'unknown_payment', NULL, false, '2026-12-20 23:31:13.178118+00', '2026-12-20 23:41:13.178118+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695392', 'acme', 'P1NJGSA19ZHGE507N8CD', '6b2623cbdcdef520f50ff3381521534f', '6676bc67c20bb0f8', 5.00, 'INR', 'refused', NULL, 'not_paid', '{"failure": "not_paid"}', false, '2026-12-20 23:31:13.192108+00', '2026-12-20 23:41:13.192108+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695394', 'acme', 'P1NJGSA14H9ZYAZQ8SYK', '5fabc4b368209e3e915772ff14130bbe', '6676bc67c20bb0f8', 200.00, 'PHP', 'waiting', 'R1NJGSA13FEJVHXSWW40', NULL, '{"pending": {"reference": "R1NJGSA13FEJVHXSWW40"}}', false, '2026-12-20 23:31:13.250009+00', '2026-12-20 23:41:13.250009+00', '2026-12-20 23:40:13.250009+00');
INSERT INTO public.refund_requests VALUES ('20261797809472695411', 'acme', 'P1NJGSAAZVGNAXEBRCD2', 'bd32b7d3b3ebf0bbd53abacaed8ed9f6', '6676bc67c20bb0f8', 21.00, 'INR', 'waiting', 'R1NJGSADPMMJGY41CXB0', NULL, '{"pending": {"reference": "R1NJGSADPMMJGY41CXB0"}}', false, '2026-12-20 23:31:25.351327+00', '2026-12-20 23:41:25.351327+00', '2026-12-20 23:40:25.351327+00');
INSERT INTO public.refund_requests VALUES ('20261797809472695413', 'acme', 'P1NJGSAA0GF2WYB4RRJC', 'd1e726b06a7faa0918f49aa0c0c12ecc', '6676bc67c20bb0f8', 22.00, 'INR', 'waiting', 'R1NJGSADACSYZD013GPT', NULL, '{"pending": {"reference": "R1NJGSADACSYZD013GPT"}}', false, '2026-12-20 23:31:25.37533+00', '2026-12-20 23:41:25.37533+00', '2026-12-20 23:40:25.37533+00');
INSERT INTO public.refund_requests VALUES ('20261797809472695414', 'acme', 'P1NJGSAAZVGNAXEBRCD2', 'b65074b90d927da63caad55ab11493a7', '6676bc67c20bb0f8', 23.00, 'INR', 'waiting', 'R1NJGSADY8K8VP8X4X4J', NULL, '{"pending": {"reference": "R1NJGSADY8K8VP8X4X4J"}}', false, '2026-12-20 23:31:25.384495+00', '2026-12-20 23:41:25.384495+00', '2026-12-20 23:40:25.384495+00');
INSERT INTO public.refund_requests VALUES ('20261797809472695389', 'acme', 'P1NJGSA1TVRHNH2GGQQP', 'd9d5f3b4fe0e4727ff7ab3285ef9ef2e', '6676bc67c20bb0f8', 30.00, 'INR', 'refused', 'R1NJGSA1KYAZ046V1YXK', 'provider_refused', '{"failure": "provider_refused"}', true, '2026-12-20 23:31:13.135628+00', '2026-12-20 23:41:13.135628+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695399', 'brief', 'P1NJGSA1F3A3HKDN0GMG', 'c237703e2b2ebed66ce6579f4b5da93e', '6676bc67c20bb0f8', 11.00, 'INR', 'superseded', 'R1NJGSA4K84QXBZGQQAG', 'superseded', '{"failure": "superseded"}', false, '2026-12-18 23:31:16.595011+00', '2026-12-18 23:31:21.595011+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695400', 'brief', 'P1NJGSA1F3A3HKDN0GMG', '95ca83da293bf324b41a8c3f346fd815', '6676bc67c20bb0f8', 12.00, 'INR', 'waiting', 'R1NJGSA4FFB4P44NZ2AQ', NULL, '{"pending": {"reference": "R1NJGSA4FFB4P44NZ2AQ"}}', false, '2026-12-18 23:31:16.606775+00', '2026-12-18 23:31:21.606775+00', NULL);
INSERT INTO public.refund_requests VALUES ('20261797809472695405', 'brief', 'P1NJGSA1F3A3HKDN0GMG', 'efcef953e17b98a362b8129f29c11aa2', '6676bc67c20bb0f8', 11.00, 'INR', 'confirmed', 'R1NJGSA4K84QXBZGQQAG', NULL, '{"success": {"amount": "11.00", "reference": "R1NJGSA4K84QXBZGQQAG"}}', true, '2026-12-18 23:31:22.019822+00', '2026-12-18 23:31:27.019822+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA1F1VXTMJJC2D3', 'P1NJGSA1TVRHNH2GGQQP', 'P1NJGSA1TVRHNH2GGQQP', 'cornerstone', 'request/20261797809472695383', 10.00, 'INR', 'succeeded', '9007199254740997', 1, '2026-12-20 23:31:13.060906+00', '2026-12-20 23:51:13.06966+00');
INSERT INTO public.refunds VALUES ('R1NJGSA1Q3N4GCPW6Z8E', 'P1NJGSA1TVRHNH2GGQQP', 'P1NJGSA1TVRHNH2GGQQP', 'cornerstone', 'request/20261797809472695384', 10.00, 'INR', 'succeeded', '9007199254740998', 1, '2026-12-20 23:31:13.080405+00', '2026-12-20 23:51:13.088328+00');
INSERT INTO public.refunds VALUES ('R1NJGSA93KM48PQ5BTA2', 'P1NJGSA4Z7DENYRDECND', 'P1NJGSA4Z7DENYRDECND', 'late_payment', 'late', 1000.00, 'INR', 'succeeded', '9007199254741064', 1, '2026-12-20 23:31:21.875446+00', '2026-12-20 23:31:31.965441+00');
INSERT INTO public.refunds VALUES ('R1NJGSA1KYAZ046V1YXK', 'P1NJGSA1TVRHNH2GGQQP', 'P1NJGSA1TVRHNH2GGQQP', 'cornerstone', 'request/20261797809472695389', 30.00, 'INR', 'failed', '9007199254740999', 1, '2026-12-20 23:31:13.135628+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA1CBN1X072D8R1', 'P1NJGSA1TVRHNH2GGQQP', 'P1NJGSA1TVRHNH2GGQQP', 'provider', 'provider/42', 50.00, 'INR', 'succeeded', '42', 0, '2026-12-20 23:31:13.171607+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA13FEJVHXSWW40', 'P1NJGSA14H9ZYAZQ8SYK', 'P1NJGSA14H9ZYAZQ8SYK', 'cornerstone', 'request/20261797809472695394', 200.00, 'PHP', 'manual', 'a506b9a2-ce79-4a60-ac22-ee6b6ea7164b', 0, '2026-12-20 23:31:13.250009+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA16X3YKV3JEEET', 'P1NJGSA14H9ZYAZQ8SYK', 'P1NJGSA14H9ZYAZQ8SYK', 'provider', 'operator/N5Y3BQ12Q7XJA3YNTWTA', 70.00, 'PHP', 'succeeded', NULL, 0, '2026-12-20 23:31:13.360409+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA1JB1J3HMXQ23G', 'P1NJGSA11652TWZ35F8F', 'P1NJGSA11652TWZ35F8F', 'operator', 'operator/M7XPMS25XM21W0R2RCPA', 1.00, 'INR', 'failed', '9007199254741004', 1, '2026-12-20 23:31:13.471012+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA4K84QXBZGQQAG', 'P1NJGSA1F3A3HKDN0GMG', 'P1NJGSA1F3A3HKDN0GMG', 'cornerstone', 'request/20261797809472695399', 11.00, 'INR', 'succeeded', '9007199254741013', 1, '2026-12-18 23:31:16.595011+00', NULL);
INSERT INTO public.refunds VALUES ('R1NJGSA4FFB4P44NZ2AQ', 'P1NJGSA1F3A3HKDN0GMG', 'P1NJGSA1F3A3HKDN0GMG', 'cornerstone', 'request/20261797809472695400', 12.00, 'INR', 'accepted', '9007199254741014', 1, '2026-12-18 23:31:16.606775+00', '2026-12-20 23:34:22.090765+00');
INSERT INTO public.refunds VALUES ('R1NJGSADPMMJGY41CXB0', 'P1NJGSAAZVGNAXEBRCD2', 'P1NJGSAAZVGNAXEBRCD2', 'cornerstone', 'request/20261797809472695411', 21.00, 'INR', 'accepted', '9007199254741078', 1, '2026-12-20 23:31:25.351327+00', '2026-12-20 23:31:28.355697+00');
INSERT INTO public.refunds VALUES ('R1NJGSADACSYZD013GPT', 'P1NJGSAA0GF2WYB4RRJC', 'P1NJGSAA0GF2WYB4RRJC', 'cornerstone', 'request/20261797809472695413', 22.00, 'INR', 'sent', NULL, 1, '2026-12-20 23:31:25.37533+00', '2026-12-20 23:31:27.37949+00');
INSERT INTO public.refunds VALUES ('R1NJGSADY8K8VP8X4X4J', 'P1NJGSAAZVGNAXEBRCD2', 'P1NJGSAAZVGNAXEBRCD2', 'cornerstone', 'request/20261797809472695414', 23.00, 'INR', 'queued', NULL, 1, '2026-12-20 23:31:25.384495+00', '2026-12-20 23:31:27.388778+00');
INSERT INTO public.sandbox_orders VALUES ('P1NJGSA086G49ANDSVJW', 18.605, 'KWD', 'approved', '2026-12-20 23:31:12.730903+00');
INSERT INTO public.sandbox_orders VALUES ('P1NJGSA0C1TA2K31VVEHX2', 1000.00, 'INR', 'approved', '2026-12-20 23:31:12.911099+00');
INSERT INTO public.settlements VALUES ('india', '12', '2026-01-03 07:57:36+00', 'SUCCESS', NULL, '2026-01-01T15:43:55', '2026-01-02T16:43:13', NULL, NULL, 'INR', 604854.00, -347641.22, NULL, NULL, NULL, NULL, 90071992547409.93, 'USD', NULL, NULL);
INSERT INTO public.verifications VALUES ('india', '77', 'P1NJGSA146M1RC41KQZ8', '2026-01-01 10:00:07+00', 'ACTION_REQUIRED', NULL, '{}');
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (8, 'P1NJGSA1TVRHNH2GGQQP', 'acme', 'Refund', '20261797809472695389', '6676bc67c20bb0f8', '{"success": {"amount": "30.00", "reference": "R1NJGSA1KYAZ046V1YXK"}}', '2026-12-20 23:31:13.135628+00', '2026-12-20 23:41:13.135628+00', '2026-12-20 23:31:13.14526+00', 'cancelled', 0, NULL, NULL, NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (1, 'P1NJGSA086G49ANDSVJW', 'acme', 'Payment', '20261797809472695374', '6676bc67c20bb0f8', '{"success": {"amount": "18.605", "reference": "P1NJGSA086G49ANDSVJW"}}', '2026-12-20 23:31:12.697035+00', '2026-12-20 23:41:12.697035+00', '2026-12-20 23:31:12.732371+00', 'delivered', 1, NULL, '2026-12-20 23:31:15.792514+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (2, 'P1NJGSA03JTKH5D569C0', 'acme', 'Payment', '20261797809472695375', '6676bc67c20bb0f8', '{"success": {"amount": "0.00", "reference": "P1NJGSA03JTKH5D569C0"}}', '2026-12-20 23:31:12.791029+00', '2026-12-20 23:41:12.791029+00', '2026-12-20 23:31:12.794847+00', 'delivered', 1, NULL, '2026-12-20 23:31:15.814022+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (3, 'P1NJGSA0C1TA2K31VVEH', 'acme', 'Payment', '20261797809472695379', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA0C1TA2K31VVEH"}}', '2026-12-20 23:31:12.872502+00', '2026-12-20 23:41:12.872502+00', '2026-12-20 23:31:12.911777+00', 'delivered', 1, NULL, '2026-12-20 23:31:15.939031+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (4, 'P1NJGSA00YS9WM57YQSF', 'acme', 'Payment', '20261797809472695380', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA00YS9WM57YQSF"}}', '2026-12-20 23:31:12.917093+00', '2026-12-20 23:41:12.917093+00', '2026-12-20 23:31:12.989419+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.06445+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (5, 'P1NJGSA1TVRHNH2GGQQP', 'acme', 'Payment', '20261797809472695382', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA1TVRHNH2GGQQP"}}', '2026-12-20 23:31:13.025977+00', '2026-12-20 23:41:13.025977+00', '2026-12-20 23:31:13.052022+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.064965+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (6, 'P1NJGSA1TVRHNH2GGQQP', 'acme', 'Refund', '20261797809472695383', '6676bc67c20bb0f8', '{"success": {"amount": "10.00", "reference": "R1NJGSA1F1VXTMJJC2D3"}}', '2026-12-20 23:31:13.060906+00', '2026-12-20 23:41:13.060906+00', '2026-12-20 23:31:13.06966+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.086367+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (7, 'P1NJGSA1TVRHNH2GGQQP', 'acme', 'Refund', '20261797809472695384', '6676bc67c20bb0f8', '{"success": {"amount": "10.00", "reference": "R1NJGSA1Q3N4GCPW6Z8E"}}', '2026-12-20 23:31:13.080405+00', '2026-12-20 23:41:13.080405+00', '2026-12-20 23:31:13.088328+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.109316+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (9, 'P1NJGSA14H9ZYAZQ8SYK', 'acme', 'Payment', '20261797809472695393', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA14H9ZYAZQ8SYK"}}', '2026-12-20 23:31:13.199722+00', '2026-12-20 23:41:13.199722+00', '2026-12-20 23:31:13.24347+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.336251+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (10, 'P1NJGSA146M1RC41KQZ8', 'acme', 'Payment', '20261797809472695396', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA146M1RC41KQZ8"}}', '2026-12-20 23:31:13.520341+00', '2026-12-20 23:41:13.520341+00', '2026-12-20 23:31:13.544481+00', 'delivered', 1, NULL, '2026-12-20 23:31:16.563281+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (12, 'P1NJGSA4WPR4N9GB7YMN', 'brief', 'Payment', '20261797809472695402', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA4WPR4N9GB7YMN"}}', '2026-12-18 23:31:16.621947+00', '2026-12-18 23:31:21.621947+00', '2026-12-18 23:31:16.642695+00', 'abandoned', 27, NULL, NULL, NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (13, 'P1NJGSA4EV58MQC8BFNN', 'brief', 'Payment', '20261797809472695401', '6676bc67c20bb0f8', '{"failure": "expired"}', '2026-12-20 23:31:16.617548+00', '2026-12-20 23:31:21.617548+00', '2026-12-20 23:31:21.132296+00', 'delivered', 7, NULL, '2026-12-20 23:31:21.938131+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (14, 'P1NJGSA4AFAEYF2PWQQ0', 'brief', 'Payment', '20261797809472695403', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA4AFAEYF2PWQQ0"}}', '2026-12-20 23:31:16.649147+00', '2026-12-20 23:31:21.649147+00', '2026-12-20 23:31:21.863037+00', 'delivered', 1, NULL, '2026-12-20 23:31:21.938779+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (11, 'P1NJGSA1F3A3HKDN0GMG', 'brief', 'Payment', '20261797809472695398', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSA1F3A3HKDN0GMG"}}', '2026-12-18 23:31:13.609646+00', '2026-12-18 23:31:18.609646+00', '2026-12-18 23:31:13.629705+00', 'delivered', 1, NULL, '2026-12-18 23:31:13.722278+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (15, 'P1NJGSA1F3A3HKDN0GMG', 'brief', 'Refund', '20261797809472695405', '6676bc67c20bb0f8', '{"success": {"amount": "11.00", "reference": "R1NJGSA4K84QXBZGQQAG"}}', '2026-12-18 23:31:22.019822+00', '2026-12-18 23:31:27.019822+00', '2026-12-18 23:31:22.019822+00', 'delivered', 1, NULL, '2026-12-18 23:31:22.063268+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (16, 'P1NJGSAAZVGNAXEBRCD2', 'acme', 'Payment', '20261797809472695406', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSAAZVGNAXEBRCD2"}}', '2026-12-20 23:31:22.127265+00', '2026-12-20 23:41:22.127265+00', '2026-12-20 23:31:22.147196+00', 'delivered', 1, NULL, '2026-12-20 23:31:25.15186+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (17, 'P1NJGSAA0GF2WYB4RRJC', 'acme', 'Payment', '20261797809472695407', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSAA0GF2WYB4RRJC"}}', '2026-12-20 23:31:22.152484+00', '2026-12-20 23:41:22.152484+00', '2026-12-20 23:31:22.173854+00', 'delivered', 1, NULL, '2026-12-20 23:31:25.275916+00', NULL);
INSERT INTO public.webhooks OVERRIDING SYSTEM VALUE VALUES (18, 'P1NJGSADYT8CBM1AVWQ1', 'acme', 'Payment', '20261797809472695408', '6676bc67c20bb0f8', '{"success": {"amount": "1000.00", "reference": "P1NJGSADYT8CBM1AVWQ1"}}', '2026-12-20 23:31:25.290218+00', '2026-12-20 23:41:25.290218+00', '2026-12-20 23:31:25.310237+00', 'queued', 0, '2026-12-20 23:31:28.310237+00', NULL, NULL);
SELECT pg_catalog.setval('public.cases_id_seq', 19, true);
SELECT pg_catalog.setval('public.history_id_seq', 271, true);
SELECT pg_catalog.setval('public.webhooks_id_seq', 18, true);
ALTER TABLE ONLY public._sqlx_migrations
    ADD CONSTRAINT _sqlx_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY public.cases
    ADD CONSTRAINT cases_kind_subject_key UNIQUE (kind, subject);
ALTER TABLE ONLY public.cases
    ADD CONSTRAINT cases_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.console_sessions
    ADD CONSTRAINT console_sessions_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.history
    ADD CONSTRAINT history_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.notice_bindings
    ADD CONSTRAINT notice_bindings_pkey PRIMARY KEY (provider, id);
ALTER TABLE ONLY public.orders
    ADD CONSTRAINT orders_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_token_key UNIQUE (token);
ALTER TABLE ONLY public.payments
    ADD CONSTRAINT payments_unique_id_account_key UNIQUE (unique_id, account);
ALTER TABLE ONLY public.personal_data
    ADD CONSTRAINT personal_data_pkey PRIMARY KEY (payment);
ALTER TABLE ONLY public.rate_limits
    ADD CONSTRAINT rate_limits_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.refund_requests
    ADD CONSTRAINT refund_requests_pkey PRIMARY KEY (unique_id, account);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_payment_cause_key UNIQUE (payment, cause);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY public.sandbox_orders
    ADD CONSTRAINT sandbox_orders_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY public.sandbox_refunds
    ADD CONSTRAINT sandbox_refunds_pkey PRIMARY KEY (reference);
ALTER TABLE ONLY public.settlements
    ADD CONSTRAINT settlements_pkey PRIMARY KEY (provider, id);
ALTER TABLE ONLY public.verifications
    ADD CONSTRAINT verifications_pkey PRIMARY KEY (provider, charge_id);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_pkey PRIMARY KEY (id);
CREATE INDEX cases_by_payment ON public.cases USING btree (payment);
CREATE INDEX cases_open ON public.cases USING btree (id) WHERE (closed_at IS NULL);
CREATE INDEX history_by_payment ON public.history USING btree (payment);
CREATE INDEX history_with_body ON public.history USING btree (at) WHERE (body IS NOT NULL);
CREATE INDEX orders_by_charge_id ON public.orders USING btree (charge_id) WHERE (charge_id IS NOT NULL);
CREATE INDEX orders_by_payment ON public.orders USING btree (payment);
CREATE INDEX orders_by_provider_id ON public.orders USING btree (provider_id) WHERE (provider_id IS NOT NULL);
CREATE INDEX payments_by_account ON public.payments USING btree (account, created_at);
CREATE INDEX payments_by_cart ON public.payments USING btree (cart_id) WHERE (cart_id IS NOT NULL);
CREATE INDEX payments_by_time ON public.payments USING btree (created_at);
CREATE INDEX payments_due ON public.payments USING btree (account, due_at) WHERE (due_at IS NOT NULL);
CREATE INDEX payments_unusual ON public.payments USING btree (created_at) WHERE (state = ANY (ARRAY['closing'::text, 'held'::text, 'too_late'::text]));
CREATE INDEX personal_data_by_email ON public.personal_data USING btree (email) WHERE (email IS NOT NULL);
CREATE INDEX personal_data_by_shipping_email ON public.personal_data USING btree (shipping_email) WHERE (shipping_email IS NOT NULL);
CREATE INDEX personal_data_by_time ON public.personal_data USING btree (created_at);
CREATE INDEX refund_requests_by_payment ON public.refund_requests USING btree (payment);
CREATE INDEX refunds_by_provider_id ON public.refunds USING btree (provider_id) WHERE (provider_id IS NOT NULL);
CREATE INDEX refunds_by_time ON public.refunds USING btree (created_at);
CREATE INDEX webhooks_by_payment ON public.webhooks USING btree (payment);
CREATE INDEX webhooks_due ON public.webhooks USING btree (account, due_at) WHERE (due_at IS NOT NULL);
CREATE TRIGGER refunds_within_payment AFTER INSERT OR UPDATE ON public.refunds FOR EACH ROW EXECUTE FUNCTION public.refuse_excess_refund();
ALTER TABLE ONLY public.cases
    ADD CONSTRAINT cases_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.history
    ADD CONSTRAINT history_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.orders
    ADD CONSTRAINT orders_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.personal_data
    ADD CONSTRAINT personal_data_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.refund_requests
    ADD CONSTRAINT refund_requests_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.refund_requests
    ADD CONSTRAINT refund_requests_refund_fkey FOREIGN KEY (refund) REFERENCES public.refunds(reference);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_order_reference_fkey FOREIGN KEY (order_reference) REFERENCES public.orders(reference);
ALTER TABLE ONLY public.refunds
    ADD CONSTRAINT refunds_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.verifications
    ADD CONSTRAINT verifications_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
ALTER TABLE ONLY public.webhooks
    ADD CONSTRAINT webhooks_payment_fkey FOREIGN KEY (payment) REFERENCES public.payments(reference);
