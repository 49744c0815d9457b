//! OziExplorer's track files, which the GeoLife data set also uses.

use super::builder::Oddity;
use super::error::quoted;
use super::{Builder, Fault, dates, text};
use crate::track::{Field, Label, Sample, time};
use crate::words::FOOT_M;

const HEADER_LINES: usize = 6;
/// Stands for no altitude.
const NO_ALTITUDE_FT: f64 = -777.0;

pub(super) fn is_plt(text: &str) -> bool {
    let is_title = |line: &str| {
        let line = line.trim_start_matches('"').to_ascii_lowercase();
        ["oziexplorer track point file", "geolife trajectory", "altitude is in feet"]
            .iter()
            .any(|title| line.starts_with(title))
    };
    text::lines(text).take(HEADER_LINES).any(|line| is_title(line.1))
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut lines = text::lines(text).filter(|line| !line.1.is_empty()).peekable();
    // A point starts with a fraction, which no line of the header does.
    let is_point = |line: &str| {
        text::number(text::cells(line)[0]).is_some() && text::cells(line)[0].contains(['.', ','])
    };
    for nth in 0..HEADER_LINES {
        let Some((offset, line)) = lines.next_if(|line| !is_point(line.1)) else { break };
        let cells = text::cells(line);
        if nth == 1 && !cells[0].replace(' ', "").eq_ignore_ascii_case("wgs84") {
            let datum = quoted(cells[0]);
            return Err(Fault::at(
                offset,
                format!("the datum is {datum}; save the track as WGS 84"),
            ));
        } else if nth == 4 {
            builder.line().label = Label::new(cells.get(3).copied(), None);
        }
    }
    for (offset, line) in lines {
        let cells = text::cells(line);
        let cell = |index: usize| cells.get(index).copied().unwrap_or("");
        let (Some(latitude), Some(longitude), 3..) =
            (text::number(cell(0)), text::number(cell(1)), cells.len())
        else {
            builder.note(Oddity::of("damaged line", "skipped"), offset);
            continue;
        };
        let mut sample = Sample::at([longitude, latitude]);
        let feet = builder
            .value_of(Field::Elevation, cell(3), offset)
            .filter(|&feet| feet != NO_ALTITUDE_FT);
        sample.set(Field::Elevation, feet.map(|feet| (feet * FOOT_M * 10.0).round() / 10.0));
        // The day number is what OziExplorer reads; seven decimals give a hundredth of a second.
        let by_number = text::number(cell(4)).and_then(dates::from_spreadsheet);
        let spelt = time::parse_strict(&format!("{}T{}", cell(5), cell(6)));
        sample.set(Field::Time, spelt.or(by_number.map(|seconds| (seconds * 10.0).round() / 10.0)));
        if cell(2) == "1" {
            builder.break_segment();
        }
        builder.push(&sample, offset)?;
    }
    Ok(())
}
