//! Everything outside Quoin that one simulated payment has to itself.

use std::{
    fmt::{self, Write},
    sync::atomic::Ordering::Relaxed,
};

use atomic_refcell::{AtomicRefCell, AtomicRefMut};
use chrono::TimeDelta;
use tokio::{sync::Notify, time::Instant};

use super::{
    books::Books,
    chance::{self, Dice, Fault, START, Spell},
    portal::Portal,
    storage::{Statement, Storage},
};
use crate::{
    state::{Time, Urgency},
    store::Clock,
};

pub struct World {
    pub clock: Clock,
    pub dice: Dice,
    pub spells: Vec<Spell>,
    pub storage: AtomicRefCell<Storage>,
    pub storage_changed: Notify,
    pub books: AtomicRefCell<Books>,
    pub books_changed: Notify,
    pub portal: AtomicRefCell<Portal>,
    /// The backup that was restored, and the storage that it replaced.
    pub restore: AtomicRefCell<Option<(Storage, Storage)>>,
    pub progress: AtomicRefCell<Progress>,
    /// Kept only when asked for, since writing it takes most of the time.
    pub trace: Option<AtomicRefCell<Trace>>,
}

#[derive(Default)]
pub struct Trace {
    pub lines: String,
    pub statements: Vec<Statement>,
    pub after_restore: Vec<Statement>,
}

/// What the audit needs beyond the three books.
#[derive(Default)]
pub struct Progress {
    pub statements: usize,
    pub calls: Vec<Urgency>,
    pub lost_a_race: bool,
    /// The first promise that a commit broke.
    pub broken: Option<&'static str>,
    /// When the request came that Quoin first answered, even with an error.
    pub first_answered: Option<Time>,
    pub learner_walked_away: bool,
    pub learner_cancelled: bool,
    /// When a return or a notice first reached Quoin after the money was taken.
    pub prompted_at: Option<Time>,
    pub booked_at: Option<Time>,
    pub has_come_to_rest: bool,
}

impl World {
    pub fn new(seed: u64, is_traced: bool) -> Self {
        let (dice, clock) = (Dice::new(seed), Clock::default());
        clock.set(START, Instant::now());
        Self {
            clock,
            spells: chance::spells(&dice),
            dice,
            storage: AtomicRefCell::default(),
            storage_changed: Notify::new(),
            books: AtomicRefCell::default(),
            books_changed: Notify::new(),
            portal: AtomicRefCell::default(),
            restore: AtomicRefCell::default(),
            progress: AtomicRefCell::default(),
            trace: is_traced.then(AtomicRefCell::default),
        }
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    pub async fn sleep(&self, pause: TimeDelta) {
        tokio::time::sleep(pause.to_std().unwrap_or_default()).await;
    }

    pub async fn pause(&self, limits: &[TimeDelta]) {
        self.sleep(self.dice.within(limits)).await;
    }

    /// To change the providers' books, which then send their notices.
    pub fn at_provider(&self) -> AtomicRefMut<'_, Books> {
        self.books_changed.notify_one();
        self.books.borrow_mut()
    }

    /// Runs one statement on the storage.
    pub fn apply<T: Clone>(
        &self,
        statement: impl FnOnce(&mut Storage) -> T,
        trace: impl FnOnce(T) -> Statement,
    ) -> T {
        let storage = &mut *self.storage.borrow_mut();
        let due = |storage: &Storage| (storage.next_payment_due(), storage.next_webhook_due());
        let (was_due, result) = (due(storage), statement(storage));
        if due(storage) != was_due {
            self.storage_changed.notify_waiters();
        }
        if let Some(traced) = &self.trace {
            let Trace { statements, after_restore, .. } = &mut *traced.borrow_mut();
            let kept = if self.restore.borrow().is_some() { after_restore } else { statements };
            kept.push(trace(result.clone()));
        }
        result
    }

    pub fn spell(&self, fault: Fault) -> Option<&Spell> {
        self.spells.iter().find(|spell| spell.fault == fault)
    }

    pub fn strikes(&self, fault: Fault) -> bool {
        let spell = self
            .spell(fault)
            .filter(|s| s.during.contains(&self.now()) && self.dice.percent(s.strength));
        let Some(spell) = spell else { return false };
        spell.has_struck.store(true, Relaxed);
        self.log(format_args!("fault: {fault:?}"));
        true
    }

    pub fn was_struck_only_by(&self, faults: &[Fault]) -> bool {
        let is_allowed = |s: &Spell| !s.has_struck.load(Relaxed) || faults.contains(&s.fault);
        self.spells.iter().all(is_allowed)
    }

    pub fn log(&self, line: fmt::Arguments) {
        if let Some(trace) = &self.trace {
            let seconds = (self.now() - START).as_seconds_f64();
            writeln!(trace.borrow_mut().lines, "{seconds:11.3} {line}").unwrap();
        }
    }
}
