//! A TCP link to Postgres that can be cut, and that counts round trips.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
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

pub struct Link {
    /// The database's address, by way of this link.
    pub url: Url,
    condition: watch::Sender<Condition>,
    round_trips: Arc<AtomicU64>,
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
            Self { url, condition: watch::Sender::new(Condition::Up), round_trips: Arc::default() };
        let (condition, count) = (link.condition.subscribe(), link.round_trips.clone());
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                tokio::spawn(carry(client, target.clone(), condition.clone(), count.clone()));
            }
        });
        link
    }

    pub fn set(&self, condition: Condition) {
        self.condition.send_replace(condition);
    }

    #[allow(dead_code, reason = "the benchmark uses it")]
    pub fn round_trips(&self) -> u64 {
        self.round_trips.load(Ordering::Relaxed)
    }
}

async fn carry(
    mut client: TcpStream,
    target: String,
    mut condition: watch::Receiver<Condition>,
    count: Arc<AtomicU64>,
) {
    let broke = tokio::select! {
        biased;
        now = condition.wait_for(|now| *now != Condition::Up) => now.map(|now| *now).ok(),
        _ = relay(&mut client, &target, &count) => None,
    };
    if broke == Some(Condition::Silent) {
        let _ = tokio::io::copy(&mut client, &mut tokio::io::sink()).await;
    }
}

async fn relay(client: &mut TcpStream, target: &str, count: &AtomicU64) -> std::io::Result<()> {
    let mut server = TcpStream::connect(target).await?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let (mut up, mut down, mut asked) = (vec![0; 16_384], vec![0; 16_384], false);
    loop {
        tokio::select! {
            read = client.read(&mut up) => match read? {
                0 => return Ok(()),
                length => {
                    asked = true;
                    server.write_all(&up[..length]).await?;
                }
            },
            read = server.read(&mut down) => match read? {
                0 => return Ok(()),
                length => {
                    count.fetch_add(std::mem::take(&mut asked).into(), Ordering::Relaxed);
                    client.write_all(&down[..length]).await?;
                }
            },
        }
    }
}
