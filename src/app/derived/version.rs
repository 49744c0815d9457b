//! A track made ready for drawing.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::camera::Projection;
use super::outline::{Area, Outline};
use crate::app::model::work::points_in_focus;
use crate::track::{Statistics, Track};

/// Fewer points are not worth handing to another thread.
const POINTS_PER_JOB: usize = 4096;

/// One version of the track: as recorded, distilled or cleaned.
pub(crate) struct Version {
    pub track: Arc<Track>,
    pub outline: Outline,
    statistics: Statistics,
    /// Empty for a single line.
    statistics_by_line: Vec<Statistics>,
}

impl Version {
    pub(super) fn new(track: Arc<Track>, projection: Projection) -> Self {
        let (outline, statistics) =
            rayon::join(|| outline_of(&track, projection), || track.statistics());
        let mut statistics_by_line = Vec::new();
        if track.lines.len() > 1 {
            let lines = (0..track.lines.len()).into_par_iter();
            statistics_by_line = lines.map(|line| track.statistics_of_line(line)).collect();
        }
        Self { track, outline, statistics, statistics_by_line }
    }

    /// Of one line, or of all.
    pub(crate) fn statistics(&self, line: Option<usize>) -> &Statistics {
        line.and_then(|line| self.statistics_by_line.get(line)).unwrap_or(&self.statistics)
    }

    pub(crate) fn points(&self, line: Option<usize>) -> Range<usize> {
        points_in_focus(&self.track, line)
    }

    pub(crate) fn area(&self, line: Option<usize>) -> Area {
        self.outline.area_of(&self.points(line))
    }
}

fn outline_of(track: &Track, projection: Projection) -> Outline {
    let positions = track.positions.par_iter().with_min_len(POINTS_PER_JOB);
    let points = positions.map(|&position| projection.world(position)).collect();
    Outline::new(points, track.segments.iter().map(|segment| segment.points.start))
}
