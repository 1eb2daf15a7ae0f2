//! An account's own codes for the ledger's accounts, as its accounting system knows them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, de::Error};

use crate::state::LedgerAccount;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(transparent)]
pub struct LedgerCodes(BTreeMap<LedgerAccount, LedgerCode>);

impl LedgerCodes {
    /// Its own name, if it has no code.
    pub fn of(&self, account: LedgerAccount) -> String {
        self.0.get(&account).map_or_else(|| account.to_string(), |code| code.0.clone())
    }
}

/// It goes into the journal as it is, so it must be nothing that a spreadsheet would run.
#[derive(Clone, Debug)]
struct LedgerCode(String);

impl<'de> Deserialize<'de> for LedgerCode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let code = match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text.trim().to_owned(),
            toml::Value::Integer(number) => number.to_string(),
            _ => String::new(),
        };
        let is_plain = code.starts_with(char::is_alphanumeric)
            && !code.contains(|c: char| c.is_control() || c == ';');
        is_plain.then_some(Self(code)).ok_or_else(|| {
            D::Error::custom("a code begins with a letter or a digit, and has no semicolon")
        })
    }
}
