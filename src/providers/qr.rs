//! Checks what a provider offers as a QR code before it can reach a page.

use base64::{
    Engine,
    engine::general_purpose::{STANDARD, STANDARD_NO_PAD},
};

use crate::state::{Handoff, QrImage};

const LARGEST_BITMAP: usize = 128 * 1024;

/// Text to draw, which is also the app link if it has `app_scheme`; or a bitmap in base64.
/// Anything else is `None`.
pub fn handoff(offered: &str, app_scheme: Option<&str>) -> Option<Handoff> {
    if let Some(source) = bitmap(offered) {
        return Some(Handoff::Qr { image: QrImage::Bitmap(source), app_link: None });
    }
    let is_link = app_scheme.is_some_and(|scheme| offered.starts_with(&format!("{scheme}://")));
    // A provider that sends no links sends EMV payloads, which are no kind of address.
    let is_payload = app_scheme.is_none()
        && url::Url::parse(offered).is_err()
        && !offered.trim().is_empty()
        && !offered.trim_start().starts_with('<')
        && !decode(offered).is_some_and(|bytes| bytes.starts_with(b"<"));
    ((is_link || is_payload) && is_drawable(offered)).then(|| Handoff::Qr {
        image: QrImage::Text(offered.to_owned()),
        app_link: is_link.then(|| offered.to_owned()),
    })
}

pub fn is_drawable(text: &str) -> bool {
    !text.is_empty() && !text.contains(char::is_control) && qrcode::QrCode::new(text).is_ok()
}

/// The type comes from the bytes, never from the provider's label. SVG can hold script, so it
/// is not among them.
fn bitmap(offered: &str) -> Option<String> {
    let labelled = offered.strip_prefix("data:").and_then(|rest| rest.split_once(";base64,"));
    let bytes = decode(labelled.map_or(offered, |(_, encoded)| encoded))?;
    let kind = match bytes.as_slice() {
        [0x89, b'P', b'N', b'G', ..] => "png",
        [0xFF, 0xD8, 0xFF, ..] => "jpeg",
        [b'G', b'I', b'F', b'8', ..] => "gif",
        _ => return None,
    };
    (bytes.len() <= LARGEST_BITMAP)
        .then(|| format!("data:image/{kind};base64,{}", STANDARD.encode(bytes)))
}

/// Base64 with or without line breaks and padding.
pub fn decode(encoded: &str) -> Option<Vec<u8>> {
    let bare: String = encoded.split_ascii_whitespace().collect();
    STANDARD_NO_PAD.decode(bare.trim_end_matches('=')).ok()
}
