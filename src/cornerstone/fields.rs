//! The protocol's field names, and the key maps and fixed parameters that an account adds.

use std::collections::HashSet;

use super::{Pairs, Refusal};

/// The fields that one key map may rename.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    PaymentRequest,
    BillingAddress,
    ShippingAddress,
    PaymentResponse,
    RefundRequest,
    RefundResponse,
}

impl Group {
    pub fn fields(self) -> impl Iterator<Item = &'static str> {
        match self {
            Self::PaymentRequest => {
                "cart_id unique_id currency amount tax fee locale return_url logo_url tu_purchase \
                 signature"
            }
            Self::BillingAddress => {
                "b_title b_fname b_lname b_email b_phone b_company b_addr1 b_addr2 b_city b_state \
                 b_country b_zip"
            }
            Self::ShippingAddress => {
                "s_title s_fname s_lname s_email s_phone s_company s_addr1 s_addr2 s_city s_state \
                 s_country s_zip"
            }
            Self::PaymentResponse => {
                "unique_id status transaction_id paid_amount error_msg signature"
            }
            Self::RefundRequest => {
                "unique_id refund_amount currency transaction_id reason signature"
            }
            Self::RefundResponse => {
                "unique_id status refund_transaction_id refunded_amount error_msg signature"
            }
        }
        .split(' ')
    }
}

/// Each field of a message with the name it travels under.
#[derive(Clone, Debug)]
pub struct KeyMap(Vec<(&'static str, String)>);

impl KeyMap {
    /// Reads `field=name,field=name`. One of the guide's examples has `&` for a comma.
    pub fn parse(group: Group, text: &str) -> Result<Self, String> {
        let mut map: Vec<_> = group.fields().map(|field| (field, field.to_owned())).collect();
        for (field, name) in parse_parameters(&text.replace('&', ","))? {
            let Some(entry) = map.iter_mut().find(|(known, _)| *known == field) else {
                let known = group.fields().collect::<Vec<_>>().join(", ");
                return Err(format!("`{field}` is not one of this map's fields: {known}"));
            };
            if name.is_empty() || name.contains('=') {
                return Err(format!("the new name of `{field}` is empty or contains `=`"));
            }
            entry.1 = name;
        }
        let mut map = Self(map);
        // The guide gives these two one name; the status is the one that matters.
        if group.fields().any(|f| f == "status") && map.name("status") == map.name("error_msg") {
            map.0.retain(|(field, _)| *field != "error_msg");
        }
        all_different(map.names())?;
        Ok(map)
    }

    /// The name on the wire, unless the map leaves the field out.
    pub fn name(&self, field: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == field).map(|(_, name)| name.as_str())
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, name)| name.as_str())
    }
}

/// Reads `name=value,name=value`. Errors quote no value, since header parameters are secret.
pub fn parse_parameters(text: &str) -> Result<Pairs, String> {
    let entries = text.split(',').map(str::trim).filter(|entry| !entry.is_empty());
    let pairs = entries
        .enumerate()
        .map(|(index, entry)| match entry.split_once('=') {
            Some((name, value)) if !name.is_empty() => {
                Ok((name.trim().to_owned(), value.trim().to_owned()))
            }
            _ => Err(format!("entry {} is not of the form name=value", index + 1)),
        })
        .collect::<Result<Pairs, _>>()?;
    all_different(pairs.iter().map(|(name, _)| name.as_str()))?;
    Ok(pairs)
}

fn all_different<'a>(mut names: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let mut seen = HashSet::new();
    match names.find(|name| !seen.insert(*name)) {
        Some(name) => Err(format!("the name `{name}` is used twice")),
        None => Ok(()),
    }
}

/// Every name that an account expects in one kind of request.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    map: KeyMap,
    fixed: Pairs,
    /// Address fields whose names are fixed parameters', which shows that they are not sent.
    displaced: Vec<&'static str>,
}

impl Vocabulary {
    pub fn new(maps: impl IntoIterator<Item = KeyMap>, fixed: Pairs) -> Result<Self, String> {
        let is_displaced = |(field, name): &(&str, String)| {
            let mut addresses =
                Group::BillingAddress.fields().chain(Group::ShippingAddress.fields());
            addresses.any(|it| it == *field) && fixed.iter().any(|(known, _)| known == name)
        };
        let (displaced, kept): (Vec<_>, _) =
            maps.into_iter().flat_map(|map| map.0).partition(is_displaced);
        let (map, displaced) = (KeyMap(kept), displaced.iter().map(|(field, _)| *field).collect());
        all_different(map.names().chain(fixed.iter().map(|(name, _)| name.as_str())))?;
        Ok(Self { map, fixed, displaced })
    }

    pub fn name<'a>(&'a self, field: &'a str) -> &'a str {
        self.map.name(field).unwrap_or(field)
    }

    /// `None` for a displaced field: a fixed value is nobody's address.
    pub fn name_if_sent<'a>(&'a self, field: &'a str) -> Option<&'a str> {
        (!self.displaced.contains(&field)).then(|| self.name(field))
    }

    pub fn is_fixed(&self, name: &str) -> bool {
        self.fixed.iter().any(|(known, _)| known == name.trim())
    }

    pub fn field(&self, name: &str) -> Option<&'static str> {
        self.map.0.iter().find(|(_, known)| known == name).map(|(field, _)| *field)
    }

    pub fn knows(&self, name: &str) -> bool {
        self.field(name).is_some() || self.is_fixed(name)
    }

    /// Passes a declared fixed parameter that has its declared value. Cornerstone may keep the
    /// spaces that were typed around either.
    pub fn expect_fixed(&self, name: &str, value: &str) -> Result<(), Refusal> {
        match self.fixed.iter().find(|(known, _)| known == name.trim()) {
            Some((_, declared)) if declared == value.trim() => Ok(()),
            Some(_) => Err(Refusal::WrongParameter(name.into())),
            None => Err(Refusal::UnexpectedField(name.into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guides_own_map_loses_only_error_msg() {
        let text = "unique_id=uid,status=payment_result,error_msg=payment_result,transaction_id=txnId&signature=hashkey";
        let map = KeyMap::parse(Group::PaymentResponse, text).unwrap();
        let names: Vec<_> = map.names().collect();
        assert_eq!(names, ["uid", "payment_result", "txnId", "paid_amount", "hashkey"]);
    }

    #[test]
    fn faulty_maps_name_their_fault() {
        for (text, cause) in [
            ("amount=tax", "`tax` is used twice"),
            ("amount=a,amount=b", "`amount` is used twice"),
            ("price=p", "`price` is not one of"),
            ("amount=", "is empty"),
            ("amount=a=b", "contains `=`"),
            ("amount=a,tax", "entry 2"),
        ] {
            let error = KeyMap::parse(Group::PaymentRequest, text).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
