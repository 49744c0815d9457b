//! How noisy each part of a line is, judged by how irregularly its heading changes.

use rayon::prelude::*;

use super::draft::{Draft, Fix, knots};

/// The step lengths at which the heading is examined, finest first.
const SCALES_M: [f64; 3] = [1.0, 3.0, 8.0];
/// The share of false length that is not worth removing.
const TOLERATED_EXCESS: f32 = 0.022;
/// Headings that err independently by h add h²/2 to the length, and change by a median 2.7 h²,
/// or a little less once corners are left out.
const CHANGE_PER_EXCESS: f32 = 4.5;
/// Drift is about as rough at one scale as at the next finer. What is much rougher is the route.
const MAX_GROWTH: f32 = 4.0;
/// The noise at a place is judged from this many steps on each side.
const WINDOW: usize = 20;
/// Steps that share one estimate.
const BLOCK: usize = 8;
const MAX_SPACING_M: f32 = 30.0;
/// A real route sampled at steps of this length could show any roughness at all.
const BENDING_LENGTH_M: f64 = 48.0;
/// A turn of about a right angle or more.
const CORNER_COSINE: f64 = 0.1;

/// How the line should be fitted around one fix.
#[derive(Clone, Copy, Default)]
pub(super) struct Need {
    /// The distance between the points that stay; 0 where the recording is good.
    pub spacing_m: f32,
    /// What one more point costs, in squared distance from the line times length.
    pub point_cost_m3: f32,
}

/// One step between knots.
#[derive(Clone, Copy)]
struct Step {
    /// The share of false length that the turns before and after it suggest. A smooth curve
    /// scores 0, however tight.
    excess: f32,
    /// One of those turns is sharp, so it may be a real corner.
    is_at_corner: bool,
    length_m: f32,
    /// The excess that a real route could show, sampled this sparsely.
    explained: f32,
}

/// The share of false length in a block of steps, at steps of this length.
#[derive(Clone, Copy)]
struct Noise {
    excess: f32,
    explained: f32,
    step_m: f32,
}

pub(super) fn needs(draft: &Draft) -> Vec<Need> {
    let at_scale = |&scale_m: &f64| {
        let knots = knots(&draft.fixes, scale_m);
        let steps: Vec<_> =
            knots.par_windows(4).with_min_len(4096).map(|four| step(draft, four)).collect();
        let of_block = |block: usize| {
            let (first, end) = (block * BLOCK, ((block + 1) * BLOCK).min(knots.len() - 1));
            let window_end = ((first + BLOCK / 2).max(WINDOW) + WINDOW).min(steps.len());
            (
                knots[first]..knots[end] + 1,
                noise(&steps[window_end.saturating_sub(2 * WINDOW)..window_end]),
            )
        };
        let blocks = 0..knots.len().saturating_sub(1).div_ceil(BLOCK);
        blocks.take_while(|_| !draft.control.is_cancelled()).map(of_block).collect::<Vec<_>>()
    };
    let mut needs = vec![Need::default(); draft.fixes.len()];
    let mut finer = vec![f32::INFINITY; draft.fixes.len()];
    for (fixes, mut noise) in SCALES_M.par_iter().flat_map_iter(at_scale).collect::<Vec<_>>() {
        let own = &mut finer[fixes.start..fixes.end - 1];
        let most = MAX_GROWTH * own.iter().sum::<f32>() / own.len() as f32;
        own.fill(noise.excess);
        noise.excess = noise.excess.min(most);
        let need = need(noise, draft.strength() as f32);
        for slot in needs[fixes].iter_mut().filter(|slot| slot.point_cost_m3 < need.point_cost_m3) {
            *slot = need;
        }
    }
    needs
}

fn step(draft: &Draft, knots: &[usize]) -> Step {
    let ends = [0, 1, 2, 3].map(|nth| &draft.fixes[knots[nth]]);
    let lengths_m = [0, 1, 2].map(|nth| ends[nth].distance_m(ends[nth + 1]).max(1e-9));
    let [a, b, c] = [0, 1, 2].map(|nth| {
        [0, 1].map(|axis| (ends[nth + 1].xy[axis] - ends[nth].xy[axis]) / lengths_m[nth])
    });
    // The sine of the second turn less that of the first.
    let change = (b[0] * (a[1] + c[1]) - b[1] * (a[0] + c[0])).powi(2);
    let least_cosine = (a[0] * b[0] + a[1] * b[1]).min(b[0] * c[0] + b[1] * c[1]);
    // Trails do zigzag from one fix to the next if those are far apart, but nobody does from one
    // second to the next.
    let longer = |(length_m, seconds): (f64, f64), pair: &[Fix]| {
        (
            length_m.max(pair[1].along_m - pair[0].along_m),
            seconds.max(pair[1].clock_s - pair[0].clock_s),
        )
    };
    let (longest_m, longest_s) =
        draft.fixes[knots[0]..=knots[3]].windows(2).fold((0.0, 0.0), longer);
    let (by_length, by_time) = ((longest_m / BENDING_LENGTH_M).powi(2), (longest_s / 15.0).powi(2));
    Step {
        excess: change as f32 / CHANGE_PER_EXCESS,
        is_at_corner: least_cosine < CORNER_COSINE,
        length_m: lengths_m[1] as f32,
        explained: if draft.is_timed { by_length.min(by_time) } else { by_length } as f32,
    }
}

fn noise(window: &[Step]) -> Noise {
    let median = |value: &dyn Fn(&Step) -> Option<f32>| {
        let mut values = [0.0; 2 * WINDOW];
        let count = values
            .iter_mut()
            .zip(window.iter().filter_map(value))
            .map(|(slot, value)| *slot = value)
            .count();
        (count >= 6.max(window.len() / 5))
            .then(|| *values[..count].select_nth_unstable_by(count / 2, f32::total_cmp).1)
    };
    let Some(step_m) = median(&|step| Some(step.length_m)) else {
        return Noise { excess: 0.0, explained: 0.0, step_m: 0.0 };
    };
    // Nothing but corners is pure noise, if the fixes are too dense for it to be a route.
    let all_corners = || median(&|step| Some(if step.explained < 0.02 { 0.3 } else { 0.0 }));
    let excess = median(&|step| (!step.is_at_corner).then_some(step.excess)).or_else(all_corners);
    Noise {
        excess: excess.unwrap_or(0.0),
        explained: median(&|step| Some(step.explained)).unwrap_or(0.0),
        step_m,
    }
}

/// Drift is a random walk, so its excess falls in proportion as the points are spaced out.
fn need(Noise { excess, explained, step_m }: Noise, strength: f32) -> Need {
    let times_too_much = excess * strength / (TOLERATED_EXCESS + explained);
    if times_too_much <= 1.0 {
        return Need::default();
    }
    let spacing_m =
        (step_m * times_too_much.min(4.0)).min((MAX_SPACING_M * strength).max(2.5 * step_m));
    Need {
        spacing_m,
        point_cost_m3: 0.9
            * strength
            * (excess - explained / strength)
            * step_m
            * spacing_m
            * spacing_m,
    }
}
