//! Notes how exchanges with other parties go. It costs them no call to Postgres: the watch
//! collects the notes, and stores them for all instances.

mod refusals;

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

pub use self::refusals::{Refusals, Specimen, Undiagnosed};
use crate::{
    cornerstone::Refusal,
    ids::{AccountName, ProviderName},
    providers::Fault,
    state::{Activity, Signal, Trouble, TroubleKind, Urgency},
    store::Clock,
};

/// What the go-live checklist asks of an account, and no lasting record shows.
#[derive(Clone, Copy)]
pub enum Sighting<'a> {
    /// In a request that was signed with the current key.
    Accents,
    /// One that was taken, about a payment of that account.
    Notice(&'a ProviderName),
}

impl Sighting<'_> {
    /// No name in the settings has a slash, so this subject is no other's.
    pub fn signal(self, account: &AccountName) -> (String, Activity) {
        match self {
            Self::Accents => (format!("{account}/accents"), Activity::PaymentRequests),
            Self::Notice(provider) => (format!("{account}/{provider}"), Activity::Notices),
        }
    }
}

pub struct Signals {
    pub refusals: Refusals,
    clock: Clock,
    noted: Mutex<HashMap<(String, Activity), Signal>>,
    /// The one trouble that cannot be kept in the database.
    outage: Mutex<Option<Trouble>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Signals {
    pub fn new(clock: Clock) -> Self {
        Self {
            refusals: Refusals::default(),
            clock,
            noted: Mutex::default(),
            outage: Mutex::default(),
        }
    }

    pub fn worked(&self, subject: &str, activity: Activity) {
        self.note(subject, activity, |signal| {
            signal.ok_at = Some(self.clock.now());
            signal.first_ok_at = signal.first_ok_at.or(signal.ok_at);
            (signal.failures, signal.failing_since) = (0, None);
        });
    }

    pub fn sighted(&self, account: &AccountName, sighting: Sighting) {
        let (subject, activity) = sighting.signal(account);
        self.worked(&subject, activity);
    }

    /// `cause` reaches notifications, so it holds no secret or personal data.
    pub fn failed(
        &self,
        subject: &str,
        activity: Activity,
        symptom: TroubleKind,
        cause: &dyn ToString,
    ) {
        self.note(subject, activity, |signal| {
            signal.failures += 1;
            signal.failed_at = Some(self.clock.now());
            signal.failing_since = signal.failing_since.or(signal.failed_at);
            (signal.symptom, signal.cause) = (Some(symptom), Some(cause.to_string()));
        });
    }

    pub fn called(
        &self,
        provider: &str,
        activity: Activity,
        urgency: Urgency,
        fault: Option<&Fault>,
    ) {
        let Some(fault) = fault else { return self.worked(provider, activity) };
        let (activity, symptom) = match fault {
            // Routine polls are meant to give way.
            Fault::Limited { imposed: false, .. } if urgency == Urgency::Routine => return,
            Fault::Limited { .. } => (Activity::Allowance, TroubleKind::OutOfAllowance),
            // It works, and a case tells of the cause.
            Fault::Declined(..) => return self.worked(provider, activity),
            Fault::KeysRefused(_) | Fault::WrongKeys => (activity, TroubleKind::KeysRefused),
            Fault::NotSent(_) | Fault::Unknown(_) | Fault::Refused(_) => {
                (activity, TroubleKind::ProviderFailing)
            }
        };
        self.failed(provider, activity, symptom, fault);
    }

    /// Passes the verdict on. Only a wrong key or header counts: other refusals are of one request.
    pub fn verified<T>(
        &self,
        account: &str,
        activity: Activity,
        verdict: Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        match &verdict {
            Ok(_) => self.worked(account, activity),
            Err(
                refusal @ (Refusal::BadSignature
                | Refusal::MissingSignature(_)
                | Refusal::WrongHeader(_)),
            ) => {
                self.failed(account, activity, TroubleKind::SignaturesRefused, refusal);
            }
            Err(_) => {}
        }
        verdict
    }

    fn note(&self, subject: &str, activity: Activity, change: impl FnOnce(&mut Signal)) {
        change(locked(&self.noted).entry((subject.to_owned(), activity)).or_insert_with(|| {
            Signal {
                subject: subject.to_owned(),
                activity,
                first_ok_at: None,
                ok_at: None,
                failures: 0,
                failing_since: None,
                failed_at: None,
                symptom: None,
                cause: None,
            }
        }));
    }

    /// In one order, so that two instances storing them cannot deadlock.
    pub fn take(&self) -> Vec<Signal> {
        let mut taken: Vec<_> = locked(&self.noted).drain().map(|(_, signal)| signal).collect();
        taken.sort_by_key(|signal| (signal.subject.clone(), signal.activity as u8));
        taken
    }

    pub fn outage(&self) -> Option<Trouble> {
        locked(&self.outage).clone()
    }

    pub fn set_outage(&self, outage: Option<Trouble>) {
        *locked(&self.outage) = outage;
    }
}
