//! Adds up what each payment's comparison found, and judges what only the whole book can tell.

use std::{
    collections::{BTreeMap, HashSet},
    ops::Range,
};

use super::{
    bridge::{Reason, Span, Tally},
    compare::{Comparison, Finding, Reading},
    own::Booked,
    report::{BookResult, Difference},
    scope::{Origin, Scope},
};
use crate::{config::Habit, ids::PaymentRef, state::Time};

/// Of one pile. Past it they are only counted, so that a wrong file cannot fill the memory.
const MOST_LISTED: usize = 20_000;

#[derive(Default)]
struct Pile {
    listed: Vec<(PaymentRef, Finding)>,
    /// Their gaps are already in the span, under the pile's reason.
    beyond: usize,
}

/// How many payments show something, and the first.
type Witnesses = (usize, PaymentRef);

pub struct Verdict {
    pub span: Span,
    /// By the habit that would excuse them.
    piles: BTreeMap<Option<Habit>, Pile>,
    against: BTreeMap<Habit, Witnesses>,
    /// Each with the first payment that needs one of them.
    readings: BTreeMap<Vec<Reading>, PaymentRef>,
    /// What differed until the provider was asked.
    booked: Vec<(PaymentRef, Finding)>,
    strays: Vec<Difference>,
    strays_beyond: usize,
    undecided: usize,
    /// Those with money that nothing names. Their amounts could cancel out in the span.
    unexplained: Option<Witnesses>,
}

fn reason_of(pile: Option<Habit>) -> Reason {
    pile.map_or(Reason::Differences, Reason::Habit)
}

impl Verdict {
    pub fn new(span: Span) -> Self {
        let (piles, against, readings, booked, strays) = Default::default();
        Self {
            span,
            piles,
            against,
            readings,
            booked,
            strays,
            strays_beyond: 0,
            undecided: 0,
            unexplained: None,
        }
    }

    pub fn add(
        &mut self,
        payment: &Booked,
        found: Comparison,
        booked: Vec<Finding>,
        is_in_window: bool,
    ) {
        let (
            Comparison { findings, ours, theirs: mut rest, named, against, readings, .. },
            reference,
        ) = (found, &payment.reference);
        self.span.ours.add(&ours);
        self.span.theirs.add(&rest);
        rest.subtract(&ours);
        for (reason, gap) in &named {
            self.span.name(*reason, gap);
            rest.subtract(gap);
        }
        if is_in_window && findings.iter().any(|finding| finding.unless.is_none()) {
            self.undecided += 1;
            return self.span.name(Reason::Undecided, &rest);
        }
        findings.iter().for_each(|finding| rest.subtract(&finding.gap));
        if findings.iter().any(Finding::is_certain) {
            self.span.name(Reason::Differences, &rest);
        } else if !rest.is_zero() {
            self.unexplained.get_or_insert_with(|| (0, reference.clone())).0 += 1;
        }
        for habit in against {
            self.against.entry(habit).or_insert_with(|| (0, reference.clone())).0 += 1;
        }
        if !readings.is_empty() {
            self.readings.entry(readings).or_insert_with(|| reference.clone());
        }
        for finding in findings {
            let pile = self.piles.entry(finding.unless).or_default();
            if pile.listed.len() < MOST_LISTED {
                pile.listed.push((reference.clone(), finding));
            } else {
                pile.beyond += 1;
                self.span.name(reason_of(finding.unless), &finding.gap);
            }
        }
        self.booked.extend(booked.into_iter().map(|finding| (reference.clone(), finding)));
    }

    pub fn add_stray(&mut self, difference: Difference, lines: &Tally) {
        self.span.theirs.add(lines);
        self.span.name(Reason::Differences, lines);
        match self.strays.len() < MOST_LISTED {
            true => self.strays.push(difference),
            false => self.strays_beyond += 1,
        }
    }

    pub fn lacking(&self) -> Vec<&str> {
        let listed = self.piles.values().flat_map(|pile| &pile.listed);
        let lacking = listed.filter(|(_, finding)| finding.lacking_since.is_some());
        lacking.map(|(payment, _)| payment.as_str()).collect()
    }

    /// Whatever the book lacks of these payments has that reason.
    pub fn excuse(&mut self, payments: &[String], reason: Reason) {
        let payments: HashSet<_> = payments.iter().map(String::as_str).collect();
        let is_excused = |(payment, finding): &mut (PaymentRef, Finding)| {
            finding.lacking_since.is_some() && payments.contains(payment.as_str())
        };
        for pile in self.piles.values_mut() {
            pile.listed
                .extract_if(.., is_excused)
                .for_each(|(_, f)| self.span.name(reason, &f.gap));
        }
    }

    /// A habit is the whole book's or nobody's, so that no row can be read to fit. `Err` if the
    /// book has it too often for a slip, and not always.
    fn holds(&self, habit: Habit, pile: &Pile, scope: &Scope) -> Result<bool, String> {
        if let Some(stated) = &scope.habits {
            return Ok(stated.contains(&habit));
        }
        let (Some((against, other)), Some((one, _))) =
            (self.against.get(&habit), pile.listed.first())
        else {
            return Ok(true);
        };
        let is_all_or_nothing = matches!(habit, Habit::WithoutRefunds | Habit::WithoutDisputes);
        if is_all_or_nothing || *against >= pile.listed.len() + pile.beyond {
            return Ok(false);
        }
        Err(format!(
            "it {} for {one}, and not for {other}. State its layout, with or without \"{habit}\", to see which rows are wrong.",
            habit.in_words()
        ))
    }

    /// A payment whose lines could be read in several ways, and in none that the others show.
    fn misfit(&self) -> Option<&PaymentRef> {
        let is_possible = |&(habit, has_it): &(Habit, bool)| match has_it {
            true => !self.against.contains_key(&habit),
            false => !self.piles.contains_key(&Some(habit)),
        };
        let fits = |readings: &[Reading]| readings.iter().any(|it| it.iter().all(is_possible));
        self.readings.iter().find(|(readings, _)| !fits(readings)).map(|(_, payment)| payment)
    }

    pub fn conclude(
        mut self,
        result: &mut BookResult,
        scope: &Scope,
        seen: Option<&Range<Time>>,
    ) -> Vec<Difference> {
        let (mut differences, mut beyond) = (std::mem::take(&mut self.strays), self.strays_beyond);
        let name = &result.name.clone();
        let difference = |payment: PaymentRef, Finding { kind, about, money, detail, .. }| {
            Difference::new(kind, name, payment.to_string(), about, Some(money), detail)
        };
        if let Some(payment) = self.misfit() {
            result
                .could_not_check(format!("the rows of {payment} are laid out unlike the others."));
        }
        for (habit, pile) in std::mem::take(&mut self.piles) {
            match habit.map_or(Ok(false), |habit| self.holds(habit, &pile, scope)) {
                Ok(true) => {
                    pile.listed.iter().for_each(|(_, f)| self.span.name(reason_of(habit), &f.gap))
                }
                Ok(false) => {
                    beyond += pile.beyond;
                    self.span.rename(reason_of(habit), Some(Reason::Differences));
                    for (payment, finding) in pile.listed {
                        if finding.lacking_since.is_some_and(|since| scope.may_lack(since, seen)) {
                            self.undecided += 1;
                            self.span.name(Reason::Undecided, &finding.gap);
                        } else {
                            self.span.name(Reason::Differences, &finding.gap);
                            differences.push(difference(payment, finding));
                        }
                    }
                }
                Err(why) => {
                    self.span.rename(reason_of(habit), None);
                    result.could_not_check(why);
                }
            }
        }
        let booked = self.booked.into_iter().map(|(payment, finding)| difference(payment, finding));
        differences.extend(booked.map(Difference::now_booked));
        result.notes.extend(
            (beyond > 0).then(|| format!("Further differences, too many to list: {beyond}.")),
        );
        (result.undecided, result.unlisted_differences) = (self.undecided, beyond);

        let bridges = self.span.bridges();
        if scope.origin == Origin::Nothing {
            result.set_own_totals(&bridges);
            return differences;
        }
        let left = bridges.iter().filter(|bridge| !bridge.left_over.is_zero());
        let left: Vec<_> =
            left.map(|bridge| format!("{} ({})", bridge.left_over, bridge.title())).collect();
        if let Some((count, first)) = self.unexplained {
            result.could_not_check(format!(
                "nothing explains the rows of {count} of the payments, such as {first}. If the file has other days too, name its date_column, or compare all of its days."
            ));
        }
        if !left.is_empty() {
            result.could_not_check(format!("left over: {}.", left.join(", ")));
        }
        result.set_bridges(bridges);
        differences
    }
}
