//! A recording in memory: points, segments and what was measured at each point.

mod calendar;
mod markup;
mod motion;
mod space;
mod statistics;
pub(crate) mod time;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use markup::{Markup, Piece, Span};
pub(crate) use motion::Sport;
pub(crate) use space::{Chart, Space, Unrolled};
pub(crate) use statistics::{Statistics, climb_and_descent};

/// Longitude and latitude in degrees, or x and y in metres.
pub(crate) type Position = [f64; 2];

/// A nautical mile an hour.
pub(crate) const KNOT_M_PER_S: f64 = 1852.0 / 3600.0;

/// A value that a point may have beside its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    /// Seconds since 1970, UTC.
    Time,
    /// Metres.
    Elevation,
    HeartRate,
    Cadence,
    Power,
    /// Degrees Celsius.
    Temperature,
    /// The distance so far, in the file's own unit.
    Odometer,
    /// The device's own speed: metres a second, unless a table leaves its unit unsaid.
    Speed,
    /// The receiver's own estimate of its horizontal error, in metres.
    Accuracy,
    /// Horizontal dilution of precision: how much the satellites' geometry magnifies errors.
    Hdop,
    Satellites,
}

impl Field {
    const COUNT: usize = 11;
    /// Those that cleaning may change.
    pub(crate) const CORRECTED: [Self; 4] =
        [Self::Time, Self::Elevation, Self::Odometer, Self::Speed];
    pub(crate) const SENSORS: [Self; 4] =
        [Self::HeartRate, Self::Cadence, Self::Power, Self::Temperature];

    /// Whether the field is read only for the cleaner's sake. No export is written from it.
    pub(crate) fn is_only_evidence(self) -> bool {
        matches!(
            self,
            Self::Odometer | Self::Speed | Self::Accuracy | Self::Hdop | Self::Satellites
        )
    }
}

/// One point with its fields, on its way into or out of a [`Track`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub position: Position,
    values: [f64; Field::COUNT],
}

impl Sample {
    pub(crate) fn at(position: Position) -> Self {
        Self { position, values: [f64::NAN; Field::COUNT] }
    }

    pub(crate) fn get(&self, field: Field) -> Option<f64> {
        Some(self.values[field as usize]).filter(|value| value.is_finite())
    }

    pub(crate) fn set(&mut self, field: Field, value: Option<f64>) {
        self.values[field as usize] = value.unwrap_or(f64::NAN);
    }
}

/// What a person wrote about a point or a line.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    pub name: Option<String>,
    pub description: Option<String>,
}

impl Label {
    pub(crate) fn new(name: Option<&str>, description: Option<&str>) -> Self {
        let text =
            |text: Option<&str>| text.map(str::trim).filter(|t| !t.is_empty()).map(Into::into);
        Self { name: text(name), description: text(description) }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        self.name.as_deref().or(self.description.as_deref())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Waypoint {
    pub sample: Sample,
    pub label: Label,
}

/// A GPX track or route, or its like in another format.
#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    pub label: Label,
    /// Such as `running`.
    pub activity: Option<String>,
    pub is_route: bool,
    /// Its points are no longer those that were read, so totals stored for it are out of date.
    pub is_changed: bool,
}

/// Which point of the file a point is, and what has become of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub index: u32,
    /// A bit for each field that is no longer as read, and one more for the position.
    changed: u16,
}

impl Origin {
    const NEW: Self = Self { index: u32::MAX, changed: 0 };
    const MOVED: u16 = 1 << Field::COUNT;

    pub(crate) fn is_moved(self) -> bool {
        self.changed & Self::MOVED != 0
    }

    pub(crate) fn has_changed(self, field: Field) -> bool {
        self.changed & 1 << field as u16 != 0
    }
}

/// Points recorded without a break. The gap between two segments is never bridged or counted.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub points: Range<usize>,
    pub line: usize,
    /// In the file, it was part of the segment before.
    pub is_split_off: bool,
}

/// Everything in one file: tracks, routes and waypoints.
///
/// The points of all tracks and routes are numbered together from 0, in the order of the file.
#[derive(Clone, Debug, Default)]
pub struct Track {
    pub(crate) space: Space,
    pub(crate) positions: Vec<Position>,
    /// NaN where a point lacks the field. A column ends at the last point that has it.
    columns: [Vec<f64>; Field::COUNT],
    pub(crate) labels: BTreeMap<usize, Label>,
    pub(crate) lines: Vec<Line>,
    pub(crate) segments: Vec<Segment>,
    pub(crate) waypoints: Vec<Waypoint>,
    /// When the file says that it was made.
    pub(crate) written_at: Option<f64>,
    /// For a GPX file, its text.
    pub(crate) markup: Option<Arc<Markup>>,
    /// `None` as long as the points are those that were read.
    origins: Option<Vec<Origin>>,
}

impl Track {
    /// The number of track and route points.
    pub fn point_count(&self) -> usize {
        self.positions.len()
    }

    /// The positions of each segment, as `[longitude, latitude]`, or `[x, y]` for a planar file.
    pub fn segments(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.segments.iter().map(|segment| &self.positions[segment.points.clone()])
    }

    /// The geodesic length in metres, without the gaps between segments.
    pub fn length_m(&self) -> f64 {
        self.segments().fold(0.0, |sum, segment| sum + self.space.length_m(segment))
    }

    pub(crate) fn value(&self, field: Field, index: usize) -> Option<f64> {
        self.columns[field as usize].get(index).copied().filter(|value| value.is_finite())
    }

    pub(crate) fn time(&self, index: usize) -> Option<f64> {
        self.value(Field::Time, index)
    }

    /// The time from one point to a later one, if both have one and it does not run backwards.
    pub(crate) fn seconds_between(&self, from: usize, to: usize) -> Option<f64> {
        Some(self.time(to)? - self.time(from)?).filter(|&seconds| seconds >= 0.0)
    }

    pub(crate) fn has(&self, field: Field) -> bool {
        !self.columns[field as usize].is_empty()
    }

    pub(crate) fn has_sensor_data(&self, index: usize) -> bool {
        Field::SENSORS.iter().any(|&field| self.value(field, index).is_some())
    }

    pub(crate) fn set_value(&mut self, field: Field, index: usize, value: f64) {
        let column = &mut self.columns[field as usize];
        if column.len() <= index {
            column.resize(index + 1, f64::NAN);
        }
        column[index] = value;
    }

    /// Gives a point another value than its file does. NaN leaves it without one.
    pub(crate) fn change_value(&mut self, field: Field, index: usize, value: f64) {
        self.set_value(field, index, value);
        self.mark(index, 1 << field as u16);
    }

    fn mark(&mut self, index: usize, changed: u16) {
        let as_read = |index: usize| Origin { index: index as u32, changed: 0 };
        let count = self.positions.len();
        self.origins.get_or_insert_with(|| (0..count).map(as_read).collect())[index].changed |=
            changed;
    }

    /// `None` for a point that was not in the file.
    pub(crate) fn origin(&self, index: usize) -> Option<Origin> {
        match &self.origins {
            None => Some(Origin { index: index as u32, changed: 0 }),
            Some(origins) => {
                Some(origins[index]).filter(|origin| origin.index != Origin::NEW.index)
            }
        }
    }

    /// Whether a segment has been split just before this point.
    pub(crate) fn starts_split(&self, index: usize) -> bool {
        let segment = self.segment_of(index);
        segment.is_split_off && segment.points.start == index
    }

    pub(crate) fn sample(&self, index: usize) -> Sample {
        let value = |field: usize| self.columns[field].get(index).copied().unwrap_or(f64::NAN);
        Sample { position: self.positions[index], values: std::array::from_fn(value) }
    }

    pub(crate) fn segment_of(&self, index: usize) -> &Segment {
        &self.segments[self.segments.partition_point(|segment| segment.points.end <= index)]
    }

    pub(crate) fn segments_of_line(&self, line: usize) -> &[Segment] {
        let first = self.segments.partition_point(|segment| segment.line < line);
        let end = self.segments.partition_point(|segment| segment.line <= line);
        &self.segments[first..end]
    }

    pub(crate) fn start_segment(&mut self, line: usize) {
        let next = self.positions.len();
        self.segments.push(Segment { points: next..next, line, is_split_off: false });
    }

    /// Ends the last segment, and continues it in a new one.
    pub(crate) fn split_segment(&mut self) {
        let next = self.positions.len();
        let line = self.segments.last().map_or(0, |segment| segment.line);
        self.segments.push(Segment { points: next..next, line, is_split_off: true });
    }

    /// For each segment of the file, the segments that it has become.
    pub(crate) fn segments_as_read(&self) -> impl Iterator<Item = &[Segment]> {
        self.segments.chunk_by(|_, next| next.is_split_off)
    }

    /// Adds a point to the last segment.
    pub(crate) fn push(&mut self, sample: &Sample) {
        let index = self.positions.len();
        for (column, &value) in self.columns.iter_mut().zip(&sample.values) {
            if value.is_finite() {
                column.resize(index, f64::NAN);
                column.push(value);
            }
        }
        self.positions.push(sample.position);
        self.origins.iter_mut().for_each(|origins| origins.push(Origin::NEW));
        self.close_segment();
    }

    /// A track with this one's lines, waypoints and markup, but no points yet.
    pub(crate) fn without_points(&self) -> Self {
        Self {
            space: self.space,
            lines: self.lines.clone(),
            waypoints: self.waypoints.clone(),
            markup: self.markup.clone(),
            written_at: self.written_at,
            origins: Some(Vec::new()),
            ..Self::default()
        }
    }

    /// Adds points of `source`, with all that belongs to them, to the last segment.
    pub(crate) fn extend_from(&mut self, source: &Self, points: Range<usize>) {
        let next = self.positions.len();
        for (column, from) in self.columns.iter_mut().zip(&source.columns) {
            if points.start < from.len() {
                column.resize(next, f64::NAN);
                column.extend(&from[points.start..points.end.min(from.len())]);
            }
        }
        if let Some(origins) = &mut self.origins {
            origins.extend(points.clone().map(|index| source.origin(index).unwrap_or(Origin::NEW)));
        }
        for (index, label) in source.labels.range(points.clone()) {
            self.labels.insert(next + index - points.start, label.clone());
        }
        self.positions.extend(&source.positions[points]);
        self.close_segment();
    }

    /// [`extend_from`](Self::extend_from), with the points put at `positions`.
    pub(crate) fn extend_moved(
        &mut self,
        source: &Self,
        points: Range<usize>,
        positions: &[Position],
    ) {
        let next = self.positions.len();
        self.extend_from(source, points);
        for (index, &position) in (next..).zip(positions) {
            if self.positions[index] != position {
                self.mark(index, Origin::MOVED);
            }
            self.positions[index] = position;
        }
    }

    fn close_segment(&mut self) {
        if let Some(segment) = self.segments.last_mut() {
            segment.points.end = self.positions.len();
        }
    }
}
