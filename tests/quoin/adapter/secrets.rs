//! An adapter's address and secret.

use chrono::{TimeDelta, Utc};
use serde_json::{Value, json};

use super::{Shop, shop};
use crate::support::{
    Seen,
    hosted::{
        SECRET,
        adapter::{notice, secret, sign},
        order_on,
    },
    http,
    settings::{assert_refused, check},
};

const NEW: &str = "made-up-webhook-secret-two";

async fn status_of<N: AsRef<str>>(
    shop: &Shop,
    headers: impl IntoIterator<Item = (N, String)>,
    body: String,
) -> u16 {
    let post = http().post(shop.world.url("/providers/link/webhook")).body(body);
    let post =
        headers.into_iter().fold(post, |post, (name, value)| post.header(name.as_ref(), value));
    Seen::of(post).await.status.as_u16()
}

#[test]
fn it_needs_https_unless_it_is_on_this_machine_and_a_secret_of_some_length() {
    let table = |url: &str, secret: &str| {
        format!("[providers.own]\nkind = 'adapter'\nurl = '{url}'\nsecret = '{secret}'")
    };
    for url in
        ["https://adapter.example/q", "http://localhost:1/", "http://127.0.0.1:1", "http://[::1]:1"]
    {
        assert!(check(&table(url, &secret(SECRET))).ok, "{url}");
    }
    for url in [
        "http://adapter.example",
        "http://localhost.adapter.example",
        "http://127.0.0.1.adapter.example",
    ] {
        assert_refused(&table(url, &secret(SECRET)), "url: must be https");
    }
    for weak in ["hunter2!", &secret("hunter2"), &secret(&SECRET.repeat(3))] {
        assert_refused(&table("https://adapter.example", weak), "providers.own: secret");
    }
}

#[tokio::test]
async fn a_notice_must_be_fresh_signed_and_no_call_of_quoins_own() {
    let shop = shop().await;
    let order = shop.paid().await;
    let sound = notice(&order, "payment");
    let with = |name: &str, value: Value| {
        let mut changed = sound.clone();
        changed[name] = value;
        changed
    };
    for (body, key, minutes, status) in [
        (sound.clone(), SECRET, -4, 200),
        (with("news", json!("\u{0}")), SECRET, 0, 200),
        (with("reference", json!("shop \u{0}17")), SECRET, 0, 200),
        (sound.clone(), NEW, 0, 401),
        (sound.clone(), SECRET, -6, 401),
        (sound.clone(), SECRET, 6, 401),
        (with("sender", json!("quoin")), SECRET, 0, 400),
        (with("protocol", json!(2)), SECRET, 0, 400),
        (with("about", json!("payout")), SECRET, 0, 400),
    ] {
        let headers = sign(key, &body.to_string(), Utc::now() + TimeDelta::minutes(minutes));
        assert_eq!(status_of(&shop, headers, body.to_string()).await, status, "{body} {minutes}");
    }
    let signed = sign(SECRET, &sound.to_string(), Utc::now());
    assert_eq!(status_of(&shop, signed, notice(&order, "refund").to_string()).await, 401);

    // Its signature is right, or the answer would be 401.
    let call: Value = shop.hosted.inner().heard.last().unwrap().parse().unwrap();
    let headers = ["webhook-id", "webhook-timestamp", "webhook-signature"]
        .map(|name| (name, call["headers"][name].as_str().unwrap().to_owned()));
    assert_eq!(status_of(&shop, headers, call["body"].to_string()).await, 400);
    assert!(shop.world.open_cases().await.is_empty());
}

#[tokio::test]
async fn the_secret_changes_by_reloading_with_no_gap_in_either_direction() {
    let mut shop = shop().await;
    let (old, new) = (secret(SECRET), secret(NEW));
    for (change, adapters_key, works) in [
        (String::new(), NEW, false),
        (format!("other_secrets = ['{new}']"), SECRET, true),
        (String::new(), NEW, true),
        (format!("secret = '{new}'\nother_secrets = ['{old}']"), SECRET, true),
        ("other_secrets = []".into(), NEW, true),
        (String::new(), SECRET, false),
    ] {
        shop.hosted.inner().books.adapter.key = adapters_key;
        assert!(shop.world.reload(&format!("[providers.link]\n{change}")).await.ok);
        let sells = order_on(&shop.world.arrive(shop.request()).await.press("pay").await).is_some();
        let body = notice("ANOTHERSHOPS00000001", "payment").to_string();
        let is_heard = status_of(&shop, sign(adapters_key, &body, Utc::now()), body).await == 200;
        assert_eq!((sells, is_heard), (works, works), "{change} {adapters_key}");
    }
    let log = shop.world.quoin.process.log();
    assert!(!log.contains(&old[6..]) && !log.contains(&new[6..]));
}
