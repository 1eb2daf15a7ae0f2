//! `quoin explain`: says why a captured request is refused. It prints no key, and no signature
//! that Quoin would have accepted.

use std::{
    collections::BTreeMap,
    io::{Read, Write, stdin, stdout},
};

use anyhow::{Context, Result, bail, ensure};

use crate::{
    config::decode,
    cornerstone::{Capture, Dialect},
    ids::AccountName,
};

/// Another account's keys only help to name a cause, so one whose keys are missing is left out.
pub fn run(mut dialects: BTreeMap<AccountName, Result<Dialect>>, name: &str) -> Result<()> {
    let dialect = dialects
        .remove(name)
        .with_context(|| format!("--account: there is no account {name}"))??;
    let mut input = Vec::new();
    stdin().read_to_end(&mut input)?;
    let input = decode(&input).map_or(input, String::into_bytes);
    ensure!(!input.trim_ascii().is_empty(), "give the captured URL or form body on standard input");

    let input = unwrapped(input.trim_ascii());
    let capture = Capture::read(&input, &dialect);
    let out = &mut stdout();
    writeln!(out, "Read as:      {}", capture.description())?;
    // Escaped, since a learner typed part of it and it goes to a terminal.
    let printable =
        |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.to_string() };
    writeln!(
        out,
        "Signed text:  {}",
        capture.signed_text().chars().map(printable).collect::<String>()
    )?;
    for note in capture.other_readings() {
        writeln!(out, "Reading:      {}", note.chars().map(printable).collect::<String>())?;
    }
    let Err(refusal) = capture.verdict() else {
        return Ok(writeln!(out, "Verdict:      accepted")?);
    };
    writeln!(out, "Verdict:      refused: {refusal}")?;
    let others = dialects
        .iter()
        .filter_map(|(name, other)| Some((name.as_str(), &other.as_ref().ok()?.keyring)));
    let others: Vec<_> = others.collect();
    for cause in capture.likely_causes(&refusal, &others) {
        writeln!(out, "Likely cause: {}", cause.chars().map(printable).collect::<String>())?;
    }
    bail!("this request would be refused")
}

/// The request itself, out of the quotes, the request line or the cURL command that it came in.
fn unwrapped(input: &[u8]) -> Vec<u8> {
    let unquoted = |word: &[u8]| match word.strip_prefix(b"$").unwrap_or(word) {
        [b'"' | b'\'', inner @ .., b'"' | b'\''] => inner.to_vec(),
        _ => word.to_vec(),
    };
    if ![&b"curl "[..], b"GET ", b"POST "].iter().any(|start| input.starts_with(start)) {
        return unquoted(input);
    }
    let words = input.split(u8::is_ascii_whitespace).map(unquoted);
    let request = words.max_by_key(|word| word.iter().filter(|b| **b == b'&').count());
    // A shell's escapes. An encoded request has no backslash of its own.
    request.into_iter().flatten().filter(|b| *b != b'\\').collect()
}
