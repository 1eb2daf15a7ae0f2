//! A payment or a refund request in Cornerstone's books, and what Cornerstone makes of it.

use std::time::{Duration, Instant};

use super::WINDOW;
use crate::support::{Message, portal::Portal};

pub struct Transaction {
    pub id: String,
    pub paise: i64,
    /// Quoin's window opens after this.
    pub sent_at: Instant,
    /// Never before Quoin's own, however long the request was on its way.
    pub deadline: Instant,
    /// By return or by answer.
    told: Vec<(Instant, Message)>,
}

pub fn rupees(paise: i64) -> String {
    format!("{}.{:02}", paise / 100, paise % 100)
}

impl Transaction {
    /// For the moment when its request has been answered, or given up.
    pub fn new(id: &str, paise: i64, sent_at: Instant) -> Self {
        Self { id: id.into(), paise, sent_at, deadline: Instant::now() + WINDOW, told: vec![] }
    }

    pub fn tell(&mut self, message: Message) {
        self.told.push((Instant::now(), message));
    }

    /// Everything that Cornerstone heard of it, webhooks included, in order.
    pub fn heard(&self, portal: &Portal) -> Vec<(Instant, Message)> {
        let webhooks = portal.attempts(&self.id).into_iter().filter(|hook| hook.accepted);
        let mut heard: Vec<_> =
            webhooks.map(|hook| (hook.at, hook.fields)).chain(self.told.clone()).collect();
        heard.sort_by_key(|(at, _)| *at);
        heard
    }

    /// Cornerstone goes by the first success or failure within the window.
    pub fn final_word(&self, portal: &Portal) -> Option<(Instant, Message)> {
        let mut heard = self.heard(portal).into_iter();
        heard.find(|(at, message)| message.status() != "300" && *at < self.deadline)
    }

    pub fn counts_as_success(&self, portal: &Portal) -> bool {
        self.final_word(portal).is_some_and(|(_, message)| message.status() == "100")
    }

    /// Waits for a final word or the deadline.
    pub async fn decided(&self, portal: &Portal) {
        while self.final_word(portal).is_none() && Instant::now() < self.deadline {
            tokio::time::sleep(Duration::from_millis(200)).await;
        }
    }

    /// The reference and the paise of each success that Cornerstone heard, in time or not.
    pub fn successes(&self, portal: &Portal) -> Vec<(String, i64)> {
        let field = |message: &Message, ending| {
            message.0.iter().find(|(name, _)| name.ends_with(ending)).unwrap().1.clone()
        };
        let heard = self.heard(portal).into_iter().filter(|(_, message)| message.status() == "100");
        let paise = |message: &Message| field(message, "amount").replace('.', "").parse().unwrap();
        heard.map(|(_, message)| (field(&message, "transaction_id"), paise(&message))).collect()
    }

    pub fn describe(&self, portal: &Portal) -> String {
        let heard = self.heard(portal).into_iter();
        let heard =
            heard.map(|(at, said)| format!("{} at {:.1?}", said.status(), at - self.sent_at));
        let (heard, deadline) = (heard.collect::<Vec<_>>(), self.deadline - self.sent_at);
        format!("{} for {} heard {heard:?}, due by {deadline:.1?}", self.id, rupees(self.paise))
    }
}
