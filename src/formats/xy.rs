//! Planar coordinates in metres: one `x y` a line, and a blank line between segments.

use std::io::{self, Write};

use super::error::quoted;
use super::{Builder, Fault, text};
use crate::geometry::MAX_COORDINATE;
use crate::track::{Sample, Space, Track};

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    builder.track.space = Space::Plane;
    let lines = text::lines(text).filter(|(_, line)| !line.starts_with('#'));
    let filled = lines.clone().map(|(_, line)| !line.is_empty());
    // A file with a blank line after every row has no segments to mark.
    let blanks_part_segments = filled.clone().zip(filled.skip(1)).any(|pair| pair == (true, true));
    for (offset, line) in lines {
        if line.is_empty() {
            if blanks_part_segments {
                builder.break_segment();
            }
            continue;
        }
        let by_space = || pair(line.split(|c: char| c.is_whitespace() || c == ';'));
        match by_space().or_else(|| pair(line.split(','))) {
            Some(position) => drop(builder.push(&Sample::at(position), offset)?),
            None if builder.track.point_count() == 0
                && !line.contains(|c: char| c.is_ascii_digit())
                && !line.to_lowercase().contains("nan") =>
            {
                builder.warn(format!("{} was taken as a title", quoted(line)));
            }
            None => {
                return Err(Fault::at(
                    offset,
                    format!(
                        "expected two finite numbers, x and y, within ±1e150, but found {}",
                        quoted(line)
                    ),
                ));
            }
        }
    }
    Ok(())
}

fn pair<'a>(words: impl Iterator<Item = &'a str>) -> Option<[f64; 2]> {
    let mut numbers = words.filter(|word| !word.is_empty()).map(text::number);
    let pair = [numbers.next()??, numbers.next()??];
    (numbers.next().is_none() && pair.iter().all(|c| c.abs() <= MAX_COORDINATE)).then_some(pair)
}

pub(super) fn write(track: &Track, out: &mut dyn Write) -> io::Result<()> {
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
