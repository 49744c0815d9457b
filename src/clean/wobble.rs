//! Zigzag while moving.
//!
//! Where noise is measured, the line is
//! replaced by its best-fitting subsequence, with the fewer points the more noise there is. A
//! least-squares fit puts its points on the real corners, where a tolerance would cut inside them.

use rayon::prelude::*;

use super::CutKind;
use super::draft::{Draft, Edit, Fix, Hold};
use super::noise::{Need, needs};

/// A shortcut must save this share of its length; otherwise its samples are worth more.
const LEAST_GAIN: f64 = 0.005;
/// And a whole stretch must save this much.
const LEAST_SAVED_M: f64 = 1.0;
/// Long stretches are fitted in parts, which bounds the time between checks for cancelling.
const PART: usize = 8192;
/// The most candidates that one chord may pass over.
const MAX_SKIPPED: usize = 40;
/// A whole spacing of extra length costs as much as this many points.
const LENGTH_WEIGHT: f64 = 4.0;

pub(super) fn remove(draft: &mut Draft) {
    let needs = needs(draft);
    let mut parts = Vec::new();
    let mut start = 0;
    for (at, (fix, need)) in draft.fixes.iter().zip(&needs).enumerate().skip(1) {
        if need.spacing_m == 0.0
            || fix.hold != Hold::Free
            || at - start == PART
            || at + 1 == needs.len()
        {
            parts.extend((at > start + 1).then_some(start..at + 1));
            start = at;
        }
    }
    let edits_of = |part: std::ops::Range<usize>| {
        let kept = if draft.control.is_cancelled() {
            Vec::new()
        } else {
            fit(&draft.fixes[part.clone()], &needs[part.clone()])
        };
        let chords = kept.windows(2).map(|pair| (part.start + pair[0], part.start + pair[1]));
        let is_worthwhile = |&(from, to): &(usize, usize)| {
            let (a, b) = (&draft.fixes[from], &draft.fixes[to]);
            to > from + 1
                && b.along_m - a.along_m > (1.0 + LEAST_GAIN) * a.distance_m(b)
                && draft.may_straighten(from, to)
        };
        let chords: Vec<_> = chords.filter(is_worthwhile).collect();
        let saved_m = |&(from, to): &(usize, usize)| {
            let (a, b) = (&draft.fixes[from], &draft.fixes[to]);
            b.along_m - a.along_m - a.distance_m(b)
        };
        let is_enough = chords.iter().map(saved_m).sum::<f64>() >= LEAST_SAVED_M;
        let edit = |(from, to): (usize, usize)| Edit::new(CutKind::Wobble, from + 1..to);
        chords.into_iter().filter(|_| is_enough).map(edit).collect::<Vec<_>>()
    };
    let edits: Vec<_> = parts.into_par_iter().flat_map_iter(edits_of).collect();
    draft.apply(&edits);
}

/// The subsequence with the least squared distance to the line, plus a cost for each point and
/// for each metre, by dynamic programming.
fn fit(fixes: &[Fix], needs: &[Need]) -> Vec<usize> {
    // Trying fixes much closer than the spacing costs time and gains nothing.
    let mut candidates = vec![0];
    for at in 1..fixes.len() {
        let since_m = fixes[at].along_m - fixes[candidates[candidates.len() - 1]].along_m;
        if since_m * 10.0 > f64::from(needs[at].spacing_m) || at + 1 == fixes.len() {
            candidates.push(at);
        }
    }
    // For each candidate, the cost of the best line to it, and the candidate before on that line.
    let mut best = vec![(0.0, 0)];
    for end in 1..candidates.len() {
        let (to, need) =
            (&fixes[candidates[end]], needs[candidates[end - 1].max(candidates[end] - 1).max(1)]);
        let (point_cost, spacing_m) =
            (f64::from(need.point_cost_m3), f64::from(need.spacing_m).max(1e-3));
        let metre_cost = LENGTH_WEIGHT * point_cost / spacing_m;
        // Weighted sums over the skipped points of |d|², u·d and u², where d is the offset from
        // `to` and u the path to it. They give the distance to any chord in constant time.
        let (mut dd, mut ud, mut uu) = (0.0, [0.0; 2], 0.0);
        let mut choice = (f64::INFINITY, end - 1);
        for start in (end.saturating_sub(MAX_SKIPPED)..end).rev() {
            let from = &fixes[candidates[start]];
            let (d, u) = (
                [from.xy[0] - to.xy[0], from.xy[1] - to.xy[1]],
                (to.along_m - from.along_m).max(1e-9),
            );
            let squared = d[0] * d[0] + d[1] * d[1];
            let misfit = dd - (2.0 * (d[0] * ud[0] + d[1] * ud[1]) - squared * uu / u) / u;
            if misfit > 8.0 * point_cost {
                break;
            }
            let cost = best[start].0 + misfit + point_cost + metre_cost * (squared.sqrt() - u);
            choice = if cost < choice.0 { (cost, start) } else { choice };
            let weight_m = (fixes[candidates[start + 1]].along_m
                - fixes[candidates[start.saturating_sub(1)]].along_m)
                / 2.0;
            (dd, uu) = (dd + weight_m * squared, uu + weight_m * u * u);
            ud = [ud[0] + weight_m * u * d[0], ud[1] + weight_m * u * d[1]];
        }
        best.push(choice);
    }
    let backwards = std::iter::successors(Some(best.len() - 1), |&at| (at > 0).then(|| best[at].1));
    let mut kept: Vec<_> = backwards.map(|at| candidates[at]).collect();
    kept.reverse();
    kept
}
