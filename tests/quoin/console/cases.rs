use futures_util::future::join_all;
use serde_json::json;

use crate::support::{
    Shop, World,
    cashfree::event,
    operator::{OPERATORS, Operator},
    portal::Endpoint,
};

/// Purchases whose successes miss their deadline.
async fn outage(world: &World, account: &str, count: usize) -> Vec<String> {
    world.portal.set(Endpoint::Down);
    let before = world.db.count("cases").await;
    let paid = join_all((0..count).map(async |_| {
        let learner =
            world.arrive_at(account, world.request().with("b_email", "=a@example.com")).await;
        learner.press("pay").await;
        learner.press("approve").await.answer().get("transaction_id").to_owned()
    }))
    .await;
    let missed = "UPDATE webhooks SET (queued_at, deadline, due_at) = (now() - interval '1s', now(), now()) WHERE deadline > now()";
    world.db.execute(missed).await.unwrap();
    world
        .db
        .wait_for(&format!("(SELECT FROM cases HAVING count(*) = {}) opened", before + count))
        .await;
    paid
}

#[tokio::test]
async fn an_outage_is_one_group_to_resend_export_and_close() {
    let world = World::with(&format!("[accounts.other]\n{}", *OPERATORS)).await;
    outage(&world, "other", 2).await;
    outage(&world, "acme", 55).await;
    world.refund("unknown", "USD", "1.00").await;
    let operator = Operator::log_in(&world, "acting").await;
    let page = operator.get("/cases").await;
    assert_eq!(page.texts(".group .badge"), ["55 cases", "2 cases"]);
    assert!(page.texts(".case").len() == 3 && page.body.contains("At stake: USD 5,500.00"));
    assert_eq!(operator.get("/cases?account=other").await.texts(".case").len(), 1);
    let each = operator.get("/cases?kind=webhook_undelivered&account=acme").await;
    let rest = operator.get(&format!("/cases{}", each.attributes("[rel=next]", "href")[0])).await;
    assert_eq!(each.texts(".case:not(.group)").len() + rest.texts(".case").len(), 55);
    assert_eq!(operator.get("/cases?kind=nothing").await.status, 400);

    let file = operator.get("/cases.csv?kind=webhook_undelivered&account=acme").await.body;
    assert_eq!(file.matches(",'=a@example.com,USD,100.00,").count(), 55);

    let (resend, close) = (
        operator.form("/cases", "Resend all 55").await.unwrap(),
        operator.form("/cases", "Close all 55").await.unwrap(),
    );
    let reader = Operator::log_in(&world, "reading").await;
    assert_eq!(reader.review(&close.clone().with("note", "x")).await.err().unwrap().status, 403);
    outage(&world, "acme", 1).await;
    world.db.execute("UPDATE webhooks SET (state, due_at) = ('abandoned', NULL)").await.unwrap();
    // An attempt that is still in flight would reach the portal once it is up.
    let landed = "watch WHERE (SELECT sum(attempts) FROM webhooks) = (SELECT count(*) FROM history WHERE summary ILIKE '%webhook%attempt%')";
    world.db.wait_for(landed).await;
    world.portal.set(Endpoint::Up);
    assert_eq!(
        [operator.submit(&resend).await, operator.submit(&resend).await],
        ["done", "not_applicable"]
    );
    world.outbox_drained().await;
    // A late delivery is no proof of enrolment.
    assert_eq!(
        world.db.count("cases WHERE closed_at IS NULL AND evidence[1] LIKE '%HTTP 200'").await,
        55
    );
    operator.double_click(&close.with("note", "Enrolled in the portal")).await;
    assert_eq!(world.db.count("cases WHERE note = 'Enrolled in the portal'").await, 55);
    assert_eq!(world.open_cases().await.len(), 4);
}

#[tokio::test]
async fn a_missed_success_closes_itself_once_its_money_is_back_or_cornerstone_refunds_it() {
    let world = World::with(&OPERATORS).await;
    let [in_portal, by_operator, left] = outage(&world, "acme", 3).await.try_into().unwrap();
    world.refund(&in_portal, "USD", "1.00").await;
    let operator = Operator::log_in(&world, "acting").await;
    let refund = operator.form(&format!("/payments/{by_operator}"), "Refund USD").await.unwrap();
    operator.submit(&refund.with("not_enrolled", "true")).await;
    world.db.wait_for("cases WHERE note = 'All of its money has gone back.'").await;
    assert_eq!(world.db.column("SELECT payment FROM cases WHERE closed_at IS NULL").await, [left]);
}

#[tokio::test]
async fn a_request_for_documents_closes_itself_when_the_provider_has_them() {
    let shop = Shop::start().await;
    for (charge, status, open) in [
        (1, "ACTION_REQUIRED", 1),
        (12, "ACTION_REQUIRED", 2),
        (1, "EXPIRED", 2),
        (1, "IN_REVIEW", 1),
    ] {
        let data = json!({ "cf_payment_id": charge, "payment_verification_status": status });
        shop.notify(&event("PAYMENT_VERIFICATION_UPDATE", data)).await;
        assert_eq!(shop.world.open_cases().await.len(), open, "{status}");
    }
}
