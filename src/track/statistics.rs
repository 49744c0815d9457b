//! The figures that describe a track.

use rayon::prelude::*;

use super::{Chart, Field, Track};
use crate::control::Control;
use crate::geometry::{self, Dilation};

/// Slower than this is standing.
const MOVING_FROM_M_PER_S: f64 = 0.3;
/// Top speed is taken over at least this long, so that rounded times cannot inflate it.
const SPEED_SPAN_S: f64 = 3.0;
/// A rise counts as climb once it is this high.
const CLIMB_THRESHOLD_M: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct Statistics {
    pub points: usize,
    pub length_m: f64,
    pub moving_time_s: Option<f64>,
    pub top_speed_m_per_s: Option<f64>,
    pub climb_m: Option<f64>,
}

impl Track {
    pub(crate) fn statistics(&self) -> Statistics {
        let (mut length_m, mut moving_s, mut top_speed, mut climb_m) = (0.0, 0.0, 0.0_f64, 0.0);
        for segment in &self.segments {
            let (mut span_m, mut span_s) = (0.0, 0.0);
            for to in segment.points.clone().skip(1) {
                let step_m = self.space.distance_m(self.positions[to - 1], self.positions[to]);
                length_m += step_m;
                let Some(step_s) = self.seconds_between(to - 1, to) else { continue };
                if step_m >= MOVING_FROM_M_PER_S * step_s {
                    moving_s += step_s;
                }
                (span_m, span_s) = (span_m + step_m, span_s + step_s);
                if span_s >= SPEED_SPAN_S {
                    top_speed = top_speed.max(span_m / span_s);
                    (span_m, span_s) = (0.0, 0.0);
                }
            }
            climb_m +=
                climb(segment.points.clone().filter_map(|i| self.value(Field::Elevation, i)));
        }
        Statistics {
            points: self.point_count(),
            length_m,
            moving_time_s: self.has(Field::Time).then_some(moving_s),
            top_speed_m_per_s: self.has(Field::Time).then_some(top_speed),
            climb_m: self.has(Field::Elevation).then_some(climb_m),
        }
    }

    /// The greatest dilation within any segment, to within 1 − ε.
    pub(crate) fn max_dilation(&self, epsilon: f64, control: &Control) -> Option<Dilation> {
        let in_segment = |points: std::ops::Range<usize>| {
            let line = self.positions[points.clone()].iter();
            let curve: Vec<_> = line.map(|&position| self.space.embed(position)).collect();
            let Dilation { value, witness: (i, j) } =
                geometry::curve_dilation(&curve, epsilon, control)?;
            Some(Dilation { value, witness: (points.start + i, points.start + j) })
        };
        let all = self.segments.par_iter().filter_map(|segment| in_segment(segment.points.clone()));
        all.max_by(|a, b| a.value.total_cmp(&b.value))
    }

    /// Whether no segment crosses or touches itself.
    pub(crate) fn is_simple(&self) -> bool {
        self.segments().all(|line| {
            let chart = Chart::for_line(self.space, line);
            let flat: Vec<_> = line.iter().map(|&position| chart.flatten(position)).collect();
            geometry::is_simple(&flat) == Ok(true)
        })
    }
}

fn climb(mut elevations: impl Iterator<Item = f64>) -> f64 {
    let Some(mut level) = elevations.next() else { return 0.0 };
    let mut total = 0.0;
    for elevation in elevations {
        if (elevation - level).abs() >= CLIMB_THRESHOLD_M {
            total += (elevation - level).max(0.0);
            level = elevation;
        }
    }
    total
}
