//! Which steps of the go-live checklist an account has passed. It is judged from what is stored,
//! so every instance says the same.

use std::collections::BTreeMap;

use strum::VariantArray;

use super::{
    grounds::{Ground, current_key},
    steps::{Seen, Vouched, Wording},
};
use crate::{
    app::{App, signals::Sighting},
    config::{Account, Channel},
    cornerstone::PaymentRequest,
    flows::{
        health,
        notify::{channels, items, message::Message},
        operators::sessions::Acting,
    },
    ids::{PaymentRef, ProviderName},
    state::{Activity, Time},
    store::{self, HandTick, StepShown, Vitals},
};

pub struct Section<'a> {
    pub topic: Topic<'a>,
    pub items: Vec<Item>,
}

pub enum Topic<'a> {
    Cornerstone,
    Provider(&'a ProviderName),
    /// `None` stands in for the channels of settings that have none.
    Channel(Option<&'static str>),
    ByHand,
}

pub struct Item {
    pub wording: Wording,
    pub status: Status,
}

pub enum Status {
    Open,
    Done(Proof),
    /// It was done, and then this part of the settings changed.
    Outdated(Proof, &'static str),
}

pub struct Proof {
    pub at: Time,
    pub source: Source,
}

pub enum Source {
    Payment(PaymentRef),
    Operator(String),
    Service,
}

impl Item {
    pub fn is_done(&self) -> bool {
        matches!(self.status, Status::Done(_))
    }
}

impl Section<'_> {
    pub fn title(&self) -> String {
        match self.topic {
            Topic::Cornerstone => "With Cornerstone".into(),
            Topic::Provider(name) => format!("With provider {name}"),
            Topic::Channel(Some(name)) => format!("Notifications by {name}"),
            Topic::Channel(None) => "Notifications".into(),
            Topic::ByHand => "What only you can see in the portal".into(),
        }
    }
}

pub async fn of<'a>(app: &App, account: &'a Account) -> store::Result<Vec<Section<'a>>> {
    let (store, name) = (&app.store, &account.name);
    let (shown, changes, ticks, vitals, comparison) = tokio::try_join!(
        store.steps_shown(name, account.mode, current_key(account)),
        store.changes_of_grounds(),
        store.hand_ticks(name),
        health::vitals(app),
        store.portal_comparison(name),
    )?;
    let judge = Judge { account, shown, changes, ticks, vitals };

    let mut sections = vec![judge.cornerstone(comparison.compared_at)];
    for name in &account.providers {
        let sends_notices =
            app.providers.get(name).and_then(|it| it.sends_notices()).unwrap_or(true);
        sections.push(judge.provider(name, sends_notices));
    }
    sections.extend(app.settings.channels.iter().map(|it| judge.channel(it.name())));
    if app.settings.channels.is_empty() {
        let item = Item { wording: Seen::Notification.wording(), status: Status::Open };
        sections.push(Section { topic: Topic::Channel(None), items: vec![item] });
    }
    sections.push(judge.by_hand());
    Ok(sections)
}

struct Judge<'a> {
    account: &'a Account,
    shown: Vec<StepShown>,
    changes: BTreeMap<String, Time>,
    ticks: Vec<HandTick>,
    vitals: Vitals,
}

impl<'a> Judge<'a> {
    fn cornerstone(&self, compared_at: Option<Time>) -> Section<'a> {
        let name = &self.account.name;
        let grounds = [Ground::Portal(name), Ground::Screen(name), Ground::WebhookUrl(name)];
        let items = vec![
            self.in_records(Seen::SignedRequest, "", &grounds[..2]),
            self.at(Seen::Accents, self.sighted(Sighting::Accents), &grounds[..2]),
            self.in_records(Seen::Webhook, "", &grounds),
            self.in_records(Seen::LateConfirmation, "", &grounds),
            self.at(Seen::Reconciliation, compared_at, &grounds[..1]),
        ];
        Section { topic: Topic::Cornerstone, items }
    }

    fn provider(&self, provider: &'a ProviderName, sends_notices: bool) -> Section<'a> {
        let name = &self.account.name;
        let grounds = [Ground::Provider(provider), Ground::Portal(name), Ground::Screen(name)];
        let steps = [Seen::Return, Seen::PartialRefund, Seen::FullRefund];
        let mut items = Vec::from(steps.map(|step| self.in_records(step, provider, &grounds)));
        if sends_notices {
            let noticed_at = self.sighted(Sighting::Notice(provider));
            items.push(self.at(Seen::Notice, noticed_at, &grounds[..2]));
        }
        Section { topic: Topic::Provider(provider), items }
    }

    fn channel(&self, name: &'static str) -> Section<'a> {
        let sent_at = self.worked_at(name, Activity::Notifying);
        let item = self.at(Seen::Notification, sent_at, &[Ground::Channel(name)]);
        Section { topic: Topic::Channel(Some(name)), items: vec![item] }
    }

    fn by_hand(&self) -> Section<'a> {
        let item = |step: &Vouched| {
            let wording = step.wording();
            let tick = self.ticks.iter().find(|tick| tick.step == wording.name);
            let proof = tick.map(|tick| Proof {
                at: tick.ticked_at,
                source: Source::Operator(tick.ticked_by.clone()),
            });
            Item { wording, status: self.weigh(proof, &[Ground::Portal(&self.account.name)]) }
        };
        Section { topic: Topic::ByHand, items: Vouched::VARIANTS.iter().map(item).collect() }
    }

    fn in_records(&self, step: Seen, provider: &str, grounds: &[Ground]) -> Item {
        let wording = step.wording();
        let found = self.shown.iter().find(|it| it.step == wording.name && it.provider == provider);
        let proof =
            |it: &StepShown| Proof { at: it.at, source: Source::Payment(it.payment.clone()) };
        let status = match found {
            // In a rotation, the portal goes on with the old key after the settings have changed.
            Some(found) if !found.has_current_key => {
                Status::Outdated(proof(found), Ground::Screen(&self.account.name).in_words())
            }
            _ => self.weigh(found.map(proof), grounds),
        };
        Item { wording, status }
    }

    fn at(&self, step: Seen, at: Option<Time>, grounds: &[Ground]) -> Item {
        let proof = at.map(|at| Proof { at, source: Source::Service });
        Item { wording: step.wording(), status: self.weigh(proof, grounds) }
    }

    fn weigh(&self, proof: Option<Proof>, grounds: &[Ground]) -> Status {
        let Some(proof) = proof else { return Status::Open };
        let changed_since = |it: &&Ground| self.changes.get(&it.name()) > Some(&proof.at);
        match grounds.iter().find(changed_since) {
            Some(ground) => Status::Outdated(proof, ground.in_words()),
            None => Status::Done(proof),
        }
    }

    fn sighted(&self, sighting: Sighting) -> Option<Time> {
        let (subject, activity) = sighting.signal(&self.account.name);
        self.worked_at(&subject, activity)
    }

    fn worked_at(&self, subject: &str, activity: Activity) -> Option<Time> {
        health::signals_of(&self.vitals, subject, &[activity]).first()?.ok_at
    }
}

/// A request's fields are erased in time, so this cannot be read from the records later.
pub fn note_accents(app: &App, account: &Account, request: &PaymentRequest) {
    let is_signed = request.key_id.is_some() && request.key_id.as_deref() == current_key(account);
    let has_accents =
        |text: &str| !text.is_ascii() && text.chars().any(|c| c.is_alphabetic() && !c.is_ascii());
    if is_signed && request.fields.iter().any(|(_, value)| has_accents(value)) {
        app.signals.sighted(&account.name, Sighting::Accents);
    }
}

pub async fn send_test(app: &App, channel: &Channel) -> Result<(), String> {
    let server = &app.settings.server;
    let (message, _) = Message::gather(server, &[(0, items::test(server))]);
    channels::send(&app.client, channel, &message).await?;
    app.signals.worked(channel.name(), Activity::Notifying);
    Ok(())
}

pub async fn tick(
    app: &App,
    operator: &Acting<'_>,
    account: &Account,
    step: Vouched,
    is_done: bool,
) -> store::Result<()> {
    let (step, by): (&str, _) = (step.into(), operator.actor());
    if is_done {
        let tick = HandTick { step: step.into(), ticked_by: by.clone(), ticked_at: app.now() };
        app.store.tick(&account.name, &tick).await?;
    } else {
        app.store.untick(&account.name, step).await?;
    }
    tracing::info!(account = %account.name, step, is_done, by, "the checklist was changed");
    Ok(())
}
