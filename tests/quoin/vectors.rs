//! The guide's own messages, and the known recuts, over HTTP.

use serde_json::Value;

use crate::support::{Message, Seen, World, http, portal::KEY, vectors, world::refund_answer};

fn examples(kind: &str) -> Vec<Value> {
    let all = vectors("cornerstone")["examples"].as_array().unwrap().clone();
    let found: Vec<_> = all.into_iter().filter(|e| text(e, "name").starts_with(kind)).collect();
    assert_eq!(found.len(), 3);
    found
}

fn text<'a>(vector: &'a Value, key: &str) -> &'a str {
    vector[key].as_str().unwrap_or_default()
}

fn encoded(example: &Value, signature_name: &str) -> String {
    let pairs = Message(serde_json::from_value(example["pairs"].clone()).unwrap());
    pairs.with(signature_name, text(example, "signature")).encode()
}

#[tokio::test]
async fn the_guides_payment_requests_verify_by_both_methods() {
    let examples = examples("payment_request");
    let account = |e| {
        format!(
            "[accounts.{}]\npayment_request_key_map = '{}'\n",
            text(e, "name"),
            text(e, "key_map")
        )
    };
    let world = World::with(&examples.iter().map(account).collect::<String>()).await;
    for example in &examples {
        let (name, fields) = (text(example, "name"), encoded(example, "signature"));
        let by_query = world
            .get_payment(name, &format!("{}&{fields}", text(example, "unsigned_query_prefix")))
            .await;
        let by_form = Seen::posting(
            &world.url(&format!("/accounts/{name}/pay?source=csod.exe&amount=1.00")),
            fields,
        )
        .await;
        assert_eq!((by_query.status.as_u16(), by_form.status.as_u16()), (303, 303), "{name}");
        assert_eq!(by_query.header("location"), by_form.header("location"));
    }
    assert_eq!(world.db.column("SELECT amount FROM payments").await, ["100.00"; 3]);
}

#[tokio::test]
async fn the_guides_refund_requests_verify() {
    let examples = examples("refund_request");
    let account = |e| {
        format!(
            "[accounts.{}]\nrefund_request_key_map = '{}'\nrefund_request_parameters = '{}'\nrefund_header_parameters = '{}'\n",
            text(e, "name"),
            text(e, "key_map"),
            text(e, "fixed_parameters"),
            text(e, "headers"),
        )
    };
    let world = World::with(&examples.iter().map(account).collect::<String>()).await;
    for example in &examples {
        let signature_name = if example["key_map"].is_null() { "signature" } else { "hashkey" };
        let url = world.url(&format!(
            "/accounts/{}/refund?{}",
            text(example, "name"),
            encoded(example, signature_name)
        ));
        let seen =
            Seen::of(http().post(url).header("username", "usr1").header("password", "pwd1")).await;
        let answer = refund_answer(&seen).verified(KEY);
        assert_eq!(
            (answer.id(), answer.status(), answer.get("error_msg")),
            ("20250120102030123000", "101", "No such payment")
        );
    }
    assert_eq!(world.open_cases().await, ["unknown_refund"; 3]);

    // The guide prints this one, which signs a stray `&`.
    let misprint = "EAB0B32371B8C983F347AAE1463EB2B67C673BED0923B126047E6A3B0F847278";
    let query =
        Message::decode(&encoded(&examples[2], "hashkey")).with("hashkey", misprint).encode();
    assert_eq!(world.post_refund("refund_request_3", &query).await.status, 403);
}

#[tokio::test]
async fn each_recut_is_refused_and_its_twin_accepted() {
    let recuts = vectors("cornerstone")["recuts"].as_array().unwrap().clone();
    assert_eq!(recuts.len(), 4);
    let world = World::with(
        &recuts.iter().map(|r| format!("[accounts.{}]\n", text(r, "name"))).collect::<String>(),
    )
    .await;
    for recut in &recuts {
        let (name, signature) = (text(recut, "name"), text(recut, "signature"));
        assert_eq!(Message::decode(text(recut, "recut")).signature(KEY, ""), signature);
        let forged = format!("{}&signature={signature}", text(recut, "recut"));
        let replies = match text(recut, "recut_sent_as") {
            "payment request" => vec![
                world.post_payment(name, forged.clone()).await,
                world.get_payment(name, &forged).await,
            ],
            _ => vec![world.post_refund(name, &forged).await],
        };
        assert!(replies.iter().all(|reply| reply.status == 400), "{name}");
        assert_eq!(world.db.count(&format!("payments WHERE account = '{name}'")).await, 0);

        let genuine = format!("{}&signature={signature}", text(recut, "genuine_payment_request"));
        assert_eq!(world.post_payment(name, genuine).await.status, 303, "{name}");
    }
    assert_eq!(world.db.count("refund_requests").await, 0);
}
