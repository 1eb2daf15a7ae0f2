//! `quoin reconcile`: compares the books, and prints the result for a clerk or a program.

use std::{
    fs::File,
    io::{IsTerminal, Seek, Write, stderr, stdout},
    path::{Path, PathBuf},
    process::ExitCode,
    sync::Arc,
};

use anyhow::{Context, Result, ensure};
use chrono::NaiveDate;

use crate::{
    app::App,
    books::{files::LARGEST_FILE, report::Report},
    flows::reconcile::{Files, Job},
    ids::AccountName,
    store::Selection,
};

/// For anything that kept a book from being compared. 1 means differences.
pub const COULD_NOT_CHECK: u8 = 2;

#[derive(clap::Args)]
pub struct Options {
    /// The account to reconcile
    #[arg(long, value_name = "NAME")]
    account: AccountName,
    /// The first day, in server.time_zone
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
    from: NaiveDate,
    /// The last day
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = Selection::day)]
    to: NaiveDate,
    /// Cornerstone's transaction report for those days, as CSV or XLSX. Without one, its API is asked if
    /// the settings have it
    #[arg(long, value_name = "FILE")]
    cornerstone: Option<PathBuf>,
    /// A provider's statement, to use in place of asking it
    #[arg(long, value_name = "PROVIDER=FILE")]
    statement: Vec<String>,
    /// Text for people, or JSON
    #[arg(long, value_enum, ignore_case = true, default_value = "text")]
    format: Format,
    /// Also book what providers confirm, record their fees, and open a case for each difference
    #[arg(long)]
    open_cases: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub async fn run(app: &App, options: Options) -> Result<ExitCode> {
    let Options { account, from, to, .. } = &options;
    ensure!(from <= to, "--from: is after --to");
    let account = app
        .account(account)
        .ok()
        .with_context(|| format!("--account: there is no account {account}"))?;
    let report = options.cornerstone.as_deref().map(open).transpose().context("--cornerstone")?;
    let mut files = Files::default();
    files.by_book.extend(report.map(|file| (None, file)));
    app.store.expect_migrated().await?;
    for statement in &options.statement {
        let (provider, path) =
            statement.split_once('=').context("--statement: expected PROVIDER=FILE")?;
        let file = open(Path::new(path)).context("--statement")?;
        ensure!(
            files.by_book.insert(Some(provider.into()), file).is_none(),
            "--statement: {provider} has two"
        );
    }

    let progress = |step: String| {
        if stderr().is_terminal() {
            eprint!("\r\x1b[K{step}");
        }
    };
    let job = Job {
        app,
        account,
        from: *from,
        to: *to,
        now: app.now(),
        writes: options.open_cases,
        progress: Arc::new(progress),
    };
    let report = job.run(&account.providers, &files).await;
    progress(String::new());
    let report = report?;
    if job.writes {
        job.keep("command", &report).await?;
    }
    let out = &mut std::io::BufWriter::new(stdout());
    let printed = match options.format {
        Format::Text => print(out, &report),
        Format::Json => writeln!(out, "{}", serde_json::to_string_pretty(&report)?),
    };
    // A reader that has had enough does not change the verdict.
    printed.and_then(|()| out.flush()).or_else(|error| {
        if error.kind() == std::io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
    })?;
    Ok(match () {
        () if !report.differences.is_empty() => ExitCode::FAILURE,
        () if !report.is_complete() => COULD_NOT_CHECK.into(),
        () => ExitCode::SUCCESS,
    })
}

/// A file is read more than once, so a pipe is copied first.
fn open(path: &Path) -> Result<File> {
    let mut file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    if file.metadata()?.is_file() {
        return Ok(file);
    }
    let mut copy = tempfile::tempfile()?;
    std::io::copy(&mut std::io::Read::take(&mut file, LARGEST_FILE + 1), &mut copy)
        .with_context(|| format!("cannot read {}", path.display()))?;
    copy.rewind()?;
    Ok(copy)
}

fn print(out: &mut impl Write, report: &Report) -> std::io::Result<()> {
    // Ids come from outside, and this goes to a terminal.
    let safe = |text: &str| text.replace(char::is_control, " ");
    writeln!(
        out,
        "Account {}, from {} to {} ({})",
        report.account, report.from, report.to, report.time_zone
    )?;
    for book in &report.books {
        writeln!(out, "\n{}: {}", book.name, book.standing)?;
        for note in &book.notes {
            writeln!(out, "  {}", safe(note))?;
        }
        for (what, own, theirs) in book.rows() {
            writeln!(out, "  {what:<9} in Quoin: {own:<24} there: {theirs}")?;
        }
        for bridge in book.bridges.iter().filter(|bridge| !bridge.steps().is_empty()) {
            writeln!(out, "  {}", bridge.title())?;
            writeln!(out, "    {:<60}{:>16}", "All in Quoin", bridge.in_quoin.to_string())?;
            for (what, amount) in bridge.steps() {
                writeln!(out, "    + {what:<58}{:>16}", amount.to_string())?;
            }
            writeln!(out, "    = {:<58}{:>16}", "All there", bridge.theirs.to_string())?;
        }
        if book.undecided > 0 {
            writeln!(
                out,
                "  Undecided, being inside their window or at the period's edge: {}",
                book.undecided
            )?;
        }
    }
    for (difference, number) in report.differences.iter().zip(1..) {
        let (kind, reference) = (difference.kind, safe(&difference.reference));
        writeln!(
            out,
            "\n{number}. {} ({kind}): {reference}, against {}",
            kind.title(),
            difference.book
        )?;
        writeln!(out, "   {}\n   What to do: {}", safe(&difference.detail), difference.what_to_do)?;
    }
    writeln!(out, "\n{}", report.verdict())
}
