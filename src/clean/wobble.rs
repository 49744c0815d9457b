//! Zigzag while moving.
//!
//! Noise is measured as the usual irregularity of the heading. Where there is some, the line is
//! replaced by its best-fitting subsequence, with the fewer points the more noise there is. A
//! least-squares fit puts its points on the real corners, where a tolerance would cut inside them.

use rayon::prelude::*;

use super::CutKind;
use super::draft::{Draft, Edit, Fix, Hold, knots};

/// The step lengths at which the heading is examined.
const SCALES_M: [f64; 3] = [1.0, 3.0, 8.0];
/// The share of false length that is not worth removing.
const TOLERATED_EXCESS: f64 = 0.014;
/// The noise at a place is judged from this many steps on each side.
const WINDOW: usize = 16;
const MAX_SPACING_M: f64 = 32.0;
/// A shortcut must save this share of its length; otherwise its samples are worth more.
const LEAST_GAIN: f64 = 0.008;
/// Long stretches are fitted in parts, which bounds the time between checks for cancelling.
const PART: usize = 8192;

/// How the line should be fitted around one fix.
#[derive(Clone, Copy, Default)]
struct Need {
    /// The distance between the points that stay; 0 where the recording is good.
    spacing_m: f32,
    /// What one more point costs, in squared distance from the line times length.
    point_cost_m3: f32,
}

pub(super) fn remove(draft: &mut Draft) {
    let needs = needs(draft);
    let mut parts = Vec::new();
    let mut start = 0;
    for at in 1..draft.fixes.len() {
        if needs[at].spacing_m == 0.0
            || draft.fixes[at].hold != Hold::Free
            || at - start == PART
            || at + 1 == draft.fixes.len()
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
        chords
            .filter(is_worthwhile)
            .map(|(from, to)| Edit::new(CutKind::Wobble, from + 1..to))
            .collect::<Vec<_>>()
    };
    let edits: Vec<_> = parts.into_par_iter().flat_map_iter(edits_of).collect();
    draft.apply(&edits);
}

fn needs(draft: &Draft) -> Vec<Need> {
    let fixes = &draft.fixes;
    let mut needs = vec![Need::default(); fixes.len()];
    let at_scale = |&scale_m: &f64| {
        let knots = knots(fixes, scale_m);
        let roughness = roughness(draft, &knots);
        let of_block = |block: usize| {
            let (first, end) = (block * BLOCK, ((block + 1) * BLOCK).min(knots.len() - 1));
            let window = (first + BLOCK / 2).saturating_sub(WINDOW)
                ..(first + BLOCK / 2 + WINDOW).min(roughness.len());
            Some((knots[first]..knots[end] + 1, need(&roughness[window], draft.strength())?))
        };
        let blocks = (0..knots.len().saturating_sub(1).div_ceil(BLOCK))
            .take_while(|_| !draft.control.is_cancelled());
        blocks.filter_map(of_block).collect::<Vec<_>>()
    };
    for (range, need) in SCALES_M.par_iter().flat_map_iter(at_scale).collect::<Vec<_>>() {
        for slot in needs[range].iter_mut().filter(|slot| slot.point_cost_m3 < need.point_cost_m3) {
            *slot = need;
        }
    }
    needs
}

/// Steps that share one estimate.
const BLOCK: usize = 8;

#[derive(Clone, Copy)]
struct Roughness {
    /// How much the turn before a step differs from the turn after, squared, in radians.
    /// A smooth curve scores 0, however tight.
    change: f32,
    step_m: f32,
    /// How much of that a real route could explain, as a share of false length.
    explained: f32,
}

fn roughness(draft: &Draft, knots: &[usize]) -> Vec<Roughness> {
    let of_steps = |knots: &[usize]| {
        let ends = [0, 1, 2, 3].map(|nth| &draft.fixes[knots[nth]]);
        let [a, b, c] = [0, 1, 2].map(|nth| {
            let length_m = ends[nth].distance_m(ends[nth + 1]).max(1e-9);
            [0, 1].map(|axis| (ends[nth + 1].xy[axis] - ends[nth].xy[axis]) / length_m)
        });
        let change = (a[0] - 2.0 * b[0] + c[0]).powi(2) + (a[1] - 2.0 * b[1] + c[1]).powi(2);
        let (step_m, step_s) = (ends[1].distance_m(ends[2]), ends[2].clock_s - ends[1].clock_s);
        // Trails do zigzag over tens of metres, but nobody does from one second to the next.
        let by_length = (step_m / 60.0).powi(2);
        let by_time = if draft.is_timed { (step_s / 15.0).powi(2) } else { f64::INFINITY };
        Roughness {
            change: change as f32,
            step_m: step_m as f32,
            explained: by_length.min(by_time) as f32,
        }
    };
    knots.windows(4).map(of_steps).collect()
}

fn need(window: &[Roughness], strength: f64) -> Option<Need> {
    let tolerated = TOLERATED_EXCESS / strength;
    // Headings that err independently by h add h²/2 to the length, and give a median change of 2.7 h².
    const CHANGE_PER_EXCESS: f64 = 5.5;
    let is_rough = |step: &&Roughness| {
        f64::from(step.change) > CHANGE_PER_EXCESS * (tolerated + f64::from(step.explained))
    };
    if window.len() < 8 || window.iter().filter(is_rough).count() * 2 <= window.len() {
        return None;
    }
    let median = |value: fn(&Roughness) -> f32| {
        let mut values = [0.0; 2 * WINDOW];
        values.iter_mut().zip(window).for_each(|(slot, step)| *slot = value(step));
        f64::from(
            *values[..window.len()].select_nth_unstable_by(window.len() / 2, f32::total_cmp).1,
        )
    };
    let (step_m, excess) = (
        median(|step| step.step_m),
        median(|step| step.change) / CHANGE_PER_EXCESS - median(|step| step.explained),
    );
    // Drift is a random walk, so its excess falls in proportion as the points are spaced out.
    let spacing_m =
        (step_m * (excess / tolerated).min(4.0)).min((MAX_SPACING_M * strength).max(2.5 * step_m));
    let point_cost_m3 = 2.0 / 3.0 * excess.min(0.3) * step_m * spacing_m * spacing_m;
    Some(Need { spacing_m: spacing_m as f32, point_cost_m3: point_cost_m3 as f32 })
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

const MAX_SKIPPED: usize = 40;
/// A whole spacing of extra length costs as much as this many points.
const LENGTH_WEIGHT: f64 = 4.0;
