//! Cornerstone sends a country's name, in a language and a form that it does not state.

use icu_experimental::displaynames::multi::RegionDisplayNames;
use icu_locale_core::Locale;
use phonenumber::{country::Id, metadata::DATABASE};

const LANGUAGES: &str = "en ar de es fil fr hi it ja nl pl pt ru zh zh-Hant";
/// Everyday names that neither ISO 3166 nor Unicode has.
const OTHER_NAMES: [(&str, Id); 14] = [
    ("usa", Id::US),
    ("uk", Id::GB),
    ("greatbritain", Id::GB),
    ("england", Id::GB),
    ("scotland", Id::GB),
    ("wales", Id::GB),
    ("uae", Id::AE),
    ("turkey", Id::TR),
    ("czechrepublic", Id::CZ),
    ("korea", Id::KR),
    ("koreasouth", Id::KR),
    ("macau", Id::MO),
    ("ksa", Id::SA),
    ("ivorycoast", Id::CI),
];

fn folded(name: &str) -> String {
    let name = name.to_lowercase().replace('&', "and");
    name.trim()
        .trim_start_matches("the ")
        .trim_start_matches("republic of ")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect()
}

/// `locale` is the learner's.
pub fn named(name: &str, locale: Option<&str>) -> Option<Id> {
    let name = folded(name);
    let codes = || DATABASE.iter().map(|country| country.id());
    let standard = iso_country::data::all();
    let in_iso = |code: &&str| {
        let known = standard.iter().find(|known| known.alpha2 == *code);
        known.is_some_and(|known| {
            [known.alpha2, known.alpha3, known.name].iter().any(|form| folded(form) == name)
        })
    };
    let in_language = |tag: &str| {
        let names =
            RegionDisplayNames::try_new(Locale::try_from_str(tag).ok()?.into(), Default::default())
                .ok()?;
        codes().find(|code| {
            code.parse()
                .ok()
                .and_then(|region| names.of(region))
                .is_some_and(|known| folded(known) == name)
        })
    };
    let other = OTHER_NAMES.iter().find(|(known, _)| *known == name).map(|(_, country)| *country);
    other.or_else(|| {
        let mut languages = locale.into_iter().chain(LANGUAGES.split(' '));
        codes().find(in_iso).or_else(|| languages.find_map(in_language))?.parse().ok()
    })
}
