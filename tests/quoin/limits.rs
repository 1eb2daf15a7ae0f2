//! Sizes above real use pass, and anything past the limits is refused plainly.

use tokio::{io::AsyncReadExt, net::TcpStream};

use crate::support::{
    Seen, Shop, World,
    cashfree::{SECRET, event, order_on, webhook},
    finzen::Finzen,
    http,
    operator::{OPERATORS, Operator},
    payconnect::PayConnect,
    portal::refund_request,
    raw::{last_words, send_raw},
};

fn post_head(length: usize) -> String {
    format!("POST /accounts/acme/pay HTTP/1.1\r\nHost: quoin\r\nContent-Length: {length}\r\n\r\n")
}

#[tokio::test]
async fn five_hundred_items_and_fifty_full_custom_fields_in_japanese_are_a_purchase() {
    let world = World::start().await;
    let mut request = world.request();
    for n in 1..=500 {
        for field in
            "qty price loid subtotal total discount usage_type product_code billing_entity tax"
                .split(' ')
        {
            request.0.push((format!("{field}-{n}"), "1.00".into()));
        }
        request.0.extend([
            (format!("title-{n}"), "研".repeat(200)),
            (format!("provider-{n}"), "社".repeat(100)),
        ]);
    }
    for n in 1..=50 {
        request.0.extend([
            (format!("cf_label-{n}"), "名".repeat(2000)),
            (format!("cf_value-{n}"), "値".repeat(4000)),
        ]);
    }
    let learner = world.paying(request).await;
    assert_eq!(learner.look().await.texts(".items li").len(), 500);
    assert_eq!(learner.press("approve").await.answer().status(), "100");
}

#[tokio::test]
async fn past_a_size_limit_the_refusal_says_which() {
    let world = World::start().await;
    let announced = last_words(send_raw(&world, &post_head(8 * 1024 * 1024 + 1)).await).await;
    assert!(announced.starts_with("HTTP/1.1 413") && announced.contains("body is too large"));
    let chunked = format!(
        "POST /checkout/x HTTP/1.1\r\nHost: q\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n8001\r\n{}\r\n0\r\n\r\n",
        "a".repeat(0x8001)
    );
    assert!(last_words(send_raw(&world, &chunked).await).await.starts_with("HTTP/1.1 413"));

    let fields = world
        .post_payment("acme", (0..10_001).map(|n| format!("f{n}=&")).collect::<String>())
        .await;
    assert!(fields.status == 413 && fields.body.contains("more than 10000 fields"));
    let head = format!("GET /healthz HTTP/1.1\r\nHost: q\r\nBig: {}", "a".repeat(128 * 1024));
    assert!(
        last_words(send_raw(&world, &head[..128 * 1024]).await).await.starts_with("HTTP/1.1 431")
    );
    let long = world.get_payment("acme", &"a".repeat(60_001)).await;
    assert!(long.status == 414 && long.body.contains("form post"));
    assert_eq!(
        world
            .get_payment("acme", &world.request().with("cf_value-1", &"a".repeat(59_000)).signed())
            .await
            .status,
        303
    );
}

/// Returns once Quoin has admitted the request, and waits for its body.
async fn hold_a_place(world: &World) -> TcpStream {
    const GO_ON: &[u8] = b"HTTP/1.1 100 Continue\r\n\r\n";
    let head = post_head(10).replace("Host:", "Expect: 100-continue\r\nHost:");
    let (mut stream, mut reply) = (send_raw(world, &head).await, [0; GO_ON.len()]);
    stream.read_exact(&mut reply).await.unwrap();
    assert_eq!(reply, GO_ON);
    stream
}

#[tokio::test]
async fn slow_clients_are_dropped_and_a_crowd_is_turned_away() {
    let world = World::with("[server]\nclient_timeout = '2s'\nmax_concurrent_requests = 2").await;
    let slow_head = send_raw(&world, "GET /healthz HTTP/1.1\r\nHost: qu").await;
    let slow_bodies = [hold_a_place(&world).await, hold_a_place(&world).await];
    let health = world.url("/healthz");
    let busy = Seen::at(&health).await;
    assert_eq!(busy.status, 503);
    assert!(busy.header("retry-after") == "1" && busy.body.contains("Too many requests"));

    assert!(!last_words(slow_head).await.contains("200"));
    for stream in slow_bodies {
        assert!(last_words(stream).await.starts_with("HTTP/1.1 408"));
    }
    assert_eq!(Seen::at(&health).await.status, 200);
}

#[tokio::test]
async fn nul_bytes_bad_utf8_and_deep_json_never_give_a_500() {
    let (finzen, payconnect) = (Finzen::start().await, PayConnect::start().await);
    let shop =
        Shop::with("", &format!("{}{}{}", finzen.settings(), payconnect.settings(), *OPERATORS))
            .await;
    let world = &shop.world;

    // In signed free text, NUL is stored as U+FFFD and blocks nothing.
    let request = ["b_fname", "b_email", "title-1", "logo_url", "odd\0name"]
        .into_iter()
        .fold(shop.request(), |r, field| r.with(field, "a\0b"));
    let learner = world.arrive(request).await;
    let order = order_on(&learner.press("pay").await).unwrap();
    shop.cashfree.attempt(&order, "SUCCESS");
    assert_eq!(learner.come_back().await.answer().status(), "100");
    assert_eq!(
        world
            .ask_refund(&refund_request(&order, "INR", "1.00").with("reason", "a\0b"))
            .await
            .status(),
        "300"
    );
    let nul = "\0";
    let refund = serde_json::json!({ "cf_refund_id": nul, "refund_id": nul, "order_id": order, "refund_amount": 1, "refund_currency": "INR", "refund_status": nul });
    for (kind, data) in [
        (nul, serde_json::json!({})),
        ("PAYMENT_SUCCESS_WEBHOOK", serde_json::json!({ "order": { "order_id": nul } })),
        ("REFUND_STATUS_WEBHOOK", serde_json::json!({ "refund": refund })),
        ("ICA_SETTLEMENT_UPDATE", serde_json::json!({ "settlement_id": nul, "status": nul })),
        (
            "PAYMENT_VERIFICATION_UPDATE",
            serde_json::json!({ "cf_payment_id": nul, "payment_verification_status": nul }),
        ),
    ] {
        shop.notify(&event(kind, data)).await;
    }

    let operator = Operator::log_in(world, "acting").await;
    let deep = format!(
        r#"{{"type":"REFUND_STATUS_WEBHOOK","transaction":{0},"data":{0}}}"#,
        "[".repeat(30_000) + &"]".repeat(30_000)
    );
    let mut requests = vec![];
    for bad in ["%00", "%FF", "%C0%80", "%ED%A0%80", "%"] {
        for path in [
            "/accounts/_/pay",
            "/accounts/acme/pay?unique_id=_&_=_",
            "/accounts/acme/refund?unique_id=_",
            "/checkout/_",
            "/checkout/_/return",
            "/checkout/_/status",
            "/providers/_/webhook",
        ] {
            let url = world.url(&path.replace("unique_id", "unique%5Fid").replace('_', bad));
            requests.extend([
                http().get(&url),
                http().post(&url).body(format!("action=pay&provider={bad}")),
            ]);
        }
        requests.push(http().post(&learner.url).body(format!("action=pay&provider={bad}")));
        for path in [
            "/payments/_",
            "/payments?q=_&account=_&after=_&state=_",
            "/export.csv?account=_",
            "/cases?before=_",
        ] {
            requests.push(
                http()
                    .get(operator.console.clone() + &path.replace('_', bad))
                    .header("cookie", &operator.cookie),
            );
        }
        requests.push(
            http()
                .post(format!("{}/login", operator.console))
                .body(format!("name={bad}&password={bad}")),
        );
    }
    for body in [b"\0".as_slice(), b"\xFF\xFE", b"{\"type\":\"\xFF\"}", deep.as_bytes()] {
        requests.push(webhook(&world.quoin.url, SECRET, body));
        let paths = ["/providers/upi/webhook", "/providers/qrph/webhook", "/accounts/acme/pay"];
        requests.extend(paths.map(|path| http().post(world.url(path)).body(body.to_vec())));
    }
    for request in requests {
        let reply = request.send().await.unwrap();
        assert!(!reply.status().is_server_error(), "{}", reply.url());
    }
}
