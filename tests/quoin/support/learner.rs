//! A browser without JavaScript or cookies, which stops where Quoin sends it back to the portal.

use reqwest::{RequestBuilder, StatusCode, header::HeaderMap};
use scraper::{Html, Selector};

use super::{Message, eventually, http, portal::KEY};

#[derive(Debug)]
pub struct Seen {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: String,
}

impl Seen {
    pub async fn of(request: RequestBuilder) -> Self {
        let reply = request.send().await.unwrap();
        Self {
            status: reply.status(),
            headers: reply.headers().clone(),
            body: reply.text().await.unwrap(),
        }
    }

    pub async fn at(url: &str) -> Self {
        Self::of(http().get(url)).await
    }

    pub async fn posting(url: &str, form: impl Into<reqwest::Body>) -> Self {
        Self::of(post_form(url, form)).await
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        let page = Html::parse_document(&self.body);
        page.select(&Selector::parse(selector).unwrap())
            .map(|found| found.text().collect())
            .collect()
    }

    pub fn attributes(&self, selector: &str, name: &str) -> Vec<String> {
        let (page, selector) =
            (Html::parse_document(&self.body), Selector::parse(selector).unwrap());
        page.select(&selector).filter_map(|found| found.attr(name)).map(Into::into).collect()
    }

    pub fn heading(&self) -> String {
        self.texts("h1").concat()
    }

    pub fn actions(&self) -> Vec<String> {
        self.attributes("button[name=action]", "value")
    }

    /// The fields that this redirect, link or form takes to the portal, still signed.
    pub fn carried(&self) -> Option<Message> {
        let links = self.attributes("a.primary", "href");
        let mut urls = links.iter().map(String::as_str).chain([self.header("location")]);
        if let Some((_, query)) = urls.find_map(|url| url.split_once("?qs=")) {
            return Some(Message(Message::decode(query).0.split_off(1)));
        }
        let [names, values] =
            ["name", "value"].map(|part| self.attributes("form[action*='?qs='] input", part));
        (!names.is_empty()).then(|| Message(names.into_iter().zip(values).collect()))
    }

    /// What the portal is told, with its signature checked.
    #[track_caller]
    pub fn answer(&self) -> Message {
        let carried = self.carried();
        carried
            .unwrap_or_else(|| panic!("no result: {} {}", self.status, self.heading()))
            .verified(KEY)
    }
}

pub fn post_form(url: &str, form: impl Into<reqwest::Body>) -> RequestBuilder {
    http().post(url).header("content-type", "application/x-www-form-urlencoded").body(form)
}

#[derive(Clone)]
pub struct Learner {
    pub request: Message,
    /// The checkout page.
    pub url: String,
}

impl Learner {
    pub fn id(&self) -> &str {
        self.request.id()
    }

    pub async fn look(&self) -> Seen {
        Seen::at(&self.url).await
    }

    pub async fn press(&self, action: &str) -> Seen {
        self.follow(Seen::posting(&self.url, format!("action={action}")).await).await
    }

    pub async fn choose(&self, provider: &str) -> Seen {
        self.press(&format!("pay&provider={provider}")).await
    }

    pub async fn come_back(&self) -> Seen {
        self.follow(Seen::at(&format!("{}/return?order_id=ignored", self.url)).await).await
    }

    /// Reloads, as the page does, until it has a result for the portal.
    pub async fn wait_for_answer(&self) -> Message {
        eventually("a result", async || self.look().await.carried()).await.verified(KEY)
    }

    async fn follow(&self, seen: Seen) -> Seen {
        if seen.header("location") == self.url { self.look().await } else { seen }
    }
}
