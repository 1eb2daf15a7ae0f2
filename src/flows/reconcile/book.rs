//! One other party's book while it is compared: its lines, and what has been found so far.

use std::ops::Range;

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::{
    Job,
    compare::{self, Comparison, Finding, Scope},
    lines::{Line, LineKind, Lines, is_quoins},
    report::{BookResult, CORNERSTONE, Difference, Kind, Standing, Totals},
};
use crate::{
    ids::{OrderRef, ProviderName, UniqueId},
    money::Money,
    state::{Mode, PaymentState, Time},
    store::{Booked, BookedOrder, ListedRow, start_of},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Report,
    Statement,
    Listing,
    Lookups,
    /// Only Quoin's own totals can be given.
    Nothing,
}

/// A payment's lines: for each of its orders, or all together for Cornerstone.
pub type Taken = Vec<Vec<Line>>;

pub struct Book {
    pub origin: Origin,
    pub result: BookResult,
    pub lines: Lines,
    /// What a statement says of the costs of the orders that have been compared, until it is stored.
    pub stated: Vec<ListedRow>,
    scope: Scope,
    /// Of the provider's keys. Live ones see no test order.
    mode: Option<Mode>,
    /// From the first to the last payment of the account that it has.
    covers: Option<Range<Time>>,
    /// Whether it names payments by Quoin's references, so that any other id is another shop's.
    uses_references: bool,
    /// Whether some row of a payment of the period is dated within it. `None` until one is seen.
    dates_fit: Option<bool>,
    /// Each with its payment, and whether it has been booked since.
    findings: Vec<(String, Finding, bool)>,
}

impl Book {
    pub fn new(job: &Job, name: &str, origin: Origin, lines: Lines, until: Time) -> Self {
        let is_refund = |line: &Line| line.kind == LineKind::Refund;
        let has_refunds =
            origin == Origin::Listing || lines.by_key.values().flatten().any(is_refund);
        let scope = Scope {
            period: job.period(),
            until,
            is_current: until >= job.now,
            has_refunds,
            has_disputes: origin == Origin::Listing,
        };
        let uses_references = lines.by_key.keys().any(|key| is_quoins(key));
        let result = BookResult { name: name.to_owned(), ..BookResult::default() };
        Self {
            origin,
            result,
            lines,
            stated: Vec::new(),
            scope,
            mode: job.app.providers.get(&name.into()).and_then(|it| it.abilities().mode),
            covers: None,
            uses_references,
            dates_fit: None,
            findings: Vec::new(),
        }
    }

    pub fn unread(job: &Job, name: &str, standing: Standing, why: String) -> Self {
        let mut book = Self::new(job, name, Origin::Nothing, Lines::default(), job.now);
        (book.result.standing, book.result.notes, book.scope.has_refunds) =
            (standing, vec![why], true);
        book
    }

    pub fn is_cornerstone(&self) -> bool {
        self.result.name == CORNERSTONE && self.origin != Origin::Statement
    }

    /// For a book that is not Cornerstone's.
    pub fn provider(&self) -> ProviderName {
        self.result.name.as_str().into()
    }

    pub fn is_file(&self) -> bool {
        matches!(self.origin, Origin::Report | Origin::Statement)
    }

    /// For a book that is not Cornerstone's.
    pub fn should_have(&self, order: &BookedOrder) -> bool {
        let is_left_behind = (order.mode, self.mode) == (Some(Mode::Test), Some(Mode::Live));
        order.provider == *self.result.name && !is_left_behind
    }

    pub fn matches_nothing(&self) -> bool {
        self.is_file() && self.lines.has_amounts && self.covers.is_none()
    }

    /// A cart outlives a failed try, so its rows go to the payment that succeeded, if `by_cart` is not set.
    pub fn take(&mut self, payment: &Booked, by_cart: bool) -> Taken {
        let refund_ids = payment.refunds.iter().map(|refund| refund.reference.as_str());
        if self.is_cornerstone() {
            let cart = payment
                .cart_id
                .as_deref()
                .filter(|_| by_cart || payment.state == PaymentState::Paid);
            let ids = [payment.reference.as_str(), &payment.unique_id].into_iter().chain(cart);
            return vec![self.lines.take(
                ids,
                refund_ids.chain(payment.refund_requests.iter().map(UniqueId::as_str)),
            )];
        }
        let take = |order: &BookedOrder| {
            if order.provider != *self.result.name {
                // Two entries in the settings may share one account, and so its listing.
                let shared =
                    order.paid.and_then(|_| self.lines.by_key.remove(order.reference.as_str()));
                self.lines.skipped += shared.map_or(0, |lines| lines.len());
                return Vec::new();
            }
            let charges = payment
                .charges
                .iter()
                .filter(|charge| charge.order_reference == order.reference)
                .map(|charge| charge.id.as_str());
            let refunds =
                payment.refunds.iter().filter(|refund| refund.order_reference == order.reference);
            let ids = [order.reference.as_str()]
                .into_iter()
                .chain(order.provider_id.as_deref())
                .chain(order.charge_id.as_deref())
                .chain(charges);
            self.lines.take(
                ids,
                refunds.flat_map(|refund| {
                    [refund.reference.as_str()].into_iter().chain(refund.provider_id.as_deref())
                }),
            )
        };
        payment.orders.iter().map(take).collect()
    }

    pub fn compare(&self, payment: &Booked, taken: &Taken) -> Comparison {
        if self.is_cornerstone() {
            return compare::with_cornerstone(payment, &taken.concat(), &self.scope);
        }
        let mut found = Comparison::default();
        for (order, lines) in payment
            .orders
            .iter()
            .zip(taken)
            .filter(|(order, lines)| self.should_have(order) || !lines.is_empty())
        {
            compare::with_provider(&mut found, payment, order, lines, &self.scope);
        }
        found
    }

    /// `booked` is what differed until the provider was asked.
    pub fn record(
        &mut self,
        job: &Job,
        payment: &Booked,
        taken: &Taken,
        found: Comparison,
        booked: Vec<Finding>,
    ) {
        let mut lines = taken.iter().flatten().peekable();
        if lines.peek().is_some() {
            if self.is_file() && self.scope.period.contains(&payment.created_at) {
                self.dates_fit = self.dates_fit.max(Some(lines.any(Line::may_be_in_period)));
            }
            let (at, covers) = (payment.created_at, self.covers.clone());
            self.covers =
                Some(covers.map_or(at..at, |covers| covers.start.min(at)..covers.end.max(at)));
        }
        add(&mut self.result.in_quoin, found.in_quoin);
        add(&mut self.result.theirs, found.theirs);
        if self.origin == Origin::Nothing {
            return;
        }
        if job.now < payment.deadline && !found.findings.is_empty() {
            self.result.undecided += 1;
            return;
        }
        let all = found
            .findings
            .into_iter()
            .map(|finding| (finding, false))
            .chain(booked.into_iter().map(|finding| (finding, true)));
        self.findings.extend(
            all.map(|(finding, is_booked)| (payment.reference.to_string(), finding, is_booked)),
        );
    }

    /// Ends the comparison. Lines that are left name nothing that Quoin has.
    pub fn finish(mut self, job: &Job) -> (BookResult, Vec<Difference>) {
        let name = self.result.name.clone();
        let difference = |reference: String, kind: Kind, about, at_stake, detail, booked| {
            let what_to_do = if booked {
                "Nothing: it has now been booked. See the payment's page for any case."
            } else {
                kind.what_to_do()
            };
            Difference {
                kind,
                reference,
                book: name.clone(),
                about,
                at_stake,
                detail,
                what_to_do: what_to_do.to_owned(),
                booked,
            }
        };
        let mut differences = Vec::new();
        for (reference, finding, booked) in std::mem::take(&mut self.findings) {
            match finding.lacking_since.filter(|since| self.may_leave_out(job, *since)) {
                Some(_) => self.result.undecided += 1,
                None => differences.push(difference(
                    reference,
                    finding.kind,
                    finding.about,
                    Some(finding.money),
                    finding.detail,
                    booked,
                )),
            }
        }
        // Misread dates would hide every forged row.
        let ignores_dates = self.dates_fit == Some(false);
        self.result.notes.extend(ignores_dates.then(|| "Its dates do not fit the payments that it matches, so no row was left out for its date.".to_owned()));
        for (key, lines) in std::mem::take(&mut self.lines.by_key) {
            let is_foreign = !self.is_cornerstone() && self.uses_references && !is_quoins(&key);
            let is_money = |line: &&Line| {
                line.kind != LineKind::Unpaid
                    && (ignores_dates || line.may_be_in_period())
                    && !line.amount.is_zero()
            };
            let Some(line) = lines
                .iter()
                .filter(is_money)
                .min_by_key(|line| line.kind as u8)
                .filter(|_| !is_foreign)
            else {
                self.lines.skipped += if is_foreign { lines.len() } else { 0 };
                continue;
            };
            let amount =
                lines.iter().filter(|other| other.kind == line.kind).map(|line| line.amount).sum();
            let money = line.currency.map(|currency| Money { amount, currency });
            let (kind, sums) = match line.kind {
                LineKind::Charge | LineKind::Refunded if self.is_cornerstone() => {
                    (Kind::EnrolledUnpaid, &mut self.result.theirs.paid)
                }
                LineKind::Charge | LineKind::Refunded => {
                    (Kind::MissingInQuoin, &mut self.result.theirs.paid)
                }
                LineKind::Dispute | LineKind::DisputeReversal => {
                    (Kind::Dispute, &mut self.result.theirs.disputed)
                }
                _ => (Kind::Refund, &mut self.result.theirs.refunded),
            };
            sums.extend(money);
            let shown = money.map_or(amount.to_string(), |money| money.to_string());
            let (reference, detail) = (
                OrderRef::from(key.as_str())
                    .payment()
                    .map_or(key.clone(), |payment| payment.to_string()),
                format!("{name} has {shown} under {key}, of which Quoin has no record."),
            );
            differences.push(difference(reference, kind, key, money, detail, false));
        }
        self.note_limits();
        (self.result, differences)
    }

    /// Whether the time explains that the book lacks what happened then. Cornerstone's reports
    /// are cut by days in UTC, so a file may start or end there, unless it shows otherwise.
    fn may_leave_out(&self, job: &Job, since: Time) -> bool {
        let window = job.account.policy.window;
        let in_utc = start_of(job.from, Tz::UTC)..start_of(job.to, Tz::UTC) + TimeDelta::days(1);
        let is_at_edge =
            since < in_utc.start || since + window > in_utc.end.min(self.scope.period.end);
        let is_covered = self.covers.as_ref().is_some_and(|covers| covers.contains(&since));
        since + window > self.scope.until || self.is_file() && is_at_edge && !is_covered
    }

    fn note_limits(&mut self) {
        let (count, skipped) = (self.lines.count, self.lines.skipped);
        let what = if self.scope.has_refunds {
            "Payments and refunds were"
        } else {
            "It shows no refunds, so only payments were"
        };
        self.result.notes.extend(match self.origin {
            Origin::Report | Origin::Statement => Some(format!(
                "Rows read from the file: {count}. Left out as titles, totals, without an id or not Quoin's: {skipped}. {what} compared."
            )),
            Origin::Listing => Some(format!("Payments, refunds and disputes were compared with its listing. Rows of other shops: {skipped}.")),
            Origin::Lookups => Some("Each order was looked up. That shows no refunds, and no order that Quoin lacks.".to_owned()),
            Origin::Nothing => None,
        });
    }
}

fn add(totals: &mut Totals, more: Totals) {
    totals.paid.extend(more.paid.iter());
    totals.refunded.extend(more.refunded.iter());
    totals.disputed.extend(more.disputed.iter());
}
