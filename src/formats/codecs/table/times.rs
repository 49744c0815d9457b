//! Joins a row's date and time of day, which may stand in two cells, into one text.

use std::borrow::Cow;

use super::cells::is_blank;
use super::columns::Role;
use super::layout::Layout;
use crate::formats::text::{self, dates};
use crate::track::time::{self, DAY_S};

/// The length of `hhmmss`, and of a date with a short year.
const PACKED_DIGITS: usize = 6;

pub(super) struct TimeCells<'r> {
    date: &'r str,
    time: &'r str,
    has_time_column: bool,
}

impl<'r> TimeCells<'r> {
    pub(super) fn of(layout: &Layout, row: &[&'r str]) -> Self {
        Self {
            date: layout.bare_cell(row, Role::Date),
            time: layout.bare_cell(row, Role::TIME),
            has_time_column: layout.column(Role::TIME).is_some(),
        }
    }

    /// Whether the date is six digits, beside a time.
    pub(super) fn has_packed_date(&self) -> bool {
        text::is_digits(self.date, PACKED_DIGITS) && !is_blank(self.time)
    }

    /// Empty if the row has no time.
    pub(super) fn joined(&self) -> Cow<'r, str> {
        let Self { date, time, has_time_column } = *self;
        if is_blank(time) {
            // Where other rows have a time of day, a date alone does not mean midnight.
            let lacks_clock = has_time_column && !date.contains(':');
            return if is_blank(date) || lacks_clock { "" } else { date }.into();
        }
        if self.has_packed_date() {
            let clock = unpacked_clock(time);
            return format!("{}-{}-{} {clock}", &date[..2], &date[2..4], &date[4..]).into();
        }
        if let Some(joined) = with_day_number(date, time) {
            return joined.into();
        }
        let is_packed_clock =
            date.len() == "yyyymmdd".len() && text::is_digits(time, PACKED_DIGITS);
        if !is_blank(date) && (is_only_clock(time) || is_packed_clock) {
            return format!("{date} {time}").into();
        }
        time.into()
    }
}

fn is_only_clock(cell: &str) -> bool {
    cell.find(':').is_some_and(|colon| colon <= 2)
}

/// Spells out `hhmmss`, and leaves any other text as it is.
fn unpacked_clock(cell: &str) -> String {
    // A spreadsheet drops the clock's leading zeros.
    let digits = cell.find('.').unwrap_or(cell.len());
    let padded = "0".repeat(PACKED_DIGITS.saturating_sub(digits)) + cell;
    if cell.contains(':') || dates::packed_clock(&padded).is_none() {
        return cell.to_owned();
    }
    format!("{}:{}:{}", &padded[..2], &padded[2..4], &padded[4..])
}

/// For a date that is a spreadsheet's day number. The time of day may be counted in days too.
fn with_day_number(date: &str, of_day: &str) -> Option<String> {
    let midnight = dates::from_spreadsheet(text::number(date)?)?;
    let clock = match text::number(of_day) {
        Some(days) if days < 1.0 => time::clock((days * DAY_S).round()),
        _ => of_day.to_owned(),
    };
    is_only_clock(&clock).then(|| format!("{} {clock}", time::date(midnight)))
}
