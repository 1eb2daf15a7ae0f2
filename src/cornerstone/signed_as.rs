//! The bytes that a portal makes of a text before signing it, as .NET's encoders write them.
//!
//! ASCII and Windows-1252 lose characters, so several texts share one signature: `José` and `Jos?`,
//! or `＝` and `=`. Whatever decides anything is therefore judged by what the signature covers.

use std::{borrow::Cow, iter::repeat_n};

use serde::Deserialize;

use super::windows_1252;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, strum::Display)]
pub enum SignedAs {
    #[default]
    #[serde(rename = "utf-8")]
    #[strum(to_string = "utf-8")]
    Utf8,
    #[serde(rename = "ascii")]
    #[strum(to_string = "ascii")]
    Ascii,
    #[serde(rename = "windows-1252")]
    #[strum(to_string = "windows-1252")]
    Windows1252,
}

impl SignedAs {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Ascii, Self::Windows1252];

    pub fn bytes(self, text: &str) -> Cow<'_, [u8]> {
        if self == Self::Utf8 || text.is_ascii() {
            return text.as_bytes().into();
        }
        let write = |character: char| {
            let byte = match self {
                Self::Windows1252 => windows_1252::byte(character),
                _ => u8::try_from(character).ok().filter(u8::is_ascii),
            };
            // .NET replaces each half of a surrogate pair.
            repeat_n(byte.unwrap_or(b'?'), character.len_utf16())
        };
        text.chars().flat_map(write).collect()
    }

    /// What a signature covers of `text`. It is equal for texts that share a signature.
    pub fn covered(self, text: &str) -> Cow<'_, str> {
        match self.bytes(text) {
            Cow::Borrowed(_) => text.into(),
            Cow::Owned(bytes) => windows_1252::decode(&bytes).into(),
        }
    }

    pub fn keeps(self, text: &str) -> bool {
        self.covered(text) == text
    }
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;

    #[test]
    fn every_character_is_written_as_dotnet_writes_it() {
        let vectors: serde_json::Value =
            serde_json::from_str(include_str!("../../tests/vectors/dotnet.json")).unwrap();
        let text: String = ('\0'..'\u{10100}').collect();
        for encoding in SignedAs::ALL {
            let expected = &vectors["sha256_of_every_character_below_u10100"][encoding.to_string()];
            assert_eq!(*expected, hex::encode_upper(Sha256::digest(encoding.bytes(&text))));
            assert_eq!(encoding.bytes(&encoding.covered(&text)), encoding.bytes(&text));
        }
    }
}
