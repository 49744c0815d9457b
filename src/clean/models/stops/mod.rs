//! Standing or moving?
//!
//! A [sequence] model marks the fixes that show no steady travel, and they are grouped into
//! [patches](patch). Play and drills show none either, so each patch is then weighed as a whole:
//! its [shape] and its [sensors](Sensors) add up to the log-odds that it is a stop.

mod patch;
mod sequence;
mod shape;

use rayon::prelude::*;

use crate::clean::body::{GOOD_FIX_M, WALKING_M_PER_S};
use crate::clean::cut::{Cause, Clue, NAMED_FROM_NATS, Weighed};
use crate::clean::draft::{Change, Corner, Draft, Fix, path_m};
use crate::clean::evidence::recurrence::Passes;
use crate::clean::evidence::sensors::Sensors;
use crate::clean::math::numbers::{MAX_NATS, least_by, probability};
use crate::clean::math::vector::{Vector, direction, length, minus, plus, scaled};
use crate::geometry::{distance, nearest_on_segment};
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
            clues.retain(|weighed| weighed.clue != Clue::Sprints);
        }
        clues
    };
    let patches = patch::find(&draft.fixes, &sequence);
    let mut changes: Vec<_> =
        patches.par_iter().map(|patch| change(draft, patch, || clues(patch))).collect();
    // Only proof of poor reception lets a stop swallow what looks like travel.
    for (covered, stay) in patch::stays(&draft.fixes, &patches, &sequence) {
        let clues = clues(&stay);
        if is_indoors(&clues)
            && let Some(whole) = change(draft, &stay, || clues)
            && draft.would_make(&whole)
        {
            changes[covered.clone()].fill_with(|| None);
            changes[covered.start] = Some(whole);
        }
    }
    changes.into_iter().flatten().collect()
}

fn is_indoors(clues: &[Weighed]) -> bool {
    let of_reception = clues.iter().filter(|weighed| weighed.clue.shows_poor_reception());
    of_reception.map(|weighed| weighed.nats).sum::<f64>() >= MAX_NATS / 2.0
}

/// The clues are gathered only for a patch that is worth a change.
fn change(draft: &Draft, patch: &Patch, clues: impl FnOnce() -> Vec<Weighed>) -> Option<Change> {
    let line = new_line(draft, patch)?;
    let mut clues = clues();
    let nats = PRIOR_NATS + clues.iter().map(|weighed| weighed.nats).sum::<f64>();
    clues.retain(|&Weighed { clue, nats }| {
        nats.abs() >= NAMED_FROM_NATS && clue.is_for_a_stop() == (nats > 0.0)
    });
    clues.sort_by(|a, b| b.nats.abs().total_cmp(&a.nats.abs()));
    let clues = clues.into_iter().map(|weighed| weighed.clue).collect();
    let cause = Cause::Standing { spread_m: patch.spread_m, clues };
    Some(Change { cause, confidence: probability(nats), fixes: patch.fixes.clone(), line })
}

/// The arrival and the departure, both at the place of the stop. `None` unless that line is a
/// worthwhile α-shortcut.
fn new_line(draft: &Draft, patch: &Patch) -> Option<Vec<Corner>> {
    let fixes = &draft.fixes;
    let before = patch.fixes.start.checked_sub(1).map_or(patch.centre, |at| fixes[at].xy);
    let after = fixes.get(patch.fixes.end).map_or(patch.centre, |fix| fix.xy);
    // Of the places that the drift allows, the one that adds least to the way.
    let to_way = minus(nearest_on_segment(patch.centre, before, after), patch.centre);
    let pull_m = length(to_way).min(CENTRE_ERROR_SPREADS * patch.spread_m);
    let place = plus(patch.centre, scaled(direction(to_way), pull_m));

    let old_m = path_m(draft.around(&patch.fixes));
    let new_m = distance(place, before) + distance(after, place);
    if old_m < draft.settings.alpha * new_m || old_m - new_m < 2.0 * GOOD_FIX_M {
        return None;
    }
    if !draft.settings.smooth {
        let nearest = least_by(patch.fixes.clone(), |&at| distance(fixes[at].xy, place))?;
        return Some(vec![Corner::Fix(nearest, fixes[nearest].xy)]);
    }
    let (earlier, rest) = fixes.split_at(patch.fixes.start);
    let (own, later) = rest.split_at(patch.fixes.len());
    let arrival = patch.fixes.start + under_way(earlier.iter().rev(), own.iter(), place);
    let departure = patch.fixes.end - 1 - under_way(later.iter(), own.iter().rev(), place);
    let mut line = vec![Corner::Fix(arrival, place)];
    if departure > arrival {
        line.push(Corner::Fix(departure, place));
    }
    Some(line)
}

/// Getting to the place and away from it takes time, at the pace of the way outside. This counts
/// the fixes `inside` one edge of the patch that fall in that time, up to half of them.
fn under_way<'a>(
    mut outside: impl Iterator<Item = &'a Fix>,
    inside: impl ExactSizeIterator<Item = &'a Fix>,
    place: Vector,
) -> usize {
    let (Some(edge), Some(beyond)) = (outside.next(), outside.next()) else { return 0 };
    let seconds_to = |fix: &Fix| (fix.clock_s - edge.clock_s).abs();
    let pace = (edge.distance_m(beyond) / seconds_to(beyond)).max(WALKING_M_PER_S);
    let half = inside.len() / 2;
    inside.take(half).take_while(|fix| seconds_to(fix) * pace < distance(place, edge.xy)).count()
}
