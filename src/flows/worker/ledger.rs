//! Keeps the ledger up with what no change has posted, and its sums in few rows.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, Current},
    flows::ledger::post::{self, Progress},
    store,
};

const PAUSE: Duration = Duration::from_secs(30);
const PAUSE_AFTER_A_RACE: Duration = Duration::from_secs(1);
const BATCHES_BETWEEN_MERGES: usize = 100;

pub async fn run(current: Current, stop: CancellationToken) {
    while let Some(progress) = stop.run_until_cancelled(round(&current.get())).await {
        let pause = match progress {
            Ok(Progress::More) => continue,
            Ok(Progress::Raced) => PAUSE_AFTER_A_RACE,
            Ok(Progress::Done) => PAUSE,
            Err(error) => {
                tracing::warn!(%error, "posting to the ledger is left for the next round");
                PAUSE
            }
        };
        stop.run_until_cancelled(tokio::time::sleep(pause)).await;
    }
}

async fn round(app: &App) -> store::Result<Progress> {
    let mut progress = Progress::More;
    for _ in 0..BATCHES_BETWEEN_MERGES {
        progress = post::batch(&app.store, app.settings.server.time_zone).await?;
        if progress != Progress::More {
            break;
        }
    }
    app.store.merge_ledger_days().await?;
    Ok(progress)
}
