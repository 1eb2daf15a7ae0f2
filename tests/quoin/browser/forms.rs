//! The hand-off by a form post.

use serde_json::Value;

use super::{
    arrive,
    chromium::{Chromium, Without},
    journeys::landed,
};
use crate::support::{HostedShop, hosted::Kind};

/// The first two hide the form's own properties from a script.
const FIELDS: [(&str, &str); 3] =
    [("submit", "go"), ("action", "sale"), ("note", "José \"><script>alert(1)</script> & 研")];

async fn shop() -> HostedShop {
    let shop = HostedShop::start(Kind::Adapter).await;
    shop.hosted.inner().books.adapter.form = Some(Value::from_iter(FIELDS));
    shop
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn a_form_carries_the_learner_there_and_a_cookie_back_with_and_without_javascript() {
    for without in [Without::Nothing, Without::JavaScript] {
        let (browser, shop) = (Chromium::start(without).await, shop().await);
        for by_post in [false, true] {
            shop.hosted.inner().books.returns_by_post = by_post;
            arrive(&browser, &shop.world, shop.request()).await;
            browser.click("[value=pay]").await;
            if without == Without::JavaScript {
                browser.click("form[action$=entry] button").await;
            }
            browser.sees("h1", "Adapter").await;
            if without == Without::Nothing {
                // Back must not land on a page that posts the learner forward again.
                browser.client.back().await.unwrap();
                browser.click("main a.primary").await;
            }
            browser.click("[name=choice][value=pay]").await;
            if by_post {
                browser.click("#back").await;
            }
            assert_eq!(landed(&browser, &shop.world).await, "100");
        }
        let entered = FIELDS.map(|(name, value)| (name.to_owned(), value.to_owned()));
        let orders = &shop.hosted.inner().books.orders;
        assert!(orders.len() == 2 && orders.values().all(|order| order.entered_with == entered));
    }
}

#[tokio::test]
#[ignore = "needs Chromium"]
async fn the_forms_page_is_accessible_and_posts_nowhere_else() {
    let (browser, shop) = (Chromium::start(Without::Nothing).await, shop().await);
    let learner = shop.world.paying(shop.request()).await;
    browser.before_each_page("HTMLFormElement.prototype.submit = () => {}").await;
    browser.open(&format!("{}/onward", learner.url)).await;
    browser.audit_learners_page("onward", &[]).await;

    let divert = format!(
        "addEventListener('securitypolicyviolation', (event) => document.querySelector('h1').textContent = event.violatedDirective);
         document.forms[0].setAttribute('action', '{}')",
        learner.url
    );
    browser.run(&divert).await;
    browser.click("button").await;
    browser.sees("h1", "form-action").await;
}
