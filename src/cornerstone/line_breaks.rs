//! Browsers post every line break as CRLF, whichever was signed.

pub const CRLF: &str = "\r\n";

/// The likeliest first.
pub const KINDS: [&str; 3] = [CRLF, "\n", "\r"];

/// Each further one triples the mixtures.
const MOST_VARIED: u32 = 5;

pub fn with_only_lf(text: &str) -> String {
    text.replace(CRLF, "\n").replace('\r', "\n")
}

/// `parts` run together, with their line breaks in every mixture of kinds. Each break varies by
/// itself if there are few, and otherwise those of one part vary together.
pub fn mixtures(parts: &[String]) -> impl Iterator<Item = String> + use<> {
    let mut runs = vec![String::new()];
    let parts: Vec<_> = parts.iter().map(|part| with_only_lf(part)).collect();
    let are_few = parts.concat().matches('\n').count() <= MOST_VARIED as usize;
    let pieces = parts.iter().flat_map(|part| part.split_inclusive(|c| are_few && c == '\n'));
    for piece in pieces {
        runs.last_mut().into_iter().for_each(|run| run.push_str(piece));
        if piece.contains('\n') {
            runs.push(String::new());
        }
    }
    let varied = u32::try_from(runs.len() - 1).ok().filter(|count| *count <= MOST_VARIED);
    (0..varied.map_or(0, |count| KINDS.len().pow(count))).map(move |mut choice| {
        let with_next_kind = |run: &String| {
            let kind = KINDS[choice % KINDS.len()];
            choice /= KINDS.len();
            run.replace('\n', kind)
        };
        runs.iter().map(with_next_kind).collect()
    })
}
