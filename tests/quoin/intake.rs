//! Payment requests: what is accepted, and how the rest is refused.

use futures_util::future::join_all;

use crate::support::{Learner, Message, Seen, World, portal::KEY};

#[tokio::test]
async fn awkward_text_verifies_by_both_methods_and_is_shown_as_text() {
    let world = World::start().await;
    for title in
        [r#"C++ & "R" (50%) <b> 研修 "#, "Sécurité à l'école", "Two\nlines", "a=b</bdi><script>"]
    {
        let request = world.request().with("title-1", title).with("qty-1", "1").signed_with(KEY);
        let by_query = world.get_payment("acme", &request.encode()).await;
        // A browser posts each line break as CRLF.
        let by_form = world.post_payment("acme", request.encode().replace("%0A", "%0D%0A")).await;
        assert_eq!(by_query.status, 303, "{title}");
        assert_eq!(by_query.header("location"), by_form.header("location"));
        let page = Seen::at(by_form.header("location")).await;
        assert_eq!(page.texts(".items li > div > bdi"), [title]);
        assert!(page.texts(".items b, .items script").is_empty());
    }
    let signed_as_crlf = world.request().with("cf_value-1", "Two\r\nlines");
    assert_eq!(world.post_payment("acme", signed_as_crlf.signed()).await.status, 303);
}

#[tokio::test]
async fn amounts_stay_exact_from_request_to_webhook() {
    let world = World::start().await;
    for (currency, amount, shown) in
        [("JPY", "10000.00", "¥10,000"), ("KWD", "18.605", "KWD\u{a0}18.605")]
    {
        let learner = world.paying(world.request().priced(currency, amount)).await;
        assert_eq!(learner.look().await.texts(".total dd"), [shown]);
        assert_eq!(learner.press("approve").await.answer().get("paid_amount"), amount);
        assert_eq!(world.portal.webhook(learner.id(), "100").await.get("amount"), amount);
    }
    assert_eq!(
        world.db.column("SELECT amount FROM sandbox_orders ORDER BY 1").await,
        ["18.605", "10000.00"]
    );
}

#[tokio::test]
async fn an_amount_that_cannot_be_taken_exactly_fails_cleanly() {
    let world = World::start().await;
    let answer = world.arrive(world.request().priced("JPY", "1234.56")).await.look().await.answer();
    assert_eq!(
        (answer.status(), answer.get("error_msg")),
        ("101", "The provider cannot take this exact amount")
    );
    assert_eq!(world.db.count("orders").await, 0);
}

#[tokio::test]
async fn a_cart_that_does_not_add_up_is_charged_its_amount() {
    let world = World::start().await;
    let cart = (world.request().with("tax", "7.00").with("fee", "1.50"))
        .with("qty-1", "2")
        .with("price-1", "30.00")
        .with("title-1", "First")
        .with("discount-1", "5.00")
        .with("qty-2", "1")
        .with("price-2", "999.00")
        .with("title-2", "Second");
    let learner = world.paying(cart).await;
    let page = learner.look().await;
    assert_eq!(page.texts(".items li > div > bdi"), ["First", "Second"]);
    assert_eq!(page.texts(".summary data"), ["$100.00"]);
    assert_eq!(learner.press("approve").await.answer().get("paid_amount"), "100.00");
    assert_eq!(world.db.column("SELECT amount FROM sandbox_orders").await, ["100.00"]);
}

#[tokio::test]
async fn a_figure_that_is_only_shown_never_blocks_and_those_shown_add_up() {
    let world = World::start().await;
    for (fields, shown) in [
        ("amount=107.66 price-1=120.00 discount-1=-12.34 total-1=107.66", "120.00 -12.34 107.66"),
        ("amount=107.66 price-1=120.00 total-1=107.66", "120.00 -12.34 107.66"),
        ("fee=-0.01 price-1=100.01", "100.01 -0.01 100.00"),
        ("tax=-0.01 qty-1=2.0 price-1=55.00 discount-1=9.99", "110.00 -9.99 -0.01 100.00"),
        ("tax=10 qty-1=2 price-1=50.00 discount-1=5.00", "100.00 -10.00 10.00 100.00"),
        ("tax=15.25 price-1=100.00", "100.00 100.00"),
        ("price-1=130.00 price-2=-30.00", "130.00 -30.00 100.00"),
        ("price-1=n/a total-1=100.00 tax=1,50 fee=NaN locale=en/US", "100.00 100.00"),
        ("qty-1=2 price-1=100.00 discount-1=0.00 total-1=100.00", "100.00 100.00"),
        (
            "price-1=105.00 discount-1=10.00 total-1=95.00 tax=10.00 fee=5.00",
            "105.00 -10.00 5.00 100.00",
        ),
        ("tax=8.00", "100.00"),
        ("qty-1=4000000000 price-1=999999999999999.00 fee=1e999", "100.00"),
    ] {
        let request = world.request().with_all(fields.split(' '));
        let page = world.arrive(request).await.look().await;
        assert_eq!(page.attributes(".summary data", "value").join(" "), shown, "{fields}");
    }
}

#[tokio::test]
async fn what_a_form_or_a_configured_url_adds_is_ignored_and_never_believed() {
    let world = World::with("payment_request_parameters = 'channel=lms, region=eu'").await;
    let request = world.request().with("title-1", "Two\rlines").with(" region", "eu");
    let signed = request.signed().replace("%0D", "%0D%0A");
    let among = |added: &str| signed.replace("&signature", &format!("&{added}&signature"));
    let page = world.post_payment("acme", signed.clone()).await.header("location").to_owned();
    for form in [
        format!("{signed}&btnPay=Pay"),
        format!("__VIEWSTATE=%FF&__VIEWSTATE=b&{signed}&go.x=1&=&title-1x=Free&title-2=Free"),
        among("ctl00%24btnPay=Pay"),
    ] {
        assert_eq!(
            world.post_payment("acme", form.clone()).await.header("location"),
            page,
            "{form}"
        );
    }
    for own in [
        "amount=1.00&",
        "a=1&locale=fr&signature=0&b&",
        "region=us&",
        "next=/x?y=1?",
        "?",
        "src=caf%E9&",
    ] {
        let seen = world.get_payment("acme", &format!("{own}{signed}&utm_source=mail")).await;
        assert_eq!(seen.header("location"), page, "{own}");
    }
    assert_eq!(Seen::at(&page).await.texts(".items li").len(), 1);
    assert_eq!(world.db.column("SELECT amount || locale FROM payments").await, ["100.00en-US"]);

    let unsigned_parameter =
        world.request().signed().replace("&signature", "&channel=lms&signature");
    assert_eq!(world.post_payment("acme", unsigned_parameter).await.status, 303);
    assert_eq!(world.post_payment("acme", among("title-2=Free")).await.status, 403);
}

#[tokio::test]
async fn every_key_map_and_fixed_parameter_applies() {
    let world = World::with(
        "payment_request_parameters = 'channel=lms, region=eu'
         payment_request_key_map = 'unique_id=txnId,amount=txn_amount,signature=mac'
         billing_address_key_map = 'b_email=mail'
         shipping_address_key_map = 's_fname=to'
         payment_response_key_map = 'unique_id=uid,status=result,error_msg=result,transaction_id=txnId&signature=hashkey'",
    )
    .await;
    let mut request =
        (world.request().renaming("unique_id", "txnId").renaming("amount", "txn_amount"))
            .with("mail", "A@example.com")
            .with("to", "Asha")
            .with("region", "eu")
            .with("added_later", "kept");
    request.0.insert(0, ("channel".into(), "lms".into()));
    let sign = |request: &Message| request.signed_with(KEY).renaming("signature", "mac").encode();

    let wrong = world.post_payment("acme", sign(&request.clone().with("region", "us"))).await;
    assert!(wrong.body.contains("The fixed parameter region does not have its declared value"));

    let url = world
        .get_payment("acme", &format!("source=csod.exe&{}", sign(&request)))
        .await
        .header("location")
        .into();
    let answer = Learner { request: request.clone(), url }.press("cancel").await.carried().unwrap();
    assert_eq!(answer.names(), ["uid", "result", "hashkey"]);
    assert_eq!(
        answer.verified(KEY),
        Message::of(&[("uid", request.get("txnId")), ("result", "101")])
    );
    let kept = world
        .db
        .column("SELECT concat(email, ' ', buyer->>'name', ' ', fields->-1) FROM personal_data")
        .await;
    assert_eq!(kept, [r#"a@example.com Asha ["added_later","kept"]"#]);
}

#[tokio::test]
async fn fifty_identical_requests_make_one_payment() {
    let world = World::start().await;
    let request = world.request();
    let learners = join_all((0..50).map(|_| world.arrive(request.clone()))).await;
    assert!(learners.iter().all(|learner| learner.url == learners[0].url));

    let cheaper = world.post_payment("acme", request.with("amount", "1.00").signed()).await;
    assert_eq!(cheaper.status, 409);
    assert_eq!(world.db.column("SELECT amount FROM payments").await, ["100.00"]);
}

#[tokio::test]
async fn a_refusal_is_explained_and_logged_and_stores_nothing() {
    let world = World::start().await;
    let good = || world.request();
    let mut undeclared = good();
    undeclared.0.insert(2, ("channel".into(), "lms".into()));
    for (form, status, cause) in [
        (good().signed_with("another key").encode(), 403, "signature does not match"),
        (good().encode(), 400, "signature is missing"),
        (good().without("currency").signed(), 400, "field currency is missing"),
        (good().without("return_url").signed(), 400, "field return_url is missing"),
        (good().with("amount", "100").signed(), 400, "field amount is malformed"),
        (good().with("amount", "-1.00").signed(), 400, "field amount is malformed"),
        (good().with("currency", "usd").signed(), 400, "field currency is malformed"),
        (
            good().without("amount").with("amount", "1.00").signed(),
            400,
            "field amount is neither expected",
        ),
        (
            good().with("return_url", "https://evil.example/").signed(),
            400,
            "is not on a host listed",
        ),
        (undeclared.signed(), 400, "field channel is neither expected"),
        (good().signed() + "&amount=1.00", 400, "field amount is sent twice"),
        (good().signed() + "&a%3Db=c", 400, "contains an equals sign"),
        (good().signed() + "&b_city=Orl%E9ans", 400, "not encoded as UTF-8"),
    ] {
        let seen = world.post_payment("acme", form).await;
        assert_eq!(seen.status, status, "{cause}");
        let (facts, id) = (seen.texts("dd"), seen.header("x-request-id"));
        assert!(facts[0].contains(cause) && facts[1] == id, "{facts:?}");
        assert!(seen.carried().is_none());
        assert!(world.quoin.process.logged(id).await.contains(cause));
    }
    assert_eq!(world.post_payment("nobody", good().signed()).await.status, 404);
    assert_eq!(world.db.count("payments").await, 0);
}

#[tokio::test]
async fn answers_use_the_key_that_verified_the_request() {
    let world =
        World::with("secret_key = 'the new key'\nother_secret_keys = ['testSecretKey']").await;
    let (learner, _) = world.purchase().await;
    world.portal.webhook(learner.id(), "100").await;

    let request = world.request();
    let lower_case =
        request.clone().with("signature", &request.signature("the new key", "").to_lowercase());
    let url = world.post_payment("acme", lower_case.encode()).await.header("location").into();
    let answer = Learner { request, url }.press("cancel").await.carried().unwrap();
    assert_eq!(answer.verified("the new key").status(), "101");
}

#[tokio::test]
async fn a_test_account_can_run_without_a_key() {
    let world =
        World::with("allow_unsigned = true\nsecret_key = '(unset)'\nwebhook_url = '(unset)'").await;
    let request = world.request();
    let url = world.post_payment("acme", request.encode()).await.header("location").into();
    let learner = Learner { request, url };
    learner.press("pay").await;
    let answer = learner.press("approve").await.carried().unwrap();
    assert_eq!(answer.names(), ["unique_id", "status", "transaction_id", "paid_amount"]);
    assert_eq!(world.db.count("webhooks").await, 0);
}

#[tokio::test]
async fn a_logo_is_shown_only_from_a_listed_host() {
    let world = World::with("branding.logo_hosts = ['cdn.example']").await;
    for (host, shown) in
        [("portalname.csod.com", true), ("cdn.example", true), ("evil.example", false)]
    {
        let logo = format!("https://{host}/logo.png");
        let page = world.arrive(world.request().with("logo_url", &logo)).await.look().await;
        assert_eq!(page.attributes("img", "src").contains(&logo), shown);
        assert_eq!(page.header("content-security-policy").contains(host), shown);
    }
}
