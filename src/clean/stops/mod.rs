//! Standing or moving?
//!
//! A [sequence] model marks the fixes that show no steady travel, and they are grouped into
//! [patches](patch). Play and drills show none either, so each patch is then weighed as a whole:
//! its [shape] and its [sensors](super::sensors) add up to the log-odds that it is a stop.

mod patch;
mod sequence;
mod shape;

use rayon::prelude::*;

use super::body::{GOOD_FIX_M, WALKING_M_PER_S};
use super::cause::{Cause, Clue, NAMED_FROM_NATS};
use super::draft::{Change, Corner, Draft, Fix, path_m};
use super::numbers::{MAX_NATS, probability};
use super::recurrence::Passes;
use super::sensors::Sensors;
use super::vector::{direction, length, minus, plus, scaled};
use crate::geometry::nearest_on_segment;
use patch::Patch;

/// The log-odds of a stop for a patch of which nothing else is known.
const PRIOR_NATS: f64 = 1.2;
/// The true place of a stop is within about this many spreads of its centre.
const CENTRE_ERROR_SPREADS: f64 = 0.5;

pub(super) fn find(draft: &Draft) -> Vec<Change> {
    let sensors = Sensors::of(draft);
    let (sequence, passes) =
        rayon::join(|| sequence::decode(draft, &sensors), || Passes::of(&draft.fixes));
    let clues = |patch: &Patch| {
        let mut clues = shape::clues(draft, patch, &passes);
        clues.extend(sensors.clues(&patch.fixes, patch.spread_m));
        // Indoors, drift sprints too.
        if is_indoors(&clues) {
            clues.retain(|clue| clue.0 != Clue::Sprints);
        }
        clues
    };
    let patches = patch::find(&draft.fixes, &sequence);
    let mut changes: Vec<_> =
        patches.par_iter().map(|patch| change(draft, patch, || clues(patch))).collect();
    // Only proof of poor reception lets a stop swallow what looks like travel.
    for (covered, stay) in patch::stays(&draft.fixes, &patches, &sequence) {
        let clues = clues(&stay);
        let is_indoors = is_indoors(&clues);
        if let Some(whole) =
            change(draft, &stay, || clues).filter(|whole| is_indoors && draft.would_make(whole))
        {
            changes[covered.clone()].fill_with(|| None);
            changes[covered.start] = Some(whole);
        }
    }
    changes.into_iter().flatten().collect()
}

fn is_indoors(clues: &[(Clue, f64)]) -> bool {
    clues.iter().filter(|clue| clue.0.shows_poor_reception()).map(|clue| clue.1).sum::<f64>()
        >= MAX_NATS / 2.0
}

fn change(
    draft: &Draft,
    patch: &Patch,
    clues: impl FnOnce() -> Vec<(Clue, f64)>,
) -> Option<Change> {
    let line = new_line(draft, patch)?;
    let mut clues = clues();
    let nats = PRIOR_NATS + clues.iter().map(|clue| clue.1).sum::<f64>();
    clues.retain(|&(clue, nats)| {
        nats.abs() >= NAMED_FROM_NATS && clue.is_for_a_stop() == (nats > 0.0)
    });
    clues.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let cause = Cause::Standing {
        spread_m: patch.spread_m,
        clues: clues.into_iter().map(|clue| clue.0).collect(),
    };
    Some(Change { cause, confidence: probability(nats), fixes: patch.fixes.clone(), line })
}

/// The arrival and the departure, both at the place of the stop. `None` unless that line is a
/// worthwhile α-shortcut.
fn new_line(draft: &Draft, patch: &Patch) -> Option<Vec<Corner>> {
    let fixes = &draft.fixes;
    let (first, last) = (patch.fixes.start, patch.fixes.end - 1);
    let before = first.checked_sub(1).map_or(patch.centre, |at| fixes[at].xy);
    let after = fixes.get(last + 1).map_or(patch.centre, |fix| fix.xy);
    // Of the places that the drift allows, the one that adds least to the way.
    let to_way = minus(nearest_on_segment(patch.centre, before, after), patch.centre);
    let pull_m = length(to_way).min(CENTRE_ERROR_SPREADS * patch.spread_m);
    let place = plus(patch.centre, scaled(direction(to_way), pull_m));

    let old_m = path_m(draft.around(&patch.fixes));
    let new_m = length(minus(place, before)) + length(minus(after, place));
    if old_m < draft.settings.alpha * new_m || old_m - new_m < 2.0 * GOOD_FIX_M {
        return None;
    }
    if draft.settings.smooth {
        // Getting to the place and away from it takes time, at the pace of the way in and out.
        let reached = |outside: usize, beyond: usize, inward: &mut dyn Iterator<Item = usize>| {
            let (edge, other) = (fixes.get(outside)?, fixes.get(beyond)?);
            let seconds_to = |fix: &Fix| (fix.clock_s - edge.clock_s).abs();
            let pace = (edge.distance_m(other) / seconds_to(other)).max(WALKING_M_PER_S);
            inward
                .take(patch.fixes.len() / 2)
                .filter(|&at| seconds_to(&fixes[at]) * pace < length(minus(place, edge.xy)))
                .last()
        };
        let arrival =
            reached(first.wrapping_sub(1), first.wrapping_sub(2), &mut patch.fixes.clone())
                .map_or(first, |at| at + 1);
        let departure =
            reached(last + 1, last + 2, &mut patch.fixes.clone().rev()).map_or(last, |at| at - 1);
        let mut ends = vec![arrival, departure.max(arrival)];
        ends.dedup();
        return Some(ends.into_iter().map(|at| Corner::Fix(at, place)).collect());
    }
    let away_m = |&at: &usize| length(minus(fixes[at].xy, place));
    let nearest = patch.fixes.clone().min_by(|a, b| away_m(a).total_cmp(&away_m(b)))?;
    Some(vec![Corner::Fix(nearest, fixes[nearest].xy)])
}
