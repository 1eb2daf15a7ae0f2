//! How many statements a purchase and a poll take, and intakes that share one.

use std::sync::Arc;

use futures_util::future::join_all;

use crate::support::{Shop, World, eventually, link::Link};

/// As many intake statements as run at once.
const AT_ONCE: usize = 2;

async fn counted(world: &mut World) -> Link {
    let link = Link::to(&world.db.url).await;
    world.reconfigure(&format!("[database]\nurl = '{}'", link.url)).await;
    link
}

const INTAKE: &str = "WITH given";
const LOAD: &str = "SELECT row_to_json(p)";

fn count(statements: &[Arc<str>], start: &str) -> usize {
    statements.iter().filter(|sql| sql.starts_with(start)).count()
}

/// Those that take in, load or save a payment, draw on a limit, or record a webhook.
fn of_payments(statements: &[Arc<str>]) -> usize {
    [INTAKE, LOAD, "WITH p AS", "WITH webhook"].iter().map(|start| count(statements, start)).sum()
}

#[tokio::test]
async fn a_purchase_takes_fourteen_statements_whether_the_notice_or_the_learner_comes_first() {
    let mut shop = Shop::with("confirmation_window = '10m'", "").await;
    let link = counted(&mut shop.world).await;
    for notice_is_first in [true, false] {
        link.take_statements();
        let learner = shop.world.arrive(shop.request()).await;
        learner.look().await;
        let order = crate::support::cashfree::order_on(&learner.press("pay").await).unwrap();
        let notice = shop.cashfree.attempt(&order, "SUCCESS").unwrap();
        if notice_is_first {
            shop.notify(&notice).await;
        }
        assert_eq!(learner.come_back().await.answer().status(), "100");
        if !notice_is_first {
            shop.notify(&notice).await;
        }
        shop.world.outbox_drained().await;
        // The fourteenth claims the webhook.
        assert_eq!(of_payments(&link.take_statements()), 13);
    }
}

#[tokio::test]
async fn a_poll_takes_a_claim_a_draw_and_a_save() {
    let mut shop = Shop::with("confirmation_window = '10m'", "").await;
    let link = counted(&mut shop.world).await;
    shop.handed_off().await;
    link.take_statements();
    shop.world
        .db
        .execute("UPDATE orders SET check_at = now(); UPDATE payments SET due_at = now()")
        .await
        .unwrap();
    shop.world.db.wait_for("orders WHERE check_at > now() + '13s'").await;
    let statements = link.take_statements();
    assert_eq!((shop.cashfree.calls("GET orders").len(), of_payments(&statements)), (1, 2));
    assert_eq!(count(&statements, LOAD), 0, "the claim brings its payment");
}

/// All come while the first are held up by a lock.
async fn at_once(world: &World, forms: &[String]) -> Vec<(u16, String)> {
    let mut holder = world.db.pool.begin().await.unwrap();
    sqlx::raw_sql("LOCK personal_data").execute(&mut *holder).await.unwrap();
    let sent = forms.iter().map(async |form| {
        let seen = world.post_payment("acme", form.clone()).await;
        (seen.status.as_u16(), seen.header("location").to_owned())
    });
    let release = async {
        eventually("a full line", async || {
            let blocked = "pg_stat_activity WHERE datname = current_database()
                AND wait_event_type = 'Lock' AND query LIKE 'WITH given%'";
            (world.db.count(blocked).await >= AT_ONCE).then_some(())
        })
        .await;
        holder.rollback().await.unwrap();
    };
    tokio::join!(join_all(sent), release).0
}

#[tokio::test]
async fn requests_that_share_a_statement_each_get_their_own_answer() {
    let mut world = World::start().await;
    let link = counted(&mut world).await;
    let requests: Vec<_> =
        (0..20).map(|n| world.request().with("b_email", &format!("{n}@example.com"))).collect();
    let twice: Vec<_> =
        requests.iter().flat_map(|request| [request.signed(), request.signed()]).collect();
    let answers = at_once(&world, &twice).await;
    assert!(count(&link.take_statements(), INTAKE) < twice.len());
    for (n, (request, pair)) in requests.iter().zip(answers.chunks(2)).enumerate() {
        let sql = format!(
            "SELECT token FROM payments JOIN personal_data ON payment = reference
             WHERE unique_id = '{}' AND email = '{n}@example.com'",
            request.id()
        );
        assert!(
            pair[0] == pair[1] && pair[0].1.ends_with(&world.db.column(&sql).await[0]),
            "{pair:?}"
        );
    }

    world.db.execute("ALTER TABLE payments ADD CHECK (amount <> 13)").await.unwrap();
    let amounts = ["1.00", "2.00", "3.00", "4.00", "13.00", "5.00", "6.00", "7.00"];
    let answers =
        at_once(&world, &amounts.map(|amount| world.request().with("amount", amount).signed()))
            .await;
    let statuses: Vec<_> = answers.iter().map(|(status, _)| *status).collect();
    assert_eq!(statuses, [303, 303, 303, 303, 500, 303, 303, 303]);
}

#[tokio::test]
async fn stuck_intakes_hold_up_no_other() {
    let world = World::start().await;
    let repeats = join_all((0..AT_ONCE).map(|_| world.arrive(world.request()))).await;
    let mut holder = world.db.pool.begin().await.unwrap();
    sqlx::raw_sql("UPDATE payments SET version = version").execute(&mut *holder).await.unwrap();
    let blocked = |count| {
        let rows =
            "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        let db = &world.db;
        eventually("blocked intakes", async move || (db.count(rows).await >= count).then_some(()))
    };
    let repeat = async |place: usize| {
        blocked(place).await;
        world.post_payment("acme", repeats[place].request.signed()).await
    };
    let another = async {
        blocked(AT_ONCE).await;
        world.arrive(world.request()).await;
        holder.rollback().await.unwrap();
    };
    let (repeated, ()) = tokio::join!(join_all((0..AT_ONCE).map(repeat)), another);
    assert!(repeated.iter().all(|seen| seen.status == 303));
}
