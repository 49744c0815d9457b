//! Writes a feature for each waypoint and each line.

use std::io::{self, Write};
use std::ops::Range;

use serde_json::Value;

use crate::track::{Field, Label, Line, Sample, Segment, Track, Waypoint, time};

const FEATURE_START: &[u8] = br#"{"type":"Feature","properties":{"#;

const COLUMNS: [(Field, &str); 5] = [
    (Field::Time, "times"),
    (Field::HeartRate, "heart"),
    (Field::Cadence, "cadence"),
    (Field::Power, "power"),
    (Field::Temperature, "temperature"),
];

pub(crate) fn write(track: &Track, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    let mut separator = "\n";
    for waypoint in &track.waypoints {
        out.write_all(separator.as_bytes())?;
        write_waypoint(waypoint, out)?;
        separator = ",\n";
    }
    for (index, line) in track.lines.iter().enumerate() {
        let segments = track.segments_of_line(index).iter();
        let segments: Vec<_> = segments.filter(|segment| !segment.points.is_empty()).collect();
        if !segments.is_empty() {
            out.write_all(separator.as_bytes())?;
            write_line(track, line, &segments, out)?;
            separator = ",\n";
        }
    }
    out.write_all(b"\n]}\n")
}

fn write_waypoint(waypoint: &Waypoint, out: &mut dyn Write) -> io::Result<()> {
    let mut properties = text_members(&waypoint.label, waypoint.kind.as_deref());
    if let Some(seconds) = waypoint.sample.get(Field::Time) {
        properties.push(text_member("time", &time::format(seconds)));
    }
    out.write_all(FEATURE_START)?;
    out.write_all(properties.join(",").as_bytes())?;
    out.write_all(br#"},"geometry":{"type":"Point","coordinates":"#)?;
    write_position(&waypoint.sample, out)?;
    out.write_all(b"}}")
}

fn write_line(
    track: &Track,
    line: &Line,
    segments: &[&Segment],
    out: &mut dyn Write,
) -> io::Result<()> {
    out.write_all(FEATURE_START)?;
    for property in text_members(&line.label, line.activity.as_deref()) {
        write!(out, "{property},")?;
    }
    out.write_all(br#""coordinateProperties":{"#)?;
    let mut separator = "";
    for (field, key) in COLUMNS {
        if track.has(field) {
            write!(out, r#"{separator}"{key}":"#)?;
            write_lists(segments, out, |point, out| write_value(track, field, point, out))?;
            separator = ",";
        }
    }
    out.write_all(b"}},")?;
    let kind = if segments.len() > 1 { "MultiLineString" } else { "LineString" };
    write!(out, r#""geometry":{{"type":"{kind}","coordinates":"#)?;
    write_lists(segments, out, |point, out| write_position(&track.sample(point), out))?;
    out.write_all(b"}}")
}

/// A member for each of these texts that is there.
fn text_members(label: &Label, kind: Option<&str>) -> Vec<String> {
    let texts =
        [("name", label.name.as_deref()), ("desc", label.description.as_deref()), ("type", kind)];
    texts.into_iter().filter_map(|(key, text)| Some(text_member(key, text?))).collect()
}

fn text_member(key: &str, text: &str) -> String {
    format!(r#""{key}":{}"#, Value::from(text))
}

fn write_value(track: &Track, field: Field, point: usize, out: &mut dyn Write) -> io::Result<()> {
    match track.value(field, point) {
        Some(seconds) if field == Field::Time => write!(out, r#""{}""#, time::format(seconds)),
        Some(number) => write!(out, "{number}"),
        None => write!(out, "null"),
    }
}

fn write_position(sample: &Sample, out: &mut dyn Write) -> io::Result<()> {
    let [x, y] = sample.position;
    match sample.get(Field::Elevation) {
        Some(z) => write!(out, "[{x},{y},{z}]"),
        None => write!(out, "[{x},{y}]"),
    }
}

/// One list for one segment; a list of lists for several. No segment is empty.
fn write_lists(
    segments: &[&Segment],
    out: &mut dyn Write,
    write_item: impl Fn(usize, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (open, close) = if segments.len() > 1 { ("[[", "]]") } else { ("[", "]") };
    for (nth, segment) in segments.iter().enumerate() {
        out.write_all(if nth == 0 { open } else { "],[" }.as_bytes())?;
        let Range { start, end } = segment.points;
        write_item(start, out)?;
        // A line needs two positions, so a lone point stands twice.
        let others = if end - start == 1 { start..end } else { start + 1..end };
        for point in others {
            out.write_all(b",")?;
            write_item(point, out)?;
        }
    }
    out.write_all(close.as_bytes())
}
