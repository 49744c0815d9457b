//! Short stops, whose drift makes a few loops rather than a dense scribble.
//!
//! The paper's shortcut proposes them. A real spur is a plain way out and back, and a real loop
//! is taken at a steady speed; drift is neither.

use rayon::prelude::*;

use super::CutKind;
use super::detours::{Search, detours, goes_on, mouth};
use super::draft::{Draft, Edit, Hold, knots, quantile};
use super::travel::{Pace, Travel, is_sparse, out_and_back_m, unsteadiness};
use crate::geometry::{distance, distance_to_segment};

/// A long proposal that is refused may hide a shorter one.
const LONGEST_PATHS_M: [f64; 2] = [220.0, 80.0];
const LEAST_PATH_M: f64 = 14.0;
const MAX_SIZE_M: f64 = 45.0;
/// A way out and back that adds less than this is too short to be a spur.
const SHALLOW_M: f64 = 16.0;
/// Anything briefer is called a loop.
const LEAST_STOP_S: f64 = 20.0;
/// Movement at less than this share of the usual pace is drift.
const SLOW_SHARE: f64 = 0.55;
const MAX_TRAVEL_SHARE: f64 = 0.75;
/// A centre this far off the way is a place that was really visited.
const FAR_CENTRE_M: f64 = 14.0;

pub(super) fn remove(draft: &mut Draft) {
    for longest_path_m in LONGEST_PATHS_M {
        let search = Search {
            alpha: draft.settings.alpha,
            longest_path_m,
            spacing_m: 3.0,
            firmest: Hold::Free,
        };
        let (proposals, pace) = (detours(draft, search), Pace::of(&draft.fixes));
        let edits: Vec<_> = proposals
            .into_par_iter()
            .filter_map(|(from, to)| judge(draft, &pace, from, to))
            .collect();
        draft.apply(&edits);
    }
}

fn judge(draft: &Draft, paces: &Pace, from: usize, to: usize) -> Option<Edit> {
    if draft.control.is_cancelled()
        || draft.fixes[to].along_m - draft.fixes[from].along_m < LEAST_PATH_M
    {
        return None;
    }
    let (from, to) = mouth(&draft.fixes, from, to);
    let (fixes, strength) = (&draft.fixes[from..=to], draft.strength());
    let (first, last) = (&fixes[0], &fixes[fixes.len() - 1]);
    let coarse = knots(fixes, 2.5);
    let path_m: f64 =
        coarse.windows(2).map(|pair| fixes[pair[0]].distance_m(&fixes[pair[1]])).sum();
    if coarse.len() < 6 || path_m < LEAST_PATH_M || draft.size_m(from, to) > MAX_SIZE_M * strength {
        return None;
    }
    if draft.is_timed && paces.crawl(&(from..to + 1)).is_some() {
        return None;
    }
    let seconds = last.clock_s - first.clock_s;
    let pace = draft.is_timed.then(|| paces.around(&(from..to + 1)));
    let out_and_back_m = out_and_back_m(fixes);
    // At a hairpin or a turnaround, cutting would shorten the route itself.
    let passes_through = goes_on(&draft.fixes, from, to, 20.0).is_none_or(|share| share >= 0.8);
    let mut speeds: Vec<_> =
        coarse.windows(2).map(|p| fixes[p[0]].speed_to(&fixes[p[1]])).collect();
    let speed = quantile(&mut speeds, 0.5);
    let is_slow = pace.is_some_and(|pace| speed < SLOW_SHARE * pace);
    let is_too_fast = draft.is_timed && paces.is_outrun_by(&(from..to + 1), speed);
    let unsteadiness = unsteadiness(fixes);
    if (is_sparse(fixes) && !is_slow)
        || (unsteadiness < 1.0 + 0.65 / strength.sqrt() && !is_too_fast)
    {
        return None;
    }
    let travel_share =
        Travel::of(fixes, 0.0, pace).between_m(0, to - from) / (last.along_m - first.along_m);
    // The less it looks like a spur, the less it needs to wind.
    let is_shallow = out_and_back_m - first.distance_m(last) < SHALLOW_M;
    let least_winding = match (passes_through, is_slow) {
        (true, true) => 0.0,
        (true, false) if is_too_fast => 0.1,
        (true, false) if is_shallow || (travel_share < 0.15 && unsteadiness > 1.9) => 0.18,
        (true, false) => 0.4,
        (false, _) => 0.6,
    };
    if path_m < (1.0 + least_winding / strength) * out_and_back_m
        || (travel_share >= MAX_TRAVEL_SHARE && !is_too_fast)
    {
        return None;
    }

    let centre = [0, 1]
        .map(|axis| quantile(&mut fixes.iter().map(|fix| fix.xy[axis]).collect::<Vec<_>>(), 0.5));
    let away_m = |at: &usize| distance(draft.fixes[*at].xy, centre);
    let misses = distance_to_segment(centre, first.xy, last.xy)
        > if passes_through { FAR_CENTRE_M } else { 3.0 };
    let keep = (from + 1..to).min_by(|a, b| away_m(a).total_cmp(&away_m(b))).filter(|_| misses);
    let fits = match keep {
        Some(at) => draft.may_straighten(from, at) && draft.may_straighten(at, to),
        None => draft.may_straighten(from, to),
    };
    let kind =
        if draft.is_timed && seconds >= LEAST_STOP_S { CutKind::Stop } else { CutKind::Loop };
    fits.then(|| Edit { kind, fixes: from + 1..to, keep: keep.into_iter().collect() })
}
