//! The console's pages, in groups by who comes to them.

#[derive(Clone, Copy, PartialEq, strum::Display)]
pub enum Tab {
    Overview,
    Payments,
    Cases,
    Verifications,
    #[strum(to_string = "Month end")]
    MonthEnd,
    Reconciliation,
    Settlements,
    #[strum(to_string = "Accounts")]
    Setup,
    #[strum(to_string = "Other messages")]
    Messages,
}

pub struct Group {
    pub name: &'static str,
    /// The group opens at the first.
    pub tabs: &'static [Tab],
}

pub const GROUPS: [Group; 5] = [
    Group { name: "Overview", tabs: &[Tab::Overview] },
    Group { name: "Payments", tabs: &[Tab::Payments] },
    Group { name: "Cases", tabs: &[Tab::Cases, Tab::Verifications] },
    Group { name: "Books", tabs: &[Tab::MonthEnd, Tab::Reconciliation, Tab::Settlements] },
    Group { name: "Setup", tabs: &[Tab::Setup, Tab::Messages] },
];

impl Tab {
    pub fn path(self) -> &'static str {
        match self {
            Self::Overview => "",
            Self::Payments => "/payments",
            Self::Cases => "/cases",
            Self::Verifications => "/verifications",
            Self::MonthEnd => "/month-end",
            Self::Reconciliation => "/reconciliation",
            Self::Settlements => "/settlements",
            Self::Setup => "/setup",
            Self::Messages => "/messages",
        }
    }
}

impl Group {
    pub fn path(&self) -> &'static str {
        self.tabs.first().map_or("", |tab| tab.path())
    }

    pub fn holds(&self, tab: &Tab) -> bool {
        self.tabs.contains(tab)
    }
}
