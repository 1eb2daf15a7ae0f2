//! What only the administrator knows, from flags or from questions.

use std::{
    fmt::Display,
    io::{Write, stderr, stdin},
    net::IpAddr,
    path::Path,
    str::FromStr,
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use chrono_tz::{TZ_VARIANTS, Tz};
use ipnet::IpNet;
use url::{Position, Url};

use crate::config::{Settings, WebUrl, is_same_choice};

/// With --host and --portal given, nothing is asked.
#[derive(clap::Args)]
pub struct Options {
    /// The public name of this server, such as pay.example.com
    #[arg(long, value_name = "NAME")]
    host: Option<Host>,
    /// The name of your pilot portal, such as acme-pilot.csod.com
    #[arg(long, value_name = "NAME")]
    portal: Option<Host>,
    /// The zone of your books, such as Asia/Kolkata [default: UTC]
    #[arg(long, value_name = "ZONE", value_parser = time_zone)]
    time_zone: Option<Tz>,
    /// An incoming webhook of your team's chat, to be told of cases and trouble
    #[arg(long, value_name = "URL", env = "QUOIN_CHAT_URL", hide_env_values = true)]
    chat_url: Option<String>,
    /// A second name of this server, under which to publish the console
    #[arg(long, value_name = "NAME")]
    console_host: Option<Host>,
    /// The only addresses or ranges that may reach it, with commas between
    #[arg(long, value_name = "ADDRESSES")]
    console_from: Option<Addresses>,
    /// A database that exists, in place of a new one on this server
    #[arg(long, value_name = "URL", env = "QUOIN_DATABASE_URL", hide_env_values = true)]
    database_url: Option<String>,
    /// Make the files and the database, and start nothing
    #[arg(long)]
    pub no_start: bool,
    /// How long the public name may take to answer
    #[arg(long, value_name = "TIME", default_value = "90s", value_parser = humantime::parse_duration)]
    pub wait: Duration,
}

pub struct Answers {
    pub host: Host,
    pub portal: Host,
    pub time_zone: Tz,
    pub chat_url: Option<String>,
    pub console: Option<Console>,
    pub database_url: Option<String>,
}

pub struct Console {
    pub host: Host,
    pub from: Addresses,
}

/// A name, perhaps with a port. It needs no quoting in the settings or in a Caddyfile.
#[derive(Clone, PartialEq)]
pub struct Host(String);

#[derive(Clone)]
pub struct Addresses(pub Vec<IpNet>);

impl Display for Host {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl FromStr for Host {
    type Err = anyhow::Error;

    /// People paste whole addresses from the browser.
    fn from_str(typed: &str) -> Result<Self> {
        let bare = typed.trim().split_once("://").map_or(typed.trim(), |(_, rest)| rest);
        let url =
            Url::parse(&format!("https://{bare}")).ok().filter(|url| url.username().is_empty());
        let is_plain = |b: u8| b.is_ascii_alphanumeric() || b"-.:".contains(&b);
        (url.map(|url| Self::of(&url)).filter(|host| host.0.bytes().all(is_plain)))
            .context("expected a DNS name, such as pay.example.com")
    }
}

impl Host {
    pub fn of(url: &Url) -> Self {
        Self(url[Position::BeforeHost..Position::AfterPort].to_owned())
    }
}

impl FromStr for Addresses {
    type Err = anyhow::Error;

    fn from_str(typed: &str) -> Result<Self> {
        let range = |text: &str| {
            let range: IpNet = (text.parse().or_else(|_| text.parse::<IpAddr>().map(Into::into)))
                .map_err(|_| anyhow!("`{text}` is not an IP address or range"))?;
            ensure!(range.prefix_len() > 0, "`{text}` would let everyone in");
            Ok(range)
        };
        let texts = typed.split([',', ' ']).filter(|text| !text.is_empty());
        let ranges = texts.map(range).collect::<Result<Vec<_>>>()?;
        ensure!(!ranges.is_empty(), "expected an IP address or range");
        Ok(Self(ranges))
    }
}

fn time_zone(typed: &str) -> Result<Tz> {
    let zone = TZ_VARIANTS.iter().find(|zone| is_same_choice(typed, zone.name()));
    zone.copied().context("expected a zone's name, such as Asia/Kolkata")
}

fn chat_url(typed: &str) -> Result<String> {
    WebUrl::try_from(typed.to_owned()).map(|_| typed.trim().to_owned()).map_err(anyhow::Error::msg)
}

/// Asks until `read` takes the answer. `None` for an empty one, or at the end of the input.
fn ask<T>(question: &str, read: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
    loop {
        write!(stderr(), "{question}: ")?;
        let mut line = String::new();
        stdin().read_line(&mut line)?;
        match Some(line.trim()).filter(|line| !line.is_empty()).map(&read).transpose() {
            Ok(answer) => return Ok(answer),
            Err(cause) => writeln!(stderr(), "  {cause}")?,
        }
    }
}

impl Options {
    pub fn ask(&self) -> Result<Answers> {
        let asks = self.host.is_none() || self.portal.is_none();
        fn given_or_asked<T: Clone>(
            asks: bool,
            given: &Option<T>,
            question: &str,
            read: impl Fn(&str) -> Result<T>,
        ) -> Result<Option<T>> {
            if given.is_none() && asks { ask(question, read) } else { Ok(given.clone()) }
        }
        let question = "This server's public name, such as pay.example.com";
        let host = given_or_asked(asks, &self.host, question, str::parse)?
            .context("this server's name is needed: answer, or give --host")?;
        let question = "Your pilot portal's name, such as acme-pilot.csod.com";
        let portal = given_or_asked(asks, &self.portal, question, str::parse)?
            .context("the portal's name is needed: answer, or give --portal")?;
        let question = "The time zone of your books, such as Asia/Kolkata (Enter for UTC)";
        let time_zone = given_or_asked(asks, &self.time_zone, question, time_zone)?;
        let question = "An incoming webhook of your team's chat (Enter for none)";
        let given = self.chat_url.as_deref().map(chat_url).transpose().context("--chat-url")?;
        let chat_url = given_or_asked(asks, &given, question, chat_url)?;
        let question = "A second name of this server, for the console (Enter to use an SSH tunnel)";
        let console_host = given_or_asked(asks, &self.console_host, question, str::parse)?;
        let question = "The only addresses that may reach the console, such as 203.0.113.0/24";
        let asks = asks && console_host.is_some();
        let console =
            console(console_host, given_or_asked(asks, &self.console_from, question, str::parse)?)?;
        ensure!(
            console.as_ref().is_none_or(|console| console.host != host),
            "the console needs a name of its own"
        );
        let (time_zone, database_url) = (time_zone.unwrap_or(Tz::UTC), self.database_url.clone());
        Ok(Answers { host, portal, time_zone, chat_url, console, database_url })
    }

    pub fn console(&self) -> Result<Option<Console>> {
        console(self.console_host.clone(), self.console_from.clone())
    }

    /// As `expect_agreement`, for the answers that are kept in files of their own.
    pub fn expect_kept_secrets(&self, folder: &Path, has_settings: bool) -> Result<()> {
        for (flag, given, name) in [
            ("--database-url", &self.database_url, "database.url"),
            ("--chat-url", &self.chat_url, "chat.url"),
        ] {
            let (path, Some(given)) = (folder.join(name), given) else { continue };
            let agrees = std::fs::read_to_string(&path)
                .map_or(!has_settings, |kept| kept.trim() == given.trim());
            ensure!(
                agrees,
                "{flag} differs from {}; nothing is overwritten, so edit that and the settings",
                path.display()
            );
        }
        Ok(())
    }

    /// A flag that the kept settings contradict would be ignored without a word.
    pub fn expect_agreement(&self, settings: &Settings) -> Result<()> {
        let server = &settings.server;
        let differs = |given: &Option<Host>, kept: Option<&WebUrl>| {
            given.is_some() && *given != kept.map(|url| Host::of(url.url()))
        };
        let is_portal = |portal: &Host| {
            let mut accounts = settings.accounts.values();
            accounts
                .any(|account| account.portal_url.parse().is_ok_and(|host: Host| host == *portal))
        };
        let keys = [
            (differs(&self.host, Some(&server.public_url)), "--host", "server.public_url"),
            (
                differs(&self.console_host, server.ops_url.as_ref()),
                "--console-host",
                "server.ops_url",
            ),
            (!self.portal.as_ref().is_none_or(is_portal), "--portal", "return_hosts"),
            (
                self.time_zone.is_some_and(|zone| zone != server.time_zone),
                "--time-zone",
                "server.time_zone",
            ),
        ];
        match keys.into_iter().find(|(differs, ..)| *differs) {
            Some((_, flag, key)) => bail!("{flag} differs from {key}"),
            None => Ok(()),
        }
    }
}

fn console(host: Option<Host>, from: Option<Addresses>) -> Result<Option<Console>> {
    match (host, from) {
        (Some(host), Some(from)) => Ok(Some(Console { host, from })),
        (None, None) => Ok(None),
        _ => bail!("publishing the console takes both --console-host and --console-from"),
    }
}
