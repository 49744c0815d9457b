//! The values in single cells: angles with hemispheres, and numbers with units.

use crate::formats::text;
use crate::track::{Field, KNOT_M_PER_S};
use crate::words::FOOT_M;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Longitude,
    Latitude,
}

/// Without the padding and the marks that spreadsheets put around text.
pub(super) fn bare(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{feff}')
    });
    let unquoted =
        |cell| Option::<&str>::and_then(cell, |c| c.strip_prefix('"')?.strip_suffix('"'));
    let forced_text =
        cell.strip_prefix('\'').map(|inner| inner.strip_suffix('\'').unwrap_or(inner));
    unquoted(cell.strip_prefix('=')).or(unquoted(Some(cell))).or(forced_text).unwrap_or(cell).trim()
}

pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"]
        .iter()
        .any(|b| cell.eq_ignore_ascii_case(b))
}

/// Degrees, from `-8.5`, `8,5 W`, `W 8° 30'` or `8°30'00"W`, with the axis if a letter names it.
pub(super) fn angle(cell: &str) -> Option<(f64, Option<Axis>)> {
    if let Some(degrees) = text::number(cell) {
        return Some((degrees, None));
    }
    let letters = [
        ('N', Axis::Latitude, 1.0),
        ('S', Axis::Latitude, -1.0),
        ('E', Axis::Longitude, 1.0),
        ('W', Axis::Longitude, -1.0),
    ];
    let upper = cell.to_ascii_uppercase().replace("DEG", "°").replace('\u{2212}', "-");
    let lettered = letters.into_iter().find_map(|(letter, axis, sign)| {
        Some((upper.strip_prefix(letter).or(upper.strip_suffix(letter))?, Some(axis), sign))
    });
    let (body, axis, mut sign) = lettered.unwrap_or((&upper, None, 1.0));
    if body.trim_start().starts_with('-') {
        sign = -1.0;
    }
    // Without a letter or a degree sign, spaces and colons more likely mean a list or a time.
    if axis.is_none() && !body.contains(['°', 'º']) {
        return None;
    }
    let parts = body
        .split(|c: char| c.is_whitespace() || "°º'\"′″’”:".contains(c))
        .filter(|p| !p.is_empty());
    let parts: Vec<f64> = parts.map(text::number).collect::<Option<_>>()?;
    let (degrees, fractions) = parts.split_first()?;
    // NMEA's way, `4706.5N`: degrees and minutes run together.
    if axis.is_some() && fractions.is_empty() && *degrees > 180.0 && degrees % 100.0 < 60.0 {
        return Some((sign * ((degrees / 100.0).floor() + degrees % 100.0 / 60.0), axis));
    }
    let is_valid = fractions.len() <= 2
        && fractions.iter().all(|part| (0.0..60.0).contains(part))
        && parts.iter().rev().skip(1).all(|part| part.fract() == 0.0);
    let fraction = fractions.iter().rev().fold(0.0, |finer, part| (part + finer) / 60.0);
    is_valid.then_some((sign * (degrees.abs() + fraction), axis))
}

/// Whether a cell is just N, S, E or W.
pub(super) fn is_hemisphere(cell: &str) -> bool {
    ["N", "S", "E", "W", "north", "south", "east", "west"]
        .iter()
        .any(|name| cell.eq_ignore_ascii_case(name))
}

/// A number in the field's own unit, from one like `1,350 ft`. `header_unit` holds if the cell
/// names none. Whether the file uses decimal commas settles what `1,350` means.
pub(super) fn quantity(
    cell: &str,
    field: Field,
    header_unit: &str,
    decimal_comma: bool,
) -> Option<f64> {
    let digits = cell.trim_end_matches(|c: char| !c.is_ascii_digit());
    let unit = cell[digits.len()..].trim_matches([' ', '.', '°', '\u{a0}']).to_ascii_lowercase();
    let mut digits = digits.replace([' ', '\'', '’', '\u{a0}', '\u{202f}', '_'], "");
    let grouping = match (digits.rfind(','), digits.rfind('.')) {
        (Some(comma), Some(point)) => Some(if comma < point { ',' } else { '.' }),
        (Some(comma), None) => (!decimal_comma && digits.len() - comma == 4).then_some(','),
        (None, Some(point)) => (decimal_comma && digits.len() - point == 4).then_some('.'),
        (None, None) => None,
    };
    let as_decimal = text::number(&digits);
    digits.retain(|c| Some(c) != grouping);
    // No height, pulse or power runs to six digits, so there the mark was a decimal one after all.
    let number = text::number(&digits).filter(|number| number.abs() < 20_000.0).or(as_decimal)?;
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    match (field, if unit.is_empty() { header_unit } else { &unit }) {
        (Field::Elevation, "ft" | "feet" | "foot") => Some(rounded(number * FOOT_M)),
        (Field::Elevation, "km") => Some(rounded(number * 1000.0)),
        (Field::Elevation, "cm") => Some(rounded(number / 100.0)),
        (Field::Temperature, "f" | "fahrenheit") => Some(rounded((number - 32.0) / 1.8)),
        (Field::Accuracy, "ft" | "feet") => Some(rounded(number * FOOT_M)),
        (Field::Speed, "km" | "kmh" | "kph" | "km/h") => Some(rounded(number / 3.6)),
        (Field::Speed, "mph") => Some(rounded(number * 0.44704)),
        (Field::Speed, "kn" | "knots") => Some(rounded(number * KNOT_M_PER_S)),
        (Field::Speed, "m/s" | "mps") => Some(number),
        _ => ["", "m", "meters", "metres", "bpm", "rpm", "spm", "w", "watts", "c", "celsius"]
            .contains(&unit.as_str())
            .then_some(number),
    }
}
