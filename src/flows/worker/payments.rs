//! Applies each due payment's deadlines, and makes the calls that it is due.

use std::sync::Arc;

use super::queue::Queue;
use crate::{
    app::{App, Result, alarm::Alarm},
    flows::ask_provider,
    ids::{AccountName, ProviderName},
    state::{Payment, Time},
    store::{self, Claimed, Quota},
};

impl Queue for Payment {
    const NAME: &str = "payments";

    async fn claim(app: &App, quotas: &[Quota], now: Time) -> store::Result<Claimed<Self>> {
        app.records.claim_payments(quotas, now).await
    }

    fn alarm(app: &App) -> &Alarm {
        &app.payments_due
    }

    fn account(&self) -> &AccountName {
        &self.purchase.account
    }

    /// It ends once the calls are started, so the account's own slot waits only for Postgres.
    async fn work(mut self, app: &Arc<App>) -> Result<()> {
        let account = self.account().clone();
        let has_room =
            |provider: &ProviderName, urgency| app.slots.has_room(&account, provider, urgency);
        for task in app.take_due_tasks(&mut self, has_room).await? {
            let slot = app.slots.take(&account, &task.order.provider);
            let (worker, mut payment) = (app.clone(), self.clone());
            app.tasks.spawn(async move {
                if let Err(error) = ask_provider::run(&worker, &mut payment, &task).await {
                    tracing::warn!(queue = Self::NAME, %error, "work is left for later");
                }
                drop(slot);
            });
        }
        Ok(())
    }
}
