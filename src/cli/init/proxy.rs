//! Quoin's sites in Caddy. Each is a file of its own, and the Caddyfile gains a line for each.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};

use super::{
    answers::{Console, Host},
    host::{Readers, create, draft, run_program},
};
use crate::config::Server;

const SITE: &str = include_str!("../../../config/Caddyfile");
const CONSOLE_SITE: &str = include_str!("../../../config/console.caddy");
const SITE_FILE: &str = "quoin.caddy";
const CONSOLE_FILE: &str = "quoin-console.caddy";

/// `None` where it is not installed.
pub struct Caddy(Option<PathBuf>);

/// Without comments and empty lines.
fn directives(caddyfile: &str) -> impl Iterator<Item = &str> {
    caddyfile.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

fn global_options() -> &'static str {
    SITE.split_inclusive("\n}\n").next().unwrap_or_default()
}

impl Caddy {
    /// As /etc/caddy is beside /etc/quoin.
    pub fn beside(settings_folder: &Path) -> Self {
        Self(Some(settings_folder.with_file_name("caddy/Caddyfile")).filter(|path| path.exists()))
    }

    pub fn write_sites(&self, server: &Server, console: Option<&Console>) -> Result<()> {
        let Some(path) = &self.0 else {
            println!("Caddy is not installed, so point your own TLS proxy at {}.", server.listen);
            return Ok(());
        };
        let (caddyfile, host) =
            (fs::read_to_string(path)?, Host::of(server.public_url.url()).to_string());
        let mut words = directives(&caddyfile).flat_map(|line| line.split([' ', ',', '/', '}']));
        if words.any(|word| word == host || word.ends_with(&format!(":{host}"))) {
            println!("Kept the site for {host} in {}.", path.display());
        } else {
            create(&path.with_file_name(SITE_FILE), Readers::Anyone, || {
                let site = SITE
                    .replace("{$QUOIN_HOST:pay.example.com}", &host)
                    .replace("{$QUOIN_UPSTREAM:127.0.0.1:8080}", &server.listen.to_string());
                // Caddy takes one block of global options.
                Ok(match directives(&caddyfile).next() {
                    Some("{") => site.strip_prefix(global_options()).unwrap_or(&site).to_owned(),
                    _ => site,
                })
            })?;
        }
        console.map_or(Ok(()), |Console { host, from }| {
            let from: Vec<_> = from.0.iter().map(ToString::to_string).collect();
            let (from, site) = (from.join(" "), path.with_file_name(CONSOLE_FILE));
            create(&site, Readers::Anyone, || {
                Ok(CONSOLE_SITE
                    .replace("203.0.113.0/24", &from)
                    .replace("127.0.0.1:9090", &server.ops_listen.to_string())
                    .replace("console.example.com", &host.to_string()))
            })?;
            let rule = format!("remote_ip {from}");
            ensure!(
                directives(&fs::read_to_string(&site)?).any(|line| line == rule),
                "--console-from differs from {}. Nothing is overwritten, so edit its `remote_ip`",
                site.display()
            );
            Ok(())
        })
    }

    /// The Caddyfile is changed only if Caddy then takes it, since it may hold other sites.
    pub fn import_sites(&self) -> Result<()> {
        let Some(path) = &self.0 else { return Ok(()) };
        let before = fs::read_to_string(path)?;
        let site = fs::read_to_string(path.with_file_name(SITE_FILE)).unwrap_or_default();
        ensure!(
            directives(&before).chain(directives(&site)).any(|line| line == "request delete"),
            "Caddy would log learners' links and addresses. Add this `log` block to the global \
             options in {}, and run this again:\n{}",
            path.display(),
            global_options()
        );
        let mut after = before.clone();
        for name in [SITE_FILE, CONSOLE_FILE] {
            let line = format!("import {name}");
            match fs::read_to_string(path.with_file_name(name)) {
                _ if directives(&before).any(|directive| directive == line) => {}
                // Global options must come first.
                Ok(site) if directives(&site).next() == Some("{") => {
                    after = format!("{line}\n\n{after}")
                }
                Ok(_) => after = format!("{after}\n{line}\n"),
                Err(_) => {}
            }
        }
        if after != before {
            let trial = draft(path, Readers::Owner, &after)?;
            let trial = trial.path().to_string_lossy();
            run_program(&["caddy", "adapt", "--adapter", "caddyfile", "--config", &trial], "")
                .with_context(|| format!("{} is left as it was", path.display()))?;
            // In place, so that it keeps its owner and mode, and stays a link if it is one.
            fs::write(path, after)?;
            println!("Added Quoin's sites to {}.", path.display());
        }
        Ok(())
    }

    pub fn take_sites(&self) -> Result<()> {
        if self.0.is_some() {
            run_program(&["systemctl", "reload-or-restart", "caddy"], "")
                .context("Caddy did not take the site; `journalctl -u caddy` says why")?;
        }
        Ok(())
    }
}
