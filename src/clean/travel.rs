//! Evidence that someone was going somewhere: a usual pace, and straight, steady runs.

use std::ops::Range;

use super::draft::{Fix, knots, quantile};

/// Nobody needs to be faster than a walk to count as travelling.
pub(super) const WALKING_M_PER_S: f64 = 1.2;
const CRAWLING_M_PER_S: f64 = 0.08;
/// Long enough for drift alone to rarely cover it.
const PACE_STEP_M: f64 = 30.0;
const RUNNING_M_PER_S: f64 = 3.0;
const LONG_STEP_M: f64 = 8.0;

/// How fast one moves on each part of a line, when moving, up to a run.
pub(super) struct Pace {
    knots: Vec<usize>,
    speeds: Vec<f64>,
}

impl Pace {
    pub(super) fn of(fixes: &[Fix]) -> Self {
        let knots = knots(fixes, PACE_STEP_M);
        let speed = |pair: &[usize]| {
            PACE_STEP_M.max(fixes[pair[0]].distance_m(&fixes[pair[1]]))
                / (fixes[pair[1]].clock_s - fixes[pair[0]].clock_s)
        };
        Self { speeds: knots.windows(2).map(speed).collect(), knots }
    }

    /// The pace just before `range` and just after, where there is a side.
    fn sides(&self, range: &Range<usize>) -> impl Iterator<Item = f64> {
        let first = self.knots.partition_point(|&knot| knot <= range.start).saturating_sub(1);
        let end = self.knots.partition_point(|&knot| knot < range.end).min(self.speeds.len());
        let sides = [first.saturating_sub(3)..first, end..(end + 3).min(self.speeds.len())];
        let long_enough = sides.into_iter().filter(|side| side.len() > 1);
        long_enough.map(|side| self.speeds[side].iter().copied().fold(0.0, f64::max))
    }

    /// The slower side: the start of a slow climb is not a stop just because the approach was brisk.
    pub(super) fn around(&self, range: &Range<usize>) -> f64 {
        self.sides(range)
            .reduce(f64::min)
            .unwrap_or(WALKING_M_PER_S)
            .clamp(CRAWLING_M_PER_S, RUNNING_M_PER_S)
    }

    /// Whether `speed` is far beyond anything that one did just before `range` or just after.
    pub(super) fn is_outrun_by(&self, range: &Range<usize>, speed: f64) -> bool {
        self.sides(range)
            .reduce(f64::max)
            .is_some_and(|pace| speed > 1.8 * pace.max(WALKING_M_PER_S))
    }

    /// The pace, if even on the faster side it is so slow that moving looks like drift.
    pub(super) fn crawl(&self, range: &Range<usize>) -> Option<f64> {
        // A short climb may have no side long enough to judge by.
        let overall = || {
            self.speeds.iter().take(8).copied().reduce(f64::max).filter(|_| self.speeds.len() >= 4)
        };
        self.sides(range)
            .reduce(f64::max)
            .or_else(overall)
            .filter(|&pace| pace < 3.0 * CRAWLING_M_PER_S)
    }
}

/// Which steps of a stretch belong to a straight, steady run.
pub(super) struct Travel {
    /// The length of such steps up to each fix.
    so_far_m: Vec<f64>,
}

impl Travel {
    /// `spread_m` is the size of the scribble in question, whose own drift must not pass for
    /// travel. `pace` is `None` without times.
    pub(super) fn of(fixes: &[Fix], spread_m: f64, pace: Option<f64>) -> Self {
        let mut is_travel = vec![false; fixes.len()];
        // A short run must be clean; a long one may be as rough as under trees.
        for (run_m, parts, max_bend, max_dilation) in [
            ((1.3 * spread_m).max(14.0), 5.0, 1.1, 1.2),
            ((2.2 * spread_m).max(26.0), 3.0, 1.12, 2.0),
        ] {
            let knots = knots(fixes, run_m / parts);
            for start in 0..knots.len() {
                let from = &fixes[knots[start]];
                let reaches = |&end: &usize| fixes[knots[end]].distance_m(from) >= run_m;
                let Some(end) = (start + 3..knots.len().min(start + 7)).find(reaches) else {
                    continue;
                };
                let to = &fixes[knots[end]];
                let (mut coarse_m, mut slowest, mut fastest) = (0.0, f64::INFINITY, 0.0_f64);
                for pair in knots[start..=end].windows(2) {
                    let (a, b) = (&fixes[pair[0]], &fixes[pair[1]]);
                    let speed = a.speed_to(b);
                    (coarse_m, slowest, fastest) =
                        (coarse_m + a.distance_m(b), slowest.min(speed), fastest.max(speed));
                }
                let chord_m = from.distance_m(to);
                let is_straight = coarse_m <= max_bend * chord_m
                    && to.along_m - from.along_m <= max_dilation * chord_m;
                let is_steady = fastest <= 2.0 * slowest
                    && pace.is_none_or(|pace| {
                        chord_m >= 0.4 * pace.min(WALKING_M_PER_S) * (to.clock_s - from.clock_s)
                    });
                if is_straight && is_steady {
                    is_travel[knots[start] + 1..=knots[end]].fill(true);
                }
            }
        }
        let mut total_m = 0.0;
        let add = |(at, is_travel): (usize, bool)| {
            total_m += if is_travel { fixes[at].along_m - fixes[at - 1].along_m } else { 0.0 };
            total_m
        };
        Self { so_far_m: is_travel.into_iter().enumerate().map(add).collect() }
    }

    pub(super) fn between_m(&self, from: usize, to: usize) -> f64 {
        self.so_far_m[to] - self.so_far_m[from]
    }
}

/// How much faster the quick parts of a stretch are than the slow ones. Near 1 for a person,
/// who keeps a pace; drift does not.
pub(super) fn unsteadiness(fixes: &[Fix]) -> f64 {
    let speed = |pair: &[usize]| fixes[pair[0]].speed_to(&fixes[pair[1]]);
    let mut speeds: Vec<_> = knots(fixes, 3.0).windows(2).map(speed).collect();
    quantile(&mut speeds, 0.8) / quantile(&mut speeds, 0.25)
}

/// Whether most of the way is made in steps so long that they can hide a straight run, as in a
/// sparse recording or one that has been cleaned before.
pub(super) fn is_sparse(fixes: &[Fix]) -> bool {
    let steps_m = fixes.windows(2).map(|pair| pair[1].along_m - pair[0].along_m);
    steps_m.map(|step_m| if step_m > LONG_STEP_M { step_m } else { -step_m }).sum::<f64>() > 0.0
}

/// The length of a plain way from the first fix to the farthest, and on to the last.
pub(super) fn out_and_back_m(fixes: &[Fix]) -> f64 {
    let (first, last) = (&fixes[0], &fixes[fixes.len() - 1]);
    fixes.iter().map(|fix| fix.distance_m(first) + fix.distance_m(last)).fold(0.0, f64::max)
}
