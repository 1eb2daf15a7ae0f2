//! The settings file: read as people save it, checked as a whole, and turned into what the
//! service runs on. Every error names its key, and none quotes a secret.

mod account;
mod any_case;
mod branding;
mod columns;
mod database;
mod decode;
mod ledger_codes;
mod notifications;
mod operator;
mod report;
mod secret;
mod values;

use std::{
    collections::BTreeMap, net::SocketAddr, num::NonZeroU32, ops::Deref, path::Path, time::Duration,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use chrono_tz::Tz;
use ipnet::IpNet;
use secrecy::ExposeSecret;
use serde::{Deserialize, de::DeserializeOwned};

use self::values::count;
use crate::{
    cornerstone::Dialect,
    ids::{AccountName, ProviderName},
    state::Mode,
};

pub use account::{Account, RefundFormat, ReturnMethod};
pub use any_case::is_same_choice;
pub use branding::Branding;
pub use columns::{Columns, DateOrder, DecimalMark, Habit, Purpose, RowType};
pub use database::Database;
pub use decode::decode;
pub use ledger_codes::LedgerCodes;
pub use notifications::{Channel, Chat, ChatFormat, Email, Encryption};
pub use operator::{Operator, Role, SingleSignOn, hash_password};
pub use report::{Report, ReportingApi, is_a_name};
pub use secret::{Secret, Secrets, is_quoted, reads_copies};
pub use values::{Code, Span, WebUrl, is_loopback};

#[derive(Debug)]
pub struct Settings {
    pub server: Server,
    pub database: Database,
    pub accounts: BTreeMap<AccountName, Account>,
    /// Each provider reads its own table.
    pub providers: BTreeMap<ProviderName, toml::Table>,
    /// By provider.
    pub statements: BTreeMap<ProviderName, Columns>,
    pub operators: BTreeMap<String, Operator>,
    pub single_sign_on: Option<SingleSignOn>,
    pub channels: Vec<Channel>,
    pub retention: Retention,
    pub secrets: Secrets,
}

/// Parsed, with no secret read yet, so that a command needs only those that it uses.
pub struct SettingsFile {
    tables: Tables,
    secrets: Secrets,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Tables {
    server: Server,
    database: database::DatabaseFile,
    accounts: BTreeMap<AccountName, account::AccountFile>,
    providers: BTreeMap<ProviderName, toml::Table>,
    #[serde(default)]
    operators: BTreeMap<String, operator::OperatorFile>,
    single_sign_on: Option<SingleSignOn>,
    #[serde(default)]
    notifications: notifications::NotificationsFile,
    #[serde(default)]
    retention: Retention,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Retention {
    pub personal_data: Span,
}

impl Default for Retention {
    fn default() -> Self {
        Self { personal_data: Span::seconds::<{ 90 * 86_400 }>() }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Server {
    #[serde(default = "loopback::<8080>")]
    pub listen: SocketAddr,
    #[serde(default = "loopback::<9090>")]
    pub ops_listen: SocketAddr,
    pub public_url: WebUrl,
    /// Where operators reach the ops listener.
    pub ops_url: Option<WebUrl>,
    #[serde(default, deserialize_with = "values::networks")]
    pub trusted_proxies: Vec<IpNet>,
    #[serde(default = "values::utc", deserialize_with = "values::time_zone")]
    pub time_zone: Tz,
    #[serde(default)]
    pub log_format: LogFormat,
    #[serde(default = "Span::seconds::<8>")]
    pub outbound_timeout: Span,
    #[serde(default = "Span::seconds::<10>")]
    pub client_timeout: Span,
    #[serde(default = "count::<1024>")]
    pub max_concurrent_requests: NonZeroU32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogFormat {
    #[default]
    Json,
    Text,
}

fn loopback<const PORT: u16>() -> SocketAddr {
    ([127, 0, 0, 1], PORT).into()
}

impl SettingsFile {
    pub fn load(path: &Path) -> Result<Self> {
        let (table, secrets) = read_file(path)?;
        Ok(Self { tables: read_table("", table)?, secrets })
    }

    /// Secret files are found relative to `folder`.
    fn parse(text: &str, folder: &Path) -> Result<Self> {
        Ok(Self { tables: read_table("", parse_toml(text)?)?, secrets: Secrets::beside(folder) })
    }

    pub fn database(&self) -> Result<Database> {
        self.tables.database.resolve(&self.secrets).context("database.url")
    }

    pub fn time_zone(&self) -> Tz {
        self.tables.server.time_zone
    }

    pub fn has_account(&self, name: &str) -> bool {
        self.tables.accounts.contains_key(name)
    }

    pub fn ledger_codes(&self) -> BTreeMap<AccountName, LedgerCodes> {
        let accounts = self.tables.accounts.iter();
        accounts.map(|(name, account)| (name.clone(), account.ledger_codes.clone())).collect()
    }

    pub fn dialects(&self) -> BTreeMap<AccountName, Result<Dialect>> {
        let accounts = self.tables.accounts.iter();
        accounts
            .map(|(name, account)| {
                (name.clone(), under(&format!("accounts.{name}"), account.dialect(&self.secrets)))
            })
            .collect()
    }

    pub fn resolve(self) -> Result<Settings> {
        let database = self.database();
        let Self { tables, secrets } = self;
        let Tables { server, mut providers, single_sign_on, retention, .. } = tables;
        under("server", server.check())?;
        ensure!(!tables.accounts.is_empty(), "accounts: at least one is needed");
        check_names("accounts", tables.accounts.keys())?;
        check_names("providers", providers.keys())?;
        check_names("operators", tables.operators.keys())?;

        let mut accounts = BTreeMap::new();
        for (name, account) in tables.accounts {
            let account =
                under(&format!("accounts.{name}"), account.resolve(&name, &server, &secrets))?;
            accounts.insert(name, account);
        }
        account::check_live_keys_are_unshared(&accounts)?;
        let is_live = accounts.values().any(|account| account.mode == Mode::Live);
        ensure!(
            !is_live || retention.personal_data.delta().num_days() >= 1,
            "retention.personal_data: must be a day or more with a live account; `m` means minutes"
        );

        under("single_sign_on", single_sign_on.iter().try_for_each(SingleSignOn::check))?;
        let mut operators = BTreeMap::<_, Operator>::new();
        for (name, operator) in tables.operators {
            let operator = under(
                &format!("operators.{name}"),
                operator.resolve(single_sign_on.is_some(), &secrets),
            )?;
            let is_taken =
                |other: &Operator| other.identity.is_some() && other.identity == operator.identity;
            ensure!(
                !operators.values().any(is_taken),
                "operators.{name}.identity: is another operator's too"
            );
            operators.insert(name, operator);
        }
        let mut statements = BTreeMap::new();
        for (name, provider) in &mut providers {
            let key = format!("providers.{name}.statement");
            match provider.remove("statement") {
                Some(toml::Value::Table(table)) => {
                    drop(statements.insert(name.clone(), read_table(&key, table)?))
                }
                Some(_) => bail!("{key}: expected a table of columns"),
                None => {}
            }
        }
        let channels = under("notifications", tables.notifications.resolve(&secrets))?;
        let database = database?;
        Ok(Settings {
            server,
            database,
            accounts,
            providers,
            statements,
            operators,
            single_sign_on,
            channels,
            retention,
            secrets,
        })
    }
}

fn parse_toml(text: &str) -> Result<toml::Table> {
    text.parse().map_err(|error| decode::syntax_error(text, &error))
}

fn read_file(path: &Path) -> Result<(toml::Table, Secrets)> {
    let bytes = std::fs::read(path).context("cannot read the file")?;
    let secrets = Secrets::beside(path.parent().unwrap_or(Path::new(".")));
    Ok((parse_toml(&decode::decode_toml(&bytes)?)?, secrets))
}

/// From a file that need hold nothing else.
pub fn provider_table(path: &Path, name: &str) -> Result<(toml::Table, Secrets)> {
    let (file, secrets) = read_file(path)?;
    let table = file.get("providers").and_then(|providers| providers.get(name)?.as_table());
    let mut table = table.with_context(|| format!("there is no [providers.{name}]"))?.clone();
    table.remove("statement");
    Ok((table, secrets))
}

/// For an error that begins with a key of `table`.
fn under<T>(table: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| anyhow!("{table}.{error:#}"))
}

impl Settings {
    pub fn parse(text: &str, folder: &Path) -> Result<Self> {
        SettingsFile::parse(text, folder)?.resolve()
    }

    /// Puts back what a running process cannot change, and names the keys that differed.
    pub fn keep_fixed_keys(&mut self, running: &Self) -> Vec<&'static str> {
        fn keep<T: Clone + PartialEq>(new: &mut T, old: &T) -> bool {
            std::mem::replace(new, old.clone()) != *old
        }
        let (new, old) = (&mut self.server, &running.server);
        let database = std::mem::replace(&mut self.database, running.database.clone());
        let keys = [
            ("server.listen", keep(&mut new.listen, &old.listen)),
            ("server.ops_listen", keep(&mut new.ops_listen, &old.ops_listen)),
            ("server.log_format", keep(&mut new.log_format, &old.log_format)),
            ("database.url", database.url.expose_secret() != self.database.url.expose_secret()),
            ("database.max_connections", database.max_connections != self.database.max_connections),
            (
                "database.transaction_pooling",
                database.transaction_pooling != self.database.transaction_pooling,
            ),
        ];
        keys.into_iter().filter_map(|(key, differed)| differed.then_some(key)).collect()
    }
}

impl Server {
    fn check(&self) -> Result<()> {
        for (key, url) in
            [("public_url", Some(&self.public_url)), ("ops_url", self.ops_url.as_ref())]
        {
            ensure!(
                url.is_none_or(WebUrl::is_base),
                "{key}: must be a plain address, with no query"
            );
        }
        ensure!(
            self.listen != self.ops_listen || self.listen.port() == 0,
            "ops_listen: must differ from server.listen"
        );
        Ok(())
    }

    pub fn ops_prefix(&self) -> &str {
        self.ops_url.as_ref().map_or("", WebUrl::path_prefix)
    }

    pub fn console_url(&self) -> String {
        let mut address = self.ops_listen;
        if address.ip().is_unspecified() {
            address.set_ip([127, 0, 0, 1].into());
        }
        self.ops_url
            .as_ref()
            .map_or(format!("http://{address}/console"), |url| url.join("/console"))
    }

    /// `path` begins with a slash.
    pub fn url(&self, path: &str) -> String {
        self.public_url.join(path)
    }

    /// The longest that one outgoing call may take. Short windows shorten it.
    pub fn call_timeout(&self, window: Duration) -> Duration {
        self.outbound_timeout.get().min((window / 4).max(Duration::from_secs(1)))
    }
}

/// Reads a table into `T`, naming the key of any fault. `prefix` is the path to the table.
pub fn read_table<T: DeserializeOwned>(prefix: &str, table: toml::Table) -> Result<T> {
    serde_path_to_error::deserialize(any_case::AnyCase(table.into())).map_err(|error| {
        let path = format!("{prefix}.{}", error.path());
        let key = path.trim_matches('.');
        let message = decode::without_values(error.inner().message());
        if key.is_empty() { anyhow!("{message}") } else { anyhow!("{key}: {message}") }
    })
}

/// These names are parts of URLs and labels of metrics.
fn check_names<'a, N: Deref<Target = str> + 'a>(
    section: &str,
    names: impl Iterator<Item = &'a N>,
) -> Result<()> {
    for name in names.map(N::deref) {
        if !crate::text::fits_a_path(name) {
            bail!("{section}.{name:?}: a name may hold only letters, digits, `-`, `_` and `.`");
        }
    }
    Ok(())
}
