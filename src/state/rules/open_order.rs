//! The rules for giving the learner an order, of which only one is ever payable.

use crate::{
    cornerstone::Failure,
    ids::{OrderRef, ProviderName},
    state::{
        Abilities, CaseKind, Change, Ground, Handoff, Lifecycle, Mode, OnOrder, Opened, Order,
        OrderState, PaymentState, Watch,
    },
};

impl Change {
    /// Records the order to ask `provider` for, unless the learner must not be given one now.
    pub fn begin_order(&mut self, provider: &ProviderName, abilities: Abilities) -> Option<Order> {
        self.close_if_expired();
        if self.payment.standing.state != PaymentState::Open
            || self.payment.live_order().is_some()
            || self.payment.refusal_by(provider).is_some()
        {
            return None;
        }
        let reusable = |order: &&mut Order| {
            order.state == OrderState::Creating && order.provider == *provider && abilities.reopen
        };
        if let Some(order) = self.payment.orders.iter_mut().find(reusable) {
            order.tries += 1;
            (order.declined, order.abilities) = (false, abilities);
            return Some(order.clone());
        }
        let is_free = |reference: &OrderRef| self.payment.order(reference).is_none();
        let Some(reference) = self.payment.purchase.reference.orders().find(is_free) else {
            self.close(Failure::ProviderRefused);
            return None;
        };
        self.abandon_unshown_orders();
        self.note(format!("Chose {provider}: order {reference}"));
        Some(self.add_order(reference, provider, abilities, OrderState::Creating).clone())
    }

    /// For an order that a provider has and a restore has lost. A lookup says what became of it.
    pub fn recover_order(
        &mut self,
        reference: &OrderRef,
        provider: &ProviderName,
        abilities: Abilities,
    ) {
        if self.payment.order(reference).is_none() {
            self.note(format!("{provider} has order {reference}, which was not on record"));
            let abilities = Abilities { mode: self.mode_if_lost(abilities), ..abilities };
            self.add_order(reference.clone(), provider, abilities, OrderState::Abandoned);
        }
    }

    /// An order that a restore lost was live if its purchase is, whatever the provider is now.
    fn mode_if_lost(&self, now: Abilities) -> Option<Mode> {
        self.payment.purchase.mode.filter(|mode| *mode == Mode::Live).or(now.mode)
    }

    fn add_order(
        &mut self,
        reference: OrderRef,
        provider: &ProviderName,
        abilities: Abilities,
        state: OrderState,
    ) -> &Order {
        self.payment.orders.push_mut(Order {
            reference,
            provider: provider.clone(),
            abilities,
            state,
            declined: false,
            refused_for: None,
            handoff: None,
            provider_id: None,
            charge_id: None,
            paid_amount: None,
            paid_currency: None,
            tries: 1,
            created_at: self.now,
            check_at: None,
            watch: Watch::default(),
        })
    }

    /// A form may hold the learner's details, and is of use only while they can pay.
    pub(in crate::state) fn forget_spent_forms(&mut self) {
        let is_open = self.payment.standing.state == PaymentState::Open;
        for order in self.payment.orders.iter_mut().filter(|order| !is_open || !order.is_live()) {
            if let Some(Handoff::Form { fields, .. }) = &mut order.handoff {
                fields.clear();
            }
        }
    }

    pub(super) fn abandon_unshown_orders(&mut self) {
        for order in &mut self.payment.orders {
            order.state.advance(OrderState::Abandoned);
        }
    }
}

impl OnOrder<'_> {
    /// The order is shown only once this is stored. One abandoned meanwhile stays unseen.
    pub fn opened(&mut self, opened: &Opened) {
        let order = self.order_mut();
        if order.state != OrderState::Creating {
            return;
        }
        order.declined = false;
        order.handoff.clone_from(&opened.handoff);
        order.provider_id.clone_from(&opened.provider_id);
        let reference = order.reference.clone();
        if opened.handoff.is_some() {
            order.state.advance(OrderState::Payable);
            self.note(format!("Order {reference} is ready to pay"));
        } else {
            // No other is made until this one is known to be closed, since it may be paid.
            order.state.advance(OrderState::Processing);
            self.note(format!("The provider already had order {reference}"));
        }
        self.schedule_order();
    }

    /// `refused` means that it certainly does not exist; otherwise nobody knows.
    pub fn not_opened(&mut self, refused: bool, cause: &str) {
        // Money can still turn up under its reference, from before a restore.
        let mode = self.mode_if_lost(self.order().abilities);
        let order = self.order_mut();
        if order.state == OrderState::Creating {
            (order.declined, order.abilities.mode) = (true, mode);
            if refused {
                order.state.advance(OrderState::Abandoned);
            }
            let note = format!("Order {} could not be opened: {cause}", order.reference);
            self.note(note);
        }
    }

    /// The provider works, and will not take this payment. Only the merchant can change that.
    pub fn refused(&mut self, ground: Ground, cause: &str) {
        if self.order().state != OrderState::Creating {
            return;
        }
        self.not_opened(true, cause);
        self.order_mut().refused_for = Some(ground);
        let (Order { reference, provider, .. }, money) =
            (self.order().clone(), self.payment.purchase.money());
        let detail = format!("{provider} refused {money}: {cause}.");
        self.open_case(CaseKind::SaleRefused, &reference, detail);
    }

    /// An order that was never opened may be from when the provider could not say what it can do.
    pub fn learn_abilities(&mut self, abilities: Abilities) {
        let order = self.order_mut();
        if !order.is_known_to_exist() {
            order.abilities =
                Abilities { mode: order.abilities.mode.or(abilities.mode), ..abilities };
        }
    }

    /// For an order whose creation was never answered, and that a notice now names.
    pub fn learn_provider_id(&mut self, provider_id: &str) {
        self.order_mut().provider_id.get_or_insert_with(|| provider_id.to_owned());
    }
}
