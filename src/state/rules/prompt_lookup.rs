//! The rules for lookups that a learner or a notice prompts. However often its links are loaded,
//! one payment gets only a few, so that it cannot use up what the others need.

use chrono::TimeDelta;

use crate::state::{Ask, OnOrder, OrderState, Task};

/// A provider's limits are by the minute, so these do not scale with the window.
const PROMPT_COST: TimeDelta = TimeDelta::seconds(20);
const FINISHED_PROMPT_COST: TimeDelta = TimeDelta::minutes(5);
const PROMPTS_IN_A_ROW: i32 = 5;
/// A return and a notice often come together, and one lookup serves both.
const LONGEST_WAIT_FOR_ANOTHER: TimeDelta = TimeDelta::seconds(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prompter {
    Learner,
    /// It happens once, and so is never held back.
    Cancellation,
    Notice,
}

pub enum Prompt {
    Ask(Box<Task>),
    /// Prompt again in a moment.
    UnderWay,
    /// There is nothing to ask, or it is left to the worker.
    Pass,
}

impl OnOrder<'_> {
    /// For an order that stands in the way of another.
    pub fn prompt_closing(&mut self) -> Prompt {
        let mut prompt = self.prompt_lookup(Prompter::Learner);
        if let Prompt::Ask(task) = &mut prompt
            && let Ask::LookUp(scope) = &mut task.ask
        {
            scope.close = task.order.is_live() && task.order.abilities.close;
            scope.to_replace = task.order.handoff.is_some();
        }
        prompt
    }

    pub fn prompt_lookup(&mut self, by: Prompter) -> Prompt {
        let now = self.now;
        let order = self.order_mut();
        let (is_live, has_claims) = (order.is_live(), !order.watch.claims.is_empty());
        if order.state == OrderState::Paid && !has_claims {
            return Prompt::Pass;
        }
        let watch = &mut order.watch;
        if watch.asking_until.is_some_and(|until| now < until) {
            return Prompt::UnderWay;
        }
        // Even if the lookup is left to the worker, it is no routine poll.
        if is_live && by != Prompter::Notice {
            watch.learner_asked_at = Some(now);
        }
        let paid_until = watch.prompts_paid_until.map_or(now, |until| until.max(now));
        let allowed_at = paid_until - PROMPT_COST * (PROMPTS_IN_A_ROW - 1);
        if now < allowed_at && by != Prompter::Cancellation {
            if is_live && order.abilities.look_up {
                order.check_at = order.check_at.map(|planned| planned.min(allowed_at));
            }
            return Prompt::Pass;
        }
        let cost = if is_live || has_claims { PROMPT_COST } else { FINISHED_PROMPT_COST };
        if order.abilities.look_up || order.abilities.close {
            watch.prompts_paid_until = Some(paid_until + cost);
            watch.asking_until = Some(now + LONGEST_WAIT_FOR_ANOTHER);
            watch.news_at = Some(now);
        }
        self.take_order_task().map_or(Prompt::Pass, |task| Prompt::Ask(task.into()))
    }
}
