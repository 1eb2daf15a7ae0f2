//! The settings file: read as people save it, checked as a whole, and turned into what the
//! service runs on. Every error names its key, and none quotes a secret.

mod account;
mod branding;
mod decode;
mod operator;
mod secret;
mod values;

use std::{collections::BTreeMap, net::SocketAddr, num::NonZeroU32, path::Path, time::Duration};

use anyhow::{Context, Result, anyhow, bail, ensure};
use ipnet::IpNet;
use secrecy::SecretString;
use serde::{Deserialize, de::DeserializeOwned};

pub use account::{Account, Mode, RefundFormat, ReturnMethod};
pub use branding::Branding;
pub use decode::decode;
pub use operator::{Operator, Role, hash_password};
pub use secret::{Secret, Secrets};
pub use values::{Code, Span, WebUrl};

#[derive(Debug)]
pub struct Settings {
    pub server: Server,
    pub database: Database,
    pub accounts: BTreeMap<String, Account>,
    /// Each provider reads its own table.
    pub providers: BTreeMap<String, toml::Table>,
    pub operators: BTreeMap<String, Operator>,
    pub retention: Retention,
    pub secrets: Secrets,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SettingsFile {
    server: Server,
    database: DatabaseFile,
    accounts: BTreeMap<String, account::AccountFile>,
    providers: BTreeMap<String, toml::Table>,
    #[serde(default)]
    operators: BTreeMap<String, operator::OperatorFile>,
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
    #[serde(default, deserialize_with = "values::networks")]
    pub trusted_proxies: Vec<IpNet>,
    #[serde(default)]
    pub log_format: LogFormat,
    #[serde(default = "Span::seconds::<8>")]
    pub outbound_timeout: Span,
    #[serde(default = "Span::seconds::<10>")]
    pub client_timeout: Span,
    #[serde(default = "count::<1024>")]
    pub max_concurrent_requests: NonZeroU32,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LogFormat {
    #[default]
    Json,
    Text,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DatabaseFile {
    url: Secret,
    #[serde(default = "count::<16>")]
    max_connections: NonZeroU32,
    #[serde(default)]
    transaction_pooling: bool,
}

#[derive(Debug)]
pub struct Database {
    pub url: SecretString,
    pub max_connections: NonZeroU32,
    pub transaction_pooling: bool,
}

fn loopback<const PORT: u16>() -> SocketAddr {
    ([127, 0, 0, 1], PORT).into()
}

fn count<const N: u32>() -> NonZeroU32 {
    const { NonZeroU32::new(N).expect("a default count is not zero") }
}

impl Settings {
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).context("cannot read the file")?;
        Self::parse(&decode(&bytes)?, path.parent().unwrap_or(Path::new(".")))
    }

    /// Secret files are found relative to `folder`.
    pub fn parse(text: &str, folder: &Path) -> Result<Self> {
        let table = text.parse().map_err(|error| decode::syntax_error(text, &error))?;
        let file: SettingsFile = read_table("", table)?;
        let secrets = Secrets::beside(folder);
        let server = file.server;
        ensure!(
            server.public_url.is_base(),
            "server.public_url: must be a plain address, with no query"
        );
        ensure!(
            server.listen != server.ops_listen || server.listen.port() == 0,
            "server.ops_listen: must differ from server.listen"
        );
        ensure!(!file.accounts.is_empty(), "accounts: at least one is needed");
        check_names("accounts", file.accounts.keys())?;
        check_names("providers", file.providers.keys())?;

        let mut accounts = BTreeMap::new();
        for (name, account) in file.accounts {
            let account = account.resolve(&name, &server, &secrets);
            let account = account.map_err(|error| anyhow!("accounts.{name}.{error:#}"))?;
            accounts.insert(name, account);
        }
        account::check_live_keys_are_unshared(&accounts)?;
        let is_live = accounts.values().any(|account| account.mode == Mode::Live);
        ensure!(
            !is_live || file.retention.personal_data.delta().num_days() >= 1,
            "retention.personal_data: must be a day or more with a live account; `m` means minutes"
        );
        check_names("operators", file.operators.keys())?;
        let mut operators = BTreeMap::new();
        for (name, operator) in file.operators {
            let operator = operator
                .resolve(&secrets)
                .map_err(|error| anyhow!("operators.{name}.{error:#}"))?;
            operators.insert(name, operator);
        }
        let database = Database {
            url: secrets.read(&file.database.url).context("database.url")?,
            max_connections: file.database.max_connections,
            transaction_pooling: file.database.transaction_pooling,
        };
        Ok(Self {
            server,
            database,
            accounts,
            providers: file.providers,
            operators,
            retention: file.retention,
            secrets,
        })
    }
}

impl Server {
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
    serde_path_to_error::deserialize(table).map_err(|error| {
        let path = format!("{prefix}.{}", error.path());
        let key = path.trim_matches('.');
        let message = decode::without_values(error.inner().message());
        if key.is_empty() { anyhow!("{message}") } else { anyhow!("{key}: {message}") }
    })
}

/// These names are parts of URLs and labels of metrics.
fn check_names<'a>(section: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    for name in names {
        if !crate::text::is_id(name) || name.starts_with('.') {
            bail!("{section}.{name:?}: a name may hold only letters, digits, `-`, `_` and `.`");
        }
    }
    Ok(())
}
