//! Looks for what no failed call would show: money that nobody follows, and notices that never come.

use std::time::{Duration, Instant};

use chrono::TimeDelta;

use crate::{
    app::App,
    flows::health,
    ids::ProviderName,
    state::{Activity, TroubleKind},
    store::{self, Served, Vitals},
};

/// After an outage the other instances need a round to show themselves.
const STEADY_FOR: Duration = Duration::from_secs(2);
/// A late notice or an operator's refund can still make work under a name that has gone.
const LOOK_AGAIN: Duration = Duration::from_secs(20);
const PAUSE: Duration = Duration::from_secs(5);
/// This many paid orders in a row with no notice are more than bad luck.
const UNANNOUNCED: usize = 3;
/// In windows, so an hour. Providers retry a notice for at least that long.
const TIME_FOR_A_NOTICE: i32 = 6;
const LONGEST_SILENCE_READ: TimeDelta = TimeDelta::days(30);

#[derive(Default)]
pub struct Survey {
    /// With when to look for what that leaves stranded.
    served: Option<(Served, Instant)>,
    listened_at: Option<Instant>,
}

impl Survey {
    pub async fn round(&mut self, app: &App, vitals: &Vitals) -> store::Result<()> {
        match &mut self.served {
            Some((known, due)) if *known == vitals.served => {
                if Instant::now() >= *due {
                    app.store.tell_of_stranded(known, app.now()).await?;
                    *due = Instant::now() + LOOK_AGAIN;
                }
            }
            other => *other = Some((vitals.served.clone(), Instant::now() + STEADY_FOR)),
        }
        if self.listened_at.is_none_or(|at| at.elapsed() >= PAUSE) {
            self.listened_at = Some(Instant::now());
            for (name, _) in app.providers.all().filter(|(_, p)| p.sends_notices() == Some(true)) {
                listen_for_notices(app, name, vitals).await?;
            }
        }
        Ok(())
    }
}

async fn listen_for_notices(
    app: &App,
    provider: &ProviderName,
    vitals: &Vitals,
) -> store::Result<()> {
    let (now, signal) = (app.now(), |of| health::signals_of(vitals, provider, &[of]).pop());
    let notices = signal(Activity::Notices);
    let are_refused = notices
        .is_some_and(|s| s.is_failing(now) && s.symptom == Some(TroubleKind::NoticesRefused));
    let accounts = app.settings.accounts.values().filter(|a| a.providers.contains(provider));
    let patience = accounts.map(|account| account.policy.window * TIME_FOR_A_NOTICE).max();
    let opened = signal(Activity::Opening).and_then(|s| s.first_ok_at.zip(s.ok_at));
    let Some(((first, last), patience)) = opened.zip(patience).filter(|_| !are_refused) else {
        return Ok(());
    };
    // Notices from before the signals began are not known.
    let heard_at = notices.and_then(|signal| signal.ok_at).unwrap_or(first - patience);
    let silence = heard_at.max(now - LONGEST_SILENCE_READ)..last.min(now - patience);
    if !silence.is_empty()
        && app.store.count_paid_at(provider, &silence, UNANNOUNCED).await? == UNANNOUNCED
    {
        let cause = format!("{UNANNOUNCED} or more orders in a row were paid, and no notice came");
        app.signals.failed(provider, Activity::Notices, TroubleKind::NoticesMissing, &cause);
    }
    Ok(())
}
