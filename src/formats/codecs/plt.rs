//! OziExplorer's track files, which the GeoLife data set also uses.

use crate::formats::Fault;
use crate::formats::error::quoted;
use crate::formats::reading::{Builder, Oddity};
use crate::formats::text::{self, dates};
use crate::track::{Field, Label, Sample, time};
use crate::words::FOOT_M;

const HEADER_LINES: usize = 6;
/// Which lines of the header, counted from 0, hold the datum and the track's name.
const DATUM_LINE: usize = 1;
const NAME_LINE: usize = 4;
/// How a line of the header may start, in lower case.
const TITLES: [&str; 3] =
    ["oziexplorer track point file", "geolife trajectory", "altitude is in feet"];
/// Stands for no altitude.
const NO_ALTITUDE_FT: f64 = -777.0;
const DAMAGED_LINE: Oddity = Oddity::of("damaged line", "skipped");

pub(crate) fn is_plt(text: &str) -> bool {
    text::lines(text).take(HEADER_LINES).any(|(_, line)| is_title(line))
}

fn is_title(line: &str) -> bool {
    let line = line.trim_start_matches('"').to_ascii_lowercase();
    TITLES.iter().any(|title| line.starts_with(title))
}

/// A point starts with a fraction, which no line of the header does.
fn is_point(line: &str) -> bool {
    let first = text::cells(line)[0];
    text::number(first).is_some() && first.contains(['.', ','])
}

pub(crate) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut lines = text::filled_lines(text).peekable();
    for nth in 0..HEADER_LINES {
        let Some((offset, line)) = lines.next_if(|(_, line)| !is_point(line)) else { break };
        let cells = text::cells(line);
        if nth == DATUM_LINE && !cells[0].replace(' ', "").eq_ignore_ascii_case("wgs84") {
            let cause = format!("the datum is {}; save the track as WGS 84", quoted(cells[0]));
            return Err(Fault::at(offset, cause));
        }
        if nth == NAME_LINE {
            builder.line().label = Label::new(cells.get(3).copied(), None);
        }
    }
    for (offset, line) in lines {
        read_point(line, offset, builder)?;
    }
    Ok(())
}

fn read_point(line: &str, offset: usize, builder: &mut Builder) -> Result<(), Fault> {
    let cells = text::cells(line);
    let [latitude, longitude, starts_segment, altitude_ft, day_number, date, clock] =
        std::array::from_fn(|index| cells.get(index).copied().unwrap_or(""));
    let mut sample = match (text::number(longitude), text::number(latitude)) {
        // Without a third cell, the longitude may have been cut short.
        (Some(longitude), Some(latitude)) if cells.len() >= 3 => Sample::at([longitude, latitude]),
        _ => {
            builder.note(DAMAGED_LINE, offset);
            return Ok(());
        }
    };
    if let Some(feet) = builder.value_of(Field::Elevation, altitude_ft, offset)
        && feet != NO_ALTITUDE_FT
    {
        sample.set(Field::Elevation, Some(text::rounded(feet * FOOT_M, 1)));
    }
    // The day number is what OziExplorer reads; seven decimals give a hundredth of a second.
    let by_number = text::number(day_number).and_then(dates::from_spreadsheet);
    let spelt = time::parse_strict(&format!("{date}T{clock}"));
    sample.set(Field::Time, spelt.or(by_number.map(|seconds| text::rounded(seconds, 1))));
    if starts_segment == "1" {
        builder.break_segment();
    }
    builder.push(&sample, offset)?;
    Ok(())
}
