//! The names of things, each of its own type, so that one cannot be passed for another. All are
//! stored and sent as plain text, and are cheap to clone.

use std::{borrow::Borrow, fmt, ops::Deref, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::text;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Arc<str>);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                self.as_str()
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                self
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                Self(text.into())
            }
        }

        /// For holding it against what another party says.
        impl PartialEq<str> for $name {
            fn eq(&self, text: &str) -> bool {
                self.as_str() == text
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(&self.0, f)
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer).map(Self::from)
            }
        }
    )*};
}

ids! {
    /// As in the settings.
    AccountName,
    /// As in the settings.
    ProviderName,
    /// Cornerstone's, for one payment request or refund request.
    UniqueId,
    /// Cornerstone's.
    CartId,
    /// Cornerstone knows it as the `transaction_id`.
    PaymentRef,
    /// The payment's reference; later orders add `X2`, `X3` and so on.
    OrderRef,
    RefundRef,
}

impl PaymentRef {
    const MARK: char = 'P';

    pub fn for_request(account: &AccountName, unique_id: &UniqueId, fingerprint: &str) -> Self {
        reference(Self::MARK, unique_id, &[account, fingerprint]).into()
    }

    /// Every reference that its orders may have, in turn. The suffix is one digit, so that no
    /// reference is the start of a later one with a suffix.
    pub fn orders(&self) -> impl Iterator<Item = OrderRef> {
        let later = (2..=9).map(move |number| format!("{self}{}{number}", OrderRef::SUFFIX_MARK));
        std::iter::once(OrderRef(self.0.clone())).chain(later.map(OrderRef::from))
    }
}

impl OrderRef {
    pub const SUFFIX_MARK: char = 'X';

    /// `None` unless it has the shape of Quoin's own.
    pub fn parse(text: &str) -> Option<Self> {
        payment_part(text).map(|_| text.into())
    }

    /// The payment that an order of this name would belong to.
    pub fn payment(&self) -> Option<PaymentRef> {
        payment_part(self).map(PaymentRef::from)
    }
}

impl RefundRef {
    const MARK: char = 'R';

    /// It follows from the whole signed request, so a repeat names the same refund at the provider.
    pub fn for_request(account: &AccountName, unique_id: &UniqueId, fingerprint: &str) -> Self {
        reference(Self::MARK, unique_id, &[account, fingerprint]).into()
    }

    /// For one that Cornerstone did not ask for. `unique_id` is the payment's.
    pub fn for_cause(payment: &PaymentRef, unique_id: &UniqueId, cause: &impl ToString) -> Self {
        reference(Self::MARK, unique_id, &[payment, &cause.to_string()]).into()
    }

    /// `None` unless it has the shape of Quoin's own.
    pub fn parse(text: &str) -> Option<Self> {
        is_reference(Self::MARK, text).then(|| text.into())
    }
}

fn payment_part(order: &str) -> Option<&str> {
    let (payment, suffix) = order.split_at_checked(20)?;
    let is_suffix = matches!(suffix.as_bytes(), [] | [b'X', b'2'..=b'9']);
    (is_suffix && is_reference(PaymentRef::MARK, payment)).then_some(payment)
}

/// The same whenever `parts` are, also after the database was restored. Cornerstone's ids begin
/// with the time, so that part of `unique_id` keeps new rows together.
fn reference(mark: char, unique_id: &str, parts: &[&str]) -> String {
    let digest = Sha256::digest(parts.join("\n"));
    let word = |at: usize| u64::from_be_bytes(std::array::from_fn(|place| digest[at + place]));
    let clock = unique_id.get(..14).and_then(|digits| digits.parse().ok());
    format!("{mark}{}{}", text::encode(clock.unwrap_or(word(8)), 7), text::encode(word(0), 12))
}

fn is_reference(mark: char, text: &str) -> bool {
    let rest = text.strip_prefix(mark).unwrap_or_default();
    rest.len() == 19 && rest.bytes().all(|b| text::ALPHABET.contains(&b))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// If this changed, a request repeated across an upgrade and a restore would be paid twice.
    #[test]
    fn a_reference_never_changes() {
        let made = reference('R', "20250120102030123000", &["acme", "fingerprint"]);
        assert_eq!(made, "RBCKE84EQ7634V4X665W");
        assert!(is_reference('R', &made) && !is_reference('P', &made));
    }
}
