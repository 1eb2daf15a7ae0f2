//! Reconciliations that leave fees, payouts and every kind of difference behind.

use super::Stories;
use crate::support::{
    mishap::Mishap,
    process::Quoin,
    reconcile::{file, reconcile},
};

impl Stories<'_> {
    pub(super) async fn differences(&mut self) {
        let (world, cashfree) = (self.world, &self.parties.cashfree);
        let (missing, dearer) =
            (self.paid("acme", "india").await, self.paid("acme", "india").await);
        world.outbox_drained().await;
        for paid in [&missing, &dearer] {
            world.db.shift_times("-3 * 3600", Some(paid)).await;
        }

        // An instance makes its first daily run as it starts.
        cashfree.suffer("POST recon", Mishap::ServerError);
        let second = Quoin::start(world.quoin.settings.clone(), "info").await;
        world.db.wait_for("daily_reconciliations WHERE due_at > now() + '30m'").await;
        drop(second);
        cashfree.recover();

        let true_books = cashfree.order(&missing);
        let mut unknown = true_books.clone();
        (unknown.id, unknown.attempts[0].0) = ("PZZZZZZZZZZZZZZZZZZZ".into(), 80);
        cashfree.inner().books.orders.insert(unknown.id.clone(), unknown);
        cashfree.change(&missing, |order| order.attempts.clear());
        let report = file(format!("Transaction Code,Total\n{dearer},1000.01\nforged,1000.00\n"));
        reconcile(world, &["--open-cases", "--cornerstone", report.path().to_str().unwrap()]).await;
        cashfree.change(&missing, |order| *order = true_books);
    }
}
