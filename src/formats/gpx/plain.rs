//! A track to and from the types of the `gpx` crate, which also writes GPX with no extensions.

use std::io::Write;

use super::valid_longitude;
use crate::formats::Fault;
use crate::formats::xml::without_forbidden;
use crate::track::{Field, InvalidInput, Label, Line, Point, Sample, Segment, Track, Waypoint};

/// With positions, elevations, times, names and descriptions; the crate has no sensors.
impl From<&Track> for gpx::Gpx {
    fn from(track: &Track) -> Self {
        let points = |segment: &Segment| -> Vec<gpx::Waypoint> {
            segment.points.clone().map(|i| point(&track.sample(i), track.labels.get(&i))).collect()
        };
        let mut document = gpx::Gpx {
            version: gpx::GpxVersion::Gpx11,
            creator: Some("Trackstill".into()),
            waypoints: track.waypoints.iter().map(|w| point(&w.sample, Some(&w.label))).collect(),
            ..gpx::Gpx::default()
        };
        for (index, line) in track.lines.iter().enumerate().filter(|line| !line.1.is_trimmed_away())
        {
            let (name, description) = (text(&line.label.name), text(&line.label.description));
            let segments = track.segments_of_line(index).iter().map(points);
            if line.is_route {
                let route = gpx::Route { name, description, ..gpx::Route::default() };
                document
                    .routes
                    .extend(segments.map(|points| gpx::Route { points, ..route.clone() }));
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
        document
    }
}

/// With tracks, routes and waypoints, and their elevations, times, names and descriptions.
impl TryFrom<&gpx::Gpx> for Track {
    type Error = InvalidInput;

    fn try_from(document: &gpx::Gpx) -> Result<Self, InvalidInput> {
        let mut track = Self::default();
        for (index, waypoint) in document.waypoints.iter().enumerate() {
            let (sample, label) = read_point(waypoint, index)?;
            track.waypoints.push(Waypoint::new(sample, label));
        }
        for route in &document.routes {
            let label = Label::new(route.name.as_deref(), route.description.as_deref());
            add_line(
                &mut track,
                Line { label, is_route: true, ..Line::default() },
                [&route.points],
            )?;
        }
        for own in &document.tracks {
            let label = Label::new(own.name.as_deref(), own.description.as_deref());
            let line = Line { label, activity: own.type_.clone(), ..Line::default() };
            add_line(&mut track, line, own.segments.iter().map(|segment| &segment.points))?;
        }
        Ok(track)
    }
}

fn add_line<'a>(
    track: &mut Track,
    line: Line,
    segments: impl IntoIterator<Item = &'a Vec<gpx::Waypoint>>,
) -> Result<(), InvalidInput> {
    track.lines.push(line);
    for points in segments {
        track.start_segment(track.lines.len() - 1);
        for point in points {
            let index = track.point_count();
            let (sample, label) = read_point(point, index)?;
            track.push(&sample);
            track.labels.extend(label.text().is_some().then_some((index, label)));
        }
    }
    Ok(())
}

fn read_point(point: &gpx::Waypoint, index: usize) -> Result<(Sample, Label), InvalidInput> {
    let mut own = Point::new(point.point().x(), point.point().y());
    (own.elevation_m, own.speed_m_per_s) = (point.elevation, point.speed);
    own.time = point.time.map(|time| time::OffsetDateTime::from(time).into());
    let mut sample = own.sample(index)?;
    sample.set(Field::Hdop, point.hdop);
    sample.set(Field::Satellites, point.sat.map(|count| count as f64));
    Ok((sample, Label::new(point.name.as_deref(), point.description.as_deref())))
}

pub(crate) fn write_plain(track: &Track, out: &mut dyn Write) -> Result<(), Fault> {
    let mut document = gpx::Gpx::from(track);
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
