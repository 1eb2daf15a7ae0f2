//! Where a learner may be sent back to.

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{Refusal, encode};

const LONGEST_URL: usize = 16 * 1024;
const UNFIT_FOR_A_HEADER: &AsciiSet = &CONTROLS.add(b' ');

/// An allow-list. An entry without a port admits every port.
#[derive(Clone, Debug)]
pub struct Hosts {
    entries: Vec<(String, Option<u16>)>,
    https_only: bool,
}

impl Hosts {
    pub fn parse(entries: &[String], https_only: bool) -> Result<Self, String> {
        let parse = |entry: &String| {
            let entry = entry.trim();
            let bare = !entry.contains(['/', '\\', '@', '?', '#', '*', ',']);
            let url = Url::parse(&format!("https://{entry}")).ok().filter(|_| bare)?;
            let port = url.port().or(entry.ends_with(":443").then_some(443));
            Some((url.host_str()?.to_owned(), port))
        };
        let fault = |entry| format!("`{entry}` is not one host name, such as acme.csod.com");
        let entries = entries.iter().map(|entry| parse(entry).ok_or_else(|| fault(entry)));
        Ok(Self { entries: entries.collect::<Result<_, _>>()?, https_only })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|(host, _)| host.as_str())
    }

    pub fn admit(&self, text: &str) -> Option<Url> {
        let url = Url::parse(text).ok()?;
        let scheme = url.scheme() == "https" || (url.scheme() == "http" && !self.https_only);
        let anonymous = url.username().is_empty() && url.password().is_none();
        let listed = self.entries.iter().any(|(host, port)| {
            url.host_str() == Some(host) && (port.is_none() || *port == url.port_or_known_default())
        });
        (scheme && anonymous && listed).then_some(url)
    }
}

/// The text exactly as Cornerstone sent it, since its query is opaque and must come back intact.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReturnUrl(String);

impl ReturnUrl {
    pub fn parse(text: &str, hosts: &Hosts) -> Result<Self, Refusal> {
        // URL parsers forgive these in different ways, and so could disagree about the host.
        let (address, _) = text.split_once('?').unwrap_or((text, ""));
        let absolute = address.split_once("://").is_some_and(|(scheme, _)| {
            scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http")
        });
        if !absolute
            || address.contains('\\')
            || text.contains(char::is_control)
            || text.len() > LONGEST_URL
        {
            return Err(Refusal::MalformedField("return_url".into(), "an absolute web address"));
        }
        hosts.admit(text).map(|_| Self(text.to_owned())).ok_or(Refusal::ForeignReturnUrl)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The portal's front page, for when there is no result to carry.
    pub fn portal(&self) -> String {
        Url::parse(&self.0).map(|url| url.origin().ascii_serialization()).unwrap_or_default() + "/"
    }

    pub fn with_query(&self, pairs: &[(String, String)]) -> String {
        let (base, fragment) = self.0.split_at(self.0.find('#').unwrap_or(self.0.len()));
        let joint = match base.split_once('?') {
            None => "?",
            Some((_, query)) if query.is_empty() || query.ends_with('&') => "",
            Some(_) => "&",
        };
        let url = format!("{base}{joint}{}{fragment}", encode(pairs));
        utf8_percent_encode(&url, UNFIT_FOR_A_HEADER).to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<ReturnUrl, Refusal> {
        ReturnUrl::parse(text, &Hosts::parse(&["Acme.csod.com".into()], true).unwrap())
    }

    #[test]
    fn the_portals_query_comes_back_byte_for_byte() {
        let answer = [("a".to_owned(), "b c".to_owned())];
        for (given, expected) in [
            ("/p?qs=a%2fb+c'~%7E", "/p?qs=a%2fb+c'~%7E&a=b+c"),
            ("/p", "/p?a=b+c"),
            ("/p?", "/p?a=b+c"),
            ("/p?q=1#top", "/p?q=1&a=b+c#top"),
            ("/é?q= ", "/%C3%A9?q=%20&a=b+c"),
        ] {
            let url = parse(&format!("https://acme.csod.com{given}")).unwrap();
            assert_eq!(url.with_query(&answer), format!("https://acme.csod.com{expected}"));
        }
    }

    #[test]
    fn look_alike_addresses_are_refused() {
        for text in [
            "http://acme.csod.com/",
            "https://acme.csod.com.evil.example/",
            "https://acme.csod.com@evil.example/",
            "https://evil.example@acme.csod.com/",
            "https://acme.csod.com\\@evil.example/",
            "https://acme.csod.com/\r\nSet-Cookie: a=b",
            "https:acme.csod.com/",
            "//acme.csod.com/",
            "javascript://acme.csod.com/%0aalert(1)",
        ] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
