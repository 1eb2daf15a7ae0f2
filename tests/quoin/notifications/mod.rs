//! People are told of cases and of trouble.

mod cases;
mod microsoft;
mod trouble;

use crate::support::{World, process::Quoin};

/// Starts a second instance, and leaves the first one keeping the watch.
async fn second_instance(world: &World) -> Quoin {
    world.db.wait_for(&format!("watch WHERE kept_at > '{}'", chrono::Utc::now())).await;
    let mut second = Quoin::start(world.quoin.settings.clone(), "info").await;
    if second.environment.len() < world.quoin.environment.len() {
        second.environment.clone_from(&world.quoin.environment);
        second.restart().await;
    }
    second
}

async fn all_sent(world: &World) {
    world.db.wait_for("watch WHERE NOT EXISTS (SELECT FROM notifications UNION ALL SELECT FROM cases WHERE NOT announced)").await;
}
