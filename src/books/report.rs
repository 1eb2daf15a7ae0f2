//! What a reconciliation found. It is the command's JSON, and is stored for the console.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::{
    bridge::{Bridge, Reason},
    line::Flow,
};
use crate::{
    config::Habit,
    ids::ProviderName,
    money::{Money, SignedAmount, Sums},
    state::CaseKind,
};

pub const CORNERSTONE: &str = "Cornerstone";

#[derive(Clone, Serialize, Deserialize)]
pub struct Report {
    pub account: String,
    pub from: NaiveDate,
    pub to: NaiveDate,
    pub time_zone: String,
    pub books: Vec<BookResult>,
    pub differences: Vec<Difference>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BookResult {
    /// Cornerstone, or a provider's name.
    pub name: String,
    pub standing: Standing,
    /// What was compared, or why nothing was.
    pub notes: Vec<String>,
    /// These two leave out every named item but the differences and the undecided.
    pub in_quoin: Totals,
    pub theirs: Totals,
    /// Earlier releases stored neither of the next two.
    #[serde(default)]
    pub bridges: Vec<Bridge>,
    #[serde(default)]
    pub unlisted_differences: usize,
    /// Inside their window, or at the period's edge.
    pub undecided: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    #[default]
    #[strum(to_string = "compared")]
    Compared,
    /// By choice.
    #[strum(to_string = "not compared")]
    NotCompared,
    #[strum(to_string = "could not check")]
    CouldNotCheck,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Totals {
    pub paid: Sums,
    pub refunded: Sums,
    pub disputed: Sums,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Difference {
    pub kind: Kind,
    /// The payment's, or the other book's id if Quoin has no such payment.
    pub reference: String,
    pub book: String,
    /// Tells it from another of the same kind and payment.
    pub about: String,
    pub at_stake: Option<Money>,
    pub detail: String,
    pub what_to_do: String,
    /// The provider has confirmed it, and Quoin's book now agrees.
    pub booked: bool,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::Display,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub enum Kind {
    EnrolledUnpaid,
    MissingAtCornerstone,
    MissingAtProvider,
    MissingInQuoin,
    Amount,
    Duplicate,
    Refund,
    Dispute,
}

impl Kind {
    pub fn case(self) -> CaseKind {
        match self {
            Self::EnrolledUnpaid => CaseKind::EnrolledUnpaid,
            Self::MissingAtCornerstone => CaseKind::MissingAtCornerstone,
            Self::MissingAtProvider => CaseKind::MissingAtProvider,
            Self::MissingInQuoin => CaseKind::MissingInQuoin,
            Self::Amount | Self::Duplicate | Self::Refund | Self::Dispute => CaseKind::BooksDiffer,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Amount => "The amounts differ",
            Self::Duplicate => "There more than once",
            Self::Refund => "The refunds differ",
            Self::Dispute => "The disputes differ",
            _ => self.case().advice().title,
        }
    }

    pub fn what_to_do(self) -> &'static str {
        match self {
            Self::Amount => {
                "Find which is right in the provider's dashboard and the portal, and collect or return the difference."
            }
            Self::Duplicate => {
                "Return a second charge in the provider's dashboard, or withdraw a second order in the portal."
            }
            Self::Refund => {
                "See in the provider's dashboard what really went back. Record it on the payment's page, or pay what is owed."
            }
            Self::Dispute => {
                "Open the dispute in the provider's dashboard, and ask the provider on the payment's page."
            }
            _ => self.case().advice().what_to_do,
        }
    }
}

impl Difference {
    pub(super) fn new(
        kind: Kind,
        book: &str,
        reference: String,
        about: String,
        at_stake: Option<Money>,
        detail: String,
    ) -> Self {
        let (book, what_to_do) = (book.to_owned(), kind.what_to_do().to_owned());
        Self { kind, reference, book, about, at_stake, detail, what_to_do, booked: false }
    }

    pub(super) fn now_booked(self) -> Self {
        let what_to_do = "Nothing: it has now been booked. See the payment's page for any case.";
        Self { what_to_do: what_to_do.to_owned(), booked: true, ..self }
    }
}

impl Totals {
    fn add(&mut self, bridge: &Bridge, amount: SignedAmount) {
        let sums = match bridge.flow {
            Flow::Paid => &mut self.paid,
            Flow::Refunded => &mut self.refunded,
            Flow::Disputed => &mut self.disputed,
        };
        let money = amount.unsigned().zip(bridge.currency);
        let money = money.filter(|_| amount > SignedAmount::default());
        sums.extend(money.map(|(amount, currency)| Money { amount, currency }));
    }

    pub fn lines(&self) -> [(&'static str, &Sums); 3] {
        [("Paid", &self.paid), ("Refunded", &self.refunded), ("Disputed", &self.disputed)]
    }
}

impl BookResult {
    pub fn name_of(provider: Option<&ProviderName>) -> &str {
        provider.map_or(CORNERSTONE, |name| name)
    }

    pub(super) fn of(provider: Option<&ProviderName>) -> Self {
        Self { name: Self::name_of(provider).to_owned(), ..Self::default() }
    }

    /// Its causes come first among the notes.
    pub fn could_not_check(&mut self, why: String) {
        self.standing = Standing::CouldNotCheck;
        self.notes.insert(0, why);
    }

    pub(super) fn set_own_totals(&mut self, bridges: &[Bridge]) {
        bridges.iter().for_each(|bridge| self.in_quoin.add(bridge, bridge.in_quoin));
    }

    pub(super) fn set_bridges(&mut self, bridges: Vec<Bridge>) {
        for bridge in &bridges {
            let named = |reasons: &[Reason]| -> SignedAmount {
                let items = bridge.items.iter().filter(|item| reasons.contains(&item.reason));
                items.map(|item| item.amount).sum()
            };
            let own = bridge.in_quoin
                + named(&[Reason::NotShown])
                + named(&[Habit::WithoutRefunds, Habit::WithoutDisputes].map(Reason::Habit));
            let apart = named(&[Reason::Differences, Reason::Undecided]) + bridge.left_over;
            self.in_quoin.add(bridge, own);
            self.theirs.add(bridge, own + apart);
        }
        self.bridges = bridges;
    }

    /// What, in Quoin, and in the other book.
    pub fn rows(&self) -> Vec<(&'static str, String, String)> {
        let shown = |sums: &Sums| if sums.is_empty() { "0".to_owned() } else { sums.to_string() };
        let both = self.in_quoin.lines().into_iter().zip(self.theirs.lines());
        let rows = both.filter(|((_, own), (_, theirs))| !own.is_empty() || !theirs.is_empty());
        let is_known = self.standing == Standing::Compared || !self.bridges.is_empty();
        rows.map(|((what, own), (_, theirs))| {
            (what, shown(own), if is_known { shown(theirs) } else { "unknown".to_owned() })
        })
        .collect()
    }
}

impl Report {
    pub fn is_complete(&self) -> bool {
        self.books.iter().all(|book| book.standing != Standing::CouldNotCheck)
    }

    /// Agreement is claimed only of what was compared.
    pub fn verdict(&self) -> String {
        let names = |standing| {
            let books = self.books.iter().filter(|book| book.standing == standing);
            books.map(|book| book.name.as_str()).collect::<Vec<_>>().join(", ")
        };
        let mut said = Vec::new();
        let unlisted: usize = self.books.iter().map(|book| book.unlisted_differences).sum();
        match (self.differences.len() + unlisted, names(Standing::Compared)) {
            (0, compared) if compared.is_empty() => {}
            (0, compared) => said.push(format!("Quoin's book agrees with: {compared}.")),
            (count, _) => said.push(format!("Differences: {count}.")),
        }
        for (standing, words) in
            [(Standing::CouldNotCheck, "Could not check"), (Standing::NotCompared, "Not compared")]
        {
            said.extend(
                Some(names(standing))
                    .filter(|names| !names.is_empty())
                    .map(|names| format!("{words}: {names}.")),
            );
        }
        said.join(" ")
    }
}
