//! The endings that a run must reach, so that it cannot pass by doing nothing.

use super::{audit::of_the_purchase, books::Kind, chance::Fault, ledger, world::World};
use crate::state::{CaseKind, Cause, DisputeState, PaymentState, RequestState};

/// Each ending, how many of 1,000 payments must reach it, and whether this one did.
pub fn endings(world: &World) -> Vec<(&'static str, u64, bool)> {
    let (storage, portal) = (world.storage.borrow(), world.portal.borrow());
    let (provider, progress) = (world.books.borrow(), world.progress.borrow());
    let payment = storage.purchase();
    let ended = |state| payment.is_some_and(|payment| payment.standing.state == state);
    let had_case = |kind| storage.had_case(kind);
    let mut requests = payment.iter().flat_map(|payment| &payment.requests);
    let mut disputes = provider.disputes.iter().map(|(_, dispute)| dispute.state);
    let is_calm = world.was_struck_only_by(&[]);
    let is_crowded = !world.was_struck_only_by(&[Fault::LostNotice])
        && world.was_struck_only_by(&[Fault::LostNotice, Fault::ShortAllowance]);
    let is_paid_at = |kind| provider.orders.iter().any(|o| o.kind == kind && o.paid_at.is_some());
    let is_compared =
        |p| ledger::has_the_providers_balance(p, &of_the_purchase(&provider)).is_some();
    let mut entries = payment.iter().flat_map(|payment| &payment.posted);
    vec![
        ("ledger held to the provider's balance", 300, payment.is_some_and(is_compared)),
        ("closed day corrected", 50, entries.any(|entry| entry.concerns.is_some())),
        ("enrolled, with lookups only", 25, portal.has_enrolled() && is_paid_at(Kind::OnlyLooksUp)),
        ("enrolled, by a notice only", 25, portal.has_enrolled() && is_paid_at(Kind::OnlyNotifies)),
        ("refund to pay by hand", 40, had_case(CaseKind::ManualRefund)),
        ("enrolled", 300, portal.has_enrolled()),
        ("enrolled with no fault", 80, is_calm && portal.has_enrolled()),
        ("paid on a short allowance", 20, is_crowded && progress.prompted_at.is_some()),
        ("abandoned with no fault", 15, is_calm && progress.learner_walked_away),
        ("failed", 100, ended(PaymentState::Failed)),
        ("late, and refunded", 20, ended(PaymentState::TooLate)),
        ("late, and reviewed", 20, had_case(CaseKind::LatePayment)),
        ("wrong amount", 3, had_case(CaseKind::WrongAmount)),
        ("paid twice", 20, had_case(CaseKind::PaidTwice)),
        ("not captured", 5, had_case(CaseKind::NotCaptured)),
        ("webhook undelivered", 5, had_case(CaseKind::WebhookUndelivered)),
        ("refunded", 150, portal.refunded().next().is_some()),
        ("refund taken over", 30, requests.any(|r| r.state == RequestState::Superseded)),
        ("matched, with a question", 3, had_case(CaseKind::RefundMatched)),
        (
            "paid apart",
            1,
            payment.is_some_and(|p| p.refunds.iter().any(|r| matches!(r.cause, Cause::Apart(_)))),
        ),
        ("one cart paid twice", 15, storage.payments().any(|p| p.standing.repeats.is_some())),
        ("sale refused", 10, had_case(CaseKind::SaleRefused)),
        ("refund not sent", 5, had_case(CaseKind::RefundNotSent)),
        ("refund on hold", 30, had_case(CaseKind::RefundOnHold)),
        ("refund withheld", 2, had_case(CaseKind::RefundWithheld)),
        ("refund reversed", 5, had_case(CaseKind::RefundReversed)),
        ("refunded in the dashboard", 20, had_case(CaseKind::ProviderRefund)),
        ("dispute won", 15, disputes.any(|state| state == DisputeState::Won)),
        ("dispute lost", 15, had_case(CaseKind::DisputeLost)),
        ("version race", 100, progress.lost_a_race),
        ("restored", 100, world.restore.borrow().is_some()),
    ]
}
