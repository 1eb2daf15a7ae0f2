//! What happens when a provider's verified notice arrives. It is committed before the provider
//! is thanked, together with a time to follow it up, so nothing acknowledged can be lost.

mod without_lookup;

use sha2::{Digest, Sha256};

use crate::{
    app::{App, Result},
    flows::ask_provider,
    providers::{News, Notice, Urgency},
    state::{
        CaseKind, Change, Entry, NewCase, Order, OrderState, Payment, ProviderRefund, Task, now,
    },
    store::{Lookup, Verification},
    text,
};

pub enum Receipt {
    Taken,
    /// Signed, but at odds with the record. It is kept with a case, and has no other effect.
    Contradictory,
    /// Signed, but not safe to act on. It is kept with a case, since it may be of real money.
    Misshapen,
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
        News::Order { order, provider_id, paid_charge } => {
            arrival.about_order(&order, provider_id.as_deref(), paid_charge).await
        }
        News::Refund { order, reference, refund } => {
            arrival.about_refund(order.as_deref(), reference.as_deref(), refund).await
        }
        News::Verification { order, verification, needs_action } => {
            arrival.about_verification(order.as_deref(), verification, needs_action).await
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
            None => self.keep_loose(Some(&NewCase { kind, subject, detail })).await,
        }
    }

    async fn about_order(
        &self,
        reference: &str,
        provider_id: Option<&str>,
        paid_charge: Option<String>,
    ) -> Result<()> {
        let Some((mut payment, _)) = self.find(Some(reference), None).await? else {
            return self.keep_loose(None).await;
        };
        self.keep(&mut payment, |change| {
            provider_id.inspect(|id| change.learn_provider_id(reference, id));
            change.plan_look_at_order(reference);
        })
        .await?;
        if let Some(unpaid) =
            payment.order(reference).filter(|order| order.state != OrderState::Paid).cloned()
        {
            self.ask(&mut payment, Task::LookUp(unpaid)).await?;
        }
        let Some(charge) = paid_charge else { return Ok(()) };
        self.app
            .change(&mut payment, self.provider, |change| {
                change.weigh_claimed_charge(reference, &charge)
            })
            .await
    }

    async fn about_refund(
        &self,
        order: Option<&str>,
        reference: Option<&str>,
        mut told: ProviderRefund,
    ) -> Result<()> {
        let Some((mut payment, order)) = self.find(order, told.charge_id.as_deref()).await? else {
            return self.keep_loose(None).await;
        };
        let Some(refund) = reference.and_then(|reference| payment.refund(reference)).cloned()
        else {
            if order.charge_id.is_none() {
                self.ask(&mut payment, Task::LookUp(order.clone())).await?;
            }
            // One that a person asked for is of the order's money, unless it is known not to be.
            // An automatic one is usually of a stray charge, and counts only if known to be ours.
            if reference.is_some()
                && payment.order(&order.reference).is_some_and(|o| o.charge_id.is_none())
            {
                told.charge_id = None;
            }
            return self
                .keep(&mut payment, |change| {
                    change.observe_provider_refund(&order.reference, &told)
                })
                .await;
        };

        let reference = refund.reference.clone();
        self.keep(&mut payment, |change| change.plan_look_at_refund(&reference)).await?;
        let answered = self.ask(&mut payment, Task::LookUpRefund { order, refund }).await?;
        self.app
            .change(&mut payment, self.provider, |change| {
                // Lookups are scarce, and the signed word is better than none.
                if !answered {
                    change.observe_refund(&reference, &told.report);
                }
                if change
                    .payment()
                    .refund(&reference)
                    .is_some_and(|r| r.state != told.report.status.into())
                {
                    change.plan_look_at_refund(&reference);
                }
            })
            .await
    }

    async fn about_verification(
        &self,
        order: Option<&str>,
        mut verification: Verification,
        needs_action: bool,
    ) -> Result<()> {
        match self.find(order, Some(&verification.charge_id)).await? {
            Some((mut payment, _)) => {
                verification.payment = Some(payment.purchase.reference.clone());
                self.keep(&mut payment, |_| ()).await?;
            }
            None => self.keep_loose(None).await?,
        }
        let Verification { provider, charge_id, wanted, deadline, .. } = &verification;
        let documents = if wanted.is_empty() { "none named".to_owned() } else { wanted.join(", ") };
        let deadline = deadline.as_deref().unwrap_or("none given");
        let detail = format!(
            "{provider} is checking payment {charge_id}. Documents wanted: {documents}. Deadline: {deadline}."
        );
        let case = needs_action.then(|| NewCase {
            kind: CaseKind::Verification,
            subject: digest(&detail),
            detail,
        });
        Ok(self.app.store.record_verification(&verification, case.as_ref(), now()).await?)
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
        let Some(payment) = self.app.store.payment(lookup).await? else { return Ok(None) };
        let found = match order {
            Some(reference) => payment.order(reference),
            None => payment.orders.iter().find(|order| order.charge_id.as_deref() == charge),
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

    /// A provider's account may serve other shops too, so an unknown order is no fault.
    async fn keep_loose(&self, case: Option<&NewCase>) -> Result<()> {
        let (actor, summary) = (self.provider.to_owned(), self.summary.clone());
        let entry = Entry { at: now(), actor, summary, body: Some(self.body.clone()) };
        Ok(self.app.store.record_loose(&entry, case).await?)
    }

    async fn ask(&self, payment: &mut Payment, task: Task) -> Result<bool> {
        ask_provider::run(self.app, payment, &task, Urgency::Urgent).await
    }
}
