//! IGC, the format of flight recorders.

use super::builder::Oddity;
use super::{Builder, Fault, dates, text};
use crate::track::time::DAY_S;
use crate::track::{Field, Sample};

/// A fix up to its two altitudes: `B`, time, latitude, longitude, validity, pressure, GNSS.
const FIX_CHARS: usize = 35;

pub(super) fn is_igc(text: &str) -> bool {
    let mut lines = text::lines(text).take(500).map(|line| line.1.trim_matches('"'));
    text.starts_with(['A', 'H', '"'])
        && lines.any(|line| line.starts_with("HFDTE") || fix(line).is_some())
}

struct Fix {
    sample: Sample,
    seconds_of_day: f64,
    /// By pressure, and by satellites.
    altitudes_m: [Option<f64>; 2],
    offset: usize,
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let (mut fixes, mut midnight, mut extensions) = (Vec::new(), None, Vec::new());
    for (offset, line) in text::lines(text) {
        let line = line.trim_matches('"');
        match line.bytes().next() {
            Some(b'H') if line.get(2..5) == Some("DTE") => {
                let digits = line.trim_start_matches(|c: char| !c.is_ascii_digit());
                midnight = digits.get(..6).and_then(dates::packed_day_first);
            }
            Some(b'I') => extensions = extensions_of(line),
            Some(b'C') => builder.warn("the declared task was left out"),
            Some(b'B') => match fix(line) {
                // Without a fix, recorders write zeros.
                Some(fix) if fix.sample.position == [0.0; 2] => {
                    builder.note(Oddity::NO_POSITION, offset)
                }
                Some(mut fix) => {
                    for (field, place) in &extensions {
                        fix.sample.set(*field, line.get(place.clone()).and_then(text::number));
                    }
                    fixes.push(Fix { offset, ..fix });
                }
                None => builder.note(Oddity::of("damaged fix", "skipped"), offset),
            },
            _ => {}
        }
    }
    if midnight.is_none() {
        builder.warn("the log has no HFDTE line with a date, so its times were left out");
    }
    // A recorder that lacks one of the two sensors writes zeros for it.
    let has_values =
        |&source: &usize| fixes.iter().any(|fix| fix.altitudes_m[source].is_some_and(|m| m != 0.0));
    let source = [1, 0].into_iter().find(has_values);
    let mut last_s = 0.0;
    for Fix { mut sample, seconds_of_day, altitudes_m, offset } in fixes {
        if seconds_of_day < std::mem::replace(&mut last_s, seconds_of_day) - DAY_S / 2.0 {
            midnight = midnight.map(|midnight| midnight + DAY_S);
        }
        sample.set(Field::Time, midnight.map(|midnight| midnight + seconds_of_day));
        sample.set(Field::Elevation, source.and_then(|source| altitudes_m[source]));
        builder.push(&sample, offset)?;
    }
    Ok(())
}

fn fix(line: &str) -> Option<Fix> {
    let line = line.get(..FIX_CHARS).filter(|line| line.is_ascii() && line.starts_with('B'))?;
    // Degrees, minutes and thousandths of a minute, run together.
    let angle = |digits: &str, hemisphere: &str, names| {
        let (whole, thousandths) = digits.split_at(digits.len() - 3);
        text::degrees_and_minutes(&format!("{whole}.{thousandths}"), hemisphere, names)
    };
    let latitude = angle(&line[7..14], &line[14..15], ["N", "S"])?;
    let longitude = angle(&line[15..23], &line[23..24], ["E", "W"])?;
    let has_height = &line[24..25] == "A";
    Some(Fix {
        sample: Sample::at([longitude, latitude]),
        seconds_of_day: dates::packed_clock(&line[1..7])?,
        altitudes_m: [
            text::number(&line[25..30]),
            text::number(&line[30..]).filter(|_| has_height),
        ],
        offset: 0,
    })
}

/// An `I` line names what follows each fix, each with its first and last column.
fn extensions_of(line: &str) -> Vec<(Field, std::ops::Range<usize>)> {
    let extension = |start: usize| {
        let column = |at: usize| line.get(at..at + 2)?.parse::<usize>().ok();
        let field = match line.get(start + 4..start + 7)? {
            "FXA" => Field::Accuracy,
            "SIU" => Field::Satellites,
            _ => return None,
        };
        Some((field, column(start)?.checked_sub(1)?..column(start + 2)?))
    };
    (3..line.len()).step_by(7).filter_map(extension).collect()
}
