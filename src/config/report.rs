//! `[accounts.NAME.report]`: the columns of Cornerstone's report, and the API that can fetch it.

use anyhow::{Context, Result, ensure};
use secrecy::SecretString;
use serde::Deserialize;

use super::{Code, Columns, Secret, Secrets, WebUrl, is_loopback, read_table, under};

#[derive(Debug, Default)]
pub struct Report {
    pub columns: Option<Columns>,
    pub api: Option<ReportingApi>,
}

#[derive(Debug)]
pub struct ReportingApi {
    pub url: WebUrl,
    pub client_id: String,
    pub client_secret: SecretString,
    /// `None` until `check --probe` has helped to find it.
    pub view: Option<String>,
    /// What tells one row from another, if the view's schema does not say.
    pub row_key: Vec<String>,
    /// For a view whose names are not those of the uploaded report.
    pub columns: Option<Columns>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ApiFile {
    url: WebUrl,
    client_id: Code,
    client_secret: Secret,
    view: Option<String>,
    #[serde(default)]
    row_key: Vec<String>,
    columns: Option<Columns>,
}

impl Report {
    pub(super) fn resolve(mut table: toml::Table, secrets: &Secrets) -> Result<Self> {
        let api = table.remove("api").map(|api| {
            let api = api.try_into().ok().context("report.api: expected a table")?;
            under("report.api", read_table::<ApiFile>("report.api", api)?.resolve(secrets))
        });
        let columns = (!table.is_empty()).then(|| read_table("report", table));
        Ok(Self { columns: columns.transpose()?, api: api.transpose()? })
    }
}

impl ApiFile {
    fn resolve(self, secrets: &Secrets) -> Result<ReportingApi> {
        let Self { url, client_id, client_secret, view, row_key, columns } = self;
        let url = url.base().context("url")?;
        ensure!(url.is_https() || is_loopback(url.url()), "url: must begin with https://");
        let view = view.map(|view| view.trim().to_owned());
        ensure!(
            view.as_deref().is_none_or(is_a_name),
            "view: expected a view's name, such as vw_rpt_transaction"
        );
        let client_secret = secrets.read(&client_secret).context("client_secret")?;
        Ok(ReportingApi { url, client_id: client_id.0, client_secret, view, row_key, columns })
    }
}

/// Of a view or one of its columns. It can go into an address as it is.
pub fn is_a_name(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
