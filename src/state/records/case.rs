//! A case asks an operator to look, because the money and what Cornerstone was told may disagree.

use serde::{Deserialize, Serialize};

use crate::{money::Money, state::Subject};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct NewCase {
    pub kind: CaseKind,
    pub subject: Subject,
    /// Outlives erasure, so it holds no personal data.
    pub detail: String,
    /// `None` if it is the payment's amount, or is not known.
    pub stake: Option<Money>,
}

impl NewCase {
    pub fn new(kind: CaseKind, subject: impl Into<Subject>, detail: impl Into<String>) -> Self {
        Self { kind, subject: subject.into(), detail: detail.into(), stake: None }
    }

    pub fn over(self, money: Money) -> Self {
        Self { stake: Some(money), ..self }
    }
}

#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::Display,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum CaseKind {
    LatePayment,
    WrongAmount,
    PaidTwice,
    PaymentUnresolved,
    WebhookUndelivered,
    UnknownRefund,
    RepeatedRefund,
    RefundLapsed,
    RefundReversed,
    RefundFailed,
    RefundUnresolved,
    ManualRefund,
    ProviderRefund,
    OddNotice,
    Verification,
    NotCaptured,
    UnknownPayment,
    RefundNotSent,
    RefundOnHold,
    RefundWithheld,
    Dispute,
    DisputeLost,
    DisputeReversed,
    EnrolledUnpaid,
    MissingAtCornerstone,
    MissingAtProvider,
    MissingInQuoin,
    BooksDiffer,
    NotReconciled,
    RefundMatched,
    SaleRefused,
    Stranded,
}

/// A case in plain words.
pub struct Advice {
    pub title: &'static str,
    pub what_happened: &'static str,
    pub what_to_do: &'static str,
}

impl CaseKind {
    /// Of an order whose money pays for no course.
    pub const OF_STRAY_MONEY: [Self; 3] = [Self::LatePayment, Self::WrongAmount, Self::PaidTwice];

    /// These are raised once for each event, so a second raising renews the case, even a closed
    /// one. Others may be raised at every look, and stay closed.
    pub fn recurs(self) -> bool {
        matches!(
            self,
            Self::PaidTwice
                | Self::RepeatedRefund
                | Self::RefundMatched
                | Self::RefundOnHold
                | Self::RefundWithheld
                | Self::Dispute
                | Self::DisputeLost
                | Self::DisputeReversed
        )
    }

    pub fn advice(self) -> Advice {
        let (title, what_happened, what_to_do) = match self {
            Self::LatePayment => (
                "Paid too late",
                "The learner paid after Cornerstone had counted the purchase as failed. A success sent now may not enrol them.",
                "Look the learner up in the portal. If they are enrolled, close this case. If not, enrol them there, or refund the money here.",
            ),
            Self::WrongAmount => (
                "Wrong amount paid",
                "The provider took another amount or currency than Cornerstone asked for. No success was reported.",
                "Refund the money here, or enrol the learner in the portal if you accept it. Ask the provider how it happened.",
            ),
            Self::PaidTwice => (
                "Paid twice",
                "The provider took a second payment for one purchase.",
                "See in the provider's dashboard whether it has returned one by itself. If not, refund the extra one, unless the learner meant to buy twice: here if this page offers it, otherwise in that dashboard.",
            ),
            Self::PaymentUnresolved => (
                "Payment outcome unknown",
                "The provider has not given a clear final word on an order.",
                "Ask the provider now. If that settles nothing, look the order up in its dashboard, and enrol or refund the learner if it was paid.",
            ),
            Self::WebhookUndelivered => (
                "Webhook missed the deadline",
                "A success did not reach Cornerstone's webhook in time. Unless a return or an answer carried it, Cornerstone counts it as failed.",
                "Compare with the transaction in the portal. Enrol the learner there, or refund them here, if it shows as failed. If many cases like this are open, check webhook_url.",
            ),
            Self::UnknownRefund => (
                "Refund of an unknown payment",
                "Cornerstone asked to refund a transaction that this account has no record of as paid. Quoin refused.",
                "Check whether it belongs to another Payment Account or an earlier gateway. If it belongs to none, the success may have been forged: review that enrolment.",
            ),
            Self::RepeatedRefund => (
                "Refund may be doubled",
                "Several refund requests named the same payment and amount. They may be for several seats, or one refund sent twice.",
                "Compare the refunds in the portal with those here. If the learner got too much, or the portal shows too many, correct it there.",
            ),
            Self::RefundLapsed => (
                "Refund missed the deadline",
                "Cornerstone counts this refund as failed, but its money has gone out or still may.",
                "Once the refund shows here as succeeded, issue it again in the portal, with the same amount and reason, and leave this case open. Quoin will report this refund for it, and pay nothing more.",
            ),
            Self::RefundReversed => (
                "Refund reversed",
                "A refund that counted as done has failed. The learner does not have the money.",
                "Find the reason in the provider's dashboard, and pay the learner from there or by other means.",
            ),
            Self::RefundFailed => (
                "Refund failed",
                "A refund that Cornerstone did not ask for has failed, so you still hold the money.",
                "Find the reason in the provider's dashboard. Then refund again, or enrol the learner.",
            ),
            Self::RefundUnresolved => (
                "Refund not settled",
                "A refund is still open after a day. Quoin goes on asking.",
                "Look it up in the provider's dashboard. It may be on hold for lack of funds, or the provider may be refusing Quoin's keys.",
            ),
            Self::ManualRefund => (
                "Refund to pay by hand",
                "This provider has no refund call. The amount is reserved, and nobody has been told that it is done.",
                "Pay it in the provider's dashboard, then record it here. A notice from the provider is only evidence, since it names no amount.",
            ),
            Self::ProviderRefund => (
                "Refund made at the provider",
                "Money went back without Quoin asking, so Cornerstone does not know.",
                "Withdraw the learner in the portal if that was meant. If you refund the same amount there, Quoin reports this money for it, and pays nothing more. If the amount is not listed here, record it.",
            ),
            Self::OddNotice => (
                "Odd notice from a provider",
                "A correctly signed notice could not be read, contradicts the record, or is not borne out by a lookup. It changed nothing.",
                "Read the notice, and compare the order with the provider's dashboard.",
            ),
            Self::Verification => (
                "Provider wants documents",
                "The provider is checking a payment, and may hold its money until it has these.",
                "Send them through the provider's dashboard before the deadline.",
            ),
            Self::NotCaptured => (
                "Authorised, not captured",
                "The provider holds the money on the learner's card, and has not taken it.",
                "Capture or void it in the provider's dashboard, then ask the provider here. Have the provider capture automatically from now on.",
            ),
            Self::UnknownPayment => (
                "Money of an unknown payment",
                "A provider reports money for an order with one of Quoin's references, and Quoin has no such order.",
                "If the database was restored, follow the runbook. Otherwise another Quoin may share the provider's account. Look the order up in the provider's dashboard, and enrol or refund the learner.",
            ),
            Self::RefundNotSent => (
                "Refund not sent",
                "The provider has not paid this refund, and Quoin will not send it. Its amount is free again.",
                "Add funds at the provider if they are short. Then, unless the learner has been repaid some other way, issue it anew in the portal.",
            ),
            Self::RefundOnHold => (
                "Refund on hold",
                "The provider is holding a refund back, usually for lack of funds, or does not know what became of it. The learner may not have the money yet.",
                "See why in the provider's dashboard, and add funds if they are short. Quoin goes on asking, and closes this case when the refund settles.",
            ),
            Self::RefundWithheld => (
                "Refund waits for a dispute",
                "If this refund goes out and the dispute is then lost, the learner has the money twice.",
                "On the payment's page, cancel the refund or send it anyway. If you do neither before Cornerstone's deadline, it is not sent.",
            ),
            Self::Dispute => (
                "Payment disputed",
                "The payer's bank is asking for money back. Without an answer by the deadline, it is lost.",
                "Send evidence, or accept it, in the provider's dashboard. Do not refund the disputed money meanwhile.",
            ),
            Self::DisputeLost => (
                "Dispute lost",
                "The money has gone back to the payer, and Cornerstone does not know. It can no longer be refunded.",
                "Withdraw the learner in the portal if you wish, without a refund there.",
            ),
            Self::DisputeReversed => (
                "Lost dispute reopened",
                "A dispute that counted as lost is open again, or won. You may end up with money that pays for no course.",
                "Once it is won, look the learner up in the portal. If they are not enrolled, enrol them there, or refund the money.",
            ),
            Self::EnrolledUnpaid => (
                "Enrolled without paying",
                "Cornerstone counts a purchase as paid, and Quoin does not. The success may have been forged.",
                "Find the order in the portal. Unless it was paid some other way, withdraw the learner.",
            ),
            Self::MissingAtCornerstone => (
                "Paid, and not in Cornerstone",
                "The learner has paid, and Cornerstone's report has no completed order for it.",
                "Look the learner up in the portal. Enrol them there, or refund them in the provider's dashboard.",
            ),
            Self::MissingAtProvider => (
                "Not at the provider",
                "Quoin counts money as taken that the provider's books do not show.",
                "Look the order up in the provider's dashboard. If it is not paid there, withdraw the learner, and find out who could sign the provider's notices.",
            ),
            Self::MissingInQuoin => (
                "Money that Quoin lacks",
                "The provider has taken money under one of Quoin's references, and Quoin has not booked it.",
                "Look the order up in the provider's dashboard and in the portal. Enrol the learner, or refund them in that dashboard.",
            ),
            Self::BooksDiffer => (
                "The books differ",
                "An amount, a second charge, a refund or a dispute is not the same in both books.",
                "Compare the payment's page with the other side. Record a refund that Quoin lacks, return what was taken twice, and correct the portal to match the money.",
            ),
            Self::NotReconciled => (
                "Could not reconcile",
                "A comparison with another book has failed or is overdue, so differences may go unseen.",
                "Mend the cause, or upload Cornerstone's report if that is what is overdue. Quoin tries a failed comparison again every hour, and closes this case after a good one.",
            ),
            Self::RefundMatched => (
                "Refund may still be owed",
                "Cornerstone asked for an amount that had already gone back without its knowing. Quoin reports that money for it.",
                "Compare the refunds in the portal with those here. If the request was for that same money, close this case. If it was another refund, pay it with the button.",
            ),
            Self::SaleRefused => (
                "Sale refused by the provider",
                "A learner wanted to pay, and the provider would not take it. It is no outage, and trying again will not help.",
                "Read the provider's answer in the timeline. Have it raise the limit or switch on what is missing, or add another provider. Then ask the learner to buy again.",
            ),
            Self::Stranded => (
                "Money left without its settings",
                "An account or a provider left the settings while money was under way, and no instance follows it.",
                "Put it back under its old name, and this case closes by itself. Or look the payment up in the provider's dashboard and in the portal, enrol or refund the learner there, and close this case to end it.",
            ),
        };
        Advice { title, what_happened, what_to_do }
    }
}
