//! Someone using the console.

use std::sync::LazyLock;

use reqwest::RequestBuilder;
use scraper::{Html, Selector};

use super::{
    Message, Seen, World, http,
    learner::post_form,
    process::{command, finish},
};

pub const PASSWORD: &str = "correct horse battery";

/// Two operators: `acting` and `reading`.
pub static OPERATORS: LazyLock<String> = LazyLock::new(|| {
    let hash = finish(&mut command(&["hash-password"]), format!("{PASSWORD}\n").as_bytes()).out;
    let table = |name, role| {
        format!("[operators.{name}]\nrole = '{role}'\npassword_hash = '{}'\n", hash.trim())
    };
    table("acting", "acting") + &table("reading", "read_only")
});

#[derive(Debug)]
pub struct Operator {
    pub console: String,
    pub cookie: String,
}

/// A form as a page offered it.
#[derive(Clone)]
pub struct Form {
    pub path: String,
    pub fields: Message,
}

impl Form {
    pub fn with(self, name: &str, value: &str) -> Self {
        Self { fields: self.fields.with(name, value), ..self }
    }
}

impl Operator {
    pub async fn try_log_in(ops_url: &str, name: &str, password: &str) -> Result<Self, Seen> {
        let console = format!("{ops_url}/console");
        let form = Message::of(&[("name", name), ("password", password)]).encode();
        let seen = Seen::posting(&format!("{console}/login"), form).await;
        match seen.header("set-cookie").split_once(';') {
            Some((cookie, _)) => Ok(Self { console, cookie: cookie.into() }),
            None => Err(seen),
        }
    }

    pub async fn log_in(world: &World, name: &str) -> Self {
        Self::try_log_in(&world.quoin.ops_url, name, PASSWORD).await.unwrap()
    }

    pub async fn get(&self, path: &str) -> Seen {
        Seen::of(http().get(format!("{}{path}", self.console)).header("cookie", &self.cookie)).await
    }

    /// The form on a page whose button's text begins with `label`.
    pub async fn form(&self, path: &str, label: &str) -> Option<Form> {
        self.form_on(&self.get(path).await, path, label)
    }

    fn form_on(&self, page: &Seen, path: &str, label: &str) -> Option<Form> {
        let page = Html::parse_document(&page.body);
        let [forms, buttons, hidden] =
            ["form", "button", "[type=hidden]"].map(|s| Selector::parse(s).unwrap());
        page.select(&forms).find_map(|form| {
            let button = form
                .select(&buttons)
                .find(|button| button.inner_html().trim_start().starts_with(label))?;
            let fields = form.select(&hidden).chain([button]);
            Some(Form {
                path: form
                    .attr("action")
                    .map_or(path, |action| action.split_once("/console").unwrap().1)
                    .into(),
                fields: Message(
                    fields
                        .filter_map(|f| Some((f.attr("name")?.into(), f.attr("value")?.into())))
                        .collect(),
                ),
            })
        })
    }

    pub fn request(&self, form: &Form) -> RequestBuilder {
        post_form(&format!("{}{}", self.console, form.path), form.fields.encode())
            .header("cookie", &self.cookie)
    }

    /// The form that asks to confirm this one, if that is what it leads to. Otherwise it is done.
    pub async fn review(&self, form: &Form) -> Result<Form, Seen> {
        let seen = Seen::of(self.request(form)).await;
        let question = seen.heading();
        question
            .strip_suffix('?')
            .and_then(|deed| self.form_on(&seen, &form.path, deed))
            .ok_or(seen)
    }

    /// Confirms if it is asked to. Gives how it went, such as `done`.
    pub async fn submit(&self, form: &Form) -> String {
        let seen = match self.review(form).await {
            Ok(confirmation) => Seen::of(self.request(&confirmation)).await,
            Err(seen) => seen,
        };
        seen.header("location")
            .split_once("result=")
            .unwrap_or_else(|| panic!("{}", seen.status))
            .1
            .into()
    }

    /// Presses a button on a payment's page.
    pub async fn press(&self, payment: &str, label: &str) -> String {
        let form = self.form(&format!("/payments/{payment}"), label).await;
        self.submit(&form.unwrap_or_else(|| panic!("no button says {label}"))).await
    }

    /// Submits a form twice at once, and checks that it took effect once.
    pub async fn double_click(&self, form: &Form) {
        let mut results = <[String; 2]>::from(tokio::join!(self.submit(form), self.submit(form)));
        results.sort();
        assert_eq!(results, ["done", "not_applicable"]);
    }
}
