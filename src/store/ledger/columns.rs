//! Pieces of SQL that name the ledger's columns.

/// Every `LedgerAccount`, each between `$before` and `$after`: as a list, or as the JSON of `Lines`.
macro_rules! lines {
    ($shape:ident $before:literal $after:literal) => {
        $crate::store::ledger::lines!(@$shape $before $after provider bank sales sales_tax refunds
            disputes surcharges provider_fees tax_on_fees adjustments owed_back)
    };
    (@list $before:literal $after:literal $first:ident $($name:ident)*) => {
        concat!($before, stringify!($first), $after, $(", ", $before, stringify!($name), $after),*)
    };
    (@json $before:literal $after:literal $first:ident $($name:ident)*) => {
        concat!(
            "json_build_object('", stringify!($first), "', ", $before, stringify!($first), $after,
            $(", '", stringify!($name), "', ", $before, stringify!($name), $after,)* ")"
        )
    };
}

/// The columns that make a `Posting` of the row `l`.
macro_rules! posting {
    () => {
        concat!(
            "l.account, l.provider_name, l.mode, l.currency, l.kind, l.payment, l.reference, l.item,
             l.payout, l.day, l.concerns, l.tally, ",
            $crate::store::ledger::lines!(json "l." ""),
            " AS lines "
        )
    };
}

/// Inserts a JSON array of `Posting`s, each as `r`. The array goes between the two halves.
macro_rules! insert_postings {
    (before) => {
        concat!(
            "INSERT INTO ledger (account, provider_name, mode, currency, kind, payment, reference, item,
                 payout, day, concerns, tally, ",
            $crate::store::ledger::lines!(list "" ""),
            ") SELECT r.account, r.provider_name, r.mode, r.currency, r.kind, r.payment, r.reference, r.item,
                 r.payout, r.day, r.concerns, r.tally, ",
            $crate::store::ledger::lines!(list "r." ""),
            " FROM jsonb_array_elements("
        )
    };
    (after) => {
        ") WITH ORDINALITY AS given (posting, place),
            jsonb_populate_record(NULL::ledger, posting || (posting -> 'lines')) r "
    };
}

pub(in crate::store) use {insert_postings, lines, posting};
