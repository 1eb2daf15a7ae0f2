//! An order: a payment as one provider knows it. A payment has several only if one was
//! abandoned or closed.

use serde::{Deserialize, Serialize};

use crate::{
    ids::{OrderRef, ProviderName},
    money::{Amount, Currency, Money},
    state::{ChargeReport, Claim, Mode, OrderState, Time, Watch},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub reference: OrderRef,
    pub provider: ProviderName,
    pub abilities: Abilities,
    pub state: OrderState,
    /// The learner's last try did not end in a payment.
    pub declined: bool,
    pub refused_for: Option<Ground>,
    pub handoff: Option<Handoff>,
    pub provider_id: Option<String>,
    /// The provider's id for the money taken, where it differs from the order's.
    pub charge_id: Option<String>,
    pub paid_amount: Option<Amount>,
    pub paid_currency: Option<Currency>,
    /// How often the provider has been asked to create it.
    pub tries: u32,
    pub created_at: Time,
    pub check_at: Option<Time>,
    pub watch: Watch,
}

impl Order {
    pub fn is_live(&self) -> bool {
        matches!(self.state, OrderState::Payable | OrderState::Processing)
    }

    /// Whether there is word of money that has yet to be confirmed.
    pub fn is_called_paid(&self) -> bool {
        let claimed =
            self.watch.claims.iter().any(|(claim, _)| matches!(claim, Claim::Charge { .. }));
        self.state != OrderState::Paid && (claimed || self.watch.reads_as_paid)
    }

    /// Whether the provider has ever said that it has it.
    pub fn is_known_to_exist(&self) -> bool {
        self.handoff.is_some() || self.provider_id.is_some() || self.paid().is_some()
    }

    pub fn paid(&self) -> Option<Money> {
        Some(Money { amount: self.paid_amount?, currency: self.paid_currency? })
    }
}

/// Why a provider that is working said no. Trying again changes none of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum Ground {
    #[strum(to_string = "the amount is outside the account's limits")]
    Amount,
    #[strum(to_string = "the balance at the provider is too low")]
    Balance,
    #[strum(to_string = "the account is not set up for it")]
    Account,
}

/// What the provider could do when the order was made. Kept with the order, so that its rules
/// hold even if the provider leaves the settings.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Abilities {
    /// Asking twice for one reference gives one order.
    pub reopen: bool,
    pub look_up: bool,
    pub close: bool,
    pub refund: bool,
    /// The least time between routine lookups of one order.
    pub poll_seconds: u16,
    /// Of the money that it could move, if its settings show that.
    pub mode: Option<Mode>,
}

/// How the learner gets to pay.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Handoff {
    /// The sandbox's buttons.
    Simulator,
    /// To an https page of the provider's.
    Redirect {
        url: String,
    },
    /// By a post of these fields to an https page of the provider's.
    Form {
        url: String,
        fields: Vec<(String, String)>,
    },
    /// For the provider's own script to pick up.
    Script {
        session: String,
    },
    Qr {
        image: QrImage,
        app_link: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum QrImage {
    /// Text for Quoin to draw.
    Text(String),
    /// A `data:` URL that Quoin built around a checked bitmap.
    Bitmap(String),
}

pub struct Opened {
    pub provider_id: Option<String>,
    /// `None` if the provider already had the order, from before the database was restored.
    pub handoff: Option<Handoff>,
}

/// What a provider says of an order.
#[derive(Clone, Debug, PartialEq)]
pub enum OrderReport {
    Unpaid(Attempt),
    /// Unpaid, and no longer payable.
    Closed,
    /// `money` is the order's. `charges` are oldest first, and two mean that it was paid twice.
    Paid {
        money: Money,
        charges: Vec<ChargeReport>,
    },
}

/// The learner's tries at an unpaid order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    /// The provider did not say.
    Unseen,
    None,
    Running,
    /// The money is held on the card, and not taken.
    Authorised,
    /// The order reads as paid, and a rate limit kept its charge from being read.
    Unverified,
    /// Money may have moved, and the provider calls it neither paid nor unpaid.
    Unclear,
    Failed,
}

impl Attempt {
    pub fn gravest(attempts: impl Iterator<Item = Self>) -> Self {
        let order = [Self::Failed, Self::Running, Self::Authorised];
        attempts
            .max_by_key(|attempt| order.iter().position(|known| known == attempt))
            .unwrap_or(Self::None)
    }
}
