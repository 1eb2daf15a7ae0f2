//! Posts what no change has: what listings bring, and what earlier releases have stored.
//! Each batch is a commit of its own, so it can stop anywhere and go on elsewhere.

use std::time::Duration;

use anyhow::ensure;
use chrono_tz::Tz;

use crate::{
    state::Calendar,
    store::{self, Store},
};

/// A batch holds its payments for a few hundredths of a second.
const BATCH: u16 = 250;
/// For a page, which has 200 ms.
pub const A_LITTLE: usize = 2;
const PAUSE_AFTER_A_RACE: Duration = Duration::from_millis(100);
const MOST_RACES_IN_A_ROW: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    /// All that was waiting when the batch began is posted.
    Done,
    More,
    /// Some of the batch was being changed, and is still waiting.
    Raced,
}

pub async fn batch(store: &Store, zone: Tz) -> store::Result<Progress> {
    if !store.has_unposted().await? {
        return Ok(Progress::Done);
    }
    let unposted = store.unposted(BATCH).await?;
    let mut payments = store.payments(&unposted.payments).await?;
    let calendar = Calendar { now: store.clock().now(), zone };
    let postings: Vec<_> = payments.iter_mut().flat_map(|p| p.post_arrears(calendar)).collect();
    let mut is_whole = store.post_for_payments(&payments, &postings, &unposted.ids).await?;
    for (provider, id) in &unposted.payouts {
        if let Some(mut payout) = store.payout(provider, id).await? {
            let postings = payout.post_arrears(calendar);
            is_whole &= store.post_for_payout(&payout, &postings, &unposted.ids).await?;
        }
    }
    Ok(match (is_whole, unposted.is_last) {
        (false, _) => Progress::Raced,
        (true, false) => Progress::More,
        (true, true) => Progress::Done,
    })
}

/// Posts `most` batches at most, and says whether the ledger is then whole.
pub async fn some(store: &Store, zone: Tz, most: usize) -> store::Result<bool> {
    for _ in 0..most {
        if batch(store, zone).await? == Progress::Done {
            return Ok(true);
        }
    }
    Ok(false)
}

/// However long it takes. `after_each` is called between batches.
pub async fn all(store: &Store, zone: Tz, mut after_each: impl FnMut()) -> anyhow::Result<()> {
    let mut races = 0;
    loop {
        match batch(store, zone).await? {
            Progress::Done => return Ok(()),
            Progress::More => races = 0,
            Progress::Raced => {
                races += 1;
                ensure!(
                    races < MOST_RACES_IN_A_ROW,
                    "a payment stays locked, and cannot be posted"
                );
                tokio::time::sleep(PAUSE_AFTER_A_RACE).await;
            }
        }
        after_each();
    }
}
