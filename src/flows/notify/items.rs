//! The words for each thing that people are told. None holds personal data.

use crate::{
    config::Server,
    money::Sums,
    state::{CaseKind, Time, Trouble},
    store::{Case, CaseGroup, Item, NO_ACCOUNT},
};

fn shown(time: Time) -> String {
    time.format("%Y-%m-%d %H:%M:%S UTC").to_string()
}

fn about_cases(server: &Server, kind: CaseKind, account: &str) -> Item {
    let advice = kind.advice();
    let place = if account == NO_ACCOUNT { String::new() } else { format!(", account {account}") };
    Item {
        title: format!("{}{place}", advice.title),
        topic: format!("{kind}/{account}"),
        meaning: advice.what_happened.to_owned(),
        detail: String::new(),
        stake: Sums::default(),
        what_to_do: advice.what_to_do.to_owned(),
        link: format!("{}/cases?kind={kind}", server.console_url()),
    }
}

pub fn case(server: &Server, case: &Case) -> Item {
    let payment =
        case.payment.as_ref().map(|payment| format!(", payment {payment}")).unwrap_or_default();
    Item {
        detail: format!("Case {}{payment}: {}", case.id, case.detail),
        stake: case.at_stake.into_iter().collect(),
        ..about_cases(server, case.kind, &case.account)
    }
}

pub fn reminder(server: &Server, group: &CaseGroup) -> Item {
    let item = about_cases(server, group.kind, &group.account);
    Item {
        title: format!("Still open: {}", item.title),
        topic: "reminder".to_owned(),
        detail: format!(
            "Open cases: {}. The oldest is from {}.",
            group.count,
            shown(group.first_opened_at)
        ),
        stake: group.at_stake.clone(),
        ..item
    }
}

/// For its beginning or its end.
pub fn trouble(server: &Server, trouble: &Trouble, stake: Sums) -> Item {
    let Trouble { kind, subject, since, cause, ended_at } = trouble;
    let (meaning, what_to_do) = kind.advice();
    let begun = Item {
        title: trouble.headline(),
        topic: format!("{kind}/{subject}"),
        meaning: meaning.to_owned(),
        detail: format!("Since {}: {cause}.", shown(*since)),
        stake,
        what_to_do: what_to_do.to_owned(),
        link: server.console_url(),
    };
    let Some(ended_at) = ended_at else { return begun };
    Item {
        title: format!("Over: {}", begun.title),
        meaning: "This trouble has ended, and Quoin is catching up.".to_owned(),
        detail: format!("It lasted from {} to {}.", shown(*since), shown(*ended_at)),
        what_to_do: "Nothing, unless money has missed its deadline. That is reported as a case."
            .to_owned(),
        ..begun
    }
}

pub fn test(server: &Server) -> Item {
    Item {
        title: "A test message".to_owned(),
        topic: "test".to_owned(),
        meaning: "New cases and trouble will be reported here.".to_owned(),
        detail: "It was sent by quoin check --notify.".to_owned(),
        stake: Sums::default(),
        what_to_do: "See that this link opens the console. If not, set server.ops_url.".to_owned(),
        link: server.console_url(),
    }
}
