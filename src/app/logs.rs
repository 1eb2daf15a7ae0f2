//! Writes the log to standard error. If nobody reads it, lines are dropped and payments go on.

use std::{
    io::{self, IsTerminal, Write},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
        mpsc::{self, SyncSender},
    },
    time::Duration,
};

use tracing_subscriber::EnvFilter;

use crate::config::LogFormat;

const MOST_WAITING_LINES: usize = 8192;
const LAST_LINES_PATIENCE: Duration = Duration::from_secs(2);

static DROPPED: AtomicU64 = AtomicU64::new(0);

/// Dropping it writes the lines that still wait.
pub struct Logs(Arc<Queue>);

struct Queue(SyncSender<Queued>);

enum Queued {
    Line(Vec<u8>),
    /// Dropped once all before it are written.
    Mark {
        _reached: mpsc::Sender<()>,
    },
}

impl Write for &Queue {
    /// The subscriber writes each line whole.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        if self.0.try_send(Queued::Line(line.to_vec())).is_err() {
            DROPPED.fetch_add(1, Ordering::Relaxed);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// At the level in `RUST_LOG`.
pub fn start(format: LogFormat, default_level: &str) -> Logs {
    let asked = std::env::var(EnvFilter::DEFAULT_ENV).ok().filter(|level| !level.trim().is_empty());
    let filter = asked
        .and_then(|level| EnvFilter::try_new(level).ok())
        .unwrap_or_else(|| EnvFilter::new(default_level));
    let (queue, waiting) = mpsc::sync_channel(MOST_WAITING_LINES);
    std::thread::spawn(move || {
        for queued in waiting {
            if let Queued::Line(line) = queued {
                let _ = io::stderr().write_all(&line);
            }
        }
    });
    let queue = Arc::new(Queue(queue));
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(queue.clone())
        .log_internal_errors(false);
    match format {
        LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
        LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
    }
    // The usual hook writes to standard error itself, and would wait for it.
    std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "panicked")));
    Logs(queue)
}

pub fn dropped_lines() -> u64 {
    DROPPED.load(Ordering::Relaxed)
}

impl Drop for Logs {
    /// On a thread of its own, since the queue may be full for good.
    fn drop(&mut self) {
        let (queue, (_reached, written)) = (self.0.clone(), mpsc::channel());
        std::thread::spawn(move || queue.0.send(Queued::Mark { _reached }).is_ok());
        let _ = written.recv_timeout(LAST_LINES_PATIENCE);
    }
}
