//! A TCP link to Postgres that can be cut, and that notes each statement.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
    sync::watch,
};
use url::Url;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Up,
    /// Connections are reset.
    Cut,
    /// Connections go silent, and stay so for ever: a server that lost power.
    Silent,
}

type Statements = Arc<Mutex<Vec<Arc<str>>>>;

pub struct Link {
    /// The database's address, by way of this link.
    pub url: Url,
    condition: watch::Sender<Condition>,
    statements: Statements,
}

impl Link {
    pub async fn to(database: &Url) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let target =
            format!("{}:{}", database.host_str().unwrap(), database.port().unwrap_or(5432));
        let mut url = database.clone();
        url.set_host(Some("127.0.0.1")).unwrap();
        url.set_port(Some(listener.local_addr().unwrap().port())).unwrap();
        let link =
            Self { url, condition: watch::Sender::new(Condition::Up), statements: Arc::default() };
        let (condition, noted) = (link.condition.subscribe(), link.statements.clone());
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(carry(client, target.clone(), condition.clone(), noted.clone()));
            }
        });
        link
    }

    pub fn set(&self, condition: Condition) {
        self.condition.send_replace(condition);
    }

    /// The text of those since the last call.
    pub fn take_statements(&self) -> Vec<Arc<str>> {
        std::mem::take(&mut self.statements.lock().unwrap())
    }
}

async fn carry(
    mut client: TcpStream,
    target: String,
    mut condition: watch::Receiver<Condition>,
    noted: Statements,
) {
    let broke = tokio::select! {
        biased;
        now = condition.wait_for(|now| *now != Condition::Up) => now.map(|now| *now).ok(),
        _ = relay(&mut client, &target, &noted) => None,
    };
    if broke == Some(Condition::Silent) {
        let _ = tokio::io::copy(&mut client, &mut tokio::io::sink()).await;
    }
}

async fn relay(client: &mut TcpStream, target: &str, noted: &Statements) -> std::io::Result<()> {
    let mut server = TcpStream::connect(target).await?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let (mut up, mut down, mut said) = (vec![0; 16_384], vec![0; 16_384], Said::default());
    loop {
        tokio::select! {
            read = client.read(&mut up) => match read? {
                0 => return Ok(()),
                length => {
                    noted.lock().unwrap().extend(said.statements_in(&up[..length]));
                    server.write_all(&up[..length]).await?;
                }
            },
            read = server.read(&mut down) => match read? {
                0 => return Ok(()),
                length => client.write_all(&down[..length]).await?,
            },
        }
    }
}

/// What a client has said on one connection, in Postgres's protocol. It cannot read TLS.
#[derive(Default)]
struct Said {
    unread: Vec<u8>,
    prepared: HashMap<String, Arc<str>>,
}

impl Said {
    fn statements_in(&mut self, bytes: &[u8]) -> Vec<Arc<str>> {
        self.unread.extend(bytes);
        let mut statements = vec![];
        // The messages of the start have no type, and their length begins with a zero.
        while let Some(typed) = self.unread.first().map(|first| usize::from(*first != 0))
            && let Some(length) =
                self.unread[typed..].first_chunk().map(|it| u32::from_be_bytes(*it))
            && self.unread.len() >= typed + length as usize
        {
            let message: Vec<_> = self.unread.drain(..typed + length as usize).collect();
            let mut texts = message
                .get(5..)
                .unwrap_or_default()
                .split(|byte| *byte == 0)
                .map(String::from_utf8_lossy);
            let (first, second) =
                (texts.next().unwrap_or_default(), texts.next().unwrap_or_default());
            match message[0] {
                b'Q' => statements.push(first.into()),
                b'P' => drop(self.prepared.insert(first.into(), second.into())),
                b'B' => statements.extend(self.prepared.get(&*second).cloned()),
                _ => {}
            }
        }
        statements
    }
}
