//! The signed redirect that starts a payment.

use serde::{Deserialize, Serialize};

use super::{
    Dialect, Group, Pairs, Refusal, ReturnUrl, Transport, Vocabulary,
    envelope::{AMOUNT, CURRENCY, ID, Verified, WITHOUT_EQUALS},
    pairs::decode_bytes,
};
use crate::{
    ids::{CartId, UniqueId},
    money::{Amount, Money, SignedAmount},
    text,
};

/// Only `Dialect::read_payment` makes one, so holding one means that it was verified.
#[derive(Debug)]
#[non_exhaustive]
pub struct PaymentRequest {
    pub unique_id: UniqueId,
    pub cart_id: Option<CartId>,
    pub money: Money,
    pub tax: Option<SignedAmount>,
    pub fee: Option<SignedAmount>,
    pub locale: Option<String>,
    pub return_url: ReturnUrl,
    pub logo_url: Option<String>,
    pub items: Vec<Item>,
    pub buyer: Buyer,
    /// Everything that was signed, as it was named on the wire.
    pub fields: Pairs,
    pub fingerprint: String,
    pub key_id: Option<String>,
}

/// A cart line. It is only ever shown: the request's `amount` alone is charged.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Item {
    /// Cornerstone's id for the course.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loid: Option<String>,
    pub title: String,
    pub quantity: Option<u32>,
    pub price: Option<SignedAmount>,
    pub discount: Option<SignedAmount>,
    pub total: Option<SignedAmount>,
}

/// As the learner typed it; any part may be missing or odd.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Buyer {
    pub name: Option<String>,
    pub email: Option<String>,
    pub shipping_email: Option<String>,
    pub phone: Option<String>,
    /// Of the address that the phone came with.
    pub phone_country: Option<String>,
}

impl Dialect {
    pub fn read_payment(
        &self,
        encoded: &[u8],
        transport: Transport,
    ) -> Result<PaymentRequest, Refusal> {
        let vocabulary = &self.payment_request;
        let signed = Verified::open(encoded, transport, vocabulary, self)?;
        check_layout(&signed, vocabulary)?;
        let return_url = signed.text("return_url").unwrap_or_default();
        // Otherwise a learner could swap its characters, and send the answer to another page.
        if !self.signed_as.keeps(return_url) {
            let name = vocabulary.name("return_url").into();
            return Err(Refusal::MalformedField(name, "free of characters that signed_as loses"));
        }
        Ok(PaymentRequest {
            unique_id: signed.required("unique_id", ID)?.into(),
            cart_id: signed.optional("cart_id", ID)?.map(CartId::from),
            money: Money {
                amount: signed.required("amount", AMOUNT)?,
                currency: signed.required("currency", CURRENCY)?,
            },
            tax: signed.optional("tax", WITHOUT_EQUALS)?.and_then(figure),
            fee: signed.optional("fee", WITHOUT_EQUALS)?.and_then(figure),
            locale: signed.optional("locale", WITHOUT_EQUALS)?.filter(|tag| text::is_id(tag)),
            return_url: ReturnUrl::parse(return_url, &self.return_hosts)?,
            logo_url: signed.text("logo_url").map(str::to_owned),
            items: (1..).map_while(|number| item(&signed, number)).collect(),
            buyer: buyer(&signed),
            fields: signed.pairs,
            fingerprint: signed.fingerprint,
            key_id: signed.key_id,
        })
    }

    /// Unverified, and good only for the language of an error page.
    pub fn claimed_locale(&self, encoded: &[u8]) -> Option<String> {
        let wanted = self.payment_request.name("locale").as_bytes();
        let (_, locale) = decode_bytes(encoded).take(64).find(|(name, _)| name == wanted)?;
        String::from_utf8(locale).ok().filter(|locale| text::is_id(locale))
    }
}

/// What a learner types comes after `return_url`. The part before it has only known names and
/// values without `=`, so it can be cut one way only, and the id and the price must be in it.
fn check_layout(signed: &Verified, vocabulary: &Vocabulary) -> Result<(), Refusal> {
    let boundary = signed.place("return_url")?;
    for (name, value) in &signed.pairs[..boundary] {
        match vocabulary.field(name) {
            Some(field @ ("logo_url" | "tu_purchase")) => {
                signed.optional(field, WITHOUT_EQUALS)?;
            }
            Some(field) if Group::PaymentRequest.fields().any(|main| main == field) => {}
            _ => vocabulary.expect_fixed(name, value)?,
        }
    }
    for field in ["unique_id", "currency", "amount"] {
        if signed.place(field)? > boundary {
            return Err(Refusal::UnexpectedField(vocabulary.name(field).into()));
        }
    }
    for (name, value) in &signed.pairs[boundary..] {
        if let Err(wrong @ Refusal::WrongParameter(_)) = vocabulary.expect_fixed(name, value) {
            return Err(wrong);
        }
    }
    Ok(())
}

/// One that is only shown. If it cannot be read, it is not.
fn figure(text: impl AsRef<str>) -> Option<SignedAmount> {
    SignedAmount::parse(text.as_ref().trim())
}

fn item(signed: &Verified, number: u32) -> Option<Item> {
    let text = |field: &str| signed.text(&format!("{field}-{number}"));
    let amount = |field: &str| text(field).and_then(figure);
    ["title", "qty", "price", "total", "loid"].into_iter().find_map(text)?;
    Some(Item {
        loid: text("loid").map(str::to_owned),
        title: text("title").unwrap_or_default().to_owned(),
        quantity: text("qty")
            .and_then(|quantity| Amount::parse(quantity.trim())?.in_units(0)?.try_into().ok()),
        price: amount("price"),
        discount: amount("discount"),
        total: amount("total").or_else(|| amount("subtotal")),
    })
}

fn buyer(signed: &Verified) -> Buyer {
    // Longer than Cornerstone allows, and short enough for an index.
    let text = |field: &str| {
        let value = signed.text(field)?.trim();
        (!value.is_empty()).then(|| crate::text::truncated(value, 254))
    };
    let name = |first, last| {
        let parts: Vec<_> = [first, last].into_iter().filter_map(text).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    };
    let countries = if text("b_phone").is_some() {
        ["b_country", "s_country"]
    } else {
        ["s_country", "b_country"]
    };
    Buyer {
        name: name("b_fname", "b_lname").or_else(|| name("s_fname", "s_lname")),
        email: text("b_email").or_else(|| text("s_email")),
        shipping_email: text("s_email"),
        phone: text("b_phone").or_else(|| text("s_phone")),
        phone_country: countries.into_iter().find_map(text),
    }
}
