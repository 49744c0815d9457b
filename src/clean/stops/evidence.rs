//! Whether a core is one stop, two, or no stop at all.

use std::ops::Range;

use super::{Core, Finder, LEAST_FIXES, UNSTEADY};
use crate::clean::draft::Fix;
use crate::clean::travel::{WALKING_M_PER_S, is_sparse, out_and_back_m, unsteadiness};
use crate::geometry::distance;

const MAX_DRIFT_STEP_M: f64 = 55.0;
const LEAST_DURATION_S: f64 = 25.0;
/// Two halves whose centres are farther apart than this may be two places.
const SEPARATE_PLACES_M: f64 = 14.0;

struct Shape {
    /// The share of the fixes near their mean.
    central_share: f64,
    /// 0 for fixes all round their mean, 1 for fixes on a line.
    elongation: f64,
}

impl Shape {
    fn fills_its_disc(&self) -> bool {
        self.central_share >= 0.11 && self.elongation < 0.5
    }
}

impl Finder<'_> {
    /// On a very slow climb, drift swamps the path everywhere, and only extra time marks a stop.
    fn is_part_of_a_crawl(&self, core: &Core) -> bool {
        let pace = self.pace.crawl(&core.range).filter(|_| self.draft.is_timed);
        pace.is_some_and(|pace| pace * self.seconds(&core.range) < 9.0 * core.spread_m)
    }

    /// Without the two longest steps: a pause, or a stop already cut, says nothing of the path beside it.
    pub(super) fn seconds_drifting(&self, range: &Range<usize>) -> f64 {
        let steps_s =
            self.fixes[range.clone()].windows(2).map(|pair| pair[1].clock_s - pair[0].clock_s);
        let (longest_s, second_s) =
            steps_s.fold((0.0, 0.0), |(a, b), step_s| (step_s.max(a), step_s.min(a).max(b)));
        self.seconds(range) - longest_s - second_s
    }

    /// Whether the core's path, or the way that its time would have covered, is `times` its spread.
    pub(super) fn lingers(&self, core: &Core, pace: Option<f64>, times: f64) -> bool {
        let needed_m = times * core.spread_m / self.draft.strength().sqrt();
        match pace {
            None => core.range.len() >= 2 * LEAST_FIXES && self.path_m(&core.range) >= needed_m,
            Some(pace) => {
                let seconds = core.seconds_drifting;
                self.seconds(&core.range) * self.draft.strength() >= LEAST_DURATION_S
                    && ((self.path_m(&core.range) >= needed_m && seconds >= 0.5 * needed_m)
                        || seconds * pace >= 1.3 * needed_m)
            }
        }
    }

    /// The larger a scribble, the more it takes to tell it from laps or a game.
    pub(super) fn is_sure(&self, core: &Core, pace: Option<f64>, travel_share: f64) -> bool {
        let is_slow = pace.is_some_and(|pace| {
            self.path_m(&core.range) < 0.5 * pace.min(WALKING_M_PER_S) * core.seconds_drifting
        });
        let is_sparse = is_sparse(&self.fixes[core.range.clone()]) && !is_slow;
        // Strolling about a place covers it once; drift keeps coming back to the middle.
        let (visits, shape) = (self.visits(core), self.shape(core));
        let is_lengths = !is_slow && core.spread_m > 7.0 && shape.elongation > 0.75;
        if is_lengths
            || self.is_part_of_a_crawl(core)
            || (visits as f64) < ((core.spread_m - 8.0) / 1.5).min(8.0)
        {
            false
        } else if is_sparse || core.spread_m > 14.0 {
            let times = match (is_slow, is_sparse) {
                (true, _) => 14.0,
                // Laps and repeats are never this small, and there are enough fixes to judge by.
                (_, true) if core.spread_m <= 12.0 && core.range.len() >= 12 && visits >= 3 => 15.0,
                (_, true) => 40.0,
                (_, false) => 25.0,
            };
            self.lingers(core, pace, times)
                && travel_share < 0.3
                && (is_slow || (shape.fills_its_disc() && (!is_sparse || self.is_jittery(core))))
        } else {
            // One way out and back is eight times its spread.
            let times = if visits <= 2 && !is_slow { 13.0 } else { 9.0 };
            let winds = is_slow
                || self.path_m(&core.range)
                    >= 1.7 * out_and_back_m(&self.fixes[core.range.clone()]);
            winds && self.lingers(core, pace, core.spread_m.max(times)) && travel_share < 0.45
        }
    }

    /// How often the core comes in to its centre from outside.
    fn visits(&self, core: &Core) -> usize {
        let mut is_away = true;
        let arrives = |fix: &&Fix| {
            let share = distance(fix.xy, core.centre) / core.spread_m;
            let was_away = is_away;
            is_away = share > if is_away { 0.7 } else { 1.1 };
            was_away && !is_away
        };
        self.fixes[core.range.clone()].iter().filter(arrives).count()
    }

    /// Drift takes uneven steps of some tens of metres at most; laps seen once a minute do not.
    fn is_jittery(&self, core: &Core) -> bool {
        let mean_step_m = self.path_m(&core.range) / core.range.len() as f64;
        mean_step_m < MAX_DRIFT_STEP_M && unsteadiness(&self.fixes[core.range.clone()]) > UNSTEADY
    }

    /// Drift piles up at the centre from all sides; laps make a ring, and repeats a line.
    fn shape(&self, core: &Core) -> Shape {
        let points: Vec<_> = self.sample(&core.range).map(|at| self.fixes[at].xy).collect();
        let count = points.len() as f64;
        // The mean, because the median of a few places round a ring lies on the ring.
        let mean = [0, 1].map(|axis| points.iter().map(|xy| xy[axis]).sum::<f64>() / count);
        let radius_m = points.iter().map(|&xy| distance(xy, mean)).sum::<f64>() / count;
        let (mut central, mut moments) = (0.0, [0.0; 2]);
        for xy in points {
            let [x, y] = [0, 1].map(|axis| xy[axis] - mean[axis]);
            let squared = (x * x + y * y).max(1e-9);
            central += f64::from(squared < 0.3 * radius_m * radius_m);
            moments = [moments[0] + (x * x - y * y) / squared, moments[1] + 2.0 * x * y / squared];
        }
        Shape { central_share: central / count, elongation: moments[0].hypot(moments[1]) / count }
    }

    /// The parts of the core between real outings from it, such as a spur or a hairpin beside the
    /// stop. `None` if it has no outing.
    pub(super) fn between_outings(
        &self,
        core: &Core,
        travel_m: impl Fn(usize, usize) -> f64,
    ) -> Option<Vec<Range<usize>>> {
        let (mut parts, mut part_start) = (Vec::new(), core.range.start);
        let (mut left_at, mut farthest) = (core.range.start, (0.0, 0));
        for at in core.range.clone() {
            let away_m = distance(self.fixes[at].xy, core.centre);
            if away_m > 1.2 * core.spread_m {
                farthest = if away_m > farthest.0 { (away_m, at) } else { farthest };
                continue;
            }
            let (depth_m, tip) = std::mem::take(&mut farthest);
            let outing = left_at..at + 1;
            let is_travel = |range: Range<usize>, share: f64| {
                travel_m(range.start, range.end - 1) > share * self.path_m(&range)
            };
            // Within the scribble's own reach, drift also makes the odd neat loop. There an outing counts
            // only as part of the way in or the way out.
            let is_walked = || {
                is_travel(outing.clone(), 0.7)
                    && ((depth_m > 2.5 * core.spread_m
                        && unsteadiness(&self.fixes[outing.clone()]) < 1.5)
                        || is_travel(core.range.start..at + 1, 0.6)
                        || is_travel(left_at..core.range.end, 0.6))
            };
            // The ray of a star is drawn in a leap, or faster than anyone walks.
            let is_ray = || {
                let leaps = |pair: &[Fix]| pair[0].distance_m(&pair[1]) > 0.5 * depth_m;
                self.fixes[outing.clone()].windows(2).any(leaps)
                    || (self.draft.is_timed && 2.0 * depth_m > 3.0 * self.seconds(&outing))
            };
            // A walk too noisy to show travel still leads farther than drift does.
            let is_far = || {
                let spreads =
                    if unsteadiness(&self.fixes[outing.clone()]) < UNSTEADY { 3.2 } else { 4.5 };
                depth_m > (spreads * core.spread_m).max(20.0) * self.draft.strength().max(1.0)
            };
            let is_too_fast = || {
                self.draft.is_timed
                    && self
                        .pace
                        .is_outrun_by(&core.range, self.path_m(&outing) / self.seconds(&outing))
                    && depth_m < 4.5 * core.spread_m
            };
            if depth_m > 12.0 && !is_too_fast() && (is_walked() || (is_far() && !is_ray())) {
                parts.push(part_start..tip + 1);
                part_start = tip;
            }
            left_at = at;
        }
        (!parts.is_empty())
            .then(|| parts.into_iter().chain(std::iter::once(part_start..core.range.end)).collect())
    }

    /// The core split where it moves from one place to another, if it does.
    pub(super) fn two_places(&self, core: &Core) -> Option<Vec<Range<usize>>> {
        let sample: Vec<_> = self.sample(&core.range).collect();
        let offset = |at: usize| [0, 1].map(|axis| self.fixes[at].xy[axis] - core.centre[axis]);
        let add = |sum: [f64; 2], &at: &usize| [sum[0] + offset(at)[0], sum[1] + offset(at)[1]];
        let (total, mut early, mut best) = (sample.iter().fold([0.0; 2], add), [0.0; 2], (0.0, 0));
        for (count, pair) in (1..).zip(sample.windows(2)) {
            early = add(early, &pair[0]);
            let (before, after) = (f64::from(count), (sample.len() - count as usize) as f64);
            let apart_m = distance(
                early.map(|sum| sum / before),
                [0, 1].map(|axis| (total[axis] - early[axis]) / after),
            );
            let score = apart_m * apart_m * before * after;
            if score > best.0 && before.min(after) * 6.0 >= before + after {
                best = (score, pair[1]);
            }
        }
        let split = Some(best.1).filter(|&at| at > core.range.start)?;
        let [a, b] =
            [core.range.start..split, split..core.range.end].map(|half| self.measure(half));
        let is_apart = distance(a.centre, b.centre)
            > (SEPARATE_PLACES_M * self.draft.strength()).max(1.1 * (a.spread_m + b.spread_m));
        is_apart.then(|| vec![a.range, b.range])
    }
}
