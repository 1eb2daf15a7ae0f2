//! How the merchant appears on the learner's pages.

use serde::Deserialize;

use super::WebUrl;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Branding {
    pub name: Option<String>,
    pub logo_url: Option<WebUrl>,
    /// Hosts besides `return_hosts` from which Cornerstone's `logo_url` may be shown.
    pub logo_hosts: Vec<String>,
    #[serde(alias = "colour")]
    pub color: Color,
    pub support_email: Option<String>,
    pub support_phone: Option<String>,
    pub terms_url: Option<WebUrl>,
    pub refund_url: Option<WebUrl>,
    pub privacy_url: Option<WebUrl>,
    pub contact_url: Option<WebUrl>,
}

impl Branding {
    pub fn urls(&self) -> [(&'static str, Option<&WebUrl>); 5] {
        [
            ("branding.logo_url", self.logo_url.as_ref()),
            ("branding.terms_url", self.terms_url.as_ref()),
            ("branding.refund_url", self.refund_url.as_ref()),
            ("branding.privacy_url", self.privacy_url.as_ref()),
            ("branding.contact_url", self.contact_url.as_ref()),
        ]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Color([u8; 3]);

impl Color {
    /// Black or white, whichever reads better on this colour. One of them always reaches the
    /// 4.5:1 contrast of WCAG.
    pub fn ink(self) -> Self {
        let [red, green, blue] = self.0.map(|channel| match f32::from(channel) / 255.0 {
            low @ ..=0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        });
        let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        Self(if luminance > 0.179 { [0; 3] } else { [255; 3] })
    }
}

impl Default for Color {
    fn default() -> Self {
        Self([0x1f, 0x56, 0xc9])
    }
}

impl TryFrom<String> for Color {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let digits = text.trim().trim_start_matches('#');
        let doubled: String = digits.chars().flat_map(|digit| [digit; 2]).collect();
        let channels = hex::decode(if digits.len() == 3 { &doubled } else { digits }).ok();
        (channels.and_then(|channels| channels.try_into().ok()).map(Self))
            .ok_or(r##"expected a colour such as "#1f56c9""##)
    }
}

impl std::fmt::Display for Color {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", hex::encode(self.0))
    }
}
