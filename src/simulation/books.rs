//! The providers' own books.

use crate::{
    ids::{OrderRef, ProviderName, RefundRef},
    money::{Amount, Money},
    providers::NewOrder,
    state::{
        self, Attempt, Cause, ChargeReport, Claim, DisputeReport, DisputeState, Listed,
        OrderReport, RefundReport, RefundStatus, Time,
    },
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Much as Cashfree.
    Able,
    /// As Finzen: it neither closes nor refunds, and refuses a reference that it knows.
    OnlyLooksUp,
    /// As PayConnect: it cannot be asked either, and its notices have no amount.
    OnlyNotifies,
}

#[derive(Clone, Debug, Default)]
pub struct Books {
    pub orders: Vec<Order>,
    pub refunds: Vec<Refund>,
    pub disputes: Vec<(OrderRef, DisputeReport)>,
    /// Notices still to be sent, each with its order.
    pub notices: Vec<(OrderRef, Option<Claim>)>,
    /// Each movement of the balance that a provider has listed.
    pub statement: Vec<Listed>,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub reference: OrderRef,
    pub provider: ProviderName,
    pub kind: Kind,
    pub money: Money,
    return_url: String,
    pub is_closed: bool,
    pub attempt: Attempt,
    pub charges: Vec<ChargeReport>,
    pub paid_at: Option<Time>,
}

#[derive(Clone, Debug)]
pub struct Refund {
    pub order: OrderRef,
    /// Why Quoin sent it or had it paid by hand, if it did.
    pub cause: Option<Cause>,
    pub report: RefundReport,
}

impl Refund {
    pub fn of(asked: &state::Refund, status: RefundStatus) -> Self {
        let report = RefundReport {
            status,
            provider_id: String::new(),
            money: asked.money(),
            reference: Some(asked.reference.clone()),
            charge_id: None,
            lacks_funds: false,
        };
        Self { order: asked.order_reference.clone(), cause: Some(asked.cause.clone()), report }
    }

    pub fn is_live(&self) -> bool {
        self.report.status != RefundStatus::Failed
    }

    pub fn claim(&self) -> Claim {
        Claim::Refund { id: self.report.provider_id.clone(), state: self.report.status.into() }
    }
}

impl Order {
    pub fn new(kind: Kind, new: &NewOrder) -> Self {
        Self {
            reference: new.order.reference.clone(),
            provider: new.order.provider.clone(),
            kind,
            money: new.purchase.money(),
            return_url: new.return_url.clone(),
            is_closed: false,
            attempt: Attempt::None,
            charges: vec![],
            paid_at: None,
        }
    }

    pub fn report(&self) -> OrderReport {
        match self.attempt {
            _ if self.paid_at.is_some() => {
                OrderReport::Paid { money: self.money, charges: self.charges.clone() }
            }
            Attempt::None | Attempt::Failed if self.is_closed => OrderReport::Closed,
            attempt => OrderReport::Unpaid(attempt),
        }
    }
}

impl Books {
    pub fn order(&mut self, reference: &OrderRef) -> &mut Order {
        let found = self.orders.iter_mut().find(|order| order.reference == *reference);
        found.expect("only an order that was opened is asked about")
    }

    /// Says whether it is payable from the page that asks. `None` is a refusal.
    pub fn open(&mut self, new: Order) -> Option<bool> {
        let Some(known) = self.orders.iter().find(|known| known.reference == new.reference) else {
            self.orders.push(new);
            return Some(true);
        };
        let is_payable =
            known.return_url == new.return_url && !known.is_closed && known.paid_at.is_none();
        (known.kind == Kind::Able && known.provider == new.provider).then_some(is_payable)
    }

    pub fn kind_of(&self, reference: &OrderRef) -> Kind {
        self.orders.iter().find(|order| order.reference == *reference).expect("an order").kind
    }

    pub fn charge(&mut self, reference: &OrderRef, now: Time) {
        let order = self.order(reference);
        let id = format!("{reference}-charge{}", order.charges.len());
        order.charges.push(ChargeReport { id: id.clone(), money: order.money });
        order.paid_at.get_or_insert(now);
        self.notices.push((reference.to_owned(), Some(Claim::Charge { id })));
    }

    /// Its notice cannot be told from that of a charge.
    pub fn authorise(&mut self, reference: &OrderRef) {
        self.order(reference).attempt = Attempt::Authorised;
        let id = format!("{reference}-charge0");
        self.notices.push((reference.to_owned(), Some(Claim::Charge { id })));
    }

    pub fn decline(&mut self, reference: &OrderRef) {
        self.order(reference).attempt = Attempt::Failed;
        self.notices.push((reference.to_owned(), None));
    }

    pub fn refunds_of(&self, order: &OrderRef) -> impl Iterator<Item = &Refund> {
        self.refunds.iter().filter(move |refund| refund.order == *order)
    }

    pub fn find_refund(&self, reference: &RefundRef) -> Option<RefundReport> {
        let mut reports = self.refunds.iter().map(|refund| &refund.report);
        reports.find(|report| report.reference.as_ref() == Some(reference)).cloned()
    }

    /// Refuses a reference that it knows, and more than it took. It does not count disputes.
    pub fn refund(&mut self, mut refund: Refund) -> Option<RefundReport> {
        let Refund { order, report, .. } = &mut refund;
        let taken: Amount = self.order(order).charges.iter().map(|c| c.money.amount).sum();
        let live = self.refunds_of(order).filter(|refund| refund.is_live());
        let returned: Amount = live.map(|refund| refund.report.money.amount).sum();
        let is_repeat = report.reference.as_ref().is_some_and(|r| self.find_refund(r).is_some());
        if is_repeat || returned + report.money.amount > taken {
            return None;
        }
        report.provider_id = format!("refund{}", self.refunds.len());
        report.charge_id = self.order(order).charges.last().map(|charge| charge.id.clone());
        self.notices.push((refund.order.clone(), Some(refund.claim())));
        Some(self.refunds.push_mut(refund).report.clone())
    }

    pub fn move_refund(&mut self, place: usize, status: RefundStatus) {
        let refund = &mut self.refunds[place];
        refund.report.status = status;
        self.notices.push((refund.order.clone(), Some(refund.claim())));
    }

    /// An order has at most one dispute, which may go through several stages.
    pub fn dispute(
        &mut self,
        order: &OrderRef,
        amount: Amount,
        stage: &str,
        state: DisputeState,
        now: Time,
    ) {
        let id = format!("{order}-dispute");
        self.notices.push((order.to_owned(), Some(Claim::Dispute { id: id.clone(), state })));
        self.disputes.retain(|(disputed, _)| disputed != order);
        let (stage, updated_at) = (stage.to_owned(), Some(now));
        let report = DisputeReport {
            id,
            stage,
            state,
            amount,
            currency: None,
            respond_by: None,
            updated_at,
        };
        self.disputes.push((order.to_owned(), report));
    }
}
