//! A stand-in for Cornerstone's Reporting API. Signing in, paging and errors follow its documents.
//! The view and its columns are invented.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
};

use axum::{
    Json, Router,
    extract::{Path, Query, State},
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use chrono::{DateTime, Utc};
use serde_json::{Value, json};

pub const SECRET: &str = "made-up-reporting-secret";
const VIEW: &str = "vw_rpt_transaction";
const COLUMNS: [&str; 6] =
    ["line_id", "gateway_id", "line_total", "order_status", "order_dt", "user_email"];
const PAGE: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Quirk {
    #[default]
    None,
    /// Each later page begins with the last row of the one before.
    Repeats,
    Skips,
    BreaksOff,
    /// Each token is good for two calls.
    ExpiresTokens,
    LacksPermission,
    /// Every other call.
    Throttles,
    CannotFilter,
    Fails,
}

#[derive(Default)]
pub struct Inner {
    pub rows: Vec<Value>,
    pub quirk: Quirk,
    pub hides_key: bool,
    /// In place of its own address, in the link to the next page.
    pub next_host: Option<String>,
    /// The columns of each request for rows, or `*`.
    pub selected: Vec<String>,
    pub calls: usize,
    /// Each with its scope, and how often it has been used.
    tokens: HashMap<String, (String, usize)>,
}

#[derive(Clone)]
pub struct Reporting {
    pub url: String,
    inner: Arc<Mutex<Inner>>,
}

impl Reporting {
    pub async fn start() -> Self {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let own = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            inner: Arc::default(),
        };
        let router = Router::new()
            .route("/services/api/oauth2/token", post(token))
            .route("/services/api/x/odata/api/views/{view}", get(view))
            .with_state(own.clone());
        tokio::spawn(async { axum::serve(listener, router).await });
        own
    }

    pub fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap()
    }

    pub fn settings(&self) -> String {
        format!(
            "[accounts.acme.report]\nkey_column = 'gateway_id'\namount_column = 'line_total'\n\
             status_column = 'order_status'\ndate_column = 'order_dt'\n\
             [accounts.acme.report.api]\nurl = '{}'\nclient_id = 'quoin'\nclient_secret = '{SECRET}'\nview = '{VIEW}'\n",
            self.url
        )
    }

    pub fn add(&self, id: &str, total: f64, at: DateTime<Utc>) {
        let rows = &mut self.inner().rows;
        rows.push(json!({
            "line_id": rows.len(), "gateway_id": id, "line_total": total, "order_status": "Completed",
            "order_dt": at.format("%FT%T").to_string(), "user_email": "learner@example.com",
        }));
    }
}

fn error(status: u16) -> Response {
    let error = json!({ "errorId": "1", "message": "No", "code": status, "description": null, "details": null });
    let body = json!({ "status": status.to_string(), "timeStamp": Utc::now(), "error": error });
    (StatusCode::from_u16(status).unwrap(), Json(body)).into_response()
}

async fn token(State(own): State<Reporting>, Json(asked): Json<Value>) -> Response {
    let inner = &mut *own.inner();
    inner.calls += 1;
    if ["clientId", "clientSecret", "grantType"].map(|name| &asked[name])
        != ["quoin", SECRET, "client_credentials"]
    {
        return error(400);
    }
    let token = format!("token{}", inner.calls);
    inner.tokens.insert(format!("Bearer {token}"), (asked["scope"].as_str().unwrap().into(), 0));
    Json(json!({ "access_token": token, "expires_in": 3600, "token_type": "Bearer" }))
        .into_response()
}

fn schema(hides_key: bool) -> String {
    let key = if hides_key { "" } else { r#"<Key><PropertyRef Name="line_id"/></Key>"# };
    let columns =
        COLUMNS.map(|name| format!(r#"<Property Name="{name}" Type="Edm.String"/>"#)).concat();
    format!(
        r#"<?xml version="1.0"?><edmx:Edmx xmlns:edmx="http://docs.oasis-open.org/odata/ns/edmx"><edmx:DataServices><Schema>
        <EntityType Name="vw_rpt_user"><Property Name="user_name"/></EntityType>
        <EntityType Name="{VIEW}">{key}{columns}</EntityType></Schema></edmx:DataServices></edmx:Edmx>"#
    )
}

fn passes(row: &Value, filter: &str) -> bool {
    filter.split(" and ").all(|part| {
        let [column, comparison, bound] = part.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{filter}")
        };
        let time: DateTime<Utc> = format!("{}Z", row[column].as_str().unwrap()).parse().unwrap();
        (time >= bound.parse::<DateTime<Utc>>().unwrap()) == (comparison == "ge")
    })
}

async fn view(
    State(own): State<Reporting>,
    Path(view): Path<String>,
    Query(mut query): Query<HashMap<String, String>>,
    headers: HeaderMap,
) -> Response {
    let inner = &mut *own.inner();
    inner.calls += 1;
    let quirk = inner.quirk;
    if quirk == Quirk::Throttles && inner.calls.is_multiple_of(2) {
        return error(429);
    }
    let needed =
        if view == "$metadata" { "reportingmetadata:view".into() } else { format!("{view}:read") };
    let token =
        headers.get("authorization").and_then(|it| inner.tokens.get_mut(it.to_str().unwrap()));
    let Some((_, uses)) = token.filter(|(scope, _)| scope.split(' ').any(|own| own == needed))
    else {
        return error(401);
    };
    *uses += 1;
    let select = query.get("$select").cloned().unwrap_or("*".into());
    let filter = query.get("$filter").cloned();
    match quirk {
        Quirk::LacksPermission => return error(401),
        Quirk::ExpiresTokens if *uses > 2 => return error(401),
        _ if view == "$metadata" => return schema(inner.hides_key).into_response(),
        _ if view != VIEW => return error(404),
        _ if select.split(',').any(|name| name != "*" && !COLUMNS.contains(&name)) => {
            return error(400);
        }
        Quirk::CannotFilter if filter.is_some() => return error(400),
        Quirk::Fails => return error(503),
        _ => {}
    }
    let mut rows = inner.rows.clone();
    rows.retain(|row| filter.as_ref().is_none_or(|filter| passes(row, filter)));
    if query.get("$top").is_some_and(|top| top == "0") {
        return Json(json!({ "@odata.count": rows.len(), "value": [] })).into_response();
    }
    let start: usize = query.get("$skip").map_or(0, |skip| skip.parse().unwrap());
    let first = match quirk {
        Quirk::Repeats => start.saturating_sub(1),
        Quirk::Skips if start > 0 => start + 1,
        _ => start,
    };
    let mut page: Vec<_> = rows.iter().take(start + PAGE).skip(first).cloned().collect();
    for row in &mut page {
        row.as_object_mut()
            .unwrap()
            .retain(|name, _| select == "*" || select.split(',').any(|own| own == name));
    }
    inner.selected.push(select);
    let mut answer = json!({ "value": page });
    if start + PAGE < rows.len() {
        query.insert("$skip".into(), (start + PAGE).to_string());
        let (host, query) = (
            inner.next_host.as_ref().unwrap_or(&own.url),
            serde_urlencoded::to_string(query).unwrap(),
        );
        answer["@odata.nextLink"] =
            format!("{host}/services/api/x/odata/api/views/{VIEW}?{query}").into();
    }
    let text = answer.to_string();
    let length = if quirk == Quirk::BreaksOff && start > 0 { text.len() / 2 } else { text.len() };
    text[..length].to_owned().into_response()
}
