//! Which screen a stored payment calls for. Nothing else decides it, which is what makes Back,
//! refresh and a second tab harmless. Titles and texts are ids of messages.

use super::{onward_url, qr::Code};
use crate::{
    app::App,
    config::ReturnMethod,
    cornerstone::{Failure, Outcome, Pairs},
    flows::checkout::Checkout,
    ids::ProviderName,
    providers::CheckoutScript,
    state::{Earlier, Ground, Handoff, Order, Payment, PaymentState},
};

pub enum Screen<'a> {
    Paying(Paying<'a>),
    Waiting { title: &'static str, text: &'static str, can_leave: bool },
    Ended { mark: Mark, title: &'static str, text: &'static str, way_back: WayBack },
}

pub struct Paying<'a> {
    pub step: Step<'a>,
    /// The title and text about a try that came to nothing.
    setback: Option<(&'static str, &'static str)>,
    pub earlier: Earlier,
    /// Providers to change to, if the order on show can be closed.
    pub alternatives: Vec<Offer<'a>>,
}

pub enum Step<'a> {
    Choose(Vec<Offer<'a>>),
    /// Every provider has refused the payment.
    Stuck,
    Simulate,
    Follow {
        provider: &'a str,
        link: String,
    },
    Launch {
        provider: &'a str,
        session: &'a str,
        script: &'a CheckoutScript,
    },
    Scan {
        code: Code<'a>,
        app_link: Option<&'a str>,
        is_simulated: bool,
    },
}

pub struct Offer<'a> {
    pub name: &'a ProviderName,
    pub label: &'a str,
}

#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Mark {
    Done,
    Waiting,
    Stopped,
}

pub enum WayBack {
    Link(String),
    Form { url: String, fields: Pairs },
}

impl WayBack {
    /// With nothing that may be signed, the way back is the portal's front page.
    pub fn with(checkout: &Checkout, outcome: Option<&Outcome>) -> Self {
        let (account, purchase) = (checkout.account, &checkout.payment.purchase);
        let signed = outcome.and_then(|outcome| {
            account.dialect.payment_response(
                &purchase.unique_id,
                outcome,
                purchase.key_id.as_deref(),
            )
        });
        match (signed, account.return_method) {
            (None, _) => Self::Link(purchase.return_url.portal()),
            (Some(fields), ReturnMethod::Query) => {
                Self::Link(purchase.return_url.with_query(&fields))
            }
            (Some(fields), ReturnMethod::Post) => {
                Self::Form { url: purchase.return_url.as_str().to_owned(), fields }
            }
        }
    }
}

/// Changes whenever the screen would, for an open page to poll.
pub fn phase(payment: &Payment) -> String {
    let order = payment.orders.last().map(|order| format!("{}-{}", order.state, order.declined));
    format!("{}-{}-{}", payment.standing.state, payment.orders.len(), order.unwrap_or_default())
}

impl<'a> Screen<'a> {
    pub fn of(app: &'a App, checkout: &'a Checkout) -> Self {
        let payment = &checkout.payment;
        // Only a webhook can tell the portal of a result that comes after the learner has left.
        let can_tell = checkout.account.policy.webhooks.is_some();
        let can_leave =
            can_tell && checkout.account.dialect.codes.pending.is_some() && payment.is_undecided();
        let waiting = |title, text| Self::Waiting { title, text, can_leave };
        let ended = |mark, title, text| Self::Ended {
            mark,
            title,
            text,
            way_back: WayBack::with(checkout, payment.outcome().as_ref()),
        };
        let stopped_title = match payment.standing.failure {
            Some(Failure::Cancelled) => "cancelled-title",
            Some(Failure::Expired) => "expired-title",
            _ => "unsupported-title",
        };
        match (payment.standing.state, payment.standing.failure) {
            (PaymentState::Open, _) => (Paying::of(app, checkout).map(Self::Paying))
                .unwrap_or_else(|| waiting("waiting-title", "waiting-text")),
            (PaymentState::Closing, _) if can_tell => waiting(stopped_title, "closing-text"),
            (PaymentState::Closing, _) => waiting(stopped_title, "closing-untold-text"),
            (PaymentState::Held, _) => waiting("held-title", "held-text"),
            (PaymentState::Paid, _) if payment.is_refunded() => {
                ended(Mark::Done, "refunded-title", "refunded-text")
            }
            (PaymentState::Paid, None) => ended(Mark::Done, "paid-title", "paid-text"),
            (PaymentState::Paid, Some(_)) => ended(Mark::Done, "paid-title", "paid-late-text"),
            (PaymentState::TooLate, _) => ended(Mark::Stopped, "too-late-title", "too-late-text"),
            (
                PaymentState::Failed,
                Some(Failure::UnsupportedAmount | Failure::UnsupportedCurrency),
            ) => ended(Mark::Stopped, stopped_title, "unsupported-text"),
            (PaymentState::Failed, _) => ended(Mark::Stopped, stopped_title, "failed-text"),
        }
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Paying(paying) => match paying.step {
                Step::Choose(_) | Step::Stuck => "pay-title",
                Step::Simulate => "sandbox-title",
                Step::Follow { .. } | Step::Launch { .. } => "handoff-title",
                Step::Scan { .. } => "qr-title",
            },
            Self::Waiting { title, .. } | Self::Ended { title, .. } => title,
        }
    }

    pub fn script(&self) -> Option<&'a CheckoutScript> {
        match self {
            Self::Paying(Paying { step: Step::Launch { script, .. }, .. }) => Some(script),
            _ => None,
        }
    }
}

impl<'a> Paying<'a> {
    const DECLINED: (&'static str, &'static str) = ("declined-title", "declined-text");
    const UNREACHABLE: (&'static str, &'static str) = ("unreachable-title", "unreachable-text");

    /// Each with its title and text.
    pub fn notices(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let earlier = match self.earlier {
            Earlier::Nothing => None,
            Earlier::UnderWay => Some(("earlier-open-title", "earlier-open-text")),
            Earlier::Paid => Some(("earlier-paid-title", "earlier-paid-text")),
        };
        earlier.into_iter().chain(self.setback)
    }

    /// Whether nothing should give the learner pause.
    pub fn is_plain(&self) -> bool {
        self.setback.is_none() && self.earlier != Earlier::Paid
    }

    /// `None` while the learner can only wait.
    fn of(app: &'a App, checkout: &'a Checkout) -> Option<Self> {
        let (payment, earlier) = (&checkout.payment, checkout.payment.earlier());
        if payment.is_undecided() {
            return None;
        }
        let offers = checkout
            .offers()
            .into_iter()
            .map(|(name, provider)| Offer { name, label: &provider.profile().label });
        let Some(order) = payment.live_order() else {
            let offers: Vec<_> = offers.collect();
            let setback =
                payment.orders.last().and_then(|last| match (last.refused_for, &last.handoff) {
                    (Some(Ground::Amount), _) => Some(("refused-title", "refused-amount-text")),
                    (Some(_), _) => Some(("refused-title", "refused-text")),
                    (None, Some(_)) => Some(Self::DECLINED),
                    (None, None) => last.declined.then_some(Self::UNREACHABLE),
                });
            let is_stuck =
                offers.is_empty() && payment.orders.iter().any(|o| o.refused_for.is_some());
            let step = if is_stuck { Step::Stuck } else { Step::Choose(offers) };
            return Some(Self { step, setback, earlier, alternatives: Vec::new() });
        };
        Some(Self {
            step: Step::of(app, &payment.purchase.token, order)?,
            setback: order.declined.then_some(Self::DECLINED),
            earlier,
            alternatives: offers
                .filter(|offer| order.abilities.close && *offer.name != order.provider)
                .collect(),
        })
    }
}

impl<'a> Step<'a> {
    fn of(app: &'a App, token: &str, order: &'a Order) -> Option<Self> {
        let profile = app.providers.get(&order.provider)?.profile();
        let provider = profile.label.as_str();
        Some(match order.handoff.as_ref()? {
            Handoff::Simulator => Self::Simulate,
            Handoff::Redirect { url } => Self::Follow { provider, link: url.clone() },
            Handoff::Form { .. } => Self::Follow { provider, link: onward_url(app, token) },
            Handoff::Script { session } => {
                Self::Launch { provider, session, script: profile.script.as_ref()? }
            }
            Handoff::Qr { image, app_link } => Self::Scan {
                code: Code::of(image)?,
                app_link: app_link.as_deref(),
                is_simulated: profile.simulator.is_some(),
            },
        })
    }
}
