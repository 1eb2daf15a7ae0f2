//! Applies the retention period, and keeps the search index up.

use std::time::Duration;

use tokio_util::sync::CancellationToken;

use crate::{
    app::{App, Current},
    store::{self},
};

const LONGEST_PAUSE: Duration = Duration::from_secs(60);

pub async fn run(current: Current, stop: CancellationToken) {
    while let Some(done) = stop.run_until_cancelled(tidy(&current.get())).await {
        if let Err(error) = done {
            tracing::warn!(%error, "housekeeping is left for the next round");
        }
        let pause = current.get().settings.retention.personal_data.get().min(LONGEST_PAUSE);
        stop.run_until_cancelled(tokio::time::sleep(pause)).await;
    }
}

async fn tidy(app: &App) -> store::Result<()> {
    let cutoff = app.now() - app.settings.retention.personal_data.delta();
    while app.store.erase_batch(cutoff).await? {}
    app.store.sweep(app.now()).await?;
    while app.store.index_batch(app.now()).await? {}
    Ok(())
}
