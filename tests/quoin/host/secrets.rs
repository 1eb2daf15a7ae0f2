use std::process::Command;

use crate::support::{
    Shop, World,
    cashfree::SECRET,
    finzen::{self, Finzen},
    payconnect::{self, Notice, PayConnect},
    portal::KEY,
    process::{command, finish, run_with},
    settings::{assert_refused, check, check_beside, text},
};

#[tokio::test]
async fn every_secret_works_with_a_line_break_after_it() {
    let (finzen, payconnect) = (Finzen::start().await, PayConnect::start().await);
    let mut shop = Shop::with(
        "[accounts.qr]\nproviders = ['upi', 'qrph']",
        &(finzen.settings() + &payconnect.settings()),
    )
    .await;
    let url = shop.world.db.url.to_string();
    for (name, value) in [
        ("KEY", KEY),
        ("CASHFREE", SECRET),
        ("FINZEN", finzen::SECRET),
        ("QR", payconnect::SECRET),
        ("URL", &url),
    ] {
        let padding = if name == "KEY" { "\r\n" } else { " \u{200B}\n" };
        shop.world
            .quoin
            .set_variable(&format!("TEST_{name}"), &format!("\u{FEFF}{value}{padding}"));
    }
    let from_variables = "secret_key.env = 'TEST_KEY'
        [database]\nurl.env = 'TEST_URL'
        [providers]
        india = { client_secret = 'rotated', other_client_secrets = [{ env = 'TEST_CASHFREE' }] }
        upi.api_secret.env = 'TEST_FINZEN'
        qrph.signature.hmac_secret.env = 'TEST_QR'";
    shop.world.reconfigure(from_variables).await;
    let world = &shop.world;

    world.arrive(shop.request()).await;
    shop.notify(&serde_json::json!({ "type": "WEBHOOK" })).await;
    for currency in ["INR", "PHP"] {
        world.arrive_at("qr", world.request().priced(currency, "5.00")).await.press("pay").await;
    }
    assert_eq!(finzen.set("Success").call_back().await.status, 200);
    assert_eq!(
        Notice::new("CHARGE", &payconnect.latest(), "SUCCESS").send(&world.quoin.url).await,
        "0000"
    );
}

#[test]
fn one_that_cannot_work_is_refused_with_its_cause() {
    let finzen = |secret: &str| {
        format!(
            "[providers.upi]\nkind = 'finzen'\nmerchant_id = 1\naccess_token = 't'\napi_secret = {secret}"
        )
    };
    let hash = |hash: &str| {
        format!(
            "[operators.ana]\nrole = 'acting'\npassword_hash = '{hash}$c29tZXNhbHRzYWx0$MTIzNDU2Nzg5MDEyMzQ1Ng'"
        )
    };
    let mail = |url: &str| {
        format!(
            "[notifications.email]\nsmtp_url = '{url}'\nfrom = 'a@example.com'\nto = ['b@example.com']"
        )
    };
    for (changes, cause) in [
        ("secret_key = \"hunter2\\nhunter2\"".to_owned(), "secret_key: has more than one line"),
        ("refund_header_parameters = \"a=hunter2\\nb=2\"".to_owned(), "a value has a line break"),
        (finzen("'\"hunter2\"'"), "api_secret: has quotation marks"),
        (finzen("'${hunter2}'"), "api_secret: names a variable"),
        (finzen("\"hunter2\\u200Bx\""), "api_secret: has an invisible character"),
        (hash("$argon2x$v=19$m=19456,t=2,p=1"), "password_hash: expected an Argon2 hash"),
        (hash("$argon2id$v=19$m=1,t=0,p=1"), "password_hash: expected an Argon2 hash"),
        (hash("$argon2id$v=99$m=19456,t=2,p=1"), "password_hash: expected an Argon2 hash"),
        (
            "[notifications]\nchat_url = 'hooks.test/hunter2'".to_owned(),
            "notifications.chat_url: expected a full address",
        ),
        (mail("smtp://u:hunter2@mail.test?tls=none"), "the password would travel unencrypted"),
        (mail("smtp://u:hunter2@mail.test?ssl=true"), "only ?tls=required"),
        (mail("smtp://u:12/hunter2@mail.test"), "%2F"),
        ("mode = 'hunter2'".to_owned(), "accounts.acme.mode: must be one of test, live"),
    ] {
        assert_refused(&changes, cause);
    }
    assert!(check(&hash("$argon2id$v=19$m=19456,t=2,p=1")).ok);
}

#[test]
fn an_rsa_key_that_would_fail_every_signature_is_refused() {
    for (bits, is_usable) in [("1024", false), ("2048", true)] {
        let private = finish(Command::new("openssl").args(["genrsa", bits]), b"").out;
        let public =
            finish(Command::new("openssl").args(["rsa", "-pubout"]), private.as_bytes()).out;
        let checked = check(&format!(
            "[providers.qrph]\nkind = 'payconnect'\napi_url = 'https://qr.test'\nauthorization = 'a'\nqr_field = '/q'\n\
             accept_unverified_amount = true\nsignature.rsa_public_key = '{}'",
            public.replace('\n', "\\n")
        ));
        assert_eq!(
            (checked.ok, checked.err.contains("has 1024 bits")),
            (is_usable, !is_usable),
            "{}",
            checked.err
        );
    }
}

#[test]
fn choices_load_in_any_case_and_comments_in_any_code_page() {
    let checked = check(
        "mode = 'TEST'\nsuccess_webhook = 'Unless-Returned'\n[server]\nlog_format = 'JSON'\n\
         [providers.c]\nkind = 'Cashfree'\nenvironment = 'Sandbox '\nclient_id = 'i'\nclient_secret = 's'\ncurrencies = ['inr']",
    );
    assert!(checked.ok && checked.out.contains("(test mode)"), "{}", checked.err);
    for comment in [b"# \xC9cole d'\xE9t\xE9\n".as_slice(), b"# \x95\x5C\x8E\xA6\r\n"] {
        let file = [comment, text("").trim_end().as_bytes(), b" # caf\xE9\n"].concat();
        assert!(check_beside(file, &[]).ok);
    }
}

#[tokio::test]
async fn a_command_reads_only_the_secrets_that_it_uses() {
    let world = World::start().await;
    let unset = toml::Value::from(toml::toml! { env = "QUOIN_NOT_SET" });
    let mut settings = world.quoin.settings.clone();
    settings["accounts"]["acme"]
        .as_table_mut()
        .unwrap()
        .insert("refund_header_parameters".into(), unset.clone());
    let mut other = settings["accounts"]["acme"].clone();
    other["secret_key"] = unset.clone();
    settings["accounts"].as_table_mut().unwrap().insert("other".into(), other);
    settings.insert(
        "notifications".into(),
        toml::Table::from_iter([("chat_url".into(), unset.clone())]).into(),
    );
    for arguments in
        [&["export", "--account", "other"][..], &["migrate"], &["erase", "--email", "a@b"]]
    {
        assert!(run_with(&settings, arguments).ok, "{arguments:?}");
    }
    settings["database"]["url"] = unset;
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, settings.to_string()).unwrap();
    let explain = |account| {
        finish(
            command(&["explain", "--account", account, "--config"]).arg(file.path()),
            world.request().signed().as_bytes(),
        )
    };
    assert!(explain("acme").ok && explain("other").err.contains("accounts.other.secret_key"));
}
