//! Tells people of cases and trouble. It is all queued in Postgres and sent apart from any
//! payment, so a restart loses nothing and a dead channel delays nobody.

mod card;
pub mod channels;
pub mod items;
pub mod message;
mod pace;

use chrono::TimeDelta;

use self::message::Message;
use crate::{
    app::App,
    config::Channel,
    flows::health,
    money::Sums,
    state::{Activity, Trouble, TroubleKind},
    store::{self, CaseFilter, Outgoing, Vitals},
};

const REMIND_EVERY: TimeDelta = TimeDelta::days(1);
/// Longer than a channel is given to answer.
const LEASE: TimeDelta = TimeDelta::seconds(15);

fn channel_names(app: &App) -> Vec<&'static str> {
    app.settings.channels.iter().map(Channel::name).collect()
}

pub async fn announce_cases(app: &App) -> store::Result<()> {
    let (cases, server) = (app.store.unannounced_cases().await?, &app.settings.server);
    let items: Vec<_> = cases.iter().map(|case| (case.id, items::case(server, case))).collect();
    let announced = app.store.announce_cases(&channel_names(app), &items, app.now()).await?;
    for case in cases.iter().filter(|case| announced.contains(&case.id)) {
        let kind: &str = case.kind.into();
        tracing::warn!(
            case = case.id,
            kind,
            account = %case.account,
            payment = case.payment.as_deref(),
            "a case was opened"
        );
    }
    Ok(())
}

/// For its beginning or its end.
pub async fn announce_trouble(app: &App, trouble: &Trouble) -> store::Result<()> {
    let Trouble { kind, subject, cause, ended_at, .. } = trouble;
    let stake = health::stake(app, trouble).await?;
    let item = items::trouble(&app.settings.server, trouble, stake);
    // A channel need not hear that it was failing.
    let mut channels = channel_names(app);
    channels.retain(|name| (*kind, *name) != (TroubleKind::ChannelFailing, subject));
    if app.store.announce_trouble(&channels, trouble, &item, app.now()).await? {
        match ended_at {
            None => tracing::warn!(%kind, subject, cause, "trouble began"),
            Some(_) => tracing::info!(%kind, subject, "trouble ended"),
        }
    }
    Ok(())
}

pub async fn remind_if_due(app: &App, vitals: &Vitals) -> store::Result<()> {
    let Some(oldest) = vitals.oldest_open_case else { return Ok(()) };
    if app.now() < vitals.reminded_at.map_or(oldest, |last| last.max(oldest)) + REMIND_EVERY {
        return Ok(());
    }
    let groups = app.store.case_groups(&CaseFilter::default()).await?;
    let items: Vec<_> =
        groups.iter().map(|group| items::reminder(&app.settings.server, group)).collect();
    app.store.remind(&channel_names(app), &items, vitals.reminded_at, app.now()).await
}

/// Sends what waits for a channel as one message, if it is time. A crash after sending repeats it.
pub async fn deliver(app: &App, channel: &Channel) -> store::Result<()> {
    let name = channel.name();
    let Some(Outgoing { spell, items }) =
        app.store.claim_channel(name, app.now() + LEASE, app.now()).await?
    else {
        return Ok(());
    };
    let (message, told) = Message::gather(&app.settings.server, &items);
    let topics: Vec<_> = items.iter().map(|(_, item)| item.topic.as_str()).collect();
    let next_spell =
        pace::after_sending(spell.as_ref(), &topics, app.now()).filter(|_| !told.is_empty());
    let Some(next_spell) = next_spell else {
        return app
            .store
            .release_channel(name, &[], spell.as_ref(), app.now() + pace::LOOK_AGAIN)
            .await;
    };
    match send(app, channel, &message).await {
        true => {
            app.store
                .release_channel(name, &told, Some(&next_spell), app.now() + pace::LEAST_GAP)
                .await
        }
        false => {
            app.store.release_channel(name, &[], spell.as_ref(), app.now() + pace::LEAST_GAP).await
        }
    }
}

/// Straight to the channel, since nothing can be queued. It keeps trying.
pub async fn announce_outage(app: &App, channel: &Channel, outage: &Trouble) {
    let item = items::trouble(&app.settings.server, outage, Sums::default());
    let (message, _) = Message::gather(&app.settings.server, &[(0, item)]);
    while !send(app, channel, &message).await {
        tokio::time::sleep(pace::LEAST_GAP.to_std().unwrap_or_default()).await;
    }
}

async fn send(app: &App, channel: &Channel, message: &Message) -> bool {
    let (name, sent) = (channel.name(), channels::send(&app.client, channel, message).await);
    match &sent {
        Ok(()) => app.signals.worked(name, Activity::Notifying),
        Err(cause) => {
            tracing::warn!(channel = name, cause, "a notification was not sent");
            app.signals.failed(name, Activity::Notifying, TroubleKind::ChannelFailing, cause);
        }
    }
    let result = if sent.is_ok() { "sent" } else { "failed" };
    metrics::counter!("quoin_notifications_total", "channel" => name, "result" => result)
        .increment(1);
    sent.is_ok()
}
