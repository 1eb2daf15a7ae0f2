//! The Setup page's work in the background. It has a loop of its own, so that no flood of refused
//! requests can delay the watch for trouble.

use std::{
    sync::{Arc, Weak},
    time::Duration,
};

use tokio_util::sync::CancellationToken;

use super::{grounds, refusals};
use crate::{
    app::{App, Current},
    config::Settings,
    store,
};

const PAUSE: Duration = Duration::from_millis(500);

pub async fn run(current: Current, stop: CancellationToken) {
    let mut noted = Weak::new();
    while let Some(done) = stop.run_until_cancelled(round(&current.get(), &mut noted)).await {
        // The watch tells of an outage.
        if let Err(error @ store::Error::Refused(_)) = done {
            tracing::warn!(%error, "the Setup page may be behind");
        }
        stop.run_until_cancelled(tokio::time::sleep(PAUSE)).await;
    }
}

async fn round(app: &App, noted: &mut Weak<Settings>) -> store::Result<()> {
    let settings = Arc::downgrade(&app.settings);
    if !noted.ptr_eq(&settings) {
        grounds::note(app).await?;
        *noted = settings;
    }
    refusals::store_and_diagnose(app).await
}
