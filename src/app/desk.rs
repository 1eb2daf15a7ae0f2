//! The one comparison that an instance makes at a time, and the last file that it was given.

use std::{
    fs::File,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use chrono::NaiveDate;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{
    books::files::guess::{Guess, Words},
    ids::{AccountName, ProviderName},
};

/// Is told each step, in words.
pub type Progress = Arc<dyn Fn(String) + Send + Sync>;

/// What an operator asked to have compared.
#[derive(Clone)]
pub struct Errand {
    pub account: AccountName,
    /// Whose statement the file is. `None` for Cornerstone's report.
    pub provider: Option<ProviderName>,
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub writes: bool,
}

/// Kept so that its columns can be chosen. It holds personal data, so it is never stored.
pub struct Upload {
    pub id: String,
    pub errand: Errand,
    /// Only the holder of the turn may read it.
    pub file: File,
    pub guess: Guess,
    /// By column.
    pub words: Vec<Option<Words>>,
    /// Why it cannot be compared until its columns are chosen.
    pub question: Mutex<Option<String>>,
}

pub struct Desk {
    turn: Arc<Semaphore>,
    step: Arc<Mutex<Option<String>>>,
    upload: Mutex<Option<Arc<Upload>>>,
}

pub struct Turn {
    _permit: OwnedSemaphorePermit,
    step: Arc<Mutex<Option<String>>>,
}

fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Desk {
    fn default() -> Self {
        Self { turn: Semaphore::new(1).into(), step: Arc::default(), upload: Mutex::default() }
    }
}

impl Desk {
    pub fn try_turn(&self) -> Option<Turn> {
        self.turn.clone().try_acquire_owned().ok().map(|permit| self.begin(permit))
    }

    pub async fn turn(&self) -> Option<Turn> {
        self.turn.clone().acquire_owned().await.ok().map(|permit| self.begin(permit))
    }

    fn begin(&self, permit: OwnedSemaphorePermit) -> Turn {
        *locked(&self.step) = Some("Starting".to_owned());
        Turn { _permit: permit, step: self.step.clone() }
    }

    /// `None` if nothing is running.
    pub fn step(&self) -> Option<String> {
        locked(&self.step).clone()
    }

    pub fn upload(&self) -> Option<Arc<Upload>> {
        locked(&self.upload).clone()
    }

    pub fn keep(&self, upload: Option<Arc<Upload>>) {
        *locked(&self.upload) = upload;
    }

    pub fn forget(&self, id: &str) {
        locked(&self.upload).take_if(|upload| upload.id == id);
    }
}

impl Turn {
    pub fn progress(&self) -> Progress {
        let step = self.step.clone();
        Arc::new(move |now| locked(&step).iter_mut().for_each(|step| step.clone_from(&now)))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        *locked(&self.step) = None;
    }
}

impl Upload {
    pub fn question(&self) -> Option<String> {
        locked(&self.question).clone()
    }

    pub fn ask(&self, question: Option<String>) {
        *locked(&self.question) = question;
    }
}
