//! Settings files, through `quoin check`.

use std::path::Path;

use crate::support::{
    process::{Finished, command, finish},
    world::settings,
};

pub fn text(changes: &str) -> String {
    let mut settings = settings(
        "postgres://127.0.0.1:1/none",
        "https://acme.csod.com",
        &format!("[accounts.acme]\n{changes}"),
    );
    let server = settings["server"].as_table_mut().unwrap();
    server.entry("public_url").or_insert("https://pay.example.com/q".into());
    settings.to_string()
}

/// Checks `file`, with other files beside it.
pub fn check_beside(file: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in others.iter().chain(&[("quoin.toml", file.as_ref())]) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    finish(command(&["check", "--offline", "--config"]).arg(folder.path().join("quoin.toml")), b"")
}

pub fn check(changes: &str) -> Finished {
    check_beside(text(changes), &[])
}

#[track_caller]
pub fn assert_refused(changes: &str, cause: &str) {
    let checked = check(changes);
    assert!(!checked.ok && checked.err.contains(cause), "{changes}\ngave: {}", checked.err);
    assert!(!checked.err.contains("testSecretKey") && !checked.err.contains("hunter2"));
}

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

/// Checks a file, with a value for each environment variable that it names.
pub fn check_example(path: &Path) -> Finished {
    let mut check = command(&["check", "--offline", "--config"]);
    for named in std::fs::read_to_string(path).unwrap().split("env = \"").skip(1) {
        let variable = named.split('"').next().unwrap();
        match variable {
            "CHAT_URL" => check.env(variable, "https://localhost/"),
            "ADMIN_HASH" => {
                check.env(variable, finish(&mut command(&["hash-password"]), b"twelve letters").out)
            }
            "SMTP_URL" => check.env(variable, "smtp://localhost"),
            _ => check.env(variable, format!("postgres://localhost/?application_name={variable}")),
        };
    }
    finish(check.arg(path), b"")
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
