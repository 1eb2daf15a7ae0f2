//! Every page, audited.

use axum::{Router, routing::get};
use fantoccini::Locator;

use super::{
    arrive,
    chromium::{Chromium, Without},
};
use crate::support::{
    HostedShop, Learner, Message, Seen, Shop, World,
    cashfree::{SECRET, SETTLEMENT, event, webhook},
    demo,
    finzen::Finzen,
    hosted::Kind,
    operator::{OPERATORS, Operator, PASSWORD},
    payconnect::{Notice, PayConnect},
    reconcile::upload,
    serve,
};

const LOGO: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 36 36'><rect width='36' height='36' rx='6' fill='#0b6b5a'/><path d='M9 27 18 8l9 19' fill='none' stroke='#fff' stroke-width='4'/></svg>";

/// The keys of a fully branded account, and the logo's address.
async fn branding(color: &str) -> (String, String) {
    let logo = serve(
        Router::new().route("/logo.svg", get(async || ([("content-type", "image/svg+xml")], LOGO))),
    )
    .await
        + "/logo.svg";
    let links = ["terms", "refund", "privacy", "contact"]
        .map(|page| format!("{page}_url = 'https://academy.example/{page}'"))
        .join(", ");
    let keys = format!(
        "branding = {{ name = 'Acme Academy', color = '{color}', logo_url = '{logo}', support_email = 'help@academy.example', {links} }}\n"
    );
    (keys, logo)
}

fn cart(world: &World, currency: &str) -> Message {
    (world
        .request()
        .priced(currency, "1234.50")
        .with("tax", "112.00")
        .with("fee", "2.50")
        .with("b_fname", "Test learner")
        .with("b_email", "learner@example.com"))
    .with("qty-1", "2")
    .with("price-1", "450.00")
    .with("title-1", "Workplace safety essentials")
    .with("discount-1", "80.00")
    .with("qty-2", "1")
    .with("price-2", "300.00")
    .with("title-2", "Data protection for managers")
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn every_learners_page() {
    let (browser, finzen, (brand, logo)) =
        (Chromium::start(Without::Nothing).await, Finzen::start().await, branding("#0b6b5a").await);
    let shop = Shop::with(
        &format!("{brand}confirmation_window = '10m'"),
        &format!("currencies = ['INR']\n{}", finzen.settings()),
    )
    .await;
    let mut world = shop.world;
    world.reconfigure("providers = ['sandbox', 'india', 'upi']\nlate_payment = 'refund'\n[providers.sandbox]\ndelay = '1h'").await;
    let audit = async |name, learner: &Learner, heading| {
        browser.open(&learner.url).await;
        browser.sees("h1", heading).await;
        browser.audit_learners_page(name, &[&logo]).await;
    };

    let learner = world.arrive(cart(&world, "USD")).await;
    audit("summary", &learner, "Review and pay").await;
    assert_eq!(
        browser.run("return document.querySelector('header img').naturalWidth > 0").await,
        true
    );
    learner.press("pay").await;
    learner.press("decline").await;
    audit("declined", &learner, "Choose a test result").await;
    let paid = learner.press("approve").await.answer();
    audit("paid", &learner, "You have already paid").await;
    world.refund(paid.get("transaction_id"), "USD", "1.00").await;
    audit("refunded", &learner, "This payment has a refund").await;

    let learner = world.paying(cart(&world, "USD")).await;
    learner.press("delay").await;
    audit("waiting", &learner, "We are confirming").await;

    let learner = world.arrive(cart(&world, "INR").with("locale", "en-IN")).await;
    audit("choice", &learner, "Review and pay").await;
    learner.choose("sandbox").await;
    audit("other-ways", &learner, "Choose a test result").await;
    learner.choose("upi").await;
    audit("qr", &learner, "Scan to pay").await;
    for (width, leader) in [(360, "a"), (1100, "svg")] {
        browser.resize(width, false).await;
        let first = "return [...document.querySelectorAll('a.app, .qr')].find((it) => it.checkVisibility()).localName";
        assert_eq!(browser.run(first).await, leader);
    }
    learner.press("cancel").await;
    audit("closing", &learner, "This payment was cancelled").await;
    finzen.books().transactions[0].request["amount"] = 1.into();
    finzen.set("Success").call_back().await;
    audit("held", &learner, "We need to check").await;

    let learner = world.arrive(cart(&world, "USD").with("title-1", &"Unbroken".repeat(20))).await;
    learner.press("cancel").await;
    audit("cancelled", &learner, "This payment was cancelled").await;
    let learner = world.arrive(cart(&world, "JPY")).await;
    learner.look().await;
    audit("unsupported", &learner, "We cannot take this payment").await;

    world.reconfigure("confirmation_window = '3s'\nreturn_method = 'post'").await;
    let (idle, slow) =
        (world.arrive(cart(&world, "USD")).await, world.arrive(cart(&world, "INR")).await);
    slow.choose("upi").await;
    world.deadline_passed(&slow).await;
    finzen.set("Success").call_back().await;
    audit("expired", &idle, "The time to pay ran out").await;
    audit("too-late", &slow, "Your payment arrived too late").await;

    arrive(&browser, &world, cart(&world, "USD").with("amount", "1")).await;
    browser.audit_learners_page("refused", &[&logo]).await;
    browser.open(&world.url("/checkout/nothing")).await;
    browser.audit_learners_page("missing", &[]).await;

    // An answer with no content leaves the browser on the page that would have sent it on.
    let stay = serve(Router::new().fallback(async || axum::http::StatusCode::NO_CONTENT)).await;
    arrive(&browser, &world, cart(&world, "USD").with("amount", "0.00").with("return_url", &stay))
        .await;
    browser.sees("h1", "Taking you back").await;
    browser.audit_learners_page("returning", &[&logo]).await;

    world.db.execute("ALTER TABLE orders RENAME TO gone").await.unwrap();
    browser.open(&idle.url).await;
    browser.sees("h1", "Something went wrong").await;
    browser.audit_learners_page("unavailable", &[]).await;
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn every_language_with_a_pale_brand_colour() {
    let (browser, (brand, logo)) =
        (Chromium::start(Without::Nothing).await, branding("#ffd43b").await);
    let world = World::with(&format!("{brand}confirmation_window = '10m'")).await;
    let mut headings = std::collections::HashSet::new();
    for locale in
        "en-GB fr-FR de-DE es-MX it-IT pt-BR pl-PL ru-RU ja-JP zh-CN zh-HK hi-IN fil-PH ar-SA"
            .split(' ')
    {
        arrive(&browser, &world, cart(&world, "EUR").with("locale", locale)).await;
        browser.audit_learners_page(locale, &[&logo]).await;
        let direction = browser.run("return getComputedStyle(document.body).direction").await;
        assert_eq!(direction, if locale == "ar-SA" { "rtl" } else { "ltr" });
        assert!(headings.insert(browser.text("h1").await.unwrap()), "{locale}");
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_phones_pages_in_three_scripts_and_on_paper() {
    let (browser, finzen, (brand, logo)) =
        (Chromium::start(Without::Nothing).await, Finzen::start().await, branding("#0b6b5a").await);
    let account = format!("{brand}confirmation_window = '10m'");
    let mut shop = HostedShop::with(
        Kind::Razorpay,
        &account,
        &format!("label = 'Card or UPI'\n{}", finzen.settings()),
    )
    .await;
    shop.world.reconfigure("providers = ['link', 'upi', 'sandbox']").await;
    let world = &shop.world;
    for locale in ["en-IN", "hi-IN", "ar-SA"] {
        let audit = async |name, learner: &Learner| {
            browser.open(&learner.url).await;
            browser.audit_learners_page(&format!("{name}-{locale}"), &[&logo]).await;
        };
        let learner = world.arrive(cart(world, "INR").with("locale", locale)).await;
        audit("review", &learner).await;
        for provider in ["link", "upi"] {
            learner.choose(provider).await;
            audit(provider, &learner).await;
        }
        let learner = world.arrive(cart(world, "USD").with("locale", locale)).await;
        learner.choose("sandbox").await;
        world
            .refund(learner.press("approve").await.answer().get("transaction_id"), "USD", "300.00")
            .await;
        audit("receipt", &learner).await;
        let printed = browser.printed(&format!("print-{locale}")).await;
        assert!(
            ["Acme Academy", "Workplace safety", "1,234.50", "300.00"]
                .iter()
                .all(|part| printed.contains(part))
        );
        assert!(!printed.contains("Return to the portal"), "{printed}");
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn every_console_page() {
    let (browser, payconnect) =
        (Chromium::start(Without::Nothing).await, PayConnect::start().await);
    let shop = Shop::with(
        "report = { key_column = 'Code', amount_column = 'Total' }",
        &format!(
            "[accounts.manila]\nproviders = ['qrph']\n{}{}",
            payconnect.settings(),
            *OPERATORS
        ),
    )
    .await;
    let world = &shop.world;
    let learner = world.paying(cart(world, "INR")).await;
    let late = world.db.column("SELECT reference FROM payments").await.remove(0);
    learner.press("cancel").await;
    shop.cashfree.change(&late, |order| order.status = "ACTIVE");
    shop.notify(&shop.cashfree.attempt(&late, "SUCCESS").unwrap()).await;
    world.outbox_drained().await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    let refunded = shop.paid().await;
    world.refund(&refunded, "INR", "499.50").await;
    shop.cashfree.inner().books.new_refunds = "ONHOLD";
    let held = shop.paid().await;
    world.refund(&held, "INR", "499.50").await;
    shop.cashfree.inner().books.new_refunds = "SUCCESS";
    let disputed = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&disputed)).await;
    shop.notify(&shop.cashfree.dispute(&disputed, 250_000, "CREATED")).await;
    world.refund(&disputed, "INR", "900.00").await;
    world.arrive_at("manila", cart(world, "PHP")).await.press("pay").await;
    Notice::new("CHARGE", &payconnect.latest(), "SUCCESS").send(&world.quoin.url).await;
    world
        .post_refund(
            "manila",
            &crate::support::portal::refund_request(&payconnect.latest(), "PHP", "200.00").signed(),
        )
        .await;
    Seen::of(webhook(
        &world.quoin.url,
        SECRET,
        SETTLEMENT.replace("90071992547409.93", "257212.78"),
    ))
    .await;
    let documents = serde_json::json!({ "cf_payment_id": 1, "order_id": refunded, "payment_verification_status": "ACTION_REQUIRED",
        "payment_verification_expiry": "2026-01-02T15:19:42+05:30", "required_details": [{ "doc_name": "invoice_file", "doc_status": "ACTION_REQUIRED" }] });
    shop.notify(&event("PAYMENT_VERIFICATION_UPDATE", documents)).await;
    let earlier_days = "INSERT INTO payments (reference, token, account, unique_id, fingerprint, amount, currency, return_url, items, created_at, deadline, state)
        SELECT 'P' || n, n, 'acme', n, '', 0, 'INR', '', '[]', now() - (n * n % 23 % 13 + 1) * interval '1 day', now(), CASE WHEN n % 5 = 0 THEN 'failed' ELSE 'paid' END
        FROM generate_series(1, 60) n";
    world.db.execute(earlier_days).await.unwrap();

    for amount in ["10.00", "25.00"] {
        world.refund("unknown", "INR", amount).await;
    }
    Seen::of(webhook(&world.quoin.url, "another secret", "{}")).await;
    world.post_payment("acme", cart(world, "INR").signed_with("testSecretKey ").encode()).await;
    world.db.wait_for("troubles").await;
    let report = format!(
        "Code,Total,Status,Payment Method\n{refunded},INR 1499.50,Paid,Card\nFORGED1,INR 900.00,Paid,Card\n,INR 70.00,Paid,Invoice\n"
    );
    upload(&Operator::log_in(world, "acting").await, "acme", &report).await;

    let console = format!("{}/console", world.quoin.ops_url);
    browser.open(&console).await;
    for (name, password) in [("nobody", "a guess"), ("acting", PASSWORD)] {
        browser.audit("console-login").await;
        for (field, value) in [("[name=name]", name), ("[name=password]", password)] {
            let field = browser.client.find(Locator::Css(field)).await.unwrap();
            field.clear().await.unwrap();
            field.send_keys(value).await.unwrap();
        }
        browser.click("button").await;
        browser.sees("main", if name == "nobody" { "is wrong" } else { "Needs you" }).await;
    }
    for (name, path) in [
        ("overview", ""),
        ("payments", "/payments?q=learner@example.com"),
        ("payment", &format!("/payments/{late}")),
        ("refunded", &format!("/payments/{refunded}?result=done")),
        ("disputed", &format!("/payments/{disputed}")),
        ("held", &format!("/payments/{held}")),
        ("erase", &format!("/payments/{late}/erase")),
        ("reconciliation", "/reconciliation"),
        ("columns", "/reconciliation/columns"),
        ("month-end", "/month-end?from=2020-01-01"),
        ("entries", "/entries?currency=INR&mode=test&figure=net"),
        ("payout", "/payout?provider=india&id=88"),
        ("close", "/close?account=acme&through=2026-01-31"),
        ("cases", "/cases"),
        ("settlements", "/settlements"),
        ("verifications", "/verifications"),
        ("messages", "/messages"),
        ("setup", "/setup"),
        ("setup-manila", "/setup?account=manila"),
        ("error", "/payments/none"),
    ] {
        browser.open(&format!("{console}{path}")).await;
        browser.audit(&format!("console-{name}")).await;
    }

    browser.open(&format!("{console}/setup")).await;
    browser.click("#whole_window button").await;
    browser.sees("#whole_window", "by Operator acting").await;
    browser.audit("console-setup-ticked").await;

    browser.open(&format!("{console}/payments/{late}")).await;
    browser.click("[name=not_enrolled]").await;
    browser.click("[value=refund]").await;
    browser.sees("h1", "Refund INR 1,234.50?").await;
    browser.audit("console-confirm").await;
    browser.click("main button").await;
    browser.sees("[role=status]", "Done.").await;
    browser.click(".timeline summary").await;
    browser.audit("console-closed-case").await;
    world.db.wait_for("refunds WHERE origin = 'operator' AND state = 'succeeded'").await;
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_demos_portal() {
    let (browser, folder) = (Chromium::start(Without::Nothing).await, tempfile::tempdir().unwrap());
    let (mut demo, home) = demo::start(folder.path()).await;
    browser.open(&home).await;
    browser.audit("portal-empty").await;
    browser.click("[action='/portal/buy'] button").await;
    browser.sees("h1", "Review and pay").await;
    browser.click("[value=pay]").await;
    browser.sees("h1", "Choose a test result").await;
    browser.click("[value=approve]").await;
    browser.sees("#learning", "Enrolled").await;
    browser.audit("portal-enrolled").await;
    demo.terminate().await;
}

/// `scripts/take-pictures` keeps the README's from these.
#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_demo_as_the_readme_shows_it() {
    let (browser, folder) = (Chromium::start(Without::Nothing).await, tempfile::tempdir().unwrap());
    let (mut demo, home) = demo::start(folder.path()).await;
    browser.open(&home).await;
    browser.click("[action='/portal/buy'] button").await;
    browser.sees("h1", "Review and pay").await;
    browser.audit("demo-checkout").await;
    browser.click("[value=qr]").await;
    browser.click("[value=pay]").await;
    browser.sees("h1", "Scan to pay").await;
    browser.audit("demo-qr").await;
    browser.click("[value=approve]").await;
    browser.sees("#learning", "Enrolled").await;

    let log = demo.log();
    let printed =
        |label| log.lines().find_map(|line| line.trim().strip_prefix(label)).unwrap().trim();
    browser.open(printed("Console:")).await;
    for (field, label) in [("[name=name]", "operator:"), ("[name=password]", "password:")] {
        let field = browser.client.find(Locator::Css(field)).await.unwrap();
        field.send_keys(printed(label)).await.unwrap();
    }
    browser.click("button").await;
    browser.sees("main", "Nothing needs you").await;
    browser.audit("demo-overview").await;
    browser.click("#health summary").await;
    browser.audit("demo-health").await;
    demo.terminate().await;
}
