//! A whole payout: how its rows come to the bank's amount, and what of it belongs to no payment.

use serde::Deserialize;

use super::{
    position::{Position, When},
    post::{Calendar, Occasion, post},
};
use crate::{
    ids::{AccountName, ProviderName},
    money::{Currency, SignedAmount},
    state::{
        LedgerAccount::{Adjustments, Bank, ProviderFees, TaxOnFees},
        Lines, Matter, Mode, Posting, PostingKind, Till, Time,
    },
};

#[derive(Clone, Debug, Deserialize)]
pub struct Payout {
    pub provider: ProviderName,
    pub id: String,
    pub bank_reference: Option<String>,
    pub status: Option<String>,
    pub currency: Currency,
    /// What the bank was sent, by the provider's word.
    pub settled: Option<SignedAmount>,
    pub payout_charge: Option<SignedAmount>,
    pub payout_tax: Option<SignedAmount>,
    /// The provider's own sum of its adjustments, which it may list as rows too.
    pub adjustment: Option<SignedAmount>,
    pub paid_out_at: Time,
    pub shares: Vec<Share>,
    /// The rows that belong to no order.
    pub orderless: Rows,
    /// Those of orders that are not Quoin's.
    pub foreign: Rows,
    /// The entries that belong to no payment.
    pub posted: Vec<Posting>,
    pub version: i32,
}

/// The rows of one account's orders.
#[derive(Clone, Debug, Deserialize)]
pub struct Share {
    pub account: AccountName,
    pub mode: Option<Mode>,
    /// Some were sold in another currency, and so are not in the payout's ledger.
    pub is_converted: bool,
    pub rows: Rows,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub struct Rows {
    pub count: u64,
    /// Of those whose amount is known.
    pub net: SignedAmount,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PayoutPart<'a> {
    Share(&'a AccountName, Option<Mode>),
    Foreign,
    Adjustments,
    Charge,
    TaxOnCharge,
    /// What the bank got beyond all that is listed.
    Unlisted,
}

impl Payout {
    /// They add up to `settled`, if that is known.
    pub fn parts(&self) -> Vec<(PayoutPart<'_>, SignedAmount)> {
        let shares = (self.shares.iter())
            .map(|share| (PayoutPart::Share(&share.account, share.mode), share.rows.net));
        let mut parts: Vec<_> = shares.collect();
        parts.extend((self.foreign.count > 0).then_some((PayoutPart::Foreign, self.foreign.net)));
        let listed = parts.iter().map(|(_, net)| *net).sum::<SignedAmount>() + self.orderless.net;

        // A provider may state its charges and adjustments as rows, as sums, or as both.
        let zero = SignedAmount::default();
        let (charge, tax) = (-self.payout_charge.unwrap_or(zero), -self.payout_tax.unwrap_or(zero));
        let stated = self.adjustment.filter(|_| self.orderless.count == 0).unwrap_or(zero);
        let readings = [[charge, tax, stated], [charge, tax, zero], [zero; 3]];
        let total = |beyond: &[SignedAmount; 3]| listed + beyond.iter().copied().sum();
        let fitting = readings.iter().find(|beyond| Some(total(beyond)) == self.settled);
        let reading @ [charge, tax, stated] = fitting.unwrap_or(&readings[0]);
        let rest = [
            (PayoutPart::Adjustments, self.orderless.net + *stated),
            (PayoutPart::Charge, *charge),
            (PayoutPart::TaxOnCharge, *tax),
            (PayoutPart::Unlisted, self.settled.map_or(zero, |whole| whole - total(reading))),
        ];
        parts.extend(rest.into_iter().filter(|(_, amount)| !amount.is_zero()));
        parts
    }

    /// The account whose ledger bears what is charged on the whole of it. There is one only if the
    /// rows are all that account's, and come to what the bank was sent.
    pub fn bearer(&self) -> Option<&Share> {
        let is_whole = self.settled.is_some()
            && self.foreign.count == 0
            && self.parts().iter().all(|(part, _)| *part != PayoutPart::Unlisted);
        self.shares.first().filter(|_| is_whole && self.shares.len() == 1)
    }

    pub fn post_arrears(&mut self, calendar: Calendar) -> Vec<Posting> {
        let positions = self.bearer().map(|share| self.charges(share)).into_iter().collect();
        post(positions, &mut self.posted, Occasion::Arrears, calendar)
    }

    fn charges(&self, Share { account, mode, .. }: &Share) -> Position {
        let lines = self.parts().into_iter().filter_map(|(part, amount)| {
            let account = match part {
                PayoutPart::Adjustments => Adjustments,
                PayoutPart::Charge => ProviderFees,
                PayoutPart::TaxOnCharge => TaxOnFees,
                PayoutPart::Share(..) | PayoutPart::Foreign | PayoutPart::Unlisted => return None,
            };
            Some(Lines::default().credit(account, amount).debit(Bank, amount))
        });
        let (account, provider) = (account.clone(), self.provider.clone());
        Position {
            matter: Matter {
                till: Till { account, currency: self.currency, mode: *mode, provider },
                kind: PostingKind::Payout,
                payment: None,
                reference: self.id.clone(),
                item: Some(self.paid_out_at.date_naive().to_string()),
                payout: Some(self.id.clone()),
            },
            lines: lines.sum(),
            tally: 0,
            when: When::at(self.paid_out_at),
        }
    }
}
