//! A track to and from a program's own points, and the types of `geo`.

use std::time::{Duration, SystemTime};

use super::{Field, Line, Sample, Track, time};

/// A value that the library cannot take. The message says which, and why.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidInput(pub(crate) String);

/// One point of a [`Track`]. Start from [`Point::new`], and set what else is known.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Degrees east, or x in a planar track.
    pub longitude: f64,
    /// Degrees north, or y in a planar track.
    pub latitude: f64,
    /// It is kept to the microsecond.
    pub time: Option<SystemTime>,
    /// Metres above sea level.
    pub elevation_m: Option<f64>,
    /// Beats a minute.
    pub heart_rate_bpm: Option<f64>,
    /// Turns of the pedals, or strides, a minute.
    pub cadence_rpm: Option<f64>,
    /// Watts.
    pub power_w: Option<f64>,
    /// Degrees Celsius.
    pub temperature_c: Option<f64>,
    /// The device's own speed, which helps to tell a stop.
    pub speed_m_per_s: Option<f64>,
    /// The receiver's own estimate of its horizontal error.
    pub accuracy_m: Option<f64>,
}

impl Point {
    /// A point with only a position, in degrees on WGS 84.
    pub fn new(longitude: f64, latitude: f64) -> Self {
        Self::of(&Sample::at([longitude, latitude]))
    }

    pub(crate) fn of(sample: &Sample) -> Self {
        let moment = |seconds: f64| {
            let since = Duration::from_micros((seconds.abs() * 1e6).round() as u64);
            let epoch = SystemTime::UNIX_EPOCH;
            if seconds < 0.0 { epoch.checked_sub(since) } else { epoch.checked_add(since) }
        };
        Self {
            longitude: sample.position[0],
            latitude: sample.position[1],
            time: sample.get(Field::Time).and_then(moment),
            elevation_m: sample.get(Field::Elevation),
            heart_rate_bpm: sample.get(Field::HeartRate),
            cadence_rpm: sample.get(Field::Cadence),
            power_w: sample.get(Field::Power),
            temperature_c: sample.get(Field::Temperature),
            speed_m_per_s: sample.get(Field::Speed),
            accuracy_m: sample.get(Field::Accuracy),
        }
    }

    /// `index` names the point in an error.
    pub(crate) fn sample(&self, index: usize) -> Result<Sample, InvalidInput> {
        let Self { longitude, latitude, .. } = *self;
        if !(longitude.abs() <= 180.0 && latitude.abs() <= 90.0) {
            return Err(InvalidInput(format!(
                "point {index}: longitude {longitude} and latitude {latitude} are no place on Earth"
            )));
        }
        let seconds = self.time.map(|time| match time.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_secs_f64(),
            Err(before) => -before.duration().as_secs_f64(),
        });
        if seconds.is_some_and(|seconds| time::valid(seconds).is_none()) {
            return Err(InvalidInput(format!(
                "point {index}: its time lies outside the years 1 to 9998"
            )));
        }
        let mut sample = Sample::at([longitude, latitude]);
        for (field, value) in [
            (Field::Time, seconds),
            (Field::Elevation, self.elevation_m),
            (Field::HeartRate, self.heart_rate_bpm),
            (Field::Cadence, self.cadence_rpm),
            (Field::Power, self.power_w),
            (Field::Temperature, self.temperature_c),
            (Field::Speed, self.speed_m_per_s),
            (Field::Accuracy, self.accuracy_m),
        ] {
            sample.set(field, value);
        }
        Ok(sample)
    }
}

impl Track {
    /// One track, of segments that each are points recorded without a break.
    pub fn from_segments(
        segments: impl IntoIterator<Item = impl IntoIterator<Item = Point>>,
    ) -> Result<Self, InvalidInput> {
        let mut track = Self::default();
        track.lines.push(Line::default());
        for segment in segments {
            track.start_segment(0);
            for point in segment {
                track.push(&point.sample(track.point_count())?);
            }
        }
        Ok(track)
    }

    /// The point with this number, as [`Cut::points`](crate::Cut::points) counts them.
    pub fn point(&self, index: usize) -> Option<Point> {
        (index < self.point_count()).then(|| Point::of(&self.sample(index)))
    }

    /// The points of each segment.
    pub fn segment_points(&self) -> impl Iterator<Item = impl Iterator<Item = Point>> {
        self.segments
            .iter()
            .map(|segment| segment.points.clone().map(|index| Point::of(&self.sample(index))))
    }
}

fn points_of(line: &geo::LineString) -> impl Iterator<Item = Point> {
    line.coords().map(|coord| Point::new(coord.x, coord.y))
}

impl TryFrom<&geo::LineString> for Track {
    type Error = InvalidInput;

    fn try_from(line: &geo::LineString) -> Result<Self, InvalidInput> {
        Self::from_segments([points_of(line)])
    }
}

impl TryFrom<&geo::MultiLineString> for Track {
    type Error = InvalidInput;

    fn try_from(lines: &geo::MultiLineString) -> Result<Self, InvalidInput> {
        Self::from_segments(lines.iter().map(points_of))
    }
}

impl From<&Track> for geo::MultiLineString {
    fn from(track: &Track) -> Self {
        track.segments().map(|segment| geo::LineString::from(segment.to_vec())).collect()
    }
}
