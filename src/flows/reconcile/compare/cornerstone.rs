//! One payment, against its rows in Cornerstone's report.

use super::{Comparison, Kind, Line, Scope, money, purchases_and_refunds, sum};
use crate::{
    money::{Amount, Currency, Money},
    state::{Origin, PaymentState, Refund, RefundState},
    store::Booked,
};

/// Any that is not the `expected` one.
fn currency_of(lines: &[&Line], expected: Currency) -> Currency {
    lines
        .iter()
        .filter_map(|line| line.currency)
        .find(|shown| *shown != expected)
        .unwrap_or(expected)
}

/// The purchase's refunds. Cornerstone has the amount that it asked for, which an offer makes more
/// than went back, and counts money that its request took over as its own.
fn as_cornerstone_knows_them(payment: &Booked) -> Vec<Refund> {
    let live = payment.refunds.iter().filter(|refund| {
        refund.state != RefundState::Failed
            && payment.paid_order.as_ref() == Some(&refund.order_reference)
    });
    let as_asked = |refund: Refund| match payment
        .asked
        .iter()
        .find(|asked| asked.refund == refund.reference)
    {
        Some(asked) if refund.origin == Origin::Cornerstone => {
            Refund { amount: asked.amount, ..refund }
        }
        Some(asked) => Refund {
            amount: asked.amount,
            created_at: asked.created_at,
            origin: Origin::Cornerstone,
            ..refund
        },
        None => refund,
    };
    live.cloned().map(as_asked).collect()
}

pub fn with_cornerstone(payment: &Booked, lines: &[Line], scope: &Scope) -> Comparison {
    let (mut found, currency) = (Comparison::default(), payment.currency);
    let price = Money { amount: payment.amount, currency };
    let (rows, refund_rows, is_marked_refunded) = purchases_and_refunds(lines, payment, scope);
    let (is_paid, is_of_period) =
        (payment.state == PaymentState::Paid, scope.period.contains(&payment.created_at));
    let live = as_cornerstone_knows_them(payment);
    let returned: Amount = live.iter().map(|refund| refund.amount).sum();
    let asked: Vec<_> = live.iter().filter(|refund| refund.origin == Origin::Cornerstone).collect();
    let asked_in_period: Vec<_> =
        asked.iter().filter(|refund| scope.period.contains(&refund.created_at)).collect();

    // A report by course may repeat the order's total on each row.
    let repeats = rows.len() > 1
        && rows.iter().all(|row| row.amount == price.amount)
        && !price.amount.is_zero();
    let is_total_by_course = repeats && rows.len() == payment.courses;
    let shown_in = currency_of(&rows, currency);
    let shown = Money {
        amount: if is_total_by_course { price.amount } else { sum(&rows) },
        currency: shown_in,
    };
    let counts = is_of_period && !rows.is_empty() || rows.iter().any(|row| row.may_be_in_period());
    found.in_quoin.paid.extend((is_paid && is_of_period).then_some(price));
    found.theirs.paid.extend(counts.then_some(shown));

    let net = price.amount.saturating_sub(asked.iter().map(|refund| refund.amount).sum());
    if counts && !is_paid {
        found.differs(
            Kind::EnrolledUnpaid,
            "",
            shown,
            format!("The report has {shown} as paid. In Quoin the payment is {}.", payment.state),
        );
    } else if counts && repeats && !is_total_by_course {
        found.differs(
            Kind::Duplicate,
            "",
            price,
            format!("The report has {price} {} times. It was paid once.", rows.len()),
        );
    } else if counts
        && is_of_period
        && shown != price
        && (shown_in, shown.amount) != (currency, net)
    {
        found.differs(
            Kind::Amount,
            "",
            price,
            format!("The report has {shown}, and {price} was paid."),
        );
    } else if rows.is_empty()
        && payment.paid_order.is_some()
        && is_of_period
        && returned < price.amount
    {
        found.lacks(
            Kind::MissingAtCornerstone,
            "",
            price,
            payment.created_at,
            format!("{price} was paid. The report has no completed order for it."),
        );
    }

    let refunded =
        Money { amount: sum(&refund_rows), currency: currency_of(&refund_rows, currency) };
    if scope.has_refunds {
        found.in_quoin.refunded.extend(asked_in_period.iter().map(|refund| refund.money()));
        found.theirs.refunded.extend(
            refund_rows.iter().filter(|row| row.may_be_in_period()).map(|row| money(row, currency)),
        );
    }
    let expected: Amount = asked_in_period.iter().map(|refund| refund.amount).sum();
    if is_paid
        && (refunded.amount > returned
            || refunded.currency != currency
            || is_marked_refunded && returned.is_zero())
    {
        let stake = if refunded.amount.is_zero() { price } else { refunded };
        found.differs(
            Kind::Refund,
            "",
            stake,
            format!("The report has {stake} as refunded, and {currency} {returned} has gone back."),
        );
    } else if let Some(last) = asked_in_period.iter().map(|refund| refund.created_at).max()
        && scope.has_refunds
        && refunded.amount < expected
        && !is_marked_refunded
        && if rows.is_empty() { !is_of_period } else { shown.amount != net }
    {
        let stake = Money { amount: expected, currency };
        found.lacks(
            Kind::Refund,
            "",
            stake,
            last,
            format!("{stake} was refunded, and the report has {refunded}."),
        );
    }
    found
}
