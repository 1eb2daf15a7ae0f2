//! Cornerstone's book from its Reporting API, and the reminder where there is none.

use chrono::{TimeDelta, Utc};

use crate::support::{
    World,
    chat::Chat,
    operator::{OPERATORS, Operator},
    reconcile::{COLUMNS, reconcile, upload},
    reporting::{Quirk, Reporting, SECRET},
};

/// Four purchases of three hours ago, each as two equal seats.
async fn portal() -> (World, Reporting, Vec<String>) {
    let api = Reporting::start().await;
    let world = World::with(&format!("{}{}", api.settings(), *OPERATORS)).await;
    let mut paid = vec![];
    for _ in 0..4 {
        paid.push(world.purchase().await.1);
    }
    world.outbox_drained().await;
    world
        .db
        .execute("INSERT INTO daily_reconciliations VALUES ('acme', now() + '1 day')")
        .await
        .unwrap();
    world.db.shift_times("-3 * 3600", None).await;
    for id in paid.iter().flat_map(|id| [id, id]) {
        api.add(id, 50.0, Utc::now() - TimeDelta::hours(3));
    }
    (world, api, paid)
}

async fn run_the_day(world: &mut World) {
    // A running instance would claim the day, and take its lease with it.
    world.quoin.process.kill();
    world.db.execute("DELETE FROM daily_reconciliations").await.unwrap();
    world.quoin.restart().await;
}

#[tokio::test]
async fn a_forgery_becomes_a_case_and_a_message_with_nobody_asking() {
    let ((mut world, api, _), chat) = (portal().await, Chat::start().await);
    api.add("FORGED7", 4321.0, Utc::now() - TimeDelta::hours(2));
    api.inner().quirk = Quirk::Fails;
    world.reconfigure(&chat.settings()).await;
    run_the_day(&mut world).await;
    assert!(world.case("not_reconciled").await.contains("Cornerstone could not be checked"));

    api.inner().quirk = Quirk::Repeats;
    run_the_day(&mut world).await;
    assert!(chat.hears("Enrolled without paying").await.contains("4321.00"));
    world.db.wait_for("daily_reconciliations WHERE checked_through IS NOT NULL").await;
    assert_eq!(world.open_cases().await, ["enrolled_unpaid"]);
    assert!(api.inner().selected.iter().all(|names| names != "*" && !names.contains("email")));
    let overview = Operator::log_in(&world, "reading").await.get("").await.body;
    assert!(
        overview.contains("Comparison of acme with Cornerstone")
            && overview.contains("Last made at")
    );
    assert!(
        [SECRET, "token"].iter().all(|secret| !world
            .quoin
            .process
            .log()
            .contains(&format!("Bearer {secret}")))
    );
}

#[tokio::test]
async fn each_row_counts_once_whatever_the_portal_does_and_the_last_hour_is_undecided() {
    let (world, api, _) = portal().await;
    let recent = world.purchase().await.1;
    world.outbox_drained().await;
    world.db.shift_times("-1800", Some(&recent)).await;
    for (quirk, hides_key) in [
        (Quirk::None, true),
        (Quirk::Repeats, false),
        (Quirk::ExpiresTokens, false),
        (Quirk::Throttles, false),
        (Quirk::CannotFilter, false),
    ] {
        api.inner().quirk = quirk;
        api.inner().hides_key = hides_key;
        let found = reconcile(&world, &[]).await;
        found.finds(&[]);
        assert_eq!(found.bridge(0, "paid"), "500.00 undecided -100.00 = 400.00", "{quirk:?}");
    }
}

#[tokio::test]
async fn a_short_or_broken_read_is_never_a_difference_and_the_token_stays_with_the_portal() {
    let (mut world, api, _) = portal().await;
    for (quirk, cause) in [
        (Quirk::Skips, "has 8 rows, and 6 distinct ones came"),
        (Quirk::BreaksOff, "broke off"),
        (Quirk::LacksPermission, "the scope vw_rpt_transaction:read"),
        (Quirk::Fails, "HTTP 503"),
    ] {
        api.inner().quirk = quirk;
        reconcile(&world, &[]).await.could_not_check(cause);
    }
    // With no key, a repeat cannot be told from the second seat.
    api.inner().quirk = Quirk::Repeats;
    api.inner().hides_key = true;
    reconcile(&world, &[]).await.could_not_check("row_key");
    world.reconfigure("[accounts.acme.report.api]\nrow_key = ['line_id']").await;
    reconcile(&world, &[]).await.finds(&[]);

    let elsewhere = Reporting::start().await;
    api.inner().next_host = Some(elsewhere.url.clone());
    reconcile(&world, &[]).await.could_not_check("another host");
    assert_eq!(elsewhere.inner().calls, 0);
}

#[tokio::test]
async fn the_probe_lists_the_likely_views_and_names_what_is_wrong() {
    let (mut world, api, _) = portal().await;
    let probe = async |world: &World| {
        let output = tokio::process::Command::from(world.quoin.command(&["check", "--probe"]))
            .output()
            .await
            .unwrap();
        (
            output.status.success(),
            String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
        )
    };
    let (is_ok, said) = probe(&world).await;
    assert!(
        is_ok
            && said.contains("vw_rpt_transaction: line_id, gateway_id")
            && said.contains("8 rows"),
        "{said}"
    );
    assert!(!said.contains("vw_rpt_user") && api.inner().selected.is_empty());
    for (change, cause) in [
        ("[accounts.acme.report]\namount_column = 'sum'", "a column that the view lacks"),
        ("[accounts.acme.report.api]\nview = 'vw_rpt_order'", "check url and view"),
        ("[accounts.acme.report.api]\nview = '(unset)'", "has no view"),
        (
            "[accounts.acme.report.api]\nview = 'v'\nclient_secret = 'wrong-secret'",
            "gave no token (HTTP 400)",
        ),
    ] {
        world.reconfigure(change).await;
        let (is_ok, said) = probe(&world).await;
        assert!(!is_ok && said.contains(cause) && !said.contains("wrong-secret"), "{said}");
    }
    world.quoin.settings["accounts"]["acme"]["report"]["api"]["url"] =
        "http://acme.csod.com".into();
    let refused = crate::support::process::run_with(&world.quoin.settings, &["check", "--offline"]);
    assert!(
        refused.err.contains("accounts.acme.report.api.url: must begin with https://"),
        "{}",
        refused.err
    );
}

#[tokio::test]
async fn a_live_account_that_is_not_compared_for_a_month_reminds_a_person() {
    let provider = "[providers.india]\nkind = 'cashfree'\nenvironment = 'production'\nclient_id = 'a'\nclient_secret = 'b'\n\
        api_url = 'https://127.0.0.1:1/pg'\nscript_url = 'https://127.0.0.1:1/sdk.js'\n[providers]\nsandbox = '(unset)'";
    let mut world = World::with(&format!("{COLUMNS}\n{}", *OPERATORS)).await;
    let live = "mode = 'live'\nproviders = ['india']\nwebhook_url = 'https://127.0.0.1:1/hook'\nreturn_hosts = ['portalname.csod.com']";
    world
        .reconfigure(&format!(
            "{live}\n{provider}\n[server]\npublic_url = 'https://pay.example.org'"
        ))
        .await;
    world
        .arrive(
            world
                .request()
                .priced("INR", "5.00")
                .with("return_url", "https://portalname.csod.com/"),
        )
        .await;
    let reminders = "cases WHERE subject LIKE 'acme/due/%' AND closed_at IS NULL";
    for (days, standing, count) in [(29, "Not checked", 0), (3, "Overdue", 1)] {
        world.db.shift_times(&format!("-{days} * 86400"), None).await;
        run_the_day(&mut world).await;
        world.db.wait_for("daily_reconciliations WHERE due_at > now() + '30m'").await;
        assert_eq!(world.db.count(reminders).await, count);
        let page = Operator::log_in(&world, "reading").await.get("").await;
        assert_eq!(page.texts(".health .badge").last().unwrap(), standing);
    }
    let operator = Operator::log_in(&world, "acting").await;
    upload(&operator, "acme", "Transaction Code,Total\n").await;
    assert_eq!(world.db.count(reminders).await, 0);
    assert_eq!(operator.get("").await.texts(".health .badge").last().unwrap(), "Working");
}
