//! Virtual time, and the jobs that sleep in it. They run one at a time, in a fixed order.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, Waker},
};

use chrono::TimeDelta;

use crate::state::Time;

pub const START: Time = Time::UNIX_EPOCH;
pub const SECOND: TimeDelta = TimeDelta::seconds(1);
pub const MINUTE: TimeDelta = TimeDelta::minutes(1);
pub const HOUR: TimeDelta = TimeDelta::hours(1);

type Job = Pin<Box<dyn Future<Output = ()>>>;

#[derive(Default)]
pub struct Clock {
    now: Cell<Time>,
    /// Set by the running job as it goes to sleep.
    alarm: Cell<Time>,
    /// By waking time, then by turn.
    jobs: RefCell<BTreeMap<(Time, u64), Job>>,
    turn: Cell<u64>,
}

impl Clock {
    pub fn now(&self) -> Time {
        self.now.get()
    }

    pub fn spawn(&self, job: impl Future + 'static) {
        self.queue(self.now(), Box::pin(async { drop(job.await) }));
    }

    fn queue(&self, at: Time, job: Job) {
        self.jobs.borrow_mut().insert((at, self.turn.replace(self.turn.get() + 1)), job);
    }

    pub async fn sleep(&self, pause: TimeDelta) {
        let end = self.now() + pause;
        poll_fn(|_| {
            self.alarm.set(end);
            if self.now() < end { Poll::Pending } else { Poll::Ready(()) }
        })
        .await
    }

    /// Gives `None` at `end`, and leaves `work` to be resumed.
    pub async fn until<T>(
        &self,
        end: Time,
        mut work: impl Future<Output = T> + Unpin,
    ) -> Option<T> {
        poll_fn(|context| match Pin::new(&mut work).poll(context) {
            Poll::Ready(value) => Poll::Ready(Some(value)),
            Poll::Pending if self.now() >= end => Poll::Ready(None),
            Poll::Pending => {
                self.alarm.set(self.alarm.get().min(end));
                Poll::Pending
            }
        })
        .await
    }

    pub fn next_alarm(&self) -> Option<Time> {
        self.jobs.borrow().first_key_value().map(|((at, _), _)| *at)
    }

    /// Moves on to `time`, and runs a job that wakes by then until it sleeps again.
    pub fn advance(&self, time: Time) {
        self.now.set(time.max(self.now()));
        let woken = self.next_alarm().filter(|at| *at <= time);
        if let Some((_, mut job)) = woken.and_then(|_| self.jobs.borrow_mut().pop_first())
            && job.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending()
        {
            self.queue(self.alarm.get(), job);
        }
    }
}
