//! Writes points as a CSV table or as a bare list.

use std::io::{self, Write};

use super::cells::guarded;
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
    let mut headings = vec!["latitude", "longitude"];
    headings.extend(COLUMNS.map(|(_, heading)| heading));
    headings.extend(["name", "description", "track", "segment"]);
    writer.write_record(headings)?;
    let segments = track.segments.iter().filter(|segment| !segment.points.is_empty());
    for (nth, segment) in segments.enumerate() {
        let segment_number = (nth + 1).to_string();
        let line_name = match &track.lines[segment.line].label.name {
            Some(name) => guarded(name),
            None => (segment.line + 1).to_string(),
        };
        for index in segment.points.clone() {
            let [longitude, latitude] = track.positions[index];
            writer.write_field(latitude.to_string())?;
            writer.write_field(longitude.to_string())?;
            for (field, _) in COLUMNS {
                writer.write_field(value_cell(field, track.value(field, index)))?;
            }
            let label = track.labels.get(&index).cloned().unwrap_or_default();
            for text in [label.name, label.description] {
                writer.write_field(guarded(&text.unwrap_or_default()))?;
            }
            // These two end the row.
            writer.write_record([&line_name, &segment_number])?;
        }
    }
    writer.flush()
}

fn value_cell(field: Field, value: Option<f64>) -> String {
    match value {
        Some(seconds) if field == Field::Time => time::format(seconds),
        Some(number) => number.to_string(),
        None => String::new(),
    }
}

pub(crate) fn write_list(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    let segments: Vec<_> = track.segments().filter(|segment| !segment.is_empty()).collect();
    if segments.len() > 1 {
        writeln!(out, "{LIST_HEADING}")?;
    }
    for (nth, segment) in segments.iter().enumerate() {
        if nth > 0 {
            writeln!(out)?;
        }
        for [longitude, latitude] in *segment {
            writeln!(out, "{latitude},{longitude}")?;
        }
    }
    Ok(())
}
