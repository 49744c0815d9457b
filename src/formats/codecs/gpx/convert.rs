//! A track to and from the types of the `gpx` crate.

use time::OffsetDateTime;

use super::values::valid_longitude;
use crate::formats::writing::CREATOR;
use crate::formats::xml::without_forbidden;
use crate::track::{Field, InvalidInput, Label, Line, Point, Sample, Segment, Track, Waypoint};

/// With positions, elevations, times, names and descriptions; the crate has no sensors.
impl From<&Track> for gpx::Gpx {
    fn from(track: &Track) -> Self {
        let mut document = gpx::Gpx {
            version: gpx::GpxVersion::Gpx11,
            creator: Some(CREATOR.into()),
            ..gpx::Gpx::default()
        };
        for waypoint in &track.waypoints {
            document.waypoints.push(point(&waypoint.sample, Some(&waypoint.label)));
        }
        for (index, line) in track.lines.iter().enumerate() {
            if line.is_trimmed_away() {
                continue;
            }
            let name = text(&line.label.name);
            let description = text(&line.label.description);
            let segments = track.segments_of_line(index).iter().map(|own| points(track, own));
            if line.is_route {
                let route = gpx::Route { name, description, ..gpx::Route::default() };
                for points in segments {
                    document.routes.push(gpx::Route { points, ..route.clone() });
                }
            } else {
                document.tracks.push(gpx::Track {
                    name,
                    description,
                    type_: text(&line.activity),
                    segments: segments.map(|points| gpx::TrackSegment { points }).collect(),
                    ..gpx::Track::default()
                });
            }
        }
        document
    }
}

fn points(track: &Track, segment: &Segment) -> Vec<gpx::Waypoint> {
    let indices = segment.points.clone();
    indices.map(|index| point(&track.sample(index), track.labels.get(&index))).collect()
}

fn point(sample: &Sample, label: Option<&Label>) -> gpx::Waypoint {
    let [longitude, latitude] = sample.position;
    let mut point = gpx::Waypoint::new(geo::Point::new(valid_longitude(longitude), latitude));
    point.elevation = sample.get(Field::Elevation);
    point.time = sample.get(Field::Time).and_then(moment).map(Into::into);
    if let Some(label) = label {
        point.name = text(&label.name);
        point.description = text(&label.description);
    }
    point
}

fn moment(seconds: f64) -> Option<OffsetDateTime> {
    let microseconds = (seconds * 1e6).round() as i128;
    OffsetDateTime::from_unix_timestamp_nanos(microseconds * 1000).ok()
}

fn text(text: &Option<String>) -> Option<String> {
    text.as_deref().map(without_forbidden)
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
            let line = Line { label, is_route: true, ..Line::default() };
            add_line(&mut track, line, [&route.points])?;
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
            if label.text().is_some() {
                track.labels.insert(index, label);
            }
        }
    }
    Ok(())
}

fn read_point(point: &gpx::Waypoint, index: usize) -> Result<(Sample, Label), InvalidInput> {
    let mut own = Point::new(point.point().x(), point.point().y());
    own.elevation_m = point.elevation;
    own.speed_m_per_s = point.speed;
    own.time = point.time.map(|time| OffsetDateTime::from(time).into());
    let mut sample = own.sample(index)?;
    sample.set(Field::Hdop, point.hdop);
    sample.set(Field::Satellites, point.sat.map(|count| count as f64));
    Ok((sample, Label::new(point.name.as_deref(), point.description.as_deref())))
}
