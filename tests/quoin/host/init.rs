//! `quoin init`, in a folder that stands for /etc. `scripts/try-server` runs it on a real server.

use std::{
    collections::BTreeMap, fs, os::unix::fs::PermissionsExt, path::PathBuf, process::Command,
};

use tempfile::TempDir;

use crate::support::{
    database::Database,
    process::{Finished, command, finish, free_port},
};

const NAMES: &str = "--host pay.acme.test --portal acme-test.csod.com";
const CONSOLE: &str = "--console-host books.acme.test --console-from 203.0.113.7,2001:db8::/32";

struct Server {
    etc: TempDir,
    db: Database,
}

impl Server {
    /// Its systemctl only notes what it is asked.
    async fn new() -> Self {
        let server = Self { etc: TempDir::new().unwrap(), db: Database::new().await };
        server.program(
            "systemctl",
            &format!("echo \"$@\" >> {}", server.path("bin/asked").display()),
        );
        server.program("runuser", "echo 'user postgres does not exist' >&2; exit 1");
        server
    }

    fn path(&self, name: &str) -> PathBuf {
        self.etc.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Through a child, since a file that this process had open for writing may refuse to run.
    fn program(&self, name: &str, script: &str) {
        let mut install = Command::new("install");
        install.args(["-D", "/dev/stdin"]).arg(self.path(&format!("bin/{name}")));
        assert!(finish(&mut install, format!("#!/bin/sh\n{script}\n").as_bytes()).ok);
    }

    fn run(&self, words: &str, typed: &str) -> Finished {
        let mut quoin = command(&words.split_whitespace().collect::<Vec<_>>());
        let path = format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap());
        quoin.env("QUOIN_CONFIG", self.path("quoin/quoin.toml")).env("PATH", path);
        finish(&mut quoin, typed.as_bytes())
    }

    fn init(&self, flags: &str) -> Finished {
        self.run(&format!("init --database-url {} {flags}", self.db.url), "")
    }

    fn files(&self) -> BTreeMap<PathBuf, String> {
        let folders =
            ["quoin", "caddy"].into_iter().filter_map(|name| fs::read_dir(self.path(name)).ok());
        let paths = folders.flatten().map(|file| file.unwrap().path());
        paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
    }
}

#[tokio::test]
async fn answers_become_settings_that_load_and_no_secret_is_shown() {
    let server = Server::new().await;
    let typed = "not a name\nHTTPS://Pay.Acme.test/\nhttps://acme-test.csod.com/LMS/catalog?x=1\n\
        Kolkata\nasia/kolkata\nhttps://chat.acme.test/hook/SECRET\nbooks.acme.test\n0.0.0.0/0\n203.0.113.7\n";
    let done = server.run(&format!("init --no-start --database-url {}", server.db.url), typed);
    assert!(done.ok, "{}", done.err);
    for complaint in ["expected a DNS name", "expected a zone's name", "would let everyone in"] {
        assert!(done.err.contains(complaint), "{}", done.err);
    }
    let settings: toml::Table = server.read("quoin/quoin.toml").parse().unwrap();
    assert_eq!(settings["server"]["time_zone"].as_str(), Some("Asia/Kolkata"));
    assert_eq!(
        settings["accounts"]["pilot"]["return_hosts"][0].as_str(),
        Some("acme-test.csod.com")
    );
    assert!(settings.contains_key("notifications"));
    let checked = server.run("check", "").out;
    assert!(checked.contains("https://pay.acme.test/accounts/pilot/pay"), "{checked}");
    assert!(checked.contains("https://books.acme.test/console"), "{checked}");

    for (name, mode) in [("pilot.key", 0o640), ("chat.url", 0o640), ("admin.password", 0o600)] {
        let name = format!("quoin/{name}");
        assert!(!(done.out.clone() + &done.err).contains(server.read(&name).trim()));
        assert_eq!(fs::metadata(server.path(&name)).unwrap().permissions().mode() & 0o777, mode);
    }
    assert!(!server.path("bin/asked").exists());
}

#[tokio::test]
async fn it_overwrites_nothing_and_says_when_a_flag_would_be_ignored() {
    let server = Server::new().await;
    server.write("quoin/pilot.key", "a key that Cornerstone already has");
    assert!(server.init(&format!("{NAMES} --no-start")).ok);
    assert_eq!(server.read("quoin/pilot.key"), "a key that Cornerstone already has");
    let first = server.files();

    assert!(server.init(&format!("{NAMES} --no-start")).ok && server.init("--no-start").ok);
    for flag in [
        "--host other.test",
        "--portal other.test",
        "--time-zone Asia/Manila",
        "--chat-url https://chat.test",
        "--database-url postgres://other/quoin",
        CONSOLE,
    ] {
        let again = server.run(&format!("init {flag} --no-start"), "");
        let name = flag.split(' ').next().unwrap();
        assert!(!again.ok && again.err.contains(&format!("{name} differs")), "{}", again.err);
    }
    assert_eq!(server.files(), first);
}

#[tokio::test]
async fn bad_answers_leave_no_file_behind() {
    let server = Server::new().await;
    for (flags, cause) in [
        ("", "--host"),
        ("--host pay.acme.test", "--portal"),
        ("--host pay{.test --portal p.test", "expected a DNS name"),
        (&format!("{NAMES} --console-host books.acme.test"), "--console-from"),
        (&format!("{NAMES} --console-host pay.acme.test --console-from ::1"), "a name of its own"),
        (&format!("{NAMES} --chat-url hooks.acme.test/SECRET"), "--chat-url"),
        (&format!("{NAMES} --database-url mysql://SECRET"), "postgres://"),
        (NAMES, "install and start it, or give --database-url"),
    ] {
        let done = server.run(&format!("init {flags}"), "");
        assert!(!done.ok && done.err.contains(cause), "{flags}: {}", done.err);
        assert!(server.files().is_empty() && !done.err.contains("SECRET"), "{flags}");
    }
}

#[tokio::test]
async fn it_is_not_done_until_the_service_starts_and_answers_by_its_name() {
    let server = Server::new().await;
    let flags = format!("--host localhost:{} --portal acme-test.csod.com --wait 1s", free_port());
    let working = server.read("bin/systemctl");
    server.program("systemctl", "echo 'Job failed' >&2; exit 1");
    let failed = server.init(&flags);
    assert!(!failed.ok && failed.err.contains("journalctl -u quoin"), "{}", failed.err);
    let first = server.files();

    server.program("systemctl", &working);
    let unheard = server.init(&flags);
    assert_eq!(server.read("bin/asked"), "enable quoin\nreload-or-restart quoin\n");
    assert!(!unheard.ok && unheard.err.contains("the connection was refused"), "{}", unheard.err);
    assert!(!unheard.out.contains("Next,"));
    assert_eq!(server.files(), first);
}

#[tokio::test]
#[ignore = "needs Caddy"]
async fn caddy_keeps_its_other_sites_and_gains_each_of_quoins_once() {
    let site = "shop.acme.test {\n\trespond 200\n}\n";
    let filter = "\tlog {\n\t\tformat filter {\n\t\t\twrap json\n\t\t\tfields {\n\t\t\t\trequest delete\n\t\t\t}\n\t\t}\n\t}\n";
    let by_hand =
        include_str!("../../../config/Caddyfile").replace("pay.example.com", "pay.acme.test");
    for before in
        [site.to_owned(), format!("{{\n\temail a@acme.test\n{filter}}}\n{site}"), by_hand + site]
    {
        let server = Server::new().await;
        server.write("caddy/Caddyfile", &before);
        for _ in 0..2 {
            let done = server.init(&format!("{NAMES} {CONSOLE} --no-start"));
            assert!(done.ok, "{}", done.err);
        }
        assert!(server.read("caddy/Caddyfile").contains(&before));
        let mut adapt = Command::new("caddy");
        let adapted =
            finish(adapt.args(["adapt", "--config"]).arg(server.path("caddy/Caddyfile")), b"").out;
        for once in [
            "[\"shop.acme.test\"]",
            "[\"pay.acme.test\"]",
            "[\"203.0.113.7/32\",\"2001:db8::/32\"]",
        ] {
            assert_eq!(adapted.matches(once).count(), 1, "{once} in {adapted}");
        }
        assert!(adapted.contains("\"filter\":\"delete\""));

        let narrowed = server.init(&format!("{} --no-start", CONSOLE.replace("203.0.113.7,", "")));
        assert!(
            !narrowed.ok && narrowed.err.contains("--console-from differs"),
            "{}",
            narrowed.err
        );
    }

    let server = Server::new().await;
    server.write("caddy/Caddyfile", "shop.acme.test {\n\tnonsense\n}\n");
    assert!(server.init(&format!("{NAMES} --no-start")).err.contains("is left as it was"));
    assert!(!server.read("caddy/Caddyfile").contains("import"));

    let server = Server::new().await;
    server.write("caddy/Caddyfile", "{\n\temail a@acme.test\n}\n");
    for _ in 0..2 {
        assert!(server.init(&format!("{NAMES} --no-start")).err.contains("request delete"));
    }
    assert!(!server.read("caddy/Caddyfile").contains("import"));
}
