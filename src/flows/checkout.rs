//! What happens when a learner arrives, looks at the page, pays, cancels or comes back.

use std::{net::IpAddr, time::Duration};

use tokio::time::Instant;

use super::ask_provider::{self, Finding};
use crate::{
    app::{App, Result, actor, telemetry},
    config::Account,
    cornerstone::{Failure, Outcome, Pairs, PaymentRequest, Refusal},
    ids::{PaymentRef, ProviderName},
    providers::{Drawn, Fault, NewOrder, Provider, Simulated, Step},
    state::{
        Activity, Answer, Ask, Change, Earlier, Order, OrderState, Payment, PaymentState, Prompt,
        Prompter, Purchase, Scope, Statement, Task, Time, Urgency,
    },
    store::{self, Intake, Lookup},
};

const CLICK_PATIENCE: Duration = Duration::from_secs(10);
const TURNED_AWAY_AT_ONCE: usize = 200;

/// Records a request, once, and gives the token of its checkout page. `seen_at` is when the
/// learner's browser says that an outage first turned it away.
pub async fn receive(
    app: &App,
    account: &Account,
    request: &PaymentRequest,
    seen_at: Option<Time>,
) -> Result<String> {
    let (now, window) = (app.now(), account.policy.window);
    let mut purchase = Purchase::new(&account.name, account.mode, request, now, window);
    let by_browser = seen_at.map(|at| at.clamp(now - purchase.window().day(), now));
    if let Some(first) =
        by_browser.into_iter().chain(app.turned_away.first_seen(&purchase.reference)).min()
    {
        (purchase.created_at, purchase.deadline) = (first, first + window);
    }
    let intake = record(app, &purchase, &request.fields).await;
    match intake.inspect_err(|_| app.turned_away.keep(&purchase, &request.fields))? {
        Intake::New => {
            if request.money.amount.is_zero() {
                let mut payment = app.payment(Lookup::Reference(&purchase.reference)).await?;
                app.change(&mut payment, actor::QUOIN, |change| change.grant_if_free()).await?;
            }
            Ok(purchase.token)
        }
        Intake::Known { token, fingerprint } if fingerprint == request.fingerprint => Ok(token),
        Intake::Known { .. } => Err(Refusal::ReusedId.into()),
    }
}

/// A batch at a time, so that the watch goes on meanwhile.
pub async fn record_turned_away(app: &App) -> store::Result<()> {
    for request in app.turned_away.some(TURNED_AWAY_AT_ONCE) {
        match record(app, &request.0, &request.1).await {
            Err(error @ store::Error::Unavailable(_)) => return Err(error),
            _ => app.turned_away.forget(&request.0.reference),
        }
    }
    Ok(())
}

async fn record(app: &App, purchase: &Purchase, fields: &Pairs) -> store::Result<Intake> {
    let intake = app.records.insert_payment(purchase, fields).await?;
    if intake == Intake::New {
        telemetry::payment_entered(purchase, PaymentState::Open);
    }
    Ok(intake)
}

/// It leads on to the checkout page only in a browser that has been there.
pub fn open_return_url(app: &App, reference: &PaymentRef) -> String {
    app.settings.server.url(&format!("/return/{reference}"))
}

pub enum Action {
    Pay {
        provider: Option<ProviderName>,
        from: IpAddr,
        /// What the page said of an earlier payment, if the form tells.
        shown: Option<Earlier>,
    },
    Cancel,
    /// Go back to the portal without waiting for the result.
    Leave,
    Simulate(Simulated),
    /// The provider has sent the browser back. That proves nothing, so the provider is asked.
    ComeBack,
}

pub struct Checkout<'a> {
    app: &'a App,
    pub account: &'a Account,
    pub payment: Payment,
}

impl<'a> Checkout<'a> {
    pub async fn load(app: &'a App, token: &str) -> Result<Self> {
        let payment = app.payment(Lookup::Token(token)).await?;
        Ok(Self { app, account: app.account(&payment.purchase.account)?, payment })
    }

    /// Gives the outcome to send the learner back with, if there is a new and final one.
    pub async fn visit(&mut self) -> Result<Option<Outcome>> {
        let money = self.payment.purchase.money();
        let no_offer = self.app.providers.offers(self.account, money).err();
        self.change(|change| {
            change.grant_if_free();
            change.close_if_expired();
            if let Some(failure) = no_offer.filter(|_| change.payment().live_order().is_none()) {
                change.close(failure);
            }
            let outcome = change.payment().outcome()?;
            let stays = matches!(outcome, Outcome::Pending { .. })
                || needs_explaining(&outcome)
                || change.payment().standing.returned == Some(outcome);
            if stays { None } else { change.send_learner_back() }
        })
        .await
    }

    /// Gives the outcome to send the learner back with, or `None` if they stay on the page.
    pub async fn act(
        app: &'a App,
        token: &str,
        action: &Action,
    ) -> Result<(Self, Option<Outcome>)> {
        let _lock = app.clicks.take(token.to_owned(), Instant::now() + CLICK_PATIENCE).await;
        let mut checkout = Self::load(app, token).await?;
        let finding = match action {
            Action::Pay { provider, from, .. } => {
                if !checkout.has_news_for(action) {
                    checkout.pay(provider.as_ref(), *from).await?;
                }
                return Ok((checkout, None));
            }
            Action::Cancel => checkout.cancel().await?,
            Action::Leave => None,
            Action::Simulate(what) => checkout.simulate(*what).await,
            Action::ComeBack => checkout.look_up().await?,
        };
        let outcome = checkout.leave(action, finding.as_ref()).await?;
        Ok((checkout, outcome))
    }

    /// Whether another tab has paid, or begun to, since this page was shown. It is shown again first.
    pub fn has_news_for(&self, action: &Action) -> bool {
        matches!(action, Action::Pay { shown: Some(shown), .. } if *shown < self.payment.earlier())
    }

    /// The providers that the learner may choose.
    pub fn offers(&self) -> Vec<(&'a ProviderName, &'a dyn Provider)> {
        let offers = self.app.providers.offers(self.account, self.payment.purchase.money());
        let offers = offers.unwrap_or_default().into_iter();
        offers.filter(|(name, _)| self.payment.refusal_by(name).is_none()).collect()
    }

    async fn pay(&mut self, chosen: Option<&ProviderName>, from: IpAddr) -> Result<()> {
        let purchase = self.payment.purchase.clone();
        let offer =
            self.offers().into_iter().find(|(name, _)| chosen.is_none_or(|chosen| chosen == *name));
        let Some((name, provider)) = offer.filter(|_| !purchase.amount.is_zero()) else {
            return Ok(());
        };
        let prepared = ask_provider::prepare(self.app, name).await;
        if provider.takes(purchase.money()).is_err() {
            return Ok(());
        }
        let shown = self.payment.live_order().filter(|shown| {
            chosen.is_some_and(|chosen| *chosen != shown.provider) && shown.abilities.close
        });
        let mut in_the_way = shown.map(|shown| shown.reference.clone());
        // After a restore the provider may already have the order. That one is closed first.
        loop {
            if let Some(order) = &in_the_way {
                let finding =
                    self.ask(|change| Ok(change.on_order(order)?.prompt_closing())).await?;
                self.try_change(|change| finding.iter().try_for_each(|found| found.apply(change)))
                    .await?;
            }
            let abilities = provider.abilities();
            let begin = |change: &mut Change| Ok(change.begin_order(name, abilities));
            let draw = |order: &Option<Order>| {
                let first_try = order.as_ref().filter(|order| order.tries == 1)?;
                provider.first_draw(Step::Open, first_try, Urgency::Urgent)
            };
            let begun = self.app.change_before_call(&mut self.payment, actor::LEARNER, begin, draw);
            let (Some(order), drawn) = begun.await? else { return Ok(()) };
            self.open(&order, provider, prepared.clone().map(|()| drawn), from).await?;
            let unshowable = self.payment.live_order().filter(|order| order.handoff.is_none());
            let Some(order) = unshowable else { return Ok(()) };
            in_the_way = Some(order.reference.clone());
        }
    }

    async fn open(
        &mut self,
        order: &Order,
        provider: &dyn Provider,
        prepared: std::result::Result<Option<Drawn>, Fault>,
        from: IpAddr,
    ) -> Result<()> {
        let (app, purchase, name) = (self.app, self.payment.purchase.clone(), &order.provider);
        let server = &app.settings.server;
        let new = NewOrder {
            order,
            purchase: &purchase,
            buyer: &purchase.buyer.clone().unwrap_or_default(),
            buyer_address: from,
            return_url: match provider.profile().reveals_return_url {
                true => open_return_url(app, &purchase.reference),
                false => server.url(&format!("/checkout/{}/return", purchase.token)),
            },
            notify_url: server.url(&format!("/providers/{name}/webhook")),
        };
        let call = app.call(name, Urgency::Urgent);
        let (call, opened) = match prepared {
            Ok(drawn) => {
                let call = call.having(drawn);
                let opened = provider.open(&call, &new).await;
                (call, opened)
            }
            Err(fault) => (call, Err(fault)),
        };
        let opened = opened.inspect_err(|fault| telemetry::provider_fault(order, fault));
        app.signals.called(name, Activity::Opening, Urgency::Urgent, opened.as_ref().err());
        let answers = call.answers();
        app.try_change(&mut self.payment, name, |change| {
            change.citing(name, &answers, |change| {
                let mut on = change.on_order(&order.reference)?;
                match &opened {
                    Ok(opened) => on.opened(opened),
                    Err(fault @ Fault::Declined(ground, _)) => {
                        on.refused(*ground, &fault.to_string())
                    }
                    Err(fault) => {
                        let refused = matches!(fault, Fault::Refused(_));
                        on.not_opened(refused, &fault.to_string());
                    }
                }
                Ok(())
            })
        })
        .await
    }

    async fn cancel(&mut self) -> Result<Option<Finding>> {
        self.ask(|change| {
            let was_open = change.payment().standing.state == PaymentState::Open;
            change.close(Failure::Cancelled);
            let by = if was_open { Prompter::Cancellation } else { Prompter::Learner };
            Ok(change
                .order_where(Order::is_live)
                .map_or(Prompt::Pass, |mut on| on.prompt_lookup(by)))
        })
        .await
    }

    async fn simulate(&self, what: Simulated) -> Option<Finding> {
        let order = self.payment.live_order()?;
        let simulator = self.app.providers.get(&order.provider)?.profile().simulator.as_ref()?;
        let ask = Ask::LookUp(Scope { order: true, ..Scope::default() });
        let task = Task { order: order.clone(), urgency: Urgency::Urgent, ask };
        let call = self.app.call(&order.provider, task.urgency);
        let report = simulator.play(&call, order, what).await;
        let answer =
            |report| Answer::Statement(Statement { order: Some(report), ..Statement::default() });
        Some(Finding::new(&task, call, report.map(answer)))
    }

    async fn look_up(&mut self) -> Result<Option<Finding>> {
        // Even a closed order can turn out to be paid.
        let shown = self.payment.orders.iter().rfind(|order| order.handoff.is_some());
        let Some(shown) = shown.filter(|order| order.state != OrderState::Paid) else {
            return Ok(None);
        };
        let shown = shown.reference.clone();
        self.ask(|change| Ok(change.on_order(&shown)?.prompt_lookup(Prompter::Learner))).await
    }

    async fn ask(
        &mut self,
        prompt: impl Fn(&mut Change) -> Result<Prompt>,
    ) -> Result<Option<Finding>> {
        let (app, payment) = (self.app, &mut self.payment);
        let recorded = ask_provider::record_prompt(app, payment, actor::LEARNER, &prompt).await?;
        ask_provider::follow_prompt(app, payment, actor::LEARNER, recorded, prompt).await
    }

    /// Commits what the provider said together with what the learner is then sent back with.
    async fn leave(
        &mut self,
        action: &Action,
        finding: Option<&Finding>,
    ) -> Result<Option<Outcome>> {
        let can_say_pending = self.account.dialect.codes.pending.is_some();
        let asked_to_go = matches!(action, Action::Cancel | Action::Leave);
        self.try_change(|change| {
            if let Some(finding) = finding {
                finding.apply(change)?;
                if matches!(action, Action::ComeBack) {
                    change.learner_came_back(finding.is_conclusive());
                }
            }
            Ok(match change.payment().outcome() {
                Some(Outcome::Pending { .. }) if !can_say_pending => None,
                Some(outcome) if needs_explaining(&outcome) && !asked_to_go => None,
                _ => change.send_learner_back(),
            })
        })
        .await
    }

    async fn change<T>(&mut self, decide: impl Fn(&mut Change) -> T) -> Result<T> {
        self.app.change(&mut self.payment, actor::LEARNER, decide).await
    }

    async fn try_change<T>(&mut self, decide: impl Fn(&mut Change) -> Result<T>) -> Result<T> {
        self.app.try_change(&mut self.payment, actor::LEARNER, decide).await
    }
}

/// A learner who did not choose this ending is told of it before being sent back.
fn needs_explaining(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Failure(Failure::Expired | Failure::TooLate))
}
