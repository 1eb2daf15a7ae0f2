use serde_json::json;

use super::Shop;
use crate::support::{
    Seen,
    cashfree::{SECRET, SETTLEMENT, event, webhook},
    http, vectors,
};

#[tokio::test]
async fn the_signature_vectors_pass_and_their_dotted_variants_fail() {
    let shop = Shop::with("", "other_client_secrets = ['made-up-secret-one', 'made-up-secret-two', 'made-up-secret-three']").await;
    for vector in vectors("cashfree")["vectors"].as_array().unwrap() {
        let text = |key| vector[key].as_str().unwrap();
        for (signature, body, status) in [
            (text("signature"), text("body").to_owned(), 200),
            (text("wrong_signature_with_dot_separator"), text("body").to_owned(), 401),
            (text("signature"), format!("{} ", text("body")), 401),
        ] {
            let request = http().post(shop.world.url("/providers/india/webhook")).body(body);
            let request = request
                .header("x-webhook-timestamp", text("timestamp"))
                .header("x-webhook-signature", signature);
            assert_eq!(Seen::of(request).await.status, status, "{}", text("name"));
        }
    }
    assert_eq!(Seen::of(webhook(&shop.world.quoin.url, "retired secret", "{}")).await.status, 401);
    assert_eq!(Seen::posting(&shop.world.url("/providers/india/webhook"), "{}").await.status, 401);
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn the_ping_and_unknown_types_get_200_and_an_unreadable_known_one_a_case() {
    let shop = Shop::start().await;
    shop.notify(&event("WEBHOOK", json!({ "test_object": { "test_key": "test_value" } }))).await;
    shop.notify(&event("INSTRUMENT_ACTIVE_WEBHOOK", json!(null))).await;
    assert!(shop.world.open_cases().await.is_empty());
    shop.notify(&event("REFUND_STATUS_WEBHOOK", json!({ "refund": "changed" }))).await;
    assert_eq!(shop.world.open_cases().await, ["odd_notice"]);
}

#[tokio::test]
async fn one_providers_key_does_not_speak_for_anothers_order() {
    let shop = Shop::with("[accounts.other]", "").await;
    let learner = shop.world.arrive_at("other", shop.request()).await;
    learner.press("pay").await;
    let order = learner.press("approve").await.answer().get("transaction_id").to_owned();
    let refund = json!({ "cf_refund_id": 1, "refund_id": "x", "order_id": order, "refund_amount": 5, "refund_currency": "INR", "refund_status": "SUCCESS" });
    shop.notify(&event("REFUND_STATUS_WEBHOOK", json!({ "refund": refund }))).await;
    assert_eq!(shop.world.db.count("refunds").await, 0);
}

#[tokio::test]
async fn a_dashboard_refund_counts_once_and_opens_a_case() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    let event =
        shop.cashfree.refund_in_dashboard(&order, shop.cashfree.order(&order).charge(), 100_000);
    shop.notify(&event).await;
    shop.notify(&event).await;
    assert_eq!(shop.world.open_cases().await, ["provider_refund"]);
    assert_eq!(
        shop.world.refund(&order, "INR", "499.51").await.get("error_msg"),
        "The amount is more than is left to refund"
    );
    assert_eq!(shop.world.refund(&order, "INR", "499.50").await.status(), "300");
}

#[tokio::test]
async fn an_auto_refund_counts_only_if_it_is_of_the_charge_that_paid() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    shop.cashfree.change(&order, |order| order.attempts.insert(0, (5, "PENDING")));
    shop.notify(&shop.cashfree.auto_refund(&order, 5, 149_950)).await;
    assert!(shop.world.open_cases().await.is_empty());
    assert_eq!(shop.world.refund(&order, "INR", "0.50").await.status(), "300");

    let mut event =
        shop.cashfree.auto_refund(&order, shop.cashfree.order(&order).charge(), 149_900);
    event["data"]["auto_refund"]["order_id"] = json!(null);
    shop.notify(&event).await;
    assert_eq!(shop.world.open_cases().await, ["provider_refund"]);
    assert_eq!(shop.world.refund(&order, "INR", "0.01").await.status(), "101");
}

#[tokio::test]
async fn a_verification_request_is_a_case_with_the_documents_and_the_deadline() {
    let shop = Shop::start().await;
    let order = shop.paid().await;
    let update = event(
        "PAYMENT_VERIFICATION_UPDATE",
        json!({
            "cf_payment_id": shop.cashfree.order(&order).charge(), "payment_status": "SUCCESS", "remarks": null,
            "payment_verification_status": "ACTION_REQUIRED", "payment_verification_expiry": "2026-01-02T15:19:42+05:30",
            "required_details": [
                { "doc_name": "invoice_file", "doc_type": "DOCUMENT", "doc_status": "ACTION_REQUIRED", "remarks": null },
                { "doc_name": "importer_name", "doc_type": "VALUE", "doc_status": "IN_REVIEW", "remarks": null },
            ],
        }),
    );
    shop.notify(&update).await;
    shop.notify(&update).await;
    assert!(
        shop.world
            .case("verification")
            .await
            .ends_with("Documents wanted: invoice_file. Deadline: 2026-01-02T15:19:42+05:30.")
    );
    assert_eq!(shop.world.db.column("SELECT payment FROM cases").await, [order]);
}

#[tokio::test]
async fn a_settlement_is_stored_exactly_and_never_goes_backwards() {
    let shop = Shop::start().await;
    let earlier = SETTLEMENT.replace("01-03T", "01-02T").replace("SUCCESS", "NOT_INITIATED");
    for body in [&earlier, SETTLEMENT, &earlier] {
        assert_eq!(Seen::of(webhook(&shop.world.quoin.url, SECRET, body)).await.status, 200);
    }
    let stored = "SELECT concat_ws(' ', id, status, adjustment, settled, service_charge IS NULL, foreign_currency) FROM settlements";
    assert_eq!(
        shop.world.db.column(stored).await,
        ["12 SUCCESS -347641.22 90071992547409.93 t USD"]
    );
}
