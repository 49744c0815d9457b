//! The points of a draft, and two ways of summing them up.

use crate::geometry::distance;

/// A point that is still standing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fix {
    /// Metres, on the segment's unrolled plane.
    pub xy: [f64; 2],
    /// The length of the line up to here.
    pub along_m: f64,
    /// Seconds that always rise; one a point if the segment has no usable times.
    pub clock_s: f64,
    /// In the whole track.
    pub index: usize,
    pub hold: Hold,
}

/// What may remove a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    Free,
    /// It marks an arrival or a departure, so only a stop or a larger cut around it may.
    Timing,
    /// It has a name or a description, so nothing may.
    Named,
}

impl Fix {
    pub(crate) fn distance_m(&self, other: &Self) -> f64 {
        distance(self.xy, other.xy)
    }

    /// Metres a second, in a straight line.
    pub(crate) fn speed_to(&self, later: &Self) -> f64 {
        self.distance_m(later) / (later.clock_s - self.clock_s)
    }
}

/// Positions in the line of fixes that are at least `spacing_m` apart, with both ends.
pub(crate) fn knots(fixes: &[Fix], spacing_m: f64) -> Vec<usize> {
    let mut knots = Vec::new();
    let mut last = [f64::INFINITY; 2];
    for (at, fix) in fixes.iter().enumerate() {
        let squared = (fix.xy[0] - last[0]).powi(2) + (fix.xy[1] - last[1]).powi(2);
        if squared >= spacing_m * spacing_m || at + 1 == fixes.len() {
            knots.push(at);
            last = fix.xy;
        }
    }
    knots
}

/// The value below which `share` of the values lie. Reorders them; 0 if there are none.
pub(crate) fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
