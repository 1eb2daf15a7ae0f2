//! Settings files, put to `quoin check`.

use std::path::Path;

use super::{
    process::{Finished, command, finish},
    world::settings,
};

pub fn text(changes: &str) -> String {
    let mut settings = settings(
        "postgres://127.0.0.1:1/none",
        "https://acme.csod.com",
        &format!("[accounts.acme]\n{changes}"),
    );
    let server = settings["server"].as_table_mut().unwrap();
    server.entry("public_url").or_insert("https://pay.example.com/q".into());
    settings.to_string()
}

/// Checks `file`, with other files beside it.
pub fn check_beside(file: impl AsRef<[u8]>, others: &[(&str, &[u8])]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in others.iter().chain(&[("quoin.toml", file.as_ref())]) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    finish(command(&["check", "--offline", "--config"]).arg(folder.path().join("quoin.toml")), b"")
}

pub fn check(changes: &str) -> Finished {
    check_beside(text(changes), &[])
}

#[track_caller]
pub fn assert_refused(changes: &str, cause: &str) {
    let checked = check(changes);
    assert!(!checked.ok && checked.err.contains(cause), "{changes}\ngave: {}", checked.err);
    assert!(!checked.err.contains("testSecretKey") && !checked.err.contains("hunter2"));
}

/// Checks a file, with a value for each environment variable that it names.
pub fn check_example(path: &Path) -> Finished {
    let mut check = command(&["check", "--offline", "--config"]);
    for named in std::fs::read_to_string(path).unwrap().split("env = \"").skip(1) {
        let variable = named.split('"').next().unwrap();
        match variable {
            "CHAT_URL" => check.env(variable, "https://localhost/"),
            "ADMIN_HASH" => {
                check.env(variable, finish(&mut command(&["hash-password"]), b"twelve letters").out)
            }
            "SMTP_URL" => check.env(variable, "smtp://localhost"),
            _ => check.env(variable, format!("postgres://localhost/?application_name={variable}")),
        };
    }
    finish(check.arg(path), b"")
}
