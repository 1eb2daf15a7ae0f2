//! One purchase that comes as two requests.

use futures_util::future::join_all;

use crate::support::{
    Learner, Message, Seen, World,
    operator::{OPERATORS, Operator},
    portal::new_id,
};

const PAID: &str = "You have already paid for this order";
const UNDER_WAY: &str = "Another payment for this order is under way";

fn cart(world: &World) -> Message {
    world
        .request()
        .with("b_email", "ada@example.com")
        .with("title-1", "Welding")
        .with("loid-1", "a1")
}

fn again(request: &Message) -> Message {
    request.clone().with("unique_id", &new_id())
}

async fn notices(learner: &Learner) -> Vec<String> {
    learner.look().await.texts(".notice h2")
}

/// As the page's own form does.
async fn press_pay(learner: &Learner, page: &Seen) -> Seen {
    let earlier = page.attributes("[name=earlier]", "value").pop().unwrap_or_default();
    Seen::posting(&learner.url, format!("action=pay&earlier={earlier}")).await
}

#[tokio::test]
async fn the_learner_is_told_before_paying_again_and_a_case_offers_the_refund() {
    let world = World::with(&OPERATORS).await;
    let request = cart(&world);
    let (first, second) =
        (world.arrive(request.clone()).await, world.arrive(again(&request)).await);
    let plain = second.look().await;
    assert!(plain.texts(".notice h2").is_empty());
    first.press("pay").await;
    assert_eq!(notices(&second).await, [UNDER_WAY]);
    let paid = first.press("approve").await.answer();

    press_pay(&second, &plain).await;
    assert_eq!((notices(&second).await, world.db.count("orders").await), (vec![PAID.into()], 1));
    press_pay(&second, &second.look().await).await;
    let extra = second.press("approve").await.answer();
    assert_eq!(extra.status(), "100");
    assert!(world.case("paid_twice").await.contains(paid.get("transaction_id")));
    assert_eq!(notices(&world.arrive(again(&request)).await).await, [PAID]);

    let operator = Operator::log_in(&world, "acting").await;
    let first_page = format!("/payments/{}", paid.get("transaction_id"));
    assert!(operator.form(&first_page, "Refund USD").await.is_none());
    assert_eq!(operator.press(extra.get("transaction_id"), "Refund USD 100.00").await, "done");
    world.db.wait_for("refunds WHERE state = 'succeeded'").await;
    assert!(world.open_cases().await.is_empty());
}

#[tokio::test]
async fn the_older_tab_may_be_the_one_that_pays_second() {
    let world = World::start().await;
    let request = cart(&world);
    let tabs = [world.arrive(request.clone()).await, world.paying(again(&request)).await];
    let paid = tabs[1].press("approve").await.answer();
    press_pay(&tabs[0], &tabs[0].look().await).await;
    tabs[0].press("approve").await;
    assert_eq!(world.open_cases().await, ["paid_twice"]);
    assert!(world.case("paid_twice").await.contains(paid.get("transaction_id")));
}

#[tokio::test]
async fn two_tabs_that_pay_at_one_moment_are_one_case() {
    let world = World::start().await;
    let pay_twice = async |_| {
        let request = cart(&world);
        let tabs = [world.paying(request.clone()).await, world.paying(again(&request)).await];
        join_all(tabs.iter().map(|tab| tab.press("approve"))).await;
    };
    join_all((0..10).map(pay_twice)).await;
    world
        .db
        .wait_for("watch WHERE NOT EXISTS (SELECT FROM payments WHERE due_at IS NOT NULL)")
        .await;
    assert_eq!(world.open_cases().await, ["paid_twice"; 10]);
}

#[tokio::test]
async fn only_the_same_purchase_within_a_day_is_an_earlier_one() {
    let world = World::with("[accounts.other]").await;
    let request = cart(&world);
    let paid = world.buy(request.clone()).await;
    for (field, value) in
        [("cart_id", "7"), ("amount", "90.00"), ("b_email", "bo@example.com"), ("loid-1", "b2")]
    {
        assert!(
            notices(&world.arrive(again(&request).with(field, value)).await).await.is_empty(),
            "{field}"
        );
    }
    assert!(notices(&world.arrive_at("other", again(&request)).await).await.is_empty());
    assert_eq!(
        notices(&world.arrive(again(&request).with("b_email", "Ada@Example.com")).await).await,
        [PAID]
    );
    world.refund(&paid, "USD", "100.00").await;
    assert!(notices(&world.arrive(again(&request)).await).await.is_empty());

    let cartless = cart(&world).with("cart_id", "");
    let paid = world.buy(cartless.clone()).await;
    assert_eq!(notices(&world.arrive(again(&cartless)).await).await, [PAID]);
    world.db.shift_times("-86500", Some(&paid)).await;
    assert!(notices(&world.arrive(again(&cartless)).await).await.is_empty());

    let anonymous = cartless.without("b_email");
    world.buy(again(&anonymous)).await;
    assert!(notices(&world.arrive(again(&anonymous)).await).await.is_empty());
}
