//! A message as the Adaptive Card that a Teams workflow posts.

use serde_json::{Value, json};

use super::message::{Message, Paragraph};

/// Keeps the card under Teams' 28 KB in any script. A workflow drops a larger one silently.
const LONGEST_DETAIL_BYTES: usize = 600;

pub fn post(message: &Message) -> Value {
    let paragraphs = message.paragraphs.iter().flat_map(blocks);
    let body: Vec<_> =
        paragraphs.chain([block(&message.sender, json!({ "isSubtle": true }))]).collect();
    json!({
        "type": "message",
        // For a workflow of one's own that posts this field.
        "text": message.text(),
        "attachments": [{
            "contentType": "application/vnd.microsoft.card.adaptive",
            "contentUrl": null,
            "content": {
                "$schema": "http://adaptivecards.io/schemas/adaptive-card.json",
                "type": "AdaptiveCard",
                "version": "1.2",
                "msteams": { "width": "Full" },
                "body": body,
            },
        }],
    })
}

fn blocks(Paragraph { title, meaning, facts, what_to_do, link }: &Paragraph) -> Vec<Value> {
    let facts = facts.iter().map(|fact| &fact[..fact.floor_char_boundary(LONGEST_DETAIL_BYTES)]);
    let lines = [meaning.as_str()].into_iter().chain(facts).chain([what_to_do.as_str()]);
    let open = json!({ "type": "Action.OpenUrl", "url": link });
    let mut heading = block(title, json!({ "weight": "Bolder" }));
    heading["separator"] = true.into();
    ([heading].into_iter())
        .chain(lines.map(|line| block(line, json!({}))))
        .chain([block("Open the console", json!({ "color": "Accent", "selectAction": open }))])
        .collect()
}

/// A `TextRun` has no Markdown, unlike a `TextBlock`. It would still fill in `{{DATE(…)}}`.
fn block(text: &str, mut run: Value) -> Value {
    run["type"] = "TextRun".into();
    run["text"] = text.replace('{', "｛").into();
    json!({ "type": "RichTextBlock", "inlines": [run] })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{config::read_table, flows::notify::items, store::Item};

    #[test]
    fn the_fullest_card_fits_and_outside_words_stay_text() {
        let server = read_table("", toml::toml! { public_url = "https://pay.test" }).unwrap();
        let words = "{{DATE(2026-01-01T00:00:00Z)}} <at>all</at> [a](https://b.test)";
        let item = |id: i64| Item {
            title: format!("Kind {}", id % 10),
            meaning: "m".repeat(400),
            detail: format!("{words}{}", "😀".repeat(500)),
            what_to_do: "w".repeat(400),
            ..items::test(&server)
        };
        let items: Vec<_> = (0..100).map(|id| (id, item(id))).collect();
        let card = post(&Message::gather(&server, &items).0)["attachments"].to_string();
        assert!(card.len() < 28_000, "{}", card.len());
        assert!(["{{", "<at>", "[a]", "://b.test"].iter().all(|markup| !card.contains(markup)));
    }
}
