use std::process::Command;

use crate::support::{
    Seen, Shop, World,
    operator::{OPERATORS, Operator},
    process::finish,
};

#[tokio::test]
async fn money_moves_only_after_its_amount_is_confirmed() {
    let shop = Shop::with("", &OPERATORS).await;
    let (learner, order) = shop.handed_off().await;
    shop.cashfree.change(&order, |order| order.paise = 50_000);
    shop.cashfree.attempt(&order, "SUCCESS");
    learner.come_back().await;
    let (operator, page) =
        (Operator::log_in(&shop.world, "acting").await, format!("/payments/{order}"));
    let refund = operator.form(&page, "Refund INR 500.00").await.unwrap();
    assert_eq!(Seen::of(operator.request(&refund)).await.heading(), "Refund INR 500.00?");
    let stale = operator.review(&refund).await.unwrap();
    assert_eq!(shop.world.db.count("refunds").await, 0);

    let record = operator.form(&page, "Record refund").await.unwrap().with("amount", "100");
    assert_eq!(
        Seen::of(operator.request(&record)).await.heading(),
        "Record a refund of INR 100.00?"
    );
    // A program that posts the fields of the release, with no `review`, is not asked.
    let mut direct = record.clone();
    direct.fields = direct.fields.without("review");
    assert!(Seen::of(operator.request(&direct)).await.header("location").ends_with("result=done"));

    assert_eq!(operator.submit(&stale).await, "not_applicable");
    operator.double_click(&operator.review(&refund.with("once", "again")).await.unwrap()).await;
    shop.wait_for_refunds(&order, 40_000).await;
}

/// A paid purchase of Zubeida's, with an open case.
async fn with_a_case(world: &World) -> String {
    let request = world.request().with("b_fname", "Zubeida").with("b_email", "Z@example.com");
    let paid = world.buy(request).await;
    for _ in 0..2 {
        world.refund(&paid, "USD", "1.00").await;
    }
    paid
}

#[tokio::test]
async fn erasing_in_the_console_names_the_person_and_warns_of_an_open_case() {
    let world = World::with(&OPERATORS).await;
    let path = format!("/payments/{}/erase", with_a_case(&world).await);
    assert_eq!(Operator::log_in(&world, "reading").await.get(&path).await.status, 403);
    let operator = Operator::log_in(&world, "acting").await;
    let page = operator.get(&path).await;
    assert!(
        page.body.contains("Zubeida") && page.texts("[role=alert]")[0].contains("open case (1)")
    );
    assert_eq!(world.db.count("personal_data").await, 1);
    operator
        .double_click(
            &operator.form(&path, "Erase the personal data of Z@example.com").await.unwrap(),
        )
        .await;
    assert_eq!(world.db.count("personal_data").await, 0);
}

#[tokio::test]
#[ignore = "needs script"]
async fn erasing_on_a_terminal_asks_first() {
    let world = World::start().await;
    with_a_case(&world).await;
    let erase = world.quoin.command(&["erase", "--email", "z@example.com"]);
    let words: Vec<_> = [erase.get_program()]
        .into_iter()
        .chain(erase.get_args())
        .map(|word| format!("{word:?}"))
        .collect();
    for (answer, left) in [("\n", 1), ("y\n", 0)] {
        let said = finish(
            Command::new("script").args(["-qec", &words.join(" "), "/dev/null"]),
            answer.as_bytes(),
        )
        .out;
        assert!(
            said.contains("open case (1)") && said.contains("Zubeida <z@example.com>"),
            "{said}"
        );
        assert_eq!(world.db.count("personal_data").await, left);
    }
}
