//! Dates and times as people and spreadsheets write them.

use super::{DateOrder, text};
use crate::track::time;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// A moment, and how much had to be assumed to read it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub seconds: f64,
    pub has_zone: bool,
    /// The year has two digits, so it might as well be the first number as the last.
    pub has_short_year: bool,
}

/// Reads a time whose meaning does not depend on the order of day and month.
pub(crate) fn parse_unambiguous(text: &str) -> Option<f64> {
    if let Some(seconds) = time::parse_strict(text) {
        return Some(seconds);
    }
    let [day_first, month_first] = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .map(|order| parse(text, order).map(|r| r.seconds));
    day_first.xor(month_first).or(day_first.filter(|_| day_first == month_first))
}

/// Reads a date with or without a time of day, or an epoch time. No zone means UTC.
pub(super) fn parse(text: &str, order: DateOrder) -> Option<Reading> {
    let text = text.trim();
    if let Some(seconds) = time::parse_strict(text) {
        return Some(Reading {
            seconds,
            has_zone: text[19..].contains(['Z', '+', '-']),
            has_short_year: false,
        });
    }
    match text::number(text) {
        Some(number) if !(text.len() == 14 && text.starts_with("20")) => {
            Some(Reading { seconds: from_epoch(number)?, has_zone: true, has_short_year: false })
        }
        _ => parse_words(&text.to_ascii_lowercase(), order),
    }
}

/// Seconds, milli-, micro- or nanoseconds: whichever gives a year from 1973 to 2286.
fn from_epoch(number: f64) -> Option<f64> {
    [1.0, 1e3, 1e6, 1e9].into_iter().map(|unit| number / unit).find(|s| (1e8..1e10).contains(s))
}

/// Spreadsheets count days from 1899-12-30. Only years from 1982 to 2064 are believed.
pub(super) fn from_spreadsheet(days: f64) -> Option<f64> {
    (30_000.0..60_000.0)
        .contains(&days)
        .then(|| ((days - 25_569.0) * 86_400.0 * 100.0).round() / 100.0)
}

/// The seconds of the day, from `hhmmss.sss`.
pub(super) fn packed_clock(text: &str) -> Option<f64> {
    let part = |range| text.get(range).and_then(text::number);
    Some(part(0..2)? * 3600.0 + part(2..4)? * 60.0 + part(4..text.len())?)
        .filter(|seconds| (0.0..=86_400.0).contains(seconds))
}

/// The start of the day, from `ddmmyy`; GPS began in 1980.
pub(super) fn packed_day_first(text: &str) -> Option<f64> {
    let part = |at: usize| text.get(at..at + 2).filter(|_| text.len() == 6)?.parse::<u32>().ok();
    let year = part(4)?;
    time::from_civil([year + if year < 80 { 2000 } else { 1900 }, part(2)?, part(0)?], 0.0)
}

fn parse_words(text: &str, order: DateOrder) -> Option<Reading> {
    let text = with_separators(text);
    let Some(colon) = text.find(':') else {
        return Some(Reading {
            seconds: time::from_civil(date(&text, order)?, 0.0)?,
            has_zone: false,
            has_short_year: has_short_year(&text),
        });
    };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &text[before.len()..];
    let clock_len =
        rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len());
    let mut clock = rest[..clock_len].trim_end_matches(',').split(':').map(text::number);
    let (mut hours, minutes, seconds) =
        (clock.next()??, clock.next()??, clock.next().unwrap_or(Some(0.0))?);
    let (mut date_text, mut zone_s) = (before.trim_end_matches('t').to_owned(), None);
    for word in rest[clock_len..].split_whitespace() {
        match word.replace('.', "").as_str() {
            "am" if hours <= 12.0 => hours %= 12.0,
            "pm" if hours <= 12.0 => hours = hours % 12.0 + 12.0,
            _ if word.starts_with(|c: char| c.is_ascii_digit()) => date_text.extend([" ", word]),
            _ => zone_s = Some(zone(word)?),
        }
    }
    if hours > 24.0 || minutes >= 60.0 || seconds >= 61.0 || clock.next().is_some() {
        return None;
    }
    let of_day = hours * 3600.0 + minutes * 60.0 + seconds - zone_s.unwrap_or(0.0);
    Some(Reading {
        seconds: time::from_civil(date(&date_text, order)?, of_day)?,
        has_zone: zone_s.is_some(),
        has_short_year: has_short_year(&date_text),
    })
}

/// Spells out ISO 8601's compact form, `20240131t235959z`.
fn with_separators(text: &str) -> String {
    let digits = text.replacen(['t', ' '], "", 1);
    if digits.len() < 14 || !digits.bytes().take(14).all(|c| c.is_ascii_digit()) {
        return text.to_owned();
    }
    let part = |from: usize, to: usize| &digits[from..to];
    format!("{} {}:{}:{}", part(0, 8), part(8, 10), part(10, 12), &digits[12..])
}

/// Seconds ahead of UTC. Names such as EST mean different things in different places.
pub(super) fn zone(word: &str) -> Option<f64> {
    let offset =
        ["utc", "gmt", "z"].iter().find_map(|name| word.strip_prefix(name)).unwrap_or(word);
    if offset.is_empty() {
        return Some(0.0);
    }
    let digits = offset.strip_prefix(['+', '-'])?.replace(':', "");
    let number: u32 = digits.parse().ok().filter(|_| digits.len() <= 4)?;
    let (hours, minutes) =
        if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
    let seconds = f64::from(hours * 3600 + minutes * 60);
    (hours <= 14 && minutes < 60).then_some(if offset.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}

fn has_short_year(date: &str) -> bool {
    date.split(|c: char| !c.is_ascii_digit()).all(|number| number.len() <= 2)
}

fn date(text: &str, order: DateOrder) -> Option<[u32; 3]> {
    let (mut numbers, mut named_month) = (Vec::new(), None);
    for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let digits =
            ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        if let Ok(number) = digits.parse::<u32>() {
            numbers.push((number, digits.len()));
        } else if let Some(month) =
            MONTHS.iter().zip(1..).find(|(name, _)| word.starts_with(**name))
        {
            named_month = Some(month.1);
        } else if word != "at" && !WEEKDAYS.iter().any(|name| word.starts_with(name)) {
            return None;
        }
    }
    let full = |year: u32| match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    Some(match (numbers.as_slice(), named_month, order) {
        (&[(packed, 8)], None, _) => [packed / 10_000, packed / 100 % 100, packed % 100],
        (&[(year, 4), (day, _)], Some(month), _)
        | (&[(year, 4), (month, _), (day, _)], None, _) => [year, month, day],
        (&[(year, _), (month, _), (day, _)], None, DateOrder::YearFirst)
        | (&[(day, _), (year, _)], Some(month), _)
        | (&[(day, _), (month, _), (year, _)], None, DateOrder::DayFirst)
        | (&[(month, _), (day, _), (year, _)], None, DateOrder::MonthFirst) => {
            [full(year), month, day]
        }
        _ => return None,
    })
}
