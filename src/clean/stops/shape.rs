//! What the shape of a patch says about standing.

use super::patch::{self, Patch};
use crate::clean::cause::Clue;
use crate::clean::draft::{Draft, Fix, path_m};
use crate::clean::numbers::{mean, median, sample};
use crate::clean::recurrence::Passes;
use crate::clean::vector::{Vector, cross, direction, length, minus, scaled};

/// One way out and back is this many spreads long, and takes this long at least. Drift comes back
/// again and again.
const OUTING_SPREADS: f64 = 7.0;
const OUTING_S: f64 = 15.0;
/// Play does not go on for this many outings without some steady travel. Each factor of e beyond
/// that adds these log-odds.
const ENDLESS_OUTINGS: f64 = 25.0;
const ENDURANCE_NATS: f64 = 3.5;
/// Drift seldom has a larger spread in the open.
const USUAL_SPREAD_M: f64 = 20.0;
/// Drift is slower than this as often as play is faster.
const EVEN_M_PER_S: f64 = 0.65;
/// The distance from the middle varies by 0.4 of its mean in drift, and by less than this in a ring.
const RING_THICKNESS: f64 = 0.28;
/// Drift is seldom narrower than this share of its length; repeats of one way are.
const LINE_BREADTH: f64 = 0.15;
/// Turns go one way by this many standard deviations by chance.
const CHANCE_TURNING: f64 = 2.5;
/// Headings agree this well by chance in an oblong scribble, give or take this over the square
/// root of the steps compared.
const CHANCE_SCATTER: f64 = 0.5;
const CHANCE_AGREEMENT: f64 = 0.15;
/// Nobody covers this far and this many usual steps at this speed, and stays in the same place.
const LEAP_STEPS: f64 = 4.0;
const LEAP_M: f64 = 50.0;
const LEAP_M_PER_S: f64 = 10.0;
/// A sprint is this fast, and this many times the usual speed, as this share of drift is by chance.
/// A path of nothing but sprints would have about these log-odds against it.
const CHANCE_SPRINTS: f64 = 0.07;
const SPRINT_M_PER_S: f64 = 2.5;
const SPRINT_TIMES: f64 = 2.5;
const SPRINT_NATS: f64 = 20.0;
/// Nobody accelerates harder than this for half of the time. A shorter span would see only rounding.
const PLAY_M_PER_S2: f64 = 1.5;
const JITTER_SPAN_S: f64 = 0.8;

/// The log-odds for each factor of e in winding, width, speed and acceleration.
const WINDING_NATS: f64 = 3.0;
const WIDTH_NATS: f64 = 2.5;
const SPEED_NATS: f64 = 2.2;
const JITTER_NATS: f64 = 2.0;
/// The log-odds against a ring or a line of no thickness, and for each unit of agreement beyond chance.
const FIGURE_NATS: f64 = 10.0;
const AGREEMENT_NATS: f64 = 2.0;
/// No trait counts for a stop by more than this, and leaps by half of it. Real movement can be
/// small too, so a small size counts for less.
const MAX_SMALLNESS_NATS: f64 = 2.5;
const MAX_NATS: f64 = 3.0;
/// The turns looked at.
const SAMPLE: usize = 128;

/// The evidence, in nats, that the patch is drift.
pub(super) fn clues(draft: &Draft, patch: &Patch, passes: &Passes) -> Vec<(Clue, f64)> {
    let fixes = &draft.fixes[patch.fixes.clone()];
    let mut outings = path_m(fixes) / (OUTING_SPREADS * patch.spread_m);
    if draft.is_timed {
        outings = outings.min(patch::seconds(&draft.fixes, &patch.fixes) / OUTING_S);
    }
    let endurance = ENDURANCE_NATS * (outings / ENDLESS_OUTINGS).ln().max(0.0);
    let agreement = passes.agreement(&patch.fixes, |at| draft.fixes[at].xy);
    let beyond_chance = ((agreement.mean - CHANCE_AGREEMENT) * (agreement.steps as f64).sqrt()
        - CHANCE_SCATTER)
        .max(0.0);
    let offsets = offsets(&draft.fixes, patch);
    let hollowness = (1.0 - thickness(&offsets) / RING_THICKNESS).max(0.0);
    let narrowness = (1.0 - breadth(&offsets) / LINE_BREADTH).max(0.0);
    let mut clues = vec![
        (Clue::OneOuting, (WINDING_NATS * outings.ln()).min(MAX_NATS) + endurance),
        (Clue::Wide, (WIDTH_NATS * (USUAL_SPREAD_M / patch.spread_m).ln()).min(MAX_SMALLNESS_NATS)),
        (Clue::Ring, -FIGURE_NATS * hollowness - (turning(fixes) - CHANCE_TURNING).max(0.0)),
        (Clue::Recurs, -AGREEMENT_NATS * beyond_chance - FIGURE_NATS * narrowness),
    ];
    if draft.is_timed {
        let speed = (SPEED_NATS * (EVEN_M_PER_S / patch.m_per_s).ln()).min(MAX_NATS);
        let jitter = JITTER_NATS * (acceleration(fixes) / PLAY_M_PER_S2).ln().max(0.0);
        clues.extend([
            (Clue::Fast, speed),
            // Jitter explains the speed that it causes.
            (Clue::Jitter, jitter.min(MAX_NATS.max(-speed))),
            (
                Clue::Sprints,
                -(SPRINT_NATS * (sprinted_share(fixes) - CHANCE_SPRINTS)).clamp(0.0, MAX_NATS),
            ),
            (Clue::Leaps, (count_leaps(fixes) as f64).ln_1p().min(MAX_NATS / 2.0)),
        ]);
    }
    clues
}

/// The share of the path that is covered in bursts of running.
fn sprinted_share(fixes: &[Fix]) -> f64 {
    let usual = median(patch::legs(fixes).map(|(_, speed)| speed)).unwrap_or(0.0);
    let metres_from =
        |least: f64| patch::legs(fixes).filter(|leg| leg.1 >= least).map(|leg| leg.0).sum::<f64>();
    metres_from(SPRINT_M_PER_S.max(SPRINT_TIMES * usual)) / metres_from(0.0).max(f64::MIN_POSITIVE)
}

fn count_leaps(fixes: &[Fix]) -> usize {
    let usual_m =
        median(sample(1..fixes.len(), SAMPLE).map(|to| fixes[to - 1].distance_m(&fixes[to])));
    let least_m = LEAP_M.max(LEAP_STEPS * usual_m.unwrap_or(0.0));
    let is_leap = |pair: &&[Fix]| {
        pair[0].distance_m(&pair[1])
            > least_m.max(LEAP_M_PER_S * (pair[1].clock_s - pair[0].clock_s))
    };
    fixes.windows(2).filter(is_leap).count()
}

/// The median acceleration, over at least a second each way.
fn acceleration(fixes: &[Fix]) -> f64 {
    let at_fix = |at: usize| {
        let middle = &fixes[at];
        let is_apart = |fix: &&Fix| (fix.clock_s - middle.clock_s).abs() >= JITTER_SPAN_S;
        let (before, after) =
            (fixes[..at].iter().rev().find(is_apart)?, fixes[at..].iter().find(is_apart)?);
        let velocity = |from: &Fix, to: &Fix| {
            scaled(minus(to.xy, from.xy), (to.clock_s - from.clock_s).recip())
        };
        Some(
            2.0 * length(minus(velocity(middle, after), velocity(before, middle)))
                / (after.clock_s - before.clock_s),
        )
    };
    median(sample(0..fixes.len(), SAMPLE).filter_map(at_fix)).unwrap_or(0.0)
}

/// From the mean of the patch to each of its fixes. The median of a ring would lie on the ring.
fn offsets(all: &[Fix], patch: &Patch) -> Vec<Vector> {
    let middle = [0, 1].map(|axis| mean(patch.points(all).map(|xy| xy[axis])).unwrap_or(0.0));
    patch.points(all).map(|xy| minus(xy, middle)).collect()
}

/// How much the distance from the middle varies, as a share of its mean.
fn thickness(offsets: &[Vector]) -> f64 {
    let radii_m = || offsets.iter().map(|&offset| length(offset));
    let radius_m = mean(radii_m()).unwrap_or(0.0).max(f64::MIN_POSITIVE);
    mean(radii_m().map(|other_m| (other_m / radius_m - 1.0).abs())).unwrap_or(0.0)
}

/// The short axis over the long one.
fn breadth(offsets: &[Vector]) -> f64 {
    let moment = |of: fn(Vector) -> f64| offsets.iter().copied().map(of).sum::<f64>();
    let total = moment(|[x, y]| x * x + y * y).max(f64::MIN_POSITIVE);
    let excess = moment(|[x, y]| x * x - y * y).hypot(moment(|[x, y]| 2.0 * x * y));
    ((total - excess).max(0.0) / (total + excess)).sqrt()
}

/// By how many standard deviations the turns favour one side.
fn turning(fixes: &[Fix]) -> f64 {
    let heading = |to: usize| direction(minus(fixes[to].xy, fixes[to - 1].xy));
    let sines = || sample(2..fixes.len(), SAMPLE).map(|at| cross(heading(at - 1), heading(at)));
    sines().sum::<f64>().abs()
        / sines().map(|sine| sine * sine).sum::<f64>().sqrt().max(f64::MIN_POSITIVE)
}
