//! Settings files, through `quoin check`.

use std::path::Path;

use crate::support::settings::{assert_refused, check, check_beside, check_example, text};

#[test]
fn check_prints_what_to_enter_in_cornerstone_but_no_secret() {
    let checked = check(
        "refund_header_parameters = 'password=hunter2'\npayment_request_key_map = 'amount=sum'",
    );
    assert!(checked.ok, "{}", checked.err);
    let value = |field| {
        checked.out.lines().find_map(|line| line.trim().strip_prefix(field)).unwrap().trim()
    };
    assert_eq!(value("Payment Redirect URL"), "https://pay.example.com/q/accounts/acme/pay");
    assert_eq!(value("Refund API URL"), "https://pay.example.com/q/accounts/acme/refund");
    assert_eq!(value("Payment Redirection Request Parameter Key Map"), "amount=sum");
    assert_eq!(value("Pending Code"), "300");
    assert!(!checked.out.contains("hunter2") && !checked.out.contains("testSecretKey"));
}

#[test]
fn faults_and_contradictions_name_their_key() {
    for (changes, cause) in [
        ("sucess_code = '1'", "accounts.acme.sucess_code: unknown field"),
        ("success_code = '(unset)'", "accounts.acme: missing field `success_code`"),
        ("pending_code = 100", "accounts.acme.pending_code: 100 is also the success_code"),
        (
            "[database]\nurl = 'mysql://hunter2@localhost/quoin'",
            "database.url: expected postgres://",
        ),
        ("[server]\nlisten = 'localhost:80'", "server.listen: expected an IP address and port"),
        ("mode = 'live'\n[retention]\npersonal_data = '6m'", "`m` means minutes"),
        ("success_code = '101'", "accounts.acme.failure_code"),
        ("providers = ['nobody']", "accounts.acme.providers: there is no [providers.nobody]"),
        ("mode = 'live'", "cannot use providers.sandbox"),
        (
            "mode = 'live'\nwebhook_url = 'http://acme.csod.com/'",
            "accounts.acme.webhook_url: a live account needs https",
        ),
        ("mode = 'live'\nconfirmation_window = '11m'", "accounts.acme.confirmation_window"),
        (
            "mode = 'live'\n[accounts.pilot]",
            "accounts.acme.secret_key: a live account may share no key",
        ),
        (
            "mode = 'live'\n[accounts.pilot]\nsecret_key = 'k'\nother_secret_keys = ['testSecretKey']",
            "may share no key",
        ),
        (
            "mode = 'live'\nallow_unsigned = true\nsecret_key = '(unset)'",
            "allow_unsigned: is for test mode only",
        ),
        (
            "allow_unsigned = true\nsecret_key = '(unset)'",
            "webhook_url: webhooks need a secret_key",
        ),
        ("secret_key = '(unset)'", "accounts.acme.secret_key: is missing"),
        ("secret_key = ''", "accounts.acme.secret_key: is empty"),
        (
            "secret_key = { env = 'QUOIN_NOT_SET' }",
            "secret_key: the environment variable QUOIN_NOT_SET is not set",
        ),
        ("other_secret_keys = 'hunter2'", "other_secret_keys: expected a list"),
        ("refund_header_parameters = 'hunter2'", "refund_header_parameters: entry 1"),
        ("return_hosts = ['https://acme.csod.com/']", "accounts.acme.return_hosts"),
        (
            "confirmation_window = 10",
            "accounts.acme.confirmation_window: expected a length of time",
        ),
        ("payment_request_parameters = 'amount=1'", "the name `amount` is used twice"),
        ("billing_address_key_map = 'b_zip=tax'", "the name `tax` is used twice"),
        ("[providers.sandbox]\nrefund = 'later'", "providers.sandbox: refund: unknown field"),
        ("[providers.other]\nkind = 'stripe'", "providers.other: kind: must be one of"),
        (
            "pending_code = '(unset)'\n[providers.sandbox]\nrefunds = 'later'",
            "accounts.acme.pending_code: is needed",
        ),
    ] {
        assert_refused(changes, cause);
    }
}

#[test]
fn the_example_files_are_valid() {
    let folder = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/config"));
    for name in ["sandbox.toml", "compose.toml", "full.toml"] {
        let checked = check_example(&folder.join(name));
        assert!(checked.ok, "{name}: {}", checked.err);
    }
}

#[test]
fn a_file_loads_however_an_editor_saved_it() {
    let plain = text("branding.name = 'École'\nrefund_request_parameters = 'école=1'");
    let expected = check_beside(&plain, &[]).out;
    assert!(expected.contains("école=1"));
    let crlf = plain.replace('\n', "\r\n");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let variants: [Vec<u8>; 6] = [
        format!("\u{FEFF}{plain}").into(),
        crlf.clone().into(),
        plain.replace('\n', "\r").into(),
        utf16(&format!("\u{FEFF}{crlf}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{crlf}"), u16::to_be_bytes),
        utf16(&plain, u16::to_le_bytes),
    ];
    for variant in variants {
        assert_eq!(check_beside(variant, &[]).out, expected);
    }

    let latin1: Vec<u8> = plain.chars().map(|c| c as u8).collect();
    assert!(check_beside(latin1, &[]).err.contains("is not valid UTF-8: save the file as UTF-8"));
    let curly = check_beside(plain.replace("\"testSecretKey\"", "“testSecretKey”"), &[]).err;
    assert!(
        curly.contains("(secret_key)")
            && curly.contains("curly quotes")
            && !curly.contains("testSecretKey"),
        "{curly}"
    );
}

#[test]
fn a_secret_files_mark_and_final_newline_are_not_part_of_the_key() {
    // Only two equal keys are refused as shared.
    let file = text("mode = 'live'\nsecret_key = { file = 'key' }\n[accounts.pilot]");
    let utf16: Vec<u8> =
        "\u{FEFF}testSecretKey\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [b"testSecretKey\n".as_slice(), b"\xEF\xBB\xBFtestSecretKey\r\n", &utf16] {
        assert!(check_beside(&file, &[("key", saved)]).err.contains("may share no key"));
    }
    assert!(check_beside(&file, &[]).err.contains("accounts.acme.secret_key: cannot read"));
}

#[test]
fn values_load_as_people_type_them() {
    let checked = check(
        "success_code = 7
         payment_request_key_map = ' unique_id = txnId , amount=sum, '
         payment_response_key_map = 'unique_id=uid,status=payment_result,error_msg=payment_result,transaction_id=txnId&signature=hashkey'
         secret_key = 'testSecretKey '",
    );
    assert!(checked.ok, "{}", checked.err);
    assert!(
        checked.out.contains(" 7\n") && checked.out.contains("begins or ends with white space")
    );
    assert_refused("secret_key = 123456", "accounts.acme.secret_key: expected text in quotes");
    assert_refused(
        "[operators.ana]\nrole = 'acting'\npassword_hash = 'hunter2'",
        "operators.ana.password_hash: expected an Argon2 hash",
    );
}
