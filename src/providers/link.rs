//! The hand-off to a provider's hosted page.

use super::Fault;
use crate::{config::WebUrl, state::Handoff};

/// Plain http passes only from a provider that is itself reached so, as no live one is.
pub fn handoff(link: Option<String>, api: &WebUrl) -> Result<Handoff, Fault> {
    let link = link.and_then(|link| WebUrl::try_from(link).ok());
    let link = link.filter(|link| link.is_https() || !api.is_https());
    link.map(|link| Handoff::Redirect { url: link.url().to_string() })
        .ok_or_else(|| Fault::Unknown("the answer has no https link to pay by".into()))
}
