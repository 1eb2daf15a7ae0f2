//! Works out why a captured request is refused, by trying the usual mistakes until one verifies.

use secrecy::ExposeSecret;

use super::{
    Dialect, Group, Refusal, SignedAs, Transport, Vocabulary,
    envelope::Verified,
    line_breaks,
    mangling::{self, texts},
    pairs::{RawPair, as_text, decode_bytes},
    refusal::FieldName,
};
use crate::signing::{Keyring, is_signature, signed_text};

/// Past these, trying each pair would take too long.
const MOST_LEADING: usize = 12;
const MOST_SUSPECTS: usize = 100;
const MOST_NAMED: usize = 8;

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
    /// What follows a `#` never leaves the browser.
    lost_to_a_fragment: bool,
    /// Without the signature. Bytes, since the encoding may be the fault.
    pairs: Vec<RawPair>,
    signature: Option<(String, String)>,
    /// How many pairs come before it.
    signature_place: usize,
    /// Whether a cause may repeat what the sender chose. All such text goes through `listed` or
    /// looks at this.
    quotes: bool,
}

fn lossy(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

impl<'a> Capture<'a> {
    pub fn read(input: &'a [u8], dialect: &'a Dialect) -> Self {
        let is_url = input.starts_with(b"http") || input.starts_with(b"/");
        let fragment = input.iter().position(|b| *b == b'#').filter(|_| is_url);
        let (input, fragment) = input.split_at(fragment.unwrap_or(input.len()));
        let lost_to_a_fragment = fragment.contains(&b'&');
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
        let returns = pairs
            .iter()
            .any(|(name, _)| name == dialect.payment_request.name("return_url").as_bytes());
        let is_refund = path.ends_with(b"/refund")
            || !path.ends_with(b"/pay") && !returns && (has("transaction_id") || has("reason"));
        let (kind, transport) =
            if is_refund { (Kind::Refund, Transport::Query) } else { (Kind::Payment, transport) };

        let wanted = if is_refund { &dialect.refund_request } else { &dialect.payment_request }
            .name("signature");
        let looks_like_one =
            |value: &[u8]| value.len() == 64 && value.iter().all(u8::is_ascii_hexdigit);
        let place = (pairs.iter().rposition(|(name, _)| name == wanted.as_bytes()))
            .or_else(|| pairs.iter().rposition(|(_, value)| looks_like_one(value)));
        let signature = place
            .map(|place| pairs.remove(place))
            .map(|(name, value)| (lossy(&name), lossy(&value)));
        Self {
            dialect,
            kind,
            transport,
            encoded,
            lost_to_a_fragment,
            signature_place: place.unwrap_or(pairs.len()),
            pairs,
            signature,
            quotes: true,
        }
    }

    /// For causes that will be kept: they then hold no value, and no name but the account's own.
    pub fn without_quotes(self) -> Self {
        Self { quotes: false, ..self }
    }

    fn listed(&self, names: &[impl AsRef<str>]) -> String {
        let (mut shown, withheld): (Vec<_>, Vec<_>) = (names.iter().map(AsRef::as_ref))
            .partition(|name| self.quotes || self.vocabulary().field(name).is_some());
        shown.extend(match withheld.len() {
            0 => None,
            1 => Some("a field that `quoin explain` can name"),
            _ => Some("fields that `quoin explain` can name"),
        });
        shown.join(", ")
    }

    pub fn description(&self) -> String {
        let how = if self.transport == Transport::Query { "query string" } else { "form post" };
        format!("a {} request by {how}", self.kind)
    }

    fn verified(&self, encoded: &[u8]) -> Option<Verified<'_>> {
        Verified::open(encoded, self.transport, self.vocabulary(), self.dialect).ok()
    }

    /// The text that verified, or else the one that Quoin tried first.
    pub fn signed_text(&self) -> String {
        let text = match self.verified(self.encoded) {
            Some(signed) => signed_text(None, &signed.pairs).replace("\r\n", signed.line_break),
            None => lossy(&self.text_of(&(self.ignored()..self.pairs.len()).collect::<Vec<_>>())),
        };
        self.dialect.signed_as.covered(&text).into_owned()
    }

    /// How what verified differs from what was sent.
    pub fn other_readings(&self) -> Vec<String> {
        let Some(signed) = self.verified(self.encoded) else { return Vec::new() };
        let names = signed.ignored.join(", ");
        let ignored = (!names.is_empty()).then(|| {
            format!("it verifies only without these unsigned fields, which are ignored: {names}.")
        });
        let name = if signed.line_break == "\n" { "LF" } else { "CR" };
        let line_break = (signed.line_break != "\r\n")
            .then(|| format!("it verifies only with its CRLF line breaks read as {name}."));
        ignored.into_iter().chain(line_break).collect()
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
        if self.lost_to_a_fragment {
            return vec!["a `#` comes before its last fields, and a browser sends nothing that follows one. Take it out of the configured URL.".into()];
        }
        if self.encoded.starts_with(b"--") {
            return vec![
                "it is a multipart form, and Quoin reads only application/x-www-form-urlencoded."
                    .into(),
            ];
        }
        let verified = self.verified(self.encoded);
        let mut repairs =
            mangling::repairs(self.encoded).into_iter().filter(|_| verified.is_none());
        if let Some((_, mishap)) =
            repairs.find(|(before, _)| self.verified(before.as_bytes()).is_some())
        {
            return vec![mishap.to_owned()];
        }
        if let Some(verified) = verified {
            return self.layout_faults(&verified.pairs, refusal);
        }
        let Some((_, signature)) = &self.signature else {
            return vec!["nothing in it looks like a signature. Is a Secret Key set in Cornerstone, and is the capture whole?".into()];
        };
        let keys = self.candidate_keys(other_accounts);
        for signed in self.candidate_pairs() {
            for (text, text_fault) in texts(&self.text_of(&signed), self.dialect.signed_as) {
                if let Some((_, key_fault)) =
                    keys.iter().find(|(key, _)| is_signature(key, &text, signature.trim()))
                {
                    let pairs: Vec<_> = signed
                        .iter()
                        .map(|place| &self.pairs[*place])
                        .map(|(name, value)| (lossy(name), lossy(value)))
                        .collect();
                    let unsigned = self
                        .unsigned_fault(&signed)
                        .filter(|_| key_fault.is_none() && text_fault.is_none());
                    let others = unsigned.into_iter().chain(self.layout_faults(&pairs, refusal));
                    return key_fault.iter().cloned().chain(text_fault).chain(others).collect();
                }
            }
        }
        let broken = self.fields_with_line_breaks();
        if let Some(fields) = broken.as_ref().filter(|_| self.has_mixed_line_breaks(signature)) {
            return vec![format!(
                "the key is right, but it was signed with mixed line breaks, which a browser's form makes all alike. They are in: {fields}. Have the learner enter that text on one line."
            )];
        }
        let suspicion = broken.map(|fields| {
            format!("it has line breaks, and mixed ones do not survive a form. Try without those in: {fields}.")
        });
        let unknown = "Quoin does not know: no key of any account verifies it, under any usual mistake. \
            Compare the Secret Key in Cornerstone with secret_key. If they are the same, the request was changed on the way.";
        [unknown.to_owned()].into_iter().chain(self.missing_key_map()).chain(suspicion).collect()
    }

    fn fields_with_line_breaks(&self) -> Option<String> {
        let broken =
            self.pairs.iter().filter(|(_, value)| value.iter().any(|b| b"\r\n".contains(b)));
        let names = broken.map(|(name, _)| FieldName::from(lossy(name).as_str()).to_string());
        let names: Vec<_> = names.take(MOST_NAMED).collect();
        (!names.is_empty()).then(|| self.listed(&names))
    }

    fn has_mixed_line_breaks(&self, signature: &str) -> bool {
        let Dialect { keyring, signed_as, .. } = self.dialect;
        let signed = self.pairs.iter().take(self.signature_place).skip(self.first_known());
        let Ok(pairs) = as_text(signed, *signed_as) else { return false };
        let parts: Vec<_> = pairs.iter().map(|(name, value)| format!("{name}={value}")).collect();
        line_breaks::mixtures(&parts).any(|text| {
            keyring.keys().any(|key| key.verifies(signed_as.bytes(&text), signature.trim()))
        })
    }

    /// The places of the pairs that may be the signed ones: with others before them, after them,
    /// and among them.
    fn candidate_pairs(&self) -> Vec<Vec<usize>> {
        let (count, first) = (self.pairs.len(), self.first_known());
        let ends = [count, self.signature_place.min(count)];
        let starts = [self.ignored(), first].into_iter().chain(0..count.min(MOST_LEADING));
        let mut all: Vec<Vec<_>> =
            starts.flat_map(|start| ends.map(|end| (start..end).collect())).collect();
        for end in ends.into_iter().filter(|_| count <= MOST_SUSPECTS) {
            let is_field = |place: &usize| {
                let name = lossy(&self.pairs[*place].0);
                !self.vocabulary().knows(&name) || self.vocabulary().field(&name).is_some()
            };
            all.push((first..end).filter(is_field).collect());
            all.extend(
                (first..end).map(|odd| (first..end).filter(|place| *place != odd).collect()),
            );
        }
        let mut seen = std::collections::HashSet::new();
        all.retain(|places| seen.insert(places.clone()));
        all
    }

    /// Names the unsigned pairs that Quoin would not have left out by itself.
    fn unsigned_fault(&self, signed: &[usize]) -> Option<String> {
        let inner = self.first_known()..self.signature_place;
        let unsigned = (0..self.pairs.len()).filter(|place| !signed.contains(place));
        let names = unsigned.map(|place| (place, lossy(&self.pairs[place].0)));
        let in_the_way = names.filter(|(place, name)| {
            inner.contains(place) || self.vocabulary().knows(name) || name.contains('=')
        });
        let names: Vec<_> = in_the_way.map(|(_, name)| name).collect();
        (!names.is_empty()).then(|| {
            format!("the key is right, but these fields are not signed, and cannot be told from the protocol's own: {}. Take them out of the form or the configured URL, or give a fixed parameter its declared value.", self.listed(&names))
        })
    }

    fn vocabulary(&self) -> &Vocabulary {
        match self.kind {
            Kind::Payment => &self.dialect.payment_request,
            Kind::Refund => &self.dialect.refund_request,
        }
    }

    fn first_known(&self) -> usize {
        self.pairs.iter().take_while(|(name, _)| !self.vocabulary().knows(&lossy(name))).count()
    }

    /// How many leading pairs Quoin first takes to be part of the configured URL.
    fn ignored(&self) -> usize {
        if self.transport == Transport::Query { self.first_known() } else { 0 }
    }

    fn text_of(&self, places: &[usize]) -> Vec<u8> {
        let pairs = places.iter().map(|place| &self.pairs[*place]);
        pairs.flat_map(|(name, value)| [name.as_slice(), b"=", value]).flatten().copied().collect()
    }

    fn candidate_keys(&self, others: &[(&str, &Keyring)]) -> Vec<(Vec<u8>, Option<String>)> {
        let own = || self.dialect.keyring.keys().map(|key| key.secret().expose_secret());
        let mut keys: Vec<_> = own().map(|key| (key.into(), None)).collect();
        for key in own() {
            let trimmed = key.trim();
            let fault = "secret_key has stray whitespace at its start or end, which Cornerstone's key lacks.";
            keys.push((trimmed.into(), Some(fault.to_owned())));
            for space in [" ", "  ", "\t", "\n", "\r\n", "\u{A0}", "\u{200B}"] {
                let fault = "the Secret Key in Cornerstone has stray whitespace at its start or end. Enter it again.";
                let padded = [
                    format!("{trimmed}{space}"),
                    format!("{space}{trimmed}"),
                    format!("{space}{trimmed}{space}"),
                ];
                keys.extend(padded.map(|key| (key.into(), Some(fault.to_owned()))));
            }
            for encoding in [SignedAs::Ascii, SignedAs::Windows1252] {
                let fault = format!(
                    "the portal reads its Secret Key as {encoding}. Choose a key of plain ASCII."
                );
                keys.extend((!key.is_ascii()).then(|| (encoding.bytes(key).into(), Some(fault))));
            }
        }
        for (name, keyring) in others {
            let fault = format!(
                "it is signed with the key of another account, {name}. Check the URL and the Secret Key in Cornerstone."
            );
            let secrets = keyring.keys().map(|key| key.secret().expose_secret());
            keys.extend(secrets.map(|key| (key.into(), Some(fault.clone()))));
        }
        keys
    }

    /// What is wrong with the names, given that these are the signed pairs.
    fn layout_faults(&self, signed: &[(String, String)], refusal: &Refusal) -> Vec<String> {
        if let Some(fault) = self.missing_key_map() {
            return vec![fault];
        }
        let setting = format!("{}_request_parameters", self.kind);
        let boundary = self.vocabulary().name("return_url");
        let strict = signed.iter().take_while(|(name, _)| name != boundary);
        let undeclared = strict.filter(|(name, _)| !self.vocabulary().knows(name));
        let mut faults: Vec<_> = undeclared
            .map(|(name, value)| match self.quotes {
                true => format!("{name} is an undeclared fixed parameter, or a renamed field. Add `{name}={value}` to {setting}, or the field to its key map."),
                false => format!("it has an undeclared fixed parameter, or a renamed field. Make {setting} and the key maps equal to Cornerstone's."),
            })
            .collect();
        match refusal {
            Refusal::ForeignReturnUrl => {
                faults.push("the signature is right. Add the portal's host to return_hosts.".into())
            }
            Refusal::WrongParameter(_) => faults
                .push(format!("the signature is right. Make {setting} equal to Cornerstone's.")),
            Refusal::RepeatedField(name) if self.vocabulary().is_fixed(&name.to_string()) => {
                faults.push(format!("{name} is a fixed parameter, and also a field that the portal sends. Rename one of them, in Cornerstone and here."));
            }
            Refusal::MalformedField(..)
            | Refusal::MissingField(_)
            | Refusal::UnexpectedField(_)
                if faults.is_empty() =>
            {
                faults.push("the signature is right, and the fault is in what was signed.".into());
            }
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
            .take(MOST_NAMED)
            .map(String::as_str)
            .collect();
        (!absent.is_empty() && !strange.is_empty()).then(|| {
            format!(
                "a key map is missing or differs. It has no {}, but has {}. Copy Cornerstone's key map into {}_request_key_map.",
                absent.join(", "),
                self.listed(&strange),
                self.kind
            )
        })
    }
}
