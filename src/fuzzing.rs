//! One entry to every parser written here, for the fuzzer and for replaying what it found.

use std::{io::Write, path::Path, sync::LazyLock};

use axum::http::HeaderMap;
use base64::{Engine, engine::general_purpose::STANDARD};
use chrono::NaiveDate;
use hmac::{Hmac, Mac};
use sha2::Sha512;

use crate::{
    books::files,
    config::{Columns, Settings, decode},
    cornerstone::{Capture, Group, KeyMap, Pairs, Transport},
    money::{Amount, Currency, Money},
    providers::{
        Incoming, Providers,
        contact::{country, phone},
        qr,
    },
    signing::{Key, hmac_sha256, keyed, signed_text},
    web::language::Language,
};

const SETTINGS: &str = "
    server.public_url = 'https://pay.example.com'
    database.url = 'postgres://'
    accounts.a = { mode = 'test', providers = ['s'], secret_key = 'k', success_code = 1, return_hosts = ['portalname.csod.com'] }
    providers.s.kind = 'sandbox'
    providers.c = { kind = 'cashfree', environment = 'sandbox', client_id = 'i', client_secret = 'k' }
    providers.f = { kind = 'finzen', merchant_id = 1, access_token = 't', api_secret = 'k' }
    providers.r = { kind = 'razorpay', key_id = 'rzp_test_1', key_secret = 's', webhook_secret = 'k' }
    providers.h = { kind = 'hyperswitch', environment = 'sandbox', api_key = 'a', profile_id = 'p', webhook_secret = 'k' }
    providers.p = { kind = 'payconnect', api_url = 'https://p.example', authorization = 'a', qr_field = '/q', signature.hmac_secret = 'k', accept_unverified_amount = true }
";

static FIXTURE: LazyLock<(Settings, Providers)> = LazyLock::new(|| {
    let settings = Settings::parse(SETTINGS, Path::new(".")).expect("valid settings");
    let providers = Providers::new(&settings).expect("valid providers");
    (settings, providers)
});

/// The first byte picks a parser. It panics only if it has found a fault.
pub fn fuzz(data: &[u8]) {
    let Some((parser, input)) = data.split_first() else { return };
    let text = String::from_utf8_lossy(input);
    match parser {
        b'r' => requests(input),
        b'n' => notices(input),
        b'a' => amounts(&text),
        b'q' => drop((qr::handoff(&text, None), qr::handoff(&text, Some("upi")))),
        b'k' => drop(KeyMap::parse(Group::PaymentResponse, &text)),
        // A file secret could name a device that never ends.
        b's' => {
            let text =
                decode(input).ok().filter(|text| !text.contains("file") && !text.contains('\\'));
            drop(
                text.map(|text| Settings::parse(&text, Path::new(".")).map(|s| Providers::new(&s))),
            );
        }
        b'f' => report_file(input),
        b'p' => phone_number(&text),
        b'x' => {
            let capture = Capture::read(input, &FIXTURE.0.accounts["a"].dialect);
            drop(capture.verdict().map_err(|refusal| capture.likely_causes(&refusal, &[])));
        }
        _ => {}
    }
}

/// Signs the input, so that the fuzzer gets past the signature.
fn requests(input: &[u8]) {
    let dialect = &FIXTURE.0.accounts["a"].dialect;
    let Ok(pairs) = serde_urlencoded::from_bytes::<Pairs>(input) else { return };
    let signature = Key::new("k".into()).sign(signed_text(None, &pairs));
    let signed = [input, b"&signature=", signature.as_bytes()].concat();
    let refund = dialect.read_refund(&signed);
    if let Ok(payment) = dialect.read_payment(&signed, Transport::Form) {
        assert!(refund.is_err(), "one message is both kinds");
        assert!(
            payment
                .fields
                .iter()
                .all(|(name, value)| !name.contains('\0') && !value.contains('\0'))
        );
        let back = payment.return_url.with_query(&[("a".into(), "b".into())]);
        assert!(axum::http::HeaderValue::from_str(&back).is_ok());
        assert!(dialect.return_hosts.admit(&back).is_some(), "{back} leaves the listed hosts");
        let language = Language::for_locale(payment.locale.as_deref());
        let figures = payment.items.iter().flat_map(|item| [item.price, item.discount, item.total]);
        for figure in figures.chain([payment.tax, payment.fee]).flatten() {
            language.figure(figure, payment.money.currency);
        }
    }
}

fn notices(body: &[u8]) {
    let signature = STANDARD.encode(hmac_sha256(&"k".into(), &[b"1", body]));
    let short = hex::encode(hmac_sha256(&"k".into(), &[body]));
    let long =
        hex::encode(keyed::<Hmac<Sha512>>(&"k".into()).chain_update(body).finalize().into_bytes());
    let headers = [
        ("x-webhook-timestamp", "1"),
        ("x-webhook-signature", &signature),
        ("x-razorpay-signature", &short),
        ("x-webhook-signature-512", &long),
    ];
    let headers: HeaderMap = headers
        .iter()
        .filter_map(|(name, value)| name.parse().ok().zip(value.parse().ok()))
        .collect();
    for (provider, reader) in FIXTURE.1.all() {
        if let Ok(notice) = reader.read_notice(&Incoming {
            provider,
            headers: &headers,
            body,
            at: Default::default(),
        }) {
            assert!(!notice.summary.contains('\0'));
        }
    }
}

fn report_file(bytes: &[u8]) {
    let columns = Columns {
        key_column: "Id".into(),
        amount_column: "Sum".into(),
        date_column: Some("Day".into()),
        status_column: Some("Is".into()),
        currency_column: Some("In".into()),
        ..Columns::default()
    };
    let mut file = tempfile::tempfile().expect("a temporary file");
    file.write_all(bytes).expect("room on the disk");
    let (table, days) = (String::new(), NaiveDate::MIN..=NaiveDate::MAX);
    let expected = files::Expected { columns, table, days, is_statement: true };
    if let Ok(mut source) = files::Source::open(file, files::LARGEST_TEXTS_IN_SERVICE) {
        drop(files::read(&mut source, &expected, &drop));
        drop(files::guess::Sample::of(&mut source).map(|it| it.guess(&Default::default(), true)));
    }
}

/// A country on the first line, and the number on the second.
fn phone_number(text: &str) {
    let (country, typed) = text.split_once('\n').unwrap_or_default();
    if let Some(number) = phone::international(typed, country::named(country, Some("de-DE"))) {
        let digits = number.strip_prefix('+').expect("a plus");
        assert!(digits.bytes().all(|byte| byte.is_ascii_digit()), "{typed} became {number}");
    }
}

fn amounts(text: &str) {
    for amount in [Amount::parse(text), serde_json::from_str(text).ok()].into_iter().flatten() {
        assert_eq!(Amount::parse_strict(&amount.to_string()), Some(amount), "{text}");
        let currency = Currency::parse("USD").expect("a currency");
        let shown = Language::for_locale(None).money(Money { amount, currency });
        let digits: String = shown.chars().filter(|c| c.is_ascii_digit() || *c == '.').collect();
        assert_eq!(Amount::parse(&digits), Some(amount), "{text} is shown as {shown}");
    }
}

#[cfg(test)]
#[test]
fn the_seeds_and_findings_pass() {
    let inputs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzzed")).unwrap();
    assert!(inputs.map(|file| fuzz(&std::fs::read(file.unwrap().path()).unwrap())).count() >= 7);
}
