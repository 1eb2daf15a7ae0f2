//! Checks how an adapter wants the learner sent on, before that can reach a page.

use url::Url;

use super::protocol::Offered;
use crate::{
    config::is_loopback,
    providers::qr,
    state::{Handoff, Mode, QrImage},
};

const LONGEST_ADDRESS: usize = 8000;
const MOST_FIELDS: usize = 200;
const MOST_FORM_BYTES: usize = 64 * 1024;

impl Offered {
    pub fn checked(self, mode: Mode) -> Result<Handoff, &'static str> {
        match self {
            Self::Redirect { url } => Ok(Handoff::Redirect { url: address(&url, mode)? }),
            Self::Form { url, fields } => {
                let field = |(name, value): (String, serde_json::Value)| {
                    let value = value.as_str()?.to_owned();
                    (!name.is_empty() && !name.contains('\0') && !value.contains('\0'))
                        .then_some((name, value))
                };
                let fields: Option<Vec<_>> = fields.into_iter().map(field).collect();
                let fields = fields.ok_or("a field of the form is not text")?;
                let bytes: usize =
                    fields.iter().map(|(name, value)| name.len() + value.len()).sum();
                if fields.len() > MOST_FIELDS || bytes > MOST_FORM_BYTES {
                    return Err("the form is too large");
                }
                Ok(Handoff::Form { url: address(&url, mode)?, fields })
            }
            Self::Qr { text } if qr::is_drawable(&text) => {
                let is_link = text.starts_with("upi://") || text.starts_with("https://");
                Ok(Handoff::Qr {
                    app_link: is_link.then(|| text.clone()),
                    image: QrImage::Text(text),
                })
            }
            Self::Qr { .. } => Err("the text cannot be drawn as a QR code"),
        }
    }
}

/// Its host is plain enough to stand in a Content-Security-Policy.
fn address(text: &str, mode: Mode) -> Result<String, &'static str> {
    let is_safe = |url: &Url| {
        let is_plain =
            |host: &str| host.bytes().all(|b| b.is_ascii_alphanumeric() || b"-.".contains(&b));
        let is_local_test = url.scheme() == "http" && mode == Mode::Test && is_loopback(url);
        (url.scheme() == "https" || is_local_test)
            && url.host_str().is_some_and(is_plain)
            && url.as_str().len() <= LONGEST_ADDRESS
    };
    Url::parse(text).ok().filter(is_safe).map(Into::into).ok_or("the hand-off has no https address")
}
