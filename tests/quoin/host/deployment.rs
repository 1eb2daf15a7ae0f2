//! The files in config/, each run by its real program.

use std::{fs, process::Command};

use futures_util::future::join_all;
use nix::unistd::{Uid, User};
use tempfile::TempDir;

use crate::support::{
    Seen, World,
    certificates::Certificates,
    eventually,
    portal::{KEY, refund_request},
    process::{Running, command, finish, free_port},
    world::refund_answer,
};

struct Proxied {
    world: World,
    proxy: Running,
    url: String,
    client: reqwest::Client,
    folder: TempDir,
    _certificates: Certificates,
}

/// With each of `changes` made, which must all apply.
fn shipped(name: &str, changes: &[(&str, &str)]) -> String {
    let text = fs::read_to_string(format!("{}/config/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    changes.iter().fold(text, |text, (from, to)| {
        assert!(text.contains(from), "{name} has no {from}");
        text.replace(from, to)
    })
}

impl Proxied {
    /// Only addresses, paths and the certificate differ from the shipped file.
    async fn by(program: &str) -> Self {
        let (mut world, folder, certificates) =
            (World::start().await, TempDir::new().unwrap(), Certificates::new());
        let (port, here) = (free_port(), folder.path().display().to_string());
        let (url, upstream) =
            (format!("https://localhost:{port}"), world.quoin.url.replace("http://", ""));
        world
            .reconfigure(&format!(
                "[server]\npublic_url = '{url}'\ntrusted_proxies = ['127.0.0.1']"
            ))
            .await;
        let [certificate, key] = ["server.pem", "server.key"].map(|name| certificates.path(name));
        let (file, mut command) = (folder.path().join("settings"), Command::new(program));
        let settings = if program == "caddy" {
            command.args(["run", "--adapter", "caddyfile", "--config"]).arg(&file);
            command.envs([
                ("QUOIN_HOST", &url),
                ("QUOIN_UPSTREAM", &upstream),
                ("XDG_DATA_HOME", &here),
                ("XDG_CONFIG_HOME", &here),
            ]);
            shipped(
                "Caddyfile",
                &[
                    ("\tlog {", "\tadmin off\n\tauto_https off\n\tlog {"),
                    (
                        "\treverse_proxy",
                        &format!("\tbind 127.0.0.1\n\ttls {certificate} {key}\n\treverse_proxy"),
                    ),
                ],
            )
        } else {
            command
                .args(["-g", "daemon off; master_process off;", "-e", "stderr", "-c"])
                .arg(&file);
            let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
                .map(|kind| format!("{kind}_temp_path {here}/{kind};"));
            shipped(
                "nginx.conf",
                &[
                    ("www-data", &User::from_uid(Uid::effective()).unwrap().unwrap().name),
                    ("/run", &here),
                    ("/var/log/nginx", &here),
                    ("server_tokens off;", &temporary.concat()),
                    ("listen 443", &format!("listen 127.0.0.1:{port}")),
                    ("127.0.0.1:8080", &upstream),
                    ("/etc/letsencrypt/live/pay.example.com/fullchain.pem", &certificate),
                    ("/etc/letsencrypt/live/pay.example.com/privkey.pem", &key),
                ],
            )
        };
        fs::write(&file, settings).unwrap();
        let proxy = Running::start(&mut command, folder.path().join("own.log"));
        let authority =
            reqwest::Certificate::from_pem(&fs::read(certificates.path("ca.pem")).unwrap());
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([authority.unwrap()]);
        let client = client.redirect(reqwest::redirect::Policy::none()).build().unwrap();
        eventually(program, async || client.get(format!("{url}/readyz")).send().await.ok()).await;
        Self { world, proxy, url, client, folder, _certificates: certificates }
    }

    async fn post(&self, url: &str, form: impl Into<reqwest::Body>) -> Seen {
        let post =
            self.client.post(url).header("content-type", "application/x-www-form-urlencoded");
        Seen::of(post.body(form)).await
    }

    /// Gives the checkout page and the refund's address, whose tokens and signatures no log may hold.
    async fn buy_and_refund(&self, items: u32) -> [String; 2] {
        let mut request = self.world.request();
        for (n, field) in (1..=items).flat_map(|n| {
            "title qty price loid subtotal total discount tax provider"
                .split(' ')
                .map(move |field| (n, field))
        }) {
            request.0.push((
                format!("{field}-{n}"),
                "研".repeat(if field == "title" { 200 } else { 50 }),
            ));
        }
        let pay = format!("{}/accounts/acme/pay", self.url);
        let arrived = match items {
            ..=5 => Seen::of(self.client.get(format!("{pay}?{}", request.signed()))).await,
            _ => self.post(&pay, request.signed()).await,
        };
        let page = arrived.header("location");
        assert_eq!(Seen::of(self.client.get(page)).await.texts(".items li").len(), items as usize);
        self.post(page, "action=pay").await;
        let paid = self.post(page, "action=approve").await.answer();
        let refund = refund_request(paid.get("transaction_id"), "USD", "40.00").signed();
        let refund = format!("{}/accounts/acme/refund?{refund}", self.url);
        assert_eq!(refund_answer(&self.post(&refund, "").await).verified(KEY).status(), "100");
        [page.to_owned(), refund]
    }

    async fn carries_purchases_and_logs_no_secret(&mut self) {
        let used = [self.buy_and_refund(5).await, self.buy_and_refund(500).await].concat();
        for private in ["/metrics", "/console"] {
            assert_eq!(
                Seen::of(self.client.get(format!("{}{private}", self.url))).await.status,
                404
            );
        }
        self.world.quoin.process.kill();
        let post = |url| Seen::of(self.client.post(url).header("referer", url));
        assert!(join_all(used.iter().map(post)).await.iter().all(|seen| seen.status == 502));
        let logs = eventually("the proxy's log", async || {
            let files = fs::read_dir(&self.folder).unwrap().map(|file| file.unwrap().path());
            let logs = files.filter(|path| path.extension().is_some_and(|kind| kind == "log"));
            let logs: String = logs.map(|path| fs::read_to_string(path).unwrap()).collect();
            (logs.matches(" 502 502 ").count() + logs.matches("\"status\":502").count()
                >= used.len())
            .then_some(logs)
        });
        let logs = logs.await + &self.world.quoin.process.log();
        assert!(!logs.contains("signature="), "{}", self.proxy.log());
        assert!(
            used.iter().all(|url| !logs.contains(&url[url.len() - 30..])),
            "{}",
            self.proxy.log()
        );
    }
}

#[tokio::test]
#[ignore = "needs Caddy"]
async fn caddy_carries_purchases_and_logs_no_secret() {
    Proxied::by("caddy").await.carries_purchases_and_logs_no_secret().await;
}

#[tokio::test]
#[ignore = "needs nginx"]
async fn nginx_does_too_and_limits_a_flood_without_turning_refunds_away() {
    let mut proxied = Proxied::by("/usr/sbin/nginx").await;
    proxied.carries_purchases_and_logs_no_secret().await;
    let status = async |path| proxied.post(&format!("{}{path}", proxied.url), "").await.status;
    eventually("the limit", async || {
        join_all((0..90).map(|_| status("/checkout/a")))
            .await
            .contains(&429.try_into().unwrap())
            .then_some(())
    })
    .await;
    assert!(
        join_all((0..300).map(|_| status("/accounts/acme/refund")))
            .await
            .iter()
            .all(|status| *status == 502)
    );
}

#[test]
fn an_earlier_releases_unit_finds_the_pilots_secrets_where_systemd_puts_them() {
    let (credentials, unit) =
        (TempDir::new().unwrap(), include_str!("../../released/17a03d5/quoin.service"));
    let value = |key| unit.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    let id = value("LoadCredential=").strip_suffix(":/etc/quoin").unwrap();
    let settings = shipped("pilot.toml", &[("\"chat.url", "\"/etc/quoin/chat.url")]);
    for (file, text) in [
        ("quoin.toml", settings),
        ("database.url", "postgres://quoin@127.0.0.1/quoin".into()),
        ("chat.url", "http://127.0.0.1/chat".into()),
        ("pilot.key", "k".repeat(64)),
        ("admin.hash", finish(&mut command(&["hash-password"]), b"a long enough password").out),
    ] {
        fs::write(credentials.path().join(format!("{id}_{file}")), text).unwrap();
    }
    let folder = credentials.path().to_str().unwrap();
    let start = value("ExecStart=").replace("${CREDENTIALS_DIRECTORY}", folder);
    let mut check = command(&["check", "--offline"]);
    check.args(start.split(' ').skip(2));
    let checked = finish(check.env("CREDENTIALS_DIRECTORY", folder), b"");
    assert!(checked.ok && checked.out.contains("/accounts/pilot/pay"), "{}", checked.err);
}

#[test]
#[ignore = "needs systemd-analyze"]
fn the_unit_is_valid_and_hardened() {
    let folder = TempDir::new().unwrap();
    let unit = shipped("quoin.service", &[("/usr/bin/quoin", env!("CARGO_BIN_EXE_quoin"))]);
    let path = folder.path().join("quoin.service");
    fs::write(&path, unit).unwrap();
    // Out of 100, where a unit with no hardening has 96.
    for check in [&["verify", "--man=no"][..], &["security", "--offline=true", "--threshold=15"]] {
        let checked = finish(Command::new("systemd-analyze").args(check).arg(&path), b"");
        assert!(
            checked.ok && !checked.err.contains("quoin.service"),
            "{}{}",
            checked.out,
            checked.err
        );
    }
}
