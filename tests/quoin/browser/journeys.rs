//! What learners do. Every return passes through the portal and on to a third origin.

use fantoccini::{
    Locator,
    actions::{InputSource, MOUSE_BUTTON_LEFT, MouseActions, PointerAction},
    key::Key,
};

use super::{
    arrive,
    chromium::{Chromium, Without},
};
use crate::support::{
    HostedShop, Shop, World,
    finzen::Finzen,
    hosted::Kind,
    http,
    mishap::Mishap,
    operator::{OPERATORS, PASSWORD},
    payconnect::{Notice, PayConnect, payload},
};

/// Waits for the landing page, and gives the status that the portal was brought.
pub async fn landed(browser: &Chromium, world: &World) -> String {
    browser.sees("h1", "Back in the portal").await;
    world.portal.books().returns.last().unwrap().status().to_owned()
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn approve_retry_cancel_and_delay_by_both_return_methods_without_cookies() {
    let browser = Chromium::start(Without::Cookies).await;
    for method in ["query", "post"] {
        let world = World::with(&format!("return_method = '{method}'")).await;
        for (presses, status) in [
            ("pay approve", "100"),
            ("pay decline approve", "100"),
            ("cancel", "101"),
            ("pay cancel", "101"),
            ("pay delay", "300"),
        ] {
            let request = arrive(&browser, &world, world.request()).await;
            assert_eq!(browser.run("document.cookie = 'a=b'; return document.cookie").await, "");
            for action in presses.split(' ') {
                browser.click(&format!("[value={action}]")).await;
                match action {
                    "pay" => browser.sees("h1", "Choose a test result").await,
                    "decline" => browser.sees("[role=alert]", "did not go through").await,
                    _ => {}
                }
            }
            assert_eq!(landed(&browser, &world).await, status, "{method}: {presses}");
            if status == "300" {
                world.portal.webhook(request.id(), "100").await;
            }
        }
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn a_narrow_form_action_would_have_stranded_the_learner() {
    let (browser, world) = (Chromium::start(Without::Nothing).await, World::start().await);
    arrive(&browser, &world, world.request()).await;
    let narrow = format!(
        "addEventListener('securitypolicyviolation', (event) => document.querySelector('h1').textContent = event.violatedDirective);
         document.head.append(Object.assign(document.createElement('meta'), {{ httpEquiv: 'Content-Security-Policy', content: \"form-action 'self' {}\" }}))",
        world.portal.url
    );
    browser.run(&narrow).await;
    browser.click("[value=cancel]").await;
    browser.sees("h1", "form-action").await;
    assert_eq!(world.portal.books().returns.len(), 1);
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn double_clicks_back_and_a_second_tab_charge_once() {
    let (browser, world) = (Chromium::start(Without::Nothing).await, World::start().await);
    let double_click = async |selector| {
        let element = browser.client.find(Locator::Css(selector)).await.unwrap();
        let mut mouse = MouseActions::new("mouse".into()).then(PointerAction::MoveToElement {
            element,
            duration: None,
            x: 0.0,
            y: 0.0,
        });
        for _ in 0..2 {
            mouse = mouse
                .then(PointerAction::Down { button: MOUSE_BUTTON_LEFT })
                .then(PointerAction::Up { button: MOUSE_BUTTON_LEFT });
        }
        browser.client.perform_actions(mouse).await.unwrap();
    };
    let request = arrive(&browser, &world, world.request()).await;
    let first_tab = browser.client.window().await.unwrap();
    browser
        .client
        .switch_to_window(browser.client.new_window(true).await.unwrap().handle)
        .await
        .unwrap();
    arrive(&browser, &world, request.clone()).await;
    double_click("[value=pay]").await;
    browser.sees("h1", "Choose a test result").await;
    double_click("[value=approve]").await;
    assert_eq!(landed(&browser, &world).await, "100");

    browser.client.back().await.unwrap();
    browser.sees("h1", "You have already paid").await;
    browser.client.switch_to_window(first_tab).await.unwrap();
    browser.sees("h1", "You have already paid").await;
    world.outbox_drained().await;
    assert_eq!(
        (world.db.count("sandbox_orders").await, world.portal.heard(request.id()).len()),
        (1, 1)
    );
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_page_moves_on_by_itself_with_and_without_javascript() {
    for without in [Without::Nothing, Without::JavaScript] {
        let browser = Chromium::start(without).await;
        let mut world = World::with(
            "pending_code = '(unset)'\nreturn_method = 'post'\n[providers.sandbox]\ndelay = '3s'",
        )
        .await;
        arrive(&browser, &world, world.request()).await;
        browser.click("[value=pay]").await;
        browser.click("[value=delay]").await;
        browser.sees("h1", "We are confirming your payment").await;
        if without == Without::JavaScript {
            browser.sees("h1", "Taking you back to the portal").await;
            browser.click("button").await;
        }
        assert_eq!(landed(&browser, &world).await, "100");

        world.reconfigure("confirmation_window = '5s'").await;
        arrive(&browser, &world, world.request()).await;
        browser.sees("h1", "The time to pay ran out").await;
        browser.click("main .primary").await;
        assert_eq!(landed(&browser, &world).await, "101");
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_code_on_screen_decodes_to_the_providers_text_and_the_page_moves_on() {
    for without in [Without::Nothing, Without::JavaScript] {
        let (browser, finzen, payconnect) =
            (Chromium::start(without).await, Finzen::start().await, PayConnect::start().await);
        let world = World::with(&format!(
            "providers = ['upi', 'qrph']\n{}{}",
            finzen.settings(),
            payconnect.settings()
        ))
        .await;
        let scan = async |currency| {
            arrive(&browser, &world, world.request().priced(currency, "10.50")).await;
            browser.resize(320, true).await;
            browser.click("[value=pay]").await;
            browser.sees("h1", "Scan to pay").await;
            let picture = browser.folder.path().join("code.png");
            browser.screenshot(&picture).await;
            let read = |picture: &std::path::Path| {
                let read = std::process::Command::new("zbarimg")
                    .args(["--raw", "--quiet", "--nodbus"])
                    .arg(picture)
                    .output();
                String::from_utf8(read.expect("zbarimg").stdout).unwrap().trim_end().to_owned()
            };
            let on_screen = read(&picture);
            let ways =
                browser.client.find_all(Locator::Css("a.app, .qr, a[download]")).await.unwrap();
            assert_eq!(
                ways[0].tag_name().await.unwrap(),
                if currency == "INR" { "a" } else { "svg" }
            );
            let saved = http()
                .get(ways.last().unwrap().attr("href").await.unwrap().unwrap())
                .send()
                .await
                .unwrap();
            assert_eq!(saved.headers()["content-type"], "image/png");
            std::fs::write(&picture, saved.bytes().await.unwrap()).unwrap();
            assert_eq!(read(&picture), on_screen);
            on_screen
        };
        assert_eq!(scan("INR").await, finzen.latest().link);
        finzen.set("Success").call_back().await;
        assert_eq!(landed(&browser, &world).await, "100");

        assert_eq!(scan("PHP").await, payload(&payconnect.latest()));
        Notice::new("CHARGE", &payconnect.latest(), "SUCCESS").send(&world.quoin.url).await;
        assert_eq!(landed(&browser, &world).await, "100");
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_hand_off_to_cashfree_and_back() {
    let (browser, shop) = (Chromium::start(Without::Nothing).await, Shop::start().await);
    arrive(&browser, &shop.world, shop.request()).await;
    shop.cashfree.suffer("", Mishap::ServerError);
    browser.click("[value=pay]").await;
    browser.sees("[role=alert]", "We could not start your payment").await;
    browser.audit_learners_page("unreachable", &[]).await;

    shop.cashfree.recover();
    browser.click("[value=pay]").await;
    browser.sees("h1", "Cashfree").await;
    // Cashfree learns the site, and not the token.
    assert_eq!(browser.text("#referrer").await.unwrap(), shop.world.url("/"));
    browser.click("[value=fail]").await;
    browser.sees("[role=alert]", "did not go through").await;
    browser.audit_learners_page("handoff", &[&format!("{}/sdk.js", shop.cashfree.url)]).await;

    browser.click("#handoff").await;
    browser.sees("h1", "Cashfree").await;
    browser.client.back().await.unwrap();
    browser.sees("h1", "Continue to payment").await;
    browser.click("#handoff").await;
    browser.click("[name=choice][value=pay]").await;
    assert_eq!(landed(&browser, &shop.world).await, "100");

    let plain = Chromium::start(Without::JavaScript).await;
    arrive(&plain, &shop.world, shop.request()).await;
    plain.click("[value=pay]").await;
    plain.sees("noscript .notice", "The payment page needs JavaScript").await;
    plain.click("[value=cancel]").await;
    assert_eq!(landed(&plain, &shop.world).await, "101");
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn a_purchase_a_cancel_and_back_at_each_hosted_link() {
    for without in [Without::Nothing, Without::JavaScript] {
        let browser = Chromium::start(without).await;
        for (kind, by_post) in
            [(Kind::Razorpay, false), (Kind::Hyperswitch, false), (Kind::Hyperswitch, true)]
        {
            let (shop, name) = (HostedShop::start(kind).await, format!("{kind:?}"));
            shop.hosted.inner().books.returns_by_post = by_post;
            for (last, status) in [("main .primary", "100"), ("[value=cancel]", "101")] {
                arrive(&browser, &shop.world, shop.request()).await;
                browser.click("[value=pay]").await;
                browser.sees("h1", &name).await;
                browser.client.back().await.unwrap();
                // With no script to reload it, the browser may show the page that it kept.
                browser
                    .sees(
                        "h1",
                        if without == Without::Nothing { "Continue to payment" } else { "pay" },
                    )
                    .await;
                if without == Without::Nothing && by_post {
                    browser.audit_learners_page("link", &[]).await;
                }
                browser.click(last).await;
                if status == "100" {
                    browser.click("[name=choice][value=pay]").await;
                    if by_post {
                        browser.click("#back").await;
                    }
                }
                assert_eq!(landed(&browser, &shop.world).await, status, "{name}");
            }
            assert_eq!(shop.hosted.inner().books.orders.len(), 2);
        }
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn without_cookies_a_return_from_hyperswitch_shows_the_way_and_the_webhook_enrols() {
    let (browser, shop) =
        (Chromium::start(Without::Cookies).await, HostedShop::start(Kind::Hyperswitch).await);
    let request = arrive(&browser, &shop.world, shop.request()).await;
    browser.click("[value=pay]").await;
    browser.click("[name=choice][value=pay]").await;
    browser.sees("h1", "Go on in your learning portal").await;
    browser.audit_learners_page("elsewhere", &[]).await;
    shop.world.portal.webhook(request.id(), "100").await;
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn a_learner_and_an_operator_need_only_the_keyboard() {
    let changes = format!(
        "providers = ['sandbox', 'second']\n[providers.second]\nkind = 'sandbox'\n{}",
        *OPERATORS
    );
    let (browser, world) = (Chromium::start(Without::Nothing).await, World::with(&changes).await);
    let [tab, down, enter] = [Key::Tab, Key::Down, Key::Enter].map(char::from);
    arrive(&browser, &world, world.request().with("b_email", "a@example.com")).await;
    browser.press_keys(&format!("{tab}{down}{tab}")).await;
    assert_eq!(
        browser.run("return getComputedStyle(document.activeElement).outlineWidth").await,
        "3px"
    );
    browser.press_keys(&enter.to_string()).await;
    browser.sees("h1", "Choose a test result").await;
    browser.press_keys(&format!("{tab}{enter}")).await;
    assert_eq!(landed(&browser, &world).await, "100");
    assert_eq!(world.db.column("SELECT provider FROM orders").await, ["second"]);

    browser.open(&world.quoin.ops_url).await;
    browser.press_keys(&format!("{tab}acting{tab}{PASSWORD}{enter}")).await;
    browser.sees("h1", "Overview").await;
    browser.press_keys(&format!("{tab}a@example.com{enter}")).await;
    browser.sees(".answers", "Yes. USD 100.00 through second.").await;
    browser.click("[value=ask]").await;
    browser.sees("[role=status]", "Done.").await;
}
