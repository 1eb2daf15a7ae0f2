//! A comparison that an operator asks for, and the choice of its file's columns.

use std::{fs::File, sync::Arc, time::Duration};

use anyhow::Result;

use super::{
    Files, Job,
    columns::{self, with_source},
};
use crate::{
    app::{
        App,
        desk::{Errand, Turn, Upload},
    },
    books::report::{BookResult, Standing},
    text,
};

const KEPT_FOR: Duration = Duration::from_secs(3600);

pub enum Given {
    Nothing,
    File(File),
    /// Its columns have just been chosen.
    Again(Arc<Upload>),
}

#[derive(PartialEq)]
pub enum Ended {
    Compared,
    NeedsColumns,
}

pub async fn run(app: Arc<App>, turn: Turn, errand: Errand, given: Given) -> Result<Ended> {
    let (Errand { from, to, writes, .. }, provider) = (errand.clone(), errand.provider.as_ref());
    let (account, progress) = (app.account(&errand.account)?, turn.progress());
    let job = Job { app: &app, account, from, to, now: app.now(), writes, progress };
    let files =
        |file| Files { by_book: [(errand.provider.clone(), file)].into(), are_uploads: true };
    let (files, upload) = match given {
        Given::Nothing => (Files::default(), None),
        Given::Again(upload) => (files(upload.file.try_clone()?), Some(upload)),
        Given::File(file) => {
            let files = files(file.try_clone()?);
            // The comparison says what is wrong with a file that cannot be looked over.
            let upload = look_over(&job, &files, &errand, file).await.ok().flatten().map(Arc::new);
            app.desk.keep(upload.clone());
            if let Some(id) = upload.as_ref().map(|upload| upload.id.clone()) {
                let app = app.clone();
                tokio::spawn(async move {
                    tokio::time::sleep(KEPT_FOR).await;
                    app.desk.forget(&id);
                });
            }
            (files, upload)
        }
    };
    if let Some(upload) = upload.as_ref().filter(|_| provider.is_none())
        && columns::chosen(&app, account, None).await?.is_none()
    {
        upload.ask(Some("Its columns have not been chosen yet.".to_owned()));
        return Ok(Ended::NeedsColumns);
    }
    let report = job.run(&account.providers, &files).await?;
    job.keep("console", &report).await?;
    let Some(upload) = upload else { return Ok(Ended::Compared) };
    let own = report.books.iter().find(|book| book.name == BookResult::name_of(provider));
    let unread =
        own.filter(|book| book.standing == Standing::CouldNotCheck && book.bridges.is_empty());
    upload.ask(
        unread
            .and_then(|book| book.notes.first())
            .map(|why| format!("It could not be read: {why}")),
    );
    Ok(if unread.is_some() { Ended::NeedsColumns } else { Ended::Compared })
}

async fn look_over(
    job: &Job<'_>,
    files: &Files,
    errand: &Errand,
    file: File,
) -> Result<Option<Upload>> {
    (job.progress)("Looking at the file's columns".to_owned());
    let Some(guess) = job.guess(files, errand.provider.as_ref()).await? else { return Ok(None) };
    let (words, guess) =
        with_source(&file, true, |source| Ok((guess.words(source)?, guess))).await?;
    let (id, errand) = (text::random(16), errand.clone());
    Ok(Some(Upload { id, errand, file, guess, words, question: None.into() }))
}
