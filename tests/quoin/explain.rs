//! `quoin explain`.

use aws_lc_rs::hmac;

use crate::support::{
    Message,
    portal::{KEY, Portal, refund_request},
    process::{command, finish},
    world::settings,
};

#[tokio::test]
async fn it_names_the_cause_and_never_a_key() {
    let changes = "server.public_url = 'https://pay.example.com'\n[accounts.pilot]\nsecret_key = 'the pilot key'\n[accounts.padded]\nsecret_key = 'padded key '";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        settings("postgres://127.0.0.1:1/none", "https://acme.csod.com", changes).to_string(),
    )
    .unwrap();

    let request = Portal::start().await.payment_request();
    let url = |query: String| {
        format!("https://pay.example.com/accounts/acme/pay?source=csod.exe&{query}\n")
    };
    let with_fixed = |place| {
        let mut request = request.clone();
        request.0.insert(place, ("channel".into(), "lms".into()));
        request.signed()
    };
    let accented = request.clone().with("b_city", "Orléans");
    let latin1: Vec<u8> = accented
        .0
        .iter()
        .flat_map(|(n, v)| format!("{n}={v}").chars().map(|c| c as u8).collect::<Vec<_>>())
        .collect();
    let latin1 =
        hex::encode(hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, KEY.as_bytes()), &latin1));
    let refund = |message: Message| {
        format!("https://pay.example.com/accounts/acme/refund?{}", message.signed())
    };

    for (account, input, said) in [
        ("acme", url(request.signed()), "Verdict:      accepted"),
        (
            "acme",
            format!(
                "curl 'https://pay.example.com/accounts/acme/pay' -H 'a: b=c & d' --data-raw '{}'",
                request.signed()
            ),
            "accepted",
        ),
        (
            "acme",
            request.clone().with("cart_id", "12345").signed(),
            "Signed text:  cart_id=12345unique_id=2026",
        ),
        ("acme", refund(refund_request("P1", "USD", "1.00")), "a refund request by query string"),
        (
            "acme",
            request.signed_with("the pilot key").encode(),
            "the key of another account, pilot",
        ),
        (
            "acme",
            request.signed_with("testSecretKey ").encode(),
            "Secret Key in Cornerstone has stray whitespace",
        ),
        ("padded", request.signed_with("padded key").encode(), "secret_key has stray whitespace"),
        (
            "acme",
            url(request.clone().without("cart_id").renaming("unique_id", "txnId").signed()),
            "It has no unique_id, but has",
        ),
        (
            "acme",
            request.signed_with(KEY).renaming("signature", "hashkey").encode(),
            "a key map is missing",
        ),
        ("acme", url(with_fixed(0)), "Add `channel=lms` to payment_request_parameters"),
        ("acme", with_fixed(3), "channel is an undeclared fixed parameter"),
        (
            "acme",
            refund(refund_request("P1", "USD", "1.00").with("auto_tax", "false")),
            "Add `auto_tax=false` to refund_request_parameters",
        ),
        (
            "acme",
            request.clone().with("cf_value-1", "a\r\nb").signed().replace("%0D", ""),
            "line breaks were changed",
        ),
        ("acme", accented.signed().replace("%C3%A9", "%E9"), "sent in the encoding windows-1252"),
        (
            "acme",
            accented.clone().with("signature", &latin1).encode(),
            "signed in the encoding windows-1252",
        ),
        (
            "acme",
            request.clone().with("return_url", "https://new.csod.com/").signed(),
            "Add the portal's host to return_hosts",
        ),
        (
            "acme",
            request.clone().with("cf_value-1", "\x1b[2J").signed_with("unheard of").encode(),
            "no key of any account verifies it",
        ),
        (
            "acme",
            request.signed() + "&btnPay=Pay",
            "which are ignored: btnPay.\nVerdict:      accepted",
        ),
        ("acme", format!("__VIEWSTATE=a&{}", request.signed()), "which are ignored: __VIEWSTATE."),
        (
            "acme",
            request.clone().with("b_addr1", "a\nb").signed().replace("%0A", "%0D%0A"),
            "line breaks read as LF",
        ),
        (
            "acme",
            request.signed_with("the pilot key").encode() + "&btnPay=Pay",
            "another account, pilot",
        ),
        ("acme", format!("__VIEWSTATE=a&{}", with_fixed(0)), "Add `channel=lms`"),
        (
            "acme",
            request.signed() + "&b_city=Pune",
            "not signed, and cannot be told from the protocol's own: b_city.",
        ),
        ("acme", format!("amount=1.00&{}", request.signed()), "the protocol's own: amount."),
        ("acme", request.signed().replace("&fee", "&row-1=a&fee"), "the protocol's own: row-1."),
        ("acme", url(request.signed()).replace("csod.exe", "csod.exe#top"), "a `#` comes before"),
        ("acme", url(request.signed().replace("&currency", "¤cy")), "HTML that was not escaped"),
        ("acme", url(request.signed()).replace('&', "&amp;"), "copied from a page's source"),
        (
            "acme",
            request.clone().with("b_phone", "+91").signed().replace("%2B", "+"),
            "a plus sign",
        ),
        ("acme", request.signed().replace('%', "%25"), "encoded twice"),
        ("acme", request.clone().with("amount", "1").signed(), "the signature is right"),
        ("acme", request.signed().replace("100.00", "1.00"), "Quoin does not know"),
        ("acme", request.signed() + "&reason=x", "Verdict:      accepted"),
        (
            "acme",
            format!("GET /accounts/acme/pay?{} HTTP/1.1", request.signed()),
            "Verdict:      accepted",
        ),
        (
            "acme",
            format!("curl \"{}\" -H \"a: b\"", url(request.signed()).trim()),
            "Verdict:      accepted",
        ),
        (
            "acme",
            format!(
                "curl x --data-raw $'{}'",
                request.clone().with("b_lname", "O'Brien").signed().replace("%27", "\\'")
            ),
            "Verdict:      accepted",
        ),
        ("acme", request.encode(), "nothing in it looks like a signature"),
    ] {
        let explained = finish(
            command(&["explain", "--account", account, "--config"]).arg(file.path()),
            input.as_bytes(),
        );
        let all = explained.out + &explained.err;
        assert!(all.contains(said), "{said}\n{all}");
        assert_eq!(explained.ok, !all.contains("refused"));
        for secret in [KEY, "pilot key", "padded key", &request.signature(KEY, ""), "\x1b"] {
            assert!(!all.contains(secret), "{all}");
        }
    }
}
