//! GPX with no extensions, for sharing and for old devices, through the `gpx` crate.

use std::io::Write;

use super::valid_longitude;
use crate::formats::Fault;
use crate::formats::xml::without_forbidden;
use crate::track::{Field, Label, Sample, Segment, Track};

pub(crate) fn write_plain(track: &Track, out: &mut dyn Write) -> Result<(), Fault> {
    let points = |segment: &Segment| -> Vec<gpx::Waypoint> {
        segment.points.clone().map(|i| point(&track.sample(i), track.labels.get(&i))).collect()
    };
    let mut document = gpx::Gpx {
        version: gpx::GpxVersion::Gpx11,
        creator: Some("Trackstill".into()),
        waypoints: track.waypoints.iter().map(|w| point(&w.sample, Some(&w.label))).collect(),
        ..gpx::Gpx::default()
    };
    for (index, line) in track.lines.iter().enumerate().filter(|line| !line.1.is_trimmed_away()) {
        let (name, description) = (text(&line.label.name), text(&line.label.description));
        let segments = track.segments_of_line(index).iter().map(points);
        if line.is_route {
            let route = gpx::Route { name, description, ..gpx::Route::default() };
            document.routes.extend(segments.map(|points| gpx::Route { points, ..route.clone() }));
        } else {
            let segments = segments.map(|points| gpx::TrackSegment { points }).collect();
            let type_ = text(&line.activity);
            document.tracks.push(gpx::Track {
                name,
                description,
                type_,
                segments,
                ..gpx::Track::default()
            });
        }
    }
    if document.routes.is_empty() || document.tracks.is_empty() {
        return gpx::write(&document, out).map_err(|error| match error {
            gpx::errors::GpxError::XmlWriteError(cause) => Fault::new(cause),
            other => Fault::new(other),
        });
    }
    // The crate puts tracks before routes, against the schema, so they are written apart.
    let tracks = std::mem::take(&mut document.tracks);
    let head = to_text(&document)?;
    let tail = to_text(&gpx::Gpx { version: document.version, tracks, ..gpx::Gpx::default() })?;
    let after_root = tail.split_once("<trk>").map_or("", |(_, rest)| rest);
    Ok(write!(out, "{}  <trk>{after_root}", head.trim_end_matches("</gpx>"))?)
}

fn to_text(document: &gpx::Gpx) -> Result<String, Fault> {
    let mut bytes = Vec::new();
    gpx::write(document, &mut bytes).map_err(Fault::new)?;
    String::from_utf8(bytes).map_err(Fault::new)
}

fn text(text: &Option<String>) -> Option<String> {
    text.as_deref().map(without_forbidden)
}

fn point(sample: &Sample, label: Option<&Label>) -> gpx::Waypoint {
    let [longitude, latitude] = sample.position;
    let mut point = gpx::Waypoint::new(geo::Point::new(valid_longitude(longitude), latitude));
    point.elevation = sample.get(Field::Elevation);
    let moment = |seconds: f64| {
        time::OffsetDateTime::from_unix_timestamp_nanos((seconds * 1e6).round() as i128 * 1000).ok()
    };
    point.time = sample.get(Field::Time).and_then(moment).map(Into::into);
    if let Some(label) = label {
        (point.name, point.description) = (text(&label.name), text(&label.description));
    }
    point
}
