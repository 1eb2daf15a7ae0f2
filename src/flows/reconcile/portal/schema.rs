//! The views that a portal has, from its `$metadata`.

use anyhow::{Context, Result};
use quick_xml::{Reader, events::Event};

use super::client::Session;
use crate::{
    config::{ReportingApi, is_a_name},
    outbound::Client,
};

#[derive(Default)]
pub struct View {
    pub name: String,
    pub columns: Vec<String>,
    /// Empty if it declares none.
    pub key: Vec<String>,
}

/// Those that are about transactions, and the one in the settings.
pub async fn likely_views(client: &Client, api: &ReportingApi) -> Result<Vec<View>> {
    let mut session = Session::new(client, api, "reportingmetadata:view".to_owned());
    let xml = session.get(&session.address("$metadata")?).await?;
    let mut views =
        views(&String::from_utf8_lossy(&xml)).context("the portal's schema is broken")?;
    views.retain(|view| {
        view.name.to_lowercase().contains("transaction") || Some(&view.name) == api.view.as_ref()
    });
    Ok(views)
}

fn views(xml: &str) -> Option<Vec<View>> {
    let (mut reader, mut views, mut open) = (Reader::from_str(xml), Vec::new(), None::<View>);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                let name = tag.try_get_attribute("Name").ok()?.map(|name| name.value.into_owned());
                let Some(name) = name.filter(|name| is_a_name(name)) else { continue };
                match (tag.local_name().as_ref(), &mut open) {
                    ("EntityType", _) => open = Some(View { name, ..View::default() }),
                    ("Property", Some(view)) => view.columns.push(name),
                    ("PropertyRef", Some(view)) => view.key.push(name),
                    _ => {}
                }
            }
            Event::End(tag) if tag.local_name().as_ref() == "EntityType" => {
                views.extend(open.take())
            }
            Event::Eof => return Some(views),
            _ => {}
        }
    }
}
