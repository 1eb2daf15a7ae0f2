//! The learner's details, where they are fit to pass on. Odd ones fail a whole order, so they
//! are left out instead.

pub mod country;
pub mod phone;

use phonenumber::country::Id;

use super::NewOrder;

/// What Cashfree's own shop plugin sends for a buyer with no phone.
pub const PLACEHOLDER_PHONE: &str = "9999999999";

#[derive(Debug, Default, PartialEq)]
pub struct Contact {
    pub name: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
}

impl Contact {
    pub fn of(order: &NewOrder) -> Self {
        let buyer = order.buyer;
        let fits = |text: &String| (3..=100).contains(&text.chars().count());
        Self {
            name: buyer.name.clone().filter(fits).filter(|name| is_name(name)),
            email: buyer.email.clone().filter(fits).filter(|email| is_email(email)),
            phone: phone_of(order),
        }
    }
}

fn is_name(name: &str) -> bool {
    name.chars()
        .all(|c| !c.is_control() && (c.is_alphabetic() || !c.is_ascii() || " .'-".contains(c)))
}

fn is_email(email: &str) -> bool {
    let plain = |part: &str, extra: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || extra.contains(c))
    };
    email.split_once('@').is_some_and(|(local, domain)| {
        plain(local, "._%+-")
            && domain.contains('.')
            && domain.split('.').all(|label| plain(label, "-"))
    })
}

/// An Indian mobile's ten digits, or any other number with its `+`.
fn phone_of(NewOrder { buyer, purchase, .. }: &NewOrder) -> Option<String> {
    let typed = buyer.phone.as_deref()?;
    let country = match &buyer.phone_country {
        Some(name) => country::named(name, purchase.locale.as_deref()),
        None => (purchase.currency.code() == "INR" && looks_indian(typed)).then_some(Id::IN),
    };
    let number = phone::international(typed, country)?;
    let mobile = number
        .strip_prefix("+91")
        .filter(|own| own.len() == 10 && own.starts_with(['6', '7', '8', '9']));
    Some(mobile.unwrap_or(&number).to_owned())
}

/// A mobile number, whole or in India's two groups of five. Other countries' have ten digits too.
fn looks_indian(typed: &str) -> bool {
    let groups: Vec<_> =
        typed.split(|c: char| !c.is_ascii_digit()).filter(|group| !group.is_empty()).collect();
    let groups = groups.strip_prefix(&["91"]).unwrap_or(&groups);
    let lengths: Vec<_> = groups.iter().map(|group| group.len()).collect();
    matches!(lengths[..], [10] | [5, 5]) && groups[0].starts_with(['6', '7', '8', '9'])
}
