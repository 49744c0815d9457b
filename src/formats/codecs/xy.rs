//! Planar coordinates in metres: one `x y` a line, and a blank line between segments.

use std::io::{self, Write};

use crate::formats::error::quoted;
use crate::formats::reading::Builder;
use crate::formats::{Fault, text};
use crate::geometry::MAX_COORDINATE;
use crate::track::{Position, Sample, Space, Track};

pub(crate) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    builder.track.space = Space::Plane;
    let lines = text::lines(text).filter(|(_, line)| !line.starts_with('#'));
    let filled = lines.clone().map(|(_, line)| !line.is_empty());
    // A file with a blank line after every row has no segments to mark.
    let blanks_part_segments = filled.clone().zip(filled.skip(1)).any(|(this, next)| this && next);
    for (offset, line) in lines {
        if line.is_empty() {
            if blanks_part_segments {
                builder.break_segment();
            }
        } else if let Some(position) = position(line) {
            builder.push(&Sample::at(position), offset)?;
        } else if builder.track.point_count() == 0 && is_title(line) {
            builder.warn(format!("{} was taken as a title", quoted(line)));
        } else {
            let found = quoted(line);
            let cause =
                format!("expected two finite numbers, x and y, within ±1e150, but found {found}");
            return Err(Fault::at(offset, cause));
        }
    }
    Ok(())
}

fn is_title(line: &str) -> bool {
    !text::has_digit(line) && !line.to_lowercase().contains("nan")
}

/// Commas part the numbers only if they cannot be decimal ones.
fn position(line: &str) -> Option<Position> {
    let by_space = pair(line.split(|c: char| c.is_whitespace() || c == ';'));
    by_space.or_else(|| pair(line.split(',')))
}

fn pair<'a>(words: impl Iterator<Item = &'a str>) -> Option<Position> {
    let mut words = words.filter(|word| !word.is_empty());
    let x = text::number(words.next()?)?;
    let y = text::number(words.next()?)?;
    let is_in_range = x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE;
    (is_in_range && words.next().is_none()).then_some([x, y])
}

pub(crate) fn write(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    for (nth, segment) in track.segments().filter(|segment| !segment.is_empty()).enumerate() {
        if nth > 0 {
            writeln!(out)?;
        }
        for &position in segment {
            let [x, y] = match track.space {
                Space::Plane => position,
                Space::Earth => track.space.offset_m(track.positions[0], position),
            };
            writeln!(out, "{x} {y}")?;
        }
    }
    Ok(())
}
