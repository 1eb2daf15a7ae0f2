//! Logging in. Sessions and the count of tries are in Postgres, so they hold across instances.

use std::net::IpAddr;

use chrono::TimeDelta;
use secrecy::ExposeSecret;
use sha2::{Digest, Sha256};

use crate::{
    app::{App, Result},
    config::{Operator, Role},
    signing::{hmac_sha256, same_secret},
    store::{Draw, Ration},
    text,
};

pub const SESSION_LENGTH: TimeDelta = TimeDelta::hours(8);
const TRY_SPAN: TimeDelta = TimeDelta::minutes(15);
/// A name is counted at each address, so that a stranger cannot lock an operator out, and more
/// loosely across all addresses.
const TRIES_AT_AN_ADDRESS: u32 = 5;
const TRIES_ANYWHERE: u32 = 50;

pub enum LogIn {
    /// With the value for the cookie.
    Granted(String),
    Wrong,
    Throttled,
}

pub struct Session {
    pub name: String,
    pub role: Role,
    /// Every form must carry it. Another site can neither read nor work it out.
    pub form_token: String,
    /// `None` if a proxy names them with each request.
    digest: Option<String>,
}

/// Proof that an operator may act, and meant to.
pub struct Acting<'a>(&'a Session);

impl Acting<'_> {
    pub fn actor(&self) -> String {
        format!("Operator {}", self.0.name)
    }
}

fn digest(purpose: &str, cookie: &str, operator: &Operator) -> String {
    let hash = operator.password_hash.as_ref().map_or("", |hash| hash.expose_secret());
    hex::encode(Sha256::digest([purpose, cookie, hash].join("\n")))
}

pub async fn log_in(app: &App, name: &str, password: String, from: IpAddr) -> Result<LogIn> {
    let who = hex::encode(&Sha256::digest(name)[..12]);
    let limits = [
        (format!("login/{who}/{from}"), TRIES_AT_AN_ADDRESS),
        (format!("login/{who}"), TRIES_ANYWHERE),
        (format!("login/{from}"), TRIES_ANYWHERE),
    ];
    for (key, most) in &limits {
        let ration = Ration { most: *most, burst: *most, span: TRY_SPAN };
        if app.store.draw(&Draw { key: key.to_string(), ration }, app.now()).await?.is_some() {
            return Ok(LogIn::Throttled);
        }
    }
    // An unknown name costs as much time as a known one.
    let operators = &app.settings.operators;
    let has_one = |operator: &&Operator| operator.password_hash.is_some();
    let Some(checked) =
        operators.get(name).filter(has_one).or(operators.values().find(has_one)).cloned()
    else {
        return Ok(LogIn::Wrong);
    };
    // Each check takes 19 MB.
    let turn = app.turns.password_checks.acquire().await;
    let matches = tokio::task::spawn_blocking(move || checked.has_password(&password)).await;
    drop(turn);
    let Some(operator) = operators.get(name).filter(has_one).filter(|_| matches.unwrap_or(false))
    else {
        return Ok(LogIn::Wrong);
    };

    for (key, _) in &limits[..2] {
        app.store.reset_ration(key).await?;
    }
    let cookie = format!("{}:{name}", text::random(40));
    app.store
        .start_session(&digest("session", &cookie, operator), app.now() + SESSION_LENGTH)
        .await?;
    tracing::info!(operator = name, "logged in");
    Ok(LogIn::Granted(cookie))
}

impl Session {
    pub async fn find(app: &App, cookie: &str) -> Result<Option<Self>> {
        let named =
            cookie.split_once(':').and_then(|(_, name)| app.settings.operators.get_key_value(name));
        let Some((name, operator)) = named else { return Ok(None) };
        let stored = digest("session", cookie, operator);
        let is_valid = app.store.has_session(&stored).await?;
        let form_token = digest("form", cookie, operator);
        Ok(is_valid.then(|| Self {
            name: name.clone(),
            role: operator.role,
            form_token,
            digest: Some(stored),
        }))
    }

    /// The caller has checked that `identity` comes from a listed proxy.
    pub async fn vouched_for(app: &App, identity: &str) -> Result<Option<Self>> {
        let identity = Some(identity.trim().to_lowercase());
        let named =
            app.settings.operators.iter().find(|(_, operator)| operator.identity == identity);
        let Some((name, operator)) = named else { return Ok(None) };
        let key = app.store.console_key().await?.into();
        let form_token = hex::encode(hmac_sha256(&key, &[name.as_bytes()]));
        Ok(Some(Self { name: name.clone(), role: operator.role, form_token, digest: None }))
    }

    #[cfg(test)]
    pub fn of(name: &str, role: Role) -> Self {
        Self { name: name.to_owned(), role, form_token: String::new(), digest: None }
    }

    pub fn can_end(&self) -> bool {
        self.digest.is_some()
    }

    pub fn can_act(&self) -> bool {
        self.role == Role::Acting
    }

    pub fn sent(&self, form_token: &str) -> bool {
        same_secret(form_token, &self.form_token)
    }

    pub fn acting(&self, form_token: &str) -> Option<Acting<'_>> {
        (self.can_act() && self.sent(form_token)).then_some(Acting(self))
    }

    pub async fn end(self, app: &App) -> Result<()> {
        let Some(digest) = &self.digest else { return Ok(()) };
        Ok(app.store.end_session(digest).await?)
    }
}
