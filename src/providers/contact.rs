//! The learner's details, where they are fit to pass on. Odd ones fail a whole order, so they
//! are left out instead.

use crate::cornerstone::Buyer;

/// What Cashfree's own shop plugin sends for a buyer with no phone.
pub const PLACEHOLDER_PHONE: &str = "9999999999";

#[derive(Debug, Default, PartialEq)]
pub struct Contact {
    pub name: Option<String>,
    pub email: Option<String>,
    pub phone: Option<String>,
}

impl Contact {
    pub fn of(buyer: &Buyer) -> Self {
        let fits = |text: &String| (3..=100).contains(&text.chars().count());
        Self {
            name: buyer.name.clone().filter(fits).filter(|name| is_name(name)),
            email: buyer.email.clone().filter(fits).filter(|email| is_email(email)),
            phone: buyer.phone.as_deref().and_then(phone),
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

/// An international number with its `+`, or an Indian mobile number.
fn phone(typed: &str) -> Option<String> {
    if typed.contains(char::is_alphabetic) {
        return None;
    }
    let digits: String = typed.chars().filter(char::is_ascii_digit).collect();
    if typed.trim_start_matches('(').starts_with('+') {
        return (9..=15).contains(&digits.len()).then(|| format!("+{digits}"));
    }
    (digits.len() == 10 && digits.starts_with(['6', '7', '8', '9'])).then_some(digits)
}
