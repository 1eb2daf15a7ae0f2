//! `quoin init`: from an installed package to a service that answers. Each step first looks at
//! what is there, so it overwrites nothing and can be run again.

mod answers;
mod database;
mod host;
mod proxy;

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use reqwest::Method;
use tokio::time::{Instant, sleep};

pub use self::answers::Options;
use self::{
    answers::Answers,
    host::{Readers, create, run_program},
    proxy::Caddy,
};
use super::{ConfigFile, check};
use crate::{
    app::App,
    config::{Database, Settings, hash_password},
    text,
};

const SETTINGS: &str = include_str!("../../../config/pilot.toml");
const CHAT_SETTINGS: &str = "[notifications]\nchat_url = { file = \"chat.url\" }\n";
const PASSWORD_FILE: &str = "admin.password";
const KEY_FILE: &str = "pilot.key";

pub(super) async fn run(file: &ConfigFile, options: Options) -> Result<()> {
    let settings = std::path::absolute(&file.config)?;
    let folder = settings.parent().context("--config: expected a file")?;
    let caddy = Caddy::beside(folder);
    options.expect_kept_secrets(folder, settings.exists())?;
    if settings.exists() {
        println!("Kept {}, which is already there.", settings.display());
        let app = file.app()?;
        options.expect_agreement(&app.settings).with_context(|| {
            format!("nothing is overwritten, so edit {} and the proxy's site", settings.display())
        })?;
        caddy.write_sites(&app.settings.server, options.console()?.as_ref())?;
    } else {
        write_first_files(&settings, folder, &caddy, &options.ask()?)?;
    }
    let app = file.app()?;
    database::make_reachable(&app).await?;
    caddy.import_sites()?;
    if options.no_start {
        println!("Nothing was started. Run this again without --no-start, or run `quoin serve`.");
        return Ok(());
    }
    // One that is running may have the settings from before they were mended.
    for verb in ["enable", "reload-or-restart"] {
        run_program(&["systemctl", verb, "quoin"], "")
            .context("Quoin did not start with these settings; `journalctl -u quoin` says why")?;
    }
    println!("Quoin is running, and starts with the server.");
    caddy.take_sites()?;
    reach_from_outside(&app, options.wait).await?;
    if !app.settings.channels.is_empty() {
        check::try_channels(&app).await?;
    }
    print_next_step(&app, folder);
    Ok(())
}

/// The settings come last, since a later run takes them as the sign that all these are there.
fn write_first_files(
    settings: &Path,
    folder: &Path,
    caddy: &Caddy,
    answers: &Answers,
) -> Result<()> {
    // Before it is saved, since a second run would keep it.
    answers
        .database_url
        .as_deref()
        .map(Database::expect_url)
        .transpose()
        .context("--database-url")?;
    host::create_folder(folder)?;
    let secret = |name: &str, make: &dyn Fn() -> Result<String>| {
        create(&folder.join(name), Readers::Service, || Ok(make()? + "\n"))
    };
    secret("database.url", &|| {
        answers.database_url.clone().map_or_else(database::new_local_url, Ok)
    })?;
    secret(KEY_FILE, &|| Ok(hex::encode(rand::random::<[u8; 32]>())))?;
    secret("admin.hash", &|| {
        let path = folder.join(PASSWORD_FILE);
        create(&path, Readers::Owner, || Ok(text::random(20).to_ascii_lowercase() + "\n"))?;
        hash_password(std::fs::read_to_string(path)?.trim())
    })?;
    if let Some(url) = &answers.chat_url {
        secret("chat.url", &|| Ok(url.clone()))?;
    }
    let text = first_settings(answers, folder.join("chat.url").exists());
    let server = Settings::parse(&text, folder)?.server;
    caddy.write_sites(&server, answers.console.as_ref())?;
    create(settings, Readers::Service, || Ok(text))
}

fn first_settings(answers: &Answers, has_chat: bool) -> String {
    let ops_url =
        answers.console.iter().map(|console| format!("\nops_url = \"https://{}\"", console.host));
    let addresses = format!("\"https://{}\"{}", answers.host, ops_url.collect::<String>());
    let no_chat: String = CHAT_SETTINGS.lines().map(|line| format!("# {line}\n")).collect();
    SETTINGS
        .replace("acme-pilot.csod.com", &answers.portal.to_string())
        .replace("\"https://pay.example.com\"", &addresses)
        .replace("\"UTC\"", &format!("\"{}\"", answers.time_zone))
        .replace(CHAT_SETTINGS, if has_chat { CHAT_SETTINGS } else { &no_chat })
}

/// By the public name, so through DNS, the certificate and the proxy.
async fn reach_from_outside(app: &App, wait: Duration) -> Result<()> {
    let (url, started) = (app.settings.server.url("/readyz"), Instant::now());
    app.client.expect_authorities()?;
    println!("Asking {url}. A new certificate can take a minute.");
    loop {
        let asked = async {
            let request = app.client.request(Method::GET, &url);
            let reply = app.client.send("init", "readiness", request).await?;
            ensure!(reply.status.is_success(), "it answers HTTP {}", reply.status.as_u16());
            ensure!(reply.body == b"ready\n", "something other than Quoin answers");
            Ok(())
        };
        match asked.await {
            Ok(()) => break,
            Err(cause) if started.elapsed() >= wait => bail!(
                "{url}: {cause}. Check that the name points at this server and that ports 80 and \
                 443 are open, read `journalctl -u caddy`, and run `quoin init` again"
            ),
            Err(_) => sleep(Duration::from_secs(1)).await,
        }
    }
    println!("It answers, and is ready.");
    Ok(())
}

fn print_next_step(app: &App, folder: &Path) {
    let server = &app.settings.server;
    let existing = |name| Some(folder.join(name)).filter(|path: &PathBuf| path.exists());
    println!("\nNext, open {}/setup, which has the values for Cornerstone.", server.console_url());
    if server.ops_url.is_none() {
        let (port, listen) = (server.ops_listen.port(), server.ops_listen);
        println!(
            "- To reach it, run this on your own computer: ssh -L {port}:{listen} THIS-SERVER"
        );
    }
    if let Some(path) = existing(PASSWORD_FILE) {
        let path = path.display();
        println!(
            "- Log in as admin. The password is in {path}: keep it elsewhere, and delete that file."
        );
    }
    if let Some(path) = existing(KEY_FILE) {
        println!("- Cornerstone's Secret Key is in {}.", path.display());
    }
}
