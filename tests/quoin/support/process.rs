//! Runs the `quoin` executable.

use std::{
    fs::{self, File},
    io::Write,
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, ExitStatus, Stdio},
    sync::atomic::{AtomicU32, Ordering},
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::TempDir;

use super::{eventually, http};

/// A port below the range that the system hands out, so it stays free across a restart.
pub fn free_port() -> u16 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let next =
        || 12_000 + (std::process::id() * 997 + NEXT.fetch_add(1, Ordering::Relaxed)) % 20_000;
    let mut ports = std::iter::repeat_with(|| next() as u16);
    ports.find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok()).unwrap()
}

/// `QUOIN_EXECUTABLE` puts another build, such as a release, in the place of this one.
pub fn executable() -> PathBuf {
    std::env::var_os("QUOIN_EXECUTABLE").map_or(env!("CARGO_BIN_EXE_quoin").into(), Into::into)
}

pub fn command(arguments: &[&str]) -> Command {
    command_of(&executable(), arguments)
}

fn command_of(executable: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(executable);
    command.args(arguments).env_remove("RUST_BACKTRACE");
    command
}

pub struct Finished {
    pub ok: bool,
    pub out: String,
    pub err: String,
}

pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command that fails early never reads its input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { ok: output.status.success(), out: text(output.stdout), err: text(output.stderr) }
}

/// Runs a command with a settings file, where no service is needed.
pub fn run_with(settings: &toml::Table, arguments: &[&str]) -> Finished {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, settings.to_string()).unwrap();
    finish(command(arguments).arg("--config").arg(file.path()), b"")
}

/// A process that ends with the test, whose output goes to a file.
pub struct Running {
    child: Child,
    log: PathBuf,
}

impl Running {
    pub fn start(command: &mut Command, log: PathBuf) -> Self {
        let file = File::options().create(true).append(true).open(&log).unwrap();
        let command = command.stdin(Stdio::null()).stdout(file.try_clone().unwrap()).stderr(file);
        let child = command.spawn().unwrap_or_else(|e| panic!("cannot run {command:?}: {e}"));
        Self { child, log }
    }

    /// Its output goes to pipes that nobody reads.
    pub fn start_unheard(command: &mut Command) -> Self {
        let child =
            command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        Self { child: child.unwrap(), log: PathBuf::new() }
    }

    pub async fn wait_until_serving(&mut self, url: &str) {
        eventually(url, async || {
            assert!(self.child.try_wait().unwrap().is_none(), "it exited: {}", self.log());
            http().get(url).send().await.ok().filter(|reply| reply.status() == 200)
        })
        .await;
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }

    /// Waits for the first line that has `text`.
    pub async fn logged(&self, text: &str) -> String {
        eventually(text, async || {
            self.log().lines().find(|line| line.contains(text)).map(Into::into)
        })
        .await
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.pid() as i32), signal).unwrap();
    }

    pub async fn terminate(&mut self) -> ExitStatus {
        self.signal(Signal::SIGTERM);
        eventually("the exit", async || self.child.try_wait().unwrap()).await
    }

    /// `kill -9`.
    pub fn kill(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<_> = log.lines().filter(|line| !line.contains("\"DEBUG\"")).collect();
            eprintln!("The log ends:\n{}", lines[lines.len().saturating_sub(25)..].join("\n"));
        }
    }
}

/// One `quoin serve`.
pub struct Quoin {
    pub url: String,
    pub ops_url: String,
    pub process: Running,
    pub settings: toml::Table,
    pub environment: Vec<(String, String)>,
    build: PathBuf,
    folder: TempDir,
}

impl Quoin {
    pub async fn start(settings: toml::Table, log_level: &'static str) -> Self {
        Self::start_build(executable(), settings, log_level).await
    }

    pub async fn start_build(
        build: PathBuf,
        mut settings: toml::Table,
        log_level: &'static str,
    ) -> Self {
        let [listen, ops] = [(); 2].map(|()| format!("127.0.0.1:{}", free_port()));
        let server = settings["server"].as_table_mut().unwrap();
        let prefix =
            server.remove("path_prefix").map_or(String::new(), |p| p.as_str().unwrap().into());
        let url = format!("http://{listen}{prefix}");
        server.entry("public_url").or_insert(url.clone().into());
        server
            .extend([("listen".into(), listen.into()), ("ops_listen".into(), ops.clone().into())]);
        let folder = TempDir::new().unwrap();
        let environment = vec![
            ("RUST_LOG".into(), log_level.into()),
            ("RUNTIME_DIRECTORY".into(), folder.path().display().to_string()),
        ];
        let process = Self::launch(&build, &folder, &settings, &environment, &url).await;
        Self {
            url,
            ops_url: format!("http://{ops}"),
            process,
            settings,
            environment,
            build,
            folder,
        }
    }

    async fn launch(
        build: &Path,
        folder: &TempDir,
        settings: &toml::Table,
        environment: &[(String, String)],
        url: &str,
    ) -> Running {
        let path = folder.path().join("quoin.toml");
        fs::write(&path, settings.to_string()).unwrap();
        let mut serve = command_of(build, &["serve", "--config", path.to_str().unwrap()]);
        let mut process =
            Running::start(serve.envs(environment.iter().cloned()), folder.path().join("log"));
        process.wait_until_serving(&format!("{url}/healthz")).await;
        process
    }

    /// Kills it without warning, and starts it with `settings` and `environment` as they now are.
    pub async fn restart(&mut self) {
        self.process.kill();
        self.process =
            Self::launch(&self.build, &self.folder, &self.settings, &self.environment, &self.url)
                .await;
    }

    /// Beside the settings file.
    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
    }

    /// Saves `settings` as they now are, and runs `quoin reload`.
    pub async fn reload(&self) -> Finished {
        self.write("quoin.toml", &self.settings.to_string());
        let mut reload = command(&["reload"]);
        reload.env("RUNTIME_DIRECTORY", self.folder.path());
        tokio::task::spawn_blocking(move || finish(&mut reload, b"")).await.unwrap()
    }

    /// Runs another command with the same settings file.
    pub fn run(&self, arguments: &[&str], input: &[u8]) -> Finished {
        finish(&mut self.command(arguments), input)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = command(arguments);
        let own = self.environment.iter().filter(|(name, _)| name != "RUST_LOG").cloned();
        command.arg("--config").arg(self.folder.path().join("quoin.toml")).envs(own);
        command
    }

    /// It takes effect at the next restart.
    pub fn set_variable(&mut self, name: &str, value: &str) {
        self.environment.push((name.into(), value.into()));
    }
}
