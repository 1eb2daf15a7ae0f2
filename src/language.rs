//! The learner's language, and amounts as their locale writes them.

use std::sync::LazyLock;

use fluent_bundle::{FluentArgs, FluentResource, concurrent::FluentBundle};
use icu_decimal::{DecimalFormatter, input::Decimal};
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_locale_core::{Locale, locale};

use crate::money::Money;

/// English comes first: it is the last resort.
const SOURCES: &[(&str, &str)] = &[("en", include_str!("../locales/en.ftl"))];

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
        let locale =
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
        if crate::money::Amount::parse(&shown) != Some(money.amount) {
            let digits =
                DecimalFormatter::try_new((&self.locale).into(), Default::default()).ok()?;
            return Some(format!("{}\u{A0}{}", money.currency, digits.format(&value)));
        }
        let formatter =
            CurrencyFormatter::try_new_symbol((&self.locale).into(), currency, Default::default());
        Some(formatter.ok()?.format_fixed_decimal(&value).to_string())
    }
}
