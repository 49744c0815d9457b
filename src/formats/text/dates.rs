//! Dates and times as people and spreadsheets write them.

use std::ops::Range;

use super::lines::words;
use super::numbers::{number, rounded, starts_with_digit};
use crate::formats::DateOrder;
use crate::track::time::{self, DAY_S};

/// The length of `2024-01-31T23:59:59`.
const ISO_CHARS: usize = 19;
/// The length of `20240131235959`.
const COMPACT_DIGITS: usize = 14;
/// The years from 1973 to 2286: wide enough for any track, and narrow enough to tell the unit.
const BELIEVED_EPOCH_S: Range<f64> = 1e8..1e10;
/// Spreadsheets count days from 1899-12-30. Only years from 1982 to 2064 are believed.
const BELIEVED_SPREADSHEET_DAYS: Range<f64> = 30_000.0..60_000.0;
const SPREADSHEET_DAY_OF_1970: f64 = 25_569.0;
/// Two-digit years from these on are of the 1900s. GPS began in 1980.
const FIRST_GPS_YEAR: u32 = 80;
const FIRST_WRITTEN_YEAR: u32 = 70;
const MAX_ZONE_HOURS: u32 = 14;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// A moment, and how much had to be assumed to read it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timestamp {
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
    match in_both_orders(text) {
        [Some(day_first), Some(month_first)] if day_first != month_first => None,
        [day_first, month_first] => day_first.or(month_first),
    }
}

/// The seconds that the text gives when read day first, and when read month first.
pub(crate) fn in_both_orders(text: &str) -> [Option<f64>; 2] {
    [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| Some(parse(text, order)?.seconds))
}

pub(crate) fn is_date(text: &str) -> bool {
    parse(text, DateOrder::DayFirst).is_some() || parse(text, DateOrder::MonthFirst).is_some()
}

/// Reads a date with or without a time of day, or an epoch time. No zone means UTC.
pub(crate) fn parse(text: &str, order: DateOrder) -> Option<Timestamp> {
    let text = text.trim();
    if let Some(seconds) = time::parse_strict(text) {
        return Some(Timestamp {
            seconds,
            has_zone: text[ISO_CHARS..].contains(['Z', '+', '-']),
            has_short_year: false,
        });
    }
    let is_compact = text.len() == COMPACT_DIGITS && text.starts_with("20");
    match number(text) {
        Some(epoch) if !is_compact => {
            Some(Timestamp { seconds: from_epoch(epoch)?, has_zone: true, has_short_year: false })
        }
        _ => parse_words(&text.to_ascii_lowercase(), order),
    }
}

/// Seconds, milli-, micro- or nanoseconds: whichever gives a year that is believed.
fn from_epoch(count: f64) -> Option<f64> {
    let in_each_unit = [1.0, 1e3, 1e6, 1e9].map(|per_second| count / per_second);
    in_each_unit.into_iter().find(|seconds| BELIEVED_EPOCH_S.contains(seconds))
}

/// The seconds since 1970, from a spreadsheet's day number.
pub(crate) fn from_spreadsheet(days: f64) -> Option<f64> {
    let seconds = (days - SPREADSHEET_DAY_OF_1970) * DAY_S;
    BELIEVED_SPREADSHEET_DAYS.contains(&days).then_some(rounded(seconds, 2))
}

/// The seconds of the day, from `hhmmss.sss`.
pub(crate) fn packed_clock(text: &str) -> Option<f64> {
    let hours = number(text.get(..2)?)?;
    let minutes = number(text.get(2..4)?)?;
    let seconds = number(text.get(4..)?)?;
    let of_day_s = hours * 3600.0 + minutes * 60.0 + seconds;
    (0.0..=DAY_S).contains(&of_day_s).then_some(of_day_s)
}

/// The start of the day, from `ddmmyy`.
pub(crate) fn packed_day_first(text: &str) -> Option<f64> {
    if text.len() != 6 {
        return None;
    }
    let [day, month, year] = [0, 2, 4].map(|at| text.get(at..at + 2)?.parse::<u32>().ok());
    time::from_civil([full_year(year?, FIRST_GPS_YEAR), month?, day?], 0.0)
}

fn full_year(year: u32, first_of_1900s: u32) -> u32 {
    if year < first_of_1900s {
        year + 2000
    } else if year < 100 {
        year + 1900
    } else {
        year
    }
}

fn parse_words(text: &str, order: DateOrder) -> Option<Timestamp> {
    let text = with_separators(text);
    let Some(colon) = text.find(':') else {
        return Some(Timestamp {
            seconds: time::from_civil(date(&text, order)?, 0.0)?,
            has_zone: false,
            has_short_year: has_short_year(&text),
        });
    };
    let before = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = &text[before.len()..];
    let clock_len =
        rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len());
    let mut clock = Clock::parse(&rest[..clock_len])?;
    let mut date_text = before.trim_end_matches('t').to_owned();
    let mut zone_s = None;
    for word in rest[clock_len..].split_whitespace() {
        match word.replace('.', "").as_str() {
            "am" if clock.hours <= 12.0 => clock.hours %= 12.0,
            "pm" if clock.hours <= 12.0 => clock.hours = clock.hours % 12.0 + 12.0,
            _ if starts_with_digit(word) => date_text.extend([" ", word]),
            _ => zone_s = Some(zone(word)?),
        }
    }
    let of_day = clock.seconds_of_day()? - zone_s.unwrap_or(0.0);
    Some(Timestamp {
        seconds: time::from_civil(date(&date_text, order)?, of_day)?,
        has_zone: zone_s.is_some(),
        has_short_year: has_short_year(&date_text),
    })
}

struct Clock {
    hours: f64,
    minutes: f64,
    seconds: f64,
}

impl Clock {
    /// From `h:m` or `h:m:s`.
    fn parse(text: &str) -> Option<Self> {
        let mut parts = text.trim_end_matches(',').split(':');
        let hours = number(parts.next()?)?;
        let minutes = number(parts.next()?)?;
        let seconds = parts.next().map_or(Some(0.0), number)?;
        parts.next().is_none().then_some(Self { hours, minutes, seconds })
    }

    /// Allows 24:00, and a leap second.
    fn seconds_of_day(&self) -> Option<f64> {
        let is_possible = self.hours <= 24.0 && self.minutes < 60.0 && self.seconds < 61.0;
        is_possible.then_some(self.hours * 3600.0 + self.minutes * 60.0 + self.seconds)
    }
}

/// Spells out ISO 8601's compact form, `20240131t235959z`.
fn with_separators(text: &str) -> String {
    let digits = text.replacen(['t', ' '], "", 1);
    if digits.bytes().take_while(u8::is_ascii_digit).count() < COMPACT_DIGITS {
        return text.to_owned();
    }
    format!("{} {}:{}:{}", &digits[..8], &digits[8..10], &digits[10..12], &digits[12..])
}

/// Seconds ahead of UTC. Names such as EST mean different things in different places.
pub(crate) fn zone(word: &str) -> Option<f64> {
    let offset =
        ["utc", "gmt", "z"].iter().find_map(|name| word.strip_prefix(name)).unwrap_or(word);
    if offset.is_empty() {
        return Some(0.0);
    }
    let digits = offset.strip_prefix(['+', '-'])?.replace(':', "");
    let packed: u32 = digits.parse().ok()?;
    let (hours, minutes) = match digits.len() {
        1 | 2 => (packed, 0),
        3 | 4 => (packed / 100, packed % 100),
        _ => return None,
    };
    if hours > MAX_ZONE_HOURS || minutes >= 60 {
        return None;
    }
    let seconds = f64::from(hours * 3600 + minutes * 60);
    Some(if offset.starts_with('-') { -seconds } else { seconds })
}

fn has_short_year(date: &str) -> bool {
    date.split(|c: char| !c.is_ascii_digit()).all(|number| number.len() <= 2)
}

/// The year, the month and the day.
fn date(text: &str, order: DateOrder) -> Option<[u32; 3]> {
    // Each with how many digits it has.
    let mut numbers = Vec::new();
    let mut named_month = None;
    for word in words(text) {
        let digits =
            ["st", "nd", "rd", "th"].iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
        if let Ok(number) = digits.parse::<u32>() {
            numbers.push((number, digits.len()));
        } else if let Some(index) = MONTHS.iter().position(|name| word.starts_with(name)) {
            named_month = Some(index as u32 + 1);
        } else if word != "at" && !WEEKDAYS.iter().any(|name| word.starts_with(name)) {
            return None;
        }
    }
    Some(match (numbers.as_slice(), named_month, order) {
        (&[(packed, 8)], None, _) => [packed / 10_000, packed / 100 % 100, packed % 100],
        (&[(year, 4), (day, _)], Some(month), _)
        | (&[(year, 4), (month, _), (day, _)], None, _) => [year, month, day],
        (&[(year, _), (month, _), (day, _)], None, DateOrder::YearFirst)
        | (&[(day, _), (year, _)], Some(month), _)
        | (&[(day, _), (month, _), (year, _)], None, DateOrder::DayFirst)
        | (&[(month, _), (day, _), (year, _)], None, DateOrder::MonthFirst) => {
            [full_year(year, FIRST_WRITTEN_YEAR), month, day]
        }
        _ => return None,
    })
}
