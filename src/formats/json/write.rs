//! Writes a feature for each waypoint and each line.

use std::io::{self, Write};

use serde_json::{Map, Value};

use crate::track::{Field, Label, Sample, Segment, Track, time};

const COLUMNS: [(Field, &str); 5] = [
    (Field::Time, "times"),
    (Field::HeartRate, "heart"),
    (Field::Cadence, "cadence"),
    (Field::Power, "power"),
    (Field::Temperature, "temperature"),
];

pub(crate) fn write(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"type\":\"FeatureCollection\",\"features\":[")?;
    let mut separator = "\n";
    let mut start_feature =
        |label: &Label, kind: &Option<String>, time: Option<f64>, out: &mut dyn Write| {
            let texts = [
                ("name", label.name.clone()),
                ("desc", label.description.clone()),
                ("type", kind.clone()),
                ("time", time.map(time::format)),
            ];
            let properties: Map<_, _> = texts
                .into_iter()
                .filter_map(|(key, text)| Some((key.to_owned(), Value::from(text?))))
                .collect();
            let has_some = !properties.is_empty();
            let properties = Value::from(properties).to_string();
            let open = &properties[..properties.len() - 1];
            let before = std::mem::replace(&mut separator, ",\n");
            write!(out, "{before}{{\"type\":\"Feature\",\"properties\":{open}")?;
            io::Result::Ok(has_some)
        };
    for waypoint in &track.waypoints {
        start_feature(&waypoint.label, &waypoint.kind, waypoint.sample.get(Field::Time), out)?;
        write!(out, "}},\"geometry\":{{\"type\":\"Point\",\"coordinates\":")?;
        write_position(&waypoint.sample, out)?;
        write!(out, "}}}}")?;
    }
    for (index, line) in track.lines.iter().enumerate() {
        let segments: Vec<_> =
            track.segments_of_line(index).iter().filter(|s| !s.points.is_empty()).collect();
        if segments.is_empty() {
            continue;
        }
        let comma = if start_feature(&line.label, &line.activity, None, out)? { "," } else { "" };
        write!(out, "{comma}\"coordinateProperties\":{{")?;
        for (nth, &(field, key)) in COLUMNS.iter().filter(|column| track.has(column.0)).enumerate()
        {
            write!(out, "{}\"{key}\":", if nth > 0 { "," } else { "" })?;
            write_lists(&segments, out, |point, out| match track.value(field, point) {
                Some(seconds) if field == Field::Time => {
                    write!(out, "\"{}\"", time::format(seconds))
                }
                Some(number) => write!(out, "{number}"),
                None => write!(out, "null"),
            })?;
        }
        let kind = if segments.len() > 1 { "MultiLineString" } else { "LineString" };
        write!(out, "}}}},\"geometry\":{{\"type\":\"{kind}\",\"coordinates\":")?;
        write_lists(&segments, out, |point, out| write_position(&track.sample(point), out))?;
        write!(out, "}}}}")?;
    }
    writeln!(out, "\n]}}")
}

fn write_position(sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    let [x, y] = sample.position;
    match sample.get(Field::Elevation) {
        Some(z) => write!(out, "[{x},{y},{z}]"),
        None => write!(out, "[{x},{y}]"),
    }
}

/// One list for one segment; a list of lists for several.
fn write_lists(
    segments: &[&Segment],
    out: &mut dyn Write,
    write_item: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (open, close) = if segments.len() > 1 { ("[[", "]]") } else { ("[", "]") };
    for (nth, segment) in segments.iter().enumerate() {
        let mut before = if nth == 0 { open } else { "],[" };
        // A line needs two positions, so a lone point stands twice.
        let lone = segment.points.clone().filter(|_| segment.points.len() == 1);
        for point in segment.points.clone().chain(lone) {
            out.write_all(std::mem::replace(&mut before, ",").as_bytes())?;
            write_item(point, out)?;
        }
    }
    out.write_all(close.as_bytes())
}
