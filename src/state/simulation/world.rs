//! Everything that one simulated payment has to itself.

use std::{
    cell::{Cell, RefCell},
    fmt::{self, Write},
};

use chrono::TimeDelta;

use super::{
    chance::{self, Dice, Fault, Spell},
    clock::{Clock, START},
    database::Database,
    portal::{Portal, WINDOW},
    provider::Provider,
};
use crate::state::{LatePayment, Policy, SuccessWebhook, Time, UnsettledRefund, Urgency};

pub struct World {
    pub clock: Clock,
    pub dice: Dice,
    pub spells: Vec<Spell>,
    pub policy: Policy,
    pub database: RefCell<Database>,
    pub provider: RefCell<Provider>,
    pub portal: RefCell<Portal>,
    /// The backup that was restored, and the database that it replaced.
    pub restore: RefCell<Option<(Database, Database)>>,
    pub progress: RefCell<Progress>,
    pub lost_a_race: Cell<bool>,
    /// Kept only when asked for, since writing it takes most of the time.
    pub trace: Option<RefCell<String>>,
}

/// What the audit needs to judge speed and cost.
#[derive(Default)]
pub struct Progress {
    pub calls: Vec<Urgency>,
    pub learner_walked_away: bool,
    pub learner_cancelled: bool,
    /// When a return or a notice first reached Quoin after the money was taken.
    pub prompted_at: Option<Time>,
    pub booked_at: Option<Time>,
}

impl World {
    pub fn new(seed: u64, is_traced: bool) -> Self {
        let dice = Dice::new(seed);
        let policy = Policy {
            window: WINDOW,
            lease: TimeDelta::seconds(12),
            late_payment: dice.pick(&[LatePayment::Review, LatePayment::Refund]),
            unsettled_refund: dice.pick(&[UnsettledRefund::Confirm, UnsettledRefund::Lapse]),
            webhooks: Some(SuccessWebhook::Always),
            is_dormant: false,
        };
        Self {
            clock: Clock::default(),
            spells: chance::spells(&dice),
            dice,
            policy,
            database: RefCell::default(),
            provider: RefCell::default(),
            portal: RefCell::default(),
            restore: RefCell::default(),
            progress: RefCell::default(),
            lost_a_race: Cell::default(),
            trace: is_traced.then(RefCell::default),
        }
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub async fn pause(&self, limits: &[TimeDelta]) {
        self.clock.sleep(self.dice.within(limits)).await;
    }

    pub fn spell(&self, fault: Fault) -> Option<&Spell> {
        self.spells.iter().find(|spell| spell.fault == fault)
    }

    pub fn strikes(&self, fault: Fault) -> bool {
        let spell = self
            .spell(fault)
            .filter(|s| s.during.contains(&self.now()) && self.dice.percent(s.strength));
        let Some(spell) = spell else { return false };
        spell.has_struck.set(true);
        self.log(format_args!("fault: {fault:?}"));
        true
    }

    pub fn was_struck_only_by(&self, faults: &[Fault]) -> bool {
        self.spells.iter().all(|spell| !spell.has_struck.get() || faults.contains(&spell.fault))
    }

    pub fn log(&self, line: fmt::Arguments) {
        if let Some(trace) = &self.trace {
            let seconds = (self.now() - START).as_seconds_f64();
            writeln!(trace.borrow_mut(), "{seconds:11.3} {line}").expect("a string takes any text");
        }
    }
}
