//! What the month-end page says, and what it will not say.

use futures_util::{StreamExt, stream};
use rust_decimal::Decimal;

use super::{age, lately, month_end, payout_row, read_the_listing, shows, table};
use crate::support::{
    HostedShop, Shop, World,
    hosted::Kind,
    operator::{OPERATORS, Operator},
    payconnect::{self, Notice},
    reconcile::{file, let_time_pass, reconcile},
};

#[tokio::test]
async fn it_goes_from_balance_to_balance_and_each_figure_leads_to_its_entries() {
    let shop = Shop::for_a_clerk("").await;
    let taxed = || shop.request().with("tax", "228.74");
    shop.world.refund(&shop.paid_for(taxed()).await, "INR", "400.00").await;
    let disputed = shop.paid_for(taxed()).await;
    shop.notify(&shop.cashfree.dispute(&disputed, 50_000, "MERCHANT_LOST")).await;
    let page = lately(&shop.world).await;
    shows(&page, &[("Gross sales", "2999.00"), ("Refunds", "400.00"), ("Lost disputes", "500.00")]);
    shows(
        &page,
        &[("Sales tax", "457.48"), ("Sales tax refunded", "61.02"), ("Before fees", "2099.00")],
    );
    for label in ["Fees", "Tax on fees", "Net", "In payouts", "Closing balance"] {
        shows(&page, &[(label, "unknown")]);
    }

    shop.cashfree.inner().listing.rewrite =
        Box::new(|rows| rows.push(payout_row(&rows[0], 8888.8)));
    read_the_listing(&shop.world).await;
    let page = lately(&shop.world).await;
    shows(
        &page,
        &[("Opening balance", "0.00"), ("Surcharges and offers", "5.00"), ("Fees", "20.00")],
    );
    shows(&page, &[("Tax on fees", "3.60"), ("Net", "2080.40"), ("In payouts", "2080.40")]);
    shows(&page, &[("Closing balance", "0.00"), ("Not in a known payout", "0.00")]);
    assert_eq!(
        page.texts("[aria-label=Payouts] td")[..4],
        ["india 88", "UTR88", "INR 2,080.40", "8,888.80"]
    );

    let operator = Operator::log_in(&shop.world, "reading").await;
    let links = page.attributes(".bridge td a", "href");
    assert_eq!(links.len(), 16);
    for (link, figure) in links.iter().zip(page.texts(".bridge td")) {
        let entries = operator.get(link.split_once("/console").unwrap().1).await.texts("td.sum");
        let sum: Decimal =
            entries.iter().map(|sum| sum.replace(',', "").parse::<Decimal>().unwrap()).sum();
        assert_eq!(format!("{sum:.2}"), figure.replace(',', ""), "{link}");
    }
}

#[tokio::test]
async fn what_is_not_paid_out_opens_the_next_period() {
    let shop = Shop::for_a_clerk("").await;
    shop.cashfree.inner().listing.rewrite =
        Box::new(|rows| rows.iter_mut().for_each(|row| row["cf_settlement_id"] = "null".into()));
    let (_, paid_out) = (shop.paid().await, shop.paid().await);
    age(&shop, 40).await;
    shop.paid().await;
    read_the_listing(&shop.world).await;
    let page = month_end(&shop.world, [29, -1]).await;
    shows(&page, &[("Not in a known payout", "1490.20"), ("Closing balance", "unknown")]);
    assert!(page.body.contains("No payout from india is known."));

    shop.cashfree.inner().listing.rewrite = Box::new(move |rows| {
        rows.iter_mut()
            .filter(|row| row["order_id"] != paid_out)
            .for_each(|row| row["cf_settlement_id"] = "null".into())
    });
    read_the_listing(&shop.world).await;
    let page = month_end(&shop.world, [29, -1]).await;
    shows(
        &page,
        &[("Opening balance", "1490.20"), ("In payouts", "0.00"), ("Closing balance", "2980.40")],
    );
    shop.paid().await;
    shows(&month_end(&shop.world, [29, -1]).await, &[("In payouts", "unknown")]);
}

#[tokio::test]
async fn the_last_refund_takes_the_rest_of_the_tax() {
    let world = World::start().await;
    let paid = world.buy(world.request().with("tax", "10.00")).await;
    for amount in ["33.33", "33.33", "33.34"] {
        world.refund(&paid, "USD", amount).await;
    }
    let rows = table(&world.quoin.run(&["export"], b"").out);
    let taxes: Vec<_> = rows.iter().map(|row| &row["tax"]).collect();
    assert_eq!(taxes, ["10.00", "3.33", "3.33", "3.34"]);
}

#[tokio::test]
async fn a_second_charge_is_owed_back_and_no_sale() {
    let shop = Shop::for_a_clerk("").await;
    let order = shop.paid().await;
    shop.notify(&shop.cashfree.charge_again(&order)).await;
    let balances =
        "SELECT concat_ws(' ', sum(sales), sum(owed_back) = 0, sum(refunds) = 0) FROM ledger";
    assert_eq!(shop.world.db.column(balances).await, ["-1499.50 f t"]);
    let second = shop.cashfree.order(&order).attempts[1].0;
    shop.notify(&shop.cashfree.refund_in_dashboard(&order, second, 150_200)).await;
    assert_eq!(shop.world.db.column(balances).await, ["-1499.50 t t"]);
}

#[tokio::test]
async fn a_provider_that_lists_no_costs_has_none_until_a_statement_brings_them() {
    let (mut world, payconnect) = payconnect::shop(&OPERATORS).await;
    let (_, order) = payconnect::scanning(&world, &payconnect).await;
    Notice::new("CHARGE", &order, "SUCCESS").send(&world.quoin.url).await;
    let page = lately(&world).await;
    shows(&page, &[("Gross sales", "500.00"), ("Fees", "unknown"), ("In payouts", "unknown")]);
    assert!(page.body.contains("qrph lists no fees or payouts."));

    let columns = "key_column = 'Ref'\namount_column = 'Amount'\nfee_column = 'MDR'\n\
        fee_tax_column = 'VAT'\npayout_column = 'Batch'";
    world.reconfigure(&format!("[providers.qrph.statement]\n{columns}")).await;
    let_time_pass(&world).await;
    let statement = file(format!("Ref,Amount,MDR,VAT,Batch\n{order},500.00,7.50,0.90,B-17\n"));
    let given = format!("--statement=qrph={}", statement.path().display());
    for _ in 0..2 {
        reconcile(&world, &[&given, "--open-cases"]).await.finds(&[]);
    }
    let page = lately(&world).await;
    shows(&page, &[("Fees", "7.50"), ("Tax on fees", "0.90"), ("In payouts", "491.60")]);
    assert!(!page.body.contains("lists no fees"));
}

#[tokio::test]
async fn a_sale_that_is_settled_in_another_currency_has_no_fee_in_its_own() {
    let shop = HostedShop::with(Kind::Razorpay, "", "currencies = ['INR', 'USD']").await;
    shop.paid_for(shop.world.request()).await;
    read_the_listing(&shop.world).await;
    let page = lately(&shop.world).await;
    shows(&page, &[("Gross sales", "100.00"), ("Fees", "unknown"), ("In payouts", "unknown")]);
    assert!(page.body.contains("link settled 1 of the sales in another currency"));
}

#[tokio::test]
async fn a_class_is_posted_once_with_its_currencies_apart() {
    let world = World::with(&OPERATORS).await;
    let seat = async |number: usize| {
        let currency = ["USD", "EUR"][number % 2];
        let paid = world.buy(world.request().priced(currency, "10.01")).await;
        world.refund(&paid, currency, "0.02").await;
    };
    // With all at once, a debug build among other tests outlasts its wait for a connection.
    stream::iter(0..200).for_each_concurrent(25, seat).await;
    let page = lately(&world).await;
    assert_eq!(page.texts("section h2")[..2], ["EUR, account acme Test", "USD, account acme Test"]);
    let figures = page.texts(".bridge td");
    for statement in figures.chunks(16) {
        assert_eq!([&statement[1], &statement[4]], ["1,001.00", "2.00"]);
    }
    assert_eq!(world.db.count("ledger").await, 400);
}
