//! The steps of the go-live checklist, in words. Their names are stored.

use serde::Deserialize;

/// What Quoin can see for itself.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Seen {
    SignedRequest,
    Accents,
    Webhook,
    LateConfirmation,
    Reconciliation,
    Return,
    PartialRefund,
    FullRefund,
    Notice,
    Notification,
}

/// What only a person can see, in the portal.
#[derive(Clone, Copy, PartialEq, Deserialize, strum::IntoStaticStr, strum::VariantArray)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Vouched {
    EnrolledOnReturn,
    EnrolledByWebhook,
    RefundsShown,
    WholeWindow,
    TooLate,
    Forgery,
}

pub struct Wording {
    pub name: &'static str,
    pub title: &'static str,
    pub how: &'static str,
}

impl Seen {
    pub fn wording(self) -> Wording {
        let (title, how) = match self {
            Self::SignedRequest => (
                "A signed request arrived",
                "Put a course in the portal's cart, and go on to pay for it.",
            ),
            Self::Accents => (
                "A request with accents arrived",
                "Buy a course with a name such as José in the billing address.",
            ),
            Self::Webhook => (
                "The portal took a webhook",
                "Finish a purchase. Quoin then tells the portal of it at webhook_url.",
            ),
            Self::LateConfirmation => (
                "A payment was confirmed after the learner had left",
                "Go back to the portal while a payment is still pending, and let it succeed \
                 within the ten minutes. In the sandbox, press \"Approve after a delay\". This \
                 needs a Pending Code.",
            ),
            Self::Reconciliation => (
                "The portal's report was reconciled",
                "Upload Cornerstone's transaction report under Books, Reconciliation.",
            ),
            Self::Return => (
                "A learner paid, and was sent back",
                "Pay with this provider, and wait until you are back in the portal.",
            ),
            Self::PartialRefund => (
                "Part of a payment was refunded",
                "In the portal, refund part of a purchase that was paid with this provider.",
            ),
            Self::FullRefund => (
                "A payment was refunded in full",
                "In the portal, refund the rest of that purchase, or all of another.",
            ),
            Self::Notice => (
                "The provider sent a notice of a payment",
                "Enter the Webhook URL in the provider's dashboard, and pay again.",
            ),
            Self::Notification => (
                "A notification was sent",
                "Send a test message. It goes to the chat or the mail server that is named under \
                 [notifications] in the settings, which all accounts share.",
            ),
        };
        Wording { name: self.into(), title, how }
    }
}

impl Vouched {
    pub fn wording(self) -> Wording {
        let (title, how) = match self {
            Self::EnrolledOnReturn => (
                "The learner who paid is enrolled, once",
                "Look at their transcript and the order after the webhook has gone. If the \
                 webhook upset it, set success_webhook to \"unless_returned\".",
            ),
            Self::EnrolledByWebhook => (
                "The learner who left early is enrolled too",
                "Look at the order that was still pending when you came back to the portal.",
            ),
            Self::RefundsShown => (
                "The portal shows the refunds as made",
                "Check the amounts. To try one that is pending at first, put refunds = \"later\" \
                 under [providers.sandbox] in the settings, and reload.",
            ),
            Self::WholeWindow => (
                "The payment page opens from every place that sells courses",
                "Try embedded widgets too. Inside a frame the page is blank by design, so the \
                 cart must open in the whole window or in a new tab.",
            ),
            Self::TooLate => (
                "A success after ten minutes enrols nobody",
                "Put delay = \"11m\" under [providers.sandbox] in the settings, and reload. Buy a \
                 course with \"Approve after a delay\". Quoin opens a case, and the portal should \
                 show the order as failed. Then remove the setting.",
            ),
            Self::Forgery => (
                "We know what the portal does with a forged success",
                "Read \"Risks that Quoin cannot remove\" in the manual. Try it on a pilot portal, \
                 or ask Cornerstone.",
            ),
        };
        Wording { name: self.into(), title, how }
    }
}
