//! Holds the ledger against the records after each commit, and against the providers at the end.

use super::{
    books::{Books, Kind},
    portal::{PRICE, TAX, rupees},
    storage::Storage,
    verdict::{Verdict, require},
};
use crate::{
    money::{Amount, SignedAmount},
    state::{
        DisputeState, Figure, LedgerAccount, Lines, Payment, PaymentState, Posting, RefundState,
        RefundStatus,
    },
};

fn figure(payment: &Payment, figure: Figure) -> SignedAmount {
    payment.posted.iter().map(|entry| figure.of(entry.matter.kind, &entry.lines)).sum()
}

fn refunded(payment: &Payment) -> Amount {
    let refunds = payment.refunds.iter().filter(|refund| refund.state == RefundState::Succeeded);
    refunds.map(|refund| refund.amount).sum()
}

fn lost(payment: &Payment) -> Amount {
    let disputes = payment.disputes.iter().filter(|dispute| dispute.state == DisputeState::Lost);
    disputes.map(|dispute| dispute.amount).sum()
}

/// As it is stored.
pub fn has_the_records(payment: &Payment) -> Verdict {
    let balances =
        |entry: &Posting| entry.lines.iter().map(|l| l.1).sum::<SignedAmount>().is_zero();
    require(payment.posted.iter().all(balances), "an entry does not balance")?;
    let taken: Amount = payment.charges.iter().map(|charge| charge.amount).sum();
    let posted = [Figure::Gross, Figure::Refunds, Figure::LostDisputes].map(|f| figure(payment, f));
    require(
        posted == [taken, refunded(payment), lost(payment)].map(Amount::signed),
        "the ledger differs from the records",
    )?;

    let lines: Lines = payment.posted.iter().map(|entry| entry.lines).sum();
    let (tax, price) = match payment.standing.state {
        PaymentState::Paid => (TAX, PRICE),
        _ => (0, 0),
    };
    let [tax, price] = [tax, price].map(|count| rupees(count).amount.signed());
    require(-lines[LedgerAccount::Sales] == price - tax, "what is no sale is posted as one")?;
    let tax_back = figure(payment, Figure::RefundedTax);
    let sold = payment.paid_order().into_iter().flat_map(|order| payment.refunds_of(order));
    let of_sale: Vec<_> = sold.map(|refund| refund.reference.as_str()).collect();
    let entries = payment.posted.iter().filter(|entry| of_sale.contains(&&*entry.matter.reference));
    let refunds: SignedAmount = entries.map(|entry| entry.lines[LedgerAccount::Refunds]).sum();
    let is_all_back = tax_back + refunds >= price;
    require(
        figure(payment, Figure::SalesTax) == tax
            && if is_all_back { tax_back == tax } else { tax_back <= tax },
        "the tax that is refunded is not the sale's",
    )
}

pub fn closed_days_stand(storage: &Storage) -> Verdict {
    require(storage.closed_entries() == storage.witness.closed_entries, "a closed period changes")
}

/// `None` if there is no listing to hold it to, or a lost notice has left the records short.
/// Reconciliation finds that.
pub fn has_the_providers_balance(payment: &Payment, provider: &Books) -> Option<Verdict> {
    let paid = || provider.orders.iter().filter(|order| order.paid_at.is_some());
    let refunds = provider.refunds.iter().map(|refund| &refund.report);
    let refunds = refunds.filter(|refund| refund.status == RefundStatus::Succeeded);
    let disputes = provider.disputes.iter().filter(|(_, d)| d.state == DisputeState::Lost);
    let is_whole = paid().map(|order| order.charges.len()).sum::<usize>() == payment.charges.len()
        && refunds.map(|refund| refund.money.amount).sum::<Amount>() == refunded(payment)
        && disputes.map(|(_, dispute)| dispute.amount).sum::<Amount>() == lost(payment);
    if !is_whole || paid().next().is_none() || paid().any(|order| order.kind != Kind::Able) {
        return None;
    }
    let lines: Lines = payment.posted.iter().map(|entry| entry.lines).sum();
    let own = |part: usize| paid().map(|o| provider.held_and_paid_out(&o.reference)[part]).sum();
    Some(require(
        [lines[LedgerAccount::Provider], lines[LedgerAccount::Bank]] == [own(0), own(1)],
        "the ledger's balance is not the provider's",
    ))
}
