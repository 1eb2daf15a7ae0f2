//! Works out why a captured request is refused, by trying the usual mistakes until one verifies.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use secrecy::ExposeSecret;

use super::{Dialect, Group, Refusal, Transport, Vocabulary, pairs::decode_bytes};
use crate::signing::{Key, Keyring};

const LEGACY_ENCODINGS: [&Encoding; 5] = [WINDOWS_1252, WINDOWS_1250, WINDOWS_1251, SHIFT_JIS, GBK];

#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "snake_case")]
enum Kind {
    Payment,
    Refund,
}

/// A request as someone copied it: a whole URL, a query or a form body.
pub struct Capture<'a> {
    dialect: &'a Dialect,
    kind: Kind,
    transport: Transport,
    encoded: &'a [u8],
    /// Without the signature. Bytes, since the encoding may be the fault.
    pairs: Vec<(Vec<u8>, Vec<u8>)>,
    signature: Option<(String, String)>,
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl<'a> Capture<'a> {
    pub fn read(input: &'a [u8], dialect: &'a Dialect) -> Self {
        let input = input.trim_ascii();
        let input = match input {
            [b'"' | b'\'', inner @ .., b'"' | b'\''] => inner,
            // A browser's "Copy as cURL": the request is its longest argument with a field in it.
            command if command.starts_with(b"curl ") => (command.split(|b| *b == b'\''))
                .filter(|part| part.contains(&b'&') && !part.contains(&b' '))
                .max_by_key(|part| part.len())
                .unwrap_or(command),
            bare => bare,
        };
        let (transport, path, encoded) = match input.iter().position(|b| b"?=".contains(b)) {
            Some(mark) if input[mark] == b'?' => {
                (Transport::Query, &input[..mark], &input[mark + 1..])
            }
            _ => (Transport::Form, &input[..0], input),
        };
        let mut pairs: Vec<_> = decode_bytes(encoded).collect();
        let has = |field| {
            pairs.iter().any(|(name, _)| name == dialect.refund_request.name(field).as_bytes())
        };
        let is_refund = path.ends_with(b"/refund")
            || !path.ends_with(b"/pay") && (has("transaction_id") || has("reason"));
        let (kind, transport) =
            if is_refund { (Kind::Refund, Transport::Query) } else { (Kind::Payment, transport) };

        let wanted = if is_refund { &dialect.refund_request } else { &dialect.payment_request }
            .name("signature");
        let looks_like_one =
            |value: &[u8]| value.len() == 64 && value.iter().all(u8::is_ascii_hexdigit);
        let place = (pairs.iter().position(|(name, _)| name == wanted.as_bytes()))
            .or_else(|| pairs.iter().rposition(|(_, value)| looks_like_one(value)));
        let signature = place
            .map(|place| pairs.remove(place))
            .map(|(name, value)| (lossy(&name), lossy(&value)));
        Self { dialect, kind, transport, encoded, pairs, signature }
    }

    pub fn description(&self) -> String {
        let how = if self.transport == Transport::Query { "query string" } else { "form post" };
        format!("a {} request by {how}", self.kind)
    }

    /// The text that Quoin checks the signature against.
    pub fn signed_text(&self) -> String {
        lossy(&self.text_from(self.ignored()))
    }

    pub fn verdict(&self) -> Result<(), Refusal> {
        match self.kind {
            Kind::Payment => self.dialect.read_payment(self.encoded, self.transport).map(drop),
            Kind::Refund => self.dialect.read_refund(self.encoded).map(drop),
        }
    }

    pub fn likely_causes(
        &self,
        refusal: &Refusal,
        other_accounts: &[(&str, &Keyring)],
    ) -> Vec<String> {
        let Some((_, signature)) = &self.signature else {
            return vec!["nothing in it looks like a signature. Is a Secret Key set in Cornerstone, and is the capture whole?".into()];
        };
        let keys = self.candidate_keys(other_accounts);
        let starts = [self.ignored()].into_iter().chain(0..self.pairs.len().min(12));
        for start in starts {
            for (text, text_fault) in readings(self.text_from(start)) {
                if let Some((_, key_fault)) =
                    keys.iter().find(|(key, _)| key.verifies(&text, signature))
                {
                    let layout = self.layout_faults(start, refusal);
                    return key_fault.iter().cloned().chain(text_fault).chain(layout).collect();
                }
            }
        }
        let unknown = "no key of any account verifies it, under any usual mistake. \
                       The Secret Key in Cornerstone differs from secret_key, or the request was changed on the way.";
        [unknown.to_owned()].into_iter().chain(self.missing_key_map()).collect()
    }

    fn vocabulary(&self) -> &Vocabulary {
        match self.kind {
            Kind::Payment => &self.dialect.payment_request,
            Kind::Refund => &self.dialect.refund_request,
        }
    }

    /// How many leading pairs Quoin takes to be part of the configured URL.
    fn ignored(&self) -> usize {
        let unknown =
            self.pairs.iter().take_while(|(name, _)| !self.vocabulary().knows(&lossy(name)));
        if self.transport == Transport::Query { unknown.count() } else { 0 }
    }

    fn text_from(&self, start: usize) -> Vec<u8> {
        self.pairs[start..]
            .iter()
            .flat_map(|(name, value)| [name.as_slice(), b"=", value])
            .flatten()
            .copied()
            .collect()
    }

    fn candidate_keys(&self, other_accounts: &[(&str, &Keyring)]) -> Vec<(Key, Option<String>)> {
        let mut keys: Vec<_> = self.dialect.keyring.keys().map(|key| (key.clone(), None)).collect();
        for own in self.dialect.keyring.keys() {
            let trimmed = own.secret().expose_secret().trim();
            let fault = "secret_key has stray whitespace at its start or end, which Cornerstone's key lacks.";
            keys.push((Key::new(trimmed.into()), Some(fault.to_owned())));
            for space in [" ", "  ", "\t", "\n", "\r\n", "\u{A0}", "\u{200B}"] {
                let fault = "the Secret Key in Cornerstone has stray whitespace at its start or end. Enter it again.";
                let padded = [
                    format!("{trimmed}{space}"),
                    format!("{space}{trimmed}"),
                    format!("{space}{trimmed}{space}"),
                ];
                keys.extend(padded.map(|key| (Key::new(key.into()), Some(fault.to_owned()))));
            }
        }
        for (name, keyring) in other_accounts {
            let fault = format!(
                "it is signed with the key of another account, {name}. Check the URL and the Secret Key in Cornerstone."
            );
            keys.extend(keyring.keys().map(|key| (key.clone(), Some(fault.clone()))));
        }
        keys
    }

    /// What is wrong with the names, given that the pairs from `start` on are the signed ones.
    fn layout_faults(&self, start: usize, refusal: &Refusal) -> Vec<String> {
        if let Some(fault) = self.missing_key_map() {
            return vec![fault];
        }
        let setting = format!("{}_request_parameters", self.kind);
        let boundary = self.vocabulary().name("return_url").as_bytes();
        let strict = self.pairs[start..].iter().take_while(|(name, _)| name != boundary);
        let undeclared = strict.filter(|(name, _)| !self.vocabulary().knows(&lossy(name)));
        let mut faults: Vec<_> = undeclared
            .map(|(name, value)| {
                let (name, value) = (lossy(name), lossy(value));
                format!("{name} is an undeclared fixed parameter, or a renamed field. Add `{name}={value}` to {setting}, or the field to its key map.")
            })
            .collect();
        if start > self.ignored() {
            faults.push("its first pairs are not signed. They belong to the configured URL: give the whole URL, and keep protocol names out of it.".into());
        }
        match refusal {
            Refusal::ForeignReturnUrl => {
                faults.push("the signature is right. Add the portal's host to return_hosts.".into())
            }
            Refusal::WrongParameter(_) => faults
                .push(format!("the signature is right. Make {setting} equal to Cornerstone's.")),
            _ => {}
        }
        faults
    }

    fn missing_key_map(&self) -> Option<String> {
        let (group, needed) = match self.kind {
            Kind::Payment => {
                (Group::PaymentRequest, ["unique_id", "currency", "amount", "return_url"])
            }
            Kind::Refund => {
                (Group::RefundRequest, ["unique_id", "currency", "refund_amount", "transaction_id"])
            }
        };
        let signature = self.signature.iter().map(|(name, _)| name.clone());
        let names: Vec<_> =
            self.pairs.iter().map(|(name, _)| lossy(name)).chain(signature).collect();
        let expected =
            group.fields().filter(|field| *field == "signature" || needed.contains(field));
        let absent: Vec<_> = expected
            .map(|field| self.vocabulary().name(field))
            .filter(|name| !names.iter().any(|n| n == name))
            .collect();
        let strange: Vec<_> = names
            .iter()
            .filter(|name| !self.vocabulary().knows(name))
            .take(8)
            .map(String::as_str)
            .collect();
        (!absent.is_empty() && !strange.is_empty()).then(|| {
            format!(
                "a key map is missing or differs. It has no {}, but has {}. Copy Cornerstone's key map into {}_request_key_map.",
                absent.join(", "),
                strange.join(", "),
                self.kind
            )
        })
    }
}

/// The bytes that may have been signed, each with what that would mean.
fn readings(sent: Vec<u8>) -> Vec<(Vec<u8>, Option<String>)> {
    let not_utf8 = |how: &str| {
        Some(format!(
            "{how}, and Quoin reads only UTF-8. Ask Cornerstone about the portal's encoding."
        ))
    };
    let Ok(text) = std::str::from_utf8(&sent) else {
        let decoded = LEGACY_ENCODINGS.map(|encoding| {
            let text = encoding.decode_without_bom_handling(&sent).0.into_owned();
            (
                text.into_bytes(),
                not_utf8(&format!("it was sent in the encoding {}", encoding.name())),
            )
        });
        return decoded
            .into_iter()
            .chain([(sent, not_utf8("it was signed and sent in a legacy encoding"))])
            .collect();
    };
    let lf = text.replace("\r\n", "\n");
    let mut readings = vec![(sent.clone(), None), (lf.clone().into_bytes(), None)];
    let changed =
        "its line breaks were changed after signing, perhaps by a proxy or in copying it.";
    let lf = lf.replace('\r', "\n");
    readings.extend(
        ["\n", "\r\n", "\r", "", " "]
            .map(|ending| (lf.replace('\n', ending).into_bytes(), Some(changed.to_owned()))),
    );
    for encoding in LEGACY_ENCODINGS {
        readings.push((
            encoding.encode(text).0.into_owned(),
            not_utf8(&format!("it was signed in the encoding {}", encoding.name())),
        ));
    }
    let ascii = text
        .encode_utf16()
        .map(|unit| u8::try_from(unit).ok().filter(u8::is_ascii).unwrap_or(b'?'));
    readings.push((ascii.collect(), not_utf8("it was signed in the encoding ASCII")));
    readings.push((
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        not_utf8("it was signed in the encoding UTF-16"),
    ));
    readings
}
