//! Keeps what providers say of themselves up to date, so that no learner waits for it.

use std::time::Duration;

use futures_util::future::join_all;
use tokio_util::sync::CancellationToken;

use crate::{app::Current, state::Urgency};

const PAUSE: Duration = Duration::from_secs(5);

pub async fn run(current: Current, stop: CancellationToken) {
    let round = async || {
        let app = &current.get();
        let refreshes = app.providers.all().map(|(name, provider)| async move {
            provider.refresh(&app.call(name, Urgency::Urgent)).await
        });
        join_all(refreshes).await;
        tokio::time::sleep(PAUSE).await;
    };
    while stop.run_until_cancelled(round()).await.is_some() {}
}
