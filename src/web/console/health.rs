//! How each part stands, for the overview. "Working" is said only of what was seen to work.

use chrono::TimeDelta;

use super::WallClock;
use crate::{
    app::App,
    config::Account,
    flows::health,
    state::{Activity, Time, Trouble, TroubleKind},
    store::{PortalComparison, Vitals},
};

/// The watch is renewed every second.
const WATCH_IS_STALE: TimeDelta = TimeDelta::seconds(30);

pub struct Part {
    pub name: String,
    pub standing: Standing,
    pub note: String,
    pub troubles: Vec<Trouble>,
}

#[derive(Clone, Copy, PartialEq, strum::Display)]
pub enum Standing {
    Working,
    #[strum(to_string = "Not checked")]
    Unchecked,
    /// The last try failed, and it is too soon to call that trouble.
    Shaky,
    Failing,
    Overdue,
    Off,
}

impl Standing {
    pub fn needs_attention(self) -> bool {
        matches!(self, Self::Shaky | Self::Failing | Self::Overdue)
    }
}

struct Judge<'a> {
    clock: WallClock,
    vitals: &'a Vitals,
    troubles: Vec<Trouble>,
}

pub fn parts(app: &App, vitals: &Vitals, outage: Option<Trouble>) -> Vec<Part> {
    use TroubleKind::*;
    let (settings, started_at) = (&app.settings, Some(app.started_at()));
    let mut troubles = health::troubles(settings, vitals, app.now());
    troubles.extend(outage);
    let judge = Judge { clock: WallClock::of(app), vitals, troubles };

    let mut parts = vec![judge.part("Database".into(), "", &[DatabaseDown], &[], started_at)];
    for name in settings.providers.keys() {
        let kinds = [KeysRefused, ProviderFailing, OutOfAllowance, NoticesRefused, NoticesMissing];
        parts.push(judge.part(format!("Provider {name}"), name, &kinds, &Activity::CALLS, None));
    }
    for (name, account) in &settings.accounts {
        let mut webhook = judge.part(
            format!("Webhook of {name}"),
            name,
            &[WebhooksFailing],
            &[Activity::Webhooks],
            None,
        );
        if account.webhook_url.is_none() {
            (webhook.standing, webhook.note) =
                (Standing::Off, "The account has no webhook_url.".into());
        }
        let requests =
            judge.part(format!("Requests to {name}"), name, &[SignaturesRefused], &[], None);
        parts.extend(
            [webhook].into_iter().chain(Some(requests).filter(|part| !part.troubles.is_empty())),
        );
    }
    let mut worker = judge.part("Worker".into(), "", &[WorkOverdue], &[], started_at);
    if let Some(stopped) = vitals.watched_at.filter(|at| *at + WATCH_IS_STALE < app.now()) {
        (worker.standing, worker.note) = (
            Standing::Failing,
            format!("Nothing has kept watch since {}.", judge.clock.to_the_second(stopped).text),
        );
    }
    parts.push(worker);
    for name in settings.channels.iter().map(|channel| channel.name()) {
        parts.push(judge.part(
            format!("Notifications by {name}"),
            name,
            &[ChannelFailing],
            &[Activity::Notifying],
            None,
        ));
    }
    if settings.channels.is_empty() {
        let note = "Nobody is told of cases or trouble.".into();
        parts.push(Part {
            name: "Notifications".into(),
            standing: Standing::Off,
            note,
            troubles: Vec::new(),
        });
    }
    parts
}

pub fn comparison(app: &App, account: &Account, last: &PortalComparison) -> Part {
    let (standing, when) = match last.compared_at {
        Some(at) => (
            Standing::Working,
            format!("Last made at {}.", WallClock::of(app).to_the_minute(at).text),
        ),
        None => (Standing::Unchecked, "None has been made yet.".to_owned()),
    };
    let standing = last.overdue_since(app.now()).map_or(standing, |_| Standing::Overdue);
    let how = if account.report.api.is_some() {
        "Its book is fetched daily."
    } else {
        "Upload its report each month."
    };
    let name = format!("Comparison of {} with Cornerstone", account.name);
    Part { name, standing, note: format!("{when} {how}"), troubles: Vec::new() }
}

impl Judge<'_> {
    /// `seen_since` is for a part that has no signals, and is seen to work as this page is made.
    fn part(
        &self,
        name: String,
        subject: &str,
        kinds: &[TroubleKind],
        activities: &[Activity],
        seen_since: Option<Time>,
    ) -> Part {
        let is_its =
            |trouble: &&Trouble| trouble.subject == subject && kinds.contains(&trouble.kind);
        let troubles: Vec<_> = self.troubles.iter().filter(is_its).cloned().collect();
        let signals = health::signals_of(self.vitals, subject, activities);
        let worked_at = signals.iter().filter_map(|signal| signal.ok_at).max();
        let failed =
            signals.iter().filter(|signal| signal.failures > 0 && signal.failed_at > worked_at);
        let failed = failed
            .max_by_key(|signal| signal.failed_at)
            .and_then(|last| last.failed_at.zip(last.cause.as_ref()));
        let mended_at =
            self.vitals.troubles.iter().filter(is_its).filter_map(|trouble| trouble.ended_at).max();
        let since = seen_since.or(signals.iter().filter_map(|signal| signal.first_ok_at).min());

        let (standing, note) = match (failed, since) {
            _ if !troubles.is_empty() => (Standing::Failing, String::new()),
            (Some((at, cause)), _) => (
                Standing::Shaky,
                format!("The last try failed, at {}: {cause}.", self.clock.to_the_second(at).text),
            ),
            (None, None) => (Standing::Unchecked, "It has not been used yet.".to_owned()),
            (None, Some(since)) => {
                let since = mended_at.map_or(since, |at| at.max(since));
                let last = worked_at
                    .filter(|at| *at > since)
                    .map(|at| {
                        format!(" Last seen to work at {}.", self.clock.to_the_second(at).text)
                    })
                    .unwrap_or_default();
                (
                    Standing::Working,
                    format!("Since {}.{last}", self.clock.to_the_second(since).text),
                )
            }
        };
        Part { name, standing, note, troubles }
    }
}
