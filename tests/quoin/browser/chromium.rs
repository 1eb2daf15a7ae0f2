//! Drives Chromium through chromedriver.

use std::{
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::Command,
};

use base64::{Engine, engine::general_purpose::STANDARD};
use fantoccini::{
    Client, ClientBuilder, Locator,
    actions::{InputSource, KeyAction, KeyActions},
    wd::WebDriverCompatibleCommand,
};
use hyper_util::client::legacy::connect::HttpConnector;
use nix::{
    sys::signal::{Signal, killpg},
    unistd::{Pid, Uid},
};
use serde_json::{Value, json};

use crate::support::{
    eventually,
    process::{Running, free_port},
};

const PAGE_BUDGET: u64 = 30_000;
const AXE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/node_modules/axe-core/axe.min.js");
const AUDIT: &str = "const done = arguments[0];
    axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'] }).then((found) => done({
        passed: found.passes.length,
        violations: found.violations.map((rule) => rule.id + ': ' + rule.nodes.map((node) => node.html).join(' | ')),
        overflow: document.documentElement.scrollWidth - innerWidth,
    }));";

#[derive(Clone, Copy, PartialEq)]
pub enum Without {
    Nothing,
    JavaScript,
    Cookies,
}

pub struct Chromium {
    pub client: Client,
    driver: Running,
    pub folder: tempfile::TempDir,
}

/// One of chromedriver's own commands.
#[derive(Debug)]
struct Extension(&'static str, Value);

impl WebDriverCompatibleCommand for Extension {
    fn endpoint(
        &self,
        base: &url::Url,
        session: Option<&str>,
    ) -> Result<url::Url, url::ParseError> {
        base.join(&format!("session/{}/{}", session.unwrap(), self.0))
    }

    fn method_and_body(&self, _: &url::Url) -> (axum::http::Method, Option<String>) {
        (axum::http::Method::POST, Some(self.1.to_string()))
    }
}

impl Chromium {
    pub async fn start(without: Without) -> Self {
        let (folder, port) = (tempfile::tempdir().unwrap(), free_port());
        let mut command = Command::new("chromedriver");
        command.arg(format!("--port={port}")).env("TMPDIR", folder.path()).process_group(0);
        let mut driver = Running::start(&mut command, folder.path().join("log"));
        driver.wait_until_serving(&format!("http://127.0.0.1:{port}/status")).await;

        let mut arguments = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--no-first-run",
            "--disable-sync",
            "--disable-background-networking",
            "--disable-component-update",
            "--hide-scrollbars",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
        ];
        arguments.extend(Uid::effective().is_root().then_some("--no-sandbox"));
        let setting = |blocked| if without == blocked { 2 } else { 1 };
        let preferences = json!({
            "profile.default_content_setting_values.javascript": setting(Without::JavaScript),
            "profile.default_content_setting_values.cookies": setting(Without::Cookies),
        });
        let capabilities = json!({
            "goog:chromeOptions": { "args": arguments, "prefs": preferences },
            "goog:loggingPrefs": { "browser": "SEVERE" },
        });
        let mut builder = ClientBuilder::new(HttpConnector::new());
        let builder = builder.capabilities(capabilities.as_object().unwrap().clone());
        let client = builder.connect(&format!("http://127.0.0.1:{port}")).await.unwrap();
        Self { client, driver, folder }
    }

    async fn devtools(&self, command: &str, parameters: Value) -> Value {
        let body = json!({ "cmd": command, "params": parameters });
        self.client.issue_cmd(Extension("goog/cdp/execute", body)).await.unwrap()
    }

    pub async fn open(&self, url: &str) {
        self.client.goto(url).await.unwrap();
    }

    pub async fn before_each_page(&self, script: &str) {
        self.devtools("Page.addScriptToEvaluateOnNewDocument", json!({ "source": script })).await;
    }

    pub async fn run(&self, script: &str) -> Value {
        self.client.execute(script, vec![]).await.unwrap()
    }

    /// The page may be changing, so this tries until it works.
    pub async fn click(&self, selector: &str) {
        eventually(selector, async || {
            self.client.find(Locator::Css(selector)).await.ok()?.click().await.ok()
        })
        .await;
    }

    pub async fn text(&self, selector: &str) -> Option<String> {
        self.client.find(Locator::Css(selector)).await.ok()?.text().await.ok()
    }

    pub async fn sees(&self, selector: &str, text: &str) {
        eventually((selector, text), async || {
            self.text(selector).await.filter(|shown| shown.contains(text))
        })
        .await;
    }

    pub async fn press_keys(&self, keys: &str) {
        let stroke = |actions: KeyActions, value| {
            actions.then(KeyAction::Down { value }).then(KeyAction::Up { value })
        };
        self.client
            .perform_actions(keys.chars().fold(KeyActions::new("keys".into()), stroke))
            .await
            .unwrap();
    }

    pub async fn resize(&self, width: u32, dark: bool) {
        let size =
            json!({ "width": width, "height": 660, "deviceScaleFactor": 1, "mobile": false });
        self.devtools("Emulation.setDeviceMetricsOverride", size).await;
        let scheme =
            json!({ "name": "prefers-color-scheme", "value": if dark { "dark" } else { "light" } });
        self.devtools("Emulation.setEmulatedMedia", json!({ "features": [scheme] })).await;
    }

    pub async fn screenshot(&self, path: &Path) {
        let size = &self.devtools("Page.getLayoutMetrics", json!({})).await["cssContentSize"];
        let clip =
            json!({ "x": 0, "y": 0, "width": size["width"], "height": size["height"], "scale": 1 });
        let shot = self
            .devtools(
                "Page.captureScreenshot",
                json!({ "clip": clip, "captureBeyondViewport": true }),
            )
            .await;
        std::fs::write(path, STANDARD.decode(shot["data"].as_str().unwrap()).unwrap()).unwrap();
    }

    async fn keep_picture(&self, name: &str) {
        if let Some(folder) = std::env::var_os("QUOIN_SCREENSHOTS").map(PathBuf::from) {
            self.screenshot(&folder.join(format!("{name}.png"))).await;
        }
    }

    /// The text that would be on paper.
    pub async fn printed(&self, name: &str) -> String {
        self.resize(700, true).await;
        self.devtools("Emulation.setEmulatedMedia", json!({ "media": "print" })).await;
        self.keep_picture(name).await;
        self.text("body").await.unwrap()
    }

    /// axe-core and no sideways scrolling, on a narrow phone and a desktop, in light and dark;
    /// and nothing thrown or blocked by the page's policy.
    pub async fn audit(&self, name: &str) {
        self.run(&std::fs::read_to_string(AXE).expect("axe-core: run `npm ci --prefix .ci`")).await;
        for (width, dark) in [(360, false), (320, true), (1100, true), (1100, false)] {
            self.resize(width, dark).await;
            let found = self.client.execute_async(AUDIT, vec![]).await.unwrap();
            assert!(found["passed"].as_u64().unwrap() > 10);
            assert_eq!(
                (&found["violations"], &found["overflow"]),
                (&json!([]), &json!(0)),
                "{name} {width} dark={dark}"
            );
            self.keep_picture(&format!("{name}-{width}-{}", if dark { "dark" } else { "light" }))
                .await;
        }
        let log =
            self.client.issue_cmd(Extension("se/log", json!({ "type": "browser" }))).await.unwrap();
        let faults: Vec<_> =
            log.as_array().unwrap().iter().filter(|line| line["source"] != "network").collect();
        assert!(faults.is_empty(), "{name}: {faults:?}");
    }

    /// As `audit`, and also its size, what it fetches, its words and its way onward.
    pub async fn audit_learners_page(&self, name: &str, third_parties: &[&str]) {
        let page = self
            .run("return { size: performance.getEntriesByType('navigation')[0].decodedBodySize, text: document.body.innerText,
                  ways: document.querySelectorAll('main .button').length,
                  foreign: performance.getEntriesByType('resource').map((r) => r.name).filter((url) => !url.startsWith(location.origin)) }")
            .await;
        assert!(
            (1000..PAGE_BUDGET).contains(&page["size"].as_u64().unwrap()),
            "{name}: {}",
            page["size"]
        );
        let fetched = page["foreign"].as_array().unwrap();
        assert!(
            fetched.iter().all(|url| third_parties.contains(&url.as_str().unwrap())),
            "{name}: {fetched:?}"
        );
        assert!(page["ways"] != 0 || name == "missing", "{name} is a dead end");
        // A message that is not found shows as its id.
        let text = page["text"].as_str().unwrap();
        assert!(
            ["-title", "-text", "-button", "link-", "{"].iter().all(|id| !text.contains(id)),
            "{text}"
        );
        self.audit(name).await;
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        let _ = killpg(Pid::from_raw(self.driver.pid() as i32), Signal::SIGKILL);
    }
}
