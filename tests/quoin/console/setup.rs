//! The Setup page: the values, the checklist, the refusals and the report.

use futures_util::{StreamExt, stream};
use serde_json::Value;

use crate::support::{
    Message, Seen, Shop, World,
    cashfree::{self, SECRET, event, webhook},
    chat::{self, Chat},
    eventually, http,
    operator::{OPERATORS, Operator, PASSWORD},
    portal::{Endpoint, KEY, refund_request},
    process::Quoin,
    reconcile::{COLUMNS, upload},
};

async fn page(world: &World, account: &str) -> Seen {
    Operator::log_in(world, "reading").await.get(&format!("/setup?account={account}")).await
}

fn ticked(page: &Seen) -> Vec<String> {
    assert_eq!(page.status, 200, "{}", page.body);
    let mut steps = page.attributes(".steps .done", "data-step");
    steps.sort();
    steps
}

/// The steps that an account has earned so far.
struct Earned {
    steps: Vec<&'static str>,
    reader: Operator,
}

impl Earned {
    async fn none(world: &World) -> Self {
        Self { steps: Vec::new(), reader: Operator::log_in(world, "reading").await }
    }

    /// Waits for these ticks, and checks that there is none but those earned.
    async fn gains(&mut self, world: &World, steps: &[&'static str]) {
        self.steps.extend(steps);
        self.steps.sort_unstable();
        // Two more rounds of the watch, so that all that it had noted is stored.
        for _ in 0..2 {
            let now = world.db.column("SELECT now()::text").await.remove(0);
            world.db.wait_for(&format!("watch WHERE kept_at > '{now}'")).await;
        }
        let has_all =
            |now: &Vec<String>| self.steps.iter().all(|step| now.iter().any(|it| it == step));
        let look = async || Some(ticked(&self.reader.get("/setup").await)).filter(has_all);
        assert_eq!(eventually(steps, look).await, self.steps);
    }

    async fn loses(&mut self, world: &World, steps: &[&str]) {
        self.steps.retain(|step| !steps.contains(step));
        self.gains(world, &[]).await;
    }
}

#[tokio::test]
async fn each_tick_is_withheld_until_its_evidence_and_then_lasts() {
    let chat = Chat::start().await;
    let other = format!("[accounts.other]\nproviders = ['india']\n{}", chat.settings());
    let mut shop = Shop::for_a_clerk(&format!("{COLUMNS}\n{other}")).await;
    let (world, mut earned) = (&shop.world, Earned::none(&shop.world).await);
    chat.room().endpoint = Endpoint::Down;
    let accented = || shop.request().with("b_fname", "José");

    // A refused request, a link scanner, and all that another account does at the same provider.
    world.post_payment("acme", accented().signed_with("another key").encode()).await;
    let scanned = world.url(&format!("/accounts/acme/pay?{}", accented().signed()));
    assert_eq!(Seen::of(http().head(scanned)).await.status, 200);
    let theirs = world.arrive_at("other", accented()).await;
    let order = cashfree::order_on(&theirs.press("pay").await).unwrap();
    shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
    theirs.come_back().await;
    for amount in ["499.50", "1000.00"] {
        world.post_refund("other", &refund_request(&order, "INR", amount).signed()).await;
    }
    world.outbox_drained().await;
    earned.gains(world, &[]).await;
    assert_eq!(ticked(&page(world, "other").await).len(), 7);

    // Going back with a failure is no return, a sign is no accent, and these are no notices.
    world.portal.set(Endpoint::Down);
    world.arrive(shop.request().with("title-1", "100 €")).await.press("cancel").await;
    shop.notify(&event("WEBHOOK", serde_json::json!({}))).await;
    let (late, late_order) = shop.handed_off().await;
    let pending = shop.cashfree.attempt(&late_order, "PENDING").unwrap();
    Seen::of(webhook(&world.quoin.url, "another secret", pending.to_string())).await;
    earned.gains(world, &["signed_request"]).await;

    world.arrive(accented()).await;
    earned.gains(world, &["accents"]).await;

    let paid = shop.paid().await;
    world.db.wait_for(&format!("webhooks WHERE payment = '{paid}' AND attempts > 0")).await;
    assert_eq!(late.come_back().await.answer().status(), "300");
    earned.gains(world, &["return"]).await;

    world.portal.set(Endpoint::Up);
    earned.gains(world, &["webhook"]).await;

    world.portal.set(Endpoint::Down);
    shop.notify(&shop.cashfree.attempt(&late_order, "SUCCESS").unwrap()).await;
    world.portal.wait_for_attempts(late.id(), 1).await;
    earned.gains(world, &["notice"]).await;
    world.portal.set(Endpoint::Up);
    earned.gains(world, &["late_confirmation"]).await;

    // Refused, failed, still pending, and made in the provider's dashboard.
    world.refund(&paid, "INR", "9999.00").await;
    for (status, amount) in [("CANCELLED", "1499.50"), ("CANCELLED", "1.00"), ("PENDING", "2.00")] {
        shop.cashfree.inner().books.new_refunds = status;
        assert_ne!(world.refund(&paid, "INR", amount).await.status(), "100");
    }
    let charge = shop.cashfree.order(&late_order).charge();
    shop.notify(&shop.cashfree.refund_in_dashboard(&late_order, charge, 149_950)).await;
    world.db.wait_for("refunds WHERE origin = 'provider'").await;
    earned.gains(world, &[]).await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    let refunded = shop.paid().await;
    world.refund(&refunded, "INR", "499.50").await;
    earned.gains(world, &["partial_refund"]).await;
    world.refund(&refunded, "INR", "1000.00").await;
    earned.gains(world, &["full_refund"]).await;

    let operator = Operator::log_in(world, "acting").await;
    let test = operator.form("/setup", "Send a test").await.unwrap();
    assert!(Seen::of(operator.request(&test)).await.body.contains("was not sent: HTTP 502"));
    upload(&operator, "acme", "Transaction Code,Total\nNONE,INR 1.00\n").await;
    assert!(operator.get("/reconciliation").await.body.contains("Could not check: Cornerstone"));
    earned.gains(world, &[]).await;
    chat.room().endpoint = Endpoint::Up;
    assert_eq!(operator.submit(&test).await, "done");
    earned.gains(world, &["notification"]).await;
    upload(&operator, "acme", &format!("Transaction Code,Total\n{paid},INR 1499.50\n")).await;
    earned.gains(world, &["reconciliation"]).await;

    // They outlast a month, erasure, a restart, and more payments on either side than are read.
    world.outbox_drained().await;
    world.db.age(40).await;
    let crowd = "INSERT INTO payments (reference, token, account, unique_id, fingerprint, amount,
            currency, return_url, items, created_at, deadline, state)
        SELECT 'P' || n, n, 'acme', n, '', 1, 'INR', '', '[]', now() - n % 2 * interval '50 days',
            now(), 'failed'
        FROM generate_series(1, 1200) n";
    world.db.execute(crowd).await.unwrap();
    shop.world.reconfigure("[retention]\npersonal_data = '30d'").await;
    let world = &shop.world;
    let is_erased = async || (world.db.count("personal_data").await == 0).then_some(());
    eventually("erasure", is_erased).await;
    earned.reader = Operator::log_in(world, "reading").await;
    earned.gains(world, &[]).await;
    assert_eq!(earned.steps.len(), 10);
    let second = Quoin::start(world.quoin.settings.clone(), "info").await;
    let operator = Operator::try_log_in(&second.ops_url, "reading", PASSWORD).await.unwrap();
    assert_eq!(ticked(&operator.get("/setup").await), earned.steps);
}

#[tokio::test]
async fn a_change_of_settings_takes_back_only_the_ticks_that_rested_on_them() {
    let mut shop = Shop::for_a_clerk("").await;
    let mut earned = Earned::none(&shop.world).await;
    let buy = async |shop: &Shop| {
        let request = shop.request().with("b_fname", "Zoë");
        let (learner, order) = shop.world.hand_off(request, cashfree::order_on).await;
        shop.notify(&shop.cashfree.attempt(&order, "SUCCESS").unwrap()).await;
        learner.come_back().await;
        shop.world.outbox_drained().await;
    };
    buy(&shop).await;
    earned.gains(&shop.world, &["signed_request", "accents", "webhook", "return", "notice"]).await;

    shop.world.reconfigure("late_payment = 'refund'\n[providers.india]\nlabel = 'Cards'").await;
    earned.gains(&shop.world, &[]).await;
    let moved = format!("webhook_url = '{}/webhook?moved'", shop.world.portal.url);
    assert!(shop.world.reload(&moved).await.ok);
    earned.loses(&shop.world, &["webhook"]).await;
    assert!(page(&shop.world, "acme").await.body.contains("before a change to webhook_url"));
    shop.world.reconfigure("[providers.india]\napi_version = '2025-01-01'").await;
    earned.loses(&shop.world, &["return", "notice"]).await;

    // The portal goes on with the old key, which proves nothing of the new.
    shop.world.reconfigure(&format!("secret_key = 'new'\nother_secret_keys = ['{KEY}']")).await;
    earned.loses(&shop.world, &["signed_request", "accents"]).await;
    buy(&shop).await;
    earned.gains(&shop.world, &["notice"]).await;
    shop.world.post_payment("acme", shop.request().signed_with("new").encode()).await;
    earned.gains(&shop.world, &["signed_request"]).await;
}

#[tokio::test]
async fn a_hand_tick_names_its_operator_needs_the_role_and_can_be_undone() {
    let mut world = World::with(&format!("[accounts.other]\n{}", *OPERATORS)).await;
    let (acting, reading) =
        (Operator::log_in(&world, "acting").await, Operator::log_in(&world, "reading").await);
    let tick = acting.form("/setup?account=acme", "Tick").await.unwrap();
    assert!(reading.form("/setup", "Tick").await.is_none());
    let own_token = reading.get("").await.attributes("[name=token]", "value").remove(0);
    for (operator, form, status) in [
        (&reading, tick.clone().with("token", &own_token), 403),
        (&acting, tick.clone().with("token", "stale"), 403),
        (&acting, tick.clone().with("step", "webhook"), 400),
        (&acting, tick.clone().with("account", "nobody"), 404),
    ] {
        assert_eq!(Seen::of(operator.request(&form)).await.status, status);
    }
    assert!(ticked(&page(&world, "acme").await).is_empty());

    Seen::of(acting.request(&tick)).await;
    let shown = page(&world, "acme").await;
    assert_eq!(ticked(&shown), ["enrolled_on_return"]);
    assert!(shown.texts(".steps .done")[0].contains("by Operator acting"));
    assert!(ticked(&page(&world, "other").await).is_empty());
    Seen::of(acting.request(&acting.form("/setup", "Undo").await.unwrap())).await;
    assert!(ticked(&page(&world, "acme").await).is_empty());

    Seen::of(acting.request(&tick)).await;
    let mut earned = Earned { steps: vec!["enrolled_on_return"], reader: reading };
    world.reconfigure("secret_key = 'new'").await;
    earned.gains(&world, &[]).await;
    world.reconfigure("return_hosts = ['another.csod.com']").await;
    earned.loses(&world, &["enrolled_on_return"]).await;
}

/// What the page says of a refusal, once it has been worked out.
async fn explained(world: &World, account: &str, refused: &Seen) -> String {
    assert!(refused.status.is_client_error(), "{}", refused.status);
    let id = refused.header("x-request-id");
    let is_ready = |row: &String| row.contains(id) && !row.contains("not been worked out");
    world.db.wait_for(&format!("refusals WHERE request_id = '{id}' AND causes IS NOT NULL")).await;
    page(world, account).await.texts(".refusals li").into_iter().find(is_ready).unwrap()
}

#[tokio::test]
async fn refusals_are_explained_with_nothing_of_what_they_said() {
    let shop = Shop::for_a_clerk("[accounts.other]\nsecret_key = 'the other key'").await;
    let world = &shop.world;
    let request = || {
        Message::of(&[]).with_all(
            [
                "unique_id=1",
                "currency=USD",
                "amount=1.00",
                "return_url=http://127.0.0.1/",
                "b_fname=MARKED",
            ]
            .into_iter(),
        )
    };
    let with_first =
        |name: &str| Message([vec![(name.into(), "MARKED".into())], request().0].concat());
    for (form, cause) in [
        (request().signed_with("the other key").encode(), "the key of another account, other"),
        (request().signed_with(&format!("{KEY} ")).encode(), "stray whitespace"),
        (with_first("MARKED").signed(), "undeclared fixed parameter"),
        (request().renaming("amount", "MARKED").signed(), "a key map is missing"),
        (request().signed().replace("&amount", "&tax=MARKED&amount"), "not signed"),
        (format!("{}&MARKED=1&MARKED=2", request().encode()), "sent twice"),
        (request().with("return_url", "https://MARKED.example/").signed(), "return_hosts"),
        (request().with("b_lname", &"MARKED".repeat(5000)).encode(), "too large"),
    ] {
        let said = explained(world, "acme", &world.post_payment("acme", form).await).await;
        assert!(said.contains("Payment request") && said.contains(cause), "{cause}: {said}");
    }
    let lines = request().with("MARKED", "one\ntwo\rthree").signed();
    let in_ascii = request().with("b_lname", "MARKED Jos?").signed();
    for (form, cause) in [
        (lines.replace("%0A", "%0D%0A").replace("%0Dthree", "%0D%0Athree"), "mixed line breaks"),
        (in_ascii.replace("%3F", "%C3%A9"), r#"signed_as = "ascii""#),
    ] {
        let said = explained(world, "acme", &world.post_payment("acme", form).await).await;
        assert!(said.contains(cause), "{cause}: {said}");
    }
    let by_query = world.get_payment("acme", &request().signed().replace('&', "&amp;")).await;
    assert!(explained(world, "acme", &by_query).await.contains("passed through HTML"));
    let refund = refund_request("MARKED", "USD", "1.00").signed_with("the other key").encode();
    let said = explained(world, "acme", &world.post_refund("acme", &refund).await).await;
    assert!(said.contains("Refund request") && said.contains("another account"), "{said}");
    let notice = Seen::of(webhook(&world.quoin.url, "another secret", "MARKED")).await;
    let said = explained(world, "acme", &notice).await;
    assert!(said.contains("Notice for india") && said.contains("signature"), "{said}");

    assert_eq!(world.db.count("refusals r WHERE r::text ILIKE '%MARKED%'").await, 0);
    assert!(page(world, "other").await.texts(".refusals li").is_empty());
}

#[tokio::test]
async fn a_flood_is_bounded_and_pushes_out_only_its_own_kind() {
    let world = World::with(&format!("[accounts.other]\n{}", *OPERATORS)).await;
    let wrong = || world.request().signed_with("a wrong key").encode();
    let earlier = world.post_payment("other", wrong()).await;
    let refund = world.post_refund("acme", "signature=0").await;
    let flood = stream::iter(0..300).for_each_concurrent(8, async |number| {
        let account = if number % 10 == 0 { format!("nobody{number}") } else { "acme".into() };
        world.post_payment(&account, wrong()).await;
    });
    flood.await;
    let (last, later) =
        (world.post_payment("acme", wrong()).await, world.post_payment("other", wrong()).await);
    for (account, refused) in
        [("other", &earlier), ("other", &later), ("acme", &refund), ("acme", &last)]
    {
        explained(&world, account, refused).await;
    }
    assert_eq!(world.db.count("refusals").await, 10 + 3);
}

#[tokio::test]
async fn the_page_has_the_values_of_check_and_the_report_has_nothing_private() {
    let chat = Chat::start().await;
    let account = format!(
        "refund_header_parameters = 'X-Token=header-secret'
         refund_request_parameters = 'tenant=fixed-refund-value'
         payment_request_parameters = 'site=fixed-payment-value'
         refund_response_key_map = 'status=result'
         branding = {{ name = 'Private Academy', support_email = 'help@private.example' }}
         report.api = {{ url = 'https://127.0.0.1:1', client_id = 'api-id', client_secret = 'api-secret' }}
         {}email = {{ smtp_url = 'smtp://mailer:mail-secret@127.0.0.1:1', from = 'a@private.example', to = 'b@private.example' }}
         [single_sign_on]\nheader = 'X-Email'\nproxies = ['127.0.0.1/32']
         [operators.priya]\nrole = 'acting'\nidentity = 'priya@private.example'",
        chat.settings()
    );
    let shop = Shop::for_a_clerk(&account).await;
    let world = &shop.world;
    shop.paid_for(shop.request().with("b_fname", "Zoë").with("b_email", "zoe@private.example"))
        .await;
    let as_priya = |request: reqwest::RequestBuilder| {
        Seen::of(request.header("x-email", "priya@private.example"))
    };
    let console = format!("{}/console/setup", world.quoin.ops_url);
    let token = as_priya(http().get(&console)).await.attributes("[name=token]", "value").remove(0);
    let tick = format!("token={token}&account=acme&step=forgery&done=true");
    assert_eq!(as_priya(http().post(&console).body(tick)).await.status, 303);
    let refused = world
        .post_payment("acme", shop.request().with("site", "fixed-payment-value").encode())
        .await;
    explained(world, "acme", &refused).await;

    let (shown, checked) =
        (page(world, "acme").await, world.quoin.run(&["check", "--offline"], b"").out);
    let values: Vec<_> =
        shown.texts(".values dt").into_iter().zip(shown.texts(".values dd")).collect();
    assert_eq!(values.len(), 22);
    for (field, value) in values {
        assert!(checked.contains(&format!("  {field:<48}{value}\n")), "{field}");
    }
    let webhook_url = format!("{}/webhook", world.portal.url);
    let secrets = [
        KEY,
        SECRET,
        chat::TOKEN,
        "header-secret",
        "api-secret",
        "mail-secret",
        "$argon2",
        &webhook_url,
        world.db.url.as_str(),
    ];
    assert_eq!(secrets.iter().find(|secret| shown.body.contains(**secret)), None);

    let download = Operator::log_in(world, "reading").await.get("/setup/report?account=acme").await;
    assert!(download.header("content-disposition").contains("quoin-setup-acme.json"));
    let private = [
        "fixed-refund-value",
        "fixed-payment-value",
        "priya",
        "rivate",
        "Zoë",
        "mailer",
        "api-id",
        "127.0.0.1",
        "csod.com",
        "://",
        "@",
    ];
    assert_eq!(secrets.iter().chain(&private).find(|text| download.body.contains(**text)), None);
    let report: Value = serde_json::from_str(&download.body).unwrap();
    assert!(
        world
            .quoin
            .run(&["--version"], b"")
            .out
            .contains(report["versions"]["quoin"].as_str().unwrap())
    );
    assert_eq!(report["account"]["refund_response_key_map"], "status=result");
    assert_eq!(report["providers"][0]["kind"], "cashfree");
    assert_eq!(report["checklist"][4]["steps"]["forgery"]["status"], "done");
    assert_eq!(report["refused"][0]["request_id"], refused.header("x-request-id"));
    assert_eq!(Seen::at(&format!("{console}/report")).await.status, 303);
}
