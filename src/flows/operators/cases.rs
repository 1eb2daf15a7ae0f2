//! What an operator can do to cases, one or a whole group at once.

use futures_util::{StreamExt, TryStreamExt, stream};

use super::{Action, Done, act, sessions::Acting};
use crate::{
    app::{App, Result},
    state::{CaseKind, Declined, Resend, Subject, Time},
    store::{Case, CaseFilter},
    text,
};

const PAGE: usize = 1000;
/// Leaves most of the connections to payments.
const RESENDS_AT_ONCE: usize = 4;

fn done_if(any: bool) -> Done {
    if any { Done::Yes } else { Done::Declined(Declined::NotApplicable) }
}

/// Newest first.
pub async fn all(app: &App, mut filter: CaseFilter<'_>) -> Result<Vec<Case>> {
    let mut all = Vec::new();
    loop {
        let page = app.store.cases(&filter, PAGE).await?;
        let Some(last) = page.last() else { return Ok(all) };
        filter.before = Some(last.id);
        all.extend(page);
    }
}

pub async fn close(app: &App, operator: &Acting<'_>, ids: &[i64], note: &str) -> Result<Done> {
    Ok(done_if(
        app.store.close_cases(ids, &operator.actor(), &text::storable(note), app.now()).await? > 0,
    ))
}

/// Leaves out a webhook that is no longer true, or has been resent since `shown_at`.
pub async fn resend(
    app: &App,
    operator: &Acting<'_>,
    cases: Vec<Case>,
    shown_at: Time,
) -> Result<Done> {
    let resends = stream::iter(cases).map(|case| resend_one(app, operator, case, shown_at));
    let resent: Vec<bool> = resends.buffer_unordered(RESENDS_AT_ONCE).try_collect().await?;
    Ok(done_if(resent.contains(&true)))
}

async fn resend_one(app: &App, operator: &Acting<'_>, case: Case, shown_at: Time) -> Result<bool> {
    let (Some(payment), CaseKind::WebhookUndelivered) = (&case.payment, case.kind) else {
        return Ok(false);
    };
    let webhooks = app.records.webhooks_of(payment).await?;
    let hook = webhooks
        .iter()
        .find(|hook| Subject::webhook(hook.id) == case.subject && hook.resent_at < Some(shown_at));
    let Some(hook) = hook else { return Ok(false) };
    let action = Action::Resend(Resend { id: hook.id, attempts: hook.attempts });
    Ok(matches!(act(app, operator, payment, &action, None).await?, Done::Yes))
}
