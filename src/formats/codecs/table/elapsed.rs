//! Times that have no date: a count since the start, or a clock.
//!
//! They are held as times on 1970-01-01, which nobody takes for the day of a recording.

use super::columns::{Column, Role};
use super::layout::Layout;
use super::quantities::{self, HOUR_S, MINUTE_S, unit_s};
use crate::formats::Fault;
use crate::formats::reading::Builder;
use crate::formats::text;
use crate::track::Track;
use crate::track::time::DAY_S;

/// Numbers without a unit are seconds if they start below this and rise by less on average.
/// Others may as well be milliseconds, or `hhmmss`.
const MOST_BARE_S: f64 = 100.0;
/// A time since the start rises this many times as often as it falls. The duration of each row
/// does not, and neither do the seconds of a clock.
const RISES_PER_FALL: usize = 100;

/// Reads one column of such times, row by row.
pub(super) struct Elapsed {
    pub role: Role,
    /// Of a bare number, if the heading says.
    unit_s: Option<f64>,
    decimal_comma: bool,
    /// Of the first part of a clock that has two.
    short_clock_unit_s: f64,
    /// Of the last clock that was read, with the midnights that it has passed.
    last_clock_s: f64,
}

impl Elapsed {
    /// `None` if the table has no such column. None of its cells may hold a date.
    pub(super) fn find(
        layout: &Layout,
        decimal_comma: bool,
        builder: &mut Builder,
    ) -> Result<Option<Self>, Fault> {
        let Some(Column { role, unit, .. }) =
            layout.column(Role::TIME).or(layout.column(Role::Elapsed))
        else {
            return Ok(None);
        };
        let mut elapsed = Self {
            role: *role,
            unit_s: unit_s(unit),
            decimal_comma,
            short_clock_unit_s: MINUTE_S,
            last_clock_s: 0.0,
        };
        let trend = elapsed.trend(layout)?;
        let Some(first_s) = trend.first_s.filter(|_| trend.rises > 0) else { return Ok(None) };
        let is_bare = trend.has_bare_numbers && elapsed.unit_s.is_none();
        let keeps_rising = trend.rises >= RISES_PER_FALL * trend.falls;
        if (is_bare || *role == Role::Elapsed) && !keeps_rising {
            return Ok(None);
        }
        if is_bare {
            let step_s = trend.risen_s / trend.rises as f64;
            if !unit.is_empty() || first_s.abs().max(step_s) >= MOST_BARE_S {
                builder.warn("the times have no known unit; name it in the heading: \"time (ms)\"");
                return Ok(None);
            }
            builder.warn("the times name no unit; assumed seconds (override: \"time (min)\")");
        }
        if trend.has_short_clocks {
            elapsed.choose_short_clock(unit, first_s, builder);
        }
        builder.warn("the times have no date; they count from 1970-01-01 00:00 UTC");
        builder.track.has_relative_times = true;
        Ok(Some(Self { last_clock_s: 0.0, ..elapsed }))
    }

    /// `12:30` is a time of day, unless the heading or a start at 0 speaks for a stopwatch.
    fn choose_short_clock(&mut self, unit: &str, first_s: f64, builder: &mut Builder) {
        let is_hours = match unit {
            "h" | "hh" => true,
            "m" | "mm" | "min" => false,
            _ => {
                let is_hours = self.role == Role::TIME && first_s >= MINUTE_S;
                let [this, other] = if is_hours { ["hh:mm", "mm:ss"] } else { ["mm:ss", "hh:mm"] };
                builder.warn(format!("read the times as {this} (override: \"time ({other})\")"));
                is_hours
            }
        };
        self.short_clock_unit_s = if is_hours { HOUR_S } else { MINUTE_S };
    }

    /// Must be given the rows in their order.
    pub(super) fn seconds(&mut self, cell: &str) -> Option<f64> {
        let seconds = match cell.split_once(':') {
            Some(_) => self.clock_s(cell)?,
            None => self.count_s(cell)?,
        };
        (seconds.abs() < Track::LONGEST_RELATIVE_S).then_some(seconds)
    }

    fn count_s(&self, cell: &str) -> Option<f64> {
        let (count, unit) = quantities::with_unit(cell, self.decimal_comma, f64::INFINITY)?;
        Some(count * if unit.is_empty() { self.unit_s.unwrap_or(1.0) } else { unit_s(&unit)? })
    }

    fn clock_s(&mut self, cell: &str) -> Option<f64> {
        let cell = cell.to_ascii_lowercase();
        let half_day = cell.strip_suffix("am").or(cell.strip_suffix("pm"));
        let parts = half_day.unwrap_or(&cell).split(':');
        let parts: Option<Vec<_>> =
            parts.map(|part| text::number(part).filter(|part| part.is_sign_positive())).collect();
        let mut seconds = match parts?[..] {
            [hours, minutes @ ..MINUTE_S, seconds @ ..MINUTE_S] => {
                hours * HOUR_S + minutes * MINUTE_S + seconds
            }
            [large, small @ ..MINUTE_S] => (large + small / MINUTE_S) * self.short_clock_unit_s,
            _ => return None,
        };
        if half_day.is_some() {
            seconds =
                seconds % (DAY_S / 2.0) + if cell.ends_with("pm") { DAY_S / 2.0 } else { 0.0 };
        }
        if self.role == Role::TIME && seconds < DAY_S {
            // A time of day starts again at midnight.
            seconds += DAY_S * ((self.last_clock_s - seconds) / DAY_S).round().max(0.0);
            self.last_clock_s = seconds;
        }
        Some(seconds)
    }

    fn trend(&mut self, layout: &Layout) -> Result<Trend, Fault> {
        let (mut trend, mut last_s, mut track) = (Trend::default(), None, String::new());
        layout.for_each_row(|_, row| {
            // Each track may have a start of its own.
            if track != layout.cell(row, Role::Track) {
                (track, last_s) = (layout.cell(row, Role::Track).into(), None);
            }
            let cell = layout.bare_cell(row, self.role);
            if let Some(seconds) = self.seconds(cell) {
                trend.add(cell, seconds, last_s.replace(seconds));
            }
            Ok(())
        })?;
        Ok(trend)
    }
}

/// How a column's times run.
#[derive(Default)]
struct Trend {
    first_s: Option<f64>,
    rises: usize,
    falls: usize,
    /// The sum of the rises.
    risen_s: f64,
    has_bare_numbers: bool,
    has_short_clocks: bool,
}

impl Trend {
    fn add(&mut self, cell: &str, seconds: f64, before_s: Option<f64>) {
        let step_s = seconds - before_s.unwrap_or(seconds);
        self.first_s.get_or_insert(seconds);
        self.rises += usize::from(step_s > 0.0);
        self.falls += usize::from(step_s < 0.0);
        self.risen_s += step_s.max(0.0);
        let colons = cell.matches(':').count();
        self.has_bare_numbers |= colons == 0 && !cell.ends_with(char::is_alphabetic);
        self.has_short_clocks |= colons == 1;
    }
}
