//! The rules for what people do: refunds paid in a provider's dashboard, and operators' actions.

use super::{CaseKind, Change, RefundState, change::Evidence};

impl Change<'_> {
    /// A refund notice without an amount settles nothing. It is shown to whoever must confirm.
    pub fn weigh_refund_evidence(&mut self, order: &str, id: &str, succeeded: bool, summary: &str) {
        let waiting = self
            .payment
            .refunds
            .iter()
            .filter(|r| r.order_reference == order && r.state == RefundState::Manual);
        self.effects.evidence.extend(waiting.map(|refund| Evidence {
            kind: CaseKind::ManualRefund,
            subject: refund.reference.clone(),
            detail: summary.to_owned(),
        }));
        if !succeeded || self.payment.refunds.iter().any(|r| r.provider_id.as_deref() == Some(id)) {
            return;
        }
        // Each refund on record accounts for one notice. A notice beyond those is news.
        let unmatched = self.payment.refunds.iter_mut().find(|r| {
            r.order_reference == order && r.provider_id.is_none() && r.state != RefundState::Failed
        });
        match unmatched {
            Some(refund) => refund.provider_id = Some(id.to_owned()),
            None => {
                let detail = format!(
                    "The provider reports refund {id} of order {order}, which Quoin did not ask for. \
                     Its amount is not known, so it does not count until it is recorded."
                );
                self.open_case(CaseKind::ProviderRefund, &format!("{order}/{id}"), detail);
            }
        }
    }
}
