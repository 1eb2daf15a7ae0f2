//! Notices from a provider that cannot be asked, and that signs neither the amount nor whether
//! a notice is of a charge or a refund.

use super::{Arrival, Receipt};
use crate::{
    app::{Result, signals::Sighting},
    ids::OrderRef,
    providers::Verdict,
    state::{Attempt, CaseKind, ChargeReport, OrderReport, OrderState, Payment, Subject},
    store::{Binding, Operation},
};

impl Arrival<'_> {
    pub(super) async fn charge_without_amount(
        &self,
        reference: &OrderRef,
        id: &str,
        verdict: Verdict,
    ) -> Result<Receipt> {
        let Some((mut payment, _)) = self.find(Some(reference), None).await? else {
            let money = (verdict == Verdict::Succeeded).then(|| format!("charge {id}"));
            return self.keep_unknown(Some(reference), money).await.map(|()| Receipt::Taken);
        };
        if !self.bind(id, Operation::Charge(reference.clone())).await? {
            return self.contradict(&mut payment, id, "its id belongs to another operation").await;
        }
        let report = match verdict {
            // The one place where an amount is taken on trust.
            Verdict::Succeeded => {
                let money = payment.purchase.money();
                OrderReport::Paid { money, charges: vec![ChargeReport { id: id.into(), money }] }
            }
            Verdict::Failed => OrderReport::Unpaid(Attempt::Failed),
            Verdict::Closed => OrderReport::Closed,
        };
        self.keep(&mut payment, |change| {
            change.on_order(reference)?.believe_notice(&report);
            Ok(())
        })
        .await?;
        self.app.signals.sighted(&payment.purchase.account, Sighting::Notice(self.provider));
        Ok(Receipt::Taken)
    }

    pub(super) async fn refund_without_amount(
        &self,
        reference: &OrderRef,
        id: &str,
        verdict: Verdict,
    ) -> Result<Receipt> {
        let Some((mut payment, order)) = self.find(Some(reference), None).await? else {
            let money = (verdict == Verdict::Succeeded).then(|| format!("refund {id}"));
            return self.keep_unknown(Some(reference), money).await.map(|()| Receipt::Taken);
        };
        // This may be the charge, relabelled. Binding it now would shut out the true notice.
        if order.state != OrderState::Paid {
            return self.contradict(&mut payment, id, "the order is not paid").await;
        }
        if !self.bind(id, Operation::Refund(reference.clone())).await? {
            return self.contradict(&mut payment, id, "its id belongs to another operation").await;
        }
        let succeeded = verdict == Verdict::Succeeded;
        self.keep(&mut payment, |change| {
            change.on_order(reference)?.weigh_refund_evidence(id, succeeded, &self.summary);
            Ok(())
        })
        .await?;
        Ok(Receipt::Taken)
    }

    async fn bind(&self, id: &str, operation: Operation) -> Result<bool> {
        let binding = Binding { provider: self.provider.clone(), id: id.to_owned(), operation };
        Ok(self.app.records.bind_notice(&binding).await?)
    }

    async fn contradict(&self, payment: &mut Payment, id: &str, why: &str) -> Result<Receipt> {
        let subject = Subject::notice(&payment.purchase.reference, id);
        let detail = format!("{} was refused: {why}.", self.summary);
        self.keep(payment, |change| {
            change.open_case(CaseKind::OddNotice, subject.clone(), &detail);
            Ok(())
        })
        .await?;
        Ok(Receipt::Contradictory)
    }
}
