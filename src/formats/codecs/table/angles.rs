//! Angles in cells, with hemispheres, minutes and seconds.

use crate::formats::text;

const HEMISPHERES: [&str; 8] = ["N", "S", "E", "W", "north", "south", "east", "west"];
/// Each letter, with its axis and its sign.
const LETTERS: [(char, Axis, f64); 4] = [
    ('N', Axis::Latitude, 1.0),
    ('S', Axis::Latitude, -1.0),
    ('E', Axis::Longitude, 1.0),
    ('W', Axis::Longitude, -1.0),
];
/// What stands between degrees, minutes and seconds, beside spaces.
const MARKS: &str = "°º'\"′″’”:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axis {
    Longitude,
    Latitude,
}

impl Axis {
    /// In the order of a position.
    pub(super) const BOTH: [Self; 2] = [Self::Longitude, Self::Latitude];
}

#[derive(Clone, Copy)]
pub(super) struct Angle {
    pub degrees: f64,
    /// If a letter names it.
    pub axis: Option<Axis>,
}

impl Angle {
    pub(super) const UNREADABLE: Self = Self { degrees: f64::NAN, axis: None };

    /// From `-8.5`, `8,5 W`, `W 8° 30'` or `8°30'00"W`.
    pub(super) fn parse(cell: &str) -> Option<Self> {
        if let Some(degrees) = text::number(cell) {
            return Some(Self { degrees, axis: None });
        }
        let upper = cell.to_ascii_uppercase().replace("DEG", "°").replace('\u{2212}', "-");
        let (body, axis, mut sign) = split_off_letter(&upper);
        if body.trim_start().starts_with('-') {
            sign = -1.0;
        }
        // Without a letter or a degree sign, spaces and colons more likely mean a list or a time.
        if axis.is_none() && !body.contains(['°', 'º']) {
            return None;
        }
        let words = body.split(|c: char| c.is_whitespace() || MARKS.contains(c));
        let parts = words.filter(|word| !word.is_empty()).map(text::number);
        let parts: Vec<f64> = parts.collect::<Option<_>>()?;
        let size = match parts[..] {
            // NMEA's way, `4706.5N`: degrees and minutes run together.
            [packed] if axis.is_some() && packed > 180.0 && packed % 100.0 < 60.0 => {
                (packed / 100.0).floor() + packed % 100.0 / 60.0
            }
            _ => size_of_parts(&parts)?,
        };
        Some(Self { degrees: sign * size, axis })
    }
}

/// The rest of the text, and the axis and the sign that its letter gives.
fn split_off_letter(text: &str) -> (&str, Option<Axis>, f64) {
    for (letter, axis, sign) in LETTERS {
        if let Some(body) = text.strip_prefix(letter).or(text.strip_suffix(letter)) {
            return (body, Some(axis), sign);
        }
    }
    (text, None, 1.0)
}

/// From degrees, minutes and seconds, of which only the last given may have a fraction.
fn size_of_parts(parts: &[f64]) -> Option<f64> {
    let (degrees, minutes, seconds) = match *parts {
        [degrees] => (degrees, 0.0, 0.0),
        [degrees, minutes] => (degrees, minutes, 0.0),
        [degrees, minutes, seconds] => (degrees, minutes, seconds),
        _ => return None,
    };
    let are_in_range = (0.0..60.0).contains(&minutes) && (0.0..60.0).contains(&seconds);
    let are_whole = parts[..parts.len() - 1].iter().all(|part| part.fract() == 0.0);
    (are_in_range && are_whole).then_some(degrees.abs() + (minutes + seconds / 60.0) / 60.0)
}

/// Whether a cell is just N, S, E or W.
pub(super) fn is_hemisphere(cell: &str) -> bool {
    HEMISPHERES.iter().any(|name| cell.eq_ignore_ascii_case(name))
}
