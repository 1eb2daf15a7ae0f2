//! A phone number as someone of any country writes it. A wrong guess would hand a provider a
//! stranger's number, and so the stranger's saved cards. Only a number with one valid reading passes.

use std::collections::BTreeSet;

use phonenumber::{Mode, country::Id, metadata::DATABASE};

use crate::text;

const LABELS: &str = "tel telephone ph phone m mob mobile cell cp whatsapp no number";
const EXTENSION_MARKS: [&str; 5] = ["extension", "extn", "ext", "x", "#"];

/// In the form `+919876501234`.
pub fn international(typed: &str, country: Option<Id>) -> Option<String> {
    let (has_plus, digits) = digits_of(typed)?;
    let abroad = |digits: &str| valid(None, &format!("+{digits}"));
    if has_plus {
        return abroad(&digits);
    }
    let mut readings = BTreeSet::new();
    // Most countries dial out so, and people write it wherever they are.
    readings.extend(digits.strip_prefix("00").and_then(abroad));
    if let Some(home) = country.and_then(|country| DATABASE.by_id(country.as_ref())) {
        let code = home.country_code().to_string();
        let dialled_out = home.international_prefix().and_then(|prefix| prefix.find(&digits));
        readings.extend(match dialled_out.filter(|found| found.start() == 0) {
            Some(found) => abroad(&digits[found.end()..]),
            None => valid(country, &digits).or_else(|| abroad(&format!("{code}{digits}"))),
        });
        let unprefixed = home.national_prefix().and_then(|prefix| digits.strip_prefix(prefix));
        // The country's code with no plus. Where a 0 leads every national number, it is that alone.
        let with_code = [Some(&*digits), unprefixed]
            .into_iter()
            .flatten()
            .filter(|digits| digits.starts_with(&code));
        let with_code =
            with_code.take(if readings.is_empty() { 2 } else { usize::from(unprefixed.is_none()) });
        readings.extend(with_code.filter_map(abroad));
    }
    readings.pop_first().filter(|_| readings.is_empty())
}

fn valid(country: Option<Id>, number: &str) -> Option<String> {
    let read =
        |number: &str| phonenumber::parse(country, number).ok().filter(phonenumber::is_valid);
    // The library strips a trunk prefix twice, which takes the 8 of a Russian area code too.
    // Mexico has dropped the 1 before a mobile number.
    let mended = [("+78", "+7888"), ("8812", "88812"), ("+521", "+52")]
        .iter()
        .find_map(|(start, with)| Some(format!("{with}{}", number.strip_prefix(start)?)));
    Some(read(number).or_else(|| read(&mended?))?.format().mode(Mode::E164).to_string())
}

/// `None` if there is anything but one number, its label and its extension.
fn digits_of(typed: &str) -> Option<(bool, String)> {
    let typed = text::with_ascii_digits(typed).to_lowercase().replace('＋', "+");
    let (before, number) = typed.split_at(typed.find(|c: char| c.is_ascii_digit() || c == '+')?);
    let number =
        EXTENSION_MARKS.iter().fold(number, |rest, mark| rest.split(mark).next().unwrap_or(rest));
    let (number, after) = number.split_at(number.rfind(|c: char| c.is_ascii_digit())? + 1);
    let mut words =
        [before, after].into_iter().flat_map(|part| part.split(|c: char| !c.is_alphabetic()));
    let is_labelled =
        words.all(|word| word.is_empty() || LABELS.split(' ').any(|label| label == word));
    let has_plus = number.starts_with('+');
    // The 0 in `+44 (0)20` is dialled only at home.
    let number = if has_plus { number[1..].replace("(0)", "") } else { number.to_owned() };
    let digits = |part: &str| part.chars().filter(char::is_ascii_digit).collect::<String>();
    // A slash may follow an area code. Later on, it brings a second number's ending.
    let has_second =
        number.rsplit_once(['/', ',', ';']).is_some_and(|(first, _)| digits(first).len() >= 7);
    let is_one =
        is_labelled && !has_second && !number.contains(|c: char| c.is_alphabetic() || c == '+');
    Some((has_plus, digits(&number)))
        .filter(|(_, digits)| is_one && (5..=19).contains(&digits.len()))
}

#[cfg(test)]
mod tests {
    use super::{super::country, *};

    fn read(country: &str, typed: &str) -> String {
        international(typed, country::named(country, None)).unwrap_or_default()
    }

    #[test]
    fn a_number_is_read_as_its_country_writes_it() {
        for (country, number, spellings) in [
            (
                "India",
                "+919876501234",
                "098765 01234|91 98765 01234|0091-9876501234|091 98765 01234|+91 (0)98765 01234|+91 098765 01234|९८७६५ ०१२३४|Mob. No: 98765.01234|98765 01234 (M)",
            ),
            ("India", "+919198765012", "91987 65012|919198765012"),
            ("India", "+442079460958", "+44 20 7946 0958|0044 20 7946 0958"),
            (
                "Philippines",
                "+639171234567",
                "0917 123 4567|917-123-4567|63 917 123 4567|(+63) 917 123 4567",
            ),
            ("United Kingdom", "+442079460958", "020 7946 0958 ext. 12|44 20 7946 0958"),
            ("USA", "+12025550143", "(202) 555-0143 x7|1-202-555-0143"),
            ("United States of America", "+919876501234", "011 91 98765 01234"),
            ("Deutschland", "+4915123456789", "0151/23456789|+49 (0) 151 23456789"),
            ("Italy", "+390212345678", "02 1234 5678|+39 02 1234 5678"),
            ("Italia", "+393931234567", "393 123 4567"),
            ("Russian Federation", "+79123456789", "8 (912) 345-67-89|7 912 345 67 89"),
            ("Russia", "+78121234567", "+7 812 123 4567|8 812 123 4567"),
            ("Brazil", "+5555991234567", "(55) 99123-4567"),
            ("México", "+522221234567", "222 123 4567|+52 1 222 123 4567"),
            ("日本", "+819012345678", "０９０－１２３４－５６７８"),
            ("Korea, Republic of", "+821020000000", "010-2000-0000"),
            ("united arab emirates", "+971501234567", "٠٥٠ ١٢٣ ٤٥٦٧"),
            ("Singapore", "+6581234567", "8123 4567|65 8123 4567"),
            ("Australia", "+61412345678", "0412 345 678"),
        ] {
            for typed in spellings.split('|') {
                assert_eq!(read(country, typed), number, "{country}: {typed}");
            }
        }
    }

    #[test]
    fn a_doubtful_one_is_not_guessed() {
        for (country, typed) in [
            ("Atlantis", "9876501234"),
            ("Philippines", "919876501234"),
            ("India", "98765 0123"),
            ("India", "98765 01234 / 98765 01235"),
            ("Indonesia", "0812 3456 789/90"),
            ("India", "1800 FLOWERS"),
            ("India", "Boss 98765 01234"),
            ("India", "9.87650E+09"),
            ("India", "+"),
        ] {
            assert_eq!(read(country, typed), "", "{country}: {typed}");
        }
    }

    /// The library's own example for each country, as written there and as dialled without a plus.
    #[test]
    fn no_countrys_mobile_is_ever_read_as_another_number() {
        let (mut tried, mut unread) = (0, vec![]);
        for home in DATABASE.iter() {
            let example = home.descriptors().mobile().and_then(|mobile| mobile.example());
            let (Some(example), Ok(country)) = (example, home.id().parse()) else { continue };
            let (code, prefix) = (home.country_code(), home.national_prefix().unwrap_or_default());
            for typed in [
                format!("{prefix}{example}"),
                format!("{code} {example}"),
                format!("+{code} {example}"),
            ] {
                tried += 1;
                match international(&typed, Some(country)) {
                    Some(read) => {
                        assert_eq!(read, format!("+{code}{example}"), "{country:?}: {typed}")
                    }
                    None => unread.push(format!("{country:?} {typed}")),
                }
            }
        }
        assert!(tried > 700 && unread.len() < 10, "{unread:?}");
    }
}
