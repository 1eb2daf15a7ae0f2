//! Amounts and days as people write them. Each is read both ways, and only its whole column
//! says which way is right.

use chrono::{Days, NaiveDate};

use super::sheet::Cell;
use crate::money::{Amount, Currency};

/// With a decimal point, then with a comma. Or with the day first, then the month.
pub type Either<T> = [Option<T>; 2];

const MONTHS: [&str; 12] = [
    "jan ene gen sty янв",
    "feb fév fev lut фев",
    "mar mär mrz мар",
    "apr avr abr kwi апр",
    "may mai mag mei maj мая май",
    "jun juin giu cze июн",
    "jul juil lug lip июл",
    "aug aoû ago sie авг",
    "sep set wrz сен",
    "oct okt ott out paź окт",
    "nov lis ноя",
    "dec déc dez dic gru дек",
];

fn plain(text: &str) -> String {
    let letter = |c: char| match c {
        '٫' | '．' => '.',
        '٬' | '’' => '\'',
        '−' | '–' => '-',
        other if other.is_whitespace() => ' ',
        other => other,
    };
    crate::text::with_ascii_digits(text).chars().map(letter).collect()
}

#[derive(Clone, Copy)]
pub struct Figure {
    pub amount: Either<Amount>,
    pub is_negative: bool,
    pub currency: Option<Currency>,
}

impl Figure {
    pub fn is_zero(&self) -> bool {
        self.amount.iter().flatten().all(|amount| amount.is_zero())
    }
}

pub fn figure(cell: &Cell) -> Figure {
    if let Cell::Number(number) = cell {
        // A spreadsheet keeps 15 digits. What follows is the float's own.
        let kept = format!("{:.14e}", number.abs()).parse::<f64>().unwrap_or_default();
        return Figure {
            amount: [Amount::parse(&kept.to_string()); 2],
            is_negative: *number < 0.0,
            currency: None,
        };
    }
    let text = plain(&cell.text());
    let is_digit = |c: char| c.is_ascii_digit();
    // `#DIV/0!` is a spreadsheet's error.
    let (Some(first), Some(last), false) =
        (text.find(is_digit), text.rfind(is_digit), text.starts_with('#'))
    else {
        return Figure { amount: [None; 2], is_negative: false, currency: None };
    };
    let (before, after) = (&text[..first], &text[last + 1..]);
    // The mark in `.50` is a decimal one, and that in `Rs.50` is not.
    let starts_with_mark =
        before.strip_suffix(['.', ',']).is_some_and(|rest| !rest.ends_with(char::is_alphabetic));
    let digits = if starts_with_mark {
        format!("0{}", &text[first - 1..=last])
    } else {
        text[first..=last].to_owned()
    };
    let mut words =
        [before, after].into_iter().flat_map(|part| part.split(|c: char| !c.is_ascii_alphabetic()));
    Figure {
        amount: [('.', ','), (',', '.')].map(|(mark, grouping)| number(&digits, mark, grouping)),
        is_negative: before.contains(['-', '(']) && !before.ends_with(") ")
            || after.trim_start().starts_with('-'),
        currency: words
            .find_map(|word| Currency::parse(word).filter(|currency| currency.places().is_some())),
    }
}

/// Groups are of three digits, or of two before the last, as in India.
fn number(text: &str, mark: char, grouping: char) -> Option<Amount> {
    let (whole, decimals) =
        text.split_once(mark).map_or((text, None), |(whole, decimals)| (whole, Some(decimals)));
    let groups: Vec<_> = whole.split([grouping, ' ', '\'']).collect();
    if let [first, middle @ .., last] = &groups[..] {
        let is_grouped =
            (1..=3).contains(&first.len()) && !first.starts_with('0') && last.len() == 3;
        (is_grouped && middle.iter().all(|group| (2..=3).contains(&group.len()))).then_some(())?;
    }
    Amount::parse(
        &(groups.concat() + &decimals.map(|decimals| format!(".{decimals}")).unwrap_or_default()),
    )
}

/// Any time of day is left out.
pub fn day(cell: &Cell) -> Either<NaiveDate> {
    let text = match cell {
        Cell::Day(day) => return [Some(*day); 2],
        other => plain(&other.text()).to_lowercase(),
    };
    let month = text.split(|c: char| !c.is_alphabetic()).filter_map(month_named).next_back();
    let numbers: Vec<_> = text
        .split(|c: char| !c.is_ascii_digit() && c != ':')
        .filter(|digits| !digits.is_empty() && !digits.contains(':'))
        .take(3)
        .collect();
    // Beside a whole date in digits it is a weekday, as in `mar. 15/12/2026`.
    let month = month.filter(|_| !matches!(numbers[..], [one, other, year] if one.len().max(other.len()) <= 2 && year.len() == 4));
    let date = |year: &str, month: Option<u32>, day: &str| {
        let century = [(2, 2000), (4, 0)].into_iter().find(|(length, _)| *length == year.len())?.1;
        NaiveDate::from_ymd_opt(century + year.parse::<i32>().ok()?, month?, day.parse().ok()?)
    };
    match (month, &numbers[..]) {
        (Some(_), [year, day, ..]) if year.len() == 4 => [date(year, month, day); 2],
        (Some(_), [day, year, ..]) => [date(year, month, day); 2],
        // A spreadsheet's own count of days.
        (None, [serial] | [serial, _]) if serial.len() == 5 => {
            [NaiveDate::from_ymd_opt(1899, 12, 30)
                .zip(serial.parse().ok())
                .map(|(start, days)| start + Days::new(days)); 2]
        }
        (None, [joined, ..]) if joined.len() == 8 => {
            [date(&joined[..4], joined[4..6].parse().ok(), &joined[6..]); 2]
        }
        (None, [year, month, day]) if year.len() == 4 => [date(year, month.parse().ok(), day); 2],
        (None, [one, other, year]) => {
            [date(year, other.parse().ok(), one), date(year, one.parse().ok(), other)]
        }
        _ => [None; 2],
    }
}

fn month_named(word: &str) -> Option<u32> {
    MONTHS
        .iter()
        .zip(1..)
        .find(|(starts, _)| starts.split(' ').any(|start| word.starts_with(start)))
        .map(|(_, month)| month)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown<T: ToString>(either: Either<T>) -> String {
        either.map(|value| value.map_or("-".to_owned(), |value| value.to_string())).join(" ")
    }

    #[test]
    fn an_amount_has_only_the_readings_that_its_marks_allow() {
        for (text, readings) in [
            ("1499.50", "1499.50 -"),
            ("1.499,50 €", "- 1499.50"),
            ("₹1,23,456.00", "123456.00 -"),
            ("Rs.1 499,5", "- 1499.50"),
            ("CHF 1’499.50", "1499.50 -"),
            ("١٬٤٩٩٫٥٠", "1499.50 -"),
            (".50", "0.50 -"),
            ("18.600", "18.600 18600.00"),
            ("0.600", "0.600 -"),
            ("=\"250\"", "250.00 250.00"),
            ("1.2.3", "- -"),
            ("1.5E+3", "- -"),
            ("n/a", "- -"),
            ("#DIV/0!", "- -"),
        ] {
            assert_eq!(shown(figure(&Cell::Text(text.into())).amount), readings, "{text}");
        }
        assert_eq!(shown(figure(&Cell::Number(0.1 + 0.2)).amount), "0.30 0.30");
        assert!(
            ["-5", "($5.00)", "5-", "−5", "$-5"]
                .iter()
                .all(|text| figure(&Cell::Text((*text).into())).is_negative)
        );
    }

    #[test]
    fn a_day_is_read_in_any_common_form() {
        let same = "2026-11-02T23:59:00+05:30|2026/11/2|2026年11月2日|02-Nov-26|November 2, 2026 3:04 PM|mardi 2 novembre 2026|46328.5|20261102|Mon Nov 2 04:35:25 UTC 2026";
        for text in same.split('|') {
            assert_eq!(shown(day(&Cell::Text(text.into()))), "2026-11-02 2026-11-02", "{text}");
        }
        assert_eq!(shown(day(&Cell::Text("02.11.2026 10:15".into()))), "2026-11-02 2026-02-11");
        assert_eq!(shown(day(&Cell::Text("mar. 15/12/2026".into()))), "2026-12-15 -");
        assert_eq!(shown(day(&Cell::Text("11/13/26".into()))), "- 2026-11-13");
    }
}
