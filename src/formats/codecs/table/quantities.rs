//! Numbers in cells, with units and with marks between their thousands.

use crate::formats::text;
use crate::track::{Field, KNOT_M_PER_S};
use crate::words::FOOT_M;

/// No height, pulse or power is this large, so a mark that makes it so was a decimal one.
const MAX_GROUPED: f64 = 20_000.0;
pub(super) const MINUTE_S: f64 = 60.0;
pub(super) const HOUR_S: f64 = 3600.0;
const MPH_M_PER_S: f64 = 0.44704;
/// Converted values are rounded, so that they are written without a tail of digits.
const CONVERTED_DECIMALS: u32 = 4;
/// Those that need no converting.
const OWN_UNITS: [&str; 11] =
    ["", "m", "meters", "metres", "bpm", "rpm", "spm", "w", "watts", "c", "celsius"];

/// A number in the field's own unit, from one like `1,350 ft`. `header_unit` holds if the cell
/// names none. Whether the file uses decimal commas settles what `1,350` means.
pub(super) fn quantity(
    cell: &str,
    field: Field,
    header_unit: &str,
    decimal_comma: bool,
) -> Option<f64> {
    let (number, unit) = with_unit(cell, decimal_comma, MAX_GROUPED)?;
    let converted = match (field, if unit.is_empty() { header_unit } else { &unit }) {
        (Field::Elevation, "ft" | "feet" | "foot") => number * FOOT_M,
        (Field::Elevation, "km") => number * 1000.0,
        (Field::Elevation, "cm") => number / 100.0,
        (Field::Temperature, "f" | "fahrenheit") => (number - 32.0) / 1.8,
        (Field::Accuracy, "ft" | "feet") => number * FOOT_M,
        (Field::Speed, "km" | "kmh" | "kph" | "km/h") => number / 3.6,
        (Field::Speed, "mph") => number * MPH_M_PER_S,
        (Field::Speed, "kn" | "knots") => number * KNOT_M_PER_S,
        (Field::Speed, "m/s" | "mps") => return Some(number),
        _ => return OWN_UNITS.contains(&unit.as_str()).then_some(number),
    };
    Some(text::rounded(converted, CONVERTED_DECIMALS))
}

pub(super) fn is_known_unit(unit: &str, field: Field) -> bool {
    quantity(&format!("1 {unit}"), field, "", false).is_some()
}

/// The length of a unit of time, by its name in lower case.
pub(super) fn unit_s(name: &str) -> Option<f64> {
    Some(match name {
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => MINUTE_S,
        "h" | "hours" => HOUR_S,
        _ => return None,
    })
}

/// A cell's number, and its unit in lower case. Only a number below `limit` has thousands marked.
pub(super) fn with_unit(cell: &str, decimal_comma: bool, limit: f64) -> Option<(f64, String)> {
    let digits = cell.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = cell[digits.len()..].trim_matches([' ', '.', '°', '\u{a0}']).to_ascii_lowercase();
    Some((grouped_number(digits, decimal_comma, limit)?, unit))
}

fn grouped_number(digits: &str, decimal_comma: bool, limit: f64) -> Option<f64> {
    let mut digits = digits.replace([' ', '\'', '’', '\u{a0}', '\u{202f}', '_'], "");
    let as_decimal = text::number(&digits);
    let Some(mark) = thousands_mark(&digits, decimal_comma) else { return as_decimal };
    digits.retain(|c| c != mark);
    text::number(&digits).filter(|number| number.abs() < limit).or(as_decimal)
}

fn thousands_mark(digits: &str, decimal_comma: bool) -> Option<char> {
    let three_follow = |mark_at: usize| text::is_digits(&digits[mark_at + 1..], 3);
    match (digits.rfind(','), digits.rfind('.')) {
        (Some(comma), Some(point)) => Some(if comma < point { ',' } else { '.' }),
        (Some(comma), None) if !decimal_comma && three_follow(comma) => Some(','),
        (None, Some(point)) if decimal_comma && three_follow(point) => Some('.'),
        _ => None,
    }
}
