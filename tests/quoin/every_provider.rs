//! What must hold whichever provider takes the money. A new provider adds a `Rig` and one line
//! at the end of this file.

use futures_util::future::join_all;

use crate::support::{
    Learner, Seen, World,
    cashfree::{self, Cashfree},
    finzen::Finzen,
    hosted::{self, Hosted, Kind, books::Tried},
    payconnect::{Notice, PayConnect},
    portal::refund_request,
};

trait Rig: Sized {
    const NAME: &str;
    const CURRENCY: &str = "INR";

    /// Starts the stand-in, and gives the provider's settings.
    async fn start() -> (Self, String);

    /// The payer begins to pay in a way that the provider cannot call off.
    async fn begin(&self, _learner: &Learner, _order: &str) {}

    /// The payer pays, and the provider says so, several times at once.
    async fn pay(&self, world: &World, learner: &Learner, order: &str);
}

struct Sandbox;

impl Rig for Sandbox {
    const NAME: &str = "sandbox";

    async fn start() -> (Self, String) {
        (Self, "[providers.sandbox]\ndelay = '1h'".into())
    }

    async fn begin(&self, learner: &Learner, _: &str) {
        learner.press("delay").await;
    }

    async fn pay(&self, world: &World, learner: &Learner, _: &str) {
        world
            .db
            .execute("UPDATE sandbox_orders SET settles_at = now() WHERE state = 'approved'")
            .await
            .unwrap();
        join_all((0..3).map(|_| learner.press("approve"))).await;
    }
}

struct WhiteLabel<const TELR: bool>(Cashfree);

impl<const TELR: bool> Rig for WhiteLabel<TELR> {
    const NAME: &str = "india";

    async fn start() -> (Self, String) {
        let stand_in = Cashfree::start().await;
        (Self(stand_in.clone()), stand_in.settings(if TELR { "cashfree-telr" } else { "cashfree" }))
    }

    async fn begin(&self, _: &Learner, order: &str) {
        self.0.attempt(order, "PENDING");
    }

    async fn pay(&self, world: &World, _: &Learner, order: &str) {
        let event = self.0.attempt(order, "SUCCESS").unwrap().to_string();
        join_all(
            (0..3)
                .map(|_| Seen::of(cashfree::webhook(&world.quoin.url, cashfree::SECRET, &*event))),
        )
        .await;
    }
}

struct Linked<const KIND: usize>(Hosted);

impl<const KIND: usize> Rig for Linked<KIND> {
    const NAME: &str = "link";

    async fn start() -> (Self, String) {
        let stand_in = Hosted::start(Kind::ALL[KIND]).await;
        (Self(stand_in.clone()), stand_in.settings())
    }

    async fn begin(&self, _: &Learner, order: &str) {
        self.0.attempt(order, Tried::AtTheBank);
    }

    async fn pay(&self, world: &World, _: &Learner, order: &str) {
        let event = self.0.attempt(order, Tried::Taken).unwrap().to_string();
        let notice = || Seen::of(self.0.webhook(&world.quoin.url, hosted::SECRET, event.clone()));
        join_all((0..3).map(|_| notice())).await;
    }
}

impl Rig for Finzen {
    const NAME: &str = "upi";

    async fn start() -> (Self, String) {
        let stand_in = Finzen::start().await;
        (stand_in.clone(), stand_in.settings())
    }

    async fn pay(&self, _: &World, _: &Learner, _: &str) {
        let paid = self.set("Success");
        join_all((0..3).map(|_| paid.call_back())).await;
    }
}

impl Rig for PayConnect {
    const NAME: &str = "qrph";
    const CURRENCY: &str = "PHP";

    async fn start() -> (Self, String) {
        let stand_in = PayConnect::start().await;
        (stand_in.clone(), stand_in.settings())
    }

    async fn pay(&self, world: &World, _: &Learner, order: &str) {
        let notice = Notice::new("CHARGE", order, "SUCCESS");
        assert_eq!(join_all((0..3).map(|_| notice.send(&world.quoin.url))).await, ["0000"; 3]);
    }
}

/// A learner who has pressed Pay five times at once, and their one order.
async fn shown<R: Rig>(account: &str) -> (R, World, Learner, String) {
    let (rig, provider) = R::start().await;
    let world = World::with(&format!("providers = ['{}']\n{account}\n{provider}", R::NAME)).await;
    let learner = world.arrive(world.request().priced(R::CURRENCY, "250.75")).await;
    join_all((0..5).map(|_| learner.press("pay"))).await;
    let [order] = world.db.column("SELECT reference FROM orders").await.try_into().unwrap();
    (rig, world, learner, order)
}

async fn a_purchase_succeeds_once_and_only_when_paid<R: Rig>() {
    let (rig, mut world, learner, order) = shown::<R>("").await;
    assert!(learner.come_back().await.carried().is_none());
    let webhook_url = world.url(&format!("/providers/{}/webhook", R::NAME));
    let unsigned = Seen::posting(&webhook_url, format!(r#"{{"order_id":"{order}"}}"#));
    assert!(unsigned.await.status.is_client_error());

    world.quoin.restart().await;
    rig.pay(&world, &learner, &order).await;
    let answer = learner.wait_for_answer().await;
    assert_eq!(
        (answer.status(), answer.get("transaction_id"), answer.get("paid_amount")),
        ("100", order.as_str(), "250.75")
    );
    world.outbox_drained().await;
    assert_eq!(world.portal.heard(learner.id()), ["100"]);
    assert!(world.open_cases().await.is_empty());
}

async fn cancelling_is_no_failure_while_money_can_still_come<R: Rig>() {
    let (rig, world, learner, order) = shown::<R>("").await;
    rig.begin(&learner, &order).await;
    assert_eq!(learner.press("cancel").await.answer().status(), "300");
    rig.pay(&world, &learner, &order).await;
    world.portal.webhook(learner.id(), "100").await;
    assert_eq!(world.portal.heard(learner.id()), ["100"]);
}

async fn late_money_is_never_a_success_under_the_refund_policy<R: Rig>() {
    let (rig, world, learner, order) =
        shown::<R>("confirmation_window = '6s'\nlate_payment = 'refund'").await;
    rig.begin(&learner, &order).await;
    world.deadline_passed(&learner).await;
    rig.pay(&world, &learner, &order).await;
    world
        .db
        .wait_for("refunds WHERE amount = 250.75 AND state IN ('succeeded', 'accepted', 'manual')")
        .await;
    assert_eq!(world.db.count("webhooks").await, 0);
    assert_eq!(learner.look().await.answer().status(), "101");
}

async fn refunds_are_reserved_once_and_never_exceed_the_payment<R: Rig>() {
    let (rig, world, learner, order) = shown::<R>("").await;
    rig.pay(&world, &learner, &order).await;
    learner.wait_for_answer().await;
    let request = refund_request(&order, R::CURRENCY, "200.00");
    let answers = join_all((0..3).map(|_| world.ask_refund(&request))).await;
    assert!(answers.iter().all(|answer| *answer == answers[0]));
    let settled = world.db.count("refunds WHERE state = 'succeeded'").await == 1;
    assert_eq!(answers[0].status(), if settled { "100" } else { "300" });
    assert_eq!(world.refund(&order, R::CURRENCY, "50.76").await.status(), "101");
    assert_eq!(world.db.column("SELECT amount FROM refunds").await, ["200.00"]);
}

macro_rules! suite {
    ($($module:ident: $rig:ty,)*) => {
        $(mod $module {
            use super::*;
            suite!($rig; a_purchase_succeeds_once_and_only_when_paid
                cancelling_is_no_failure_while_money_can_still_come
                late_money_is_never_a_success_under_the_refund_policy
                refunds_are_reserved_once_and_never_exceed_the_payment);
        })*
    };
    ($rig:ty; $($behaviour:ident)*) => {
        $(#[tokio::test] async fn $behaviour() { super::$behaviour::<$rig>().await })*
    };
}

suite! {
    sandbox: Sandbox,
    cashfree_itself: WhiteLabel<false>,
    telr: WhiteLabel<true>,
    razorpay: Linked<{ Kind::Razorpay as usize }>,
    hyperswitch: Linked<{ Kind::Hyperswitch as usize }>,
    adapter: Linked<{ Kind::Adapter as usize }>,
    finzen: Finzen,
    payconnect: PayConnect,
}
