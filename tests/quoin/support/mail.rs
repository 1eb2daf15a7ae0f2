//! A real SMTP server on loopback, which insists on TLS, and a stand-in that refuses every login.

use std::{fs, net::SocketAddr, process::Command};

use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::TcpListener,
};

use super::{
    certificates::Certificates,
    eventually,
    process::{Running, free_port},
};

pub struct Mail {
    pub starttls_port: u16,
    pub tls_port: u16,
    pub certificates: Certificates,
    _servers: Vec<Running>,
}

impl Mail {
    pub async fn start() -> Self {
        let (certificates, starttls_port, tls_port) =
            (Certificates::new(), free_port(), free_port());
        let mut servers = vec![];
        for (port, flag) in [(starttls_port, "--tls"), (tls_port, "--smtps")] {
            let [cert, key, inbox] =
                ["server.pem", "server.key", "inbox"].map(|name| certificates.path(name));
            // Debian's package is for Debian's own Python.
            let mut server = Command::new("/usr/bin/python3");
            server.args(["-m", "aiosmtpd", "-n", "-l", &format!("localhost:{port}")]);
            server.args([
                &format!("{flag}cert"),
                &cert,
                &format!("{flag}key"),
                &key,
                "-c",
                "aiosmtpd.handlers.Mailbox",
                &inbox,
            ]);
            servers.push(Running::start(&mut server, certificates.path("log").into()));
            eventually("aiosmtpd", async || {
                tokio::net::TcpStream::connect(("localhost", port)).await.ok()
            })
            .await;
        }
        Self { starttls_port, tls_port, certificates, _servers: servers }
    }

    /// A key of `[notifications]`.
    pub fn setting(url: &str) -> String {
        format!(
            "email = {{ smtp_url = '{url}', from = 'Quoin <quoin@example.com>', to = ['finance@example.com', 'desk@example.com'] }}\n"
        )
    }

    /// With their headers, and their soft line breaks undone.
    pub fn letters(&self, part: &str) -> Vec<String> {
        let files = fs::read_dir(self.certificates.path("inbox/new")).unwrap();
        let letters =
            files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap().replace("=\n", ""));
        letters.filter(|letter| letter.contains(part)).collect()
    }

    pub async fn receives(&self, part: &str) -> String {
        eventually(part, async || self.letters(part).pop()).await
    }
}

pub async fn refusing_logins(refusal: &'static str) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let mut stream = BufReader::new(stream);
            for reply in ["220 Ready", "250-Hello\r\n250 AUTH PLAIN", refusal, "221 Bye"] {
                let _ = stream.write_all(format!("{reply}\r\n").as_bytes()).await;
                let _ = stream.read_line(&mut String::new()).await;
            }
        }
    });
    address
}
