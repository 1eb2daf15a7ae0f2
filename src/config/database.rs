//! The database's address, read as libpq documents it. The driver ignores what it does not know
//! and differs in a few defaults, so each parameter is honoured, warned of or refused here.

use std::{collections::BTreeMap, num::NonZeroU32};

use anyhow::{Context, Result, anyhow, bail, ensure};
use percent_encoding::percent_decode_str;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use url::{ParseError, Url};

use super::{Secret, Secrets, values::count};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DatabaseFile {
    url: Secret,
    #[serde(default = "count::<16>")]
    max_connections: NonZeroU32,
    #[serde(default)]
    transaction_pooling: bool,
}

#[derive(Clone, Debug)]
pub struct Database {
    /// With only parameters that the driver follows.
    pub url: SecretString,
    pub max_connections: NonZeroU32,
    pub transaction_pooling: bool,
    pub warnings: Vec<String>,
}

const FOLLOWED: &str = "host hostaddr port dbname user password options application_name sslmode \
    sslrootcert sslcert sslkey statement-cache-capacity";
const SYNONYMS: [(&str, &str); 5] = [
    ("ssl-mode", "sslmode"),
    ("ssl-root-cert", "sslrootcert"),
    ("ssl-ca", "sslrootcert"),
    ("ssl-cert", "sslcert"),
    ("ssl-key", "sslkey"),
];
/// Quoin has timeouts of its own, and nothing is less safe without these.
const WITHOUT_EFFECT: &str = "connect_timeout keepalives keepalives_idle keepalives_interval \
    keepalives_count tcp_user_timeout fallback_application_name client_encoding sslcompression \
    sslsni ssl_max_protocol_version load_balance_hosts krbsrvname gsslib gssdelegation";
/// Each with the values that ask for no more than Quoin does.
const UNSUPPORTED: [(&str, &str); 14] = [
    ("channel_binding", "disable prefer"),
    ("gssencmode", "disable prefer"),
    ("require_auth", ""),
    ("requirepeer", ""),
    ("sslcrl", ""),
    ("sslcrldir", ""),
    ("sslpassword", ""),
    ("sslcertmode", "allow"),
    ("sslnegotiation", "postgres"),
    ("ssl_min_protocol_version", "TLSv1 TLSv1.1 TLSv1.2"),
    ("target_session_attrs", "any read-write primary"),
    ("replication", "0 false off no"),
    ("service", ""),
    ("passfile", ""),
];
/// The variables that bear on safety. The driver reads the others.
const VARIABLES: [(&str, &str); 12] = [
    ("PGSSLMODE", "sslmode"),
    ("PGSSLROOTCERT", "sslrootcert"),
    ("PGREQUIRESSL", "requiressl"),
    ("PGCHANNELBINDING", "channel_binding"),
    ("PGGSSENCMODE", "gssencmode"),
    ("PGREQUIREAUTH", "require_auth"),
    ("PGREQUIREPEER", "requirepeer"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLCRLDIR", "sslcrldir"),
    ("PGSSLCERTMODE", "sslcertmode"),
    ("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version"),
    ("PGSERVICE", "service"),
];
const SSL_MODES: &str = "disable allow prefer require verify-ca verify-full";
const ESCAPE: &str = "write any `/`, `?` or `#` in a name or password as %2F, %3F or %23";
const ONE_HOST: &str = "only one host is supported: use a name that follows the primary";

type Parameters = BTreeMap<String, String>;

fn lists(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|listed| listed == word)
}

impl DatabaseFile {
    pub fn resolve(&self, secrets: &Secrets) -> Result<Database> {
        let mut url = parse(secrets.read(&self.url)?.expose_secret())?;
        let (mut parameters, mut warnings) = (parameters(&url)?, Vec::new());
        for (variable, name) in VARIABLES {
            if let Some(value) = std::env::var(variable).ok().filter(|value| !value.is_empty()) {
                parameters.entry(name.to_owned()).or_insert(value);
            }
        }
        settle_encryption(&mut parameters, &mut warnings)?;
        parameters.entry("application_name".to_owned()).or_insert("quoin".to_owned());
        url.set_query(None);
        for (name, value) in &parameters {
            if lists(FOLLOWED, name) || name.starts_with("options[") {
                ensure!(!(lists("host hostaddr port", name) && value.contains(',')), ONE_HOST);
                url.query_pairs_mut().append_pair(name, value);
            } else if lists(WITHOUT_EFFECT, name) {
                warnings.push(format!("database.url: {name} has no effect."));
            } else if let Some((_, met)) = UNSUPPORTED.iter().find(|(known, _)| known == name) {
                ensure!(
                    lists(met, value),
                    "{name}, set here or by its PG variable, is not supported and would be ignored. \
                     Remove it; sslmode=verify-full authenticates the server"
                );
            } else if name.bytes().all(|b| b.is_ascii_alphabetic() || b == b'_')
                && !parameters.contains_key("password")
            {
                bail!("{name} is not a parameter of Postgres's, and would be ignored");
            } else {
                bail!("a parameter is not one of Postgres's; write any `&` in a password as %26");
            }
        }
        let Self { max_connections, transaction_pooling, .. } = *self;
        Ok(Database {
            url: String::from(url).into(),
            max_connections,
            transaction_pooling,
            warnings,
        })
    }
}

impl Database {
    pub fn expect_url(text: &str) -> Result<()> {
        parse(text).map(drop)
    }
}

/// No error quotes any of it: a password that is not escaped ends up in other parts.
fn parse(text: &str) -> Result<Url> {
    let rest = ["postgres://", "postgresql://"].iter().find_map(|scheme| text.strip_prefix(scheme));
    let rest = rest.context("expected postgres://USER:PASSWORD@HOST/DATABASE")?;
    let hosts = rest.split(['/', '?']).next().and_then(|start| start.rsplit('@').next());
    ensure!(!hosts.is_some_and(|hosts| hosts.contains(',')), ONE_HOST);
    let url = Url::parse(text).map_err(|error| match error {
        ParseError::EmptyHost => {
            anyhow!("for a socket, write postgres:///DATABASE?user=USER&host=FOLDER")
        }
        _ => anyhow!("{error}; {ESCAPE}"),
    })?;
    let is_cut_short = url.path().contains('@') && url.username().is_empty()
        || url.query_pairs().any(|(name, _)| name.contains('@'));
    ensure!(url.fragment().is_none() && !is_cut_short, ESCAPE);
    Ok(url)
}

fn parameters(url: &Url) -> Result<Parameters> {
    let pairs = url.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty());
    let mut parameters = Parameters::new();
    for (name, value) in pairs.map(|pair| pair.split_once('=').unwrap_or((pair, ""))) {
        let decoded = |text: &str| anyhow::Ok(percent_decode_str(text).decode_utf8()?.into_owned());
        let name = decoded(
            SYNONYMS.iter().find(|(other, _)| *other == name).map_or(name, |(_, own)| own),
        )?;
        // To libpq a plus is a plus. In options it can only stand for a space.
        if name.starts_with("options") {
            let all = parameters.entry(name).or_default();
            *all = format!("{all} {}", decoded(&value.replace('+', " "))?).trim().to_owned();
        } else if name == "ssl" && value == "true" {
            parameters.entry("sslmode".to_owned()).or_insert("require".to_owned());
        } else {
            parameters.insert(name, decoded(value)?);
        }
    }
    Ok(parameters)
}

fn settle_encryption(parameters: &mut Parameters, warnings: &mut Vec<String>) -> Result<()> {
    let is_required = parameters.remove("requiressl").is_some_and(|value| value == "1");
    let asked = parameters.get("sslmode").map(|mode| mode.to_ascii_lowercase());
    let mode = asked.as_deref().unwrap_or(if is_required { "require" } else { "prefer" });
    ensure!(lists(SSL_MODES, mode), "sslmode, or PGSSLMODE, must be one of: {SSL_MODES}");
    let own_root = std::env::home_dir()
        .map(|home| home.join(".postgresql/root.crt"))
        .filter(|path| path.exists());
    let root = parameters.remove("sslrootcert").or(own_root.map(|path| path.display().to_string()));
    let (mode, root) = match (mode, root) {
        ("disable", _) => ("disable", None),
        (_, Some(root)) if root == "system" => {
            ensure!(
                asked.is_none() || mode == "verify-full",
                "sslrootcert=system needs sslmode=verify-full"
            );
            // An empty file, since the driver would look for one named `system`.
            ("verify-full", Some("/dev/null".to_owned()))
        }
        ("allow" | "prefer", root) => {
            warnings.extend(root.map(|_| {
                "database.url: no certificate is checked without sslmode=verify-full.".to_owned()
            }));
            ("prefer", None)
        }
        (mode, Some(root)) => {
            expect_pem("sslrootcert", &root)?;
            (if mode == "require" { "verify-ca" } else { mode }, Some(root))
        }
        (mode, None) => (mode, None),
    };
    if mode == "verify-ca" {
        warnings.push(
            "database.url: the server's name is not checked, and public authorities are trusted \
             beside sslrootcert, so any public certificate passes. Use sslmode=verify-full."
                .to_owned(),
        );
    }
    parameters.insert("sslmode".to_owned(), mode.to_owned());
    parameters.extend(root.map(|root| ("sslrootcert".to_owned(), root)));
    for name in ["sslcert", "sslkey"] {
        parameters.get(name).map(|path| expect_pem(name, path)).transpose()?;
    }
    Ok(())
}

fn expect_pem(name: &str, path_or_pem: &str) -> Result<()> {
    const MARK: &str = "-----BEGIN ";
    if !path_or_pem.contains(MARK) {
        let bytes = std::fs::read(path_or_pem)
            .with_context(|| format!("cannot read the file in {name}"))?;
        ensure!(
            String::from_utf8_lossy(&bytes).contains(MARK),
            "the file in {name} is not in PEM form"
        );
    }
    Ok(())
}
