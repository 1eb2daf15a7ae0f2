//! Those who paid do not wait behind those who did not.

use futures_util::future::join_all;

use crate::support::{Shop, eventually, finzen::Finzen, limits::Limits, mishap::Mishap};

#[tokio::test]
async fn polls_of_unpaid_orders_leave_room_for_those_who_paid() {
    let limits = "calls_per_minute = { get_order = 40 }";
    let shop = Shop::with("confirmation_window = '10m'", limits).await;
    shop.cashfree.inner().weather.limits = Limits::of_cashfree();
    shop.cashfree.inner().weather.limits.per_minute.insert("GET orders", 40);
    let mut learners = join_all((0..60).map(|_| shop.handed_off())).await;
    for _ in 0..3 {
        shop.world.db.execute("UPDATE payments SET due_at = now(), version = version + 1; UPDATE orders SET check_at = now()").await.unwrap();
        shop.world.db.wait_for("(SELECT FROM orders HAVING min(check_at) > now()) polled").await;
    }
    for (place, (learner, order)) in learners.drain(..20).enumerate() {
        let notice = shop.cashfree.attempt(&order, "SUCCESS").unwrap();
        if place % 2 == 0 {
            shop.notify(&notice).await;
            assert_eq!(shop.world.db.count("payments WHERE state = 'paid'").await, place + 1);
        }
        assert_eq!(learner.come_back().await.answer().status(), "100");
    }
    assert_eq!(shop.cashfree.inner().weather.limits.exceeded, 0);
}

#[tokio::test]
#[ignore = "slow"]
async fn an_order_that_is_never_paid_costs_few_calls_in_its_life() {
    let shop = Shop::with("confirmation_window = '10m'", "").await;
    let db = &shop.world.db;
    for (attempt, most) in [(None, 15), (Some("PENDING"), 70)] {
        let (learner, order) = shop.handed_off().await;
        if let Some(status) = attempt {
            shop.cashfree.attempt(&order, status);
            learner.come_back().await;
        }
        // Time jumps to each planned call in turn, once the last one's lease of 12 s is gone. The
        // cutoff is on the payment, so its time counts too: a jump during a call would repeat it.
        let next = format!(
            "SELECT extract(epoch FROM now() - due_at) FROM payments WHERE reference = '{order}' AND due_at IS NOT NULL"
        );
        while let Some(seconds) = db.column(&next).await.pop() {
            db.execute("DELETE FROM rate_limits").await.unwrap();
            db.shift_times(&seconds, Some(&order)).await;
            db.wait_for(&format!(
                "payments p JOIN orders o ON o.payment = p.reference WHERE p.reference = '{order}'
                 AND NOT EXISTS (SELECT FROM unnest(ARRAY[check_at, due_at]) at
                     WHERE at <= now() OR at BETWEEN now() + '4s' AND now() + '12s')"
            ))
            .await;
            let calls = shop.cashfree.inner().calls_by_order[&order];
            assert!(calls <= most, "{attempt:?}: {calls}");
        }
        println!("{attempt:?}: {} calls", shop.cashfree.inner().calls_by_order[&order]);
    }
}

#[tokio::test]
async fn reloading_one_link_uses_up_nobody_elses_allowance() {
    let mut shop = Shop::with("confirmation_window = '10m'", "").await;
    shop.world.reconfigure("[providers.india]\nenvironment = 'sandbox'").await;
    let ((cancelled, _), (open, _)) = (shop.handed_off().await, shop.handed_off().await);
    cancelled.press("cancel").await;
    for _ in 0..70 {
        cancelled.come_back().await;
        open.come_back().await;
    }
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.attempt(&order, "SUCCESS");
    assert_eq!(learner.come_back().await.answer().status(), "100");
    assert!(shop.cashfree.calls("GET orders").len() <= 12);
}

/// Each of them commits, while the poll's only lease is its claim.
#[tokio::test]
async fn reloads_and_notices_during_a_slow_poll_start_no_second_one() {
    let mut shop = Shop::with("confirmation_window = '10m'", "").await;
    shop.world.reconfigure("[server]\noutbound_timeout = '5m'").await;
    let (learner, order) = shop.handed_off().await;
    let notice = shop.cashfree.attempt(&order, "FAILED").unwrap();
    for _ in 0..10 {
        shop.notify(&notice).await;
    }
    let lookups = || shop.cashfree.calls("GET orders").len();
    let before = lookups();
    shop.cashfree.suffer("", Mishap::Hang);
    let make_due = "UPDATE orders SET check_at = now(); UPDATE payments SET due_at = now()";
    shop.world.db.execute(make_due).await.unwrap();
    eventually("the poll", async || (lookups() > before).then_some(())).await;
    for round in 0..10 {
        match round < 5 {
            true => _ = shop.notify(&notice).await,
            false => _ = learner.come_back().await,
        }
        shop.world.db.wait_for("payments WHERE due_at > now()").await;
    }
    assert_eq!(lookups(), before + 1);
}

#[tokio::test]
async fn a_hung_provider_holds_up_no_other_of_its_account() {
    let finzen = Finzen::start().await;
    let unlimited = "calls_per_minute = { get_order = 0 }";
    let mut shop = Shop::with("", &format!("{unlimited}\n{}", finzen.settings())).await;
    // Nothing below times out within the test, so whatever finishes did not wait for it.
    shop.world.reconfigure("providers = ['india', 'upi']\nconfirmation_window = '10m'\n[server]\noutbound_timeout = '150s'").await;
    let hung = join_all((0..70).map(|_| shop.handed_off())).await;
    shop.cashfree.suffer("", Mishap::Hang);
    shop.world.db.shift_times("-541", None).await;
    let every_slot = async || (shop.cashfree.inner().calls.len() >= hung.len() + 64).then_some(());
    eventually("every slot to hang", every_slot).await;

    let learner = shop.world.arrive(shop.request()).await;
    learner.choose("upi").await;
    let order = finzen.set("Success");
    shop.world.db.shift_times("-30", Some(order.order_id())).await;
    shop.world.portal.webhook(learner.id(), "100").await;
}

#[tokio::test]
async fn payers_beyond_a_limit_wait_for_it_without_spending_another() {
    let shop = Shop::with("confirmation_window = '10m'", "calls_per_minute.get_payments = 1").await;
    shop.paid().await;
    let ((learner, order), db) = (shop.handed_off().await, &shop.world.db);
    shop.cashfree.attempt(&order, "SUCCESS");
    assert_eq!(learner.come_back().await.answer().status(), "300");
    db.wait_for("orders WHERE check_at > now() + '30s'").await;
    assert_eq!(shop.cashfree.calls("GET orders").len(), 2);
    db.execute("DELETE FROM rate_limits").await.unwrap();
    db.shift_times("-60", Some(&order)).await;
    shop.world.portal.webhook(learner.id(), "100").await;
}
