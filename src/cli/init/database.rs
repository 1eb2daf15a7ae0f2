//! Quoin's user and database in the Postgres of this server.

use anyhow::{Context, Result};
use secrecy::ExposeSecret;
use url::Url;

use super::host::run_program;
use crate::app::App;

fn as_postgres(sql: &str) -> Result<String> {
    let psql = ["runuser", "-u", "postgres", "--", "psql", "-XqAt", "-v", "ON_ERROR_STOP=1"];
    run_program(&psql, sql)
        .context("cannot use Postgres on this server: install and start it, or give --database-url")
}

/// It is saved before the user is made, so a failure between the two loses no password.
pub fn new_local_url() -> Result<String> {
    let (port, password) = (as_postgres("SHOW port")?, hex::encode(rand::random::<[u8; 24]>()));
    Ok(format!("postgres://quoin:{password}@localhost:{port}/quoin"))
}

/// `None` for any address but those of `new_local_url`.
fn local_password(url: &str) -> Option<String> {
    let url = Url::parse(url).ok()?;
    let is_own =
        (url.username(), url.host_str(), url.path()) == ("quoin", Some("localhost"), "/quoin");
    let is_plain = |password: &&str| is_own && password.bytes().all(|b| b.is_ascii_hexdigit());
    url.password().filter(is_plain).map(Into::into)
}

pub async fn make_reachable(app: &App) -> Result<()> {
    let mut advice = "database.url";
    if app.store.inspect().await.is_err()
        && let Some(password) = local_password(app.settings.database.url.expose_secret())
    {
        // A server with no locale has a template that is not UTF-8.
        as_postgres(&format!(
            "SET log_statement = none;
             SET log_min_error_statement = panic;
             SELECT $$CREATE USER quoin PASSWORD '{password}'$$
             WHERE NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'quoin') \\gexec
             SELECT $$CREATE DATABASE quoin OWNER quoin ENCODING 'UTF8' TEMPLATE template0$$
             WHERE NOT EXISTS (SELECT FROM pg_database WHERE datname = 'quoin') \\gexec"
        ))?;
        advice = "if Postgres already had a user quoin, put its password in database.url";
    }
    app.store.inspect().await.context(advice)?;
    println!("The database is reachable.");
    Ok(())
}
