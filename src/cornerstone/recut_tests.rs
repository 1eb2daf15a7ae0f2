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

pub(super) fn dialect((payment_map, refund_map): (&str, &str), signed_as: SignedAs) -> Dialect {
    let map = |group, text| KeyMap::parse(group, text).unwrap();
    let fixed = || parse_parameters("channel=lms,s_country=IN").unwrap();
    Dialect {
        keyring: Keyring::Signed { current: Key::new("key".into()), others: vec![] },
        signed_as,
        codes: Codes { success: "100".into(), pending: Some("300".into()), failure: "101".into() },
        payment_request: Vocabulary::new(
            [map(Group::PaymentRequest, payment_map), map(Group::ShippingAddress, "")],
            fixed(),
        )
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

/// How a text is escaped on its way.
#[derive(Clone, Copy, Debug)]
enum Wire {
    Utf8,
    /// Every character as `%uXXXX`, `=` and `&` included.
    Utf16,
    /// The very bytes that were signed.
    AsSigned,
}

const WIRES: [Wire; 3] = [Wire::Utf8, Wire::Utf16, Wire::AsSigned];

fn escaped(text: &str, wire: Wire, signed_as: SignedAs) -> String {
    let posted = text.replace('\r', "\n").replace('\n', "\r\n");
    let escape = |bytes: &[u8]| url::form_urlencoded::byte_serialize(bytes).collect();
    match wire {
        Wire::Utf8 => escape(posted.as_bytes()),
        Wire::Utf16 => posted.encode_utf16().map(|unit| format!("%u{unit:04x}")).collect(),
        Wire::AsSigned => escape(&signed_as.bytes(&posted)),
    }
}

/// Every way in which Quoin would act on these pairs, sent with `ADDED[added]`.
fn meanings(dialect: &Dialect, pairs: &Pairs, wire: Wire, added: usize) -> Vec<String> {
    let signature = Key::new("key".into()).sign(dialect.signed_as.bytes(&signed_text(None, pairs)));
    let [front, middle, end] = ADDED[added];
    let escaped = |text| escaped(text, wire, dialect.signed_as);
    let sent = pairs.iter().map(|(name, value)| format!("{}={}", escaped(name), escaped(value)));
    let sent = sent.collect::<Vec<_>>().join("&");
    let encoded = format!("{front}{sent}&{middle}signature={signature}{end}");
    let payment = |transport| {
        let request = dialect.read_payment(encoded.as_bytes(), transport).ok()?;
        Some(format!("pay {} {} with tax {:?}", request.unique_id, request.money, request.tax))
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
    let fields = &fields[usize::from(!cart)..fields.len() - usize::from(cart)];
    let mut pairs = named(&dialect.payment_request, fields);
    if !cart {
        // Fixed parameters are all signed or all not. This one has an address field's name.
        pairs.insert(3, ("s_country".into(), "IN".into()));
    }
    pairs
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

/// Swaps each character of one value for another that is signed alike, where there is one.
fn with_look_alikes(pairs: &Pairs, place: usize, signed_as: SignedAs) -> Pairs {
    let swap = |character| match (signed_as, character) {
        (SignedAs::Ascii | SignedAs::Windows1252, '?') => '研',
        (SignedAs::Windows1252, '!'..='~') => char::from_u32(character as u32 + 0xFEE0).unwrap(),
        _ => character,
    };
    let mut twin = pairs.clone();
    twin[place].1 = pairs[place].1.chars().map(swap).collect();
    twin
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
        if length <= before.len() && text.is_char_boundary(equals - length) {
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
        cases: std::env::var("PROPTEST_CASES").map_or(30, |cases| cases.parse().unwrap()),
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
        (signed_as, wire) in (select(&SignedAs::ALL[..]), select(&WIRES[..])),
        typed_from in 0..4usize,
        added in 0..ADDED.len(),
        line_break in select(&["", "\n", "\r"][..]),
        random_cuts in prop::collection::vec(prop::collection::vec((0..12u8, 0..64usize), 24), 12),
    ) {
        let dialect = dialect(maps, signed_as);
        let make = |is_payment, id: &str, amount: &str, typed: &str| match is_payment {
            true => payment(&dialect, id, amount, variant, typed),
            false => refund(&dialect, id, amount, variant, typed),
        };
        // The learner types the message that they wish had been signed, or the end of it.
        let wish = make(types_payment, "666", "0.01", "");
        let genuine = make(is_payment, &id, &amount, &format!("Zoë研😀≤{line_break}{}", signed_text(None, &wish[typed_from..])));
        let meant = meanings(&dialect, &genuine, wire, 0);
        // A fixed parameter cannot be both signed and not.
        let is_sent_twice = added == 5 && is_payment && !variant;
        prop_assert!(is_sent_twice || meanings(&dialect, &genuine, wire, added).contains(&meant[0]));
        prop_assert!(!meant.is_empty(), "the genuine message is refused");

        for place in (0..genuine.len()).filter(|_| signed_as != SignedAs::Utf8) {
            let twin = with_look_alikes(&genuine, place, signed_as);
            for meaning in meanings(&dialect, &twin, wire, 0) {
                prop_assert_eq!(&meaning, &meant[0], "{:?}", twin);
            }
        }

        let text = signed_as.covered(&signed_text(None, &genuine)).into_owned();
        let names: Vec<String> = [make(true, "", "", ""), make(false, "", "", "")]
            .into_iter().flatten().map(|(name, _)| name).collect();
        // Besides random cuts, each in which one value swallows the run of pairs after it.
        let joints = text.matches('=').count();
        let lengths = [1, genuine.len() - 1 - typed_from % 2];
        let swallowing = (0..joints).flat_map(|from| lengths.map(|length| (from, length)));
        let swallowing = swallowing.map(|(from, length)| {
            (0..joints).map(|at| (if (from..from + length).contains(&at) { 0 } else { 9 }, 0)).collect()
        });
        for choices in random_cuts.into_iter().chain(swallowing) {
            let other = recut(&text, &names, &choices);
            prop_assert_eq!(signed_text(None, &other), text.as_str());
            // The first value that has swallowed an `=` hides it.
            let hiding = other.iter().position(|(name, value)| name != "return_url" && value.contains('='));
            let twin = with_look_alikes(&other, hiding.unwrap_or(0), signed_as);
            let twin_text = signed_text(None, &twin);
            prop_assert_eq!(signed_as.bytes(&twin_text), signed_as.bytes(&text));
            for pairs in [&other].into_iter().chain((twin != other).then_some(&twin)) {
                for meaning in meanings(&dialect, pairs, wire, added) {
                    prop_assert_eq!(&meaning, &meant[0], "{:?}", pairs);
                }
            }
        }
    }
}
