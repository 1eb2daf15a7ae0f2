//! Tries a provider after its calls have failed. With few learners nothing else would show that
//! it is really down, or that it is back.

use std::{collections::HashMap, sync::Arc, time::Duration};

use tokio_util::task::AbortOnDropHandle;

use crate::{
    app::App,
    flows::{ask_provider, health},
    ids::ProviderName,
    state::{Activity, Signal, TroubleKind, Urgency},
    store::Vitals,
};

const PAUSE: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Probes {
    running: HashMap<ProviderName, AbortOnDropHandle<()>>,
}

impl Probes {
    pub fn start_due(&mut self, app: &Arc<App>, vitals: &Vitals) {
        self.running.retain(|_, probe| !probe.is_finished());
        for (provider, _) in
            app.providers.all().filter(|(_, provider)| provider.probing().is_some())
        {
            let failing = health::failing(vitals, provider, &Activity::CALLS, app.now());
            let last = health::signals_of(vitals, provider, &[Activity::Probing]).pop();
            let is_unchecked =
                |signal: &&Signal| signal.failed_at > last.and_then(|probe| probe.ok_at);
            if self.running.contains_key(provider) || !failing.iter().any(is_unchecked) {
                continue;
            }
            // If it failed as the calls did, or they failed with keys that new settings have since
            // replaced, then they work when it does.
            let had_old_keys = |signal: &&Signal| {
                signal.symptom == Some(TroubleKind::KeysRefused)
                    && signal.failed_at < Some(app.configured_at())
            };
            let speaks_for_all =
                last.is_some_and(|probe| probe.failures > 0) || failing.iter().any(had_old_keys);
            let probing = probe(app.clone(), provider.clone(), speaks_for_all);
            self.running.insert(provider.clone(), AbortOnDropHandle::new(tokio::spawn(probing)));
        }
    }
}

async fn probe(app: Arc<App>, provider: ProviderName, speaks_for_all: bool) {
    let fault = ask_provider::probe(&app, &provider).await.and_then(Result::err);
    let activities =
        if fault.is_none() && speaks_for_all { &Activity::CALLS[..] } else { &[Activity::Probing] };
    for activity in activities {
        app.signals.called(&provider, *activity, Urgency::Routine, fault.as_ref());
    }
    let asked = fault.and_then(|fault| (fault.setback().not_before? - app.now()).to_std().ok());
    tokio::time::sleep(asked.unwrap_or_default().max(PAUSE)).await;
}
