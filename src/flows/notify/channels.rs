//! Sends one message by chat or by e-mail. A cause of failure quotes no address or password.

use std::time::Duration;

use lettre::{
    AsyncSmtpTransport, AsyncTransport, Tokio1Executor,
    message::header::ContentType,
    transport::smtp::{
        self,
        authentication::Credentials,
        client::{Tls, TlsParameters},
    },
};
use reqwest::{Method, header::CONTENT_TYPE};
use secrecy::ExposeSecret;

use super::{card, message::Message};
use crate::{
    config::{Channel, Chat, ChatFormat, Email, Encryption},
    outbound::Client,
};

const PATIENCE: Duration = Duration::from_secs(12);

pub async fn send(client: &Client, channel: &Channel, message: &Message) -> Result<(), String> {
    let sending = async {
        match channel {
            Channel::Chat(room) => chat(client, room, message).await,
            Channel::Email(email) => mail(email, message).await,
        }
    };
    tokio::time::timeout(PATIENCE, sending)
        .await
        .unwrap_or(Err("no answer came before the timeout".into()))
}

async fn chat(client: &Client, chat: &Chat, message: &Message) -> Result<(), String> {
    let body = match chat.format {
        ChatFormat::Text => serde_json::json!({ "text": message.text() }),
        ChatFormat::Teams => card::post(message),
    };
    let request = (client.request(Method::POST, chat.url.expose_secret()))
        .header(CONTENT_TYPE, "application/json; charset=utf-8")
        .body(body.to_string());
    let status =
        client.send("chat", "notify", request).await.map_err(|error| error.to_string())?.status;
    status.is_success().then_some(()).ok_or_else(|| format!("HTTP {}", status.as_u16()))
}

async fn mail(Email { server, from, to }: &Email, message: &Message) -> Result<(), String> {
    let letter =
        lettre::Message::builder().from(from.clone()).subject(&message.subject).message_id(None);
    let letter = to.iter().cloned().fold(letter, |letter, to| letter.to(to));
    let letter = letter
        .header(ContentType::TEXT_PLAIN)
        .body(message.text())
        .map_err(|error| error.to_string())?;

    let verified = || TlsParameters::new(server.host.clone()).map_err(|error| describe(&error));
    let tls = match server.encryption {
        Encryption::None => Tls::None,
        Encryption::StartTls => Tls::Required(verified()?),
        Encryption::Tls => Tls::Wrapper(verified()?),
    };
    let mut transport = AsyncSmtpTransport::<Tokio1Executor>::builder_dangerous(&server.host)
        .port(server.port)
        .tls(tls);
    if let Some((user, password)) = &server.login {
        transport = transport.credentials(Credentials::new(
            user.expose_secret().into(),
            password.expose_secret().into(),
        ));
    }
    transport.build().send(letter).await.map(drop).map_err(|error| describe(&error))
}

/// The server's own words are left out: they may repeat the login.
fn describe(error: &smtp::Error) -> String {
    let has_code = |code| error.to_string().split_whitespace().any(|word| word == code);
    match error.status().map(u16::from) {
        Some(_) if has_code("5.7.30") => {
            "Microsoft 365 no longer takes a password over SMTP (5.7.30). Send by a connector, \
             High Volume Email or another mail service, or use Teams"
                .to_owned()
        }
        Some(code @ (530 | 534 | 535)) => {
            format!("the mail server refused the user or password (SMTP {code})")
        }
        Some(code @ (550..=554)) => {
            format!("the mail server refused the sender, a recipient or the message (SMTP {code})")
        }
        Some(code) => format!("the mail server answered SMTP {code}"),
        None => crate::text::truncated(&error.to_string(), 200),
    }
}
