//! Faults that the seeded run meets only now and then, each brought about on purpose.

use crate::support::{
    Shop, http,
    mishap::Mishap,
    portal::{Endpoint, refund_request},
};

const LONG: &str = "confirmation_window = '10m'";

/// A repeat that saw an answer on record, however briefly, would be taken for a second refund.
#[tokio::test]
async fn no_answer_is_recorded_for_a_caller_who_hung_up() {
    let shop = Shop::with(LONG, "").await;
    let (order, db) = (shop.paid().await, &shop.world.db);
    shop.cashfree.suffer("POST refunds", Mishap::AnswerHangs);
    let query = refund_request(&order, "INR", "400.00").signed();
    let url = shop.world.url(&format!("/accounts/acme/refund?{query}"));
    let call = tokio::spawn(http().post(url).send());
    shop.wait_for_refunds(&order, 40_000).await;
    call.abort();
    db.wait_for("history WHERE summary LIKE '% was left without an answer'").await;
    assert_eq!(db.count("history WHERE summary LIKE 'Answered refund request %'").await, 0);
}

#[tokio::test]
async fn a_refund_that_fails_after_a_takeover_is_reversed_if_a_success_went_out() {
    let shop = Shop::with(LONG, "").await;
    let (order, world) = (shop.paid().await, &shop.world);
    world.outbox_drained().await;
    world.portal.set(Endpoint::LosingAnswers);
    let first = world.refund(&order, "INR", "400.00").await;
    // At the cutoff it is presumed to succeed, and Quoin cannot tell that the portal heard so.
    world.db.shift_times("-545", Some(&order)).await;
    world.portal.webhook(first.id(), "100").await;
    world.db.shift_times("-60", Some(&order)).await;

    let second = world.refund(&order, "INR", "400.00").await;
    let refund = second.get("refund_transaction_id");
    assert_eq!(refund, first.get("refund_transaction_id"));
    shop.notify(&shop.cashfree.settle_refund(&order, refund, "CANCELLED")).await;
    world.portal.webhook(second.id(), "101").await;
    let cases = world.open_cases().await;
    assert!(cases.iter().any(|kind| kind == "refund_reversed"), "{cases:?}");
}
