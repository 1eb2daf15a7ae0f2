//! Holds the model of storage to Postgres: the statements of simulated payments are run again on
//! a real database, and each must give what the model gave.

use std::{collections::HashSet, mem::discriminant, num::NonZeroU32};

use sqlx::{AssertSqlSafe, Connection, PgConnection};

use super::{
    chance::START,
    run::play,
    service::ACCOUNT,
    storage::{Statement, Storage},
    world::World,
};
use crate::{
    cli::demo::postgres::{Cluster, Durability},
    config::Database,
    state::{Listed, Nearby, Payment, Posting},
    store::{self, CaseFilter, Closing, Commit, ListedRow, Lookup, Records, Saved, Store},
};

const KINDS_OF_STATEMENT: usize = 14;

fn whole(found: &Option<Payment>) -> Option<(&Payment, &Nearby, &[Listed], &[Posting])> {
    found.as_ref().map(|payment| (payment, &payment.nearby, &*payment.listed, &*payment.posted))
}

fn as_listed(row: &Listed) -> ListedRow {
    let Listed { order_reference, id, kind, at, currency, amount, costs } = row.clone();
    let (order_reference, amount) = (Some(order_reference), amount.unwrap());
    let (is_orderless, movement) = (false, None);
    ListedRow { order_reference, is_orderless, id, movement, kind, at, currency, amount, costs }
}

async fn replay(statement: &Statement, store: &Store) -> store::Result<()> {
    let records: &dyn Records = store;
    match statement {
        Statement::Insert(purchase, intake) => {
            assert_eq!(records.insert_payment(purchase, &vec![]).await?, *intake);
        }
        Statement::ByReference(reference, found) => {
            assert_eq!(whole(&records.payment(Lookup::Reference(reference)).await?), whole(found));
            // By its token it is read with another statement.
            if let Some(payment) = found {
                let by_token = records.payment(Lookup::Token(&payment.purchase.token)).await?;
                assert_eq!(whole(&by_token), whole(found));
            }
        }
        Statement::ByToken(token, found) => {
            assert_eq!(whole(&records.payment(Lookup::Token(token)).await?), whole(found));
        }
        Statement::ByOrder(order, found) => {
            assert_eq!(whole(&records.payment(Lookup::Order(order)).await?), whole(found));
        }
        Statement::Save(commit, saved) => {
            let (before, after, effects, now) = &**commit;
            assert_eq!(
                records.save(Commit { before, after, effects, now: *now, draw: None }).await?,
                *saved
            );
        }
        Statement::InsertStray(request, entry, case, stored) => {
            assert_eq!(records.insert_stray_request(request, entry, case).await?, *stored);
        }
        Statement::RecordLoose(entry, case) => records.record_loose(entry, case.as_ref()).await?,
        Statement::Bind(binding, is_bound) => {
            assert_eq!(records.bind_notice(binding).await?, *is_bound);
        }
        Statement::ClaimPayments(quotas, now, claimed) => {
            let found = records.claim_payments(quotas, *now).await?.rows;
            assert_eq!(found.len(), claimed.len());
            for known in claimed {
                let stored =
                    found.iter().find(|it| it.purchase.reference == known.purchase.reference);
                assert_eq!(whole(&stored.cloned()), whole(&Some(known.clone())));
            }
        }
        Statement::ClaimWebhooks(quotas, now, claimed) => {
            let mut found = records.claim_webhooks(quotas, *now).await?.rows;
            found.sort_by_key(|hook| hook.id);
            assert_eq!(found, *claimed);
        }
        Statement::WebhooksOf(payment, found) => {
            assert_eq!(records.webhooks_of(payment).await?, *found);
        }
        Statement::Attempt(attempt) => records.record_webhook_attempt(attempt).await?,
        Statement::List(provider, rows) => {
            store.record_listed(provider, &rows.iter().map(as_listed).collect::<Vec<_>>()).await?;
        }
        &Statement::Close(through, did) => {
            let (account, closed_by) = (ACCOUNT.into(), "clerk".to_owned());
            let closing = Closing { account, through, closed_at: START, closed_by };
            assert_eq!(store.close_books(&closing).await?, did);
        }
    }
    Ok(())
}

async fn ends_alike(model: &Storage, store: &Store) -> store::Result<()> {
    for closed in [false, true] {
        let stored = store.cases(&CaseFilter { closed, ..CaseFilter::default() }, 100).await?;
        let stored = stored.iter().map(|case| format!("{} {}", case.kind, case.subject));
        let modelled = model.cases.iter().filter(|case| case.is_open != closed);
        let modelled = modelled.map(|case| format!("{} {}", case.raised.kind, case.raised.subject));
        assert_eq!(stored.collect::<HashSet<_>>(), modelled.collect());
    }
    for payment in model.payments() {
        let reference = &payment.purchase.reference;
        assert_eq!(Records::webhooks_of(store, reference).await?, model.webhooks_of(reference));
        let lookup = Lookup::Reference(reference);
        assert_eq!(whole(&Records::payment(store, lookup).await?), whole(&model.payment(lookup)));
    }
    Ok(())
}

/// What the storage held before any restore, and the statements that led there.
fn until_a_restore(world: &World) -> (Storage, Vec<Statement>) {
    let replaced = world.restore.borrow().clone().map(|(_, replaced)| replaced);
    let statements = std::mem::take(&mut world.trace.as_ref().unwrap().borrow_mut().statements);
    (replaced.unwrap_or_else(|| world.storage.borrow().clone()), statements)
}

/// The storage that a restore left empty, and the statements after it.
fn after_a_restore(world: &World) -> Option<(Storage, Vec<Statement>)> {
    let statements = std::mem::take(&mut world.trace.as_ref()?.borrow_mut().after_restore);
    let is_empty = world.restore.borrow().as_ref()?.0.payments().next().is_none();
    is_empty.then(|| (world.storage.borrow().clone(), statements))
}

#[test]
#[ignore = "slow"]
fn postgres_answers_each_statement_as_the_model_does() {
    let mut runs: Vec<_> = (0..150).map(|seed| until_a_restore(&play(seed, true))).collect();
    // Only these have requests and notices that name no payment, and both are rare.
    let mut restored = (0..5000).filter_map(|seed| after_a_restore(&play(seed, true)));
    let kinds = |runs: &[(Storage, Vec<Statement>)]| {
        runs.iter().flat_map(|run| &run.1).map(discriminant).collect::<HashSet<_>>().len()
    };
    while kinds(&runs) < KINDS_OF_STATEMENT {
        runs.push(restored.next().expect("every kind of statement"));
    }
    let all = || runs.iter().flat_map(|(_, statements)| statements);
    assert!(all().any(|statement| matches!(statement, Statement::Save(_, Saved::Stale))));

    let seen = || {
        all().filter_map(|statement| match statement {
            Statement::ByReference(_, found) => Some(&found.as_ref()?.nearby),
            _ => None,
        })
    };
    assert!(seen().any(|nearby| nearby.twins.iter().any(|twin| twin.paid_at.is_some())));
    assert!(
        seen().any(|nearby| !nearby.holds.is_empty())
            && seen().any(|nearby| nearby.reissues.iter().any(|(_, _, is_open)| !is_open))
    );

    let cluster = Cluster::start(Durability::Fast).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    runtime.block_on(async {
        // The server may be shared, so the tables get a schema of their own.
        let schema = format!("quoin_model_{:016x}", rand::random::<u64>());
        let mut connection = PgConnection::connect(&cluster.url).await.unwrap();
        let mut execute = async |sql: String| {
            sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut connection).await.unwrap();
        };
        execute(format!("CREATE SCHEMA {schema}; SET search_path = {schema}")).await;
        let mut url = url::Url::parse(&cluster.url).unwrap();
        url.query_pairs_mut().append_pair("options[search_path]", &schema);
        let database = Database {
            url: String::from(url).into(),
            max_connections: NonZeroU32::MIN,
            transaction_pooling: false,
            warnings: vec![],
        };
        let store = Store::new(&database).unwrap();
        store.migrate().await.unwrap();
        for table in ["ledger", "closings"] {
            execute(format!("DROP TRIGGER never_emptied ON {table}")).await;
        }
        for (model, statements) in &runs {
            let tables = "payments, notice_bindings, closings, settlements, listed_apart";
            execute(format!("TRUNCATE {tables} RESTART IDENTITY CASCADE")).await;
            for statement in statements {
                replay(statement, &store).await.unwrap();
            }
            ends_alike(model, &store).await.unwrap();
        }
        execute(format!("DROP SCHEMA {schema} CASCADE")).await;
    });
}
