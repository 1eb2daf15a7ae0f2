//! The page on which a clerk says which column of an uploaded file holds what.

use std::sync::Arc;

use askama::Template;
use axum::{body::Body, extract::State, http::StatusCode};
use strum::VariantArray;

use super::{BUSY, launch};
use crate::{
    app::{App, desk::Upload},
    books::{
        files::words::{self, Status, folded},
        report::BookResult,
    },
    config::{Columns, DateOrder, DecimalMark, Habit, Purpose, RowType},
    flows::{
        operators::sessions::Session,
        reconcile::{columns, upload::Given},
    },
    web::{
        Problem, Shared, body,
        console::{self, Page, STYLE, Shell, Tab, access::FORBIDDEN},
    },
};

const ROWS_SHOWN: usize = 5;
/// The columns whose words are chosen too.
const WORDED: [Purpose; 3] = [Purpose::Status, Purpose::Type, Purpose::Method];
const GONE: Problem =
    Problem::Rejected(StatusCode::CONFLICT, "that file is no longer held: upload it again");

#[derive(Template)]
#[template(path = "console/columns.html")]
struct Chooser<'a> {
    shell: Shell<'a>,
    upload: &'a Upload,
    notice: Option<String>,
    columns: Columns,
    /// The settings', which cannot be changed here.
    fixed: Columns,
}

struct Word<'a> {
    text: &'a str,
    rows: usize,
    /// As a value of the form. Empty if it is not known.
    meaning: String,
}

impl Chooser<'_> {
    fn is_statement(&self) -> bool {
        self.upload.errand.provider.is_some()
    }

    fn purposes(&self) -> impl Iterator<Item = &Purpose> {
        Purpose::VARIANTS.iter().filter(|it| self.is_statement() || !it.is_only_for_statements())
    }

    fn place(&self, purpose: &Purpose) -> Option<usize> {
        self.upload.guess.place_of(self.columns.get(*purpose)?)
    }

    /// A method that is not chosen is still shown with its words, since they tell whether it matters.
    fn unused(&self) -> Vec<String> {
        let described = |(purpose, name): (Purpose, &str)| {
            let words = self
                .upload
                .guess
                .place_of(name)
                .and_then(|place| self.upload.words[place].as_ref());
            let words: Vec<_> = words.into_iter().flat_map(|words| words.keys().cloned()).collect();
            let label = purpose.label().to_lowercase();
            match WORDED.contains(&purpose) && !words.is_empty() {
                true => format!("{name} ({label}: {})", words.join(", ")),
                false => format!("{name} ({label})"),
            }
        };
        self.upload
            .guess
            .unused(&self.columns, self.is_statement())
            .into_iter()
            .map(described)
            .collect()
    }

    fn words(&self, purpose: &Purpose) -> Vec<Word<'_>> {
        let meaning = |word: &str| match purpose {
            Purpose::Status => words::status(word, &self.columns).map(|it| it.to_string()),
            Purpose::Type => {
                words::row_type(word, &self.columns, self.is_statement()).map(|it| it.to_string())
            }
            _ => {
                let mut own = self.columns.only.iter().flat_map(|only| &only.values);
                own.any(|own| folded(own) == word).then(|| "ours".to_owned())
            }
        };
        let found = self.place(purpose).and_then(|place| self.upload.words[place].as_ref());
        let words = found.into_iter().flatten();
        words
            .map(|(text, &rows)| Word {
                text,
                rows,
                meaning: meaning(&folded(text)).unwrap_or_default(),
            })
            .collect()
    }

    /// Each as a value of the form, and in words.
    fn meanings(purpose: &Purpose) -> Vec<(String, String)> {
        let values: Vec<_> = match purpose {
            Purpose::Status => Status::VARIANTS.iter().map(ToString::to_string).collect(),
            _ => RowType::VARIANTS.iter().map(ToString::to_string).collect(),
        };
        values.into_iter().map(|value| (value.clone(), value.replace('_', " "))).collect()
    }

    fn holds(&self, purpose: &Purpose, name: &str) -> bool {
        self.columns.get(*purpose).is_some_and(|own| folded(own) == folded(name))
    }

    fn has_habit(&self, habit: &Habit) -> bool {
        self.columns.layout.iter().flatten().any(|own| own == habit)
    }
}

fn held(app: &App, session: &Session) -> Result<Arc<Upload>, Problem> {
    session.can_act().then_some(()).ok_or(FORBIDDEN)?;
    app.desk.upload().ok_or(GONE)
}

fn page(
    app: &App,
    session: &Session,
    upload: &Upload,
    columns: Columns,
    notice: Option<String>,
) -> Page {
    let (account, provider) =
        (app.account(&upload.errand.account)?, upload.errand.provider.as_ref());
    let fixed = columns::in_settings(app, account, provider).cloned().unwrap_or_default();
    let (shell, columns) = (Shell::new(app, session, Tab::Reconciliation), fixed.over(columns));
    console::show(&Chooser { shell, upload, notice, columns, fixed })
}

pub async fn show(State(app): Shared, session: Session) -> Page {
    let upload = held(&app, &session)?;
    let (guess, account) = (&upload.guess, app.account(&upload.errand.account)?);
    let chosen = columns::chosen(&app, account, upload.errand.provider.as_ref()).await?;
    let fits = |it: &Columns| {
        [&it.key_column, &it.amount_column].iter().all(|name| guess.place_of(name).is_some())
    };
    let mut shown = chosen.filter(fits).unwrap_or_default();
    for (purpose, name) in guess.columns.named() {
        let is_spoken_for = shown.ignored_columns.iter().any(|own| own == name)
            || shown.named().any(|(_, own)| own == name);
        if shown.get(purpose).is_none_or(|own| guess.place_of(own).is_none()) && !is_spoken_for {
            shown.set(purpose, name);
        }
    }
    page(&app, &session, &upload, shown, upload.question())
}

pub async fn choose(State(app): Shared, session: Session, body: Body) -> Page {
    let form = Form(body::form(&app, body).await?);
    let operator = session.acting(form.get("token")).ok_or(FORBIDDEN)?;
    let upload =
        Some(held(&app, &session)?).filter(|it| it.id == form.get("upload")).ok_or(GONE)?;
    let (errand, provider) = (upload.errand.clone(), upload.errand.provider.as_ref());
    let fixed = columns::in_settings(&app, app.account(&errand.account)?, provider);
    let (mut chosen, is_whole) = form.columns(&upload, fixed);
    if let Err(missing) = is_whole {
        return page(&app, &session, &upload, chosen, Some(missing.to_owned()));
    }
    let unused = upload.guess.unused(&chosen, provider.is_some());
    chosen.ignored_columns = unused.into_iter().map(|(_, name)| name.to_owned()).collect();
    let book = BookResult::name_of(provider);
    app.store.keep_column_map(&errand.account, book, &chosen, &operator.actor()).await?;
    tracing::info!(operator = session.name, account = %errand.account, book, "chose a file's columns");
    let turn = app.desk.try_turn().ok_or(BUSY)?;
    launch(&app, turn, errand, Given::Again(upload)).await
}

struct Form(Vec<(String, String)>);

impl Form {
    fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(own, _)| own == name).map_or("", |(_, value)| value)
    }

    /// With what is still missing, if anything is.
    fn columns(
        &self,
        upload: &Upload,
        fixed: Option<&Columns>,
    ) -> (Columns, Result<(), &'static str>) {
        let (guess, mut columns, mut is_whole) = (&upload.guess, Columns::default(), Ok(()));
        for &purpose in Purpose::VARIANTS {
            let place = self.get(&purpose.to_string()).parse::<usize>().ok();
            let chosen = place.and_then(|place| guess.header().get(place)).map(String::as_str);
            if let Some(name) = fixed.and_then(|fixed| fixed.get(purpose)).or(chosen) {
                columns.set(purpose, &crate::text::storable(name));
            }
        }
        for purpose in WORDED {
            let Some(place) = columns.get(purpose).and_then(|name| guess.place_of(name)) else {
                continue;
            };
            let are_shown = self.get(&format!("{purpose}.shown")) == place.to_string();
            let words = upload.words[place].iter().flat_map(|words| words.keys()).enumerate();
            let all_meant = words.fold(true, |all, (number, word)| {
                let meaning = if are_shown { self.get(&format!("{purpose}.{number}")) } else { "" };
                set_meaning(&mut columns, purpose, word, meaning) && all
            });
            if upload.words[place].is_none()
                && purpose == Purpose::Method
                && fixed.is_none_or(|it| it.only.is_none())
            {
                is_whole =
                    Err("That column holds too many different words to be the payment method.");
            } else if !are_shown || !all_meant {
                is_whole = Err("Say below what each word means.");
            }
        }
        let ticked =
            Habit::VARIANTS.iter().filter(|habit| !self.get(&habit.to_string()).is_empty());
        columns.layout = (!self.get("layout").is_empty()).then(|| ticked.copied().collect());
        columns.decimal_mark = self.get("decimal_mark").parse::<DecimalMark>().ok();
        columns.date_order = self.get("date_order").parse::<DateOrder>().ok();
        if columns.get(Purpose::Key).zip(columns.get(Purpose::Amount)).is_none() {
            is_whole = Err("Choose the columns of the id and the amount.");
        } else if is_whole.is_ok()
            && columns.only.as_ref().is_some_and(|only| only.values.is_empty())
            && fixed.is_none_or(|it| it.only.is_none())
        {
            is_whole = Err("Tick the payment methods that go through Quoin.");
        }
        (columns, is_whole)
    }
}

/// Says whether the word then has one. A method that is not ticked is another's.
fn set_meaning(columns: &mut Columns, purpose: Purpose, word: &str, meaning: &str) -> bool {
    let word = word.to_owned();
    match (purpose, meaning.parse(), meaning.parse()) {
        (Purpose::Status, Ok(status), _) => {
            // With both lists there, a word that comes next month is asked about.
            let paid = columns.paid_statuses.get_or_insert_default();
            let unpaid = columns.unpaid_statuses.get_or_insert_default();
            match status {
                Status::Paid => paid.push(word),
                Status::Unpaid => unpaid.push(word),
                Status::Refunded => columns.refunded_statuses.push(word),
            }
        }
        (Purpose::Type, _, Ok(row_type)) => drop(columns.types.insert(word, row_type)),
        (Purpose::Method, ..) => {
            columns
                .only
                .iter_mut()
                .filter(|_| !meaning.is_empty())
                .for_each(|only| only.values.push(word.clone()));
        }
        _ => return false,
    }
    true
}
