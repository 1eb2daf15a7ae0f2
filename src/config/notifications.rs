//! Where to tell people of cases and trouble. Errors begin with the key.

use anyhow::{Context, Result, anyhow, bail, ensure};
use lettre::message::Mailbox;
use percent_encoding::percent_decode_str;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use url::Url;

use super::{Secret, Secrets, WebUrl, values::is_loopback};

/// Where Teams Workflows, which are Power Automate's flows, take webhooks.
const TEAMS_DOMAINS: [&str; 4] =
    [".api.powerplatform.com", ".logic.azure.com", ".powerautomate.com", ".flow.microsoft.com"];

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NotificationsFile {
    chat_url: Option<Secret>,
    chat_format: Option<ChatFormat>,
    email: Option<EmailFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EmailFile {
    smtp_url: Secret,
    from: String,
    to: Recipients,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a list of e-mail addresses")]
enum Recipients {
    One(String),
    Several(Vec<String>),
}

#[derive(Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Channel {
    Chat(Chat),
    Email(Box<Email>),
}

#[derive(Debug)]
pub struct Chat {
    pub url: SecretString,
    pub format: ChatFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ChatFormat {
    Text,
    Teams,
}

#[derive(Debug)]
pub struct Email {
    pub server: Smtp,
    pub from: Mailbox,
    pub to: Vec<Mailbox>,
}

#[derive(Debug)]
pub struct Smtp {
    pub host: String,
    pub port: u16,
    pub encryption: Encryption,
    pub login: Option<(SecretString, SecretString)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encryption {
    None,
    StartTls,
    Tls,
}

impl Channel {
    pub fn name(&self) -> &'static str {
        self.into()
    }

    pub fn key(&self) -> &'static str {
        match self {
            Self::Chat(_) => "chat_url",
            Self::Email(_) => "email",
        }
    }
}

impl NotificationsFile {
    pub fn resolve(self, secrets: &Secrets) -> Result<Vec<Channel>> {
        ensure!(
            self.chat_url.is_some() || self.chat_format.is_none(),
            "chat_format: needs a chat_url"
        );
        let chat =
            self.chat_url.map(|url| chat(&url, self.chat_format, secrets).context("chat_url"));
        let email = self
            .email
            .map(|email| email.resolve(secrets).map_err(|error| anyhow!("email.{error:#}")));
        chat.into_iter().chain(email).collect()
    }
}

fn chat(url: &Secret, format: Option<ChatFormat>, secrets: &Secrets) -> Result<Channel> {
    let text = secrets.read(url)?;
    let url = WebUrl::try_from(text.expose_secret().to_owned()).map_err(anyhow::Error::msg)?;
    ensure!(url.url().fragment().is_none(), "has a `#`, and what follows it would not be sent");
    let format = format.unwrap_or_else(|| ChatFormat::expected_at(url.url()));
    Ok(Channel::Chat(Chat { url: text, format }))
}

impl ChatFormat {
    fn expected_at(url: &Url) -> Self {
        let host = url.host_str().unwrap_or_default();
        let is_teams = TEAMS_DOMAINS.iter().any(|domain| host.ends_with(domain));
        if is_teams { Self::Teams } else { Self::Text }
    }
}

impl EmailFile {
    fn resolve(self, secrets: &Secrets) -> Result<Channel> {
        let mailbox = |text: &String| {
            text.trim()
                .parse()
                .map_err(|_| anyhow!("expected one e-mail address in each pair of quotes"))
        };
        let to = match self.to {
            Recipients::One(address) => vec![address],
            Recipients::Several(addresses) => addresses,
        };
        ensure!(!to.is_empty(), "to: at least one address is needed");
        let server = secrets.read(&self.smtp_url).and_then(|url| Smtp::parse(url.expose_secret()));
        Ok(Channel::Email(Box::new(Email {
            server: server.context("smtp_url")?,
            from: mailbox(&self.from).context("from")?,
            to: to.iter().map(mailbox).collect::<Result<_>>().context("to")?,
        })))
    }
}

impl Smtp {
    /// lettre's own reading sends a password in the clear unless told not to.
    fn parse(text: &str) -> Result<Self> {
        const SHAPE: &str = "expected smtp://USER:PASSWORD@HOST:587 or smtps://USER:PASSWORD@HOST, \
            with any `/`, `?` or `#` in the password written as %2F, %3F or %23";
        let url =
            Url::parse(text).ok().filter(|url| url.path().len() <= 1 && url.fragment().is_none());
        let url = url.context(SHAPE)?;
        let host = url.host_str().filter(|host| !host.is_empty()).context(SHAPE)?;
        let (encryption, port) = match (url.scheme(), url.query()) {
            ("smtps", None | Some("tls=required")) => (Encryption::Tls, 465),
            ("smtp", None) if url.port() == Some(465) => (Encryption::Tls, 465),
            ("smtp", None) if is_loopback(&url) => (Encryption::None, 25),
            ("smtp", None | Some("tls=required")) => (Encryption::StartTls, 587),
            ("smtp", Some("tls=none")) => (Encryption::None, 25),
            ("smtp" | "smtps", Some(query)) if !query.contains('@') => {
                bail!("only ?tls=required, or ?tls=none with smtp://, may follow the host")
            }
            _ => bail!(SHAPE),
        };
        let decoded = |part| {
            percent_decode_str(part).decode_utf8().map(|text| text.as_ref().into()).context(SHAPE)
        };
        let login = match (url.username(), url.password()) {
            ("", None) => None,
            ("", _) | (_, None) => bail!("needs both a user and a password, or neither"),
            (user, Some(password)) => Some((decoded(user)?, decoded(password)?)),
        };
        ensure!(
            login.is_none() || encryption != Encryption::None || is_loopback(&url),
            "with tls=none the password would travel unencrypted"
        );
        let host = host.trim_matches(['[', ']']).to_owned();
        Ok(Self { host, port: url.port().unwrap_or(port), encryption, login })
    }
}

#[cfg(test)]
mod tests {
    use super::{ChatFormat::*, *};

    #[test]
    fn a_workflows_host_gets_a_card_unless_the_settings_say_otherwise() {
        for (url, chosen, expected) in [
            ("https://a1.0b.environment.api.powerplatform.com:443/powerautomate/x", None, Teams),
            ("https://prod-07.westeurope.LOGIC.azure.com:443/workflows/x", None, Teams),
            ("https://prod-07.westeurope.logic.azure.com/workflows/x", Some(Text), Text),
            ("https://a.logic.azure.com.chat.test/a.logic.azure.com", None, Text),
        ] {
            let channel = chat(&Secret::Text(url.into()), chosen, &Secrets::beside(".".as_ref()));
            assert!(matches!(channel, Ok(Channel::Chat(chat)) if chat.format == expected), "{url}");
        }
    }
}
