//! How often a channel is written to. A new topic goes at once, and a bad hour is not a message
//! every few seconds.

use chrono::TimeDelta;

use crate::{state::Time, store::Spell};

pub const LEAST_GAP: TimeDelta = TimeDelta::seconds(8);
pub const LOOK_AGAIN: TimeDelta = TimeDelta::seconds(3);
const PROMPT_REPEATS: u32 = 3;
const FIRST_HOLD: TimeDelta = TimeDelta::seconds(30);
const LONGEST_HOLD: TimeDelta = TimeDelta::minutes(10);
const QUIET_THAT_ENDS_A_SPELL: TimeDelta = TimeDelta::minutes(2);

fn held_until(spell: &Spell) -> Time {
    let doublings = spell.repeats.checked_sub(PROMPT_REPEATS);
    spell.sent_at
        + doublings.map_or(TimeDelta::zero(), |n| (FIRST_HOLD * (1 << n.min(5))).min(LONGEST_HOLD))
}

/// The spell as it will be once `topics` are sent, or `None` if they are to wait.
pub fn after_sending(spell: Option<&Spell>, topics: &[&str], now: Time) -> Option<Spell> {
    let spell = spell.filter(|spell| now < held_until(spell) + QUIET_THAT_ENDS_A_SPELL);
    let mut next = spell.cloned().unwrap_or(Spell { topics: Vec::new(), repeats: 0, sent_at: now });
    let known = next.topics.len();
    for topic in topics {
        if !next.topics.iter().any(|known| known == topic) {
            next.topics.push((*topic).to_owned());
        }
    }
    let is_repeat = next.topics.len() == known;
    let is_held = is_repeat && now < held_until(&next);
    (!is_held).then(|| Spell { repeats: next.repeats + u32::from(is_repeat), sent_at: now, ..next })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_of_one_topic_is_few_messages_and_holds_up_no_other() {
        let (mut spell, mut sent) = (None, 0);
        let at = |step: i32| Time::UNIX_EPOCH + LEAST_GAP * step;
        for step in 0..450 {
            if let Some(next) = after_sending(spell.as_ref(), &["webhooks"], at(step)) {
                (spell, sent) = (Some(next), sent + 1);
            }
        }
        assert_eq!(sent, 13);
        assert!(after_sending(spell.as_ref(), &["webhooks"], at(450)).is_none());
        assert!(after_sending(spell.as_ref(), &["webhooks", "keys"], at(450)).is_some());
        assert_eq!(after_sending(spell.as_ref(), &["webhooks"], at(900)).unwrap().repeats, 0);
    }
}
