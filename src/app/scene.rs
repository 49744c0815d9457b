//! A track made ready for drawing, before and after cleaning.

use rayon::prelude::*;

use super::camera::Projection;
use super::decisions::{Row, made};
use super::outline::{Outline, Point};
use crate::clean;
use crate::formats::{InputFormat, Loaded};
use crate::track::{Field, Statistics, Track};

/// One version of the track.
pub(crate) struct Version {
    pub track: Track,
    pub outline: Outline,
    pub statistics: Statistics,
}

impl Version {
    fn new(track: Track, projection: Projection) -> Self {
        let outline = || {
            let points = track
                .positions
                .par_iter()
                .with_min_len(4096)
                .map(|&position| projection.world(position));
            Outline::new(
                points.collect(),
                track.segments.iter().map(|segment| segment.points.start),
            )
        };
        let (outline, statistics) = rayon::join(outline, || track.statistics());
        Self { track, outline, statistics }
    }
}

/// A file as it was opened. Nothing in it ever changes.
pub(crate) struct Original {
    pub version: Version,
    pub projection: Projection,
    pub format: InputFormat,
    pub warnings: Vec<String>,
    pub waypoints: Vec<Point>,
    /// The recorded path up to each point, without the gaps between segments.
    pub along_m: Vec<f64>,
    /// Where each point stands on the profile: seconds if `is_timed`, otherwise metres.
    pub profile_x: Vec<f64>,
    pub is_timed: bool,
}

impl Original {
    pub(super) fn new(Loaded { track, warnings, format }: Loaded) -> Self {
        let projection = Projection::for_track(&track);
        let running = |step: &dyn Fn(usize) -> f64| {
            let mut total = 0.0;
            let points = track
                .segments
                .iter()
                .flat_map(|s| s.points.clone().map(|index| (index, index > s.points.start)));
            let add = |(index, continues): (usize, bool)| {
                total += if continues { step(index) } else { 0.0 };
                total
            };
            points.map(add).collect::<Vec<_>>()
        };
        let along_m = running(&|index| {
            track.space.distance_m(track.positions[index - 1], track.positions[index])
        });
        // A clock that leaps by days would squeeze the rest of the profile into nothing.
        let elapsed_s =
            running(&|index| track.seconds_between(index - 1, index).unwrap_or(0.0).min(7200.0));
        let is_timed = track.has(Field::Time)
            && elapsed_s.last().is_some_and(|&total| total * 50.0 > elapsed_s.len() as f64);
        Self {
            waypoints: track
                .waypoints
                .iter()
                .map(|waypoint| projection.world(waypoint.sample.position))
                .collect(),
            profile_x: if is_timed { elapsed_s } else { along_m.clone() },
            version: Version::new(track, projection),
            projection,
            format,
            warnings,
            along_m,
            is_timed,
        }
    }

    pub(super) fn track(&self) -> &Track {
        &self.version.track
    }
}

/// The original with the cuts made.
pub(crate) struct Cleaned {
    pub version: Version,
    pub summary: String,
}

impl Cleaned {
    pub(super) fn new(original: &Original, rows: &[Row]) -> Self {
        let track = clean::apply(original.track(), made(rows), clean::KeepSamples::default());
        Self {
            version: Version::new(track, original.projection),
            summary: clean::summary(made(rows)),
        }
    }
}
