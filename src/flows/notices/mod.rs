//! What happens when a provider's verified notice arrives. It is committed before the provider
//! is thanked, together with a time to follow it up, so nothing acknowledged can be lost.

mod without_lookup;

use crate::{
    app::{App, Result, signals::Sighting},
    flows::ask_provider::{self, Recorded},
    ids::{OrderRef, ProviderName},
    providers::{Documents, News, Notice},
    state::{CaseKind, Change, Claim, Entry, NewCase, Order, Payment, Prompter, Subject},
    store::{self, Lookup, Verification},
    text,
};

pub enum Receipt {
    Taken,
    /// Taken, and the provider should now be asked. The worker does so if nobody else has.
    Prompting(Box<Prompted>),
    /// Signed, but at odds with the record. It is kept with a case, and has no other effect.
    Contradictory,
    /// Signed, but not safe to act on. It is kept with a case, since it may be of real money.
    Misshapen,
}

pub struct Prompted {
    payment: Payment,
    order: Order,
    recorded: Recorded,
}

impl Prompted {
    pub async fn ask(mut self, app: &App) -> Result<()> {
        let Order { reference, provider, .. } = &self.order;
        let prompt =
            |change: &mut Change| Ok(change.on_order(reference)?.prompt_lookup(Prompter::Notice));
        let finding =
            ask_provider::follow_prompt(app, &mut self.payment, provider, self.recorded, prompt);
        let Some(finding) = finding.await? else { return Ok(()) };
        app.try_change(&mut self.payment, provider, |change| finding.apply(change)).await
    }
}

struct Arrival<'a> {
    app: &'a App,
    provider: &'a ProviderName,
    summary: String,
    body: String,
}

pub async fn receive(
    app: &App,
    provider: &ProviderName,
    notice: Notice,
    body: &[u8],
) -> Result<Receipt> {
    let arrival =
        Arrival { app, provider, summary: notice.summary, body: text::storable_bytes(body) };
    let taken = match notice.news {
        News::ChargeWithoutAmount { order, id, verdict } => {
            return arrival.charge_without_amount(&order, &id, verdict).await;
        }
        News::RefundWithoutAmount { order, id, verdict } => {
            return arrival.refund_without_amount(&order, &id, verdict).await;
        }
        News::Nothing => arrival.keep_loose(None).await,
        News::Misshapen { order } => {
            return arrival.unreadable(Some(&order)).await.map(|()| Receipt::Misshapen);
        }
        News::Unreadable => arrival.unreadable(None).await,
        News::Order { order, charge_id, provider_id, claim } => {
            let (order, charge) = (order.as_ref(), charge_id.as_deref());
            return arrival
                .about_order(order, charge, provider_id.as_deref(), claim.as_ref())
                .await;
        }
        News::Verification { order, verification, documents } => {
            arrival.about_verification(order.as_ref(), verification, documents).await
        }
        News::Settlement(settlement) => {
            app.store.record_settlement(&settlement).await?;
            arrival.keep_loose(None).await
        }
    };
    taken.map(|()| Receipt::Taken)
}

impl Arrival<'_> {
    async fn unreadable(&self, order: Option<&OrderRef>) -> Result<()> {
        let (kind, subject) = (CaseKind::OddNotice, Subject::digest(&self.body));
        let detail = format!(
            "{} sent a signed notice that could not be read: {}.",
            self.provider, self.summary
        );
        match self.find(order, None).await? {
            Some((mut payment, _)) => {
                self.keep(&mut payment, |change| {
                    change.open_case(kind, subject.clone(), &detail);
                    Ok(())
                })
                .await
            }
            None => self.keep_loose(Some(&NewCase::new(kind, subject, detail))).await,
        }
    }

    async fn about_order(
        &self,
        order: Option<&OrderRef>,
        charge: Option<&str>,
        provider_id: Option<&str>,
        claim: Option<&Claim>,
    ) -> Result<Receipt> {
        let found = match (self.find(order, charge).await?, order.zip(claim)) {
            (None, Some((order, _))) => self.recover(order).await?,
            (found, _) => found,
        };
        let Some((mut payment, found)) = found else {
            self.keep_unknown(order, claim.map(Claim::to_string)).await?;
            return Ok(Receipt::Taken);
        };
        let keep = |change: &mut Change| {
            change.record(&self.summary, Some(&self.body));
            let mut on = change.on_order(&found.reference)?;
            provider_id.inspect(|id| on.learn_provider_id(id));
            claim.inspect(|claim| on.note_claim(claim));
            Ok(on.prompt_lookup(Prompter::Notice))
        };
        let recorded =
            ask_provider::record_prompt(self.app, &mut payment, self.provider, keep).await?;
        self.app.signals.sighted(&payment.purchase.account, Sighting::Notice(self.provider));
        Ok(Receipt::Prompting(Prompted { payment, order: found, recorded }.into()))
    }

    /// A restore may have kept a payment and lost its order.
    async fn recover(&self, order: &OrderRef) -> Result<Option<(Payment, Order)>> {
        let (Some(reference), Some(provider)) =
            (order.payment(), self.app.providers.get(self.provider))
        else {
            return Ok(None);
        };
        let uses_provider = |payment: &Payment| {
            let account = self.app.account(&payment.purchase.account);
            account.is_ok_and(|account| account.providers.iter().any(|name| name == self.provider))
        };
        let payment = self.app.records.payment(Lookup::Reference(&reference)).await?;
        let Some(mut payment) = payment.filter(uses_provider) else { return Ok(None) };
        if let Err(fault) = ask_provider::prepare(self.app, self.provider).await {
            return Err(store::Error::Unavailable(fault.to_string()).into());
        }
        let recover =
            |change: &mut Change| change.recover_order(order, self.provider, provider.abilities());
        self.app.change(&mut payment, self.provider, recover).await?;
        self.find(Some(order), None).await
    }

    /// A provider's account may serve other shops too, so only money under one of Quoin's own
    /// references is a case.
    async fn keep_unknown(&self, order: Option<&OrderRef>, money: Option<String>) -> Result<()> {
        let own = order.filter(|order| order.payment().is_some());
        let case = own.zip(money).map(|(order, money)| {
            let detail = format!("{} told of {money} of order {order}.", self.provider);
            NewCase::new(
                CaseKind::UnknownPayment,
                Subject::unknown_order(self.provider, order),
                detail,
            )
        });
        self.keep_loose(case.as_ref()).await
    }

    async fn about_verification(
        &self,
        order: Option<&OrderRef>,
        mut verification: Verification,
        documents: Documents,
    ) -> Result<()> {
        match self.find(order, Some(&verification.charge_id)).await? {
            Some((mut payment, _)) => {
                verification.payment = Some(payment.purchase.reference.clone());
                self.keep(&mut payment, |_| Ok(())).await?;
            }
            None => self.keep_loose(None).await?,
        }
        let Verification { provider, charge_id, wanted, deadline, .. } = &verification;
        let wanted = if wanted.is_empty() { "none named".to_owned() } else { wanted.join(", ") };
        let deadline = deadline.as_deref().unwrap_or("none given");
        let about = format!("{provider} is checking payment {charge_id}. ");
        let detail = format!("{about}Documents wanted: {wanted}. Deadline: {deadline}.");
        let case = (documents == Documents::Wanted)
            .then(|| NewCase::new(CaseKind::Verification, Subject::digest(&detail), detail));
        let settles = (documents == Documents::Received).then_some(about.as_str());
        Ok(self
            .app
            .store
            .record_verification(&verification, case.as_ref(), settles, self.app.now())
            .await?)
    }

    /// Only among this provider's orders: one provider's key must not speak for another.
    async fn find(
        &self,
        order: Option<&OrderRef>,
        charge: Option<&str>,
    ) -> Result<Option<(Payment, Order)>> {
        let lookup = match (order, charge) {
            (Some(reference), _) => Lookup::Order(reference),
            (None, Some(id)) => Lookup::Charge { provider: self.provider, id },
            (None, None) => return Ok(None),
        };
        let Some(payment) = self.app.records.payment(lookup).await? else { return Ok(None) };
        let found = match order {
            Some(reference) => payment.order(reference),
            None => payment.orders.iter().find(|order| {
                order.charge_id.as_deref() == charge
                    || payment.charges_of(order).any(|known| Some(known.id.as_str()) == charge)
            }),
        };
        Ok(found
            .filter(|order| order.provider == *self.provider)
            .cloned()
            .map(|order| (payment, order)))
    }

    async fn keep(
        &self,
        payment: &mut Payment,
        then: impl Fn(&mut Change) -> Result<()>,
    ) -> Result<()> {
        self.app
            .try_change(payment, self.provider, |change| {
                change.record(&self.summary, Some(&self.body));
                then(change)
            })
            .await
    }

    async fn keep_loose(&self, case: Option<&NewCase>) -> Result<()> {
        let (actor, summary) = (self.provider.to_string(), self.summary.clone());
        let entry = Entry { at: self.app.now(), actor, summary, body: Some(self.body.clone()) };
        Ok(self.app.records.record_loose(&entry, case).await?)
    }
}
