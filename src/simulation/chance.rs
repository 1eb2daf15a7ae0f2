//! All that a seed decides: the dice, and which faults strike when.

use std::{
    ops::Range,
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

use chrono::TimeDelta;

use crate::state::Time;

pub const START: Time = Time::from_timestamp_nanos(1_800_000_000_000_000_000);
pub const SECOND: TimeDelta = TimeDelta::seconds(1);
pub const MINUTE: TimeDelta = TimeDelta::minutes(1);
pub const HOUR: TimeDelta = TimeDelta::hours(1);

/// SplitMix64, written out so that no upgrade of a library changes what a seed means.
pub struct Dice(AtomicU64);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(seed.into())
    }

    pub fn below(&self, limit: u64) -> u64 {
        const STEP: u64 = 0x9e37_79b9_7f4a_7c15;
        let state = self.0.fetch_add(STEP, Relaxed).wrapping_add(STEP);
        let mix = |x: u64, shift: u32, factor: u64| (x ^ (x >> shift)).wrapping_mul(factor);
        mix(mix(mix(state, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1) % limit
    }

    pub fn percent(&self, share: u64) -> bool {
        self.below(100) < share
    }

    pub fn pick<T: Copy>(&self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    /// Some time up to one of `limits`, so that short and long are both common.
    pub fn within(&self, limits: &[TimeDelta]) -> TimeDelta {
        let limit = self.pick(limits).num_milliseconds();
        TimeDelta::milliseconds(1 + self.below(limit as u64) as i64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    LostMessage,
    LateMessage,
    RepeatedMessage,
    LostNotice,
    Crash,
    SlowDatabase,
    /// A statement times out. A write may or may not have committed.
    SilentDatabase,
    /// Another writer commits first.
    LostRace,
    Restore,
    /// Cornerstone stops waiting for the answer to a refund request.
    HangUp,
    PortalDown,
    Unauthorised,
    /// The keys are another account's, which has none of the orders.
    WrongKeys,
    /// A refund is refused for lack of funds.
    LowBalance,
    /// An order is refused for its amount.
    OverLimit,
    RateLimit,
    /// Other payments' polls leave little of the provider's allowance.
    ShortAllowance,
}

/// Each fault, and the percentages of its chances that it may take during a spell.
const STRENGTHS: [(Fault, [u64; 2]); 17] = [
    (Fault::LostMessage, [15, 60]),
    (Fault::LateMessage, [15, 60]),
    (Fault::RepeatedMessage, [30, 60]),
    (Fault::LostNotice, [50, 100]),
    (Fault::Crash, [2, 10]),
    (Fault::SlowDatabase, [10, 50]),
    (Fault::SilentDatabase, [10, 40]),
    (Fault::LostRace, [20, 50]),
    (Fault::Restore, [100, 100]),
    (Fault::HangUp, [30, 70]),
    (Fault::PortalDown, [70, 100]),
    (Fault::Unauthorised, [100, 100]),
    (Fault::WrongKeys, [50, 100]),
    (Fault::LowBalance, [100, 100]),
    (Fault::OverLimit, [10, 30]),
    (Fault::RateLimit, [50, 100]),
    (Fault::ShortAllowance, [100, 100]),
];

#[derive(Debug)]
pub struct Spell {
    pub fault: Fault,
    pub during: Range<Time>,
    pub strength: u64,
    pub has_struck: AtomicBool,
}

/// A few faults for each payment, since all of them at once would hide one another.
pub fn spells(dice: &Dice) -> Vec<Spell> {
    let share = dice.pick(&[0, 15, 30, 50]);
    let is_rush_hour = share == 0 && dice.percent(40);
    let refusals = [Fault::LowBalance, Fault::OverLimit];
    let alone = (share == 0 && !is_rush_hour && dice.percent(20)).then(|| dice.pick(&refusals));
    let is_chosen = |fault| match fault {
        Fault::ShortAllowance | Fault::LostNotice if is_rush_hour => true,
        _ if Some(fault) == alone => true,
        _ => dice.percent(share),
    };
    let spell = |(fault, strengths): (Fault, [u64; 2])| {
        let from = START + dice.within(&[SECOND, SECOND, MINUTE * 10, MINUTE * 30]);
        // Only bad keys outlast the day for which Quoin watches.
        let longest = if fault == Fault::Unauthorised { HOUR * 48 } else { HOUR * 2 };
        let during = from..from + dice.within(&[MINUTE * 5, MINUTE * 30, HOUR, longest]);
        Spell { fault, during, strength: dice.pick(&strengths), has_struck: false.into() }
    };
    STRENGTHS.into_iter().filter(|(fault, _)| is_chosen(*fault)).map(spell).collect()
}
