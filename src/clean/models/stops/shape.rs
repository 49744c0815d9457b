//! What the shape of a patch says about standing.

use super::patch::{self, Patch};
use crate::clean::body::{
    ACCELERATION_M_PER_S2, CIRCLING_TURN, POOR_FIX_M, RUNNING_M_PER_S, SPRINT_M_PER_S,
    STANDING_M_PER_S,
};
use crate::clean::cut::{Clue, Weighed};
use crate::clean::draft::{Draft, Fix, path_m};
use crate::clean::evidence::recurrence::Passes;
use crate::clean::math::numbers::{MAX_NATS, limited_weight, mean, median, sample, weight};
use crate::clean::math::vector::{Vector, cross, direction, length, minus, scaled};

/// One way out and back is this many spreads long, and takes this long at least. Drift comes back
/// again and again.
const OUTING_SPREADS: f64 = 7.0;
const OUTING_S: f64 = 15.0;
/// Play does not go on for this many outings without some steady travel.
const ENDLESS_OUTINGS: f64 = 20.0;
/// Drift seldom has a larger spread in the open.
const USUAL_SPREAD_M: f64 = 20.0;
/// Drift is seldom narrower than this share of its length; repeats of one way are.
const LINE_BREADTH: f64 = 0.18;
/// Headings match those of other passes this well by chance, in an oblong scribble.
const CHANCE_AGREEMENT: f64 = 0.17;
/// This share of drift's path is covered at a run, and at this many times its usual speed, by chance.
const SPRINT_TIMES: f64 = 2.5;
const CHANCE_SPRINTS: f64 = 0.09;
/// Over a shorter time, an acceleration shows only how the positions were rounded.
const JITTER_SPAN_S: f64 = 0.8;

/// The evidence, in nats, that the patch is drift. What only real movement does counts against
/// that twice, and without limit.
pub(super) fn clues(draft: &Draft, patch: &Patch, passes: &Passes) -> Vec<Weighed> {
    let fixes = &draft.fixes[patch.fixes.clone()];
    let mut outings = path_m(fixes) / (OUTING_SPREADS * patch.spread_m);
    if draft.is_timed {
        outings = outings.min(patch::seconds(&draft.fixes, &patch.fixes) / OUTING_S);
    }
    let against = |ratio: f64| weight(ratio).min(0.0);
    let agreement = passes.agreement(&patch.fixes, |at| draft.fixes[at].xy);
    let recurrence = against(CHANCE_AGREEMENT / beyond_chance(agreement.mean, agreement.steps));
    let repeated = weight(outings).min(MAX_NATS) + weight(outings / ENDLESS_OUTINGS).max(0.0);
    let mut clues = vec![
        Clue::OneOuting.weighing(repeated),
        Clue::Wide.weighing(weight(USUAL_SPREAD_M / patch.spread_m).min(MAX_NATS)),
        Clue::Ring.weighing(2.0 * against(CIRCLING_TURN / turning(fixes))),
        Clue::Recurs.weighing(2.0 * (recurrence + against(breadth(fixes) / LINE_BREADTH))),
    ];
    if draft.is_timed {
        let speed = weight(STANDING_M_PER_S / patch.m_per_s).min(MAX_NATS);
        // Nobody accelerates half as hard as they can for half of the time.
        let jitter = weight(2.0 * acceleration(fixes) / ACCELERATION_M_PER_S2);
        clues.extend([
            Clue::Fast.weighing(speed),
            // Jitter explains the speed that it causes.
            Clue::Jitter.weighing(jitter.clamp(0.0, MAX_NATS.max(-speed))),
            Clue::Sprints.weighing(limited_weight(CHANCE_SPRINTS / sprinted_share(fixes)).min(0.0)),
            Clue::Leaps.weighing(limited_weight(1.0 + count_leaps(fixes) as f64) / 2.0),
        ]);
    }
    clues
}

/// The share of the path that is covered in bursts of running.
fn sprinted_share(fixes: &[Fix]) -> f64 {
    let usual = median(patch::legs(fixes).map(|leg| leg.m_per_s)).unwrap_or(0.0);
    let sprint_m_per_s = RUNNING_M_PER_S.max(SPRINT_TIMES * usual);
    let (mut sprinted_m, mut all_m) = (0.0, 0.0);
    for leg in patch::legs(fixes) {
        all_m += leg.metres;
        if leg.m_per_s >= sprint_m_per_s {
            sprinted_m += leg.metres;
        }
    }
    sprinted_m / f64::max(all_m, f64::MIN_POSITIVE)
}

/// The steps that are too long for a poor fix and too fast for feet.
fn count_leaps(fixes: &[Fix]) -> usize {
    let is_leap = |pair: &&[Fix]| {
        let on_foot_m = 2.0 * SPRINT_M_PER_S * (pair[1].clock_s - pair[0].clock_s);
        pair[0].distance_m(&pair[1]) > POOR_FIX_M.max(on_foot_m)
    };
    fixes.windows(2).filter(is_leap).count()
}

/// The median acceleration, over at least a second each way.
fn acceleration(fixes: &[Fix]) -> f64 {
    median(sample(0..fixes.len()).filter_map(|at| acceleration_at(fixes, at))).unwrap_or(0.0)
}

fn acceleration_at(fixes: &[Fix], at: usize) -> Option<f64> {
    let middle = &fixes[at];
    let is_apart = |fix: &&Fix| (fix.clock_s - middle.clock_s).abs() >= JITTER_SPAN_S;
    let before = fixes[..at].iter().rfind(is_apart)?;
    let after = fixes[at..].iter().find(is_apart)?;
    let velocity =
        |from: &Fix, to: &Fix| scaled(minus(to.xy, from.xy), (to.clock_s - from.clock_s).recip());
    let change = length(minus(velocity(middle, after), velocity(before, middle)));
    Some(2.0 * change / (after.clock_s - before.clock_s))
}

/// The short axis over the long one.
fn breadth(fixes: &[Fix]) -> f64 {
    let points = || sample(0..fixes.len()).map(|at| fixes[at].xy);
    let middle = [0, 1].map(|axis| mean(points().map(|xy| xy[axis])).unwrap_or(0.0));
    let moment = |of: fn(Vector) -> f64| points().map(|xy| of(minus(xy, middle))).sum::<f64>();
    let total = moment(|[x, y]| x * x + y * y).max(f64::MIN_POSITIVE);
    let excess = moment(|[x, y]| x * x - y * y).hypot(moment(|[x, y]| 2.0 * x * y));
    ((total - excess).max(0.0) / (total + excess)).sqrt()
}

/// The mean sine of the turns, whichever side they favour.
fn turning(fixes: &[Fix]) -> f64 {
    let heading = |to: usize| direction(minus(fixes[to].xy, fixes[to - 1].xy));
    let sines: Vec<_> =
        sample(2..fixes.len()).map(|at| cross(heading(at - 1), heading(at))).collect();
    beyond_chance(mean(sines.iter().copied()).unwrap_or(0.0).abs(), sines.len())
}

/// A mean of this many sines or cosines, less its standard error if they were random.
fn beyond_chance(mean: f64, count: usize) -> f64 {
    (mean - (2.0 * count as f64).sqrt().recip()).max(0.0)
}
