//! Writes points as a CSV table or as a bare list.

use std::io::{self, Write};

use super::FORMULA_STARTS;
use crate::track::{Field, Track, time};

/// Marks a list whose blank lines part segments; in other files they mean nothing.
pub(super) const LIST_HEADING: &str = "# latitude,longitude (a blank line ends a segment)";

const COLUMNS: [(Field, &str); 6] = [
    (Field::Time, "time"),
    (Field::Elevation, "elevation"),
    (Field::HeartRate, "heart_rate"),
    (Field::Cadence, "cadence"),
    (Field::Power, "power"),
    (Field::Temperature, "temperature"),
];

pub(crate) fn write_csv(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    let fields = COLUMNS.iter().map(|column| column.1);
    writer.write_record(["latitude", "longitude"].into_iter().chain(fields).chain([
        "name",
        "description",
        "track",
        "segment",
    ]))?;
    for (segment, number) in
        track.segments.iter().filter(|segment| !segment.points.is_empty()).zip(1_usize..)
    {
        let line_name = track.lines[segment.line].label.name.as_deref();
        let line_name = line_name.map_or_else(|| (segment.line + 1).to_string(), as_text);
        for index in segment.points.clone() {
            let [longitude, latitude] = track.positions[index];
            let values = COLUMNS.map(|(field, _)| match track.value(field, index) {
                Some(seconds) if field == Field::Time => time::format(seconds),
                value => value.map(|value| value.to_string()).unwrap_or_default(),
            });
            let label = track.labels.get(&index).cloned().unwrap_or_default();
            let texts =
                [label.name, label.description].map(|text| as_text(&text.unwrap_or_default()));
            let position = [latitude.to_string(), longitude.to_string()];
            writer.write_record(
                position
                    .into_iter()
                    .chain(values)
                    .chain(texts)
                    .chain([line_name.clone(), number.to_string()]),
            )?;
        }
    }
    writer.flush()
}

fn as_text(text: &str) -> String {
    let text =
        &text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\r' | '\t'), "\u{fffd}");
    if text.starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.into() }
}

pub(crate) fn write_list(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    let segments: Vec<_> = track.segments().filter(|segment| !segment.is_empty()).collect();
    for (nth, segment) in segments.iter().enumerate() {
        match nth {
            0 if segments.len() > 1 => writeln!(out, "{LIST_HEADING}")?,
            0 => {}
            _ => writeln!(out)?,
        }
        for [longitude, latitude] in *segment {
            writeln!(out, "{latitude},{longitude}")?;
        }
    }
    Ok(())
}
