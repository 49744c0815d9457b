//! When a logger writes a fix.

use fastrand::Rng;
use geo::Simplify;

use super::moment::Moment;
use crate::plane::{Draw, length};

/// A drawn or simplified route has a point only at each corner.
pub(super) fn corners(timeline: &[Moment], rng: &mut Rng) -> Vec<usize> {
    geo::LineString::from_iter(timeline.iter().map(Moment::recorded))
        .simplify_idx(rng.scale(1.0, 20.0))
}

/// Some write at a fixed rate, some when they see fit, and some after a few metres.
pub(super) fn seconds_logged(timeline: &[Moment], rng: &mut Rng) -> Vec<usize> {
    let (intervals_s, least_m) = match rng.usize(..100) {
        ..38 => (1..=1, 0.0),
        38..50 => (1..=rng.usize(3..9), 0.0),
        50..62 => (1..=1, rng.scale(2.0, 12.0)),
        _ => {
            let interval_s =
                [2, 2, 3, 4, 5, 5, 5, 10, 10, 15, 20, 30, 30, 30, 60, 60, 60][rng.usize(..17)];
            (interval_s..=interval_s, 0.0)
        }
    };
    let (mut logged, mut due) = (Vec::<usize>::new(), 0);
    for (second, moment) in timeline.iter().enumerate() {
        let has_moved =
            |&last: &usize| length(moment.recorded() - timeline[last].recorded()) >= least_m;
        if moment.has_fix && second >= due && logged.last().is_none_or(has_moved) {
            logged.push(second);
            due = second + rng.usize(intervals_s.clone());
        }
    }
    logged
}
