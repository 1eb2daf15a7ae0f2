use std::process::Command;

use crate::support::{
    Shop, World,
    finzen::Finzen,
    mishap::Mishap,
    operator::{OPERATORS, Operator},
    process::{finish, run_with},
    settings::check,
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
        (
            "webhook_url = 'https://acme.csod.com/copy-this-from-the-payment-account-screen'",
            "webhook_url is still a placeholder",
        ),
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
    assert!(overview.texts("[aria-label=Totals] td").contains(&"1499.50".into()));
    assert!(operator.get("/payments").await.texts("option").contains(&"acme".into()));
}
