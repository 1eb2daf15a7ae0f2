use crate::support::{
    Message, Seen, World,
    operator::{Form, OPERATORS, Operator, PASSWORD},
};

const PAGES: [&str; 7] =
    ["", "/payments", "/export.csv", "/cases", "/settlements", "/verifications", "/messages"];

#[tokio::test]
async fn with_no_operator_the_console_is_off() {
    let world = World::start().await;
    for path in ["/console", "/console/login"] {
        assert_eq!(Seen::at(&format!("{}{path}", world.quoin.ops_url)).await.status, 404);
    }
}

#[tokio::test]
async fn neither_console_nor_metrics_answers_on_the_public_listener() {
    let world = World::with(&OPERATORS).await;
    let inside = Operator::log_in(&world, "acting").await;
    let outside = Operator { console: world.url("/console"), cookie: inside.cookie.clone() };
    for page in PAGES.into_iter().chain(["/login"]) {
        assert_eq!(
            (inside.get(page).await.status.as_u16(), outside.get(page).await.status.as_u16()),
            (200, 404),
            "{page}"
        );
    }
    assert_eq!(Seen::at(&world.url("/metrics")).await.status, 404);
}

#[tokio::test]
async fn nothing_is_shown_or_done_without_the_right_session() {
    let world = World::with(&OPERATORS).await;
    let (_, paid) = world.purchase().await;
    world.refund("unknown", "USD", "1.00").await;
    let (acting, reading) =
        (Operator::log_in(&world, "acting").await, Operator::log_in(&world, "reading").await);
    let payment = format!("/payments/{paid}");
    let record = acting.form(&payment, "Record refund").await.unwrap().with("amount", "1.00");
    let close = acting.form("/cases", "Close case").await.unwrap().with("note", "Seen");
    let mut forms = vec![close];
    forms.extend(
        ["ask", "resend", "refund", "paid_by_hand", "not_paid_by_hand", "record_refund"]
            .map(|a| record.clone().with("action", a)),
    );

    let promoted = reading.cookie.replace(":reading", ":acting");
    for cookie in ["", "quoin_console=", "quoin_console=GUESS:acting", &promoted] {
        let stranger = Operator { console: acting.console.clone(), cookie: cookie.into() };
        for page in PAGES.into_iter().chain([payment.as_str()]) {
            let seen = stranger.get(page).await;
            assert_eq!(
                (seen.header("location"), seen.body.as_str()),
                ("/console/login", ""),
                "{page}"
            );
        }
        for form in &forms {
            assert_eq!(Seen::of(stranger.request(form)).await.header("location"), "/console/login");
        }
    }

    assert!(reading.get(&payment).await.texts("main form").is_empty());
    let readers_token = reading.form("", "Log out").await.unwrap().fields.get("token").to_owned();
    for form in &forms {
        for refused in [
            reading.request(&form.clone().with("token", &readers_token)),
            acting.request(&form.clone().with("token", &readers_token)),
            acting.request(&form.clone().with("token", "")),
            acting.request(form).header("sec-fetch-site", "same-site"),
            acting.request(form).header("origin", "http://127.0.0.1:1"),
            acting.request(form).header("origin", "null"),
        ] {
            assert_eq!(Seen::of(refused).await.status, 403);
        }
    }
    assert_eq!(world.db.count("history WHERE actor LIKE 'Operator%'").await, 0);
    assert_eq!(acting.submit(&record).await, "done");
}

#[tokio::test]
async fn another_site_cannot_log_anyone_in() {
    let world = World::with(&OPERATORS).await;
    let visitor =
        Operator { console: format!("{}/console", world.quoin.ops_url), cookie: String::new() };
    let form = Form {
        path: "/login".into(),
        fields: Message::of(&[("name", "acting"), ("password", PASSWORD)]),
    };
    assert_eq!(
        Seen::of(visitor.request(&form).header("sec-fetch-site", "cross-site")).await.status,
        403
    );
    let own = Seen::of(visitor.request(&form).header("origin", &world.quoin.ops_url)).await;
    assert!(own.header("set-cookie").contains("HttpOnly; SameSite=Strict"));
}

#[tokio::test]
async fn logging_in_is_throttled_across_restarts() {
    let mut world = World::with(&OPERATORS).await;
    let url = world.quoin.ops_url.clone();
    assert_eq!(Operator::try_log_in(&url, "nobody", PASSWORD).await.unwrap_err().status, 401);
    for _ in 0..5 {
        assert_eq!(Operator::try_log_in(&url, "acting", "a guess").await.unwrap_err().status, 401);
    }
    world.quoin.restart().await;
    assert_eq!(Operator::try_log_in(&url, "acting", PASSWORD).await.unwrap_err().status, 429);
    Operator::log_in(&world, "reading").await;
}

#[tokio::test]
async fn a_session_ends_on_log_out_expiry_or_a_new_password() {
    let mut world = World::with(&OPERATORS).await;
    let leaving = Operator::log_in(&world, "acting").await;
    Seen::of(leaving.request(&leaving.form("", "Log out").await.unwrap())).await;
    assert_eq!(leaving.get("").await.status, 303);

    let idle = Operator::log_in(&world, "acting").await;
    world.db.execute("UPDATE console_sessions SET expires_at = now()").await.unwrap();
    assert_eq!(idle.get("").await.status, 303);

    let (changed, other) =
        (Operator::log_in(&world, "acting").await, Operator::log_in(&world, "reading").await);
    let hash = crate::support::process::finish(
        &mut crate::support::process::command(&["hash-password"]),
        b"another long password",
    )
    .out;
    world.reconfigure(&format!("[operators.acting]\npassword_hash = '{}'", hash.trim())).await;
    assert_eq!(
        (changed.get("").await.status.as_u16(), other.get("").await.status.as_u16()),
        (303, 200)
    );
}
