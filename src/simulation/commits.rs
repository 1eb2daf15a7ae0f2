//! Holds each commit against what the parties knew at that moment.

use super::{
    ledger,
    portal::Portal,
    storage::Storage,
    verdict::{Verdict, require},
};
use crate::{
    ids::RefundRef,
    state::{
        CaseKind, Cause, Claim, Origin, Payment, Refund, RefundState, RequestRecord, RequestState,
    },
    store::Commit,
};

/// `storage` already has the commit.
pub fn audit(commit: Commit, storage: &Storage, portal: &mut Portal) -> Verdict {
    let Commit { before, after, now, .. } = commit;
    storage.payments().try_for_each(ledger::has_the_records)?;
    after.requests.iter().try_for_each(|request| {
        let known = before.request(&request.unique_id);
        let left_at = portal.transaction(&request.unique_id).caller.left_at();
        require(
            known.is_some() || left_at.is_none_or(|left_at| left_at >= now),
            "a refund is admitted after its caller has left",
        )?;
        let Some(refund) = request.refund.as_ref().and_then(|refund| after.refund(refund)) else {
            return Ok(());
        };
        if request.state == RequestState::Confirmed
            && known.is_none_or(|k| k.state != request.state)
        {
            nothing_speaks_against(refund, before, storage)?;
        }
        if known.is_none() && request.state.is_active() {
            is_matched_openly(request, refund, commit, storage, portal)?;
        }
        Ok(())
    })
}

fn nothing_speaks_against(refund: &Refund, before: &Payment, storage: &Storage) -> Verdict {
    if refund.state == RefundState::Succeeded {
        return Ok(());
    }
    let failure = Claim::Refund {
        id: refund.provider_id.clone().unwrap_or_default(),
        state: RefundState::Failed,
    };
    let was_told = storage.witness.notices.iter().any(|(told, _)| *told == failure);
    require(!was_told, "a refund is presumed against a notice")?;
    let is_held = |other: &Refund| {
        other.state == RefundState::OnHold
            && other.reference != refund.reference
            && other.order_reference == refund.order_reference
    };
    require(
        refund.looked_at.is_some() || !before.refunds.iter().any(is_held),
        "a refund is presumed unseen beside a hold",
    )
}

fn is_matched_openly(
    request: &RequestRecord,
    refund: &Refund,
    Commit { before, after, .. }: Commit,
    storage: &Storage,
    portal: &Portal,
) -> Verdict {
    let Some(order) = after.paid_order() else { return Ok(()) };
    if before.refund(&refund.reference).is_none() {
        let is_the_same = |other: &Refund| {
            other.origin == Origin::Provider
                && other.counts_against(order)
                && other.amount == request.amount
                && after
                    .requests
                    .iter()
                    .all(|known| known.refund.as_ref() != Some(&other.reference))
        };
        let was_charged_once = after.charges_of(order).count() == 1;
        return require(
            !(was_charged_once && before.refunds.iter().any(is_the_same)),
            "money that left by the dashboard is paid again",
        );
    }
    // Only the first to take it over is judged. A restore's own refund has no earlier request.
    let takers = after.requests.iter().filter(|known| known.refund == request.refund).count();
    let is_plainly_another = match refund.cause {
        Cause::Request(_) => {
            takers == 2 && portal.gives_reasons && portal.is_foreign(refund, &request.unique_id)
        }
        _ => {
            takers == 1
                && before.refund(&refund.reference).is_some_and(|r| r.origin == Origin::Provider)
                && refund.reference
                    != RefundRef::for_request(
                        &request.account,
                        &request.unique_id,
                        &request.fingerprint,
                    )
        }
    };
    require(
        !is_plainly_another
            || after.refundable(order) < request.amount
            || storage.has_open_case(&[CaseKind::RefundMatched], &refund.reference),
        "a refund is answered with other money, without a case",
    )
}
