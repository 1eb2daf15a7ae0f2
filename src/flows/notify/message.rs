//! Gathers what is to be told into one message, whose words no chat reads as markup.

use crate::{config::Server, money::Sums, store::Item, text};

/// These keep a message under 12,000 characters. The rest goes in the next.
const MOST_PARAGRAPHS: usize = 6;
const DETAILS_SHOWN: usize = 3;
const LONGEST_DETAIL: usize = 300;

pub struct Message {
    pub subject: String,
    pub paragraphs: Vec<Paragraph>,
    pub sender: String,
}

/// Tells of all the items that have one title.
pub struct Paragraph {
    pub title: String,
    pub meaning: String,
    /// A line each: the details, and the money at stake.
    pub facts: Vec<String>,
    pub what_to_do: String,
    pub link: String,
}

impl Message {
    /// Also gives the ids of the items that it tells of.
    pub fn gather(server: &Server, items: &[(i64, Item)]) -> (Self, Vec<i64>) {
        // In the order of their latest items, so that the last word on a trouble is the true one.
        let mut paragraphs: Vec<Vec<&(i64, Item)>> = Vec::new();
        for entry in items {
            match paragraphs.iter_mut().find(|alike| alike[0].1.title == entry.1.title) {
                Some(alike) => alike.push(entry),
                None => paragraphs.push(vec![entry]),
            }
        }
        paragraphs.sort_by_key(|alike| alike.last().map(|(id, _)| *id));
        paragraphs.truncate(MOST_PARAGRAPHS);
        let told = paragraphs.iter().flatten().map(|(id, _)| *id).collect();

        let paragraphs: Vec<Vec<_>> =
            paragraphs.iter().map(|alike| alike.iter().map(|(_, item)| item).collect()).collect();
        let more = match paragraphs.len() {
            0 | 1 => String::new(),
            count => format!(", and {} more", count - 1),
        };
        let subject = format!(
            "Quoin: {}{more}",
            paragraphs.first().map(|alike| title(alike)).unwrap_or_default()
        );
        let paragraphs = paragraphs.iter().filter_map(|alike| paragraph(alike)).collect();
        let host = server.public_url.url().host_str().unwrap_or_default();
        (Self { subject, paragraphs, sender: format!("From Quoin at {host}") }, told)
    }

    pub fn text(&self) -> String {
        let text = |Paragraph { title, meaning, facts, what_to_do, link }: &Paragraph| {
            format!("{title}\n{meaning}\n{}\n{what_to_do}\n{link}\n\n", facts.join("\n"))
        };
        self.paragraphs.iter().map(text).collect::<String>() + &self.sender
    }
}

fn title(alike: &[&Item]) -> String {
    match alike {
        [] => String::new(),
        [only] => inert(&only.title),
        [first, ..] => format!("{} ({} times)", inert(&first.title), alike.len()),
    }
}

fn paragraph(alike: &[&Item]) -> Option<Paragraph> {
    let Item { meaning, what_to_do, link, .. } = alike.first()?;
    let detail =
        |item: &&Item| format!("• {}", inert(&text::truncated(&item.detail, LONGEST_DETAIL)));
    let mut facts: Vec<_> = alike.iter().take(DETAILS_SHOWN).map(detail).collect();
    if alike.len() > DETAILS_SHOWN {
        facts.push(format!("• and {} more", alike.len() - DETAILS_SHOWN));
    }
    let stake: Sums = alike.iter().flat_map(|item| item.stake.iter()).collect();
    if !stake.is_empty() {
        facts.push(format!("At stake: {stake}"));
    }
    Some(Paragraph {
        title: title(alike),
        meaning: meaning.clone(),
        facts,
        what_to_do: format!("What to do: {what_to_do}"),
        link: link.clone(),
    })
}

/// Chats differ in how to escape, so whatever would mention, link or style in any of them is
/// swapped for a character that looks like it.
fn inert(outside: &str) -> String {
    let letters: Vec<char> =
        outside.replace("://", ": //").replace("www.", "www․").chars().collect();
    let is_inside_a_word = |at: usize| {
        [at.wrapping_sub(1), at + 1]
            .iter()
            .all(|at| letters.get(*at).is_some_and(char::is_ascii_alphanumeric))
    };
    let swap = |(at, letter): (usize, &char)| match *letter {
        '_' if is_inside_a_word(at) => '_',
        // Their full-width forms.
        markup @ ('<' | '>' | '&' | '@' | '*' | '_' | '~' | '`' | '[' | ']' | '#' | '\\' | '|') => {
            char::from_u32(u32::from(markup) + 0xFEE0).unwrap_or(' ')
        }
        other if crate::text::is_blank(other) => ' ',
        other => other,
    };
    letters.iter().enumerate().map(swap).collect()
}
