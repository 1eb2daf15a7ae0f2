use std::process::Command;

use crate::support::{
    Shop, World,
    finzen::Finzen,
    mishap::Mishap,
    operator::{OPERATORS, Operator},
    process::{finish, run_with},
    settings::{check, check_example},
    world::settings,
};

#[tokio::test(flavor = "multi_thread")]
async fn a_probe_tries_the_keys_and_creates_nothing() {
    let finzen = Finzen::start().await;
    let mut shop = Shop::with("", &finzen.settings()).await;
    let probe = |shop: &Shop| shop.world.quoin.run(&["check", "--probe"], b"");
    let probed = probe(&shop);
    assert!(
        probed.ok && probed.out.contains("Provider india accepts the credentials."),
        "{}",
        probed.err
    );
    assert!(probed.out.contains("Provider upi was not checked: it has no harmless call"));
    assert_eq!((shop.cashfree.inner().calls.len(), finzen.books().transactions.len()), (1, 0));
    assert!(
        shop.cashfree.inner().books.orders.is_empty()
            && shop.world.portal.books().webhooks.is_empty()
    );

    for mishap in [Mishap::HtmlPage(404), Mishap::HtmlPage(200), Mishap::ServerError] {
        shop.cashfree.suffer("", mishap);
        assert!(probe(&shop).err.contains("providers.india: HTTP"), "{mishap:?}");
    }
    shop.cashfree.recover();
    shop.world.reconfigure("[providers.india]\nclient_secret = 'hunter2'").await;
    let probed = probe(&shop);
    assert!(
        !probed.ok
            && probed.err.contains("providers.india: HTTP 401")
            && !probed.err.contains("hunter2")
    );
}

#[test]
fn each_warning_names_its_key_and_comes_only_when_it_applies() {
    let live = "mode = 'live'\nproviders = ['c']\n[providers.c]\nkind = 'cashfree'\nenvironment = 'production'\nclient_id = 'i'\nclient_secret = 's'";
    for (changes, warning) in [
        ("[server]\npublic_url = 'http://pay.acme.test'", "server.public_url is plain http"),
        ("[server]\nops_listen = '0.0.0.0:9090'", "server.ops_listen is on every interface"),
        ("[server]\nops_listen = '[::]:9090'", "server.ops_listen is on every interface"),
        (live, "with no [notifications]"),
        ("secret_key = '\"quoted\"'", "secret_key has quotation marks"),
    ] {
        let checked = check(changes);
        assert!(checked.ok && checked.out.contains(warning), "{changes}: {}", checked.err);
        assert!(!check("[server]\npublic_url = 'http://localhost:8080'").out.contains(warning));
    }
    assert!(
        !check(&format!("{live}\n[notifications]\nchat_url = 'https://chat.test/x'"))
            .out
            .contains("[notifications]")
    );
}

fn example_keys(out: &str) -> Vec<&str> {
    let warnings = out.lines().filter_map(|line| line.strip_prefix("Warning: "));
    warnings.filter_map(|warning| warning.strip_suffix(" is still the example's.")).collect()
}

#[test]
fn every_example_value_is_a_warning_and_no_value_of_ones_own() {
    let full = check_example(concat!(env!("CARGO_MANIFEST_DIR"), "/config/full.toml").as_ref());
    let expected = "server.public_url notifications.email.from notifications.email.to \
        accounts.acme.return_hosts accounts.acme.webhook_url accounts.acme.branding.name \
        accounts.acme.branding.support_email accounts.acme.branding.terms_url \
        accounts.acme.branding.refund_url accounts.acme.branding.contact_url \
        providers.upi.merchant_id";
    assert_eq!((full.ok, example_keys(&full.out).join(" ")), (true, expected.to_owned()));

    let own = "server.public_url = 'https://pay.notexample.com'
        accounts.acme.secret_key = 'own'
        accounts.acme.return_hosts = ['notacme.csod.com']
        accounts.acme.webhook_url = 'https://notacme.csod.com/hook'";
    let report = "{ url = 'https://a.test', client_id = '...', client_secret = 's' }";
    for (key, value, named) in [
        ("accounts.acme.branding.name", "'Example Learning'", ""),
        ("accounts.acme.branding.support_phone", "'+44 20 7946 0000'", "support_phone"),
        ("accounts.acme.other_secret_keys", "['testSecretKey']", "other_secret_keys"),
        ("accounts.acme.report.api", report, "report.api.client_id"),
        ("accounts.pilot.return_hosts", "['acme-pilot.csod.com']", "pilot.return_hosts"),
        ("notifications.chat_url", "'https://YOUR-CHAT-WEBHOOK'", "notifications.chat_url"),
        ("server.ops_url", "'https://admin.example.com/quoin'", "server.ops_url"),
    ] {
        let changes = format!("{own}\n{key} = {value}");
        let settings = settings("postgres://127.0.0.1:1/none", "https://a.test", &changes);
        let checked = run_with(&settings, &["check", "--offline"]);
        let keys = example_keys(&checked.out);
        assert!(checked.ok && !checked.out.contains("testSecretKey"), "{}", checked.err);
        assert_eq!(keys.iter().any(|key| key.ends_with(named)), !named.is_empty(), "{keys:?}");
    }
}

#[tokio::test]
async fn a_postgres_outside_the_supported_versions_is_a_warning() {
    let mut world = World::start().await;
    let name = world.db.url.path()[1..].to_owned();
    let before_the_catalog = format!("ALTER DATABASE {name} SET search_path = public, pg_catalog");
    world.db.execute(&before_the_catalog).await.unwrap();
    for (version, warns) in [(12, true), (13, false), (18, false), (19, true)] {
        let pretence = format!(
            "CREATE OR REPLACE FUNCTION public.current_setting(text) RETURNS text LANGUAGE sql AS $$
             SELECT CASE $1 WHEN 'server_version_num' THEN '{version}0004'
                 ELSE pg_catalog.current_setting($1) END $$"
        );
        world.db.execute(&pretence).await.unwrap();
        let checked = world.quoin.run(&["check"], b"");
        let warning = format!("names Postgres {version}, and Quoin supports 13 to 18.");
        assert_eq!((checked.ok, checked.out.contains(&warning)), (true, warns), "{version}");
    }
    world.quoin.restart().await;
    world.quoin.process.logged("names Postgres 19").await;
}

#[tokio::test]
#[ignore = "needs faketime"]
async fn a_clock_that_differs_from_the_databases_is_a_warning() {
    let world = World::start().await;
    let check = world.quoin.command(&["check"]);
    for (offset, warns) in [("+0", false), ("+70s", true), ("-70s", true)] {
        let mut skewed = Command::new("faketime");
        skewed
            .env("DONT_FAKE_MONOTONIC", "1")
            .args(["-m", "-f", offset])
            .arg(check.get_program())
            .args(check.get_args());
        assert_eq!(finish(&mut skewed, b"").out.contains("Warning: clock skew"), warns, "{offset}");
    }
}

#[tokio::test]
async fn an_account_or_provider_that_left_with_money_is_named_and_stays_visible() {
    let mut shop = Shop::with("[accounts.other]\n[accounts.unused]", &OPERATORS).await;
    let paid = shop.paid().await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    shop.world.refund(&paid, "INR", "499.50").await;
    shop.world.outbox_drained().await;
    shop.handed_off().await;
    assert!(!shop.world.quoin.run(&["check"], b"").out.contains("has left"));
    let settings = &mut shop.world.quoin.settings;
    settings["accounts"].as_table_mut().unwrap().retain(|name, _| name == "other");
    settings["providers"].as_table_mut().unwrap().remove("india");
    let out = run_with(settings, &["check"]).out;
    shop.world.quoin.restart().await;
    let operator = Operator::log_in(&shop.world, "reading").await;
    let overview = operator.get("").await;
    for name in ["account acme", "provider india"] {
        let warning = format!(
            "The {name} has left the settings. Payments of its that are still open: 1. Paid and not refunded: INR 1000.00."
        );
        assert!(out.contains(&warning) && overview.body.contains(&warning), "{out}");
    }
    assert!(!out.contains("unused") && !overview.body.contains("Nothing needs you"));
    assert!(overview.texts("[aria-label=Totals] td").contains(&"1,499.50".into()));
    assert!(operator.get("/payments").await.texts("option").contains(&"acme".into()));
}
