//! No other cut of an accepted message is accepted with a different meaning.

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::signing::{Key, signed_text};

const KEY_MAPS: [(&str, &str); 3] = [
    ("", ""),
    (
        "unique_id=txnId,amount=txn_amount",
        "unique_id=uid,refund_amount=amount,transaction_id=paymentId",
    ),
    ("unique_id=id,tax=tax_amount", "unique_id=id,refund_amount=amount"),
];

pub(super) fn dialect((payment_map, refund_map): (&str, &str)) -> Dialect {
    let map = |group, text| KeyMap::parse(group, text).unwrap();
    let fixed = || parse_parameters("channel=lms").unwrap();
    Dialect {
        keyring: Keyring::Signed { current: Key::new("key".into()), others: vec![] },
        codes: Codes { success: "100".into(), pending: Some("300".into()), failure: "101".into() },
        payment_request: Vocabulary::new([map(Group::PaymentRequest, payment_map)], fixed())
            .unwrap(),
        payment_response: map(Group::PaymentResponse, ""),
        refund_request: Vocabulary::new([map(Group::RefundRequest, refund_map)], fixed()).unwrap(),
        refund_response: map(Group::RefundResponse, ""),
        refund_headers: vec![],
        return_hosts: Hosts::parse(&["portal.example".into()], true).unwrap(),
    }
}

/// Unsigned pairs that bring each other reading about: in front, in the middle, and at the end.
const ADDED: [[&str; 3]; 6] = [
    ["", "", ""],
    ["__VIEWSTATE=a&", "", "&btnPay=Pay"],
    ["", "btnPay=Pay&", "&title-9=Free"],
    ["amount=0.01&unique_id=666&refund_amount=0.01&", "", ""],
    ["source=csod.exe?", "", ""],
    ["", "channel=lms&", ""],
];

/// Every way in which Quoin would act on these pairs, sent with `ADDED[added]`.
fn meanings(dialect: &Dialect, pairs: &Pairs, added: usize) -> Vec<String> {
    let signature = Key::new("key".into()).sign(&signed_text(None, pairs));
    let [front, middle, end] = ADDED[added];
    let sent = encode(pairs).replace("%0D", "%0A").replace("%0A", "%0D%0A");
    let encoded = format!("{front}{sent}&{middle}signature={signature}{end}");
    let payment = |transport| {
        let request = dialect.read_payment(encoded.as_bytes(), transport).ok()?;
        Some(format!("pay {} {}", request.unique_id, request.money))
    };
    let refund = dialect.read_refund(encoded.as_bytes()).ok().map(|request| {
        format!("refund {} {} of {}", request.unique_id, request.money, request.transaction_id)
    });
    [payment(Transport::Form), payment(Transport::Query), refund].into_iter().flatten().collect()
}

fn named(vocabulary: &Vocabulary, fields: &[(&str, &str)]) -> Pairs {
    let pair = |(field, value): &(&str, &str)| (vocabulary.name(field).into(), (*value).into());
    fields.iter().map(pair).collect()
}

fn payment(dialect: &Dialect, id: &str, amount: &str, cart: bool, typed: &str) -> Pairs {
    let fields = [
        ("cart_id", "77"),
        ("unique_id", id),
        ("currency", "KWD"),
        ("amount", amount),
        ("tax", if cart { "-0.01" } else { "n/a" }),
        ("locale", "en-US"),
        ("return_url", "https://portal.example/p?qs=abc"),
        ("cf_value-1", typed),
        (" channel", "lms "),
    ];
    named(&dialect.payment_request, &fields[usize::from(!cart)..fields.len() - usize::from(cart)])
}

fn refund(dialect: &Dialect, id: &str, amount: &str, reason_last: bool, typed: &str) -> Pairs {
    let mut fields = vec![
        ("unique_id", id),
        ("refund_amount", amount),
        ("transaction_id", id),
        ("currency", "KWD"),
    ];
    fields.insert(if reason_last { 4 } else { 2 }, ("reason", typed));
    named(&dialect.refund_request, &fields)
}

/// A cut is a choice, at each `=`, of whether it ends a name and of where that name starts.
fn recut(text: &str, names: &[String], choices: &[(u8, usize)]) -> Pairs {
    let mut starts = vec![(0, text.find('=').unwrap())];
    for ((equals, _), (how, pick)) in text.match_indices('=').skip(1).zip(choices) {
        let earliest = starts.last().unwrap().1 + 1;
        let before = &text[earliest..equals];
        let known: Vec<_> = names.iter().filter(|name| before.ends_with(*name)).collect();
        let length = match how {
            0..=1 => continue,
            2 => 1 + pick % 16,
            _ if known.is_empty() => continue,
            _ => known[pick % known.len()].len(),
        };
        if length <= before.len() {
            starts.push((equals - length, equals));
        }
    }
    let ends = starts.iter().skip(1).map(|(start, _)| *start).chain([text.len()]);
    let pair = |(&(start, equals), end): (&(usize, usize), usize)| {
        (text[start..equals].to_owned(), text[equals + 1..end].to_owned())
    };
    starts.iter().zip(ends).map(pair).collect()
}

proptest! {
    #![proptest_config(Config {
        // `.ci/run` asks for more.
        cases: std::env::var("PROPTEST_CASES").map_or(100, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(20_241_216),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn another_cut_never_means_something_else(
        maps in select(&KEY_MAPS[..]),
        id in "[0-9]{20}",
        amount in "[1-9][0-9]{0,3}\\.[0-9]{2,4}",
        (is_payment, types_payment, variant) in any::<(bool, bool, bool)>(),
        typed_from in 0..4usize,
        added in 0..ADDED.len(),
        line_break in select(&["", "\n", "\r"][..]),
        random_cuts in prop::collection::vec(prop::collection::vec((0..12u8, 0..64usize), 24), 12),
    ) {
        let dialect = dialect(maps);
        let make = |is_payment, id: &str, amount: &str, typed: &str| match is_payment {
            true => payment(&dialect, id, amount, variant, typed),
            false => refund(&dialect, id, amount, variant, typed),
        };
        // The learner types the message that they wish had been signed, or the end of it.
        let wish = make(types_payment, "666", "0.01", "");
        let genuine = make(is_payment, &id, &amount, &format!("{line_break}{}", signed_text(None, &wish[typed_from..])));
        let meant = meanings(&dialect, &genuine, 0);
        // A fixed parameter cannot be both signed and not.
        let is_sent_twice = added == 5 && is_payment && !variant;
        prop_assert!(is_sent_twice || meanings(&dialect, &genuine, added).contains(&meant[0]));
        prop_assert!(!meant.is_empty(), "the genuine message is refused");

        let text = signed_text(None, &genuine);
        let names: Vec<String> = [make(true, "", "", ""), make(false, "", "", "")]
            .into_iter().flatten().map(|(name, _)| name).collect();
        // Besides random cuts, each in which one value swallows the run of pairs after it.
        let joints = text.matches('=').count();
        let swallowing = (0..joints).map(|from| {
            let length = genuine.len() - 1 - typed_from % 2;
            (0..joints).map(|at| (if (from..from + length).contains(&at) { 0 } else { 9 }, 0)).collect()
        });
        for choices in random_cuts.into_iter().chain(swallowing) {
            let other = recut(&text, &names, &choices);
            prop_assert_eq!(signed_text(None, &other), text.as_str());
            for meaning in meanings(&dialect, &other, added) {
                prop_assert_eq!(&meaning, &meant[0], "{:?}", other);
            }
        }
    }
}
