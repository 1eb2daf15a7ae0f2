-- No existing row is rewritten. Stored payments are posted afterwards, in the background.

-- A row is an entry, and each column from `provider` on is one of its lines. A debit is positive.
CREATE TABLE ledger (
    id            bigint GENERATED ALWAYS AS IDENTITY,
    account       text COLLATE "C" NOT NULL,
    day           date NOT NULL,
    -- The closed day that it corrects.
    concerns      date,
    provider_name text COLLATE "C" NOT NULL,
    mode          text COLLATE "C",
    currency      text COLLATE "C" NOT NULL,
    kind          text COLLATE "C" NOT NULL,
    -- Null for what is charged on a whole payout.
    payment       text COLLATE "C" REFERENCES payments,
    reference     text NOT NULL,
    item          text,
    payout        text COLLATE "C",
    tally         integer NOT NULL DEFAULT 0,
    provider      numeric NOT NULL DEFAULT 0,
    bank          numeric NOT NULL DEFAULT 0,
    sales         numeric NOT NULL DEFAULT 0,
    sales_tax     numeric NOT NULL DEFAULT 0,
    refunds       numeric NOT NULL DEFAULT 0,
    disputes      numeric NOT NULL DEFAULT 0,
    surcharges    numeric NOT NULL DEFAULT 0,
    provider_fees numeric NOT NULL DEFAULT 0,
    tax_on_fees   numeric NOT NULL DEFAULT 0,
    adjustments   numeric NOT NULL DEFAULT 0,
    owed_back     numeric NOT NULL DEFAULT 0,
    PRIMARY KEY (day, id),
    CONSTRAINT entry_balances CHECK (provider + bank + sales + sales_tax + refunds + disputes + surcharges
        + provider_fees + tax_on_fees + adjustments + owed_back = 0)
);
CREATE INDEX ledger_by_payment ON ledger (payment, payout);

CREATE TABLE closings (
    account   text COLLATE "C" NOT NULL,
    through   date NOT NULL,
    closed_at timestamptz NOT NULL,
    closed_by text NOT NULL,
    PRIMARY KEY (account, through)
);

CREATE FUNCTION refuse_rewriting() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE restrict_violation USING MESSAGE = format('rows of %s are never changed or removed', TG_TABLE_NAME);
END $$;
CREATE TRIGGER never_rewritten BEFORE UPDATE OR DELETE ON ledger FOR EACH ROW EXECUTE FUNCTION refuse_rewriting();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON ledger EXECUTE FUNCTION refuse_rewriting();
CREATE TRIGGER never_rewritten BEFORE UPDATE OR DELETE ON closings FOR EACH ROW EXECUTE FUNCTION refuse_rewriting();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON closings EXECUTE FUNCTION refuse_rewriting();

-- Closing waits for the entries that are being written, and later ones wait for it. So an entry is
-- either committed before its day is closed, or sees that it is.
CREATE FUNCTION wait_for_entries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_advisory_xact_lock(hashtext('quoin ledger'), hashtext(NEW.account));
    RETURN NEW;
END $$;
CREATE TRIGGER wait_for_entries BEFORE INSERT ON closings FOR EACH ROW EXECUTE FUNCTION wait_for_entries();

CREATE FUNCTION keep_out_of_closed_days() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    closed date;
BEGIN
    PERFORM pg_advisory_xact_lock_shared(hashtext('quoin ledger'), hashtext(NEW.account));
    SELECT max(through) INTO closed FROM closings WHERE account = NEW.account;
    NEW.concerns := CASE WHEN least(NEW.concerns, NEW.day) <= closed THEN least(NEW.concerns, NEW.day) END;
    NEW.day := greatest(NEW.day, closed + 1);
    RETURN NEW;
END $$;
CREATE TRIGGER keep_out_of_closed_days BEFORE INSERT ON ledger
    FOR EACH ROW EXECUTE FUNCTION keep_out_of_closed_days();

-- It always has the ledger's sums, in few rows. Each statement adds rows of its own, so that no two
-- payments wait for one, and those are merged in the background.
CREATE TABLE ledger_days (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    is_merged     boolean NOT NULL DEFAULT false,
    account       text COLLATE "C" NOT NULL,
    day           date NOT NULL,
    -- The first day of the month.
    concerns      date,
    provider_name text COLLATE "C" NOT NULL,
    mode          text COLLATE "C",
    currency      text COLLATE "C" NOT NULL,
    kind          text COLLATE "C" NOT NULL,
    payout        text COLLATE "C",
    tally         bigint NOT NULL,
    provider      numeric NOT NULL,
    bank          numeric NOT NULL,
    sales         numeric NOT NULL,
    sales_tax     numeric NOT NULL,
    refunds       numeric NOT NULL,
    disputes      numeric NOT NULL,
    surcharges    numeric NOT NULL,
    provider_fees numeric NOT NULL,
    tax_on_fees   numeric NOT NULL,
    adjustments   numeric NOT NULL,
    owed_back     numeric NOT NULL
);

CREATE FUNCTION add_to_days() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO ledger_days (account, day, concerns, provider_name, mode, currency, kind, payout, tally,
        provider, bank, sales, sales_tax, refunds, disputes, surcharges,
        provider_fees, tax_on_fees, adjustments, owed_back)
    SELECT account, day, date_trunc('month', concerns::timestamp), provider_name, mode, currency, kind, payout, sum(tally),
        sum(provider), sum(bank), sum(sales), sum(sales_tax), sum(refunds), sum(disputes), sum(surcharges),
        sum(provider_fees), sum(tax_on_fees), sum(adjustments), sum(owed_back)
    FROM added GROUP BY 1, 2, 3, 4, 5, 6, 7, 8;
    RETURN NULL;
END $$;
CREATE TRIGGER add_to_days AFTER INSERT ON ledger REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION add_to_days();

ALTER TABLE listed
    -- What it adds to the provider's balance before costs, or takes from it.
    ADD COLUMN amount numeric,
    -- The id of its charge, refund or dispute.
    ADD COLUMN movement text,
    -- The currency of `fee`, `tax` and `net`, if that is another.
    ADD COLUMN settled_in text,
    ADD COLUMN paid_out_at timestamptz;
CREATE INDEX listed_by_payout ON listed (payout) WHERE payout IS NOT NULL;

-- The rows of a payout that are of no order of Quoin's.
CREATE TABLE listed_apart (
    provider     text NOT NULL,
    id           text NOT NULL,
    payout       text NOT NULL,
    kind         text NOT NULL,
    at           timestamptz NOT NULL,
    net          numeric,
    -- It is of the whole account, and not of another shop's order.
    is_orderless boolean NOT NULL,
    PRIMARY KEY (provider, id)
);
CREATE INDEX listed_apart_by_payout ON listed_apart (provider, payout);

-- Guards what is posted for the whole payout. Null counts as zero.
ALTER TABLE settlements ADD COLUMN version integer;
INSERT INTO settlements (provider, id, reported_at, currency, bank_reference)
SELECT provider, payout, min(at), (array_agg(currency ORDER BY net IS NULL, currency))[1], max(bank_reference)
FROM listed JOIN orders ON reference = order_reference WHERE payout IS NOT NULL GROUP BY provider, payout
ON CONFLICT (provider, id) DO UPDATE SET bank_reference = coalesce(settlements.bank_reference, excluded.bank_reference);

-- The payments and payouts whose records may be ahead of the ledger.
CREATE TABLE unposted (
    id       bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    payment  text COLLATE "C",
    provider text,
    payout   text
);
INSERT INTO unposted (provider, payout) SELECT provider, id FROM settlements;

-- One row: the last stored payment that has been put in `unposted`. Null once all have.
CREATE TABLE ledger_upgrade (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    reached  text COLLATE "C"
);
INSERT INTO ledger_upgrade (reached) SELECT CASE WHEN EXISTS (SELECT FROM orders) THEN '' END;

-- A release that posts keeps it equal to `version`. An older one leaves it behind.
ALTER TABLE payments ADD COLUMN posted_version integer;

-- It runs as the tables' owner, since an older release's user may have no right to the new table.
CREATE FUNCTION leave_to_be_posted() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
    CASE TG_TABLE_NAME
    WHEN 'payments' THEN
        INSERT INTO unposted (payment) VALUES (NEW.reference);
    WHEN 'listed' THEN
        INSERT INTO unposted (payment) SELECT payment FROM orders WHERE reference = NEW.order_reference;
    ELSE
        INSERT INTO unposted (provider, payout) VALUES (NEW.provider, NEW.id);
    END CASE;
    RETURN NULL;
END $$;
DO $$
BEGIN
    EXECUTE format('ALTER FUNCTION leave_to_be_posted() SET search_path = %I, pg_temp', current_schema());
END $$;
CREATE TRIGGER changed_without_posting AFTER UPDATE OF version ON payments FOR EACH ROW
    WHEN (NEW.version <> OLD.version AND NEW.posted_version IS DISTINCT FROM NEW.version)
    EXECUTE FUNCTION leave_to_be_posted();
CREATE TRIGGER listed_anew AFTER INSERT OR UPDATE ON listed FOR EACH ROW EXECUTE FUNCTION leave_to_be_posted();
CREATE TRIGGER reported_anew AFTER INSERT OR UPDATE OF bank_reference ON settlements FOR EACH ROW
    EXECUTE FUNCTION leave_to_be_posted();

-- The days for which a book has been compared with Quoin's.
CREATE TABLE reconciled (
    account text COLLATE "C" NOT NULL,
    book    text COLLATE "C" NOT NULL,
    days    daterange NOT NULL,
    PRIMARY KEY (account, book, days)
);
