//! One other party's book while it is compared: its lines, and what has been found so far.

use std::ops::Range;

use super::{
    bridge::{Reason, Tally},
    compare::{self, Comparison, Finding},
    files::Read,
    line::{Flow, Line, LineKind},
    lines::{Lines, is_quoins},
    own::{Booked, BookedOrder},
    report::{BookResult, Difference, Kind, Standing},
    scope::{Origin, Period, Scope},
    verdict::Verdict,
};
use crate::{
    ids::{OrderRef, ProviderName, UniqueId},
    money::{Amount, Money},
    state::{Mode, PaymentState, Time},
};

/// A payment's lines: for each of its orders, or all together for Cornerstone.
pub type Taken = Vec<Vec<Line>>;

pub struct Book {
    /// `None` for Cornerstone's.
    pub provider: Option<ProviderName>,
    /// Of the provider's keys. Live ones see no test order.
    pub mode: Option<Mode>,
    pub result: BookResult,
    scope: Scope,
    lines: Lines,
    verdict: Verdict,
    /// Of the lines that have been given a place.
    checksum: Amount,
    /// A file is not empty just because its mapping left every row out.
    has_amounts: bool,
    /// From the first to the last payment of the account that it has.
    covers: Option<Range<Time>>,
    /// Whether some row of a payment of the period is dated within it. `None` until one is seen.
    dates_fit: Option<bool>,
}

impl Book {
    /// It shows nothing that happened after `until`.
    pub fn new(
        provider: Option<&ProviderName>,
        origin: Origin,
        mut lines: Lines,
        period: Period,
        until: Time,
    ) -> Self {
        let is_listing = origin == Origin::Listing;
        let scope = Scope {
            period,
            origin,
            until,
            habits: None,
            has_refunds: is_listing,
            has_refund_column: false,
            marks_refunds: lines.has(LineKind::Refunded),
            ignores_dates: false,
        };
        Self {
            provider: provider.cloned(),
            mode: None,
            result: BookResult::of(provider),
            scope,
            verdict: Verdict::new(std::mem::take(&mut lines.apart)),
            lines,
            checksum: Amount::default(),
            has_amounts: false,
            covers: None,
            dates_fit: None,
        }
    }

    /// From a file, or rows that were read as one.
    pub fn of_rows(
        provider: Option<&ProviderName>,
        origin: Origin,
        Read { lines, columns, notes, has_amounts }: Read,
        period: Period,
        until: Time,
    ) -> Self {
        let mut book = Self { has_amounts, ..Self::new(provider, origin, lines, period, until) };
        let has_events = columns.type_column.is_some() || columns.debit_column.is_some();
        let is_stated = columns.layout.is_some();
        book.scope.has_refunds = has_events && origin == Origin::Statement && !is_stated;
        book.scope.has_refund_column = columns.refund_column.is_some();
        (book.scope.habits, book.result.notes) = (columns.layout, notes);
        book
    }

    pub fn unread(
        provider: Option<&ProviderName>,
        period: Period,
        standing: Standing,
        why: String,
    ) -> Self {
        let now = period.now;
        let mut book = Self::new(provider, Origin::Nothing, Lines::default(), period, now);
        (book.result.standing, book.result.notes) = (standing, vec![why]);
        book
    }

    pub fn origin(&self) -> Origin {
        self.scope.origin
    }

    pub fn should_have(&self, order: &BookedOrder) -> bool {
        let is_left_behind = (order.mode, self.mode) == (Some(Mode::Test), Some(Mode::Live));
        self.provider.as_ref() == Some(&order.provider) && !is_left_behind
    }

    /// Then its mapping is wrong. In quiet days, though, a view may truly have only a forged row.
    pub fn matches_nothing(&self) -> bool {
        let should_match = self.scope.is_file() || !self.verdict.span.ours.is_zero();
        self.has_amounts && self.covers.is_none() && should_match
    }

    /// A cart outlives a failed try, so its rows go to the payment that succeeded, if `by_cart` is not set.
    pub fn take(&mut self, payment: &Booked, by_cart: bool) -> Taken {
        let Some(provider) = self.provider.clone() else {
            let cart = payment.cart_id.as_deref();
            let cart = cart.filter(|_| by_cart || payment.state == PaymentState::Paid);
            let ids = [payment.reference.as_str(), &payment.unique_id].into_iter().chain(cart);
            let refunds = payment.refunds.iter().map(|refund| refund.reference.as_str());
            let requests = payment.refund_requests.iter().map(UniqueId::as_str);
            return vec![self.lines.take_any(ids, refunds.chain(requests))];
        };
        let take = |order: &BookedOrder| {
            if order.provider != provider {
                // Two entries in the settings may share one account, and so its listing.
                let shared = order.paid.map(|_| self.lines.take(&order.reference));
                self.leave_out(Reason::OtherAccount, &shared.unwrap_or_default());
                return Vec::new();
            }
            let charges = payment.charges.iter().filter(|c| c.order_reference == order.reference);
            let refunds = payment.refunds.iter().filter(|r| r.order_reference == order.reference);
            let ids = [
                Some(order.reference.as_str()),
                order.provider_id.as_deref(),
                order.charge_id.as_deref(),
            ];
            let ids = ids.into_iter().flatten().chain(charges.map(|charge| charge.id.as_str()));
            let refund_ids =
                refunds.flat_map(|r| [Some(r.reference.as_str()), r.provider_id.as_deref()]);
            self.lines.take_any(ids, refund_ids.flatten())
        };
        payment.orders.iter().map(take).collect()
    }

    pub fn compare(&self, payment: &Booked, taken: &Taken) -> Comparison {
        if self.provider.is_none() {
            return compare::with_cornerstone(payment, &taken.concat(), &self.scope);
        }
        let mut found = Comparison::default();
        for (order, lines) in payment.orders.iter().zip(taken) {
            if self.should_have(order) || !lines.is_empty() {
                compare::with_provider(&mut found, payment, order, lines, &self.scope);
            }
        }
        found
    }

    /// `booked` is what differed until the provider was asked.
    pub fn record(
        &mut self,
        payment: &Booked,
        taken: &Taken,
        found: Comparison,
        booked: Vec<Finding>,
    ) {
        let mut lines = taken.iter().flatten().peekable();
        if lines.peek().is_some() {
            if self.scope.is_file() && self.scope.covers(payment.created_at) {
                let fit = lines.any(|line| self.scope.may_hold(line.day));
                self.dates_fit = self.dates_fit.max(Some(fit));
            }
            let (at, covers) = (payment.created_at, self.covers.clone());
            self.covers = Some(covers.map_or(at..at, |seen| seen.start.min(at)..seen.end.max(at)));
        }
        self.checksum = self.checksum + found.checksum;
        match self.scope.origin {
            Origin::Nothing => self.verdict.span.ours.add(&found.ours),
            _ => self.verdict.add(payment, found, booked, self.scope.period.now < payment.deadline),
        }
    }

    /// For when every payment of the period has been recorded.
    pub fn judge_dates(&mut self) {
        self.scope.ignores_dates = self.dates_fit == Some(false);
        let note = "Its dates do not fit the payments that it matches, so no row was left out for its date.";
        self.result.notes.extend(self.scope.ignores_dates.then(|| note.to_owned()));
    }

    /// The next `most` ids that no payment has taken, and that are worth looking up.
    pub fn keys_left(&self, place: &mut usize, most: usize) -> Vec<String> {
        let is_wanted = |day| self.scope.origin != Origin::Listing || self.scope.may_hold(day);
        let left = self.lines.left(*place).filter(|(_, day, _)| is_wanted(*day)).take(most);
        left.map(|(key, _, next)| {
            *place = next;
            key.to_owned()
        })
        .collect()
    }

    /// A forger can use such a payment's id too, so its rows in Cornerstone's book must fit it.
    pub fn set_aside_for_another_account(&mut self, payment: &Booked) {
        let taken = self.take(payment, true);
        let is_forged = |it: &Finding| it.is_certain() && it.kind != Kind::Refund;
        let fits = self.provider.is_some()
            || !self.compare(payment, &taken).findings.iter().any(is_forged);
        let lines = taken.concat();
        if fits {
            self.leave_out(Reason::OtherAccount, &lines);
        } else {
            self.place_strays(&payment.reference, lines);
        }
    }

    fn leave_out(&mut self, reason: Reason, lines: &[Line]) {
        for line in lines {
            self.checksum = self.checksum + line.amount;
            self.verdict.span.leave_out(reason, line);
        }
    }

    /// For the lines under one id that names nothing of the account's.
    fn place_strays(&mut self, key: &str, lines: Vec<Line>) {
        let of = |kind| lines.iter().filter(|l| l.kind == kind).map(|l| l.amount).sum::<Amount>();
        // An order that a coupon makes free never comes to a gateway.
        let (whole, price) =
            (lines.iter().map(|line| line.amount).sum::<Amount>(), of(LineKind::Charge));
        let coupons = of(LineKind::Minus) + of(LineKind::Discount);
        let is_one_order =
            lines.iter().all(|it| (it.day, it.currency) == (lines[0].day, lines[0].currency));
        if self.provider.is_none() && price == coupons && whole == price + coupons && is_one_order {
            return self.leave_out(Reason::FreeOrders, &lines);
        }
        if self.provider.is_some() && self.lines.uses_references && !is_quoins(key) {
            return self.leave_out(Reason::OtherShop, &lines);
        }
        let money = lines.iter().filter(|l| self.scope.may_hold(l.day) && !l.amount.is_zero());
        let Some(first) = money.min_by_key(|line| line.part().0) else {
            return self.leave_out(Reason::OtherDays, &lines);
        };
        let kind = match first.part().0 {
            Flow::Paid if self.provider.is_none() => Kind::EnrolledUnpaid,
            Flow::Paid => Kind::MissingInQuoin,
            Flow::Refunded => Kind::Refund,
            Flow::Disputed => Kind::Dispute,
        };
        let amount = of(first.kind);
        let at_stake = first.currency.map(|currency| Money { amount, currency });
        let shown = at_stake.map_or(amount.to_string(), |money| money.to_string());
        let (name, payment) = (&self.result.name, OrderRef::from(key).payment());
        let reference = payment.map_or(key.to_owned(), |payment| payment.to_string());
        let detail = format!("{name} has {shown} under {key}, of which Quoin has no record.");
        let difference = Difference::new(kind, name, reference, key.to_owned(), at_stake, detail);
        self.checksum = self.checksum + whole;
        self.verdict.add_stray(difference, &Tally::of_lines(&lines, None));
    }

    /// The payments of which it lacks something, for `excuse`.
    pub fn lacking(&self) -> Vec<&str> {
        self.verdict.lacking()
    }

    pub fn excuse(&mut self, payments: &[String], reason: Reason) {
        self.verdict.excuse(payments, reason);
    }

    /// Ends the comparison. Lines that are left name nothing that Quoin has.
    pub fn finish(mut self) -> (BookResult, Vec<Difference>) {
        let mut place = 0;
        loop {
            let Some((key, _, next)) = self.lines.left(place).next() else { break };
            let key = key.to_owned();
            let lines = self.lines.take(&key);
            self.place_strays(&key, lines);
            place = next;
        }
        if self.scope.origin != Origin::Lookups && self.checksum != self.lines.checksum {
            let (read, placed) = (self.lines.checksum, self.checksum);
            self.result
                .could_not_check(format!("its amounts come to {read}, and {placed} was compared."));
        }
        self.result.notes.extend(match self.scope.origin {
            Origin::Listing => {
                Some("Payments, refunds and disputes were compared with its listing.".into())
            }
            Origin::Lookups => Some(
                "Each order was looked up. That shows no refunds, and no order that Quoin lacks."
                    .into(),
            ),
            _ => None,
        });
        let differences =
            self.verdict.conclude(&mut self.result, &self.scope, self.covers.as_ref());
        (self.result, differences)
    }

    /// For a book whose comparison proves nothing.
    pub fn give_up(mut self, why: String) -> BookResult {
        self.result.could_not_check(why);
        self.result.set_own_totals(&self.verdict.span.bridges());
        self.result
    }
}
