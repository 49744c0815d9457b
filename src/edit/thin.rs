//! Keeps at most so many points, chosen so that the line strays as little as it can.
//!
//! Douglas and Peucker's method alone strays far more than it has to. So it only picks candidates,
//! and the fewest of those that stay within a tolerance are found exactly, as a shortest path (Imai
//! and Iri). The least tolerance that fits is found by bisection.

use std::collections::{BTreeSet, BinaryHeap};

use rayon::prelude::*;

use super::Part;
use crate::geometry::{distance, nearest_on_segment};
use crate::track::Track;
use crate::words::count;

/// The bisection ends once the tolerance is known to this share, or is under a millimetre.
const PRECISION: f64 = 0.005;
const LEAST_TOLERANCE_M: f64 = 1e-3;

/// With this many candidates for each point kept, their own line is as good as the true one.
const CANDIDATES_PER_POINT: usize = 8;
/// No step passes over more candidates than this, which is five times the usual.
const LONGEST_STEP: usize = 40;

type Point = [f64; 3];

pub(super) fn thin(track: Track, most: usize) -> Result<Part, String> {
    if track.point_count() <= most {
        return Ok(Part { track, deviation_m: Some(0.0) });
    }
    let segments =
        track.segments.iter().map(|segment| &segment.points).filter(|points| !points.is_empty());
    let ends = segments.flat_map(|points| [points.start, points.end - 1]);
    let fixed: BTreeSet<_> = ends.chain(track.labels.keys().copied()).collect();
    if fixed.len() > most {
        let needed = count(fixed.len(), "point");
        return Err(format!(
            "the ends of the segments and the named points alone are {needed}, more than {most}"
        ));
    }
    let points: Vec<_> =
        track.positions.iter().map(|&position| track.space.embed(position)).collect();
    let (kept, deviation_m) = choose(&points, &Vec::from_iter(fixed), most);
    let mut thinned = track.without_points();
    for segment in &track.segments {
        thinned.start_segment_like(segment);
        thinned.lines[segment.line].is_changed = true;
        for index in segment.points.clone() {
            match kept.contains(&index) {
                true => thinned.extend_from(&track, index..index + 1),
                false => thinned.keep_unplaced(&track, index),
            }
        }
    }
    Ok(Part { track: thinned, deviation_m: Some(deviation_m) })
}

/// The point between two that lies farthest from the line that joins them, and how far.
fn farthest(points: &[Point], from: usize, to: usize) -> (f64, usize) {
    let away = |at: usize| {
        (distance(points[at], nearest_on_segment(points[at], points[from], points[to])), at)
    };
    (from + 1..to)
        .map(away)
        .fold((0.0, from), |worst, next| if next.0 > worst.0 { next } else { worst })
}

/// For each candidate, how far the line strays on a step to it from each of those before it.
struct Steps {
    candidates: Vec<usize>,
    deviations_m: Vec<Vec<f32>>,
}

impl Steps {
    fn among(points: &[Point], candidates: Vec<usize>, fixed: &[usize]) -> Self {
        let line: Vec<_> = candidates.iter().map(|&index| points[index]).collect();
        let steps_to = |to: usize| {
            let passes_fixed =
                |from: &usize| from + 1 < to && fixed.binary_search(&candidates[from + 1]).is_ok();
            let starts = (0..to).rev().take(LONGEST_STEP).take_while(|from| !passes_fixed(from));
            starts.map(|from| farthest(&line, from, to).0 as f32).collect()
        };
        Self { deviations_m: (0..line.len()).into_par_iter().map(steps_to).collect(), candidates }
    }

    fn fewest_within(&self, tolerance_m: f64) -> Vec<usize> {
        // For each candidate: the fewest steps to it, and where the last of them starts.
        let mut best: Vec<(usize, usize)> = Vec::new();
        for (to, deviations_m) in self.deviations_m.iter().enumerate() {
            let starts =
                (0..to).rev().zip(deviations_m).filter(|step| f64::from(*step.1) <= tolerance_m);
            best.push(starts.map(|(from, _)| (best[from].0 + 1, from)).min().unwrap_or((0, 0)));
        }
        let way_back =
            std::iter::successors(Some(best.len() - 1), |&at| (at > 0).then(|| best[at].1));
        let mut kept: Vec<_> = way_back.map(|at| self.candidates[at]).collect();
        kept.reverse();
        kept
    }
}

/// Adds the point that strays most until there are `most`. Also returns the largest deviation.
fn filled(points: &[Point], start: &[usize], most: usize) -> (BTreeSet<usize>, f64) {
    // The bits of distances sort as they do.
    let step = |from: usize, to: usize| {
        let (away_m, at) = farthest(points, from, to);
        (away_m.to_bits(), from, at, to)
    };
    let mut steps: BinaryHeap<_> = start.windows(2).map(|ends| step(ends[0], ends[1])).collect();
    let mut kept: BTreeSet<_> = start.iter().copied().collect();
    while let Some(&(_, from, at, to)) =
        steps.peek().filter(|worst| worst.0 > 0 && kept.len() < most)
    {
        steps.pop();
        kept.insert(at);
        steps.extend([step(from, at), step(at, to)]);
    }
    (kept, steps.peek().map_or(0.0, |worst| f64::from_bits(worst.0)))
}

fn choose(points: &[Point], fixed: &[usize], most: usize) -> (BTreeSet<usize>, f64) {
    let mut best = filled(points, fixed, most);
    let candidates = filled(points, fixed, CANDIDATES_PER_POINT * most).0;
    let steps = Steps::among(points, Vec::from_iter(candidates), fixed);
    let (mut too_fine, mut enough) = (0.0, best.1);
    while enough - too_fine > (PRECISION * enough).max(LEAST_TOLERANCE_M) {
        let tolerance_m = too_fine.midpoint(enough);
        let kept = steps.fewest_within(tolerance_m);
        if kept.len() > most {
            too_fine = tolerance_m;
            continue;
        }
        enough = tolerance_m;
        // A point that is added can bend the line away from another.
        let candidates = [filled(points, &kept, most), filled(points, &kept, 0)];
        best = candidates
            .into_iter()
            .fold(best, |best, other| if other.1 < best.1 { other } else { best });
    }
    best
}
