//! The clerk, who reads the providers' listings and closes the books while money still moves.

use std::rc::Rc;

use chrono::SubsecRound;

use crate::{
    app::actor,
    ids::ProviderName,
    simulation::{
        chance::{HOUR, MINUTE},
        service::{PROVIDERS, Service},
        storage::Statement,
    },
    store::Lookup,
};

pub async fn clerk(quoin: Rc<Service>) {
    let world = &quoin.world;
    let learner_bears_fee = world.dice.percent(20);
    for _ in 0..world.dice.below(4) {
        world.pause(&[MINUTE * 30, HOUR * 30, HOUR * 72]).await;
        if world.dice.percent(60) {
            read_listings(&quoin, learner_bears_fee).await;
        }
        let yesterday = (world.now() - HOUR * 24).date_naive();
        world.log(format_args!("closed through {yesterday}"));
        world.apply(
            |storage| storage.close_books(yesterday),
            |did| Statement::Close(yesterday, did),
        );
    }
    // By now every fault has passed, and no more money moves.
    world.sleep(HOUR * 24 * 200).await;
    read_listings(&quoin, learner_bears_fee).await;
}

async fn read_listings(quoin: &Service, learner_bears_fee: bool) {
    let world = &quoin.world;
    let now = world.now().trunc_subsecs(0);
    world.books.borrow_mut().write_statement(learner_bears_fee, now);
    if world.dice.percent(50) {
        world.books.borrow_mut().pay_out(now);
    }
    for provider in PROVIDERS.map(ProviderName::from) {
        let mut rows = world.books.borrow().statement.clone();
        rows.retain(|row| {
            world.books.borrow_mut().order(&row.order_reference).provider == provider
        });
        world.log(format_args!("{provider} lists {rows:?}"));
        let trace = |()| Statement::List(provider.clone(), rows.clone());
        world.apply(|storage| storage.record_listed(&provider, &rows), trace);
    }
    // Any change posts what is behind, so one that changes nothing stands for the worker's batch.
    let references: Vec<_> =
        world.storage.borrow().payments().map(|p| p.purchase.reference.clone()).collect();
    for reference in &references {
        let post = quoin.serve(async |app, _| {
            let mut payment = app.payment(Lookup::Reference(reference)).await?;
            app.change(&mut payment, actor::QUOIN, |_| ()).await
        });
        post.await;
    }
}
