//! Applies each due payment's deadlines, and makes the calls that it is due.

use std::sync::Arc;

use super::queue::Queue;
use crate::{
    app::{App, Result},
    flows::ask_provider,
    ids::{AccountName, ProviderName},
    state::Time,
    store::{self, DuePayment, Lookup, Quota},
};

impl Queue for DuePayment {
    const NAME: &str = "payments";

    async fn claim(app: &App, quotas: &[Quota], now: Time) -> store::Result<Vec<Self>> {
        app.records.claim_payments(quotas, now).await
    }

    fn account(&self) -> &AccountName {
        &self.account
    }

    /// It ends once the calls are started, so the account's own slot waits only for Postgres.
    async fn work(self, app: &Arc<App>) -> Result<()> {
        let mut payment = app.payment(Lookup::Reference(&self.reference)).await?;
        let has_room =
            |provider: &ProviderName, urgency| app.slots.has_room(&self.account, provider, urgency);
        for task in
            app.change_claimed(&mut payment, |change| change.take_due_tasks(has_room)).await?
        {
            let slot = app.slots.take(&self.account, &task.order.provider);
            let (worker, mut payment) = (app.clone(), payment.clone());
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
