use crate::support::{
    Message, Seen, World, http,
    learner::post_form,
    operator::{OPERATORS, Operator, PASSWORD},
};

#[tokio::test]
async fn under_a_prefix_every_link_form_and_redirect_keeps_it() {
    let world = World::with(&format!(
        "[server]\nops_url = 'https://admin.example.com/tools/quoin/'\n{}",
        *OPERATORS
    ))
    .await;
    let (_, paid) = world.purchase().await;
    for _ in 0..3 {
        world.refund(&paid, "USD", "1.00").await;
    }
    // Whether the proxy strips it or keeps it.
    for base in [world.quoin.ops_url.clone(), format!("{}/tools/quoin", world.quoin.ops_url)] {
        assert_eq!(Seen::at(&format!("{base}/")).await.header("location"), "/tools/quoin/console");
        assert_eq!(
            Seen::at(&format!("{base}/console")).await.header("location"),
            "/tools/quoin/console/login"
        );
        let form = Message::of(&[("name", "acting"), ("password", PASSWORD)]).encode();
        let login = Seen::of(
            post_form(&format!("{base}/console/login"), form)
                .header("origin", "https://admin.example.com"),
        )
        .await;
        assert!(login.header("set-cookie").contains("Path=/tools/quoin/console;"));

        let operator = Operator::try_log_in(&base, "acting", PASSWORD).await.unwrap();
        let payment = format!("/payments/{paid}");
        for path in [
            "",
            "/login",
            "/payments",
            &payment,
            "/cases",
            "/cases?kind=repeated_refund",
            "/verifications",
            "/payments/none",
        ] {
            let page = operator.get(path).await;
            let targets = [("a", "href"), ("form", "action"), ("button", "formaction")]
                .map(|(tag, name)| page.attributes(tag, name))
                .concat();
            assert!(
                !targets.is_empty()
                    && targets.iter().all(|target| target.starts_with("/tools/quoin/console")),
                "{path}: {targets:?}"
            );
        }
    }
}

#[tokio::test]
async fn a_header_names_an_operator_only_from_a_listed_proxy() {
    let mut world = World::with(&OPERATORS).await;
    world.refund("unknown", "USD", "1.00").await;
    let console = format!("{}/console", world.quoin.ops_url);
    let cases = |identity: &str| {
        http()
            .get(format!("{console}/cases"))
            .header("x-forwarded-email", identity)
            .header("x-forwarded-for", "10.0.0.7")
    };
    assert_eq!(Seen::of(cases("acting")).await.status, 303);

    let sign_on = |proxy| {
        format!(
            "[single_sign_on]\nheader = 'X-Forwarded-Email'\nproxies = ['{proxy}']\n[operators.ana]\nrole = 'acting'\nidentity = 'Ana@example.com'"
        )
    };
    world
        .reconfigure(&format!("[server]\ntrusted_proxies = ['127.0.0.1']\n{}", sign_on("10.0.0.7")))
        .await;
    assert_eq!(Seen::of(cases("ana@example.com")).await.status, 303);

    world.reconfigure(&sign_on("127.0.0.1")).await;
    for refused in [
        cases("acting"),
        cases(""),
        cases("eve@example.com").header("x-forwarded-email", "ana@example.com"),
    ] {
        assert_eq!(Seen::of(refused).await.status, 403);
    }
    assert_eq!(
        Operator::try_log_in(&world.quoin.ops_url, "ana", PASSWORD).await.unwrap_err().status,
        401
    );
    let token =
        Seen::of(cases("ANA@example.com")).await.attributes("[name=token]", "value").remove(0);
    for (token, status) in [("", 403), (&token, 303)] {
        let close =
            post_form(&format!("{console}/cases/1/close"), format!("note=Seen&token={token}"));
        assert_eq!(
            Seen::of(close.header("x-forwarded-email", "ana@example.com")).await.status,
            status
        );
    }
    assert_eq!(world.db.column("SELECT closed_by FROM cases").await, ["Operator ana"]);
}
