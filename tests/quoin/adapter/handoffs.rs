//! How an adapter may send a learner on.

use serde_json::{Value, json};

use super::{UNREACHABLE, falsify, reference, shop, shop_with};
use crate::support::{
    Seen,
    hosted::{adapter::Setup, books::Tried},
};

#[tokio::test]
async fn a_hand_off_that_is_not_safe_reaches_no_page() {
    let shop = shop().await;
    let addresses = [
        "javascript:alert(1)",
        " JaVaScRiPt://provider.example/%0aalert(1)",
        "data:text/html,<script>alert(1)</script>",
        "blob:https://provider.example/1",
        "http://provider.example/",
        "http://localhost.provider.example/",
        "//provider.example/",
        "https://provider.example;script-src/",
        "https://*.example/",
        "https://provider.example'/",
        "https://provider\u{0}.example/",
        &format!("https://provider.example/{}", "a".repeat(8000)),
    ];
    let linked = addresses.iter().flat_map(|url| {
        ["redirect", "form"].map(|kind| json!({ "type": kind, "url": url, "fields": {} }))
    });
    let forms = [
        json!({ "a": 1 }),
        json!({ "a": "\u{0}" }),
        json!({ "\u{0}": "a" }),
        json!({ "": "a" }),
        json!({ "a": "a".repeat(70_000) }),
        Value::from_iter((0..201).map(|number| (number.to_string(), ""))),
    ]
    .map(|fields| json!({ "type": "form", "url": "https://provider.example/", "fields": fields }));
    let codes =
        ["", "upi://pay\u{0}", &"a".repeat(3000)].map(|text| json!({ "type": "qr", "text": text }));
    let script = json!({ "type": "script", "url": "https://provider.example/a.js" });

    let learner = shop.world.arrive(shop.request()).await;
    for handoff in linked.chain(forms).chain(codes).chain([script]) {
        falsify(&shop, "POST orders", "/handoff", handoff.clone());
        let seen = learner.press("pay").await;
        assert!(seen.body.contains(UNREACHABLE), "{handoff}: {}", seen.status);
    }
}

#[tokio::test]
async fn a_code_gets_a_button_only_for_a_safe_scheme() {
    let shop = shop().await;
    for (text, has_button) in [
        ("upi://pay?pa=shop@bank&tn=\"><b>", true),
        ("https://provider.example/1", true),
        ("javascript:alert(1)//upi://", false),
        ("<svg onload=alert(1)>", false),
    ] {
        falsify(&shop, "POST orders", "/handoff", json!({ "type": "qr", "text": text }));
        let page = shop.world.arrive(shop.request()).await.press("pay").await;
        assert_eq!(page.heading(), "Scan to pay");
        assert_eq!(page.attributes("a.app", "href"), Vec::from_iter(has_button.then_some(text)));
        assert!(has_button || !page.body.contains("alert(1)"));
    }
}

#[tokio::test]
async fn a_form_posts_only_to_its_target_and_is_forgotten_once_the_order_is_spent() {
    let (name, value) = ("z\"><b>", "</form><script>alert(1)</script> learner@example.com");
    let form = Some(json!({ name: value, "a": "" }));
    let shop = shop_with(Setup { form, ..Setup::default() }).await;
    for is_paid in [true, false] {
        let learner = shop.world.arrive(shop.request()).await;
        let onward = learner.press("pay").await.header("location").to_owned();
        let page = Seen::at(&onward).await;
        assert_eq!(page.attributes("input", "name"), [name, "a"]);
        assert_eq!(page.attributes("input", "value"), [value, ""]);
        assert_eq!((page.texts("script").len(), page.texts("form").len()), (1, 1));
        let own = format!("form-action {}", shop.hosted.url.replace("127.0.0.1", "localhost"));
        let mut policy = page.header("content-security-policy").split(';').map(str::trim);
        assert!(policy.any(|directive| directive == own), "{:?}", page.headers);
        assert_eq!(page.header("cache-control"), "no-store");

        let kept = "orders WHERE handoff::text LIKE '%learner@example.com%'";
        assert_eq!(shop.world.db.count(kept).await, 1);
        if is_paid {
            let order = reference(&shop, &learner).await;
            shop.notify(&shop.hosted.attempt(&order, Tried::Taken).unwrap()).await;
        }
        learner.press("cancel").await.answer();
        assert_eq!(shop.world.db.count(kept).await, 0);
        assert_eq!(Seen::at(&onward).await.header("location"), learner.url);
    }
}
