use crate::support::{
    Shop, World,
    mishap::Mishap,
    operator::{OPERATORS, Operator},
    payconnect::{self, Notice},
    portal::Endpoint,
};

#[tokio::test]
async fn asking_the_provider_finds_a_payment() {
    let shop = Shop::with("confirmation_window = '1d'", &OPERATORS).await;
    let (_, order) = shop.handed_off().await;
    shop.cashfree.attempt(&order, "SUCCESS");
    let operator = Operator::log_in(&shop.world, "acting").await;
    let ask = operator.form(&format!("/payments/{order}"), "Ask the provider").await.unwrap();
    shop.cashfree.suffer("", Mishap::ServerError);
    assert_eq!(operator.submit(&ask).await, "no_answer");
    shop.cashfree.recover();
    assert_eq!([operator.submit(&ask).await, operator.submit(&ask).await], ["done"; 2]);
    assert_eq!(shop.world.db.column("SELECT state FROM payments").await, ["paid"]);
    assert_eq!(shop.world.db.count("webhooks").await, 1);
}

#[tokio::test]
async fn a_webhook_is_resent_once_and_only_while_it_is_true() {
    let world = World::with(&OPERATORS).await;
    let (learner, paid) = world.purchase().await;
    world.outbox_drained().await;
    let (operator, page) = (Operator::log_in(&world, "acting").await, format!("/payments/{paid}"));
    let resend = operator.form(&page, "Resend").await.unwrap();
    assert_eq!(
        [operator.submit(&resend).await, operator.submit(&resend).await],
        ["done", "not_applicable"]
    );
    world.outbox_drained().await;
    assert_eq!(world.portal.heard(learner.id()), ["100"; 2]);

    let stale = operator.form(&page, "Resend").await.unwrap();
    world.refund(&paid, "USD", "100.00").await;
    assert_eq!(operator.submit(&stale).await, "not_applicable");
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn late_money_is_refunded_once_after_a_confirmation() {
    let world = World::with(&format!(
        "confirmation_window = '4s'\n[providers.sandbox]\ndelay = '5s'\n{}",
        *OPERATORS
    ))
    .await;
    world.portal.set(Endpoint::Down);
    let learner = world.paying(world.request()).await;
    let page = format!("/payments/{}", learner.press("delay").await.answer().get("transaction_id"));
    world.case("late_payment").await;

    let operator = Operator::log_in(&world, "acting").await;
    let refund = operator.form(&page, "Refund USD 100.00").await.unwrap();
    assert_eq!(operator.submit(&refund).await, "unconfirmed");
    operator.double_click(&refund.with("not_enrolled", "true")).await;
    world.db.wait_for("sandbox_refunds WHERE amount = 100").await;
    assert_eq!(world.db.column("SELECT state FROM webhooks").await, ["cancelled"]);
    assert_eq!(world.db.column("SELECT closed_by FROM cases").await, ["Operator acting"]);
}

#[tokio::test]
async fn an_ordinary_payment_is_refunded_only_from_the_portal() {
    let world = World::with(&OPERATORS).await;
    let (_, paid) = world.purchase().await;
    let (operator, page) = (Operator::log_in(&world, "acting").await, format!("/payments/{paid}"));
    assert!(operator.form(&page, "Refund USD").await.is_none());
    let record = operator.form(&page, "Record refund").await.unwrap();
    assert_eq!(
        operator
            .submit(&record.clone().with("action", "refund").with("not_enrolled", "true"))
            .await,
        "not_applicable"
    );

    for amount in ["100.01", "0", "1,50", "0.001"] {
        assert_eq!(operator.submit(&record.clone().with("amount", amount)).await, "bad_amount");
    }
    operator.double_click(&record.with("amount", "40")).await;
    assert_eq!(world.refund(&paid, "USD", "60.01").await.status(), "101");
    assert_eq!(world.db.count("sandbox_refunds").await, 0);
}

#[tokio::test]
async fn wrong_money_is_refunded_in_the_amount_that_was_taken() {
    let shop = Shop::with("", &OPERATORS).await;
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.change(&order, |order| order.paise = 100);
    shop.cashfree.attempt(&order, "SUCCESS");
    learner.come_back().await;
    let operator = Operator::log_in(&shop.world, "acting").await;
    operator
        .double_click(
            &operator.form(&format!("/payments/{order}"), "Refund INR 1.00").await.unwrap(),
        )
        .await;
    shop.world.db.wait_for("refunds WHERE state = 'accepted'").await;
    assert_eq!(shop.cashfree.order(&order).refunded(), 100);
}

async fn manual_refund(account: &str) -> (World, Operator, String) {
    let (world, payconnect) = payconnect::shop(&format!("{account}\n{}", *OPERATORS)).await;
    let (_, order) = payconnect::scanning(&world, &payconnect).await;
    Notice::new("CHARGE", &order, "SUCCESS").send(&world.quoin.url).await;
    let operator = Operator::log_in(&world, "acting").await;
    (world, operator, order)
}

#[tokio::test]
async fn a_manual_refund_is_reported_when_the_operator_says_so() {
    let (world, operator, order) = manual_refund("").await;
    let declined = world.refund(&order, "PHP", "500.00").await;
    operator.double_click(&operator.form("/cases", "It will not be paid").await.unwrap()).await;
    world.portal.webhook(declined.id(), "101").await;

    let pending = world.refund(&order, "PHP", "500.00").await;
    Notice::new("REFUND", &order, "SUCCESS").send(&world.quoin.url).await;
    assert!(operator.get("/cases").await.body.contains("Evidence: <code>Notice REFUND SUCCESS"));
    operator.double_click(&operator.form("/cases", "I have paid").await.unwrap()).await;
    assert_eq!(world.portal.webhook(pending.id(), "100").await.get("amount"), "500.00");
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_manual_refund_that_is_recorded_as_made_is_not_asked_for_again() {
    let (world, operator, order) = manual_refund("").await;
    let pending = world.refund(&order, "PHP", "200.00").await;
    let record = operator.form(&format!("/payments/{order}"), "Record refund").await.unwrap();
    assert_eq!(operator.submit(&record.with("amount", "200.00")).await, "done");
    assert_eq!(world.open_cases().await, ["refund_matched"]);
    world.portal.webhook(pending.id(), "100").await;
}

#[tokio::test]
async fn a_manual_refund_paid_after_it_lapsed_is_adopted() {
    let (world, operator, order) = manual_refund("confirmation_window = '6s'").await;
    let lapsed = world.refund(&order, "PHP", "500.00").await;
    world.case("refund_lapsed").await;
    assert_eq!(
        operator.submit(&operator.form("/cases", "I have paid").await.unwrap()).await,
        "done"
    );
    let again = world.refund(&order, "PHP", "500.00").await;
    assert_eq!(
        (again.status(), again.get("refund_transaction_id")),
        ("100", lapsed.get("refund_transaction_id"))
    );
    world.outbox_drained().await;
    assert!(world.portal.attempts(lapsed.id()).is_empty() && world.open_cases().await.is_empty());
}

#[tokio::test]
async fn a_case_is_closed_once_with_who_when_and_why() {
    let world = World::with(&OPERATORS).await;
    world.refund("unknown", "USD", "1.00").await;
    let operator = Operator::log_in(&world, "acting").await;
    assert!(operator.get("/cases").await.body.contains("What to do."));
    operator
        .double_click(
            &operator
                .form("/cases", "Close case")
                .await
                .unwrap()
                .with("note", "From the <old> gateway"),
        )
        .await;
    let closed = operator.get("/cases?closed=true").await.texts(".case .muted").concat();
    assert!(
        closed.contains(". Closed ")
            && closed.ends_with("by Operator acting: From the <old> gateway"),
        "{closed}"
    );
}
