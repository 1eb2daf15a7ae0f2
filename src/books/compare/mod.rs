//! Compares one payment with another book's lines for it, and names all that sets them apart.

mod cornerstone;
mod cornerstone_refunds;
mod provider;
mod provider_outgoings;

pub use self::{cornerstone::with_cornerstone, provider::with_provider};
use super::{
    bridge::{Reason, Tally},
    line::{Line, LineKind},
    own::Booked,
    report::Kind,
    scope::Scope,
};
use crate::{
    config::Habit,
    money::{Amount, Currency, Money},
    state::Time,
};

/// More than this many amounts are only tried from the first on.
const MOST_COMBINED: usize = 12;

pub struct Finding {
    pub kind: Kind,
    pub about: String,
    pub money: Money,
    pub detail: String,
    /// For something that the other book lacks: when it happened.
    pub lacking_since: Option<Time>,
    /// It is no difference if the whole book has this habit.
    pub unless: Option<Habit>,
    /// All that it explains, if either of those may excuse it.
    pub gap: Tally,
}

impl Finding {
    fn new(kind: Kind, about: &str, money: Money, detail: String) -> Self {
        let (about, gap) = (about.to_owned(), Tally::default());
        Self { kind, about, money, detail, lacking_since: None, unless: None, gap }
    }

    pub fn is_certain(&self) -> bool {
        self.lacking_since.is_none() && self.unless.is_none()
    }
}

/// Habits, each with whether the book has it.
pub type Reading = Vec<(Habit, bool)>;

#[derive(Default)]
pub struct Comparison {
    pub findings: Vec<Finding>,
    pub ours: Tally,
    pub theirs: Tally,
    pub named: Vec<(Reason, Tally)>,
    /// Habits that this payment's lines would show, and do not.
    pub against: Vec<Habit>,
    /// Empty unless its lines fit several. Two rows of half the price may be two items, or twice
    /// what a refund has left.
    pub readings: Vec<Reading>,
    /// As `Lines::checksum`.
    pub checksum: Amount,
}

impl Comparison {
    fn count(&mut self, lines: &[Line], currency: Currency) {
        self.theirs.add(&Tally::of_lines(lines, Some(currency)));
        self.checksum = self.checksum + lines.iter().map(|line| line.amount).sum();
    }

    fn name(&mut self, reason: Reason, gap: Tally) {
        self.named.push((reason, gap));
    }

    fn differs(&mut self, kind: Kind, about: &str, money: Money, detail: String) {
        self.findings.push(Finding::new(kind, about, money, detail));
    }

    fn lacks(&mut self, finding: Finding, since: Time, gap: Tally) {
        self.findings.push(Finding { lacking_since: Some(since), gap, ..finding });
    }

    fn relies_on(&mut self, habit: Habit, otherwise: Finding, gap: Tally) {
        self.findings.push(Finding { unless: Some(habit), gap, ..otherwise });
    }
}

fn of_kind(lines: &[Line], kind: LineKind) -> Vec<&Line> {
    lines.iter().filter(|line| line.kind == kind).collect()
}

fn money(line: &Line, otherwise: Currency) -> Money {
    Money { amount: line.amount, currency: line.currency.unwrap_or(otherwise) }
}

fn sum(lines: &[&Line]) -> Amount {
    lines.iter().map(|line| line.amount).sum()
}

/// Any that is not the `expected` one.
fn currency_of(lines: &[&Line], expected: Currency) -> Currency {
    lines.iter().filter_map(|line| line.currency).find(|own| *own != expected).unwrap_or(expected)
}

/// Which of `amounts` come to `total`. Where several choices do, earlier amounts go first.
fn parts_of(total: Amount, amounts: &[Amount]) -> Option<Vec<bool>> {
    let comes_to_it = |chosen: &Vec<bool>| {
        amounts.iter().zip(chosen).filter(|(_, is)| **is).map(|(a, _)| *a).sum::<Amount>() == total
    };
    let count = amounts.len();
    if count > MOST_COMBINED {
        let first = |length| (0..count).map(|place| place < length).collect();
        return (0..=count).rev().map(first).find(comes_to_it);
    }
    let chosen = |bits: usize| (0..count).rev().map(|bit| bits >> bit & 1 == 1).collect();
    (0..1 << count).rev().map(chosen).find(comes_to_it)
}

/// A row marked as refunded is the purchase, unless that has rows of its own, or is of another
/// period and may have been refunded in this one. Says whether the purchase is so marked.
fn settle_marked_rows(lines: &mut [Line], payment: &Booked, scope: &Scope) -> bool {
    let [paid, marked] = [LineKind::Charge, LineKind::Refunded].map(|k| sum(&of_kind(lines, k)));
    let least = payment.without_tax().last().copied().unwrap_or(payment.amount);
    let less_coupons = paid.saturating_sub(sum(&of_kind(lines, LineKind::Minus)));
    let has_own_rows = paid >= payment.amount
        || payment.without_tax().iter().any(|base| [paid, less_coupons].contains(base));
    let is_dated_as_purchase = lines.iter().any(|line| {
        line.kind == LineKind::Refunded && scope.is_dated_near(line, payment.created_at)
    });
    let is_refunded_now = payment.refunds.iter().any(|refund| scope.borders(refund.created_at));
    let is_purchase = !has_own_rows
        && (scope.covers(payment.created_at)
            || paid + marked >= least && (is_dated_as_purchase || !is_refunded_now));
    let mut rows = lines.iter_mut().filter(|line| line.kind == LineKind::Refunded).peekable();
    let is_marked = is_purchase && rows.peek().is_some();
    rows.for_each(|row| row.kind = if is_purchase { LineKind::Charge } else { LineKind::Refund });
    is_marked
}

/// Whether a payment that could show the habit may be found with it, and without it.
fn allowed(habit: Habit, scope: &Scope) -> [bool; 2] {
    let stated = scope.habits.as_ref().map(|habits| habits.contains(&habit));
    [stated != Some(false), stated != Some(true)]
}

/// What the price may be shown as, where `habit` is that of leaving its tax out.
fn bases(payment: &Booked, habit: Habit, scope: &Scope) -> Vec<Amount> {
    let (mut bases, [with, without]) = (payment.without_tax(), allowed(habit, scope));
    let is_plain = without || bases.is_empty();
    bases.retain(|_| with);
    bases.splice(..0, is_plain.then_some(payment.amount));
    bases
}
