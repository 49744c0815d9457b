//! From runs of standing fixes to patches: one for each place where somebody stood.

use std::ops::Range;

use super::sequence::Sequence;
use crate::clean::body::{GOOD_FIX_M, POOR_FIX_M, SPRINT_M_PER_S, WALKING_M_PER_S};
use crate::clean::draft::{Fix, path_m};
use crate::clean::math::numbers::{median, runs, runs_of_true, sample};
use crate::clean::math::vector::{Vector, dot, minus, plus, scaled};
use crate::geometry::distance;

/// Fewer fixes show no pattern.
const LEAST_FIXES: usize = 4;
/// Centres that are within this many spreads of each other are the same place.
const SAME_PLACE_SPREADS: f64 = 2.3;
/// Drift makes the odd neat outing. Its evidence of travel may be this large for each factor of e
/// by which the drift around it is longer than one outing.
const OUTING_NATS: f64 = 7.0;
/// Speeds are taken over this long, which evens out jitter.
const SPEED_SPAN_S: f64 = 3.0;
/// Drift gets this many spreads farther from its centre than a poor fix does. Indoors its rays are
/// up to this long.
const REACH_SPREADS: f64 = 6.0;
const RAY_REACH_M: f64 = 800.0;
/// The patches that a ray can pass on its way, and still be looked across.
const LOOK_BACK: usize = 6;

/// Indoors, drift makes outings with up to this much evidence of travel. A walk of 200 m has more.
const RAY_NATS: f32 = 60.0;
/// A stay indoors lasts at least this long.
const LEAST_STAY_S: f64 = 900.0;

#[derive(Clone)]
pub(super) struct Patch {
    pub fixes: Range<usize>,
    /// The median position, and the distance from it within which half of the fixes lie.
    pub centre: Vector,
    pub spread_m: f64,
    /// The length and the speed of the drift, without any outings.
    pub path_m: f64,
    pub m_per_s: f64,
}

impl Patch {
    /// Only its place.
    fn of(all: &[Fix], fixes: Range<usize>) -> Self {
        let points = || sample(fixes.clone()).map(|at| all[at].xy);
        let centre = [0, 1].map(|axis| median(points().map(|xy| xy[axis])).unwrap_or(0.0));
        let spread_m = median(points().map(|xy| distance(xy, centre))).unwrap_or(0.0);
        Self { fixes, centre, spread_m, path_m: 0.0, m_per_s: 0.0 }
    }

    fn measure(all: &[Fix], fixes: Range<usize>) -> Self {
        let own = &all[fixes.clone()];
        Self { path_m: path_m(own), m_per_s: speed(own), ..Self::of(all, fixes) }
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        distance(self.centre, other.centre)
            > GOOD_FIX_M + SAME_PLACE_SPREADS * self.spread_m.midpoint(other.spread_m)
    }

    fn reach_m(&self) -> f64 {
        POOR_FIX_M + REACH_SPREADS * self.spread_m
    }

    fn is_within(&self, reach_m: f64, fix: &Fix) -> bool {
        distance(fix.xy, self.centre) <= reach_m
    }
}

pub(super) fn find(fixes: &[Fix], sequence: &Sequence) -> Vec<Patch> {
    let mut places = Vec::new();
    for run in runs_of_true(&sequence.is_standing) {
        split_into_places(fixes, run, Patch::reach_m, &mut places);
    }
    let mut patches: Vec<Patch> = Vec::new();
    for mut patch in places {
        while let Some(earlier) = same_stay(fixes, &patches, &patch, sequence) {
            let first = &patches[earlier];
            let path_m = first.path_m + patch.path_m;
            let m_per_s = (first.m_per_s * first.path_m + patch.m_per_s * patch.path_m) / path_m;
            patch =
                Patch { path_m, m_per_s, ..Patch::of(fixes, first.fixes.start..patch.fixes.end) };
            patches.truncate(earlier);
        }
        patches.push(patch);
    }
    patches
}

/// Movement too slow to show as travel still leads from one place to another, and a trip seen in a
/// few fixes still gets out of reach.
fn split_into_places(
    fixes: &[Fix],
    run: Range<usize>,
    reach_m: fn(&Patch) -> f64,
    places: &mut Vec<Patch>,
) {
    let mut waiting = vec![run];
    while let Some(run) = waiting.pop() {
        if let Some(at) = best_split(fixes, &run) {
            let (early, late) = (Patch::of(fixes, run.start..at), Patch::of(fixes, at..run.end));
            if early.is_apart_from(&late) {
                waiting.extend([late.fixes, early.fixes]);
                continue;
            }
        }
        let patch = Patch::measure(fixes, run.clone());
        let is_near: Vec<_> =
            fixes[run.clone()].iter().map(|fix| patch.is_within(reach_m(&patch), fix)).collect();
        if is_near.contains(&false) && is_near.contains(&true) {
            let parts: Vec<_> = runs(&is_near)
                .map(|(part, _)| run.start + part.start..run.start + part.end)
                .collect();
            waiting.extend(parts.into_iter().rev());
        } else if run.len() >= LEAST_FIXES {
            places.push(patch);
        }
    }
}

/// Where two means fit the run best, in least squares.
fn best_split(fixes: &[Fix], run: &Range<usize>) -> Option<usize> {
    let sampled: Vec<_> = sample(run.clone()).collect();
    let offset = |at: usize| minus(fixes[at].xy, fixes[run.start].xy);
    let total = sampled.iter().map(|&at| offset(at)).fold([0.0; 2], plus);
    let (mut early, mut best_gain, mut best) = ([0.0; 2], 0.0, None);
    for (count, pair) in (1..).zip(sampled.windows(2)) {
        early = plus(early, offset(pair[0]));
        let (before, after) = (count as f64, (sampled.len() - count) as f64);
        let between =
            minus(scaled(early, before.recip()), scaled(minus(total, early), after.recip()));
        let gain = dot(between, between) * before * after;
        if gain > best_gain {
            (best_gain, best) = (gain, Some(pair[1]));
        }
    }
    best
}

/// Whether `patch` continues `earlier` after an outing that drift can explain.
fn continues(fixes: &[Fix], earlier: &Patch, patch: &Patch, sequence: &Sequence) -> bool {
    let outing = earlier.fixes.end..patch.fixes.start;
    let reach_m = earlier.reach_m().max(patch.reach_m());
    let is_in_reach = |fix: &Fix| patch.is_within(reach_m, fix);
    if earlier.is_apart_from(patch) || !fixes[outing.clone()].iter().all(is_in_reach) {
        return false;
    }
    // An outing that is faster than a walk, and than the drift, counts for that much more.
    let unhurried_m_per_s = WALKING_M_PER_S.max(earlier.m_per_s.max(patch.m_per_s));
    let haste = (speed(&fixes[outing.clone()]) / unhurried_m_per_s).max(1.0);
    let travel_nats = f64::from(sequence.travel_nats[outing].iter().sum::<f32>()) * haste;
    let drift_m = (earlier.path_m * patch.path_m).sqrt();
    travel_nats <= OUTING_NATS * (drift_m / (2.0 * POOR_FIX_M)).ln_1p()
}

/// The earlier patch, if any, that `patch` [`continues`].
fn same_stay(
    fixes: &[Fix],
    patches: &[Patch],
    patch: &Patch,
    sequence: &Sequence,
) -> Option<usize> {
    let mut recent = (0..patches.len()).rev().take(LOOK_BACK);
    recent.find(|&nth| continues(fixes, &patches[nth], patch, sequence))
}

/// Long runs of patches round one place, with no more between them than the rays of a receiver
/// indoors. Each comes with the numbers of the patches that it covers.
pub(super) fn stays(
    fixes: &[Fix],
    patches: &[Patch],
    sequence: &Sequence,
) -> Vec<(Range<usize>, Patch)> {
    let is_ray_between = |a: &Patch, b: &Patch| {
        sequence.travel_nats[a.fixes.end..b.fixes.start].iter().sum::<f32>() <= RAY_NATS
    };
    let mut places = Vec::new();
    for run in patches.chunk_by(is_ray_between) {
        let whole = run[0].fixes.start..run[run.len() - 1].fixes.end;
        if run.len() > 1 && seconds(fixes, &whole) >= LEAST_STAY_S {
            split_into_places(fixes, whole, |_| RAY_REACH_M, &mut places);
        }
    }
    places.iter().filter_map(|place| stay_at(place, fixes, patches, sequence)).collect()
}

/// From the first patch at the centre of a place to the last, if that is mostly standing.
fn stay_at(
    place: &Patch,
    fixes: &[Fix],
    patches: &[Patch],
    sequence: &Sequence,
) -> Option<(Range<usize>, Patch)> {
    let start = patches.partition_point(|patch| patch.fixes.start < place.fixes.start);
    let end = patches.partition_point(|patch| patch.fixes.end <= place.fixes.end);
    let is_central = |&nth: &usize| {
        distance(patches[nth].centre, place.centre) <= SAME_PLACE_SPREADS * place.spread_m
    };
    let mut central = (start..end).filter(is_central);
    let (first, last) = (central.next()?, central.next_back()?);
    let whole = patches[first].fixes.start..patches[last].fixes.end;
    let standing = whole.clone().filter(|&at| sequence.is_standing[at]).count();
    let is_stay = seconds(fixes, &whole) >= LEAST_STAY_S && 2 * standing >= whole.len();
    is_stay.then(|| (first..last + 1, Patch::measure(fixes, whole)))
}

pub(super) fn seconds(all: &[Fix], fixes: &Range<usize>) -> f64 {
    all[fixes.end - 1].clock_s - all[fixes.start].clock_s
}

/// A few seconds of the line. A leap counts as a mere sprint.
pub(super) struct Leg {
    pub metres: f64,
    pub m_per_s: f64,
}

pub(super) fn legs(fixes: &[Fix]) -> impl Iterator<Item = Leg> {
    let mut from = 0;
    (1..fixes.len()).filter_map(move |to| {
        let seconds = fixes[to].clock_s - fixes[from].clock_s;
        if seconds < SPEED_SPAN_S {
            return None;
        }
        let m_per_s = (fixes[from].distance_m(&fixes[to]) / seconds).min(SPRINT_M_PER_S);
        from = to;
        Some(Leg { metres: m_per_s * seconds, m_per_s })
    })
}

/// The mean speed, with each metre counting the same. Rests between sprints do not lower it.
fn speed(fixes: &[Fix]) -> f64 {
    let (mut total_m, mut weighted) = (f64::MIN_POSITIVE, 0.0);
    for leg in legs(fixes) {
        total_m += leg.metres;
        weighted += leg.metres * leg.m_per_s;
    }
    weighted / total_m
}
