//! What a provider might send in place of a QR code or a payment link.

use base64::{Engine, engine::general_purpose::STANDARD};

pub fn hostile_offers() -> Vec<String> {
    let svg = "<svg xmlns='http://www.w3.org/2000/svg' onload='alert(1)'/>";
    let encoded = STANDARD.encode(svg);
    vec![
        "javascript:alert(1)".into(),
        " JaVaScRiPt:alert(1)//upi://pay".into(),
        "data:text/html,<script>alert(1)</script>".into(),
        format!("data:image/svg+xml;base64,{encoded}"),
        format!("data:image/png;base64,{encoded}"),
        "https://evil.example/".into(),
        svg.into(),
        encoded,
    ]
}
