//! The rules for disputes. Each is recorded as the provider reports it, even beyond what is left.

use crate::state::{CaseKind, Claim, Dispute, DisputeReport, DisputeState, OnOrder, Part, Subject};

impl OnOrder<'_> {
    /// `is_overtaken`: another lookup began during this one, and may have been answered first. With
    /// no time of its own, a report that differs from the record is then only a cause to ask again.
    pub(super) fn hear_of_dispute(&mut self, report: &DisputeReport, is_overtaken: bool) {
        let differs = |known: &Dispute| known.id == report.id && known.state != report.state;
        let may_be_stale = is_overtaken && report.updated_at.is_none();
        if may_be_stale && self.payment.disputes_of(self.order()).any(differs) {
            self.note_claim(&Claim::Change { part: Part::Dispute, id: report.id.clone() });
        } else {
            self.observe_dispute(report);
        }
    }

    fn observe_dispute(&mut self, report: &DisputeReport) {
        let DisputeReport { id, stage, state, amount, currency, respond_by, updated_at } =
            report.clone();
        let (now, order, paid_in) =
            (self.now, self.order().reference.clone(), self.order().paid_currency);
        let currency = currency.or(paid_in).unwrap_or(self.payment.purchase.currency);
        let disputes = &mut self.payment.disputes;
        let known = disputes.iter_mut().find(|d| d.order_reference == order && d.id == id);
        let dispute = Dispute {
            order_reference: order,
            id,
            stage,
            state,
            amount,
            currency,
            respond_by,
            updated_at,
            created_at: known.as_ref().map_or(now, |known| known.created_at),
        };
        let earlier = match known {
            Some(known) if updated_at.is_some() && updated_at < known.updated_at => return,
            Some(known) if *known == dispute => return,
            Some(known) => Some(std::mem::replace(known, dispute.clone())),
            None => {
                disputes.push(dispute.clone());
                None
            }
        };
        self.announce_dispute(&dispute, earlier.as_ref());
    }

    fn announce_dispute(&mut self, dispute: &Dispute, earlier: Option<&Dispute>) {
        let Dispute { order_reference: order, id, stage, state, .. } = dispute;
        let money = dispute.money();
        self.note(format!("Dispute {id} ({stage}) of {money}: {state}"));
        let round = Subject::round_of;
        if let Some(earlier) = earlier.filter(|e| e.state != *state || round(e) != round(dispute)) {
            let was_lost = earlier.state == DisputeState::Lost;
            let kind = if was_lost { CaseKind::DisputeLost } else { CaseKind::Dispute };
            self.close_case(kind, round(earlier), &format!("It is now {state}, at {stage}."));
            if was_lost && *state != DisputeState::Lost {
                let detail = format!(
                    "{money} of order {order} was lost in dispute {id}, which is now {state}."
                );
                self.open_case_over(money, CaseKind::DisputeReversed, round(earlier), detail);
            }
        }
        let is_same_round =
            earlier.is_some_and(|e| e.state == *state && round(e) == round(dispute));
        match state {
            _ if is_same_round => {}
            DisputeState::Open => {
                let due =
                    dispute.respond_by.map_or("The provider gives no deadline".to_owned(), |due| {
                        format!("Answer by {}", due.format("%Y-%m-%d %H:%M UTC"))
                    });
                let detail = format!("{money} of order {order} is disputed ({stage} {id}). {due}.");
                self.open_case_over(money, CaseKind::Dispute, round(dispute), detail);
            }
            DisputeState::Lost => {
                let detail = format!("{money} of order {order} was lost in {stage} {id}.");
                self.open_case_over(money, CaseKind::DisputeLost, round(dispute), detail);
            }
            DisputeState::Won => {}
        }
    }
}
