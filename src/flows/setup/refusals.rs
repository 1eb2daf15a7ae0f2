//! Keeps the latest refused messages for the console, and works out why each request was refused.
//! Neither is done while the sender waits.

use std::time::Instant;

use crate::{
    app::{
        App,
        signals::{Specimen, Undiagnosed},
    },
    cornerstone::{Capture, Refusal},
    store::{self, MessageKind, Refused},
};

/// A diagnosis signs the request many thousand times.
const LARGEST_DIAGNOSED: usize = 16 * 1024;
/// Before the next refusals are stored.
const DIAGNOSES_AT_A_TIME: usize = 4;
const TOO_LARGE: &str = "it is too large to be worked out here. Give it to `quoin explain`.";

/// Why, in words of which the sender chose none.
pub enum Reason<'a> {
    Protocol(&'a Refusal),
    Fixed(&'static str),
}

/// `capture` is the request in pieces, which together are what `quoin explain` reads. A notice
/// has none.
pub fn note(
    app: &App,
    (kind, addressee): (MessageKind, &str),
    request_id: String,
    reason: Reason,
    capture: &[&[u8]],
) {
    let (reason, is_in_the_fields) = match reason {
        Reason::Protocol(refusal) => (
            without_quotes(refusal),
            !matches!(refusal, Refusal::WrongHeader(_) | Refusal::ReusedId),
        ),
        Reason::Fixed(text) => (text.to_owned(), false),
    };
    let (causes, specimen) = match capture.iter().map(|piece| piece.len()).sum() {
        _ if !is_in_the_fields => (Some(Vec::new()), None),
        0..=LARGEST_DIAGNOSED => {
            (None, Some(Specimen { settings: app.settings.clone(), capture: capture.concat() }))
        }
        _ => (Some(vec![TOO_LARGE.to_owned()]), None),
    };
    let (addressee, at) = (addressee.to_owned(), app.now());
    app.signals
        .refusals
        .note(Refused { request_id, kind, addressee, at, reason, causes }, specimen);
}

fn without_quotes(refusal: &Refusal) -> String {
    match refusal {
        Refusal::RepeatedField(_) => "a field is sent twice".into(),
        Refusal::UnexpectedField(_) => {
            "a field is neither expected at its place nor a declared fixed parameter".into()
        }
        // Any name in these is the protocol's, or from the settings.
        Refusal::MissingSignature(_)
        | Refusal::MissingField(_)
        | Refusal::MalformedField(..)
        | Refusal::WrongParameter(_)
        | Refusal::WrongHeader(_)
        | Refusal::TooManyFields
        | Refusal::NotUtf8
        | Refusal::MalformedName
        | Refusal::BadSignature
        | Refusal::ForeignReturnUrl
        | Refusal::ReusedId => refusal.to_string(),
    }
}

/// It makes no call to Postgres while nothing is refused.
pub async fn store_and_diagnose(app: &App) -> store::Result<()> {
    let held = &app.signals.refusals;
    let unstored = held.take_unstored();
    if !unstored.is_empty() {
        app.store.keep_refusals(&unstored).await?;
    }
    for waiting in std::iter::from_fn(|| held.next_to_diagnose()).take(DIAGNOSES_AT_A_TIME) {
        let Undiagnosed { request_id, kind, addressee, specimen } = waiting;
        let (began, account) = (Instant::now(), addressee.clone());
        let causes = tokio::task::spawn_blocking(move || diagnose(&account, &specimen)).await;
        held.charge(kind, addressee, began.elapsed());
        if let Ok(causes) = causes {
            app.store.explain_refusal(&request_id, &causes).await?;
        }
    }
    Ok(())
}

fn diagnose(account: &str, Specimen { settings, capture }: &Specimen) -> Vec<String> {
    let Some(own) = settings.accounts.get(account) else { return Vec::new() };
    let others: Vec<_> = (settings.accounts.values())
        .filter(|other| other.name != own.name)
        .map(|other| (other.name.as_str(), &other.dialect.keyring))
        .collect();
    let capture = Capture::read(capture, &own.dialect).without_quotes();
    let Err(refusal) = capture.verdict() else { return Vec::new() };
    let mut causes = capture.likely_causes(&refusal, &others);
    causes.dedup();
    causes
}
