//! Writes the log to standard error. If nobody reads it, lines are dropped and payments go on.

use std::{
    io::IsTerminal,
    sync::{OnceLock, mpsc},
    time::Duration,
};

use tracing_appender::non_blocking::{ErrorCounter, NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::EnvFilter;

use crate::config::LogFormat;

const MOST_WAITING_LINES: usize = 8192;
const LAST_LINES_PATIENCE: Duration = Duration::from_secs(2);

static DROPPED: OnceLock<ErrorCounter> = OnceLock::new();

/// Dropping it writes the lines that still wait.
pub struct Logs(Option<WorkerGuard>);

/// At the level in `RUST_LOG`.
pub fn start(format: LogFormat, default_level: &str) -> Logs {
    let asked = std::env::var(EnvFilter::DEFAULT_ENV).ok().filter(|level| !level.trim().is_empty());
    let filter = asked
        .and_then(|level| EnvFilter::try_new(level).ok())
        .unwrap_or_else(|| EnvFilter::new(default_level));
    let queue = NonBlockingBuilder::default().lossy(true).buffered_lines_limit(MOST_WAITING_LINES);
    let (writer, guard) = queue.finish(std::io::stderr());
    DROPPED.get_or_init(|| writer.error_counter());
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(writer)
        .log_internal_errors(false);
    match format {
        LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
        LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
    }
    // The usual hook writes to standard error itself, and would wait for it.
    std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "panicked")));
    Logs(Some(guard))
}

pub fn dropped_lines() -> u64 {
    DROPPED.get().map_or(0, |counter| counter.dropped_lines() as u64)
}

impl Drop for Logs {
    /// On a thread of its own: a guard that cannot finish says so on standard output, which may
    /// be the same full pipe.
    fn drop(&mut self) {
        let (guard, (done, finished)) = (self.0.take(), mpsc::channel::<()>());
        std::thread::spawn(move || drop((guard, done)));
        let _ = finished.recv_timeout(LAST_LINES_PATIENCE);
    }
}
