//! A stand-in for a chat's incoming webhook. Like Google Chat, it refuses any field but `text`.
//! At another address it is a Teams workflow, which accepts anything and shows only cards.

use std::sync::{Arc, Mutex, MutexGuard};

use axum::{Json, Router, extract::State, http::StatusCode, routing::post};
use serde::Deserialize;
use serde_json::Value;

use super::{eventually, portal::Endpoint, serve};

pub const TOKEN: &str = "chat-secret-token";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Post {
    text: String,
}

pub struct Room {
    pub endpoint: Endpoint,
    pub tries: usize,
    pub messages: Vec<String>,
}

#[derive(Clone)]
pub struct Chat {
    url: String,
    room: Arc<Mutex<Room>>,
}

async fn receive(
    State(room): State<Arc<Mutex<Room>>>,
    Json(Post { text }): Json<Post>,
) -> StatusCode {
    {
        let mut room = room.lock().unwrap();
        room.tries += 1;
        match room.endpoint {
            // Mattermost's limit.
            _ if text.chars().count() > 16_383 => return StatusCode::BAD_REQUEST,
            Endpoint::Up => room.messages.push(text),
            Endpoint::Hanging => {}
            _ => return StatusCode::BAD_GATEWAY,
        }
        if room.endpoint == Endpoint::Up {
            return StatusCode::OK;
        }
    }
    std::future::pending().await
}

async fn run_workflow(State(room): State<Arc<Mutex<Room>>>, Json(post): Json<Value>) -> StatusCode {
    let cards = post["attachments"].as_array().into_iter().flatten();
    room.lock().unwrap().messages.extend(cards.filter_map(shown));
    StatusCode::ACCEPTED
}

/// A line for each block, with a link's address in its place. It knows no block that has Markdown.
fn shown(attachment: &Value) -> Option<String> {
    let card = &attachment["content"];
    let is_card = attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
        && card["type"] == "AdaptiveCard"
        && card.to_string().len() < 28_000;
    let line = |block: &Value| {
        let run = Some(&block["inlines"][0]).filter(|run| run["type"] == "TextRun")?;
        let text = run["selectAction"]["url"].as_str().or(run["text"].as_str())?;
        let gap = if block["separator"] == true { "\n\n" } else { "\n" };
        (block["type"] == "RichTextBlock").then(|| format!("{gap}{text}"))
    };
    card["body"].as_array().filter(|_| is_card)?.iter().map(line).collect()
}

impl Chat {
    pub async fn start() -> Self {
        let room =
            Arc::new(Mutex::new(Room { endpoint: Endpoint::Up, tries: 0, messages: vec![] }));
        let router = Router::new()
            .route(&format!("/{TOKEN}"), post(receive))
            .route("/workflow", post(run_workflow))
            .with_state(room.clone());
        Self { url: serve(router).await, room }
    }

    /// A `[notifications]` table, to which more keys may be added.
    pub fn settings(&self) -> String {
        format!("[notifications]\nchat_url = '{}/{TOKEN}'\n", self.url)
    }

    pub fn settings_as_teams(&self) -> String {
        format!("[notifications]\nchat_url = '{}/workflow'\nchat_format = 'teams'\n", self.url)
    }

    pub fn room(&self) -> MutexGuard<'_, Room> {
        self.room.lock().unwrap()
    }

    pub fn paragraphs(&self, start: &str) -> Vec<String> {
        let all = self.room().messages.join("\n\n");
        all.split("\n\n").filter(|paragraph| paragraph.starts_with(start)).map(Into::into).collect()
    }

    /// Waits for a paragraph that begins so.
    pub async fn hears(&self, start: &str) -> String {
        eventually(start, async || self.paragraphs(start).pop()).await
    }
}
