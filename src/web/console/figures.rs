//! Amounts and times as people read them. Exports and form fields use none of this.

use std::fmt::{self, Display};

use askama::filters::HtmlSafe;
use chrono::{DateTime, Datelike, SecondsFormat};
use chrono_tz::Tz;

use crate::{
    app::App,
    money::{Amount, Currency},
    state::Time,
};

/// For amounts, with or without their currencies. No digit is dropped or rounded.
pub trait Grouped: Display {
    fn grouped(&self) -> String {
        self.to_string().split(' ').map(with_commas).collect::<Vec<_>>().join(" ")
    }

    /// For a sentence, in which a number is an amount only if it follows a currency.
    fn with_money_grouped(&self) -> String {
        let (text, mut follows_currency) = (self.to_string(), false);
        let words = text.split(' ').map(|word| {
            let is_amount = follows_currency
                && Amount::parse_strict(word.trim_end_matches(['.', ',', ';', ':'])).is_some();
            follows_currency = Currency::parse(word).is_some();
            if is_amount { with_commas(word) } else { word.to_owned() }
        });
        words.collect::<Vec<_>>().join(" ")
    }
}

impl<T: Display> Grouped for T {}

fn with_commas(word: &str) -> String {
    let (sign, rest) = word.split_at(usize::from(word.starts_with('-')));
    let (whole, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let mut grouped = sign.to_owned();
    for (place, digit) in whole.char_indices() {
        if place > 0 && (whole.len() - place) % 3 == 0 {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped + rest
}

/// Every time on every page is shown by it.
#[derive(Clone, Copy)]
pub struct WallClock {
    pub zone: Tz,
    this_year: i32,
}

impl WallClock {
    pub fn of(app: &App) -> Self {
        Self { zone: app.settings.server.time_zone, this_year: app.calendar().today().year() }
    }

    pub fn to_the_minute(self, time: Time) -> Moment {
        self.read(time, "%H:%M")
    }

    pub fn to_the_second(self, time: Time) -> Moment {
        self.read(time, "%H:%M:%S")
    }

    fn read(self, time: Time, hours: &str) -> Moment {
        let exact = time.with_timezone(&self.zone);
        let day = if exact.year() == self.this_year { "%-d %b" } else { "%-d %b %Y" };
        Moment { text: format!("{}, {}", exact.format(day), exact.format(hours)), exact }
    }
}

/// In a template it is a `time` element, which shows the exact time under the pointer.
pub struct Moment {
    pub text: String,
    exact: DateTime<Tz>,
}

impl Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let machine = self.exact.to_rfc3339_opts(SecondsFormat::Millis, true);
        let exact = self.exact.format("%Y-%m-%d %H:%M:%S %Z");
        write!(f, r#"<time datetime="{machine}" title="{exact}">{}</time>"#, self.text)
    }
}

impl HtmlSafe for Moment {}

#[cfg(test)]
#[test]
fn only_whole_parts_are_grouped() {
    for (plain, grouped) in [
        ("0.00", "0.00"),
        ("999.99999", "999.99999"),
        ("-123456.0010", "-123,456.0010"),
        ("INR 1234567.50, USD 1000.00", "INR 1,234,567.50, USD 1,000.00"),
        ("–", "–"),
    ] {
        assert_eq!(plain.grouped(), grouped);
    }
    let sentence = "UTR 123456 and id 2026.12 took INR 1502.00.".with_money_grouped();
    assert_eq!(sentence, "UTR 123456 and id 2026.12 took INR 1,502.00.");
}
