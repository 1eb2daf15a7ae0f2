//! A period's sums as statements: from the opening balance at each provider to the closing one.

use std::collections::BTreeSet;

use chrono::NaiveDate;

use crate::{
    ids::{AccountName, ProviderName},
    money::{Currency, SignedAmount},
    state::{Figure, LedgerAccount, Mode, PostingKind},
    store::{Books, Sum},
};

/// For one account, currency and mode, at one provider or at all.
#[derive(Clone)]
pub struct Statement<'a> {
    pub account: &'a AccountName,
    pub currency: Currency,
    pub mode: Option<Mode>,
    sums: Vec<&'a Sum>,
}

/// Those in which money moved, or a provider that pays out holds some.
pub fn statements(books: &Books) -> Vec<Statement<'_>> {
    let key = |sum: &Sum| (sum.till.account.clone(), sum.till.currency, sum.till.mode);
    let is_shown = |(_, part): &(_, Statement)| {
        part.sums.iter().any(|sum| !sum.is_earlier)
            || part.has_payouts() && !part.sum(Figure::Closing).is_zero()
    };
    (books.sums.chunk_by(|one, other| key(one) == key(other)))
        .filter_map(|sums| Statement::of(sums.iter().collect()))
        .filter(|statement| statement.by_provider().iter().any(is_shown))
        .collect()
}

impl<'a> Statement<'a> {
    fn of(sums: Vec<&'a Sum>) -> Option<Self> {
        let till = &sums.first()?.till;
        Some(Self { account: &till.account, currency: till.currency, mode: till.mode, sums })
    }

    pub fn by_provider(&self) -> Vec<(&'a ProviderName, Self)> {
        let tills = self.sums.chunk_by(|one, other| one.till == other.till);
        tills
            .filter_map(|sums| Some((&sums.first()?.till.provider, Self::of(sums.to_vec())?)))
            .collect()
    }

    /// `None` if it is unknown at any provider.
    pub fn figure(&self, figure: Figure) -> Option<SignedAmount> {
        let is_known = self.by_provider().iter().all(|(_, part)| part.knows(figure));
        is_known.then(|| self.sum(figure))
    }

    /// What the ledger has of it, whether or not that is all.
    pub fn sum(&self, figure: Figure) -> SignedAmount {
        let sums = self.sums.iter().filter(|sum| covers(figure, sum));
        sums.map(|sum| figure.of(sum.kind, &sum.lines)).sum()
    }

    /// It rests on the ledger alone, so what a closed period could not know stays unknown in it.
    fn knows(&self, figure: Figure) -> bool {
        match figure {
            Figure::Opening | Figure::Closing => {
                self.unpriced(|sum| covers(figure, sum)) == 0
                    && (self.has_payouts() || self.sum(figure).is_zero())
            }
            Figure::Fees
            | Figure::TaxOnFees
            | Figure::Adjustments
            | Figure::Net
            | Figure::NotPaidOut => self.sales_of_unknown_fee() == 0,
            Figure::InPayouts => {
                let is_own = |sum: &Sum| !sum.is_earlier;
                // Unknown fees show that the listing of these days has not been read.
                let is_read = self.sales_of_unknown_fee() == 0 || !self.sum(figure).is_zero();
                self.has_payouts() && is_read && self.tally(PostingKind::Payout, is_own) <= 0
            }
            _ => true,
        }
    }

    /// Whether any is known, up to the period's end.
    pub fn has_payouts(&self) -> bool {
        self.sums.iter().any(|sum| sum.kind == PostingKind::Payout)
    }

    /// By refunds and lost disputes.
    pub fn returned(&self) -> SignedAmount {
        self.sum(Figure::Refunds) + self.sum(Figure::LostDisputes)
    }

    /// Paid orders.
    pub fn sales(&self) -> u64 {
        self.paid(|sum| !sum.is_earlier).try_into().unwrap_or_default()
    }

    /// A fee that comes after its sale's period was closed is not the fee of one of these.
    pub fn sales_of_unknown_fee(&self) -> u64 {
        let month = |sum: &Sum| sum.concerns.filter(|_| sum.concerns_earlier);
        let months: BTreeSet<_> = self.sums.iter().map(|sum| month(sum)).collect();
        let of_month = |one| self.unpriced(|sum| !sum.is_earlier && month(sum) == one);
        months.into_iter().map(of_month).sum()
    }

    /// Up to the period's end.
    pub fn all_sales_of_unknown_fee(&self) -> u64 {
        self.unpriced(|_| true)
    }

    pub fn sales_in_another_currency(&self) -> u64 {
        self.tally(PostingKind::Converted, |sum| !sum.is_earlier).try_into().unwrap_or_default()
    }

    /// What the period's entries add to the net of each closed month that they concern.
    pub fn corrections(&self) -> Vec<(NaiveDate, SignedAmount)> {
        let own =
            || self.sums.iter().filter(|sum| !sum.is_earlier && sum.lines.iter().next().is_some());
        let months: BTreeSet<_> = own().filter_map(|sum| sum.concerns).collect();
        let net = |month| {
            let sums = own().filter(|sum| sum.concerns == Some(month));
            (month, sums.map(|sum| Figure::Net.of(sum.kind, &sum.lines)).sum())
        };
        months.into_iter().map(net).collect()
    }

    /// Its change in the period, and its balance at the end. A debit is positive.
    pub fn balance(&self, account: LedgerAccount) -> (SignedAmount, SignedAmount) {
        let change = self.sums.iter().filter(|sum| !sum.is_earlier).map(|sum| sum.lines[account]);
        (change.sum(), self.sums.iter().map(|sum| sum.lines[account]).sum())
    }

    fn unpriced(&self, counts: impl Fn(&Sum) -> bool) -> u64 {
        (self.paid(&counts) - self.tally(PostingKind::Fee, &counts)).try_into().unwrap_or_default()
    }

    fn paid(&self, counts: impl Fn(&Sum) -> bool) -> i64 {
        self.tally(PostingKind::Sale, &counts) + self.tally(PostingKind::NoSale, &counts)
    }

    fn tally(&self, kind: PostingKind, counts: impl Fn(&Sum) -> bool) -> i64 {
        self.sums.iter().filter(|sum| sum.kind == kind && counts(sum)).map(|sum| sum.tally).sum()
    }
}

fn covers(figure: Figure, sum: &Sum) -> bool {
    match figure {
        Figure::Opening => sum.is_earlier,
        Figure::Closing => true,
        _ => !sum.is_earlier,
    }
}
