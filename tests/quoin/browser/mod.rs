//! Real pages in headless Chromium. These need more installed, so they have their own command:
//! `cargo test browser:: -- --ignored`. With `QUOIN_SCREENSHOTS` set to a folder, each page that
//! is audited is also saved there.

mod chromium;
mod forms;
mod journeys;
mod pages;

use self::chromium::Chromium;
use crate::support::{Message, World};

async fn arrive(browser: &Chromium, world: &World, request: Message) -> Message {
    browser.open(&world.url(&format!("/accounts/acme/pay?{}", request.signed()))).await;
    request
}
