//! What happens when a provider's verified notice arrives. It is committed before the provider
//! is thanked, together with a time to follow it up, so nothing acknowledged can be lost.

mod without_lookup;

use sha2::{Digest, Sha256};

use crate::{
    app::{App, Result},
    flows::ask_provider,
    providers::{Documents, News, Notice},
    state::{CaseKind, Change, Claim, Entry, NewCase, Order, Payment, Prompter},
    store::{Lookup, Verification},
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
}

impl Prompted {
    pub async fn ask(mut self, app: &App) -> Result<()> {
        let Order { reference, provider, .. } = &self.order;
        let prompt = |change: &mut Change| change.prompt_lookup(reference, Prompter::Notice);
        let finding = ask_provider::when_prompted(app, &mut self.payment, provider, prompt);
        let Some(finding) = finding.await? else { return Ok(()) };
        app.change(&mut self.payment, provider, |change| finding.apply(change)).await
    }
}

struct Arrival<'a> {
    app: &'a App,
    provider: &'a str,
    summary: String,
    body: String,
}

pub async fn receive(app: &App, provider: &str, notice: Notice, body: &[u8]) -> Result<Receipt> {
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
            let (order, charge) = (order.as_deref(), charge_id.as_deref());
            return arrival
                .about_order(order, charge, provider_id.as_deref(), claim.as_ref())
                .await;
        }
        News::Verification { order, verification, documents } => {
            arrival.about_verification(order.as_deref(), verification, documents).await
        }
        News::Settlement(settlement) => {
            app.store.record_settlement(&settlement).await?;
            arrival.keep_loose(None).await
        }
    };
    taken.map(|()| Receipt::Taken)
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(bytes)[..12])
}

impl Arrival<'_> {
    async fn unreadable(&self, order: Option<&str>) -> Result<()> {
        let (kind, subject) = (CaseKind::OddNotice, digest(&self.body));
        let detail = format!(
            "{} sent a signed notice that could not be read: {}.",
            self.provider, self.summary
        );
        match self.find(order, None).await? {
            Some((mut payment, _)) => {
                self.keep(&mut payment, |change| change.open_case(kind, &subject, &detail)).await
            }
            None => self.keep_loose(Some(&NewCase::new(kind, subject, detail))).await,
        }
    }

    async fn about_order(
        &self,
        order: Option<&str>,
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
        self.keep(&mut payment, |change| {
            provider_id.inspect(|id| change.learn_provider_id(&found.reference, id));
            claim.inspect(|claim| change.note_claim(&found.reference, claim));
        })
        .await?;
        Ok(Receipt::Prompting(Prompted { payment, order: found }.into()))
    }

    /// A restore may have kept a payment and lost its order.
    async fn recover(&self, order: &str) -> Result<Option<(Payment, Order)>> {
        let (Some(reference), Some(provider)) =
            (Order::payment_of(order), self.app.providers.get(self.provider))
        else {
            return Ok(None);
        };
        let uses_provider = |payment: &Payment| {
            let account = self.app.account(&payment.purchase.account);
            account.is_ok_and(|account| account.providers.iter().any(|name| name == self.provider))
        };
        let payment = self.app.records.payment(Lookup::Reference(reference)).await?;
        let Some(mut payment) = payment.filter(uses_provider) else { return Ok(None) };
        let recover =
            |change: &mut Change| change.recover_order(order, self.provider, provider.abilities());
        self.app.change(&mut payment, self.provider, recover).await?;
        self.find(Some(order), None).await
    }

    /// A provider's account may serve other shops too, so only money under one of Quoin's own
    /// references is a case.
    async fn keep_unknown(&self, order: Option<&str>, money: Option<String>) -> Result<()> {
        let own = order.filter(|order| Order::payment_of(order).is_some());
        let case = own.zip(money).map(|(order, money)| {
            let detail = format!("{} told of {money} of order {order}.", self.provider);
            NewCase::new(CaseKind::UnknownPayment, format!("{}/{order}", self.provider), detail)
        });
        self.keep_loose(case.as_ref()).await
    }

    async fn about_verification(
        &self,
        order: Option<&str>,
        mut verification: Verification,
        documents: Documents,
    ) -> Result<()> {
        match self.find(order, Some(&verification.charge_id)).await? {
            Some((mut payment, _)) => {
                verification.payment = Some(payment.purchase.reference.clone());
                self.keep(&mut payment, |_| ()).await?;
            }
            None => self.keep_loose(None).await?,
        }
        let Verification { provider, charge_id, wanted, deadline, .. } = &verification;
        let wanted = if wanted.is_empty() { "none named".to_owned() } else { wanted.join(", ") };
        let deadline = deadline.as_deref().unwrap_or("none given");
        let about = format!("{provider} is checking payment {charge_id}. ");
        let detail = format!("{about}Documents wanted: {wanted}. Deadline: {deadline}.");
        let case = (documents == Documents::Wanted)
            .then(|| NewCase::new(CaseKind::Verification, digest(&detail), detail));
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
        order: Option<&str>,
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
            .filter(|order| order.provider == self.provider)
            .cloned()
            .map(|order| (payment, order)))
    }

    async fn keep<T>(&self, payment: &mut Payment, then: impl Fn(&mut Change) -> T) -> Result<T> {
        self.app
            .change(payment, self.provider, |change| {
                change.record(&self.summary, Some(&self.body));
                then(change)
            })
            .await
    }

    async fn keep_loose(&self, case: Option<&NewCase>) -> Result<()> {
        let (actor, summary) = (self.provider.to_owned(), self.summary.clone());
        let entry = Entry { at: self.app.now(), actor, summary, body: Some(self.body.clone()) };
        Ok(self.app.records.record_loose(&entry, case).await?)
    }
}
