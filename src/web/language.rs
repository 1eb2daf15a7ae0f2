//! The learner's language, and amounts as their locale writes them.

use std::sync::LazyLock;

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use icu_decimal::{DecimalFormatter, input::Decimal};
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_locale_core::{
    Locale,
    extensions::unicode::{key, value},
    locale,
};

use crate::money::{Currency, Money, SignedAmount};

const RIGHT_TO_LEFT_MARK: char = '\u{200F}';

macro_rules! sources {
    ($($tag:literal)*) => { &[$(($tag, include_str!(concat!("../../locales/", $tag, ".ftl")))),*] };
}

/// English comes first: it is the last resort.
const SOURCES: &[(&str, &str)] =
    sources!("en" "ar" "de" "es" "fil" "fr" "hi" "it" "ja" "pl" "pt" "ru" "zh-Hans" "zh-Hant");

struct Catalog {
    tag: &'static str,
    messages: FluentBundle<FluentResource>,
}

static CATALOGS: LazyLock<Vec<Catalog>> = LazyLock::new(|| {
    let catalog = |&(tag, source): &(&'static str, &str)| {
        let mut messages = FluentBundle::new_concurrent(tag.parse().into_iter().collect());
        // The invisible direction marks are needed only where the text runs right to left.
        messages.set_use_isolating(tag == "ar");
        let resource = FluentResource::try_new(source.to_owned());
        messages.add_resource_overriding(resource.unwrap_or_else(|(readable, _)| readable));
        Catalog { tag, messages }
    };
    SOURCES.iter().map(catalog).collect()
});

pub struct Language {
    catalog: &'static Catalog,
    locale: Locale,
}

impl Language {
    /// Falls back from the locale to its language, and then to English. Amounts keep the locale's
    /// own form even when the words fall back.
    pub fn for_locale(tag: Option<&str>) -> Self {
        let locale = tag.and_then(|tag| Locale::try_from_str(&tag.replace('_', "-")).ok());
        let mut locale =
            locale.filter(|locale| !locale.id.language.is_unknown()).unwrap_or(locale!("en"));
        let script = locale.id.script.as_ref().map(|script| script.as_str());
        let region = locale.id.region.as_ref().map(|region| region.as_str());
        let wanted = match (locale.id.language.as_str(), script, region) {
            ("zh", Some("Hant"), _) | ("zh", None, Some("TW" | "HK" | "MO")) => "zh-Hant",
            ("zh", ..) => "zh-Hans",
            ("tl", ..) => "fil",
            (language, ..) => language,
        };
        let catalog = CATALOGS.iter().find(|catalog| catalog.tag == wanted).unwrap_or(&CATALOGS[0]);
        // The clock, references and dates have these digits, and a page should have one kind.
        locale.extensions.unicode.keywords.set(key!("nu"), value!("latn"));
        Self { catalog, locale }
    }

    pub fn tag(&self) -> &'static str {
        self.catalog.tag
    }

    pub fn direction(&self) -> &'static str {
        if self.tag() == "ar" { "rtl" } else { "ltr" }
    }

    pub fn say(&self, id: &str) -> String {
        self.format(id, None)
    }

    pub fn say_with(&self, id: &str, name: &str, value: &str) -> String {
        self.format(id, Some(&FluentArgs::from_iter([(name, value)])))
    }

    fn format(&self, id: &str, arguments: Option<&FluentArgs>) -> String {
        let messages = &self.catalog.messages;
        let Some(pattern) = messages.get_message(id).and_then(|message| message.value()) else {
            return id.to_owned();
        };
        messages.format_pattern(pattern, arguments, &mut Vec::new()).into_owned()
    }

    pub fn money(&self, money: Money) -> String {
        self.localised(money).unwrap_or_else(|| money.to_string())
    }

    pub fn figure(&self, figure: SignedAmount, currency: Currency) -> String {
        let size = figure.unsigned().map(|amount| self.money(Money { amount, currency }));
        let sign = if figure.is_negative() { "−" } else { "" };
        size.map_or_else(|| format!("{currency} {figure}"), |size| format!("{sign}{size}"))
    }

    fn localised(&self, money: Money) -> Option<String> {
        let value: Decimal = money.amount.shortest().parse().ok()?;
        let currency = money.currency.code().to_ascii_lowercase().parse().ok()?;
        // The currency formatter rounds to the customary places. A price must not be rounded.
        let bare = CurrencyFormatter::try_new_no_currency(
            locale!("en").into(),
            currency,
            Default::default(),
        );
        let shown = bare.ok()?.format_fixed_decimal(&value).to_string().replace(',', "");
        let formatter =
            CurrencyFormatter::try_new_symbol((&self.locale).into(), currency, Default::default());
        let customary = formatter.ok()?.format_fixed_decimal(&value).to_string();
        let is_exact = crate::money::Amount::parse(&shown) == Some(money.amount);
        // From right to left, `US$` would show as `$US`.
        let is_jumbled = customary.contains(RIGHT_TO_LEFT_MARK)
            && customary.contains(|c: char| c.is_ascii_alphabetic());
        if is_exact && !is_jumbled {
            return Some(customary);
        }
        let value = if is_exact { shown.parse().ok()? } else { value };
        let digits = DecimalFormatter::try_new((&self.locale).into(), Default::default()).ok()?;
        Some(format!("{}\u{A0}{}", money.currency, digits.format(&value)))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::money::Amount;

    /// Each message's id, with the variables that it uses.
    fn messages(source: &str) -> BTreeMap<&str, Vec<&str>> {
        assert!(FluentResource::try_new(source.to_owned()).is_ok());
        let variables =
            |text| str::split(text, "{ $").skip(1).filter_map(|rest| rest.split(' ').next());
        let entries = source.lines().filter_map(|line| line.split_once(" = "));
        entries.map(|(id, text)| (id, variables(text).collect())).collect()
    }

    #[test]
    fn no_language_lacks_a_message_or_a_variable() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/locales")).unwrap();
        assert_eq!(files.count(), SOURCES.len());
        for (tag, source) in SOURCES {
            assert_eq!(messages(source), messages(SOURCES[0].1), "{tag}");
        }
    }

    #[test]
    fn a_locale_falls_back_by_language_and_then_to_english() {
        for (locale, tag) in [
            ("fr-CA", "fr"),
            ("es-MX", "es"),
            ("pt_BR", "pt"),
            ("DE-de", "de"),
            ("zh-CN", "zh-Hans"),
            ("zh-SG", "zh-Hans"),
            ("zh-HK", "zh-Hant"),
            ("zh-TW", "zh-Hant"),
            ("zh-Hans-HK", "zh-Hans"),
            ("tl-PH", "fil"),
            ("fil-PH", "fil"),
            ("ar-SA", "ar"),
            ("ko-KR", "en"),
            ("1.2", "en"),
            ("", "en"),
        ] {
            assert_eq!(Language::for_locale(Some(locale)).tag(), tag, "{locale}");
        }
    }

    #[test]
    fn amounts_follow_locale_and_currency_and_are_never_rounded() {
        for (locale, currency, amount, expected) in [
            ("de-DE", "EUR", "1234.50", "1.234,50 €"),
            ("hi-IN", "INR", "123456.00", "₹1,23,456.00"),
            ("en-IN", "INR", "123456.00", "₹1,23,456.00"),
            ("fr-FR", "EUR", "1234.50", "1 234,50 €"),
            ("fr-CA", "USD", "5.00", "5,00 $ US"),
            ("fil-PH", "PHP", "500.000", "₱500.00"),
            ("ja-JP", "JPY", "10000.00", "￥10,000"),
            ("ar-SA", "USD", "1234.50", "USD 1,234.50"),
            ("mr-IN", "INR", "1234.50", "₹1,234.50"),
            ("en-US", "JPY", "1234.56", "JPY 1,234.56"),
            ("de-DE", "USD", "1.005", "USD 1,005"),
            // ISO 4217 gives this three places, and everyday use none.
            ("en-US", "IQD", "1000.250", "IQD 1,000.25"),
        ] {
            let money = Money {
                amount: Amount::parse(amount).unwrap(),
                currency: Currency::parse(currency).unwrap(),
            };
            let shown = Language::for_locale(Some(locale)).money(money);
            assert_eq!(shown.replace(['\u{A0}', '\u{202F}'], " "), expected);
        }
    }
}
