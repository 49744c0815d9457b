//! Over how many fixes must the noise be averaged?
//!
//! A body keeps its speed through a bend, and a late timestamp keeps its heading. Only noise upsets
//! both. So the roughness at a scale is the lesser of the two, and the span is the finest scale at
//! which that is low. Where no scale is calmer than the finest, as in a game, nothing is smoothed.

use crate::clean::body::CIRCLING_TURN;
use crate::clean::draft::Draft;
use crate::clean::numbers::{running_mean, running_mean_of, weight};
use crate::clean::scales::{Layout, Scale, Stride};
use crate::clean::vector::{cross, direction, length, minus, plus, scaled};

/// This roughness adds under one per cent to the length, which is left in.
const CALM: f64 = 0.22;
/// At steps this long, a real route could show any roughness at all.
const WINDING_STEP_S: f64 = 18.0;
const WINDING_STEP_M: f64 = 12.0;
/// Averaging over more than this would round off real corners, whatever the noise.
const LONGEST_SPAN_S: f64 = 45.0;
/// Hardly any real bend is over sooner. A shorter span must be calmer by the first share for each
/// halving, and a longer one by the second for each doubling.
const SHORTEST_BEND_S: f64 = 3.0;
const LOSS_PER_HALVING: f32 = 0.15;
const GAIN_PER_DOUBLING: f32 = 0.03;
/// One turn or one jolt counts for no more than this.
const MAX_ROUGHNESS: f64 = 1.5;
/// Roughness is averaged over this many strides on each side, and at least this long.
const WINDOW_STRIDES: usize = 8;
const WINDOW_S: f64 = 60.0;

/// For each fix, what the noise asks for.
#[derive(Clone, Copy, Default)]
pub(super) struct Need {
    /// The fixes to average; 1 where the recording is good.
    pub width: f32,
    /// The weight, in nats, of how much calmer the line is at that width.
    pub calming: f32,
}

/// Over three strides: how abruptly the velocity changes along the way and across it, the speed,
/// and the sine of the turn to the left.
fn jolts(strides: [Stride; 3]) -> [f32; 4] {
    let [a, b, c] = strides.map(|stride| stride.velocity);
    let speeds = [a, b, c].map(length);
    let speed = speeds.iter().sum::<f64>() / 3.0;
    let along = speeds[0] - 2.0 * speeds[1] + speeds[2];
    let across = cross(minus(plus(a, c), scaled(b, 2.0)), direction(plus(plus(a, c), b)));
    let limited = |jolt: f64| jolt.abs().min(MAX_ROUGHNESS * speed);
    [limited(along), limited(across), speed, cross(direction(a), direction(b))]
        .map(|value| value as f32)
}

/// The lesser jolt as a share of the speed, over about `reach` fixes on each side.
fn roughness(jolts: &[[f32; 4]], reach: usize) -> Vec<f32> {
    let [along, across, speed] = [0, 1, 2].map(|part| running_mean_of(jolts, part, reach));
    (0..jolts.len())
        .map(|at| along[at].min(across[at]) / speed[at].max(f32::MIN_POSITIVE))
        .collect()
}

pub(super) fn needs(draft: &Draft) -> Vec<Need> {
    let (fixes, interval_s) = (&draft.fixes, draft.interval_s());
    let widest =
        if draft.is_timed { (LONGEST_SPAN_S / interval_s) as usize } else { WINDOW_STRIDES };
    let of_scale = |scale: Scale| {
        let (layout, jolts) = (scale.layout::<3>(), scale.judged(jolts));
        let reach = (WINDOW_STRIDES * layout.width).max((WINDOW_S / interval_s) as usize);
        let mut wide = roughness(&jolts, reach / layout.stride);
        if layout.width == 1 {
            // A burst of noise must not spread its span over good fixes beside it.
            let close = roughness(&jolts, WINDOW_STRIDES * (interval_s.recip() as usize).max(1));
            // Noise turns left as often as right. Circling in a wind is rough, and real.
            let turns = running_mean_of(&jolts, 3, reach);
            for (at, wide) in wide.iter_mut().enumerate() {
                *wide = if f64::from(turns[at].abs()) > CIRCLING_TURN {
                    0.0
                } else {
                    wide.min(2.0 * close[at])
                };
            }
        }
        (layout, wide)
    };
    let scales: Vec<_> =
        Scale::of_fixes(fixes).take_while(|scale| scale.width <= widest).map(of_scale).collect();
    let sparseness = |at: usize| {
        let (before, fix) = (&fixes[at.saturating_sub(1)], &fixes[at]);
        let share = match draft.is_timed {
            true => (fix.clock_s - before.clock_s) / WINDING_STEP_S,
            false => before.distance_m(fix) / WINDING_STEP_M,
        };
        (share * share).min(MAX_ROUGHNESS) as f32
    };
    let explained =
        running_mean(&(0..fixes.len()).map(sparseness).collect::<Vec<_>>(), WINDOW_STRIDES);
    let handicap = |(layout, _): &(Layout, _)| {
        let doublings = (layout.width as f64 * interval_s / SHORTEST_BEND_S).log2() as f32;
        let per_doubling =
            if doublings < 0.0 && draft.is_timed { -LOSS_PER_HALVING } else { GAIN_PER_DOUBLING };
        (per_doubling * doublings).exp()
    };
    let handicaps: Vec<_> = scales.iter().map(handicap).collect();
    let need = |at: usize| {
        let calm = CALM as f32 + explained[at];
        let roughness = scales.iter().map(|(layout, roughness)| layout.at(roughness, at));
        let Some(finest) = roughness.clone().next().filter(|&finest| finest > calm) else {
            return Need { width: 1.0, calming: 0.0 };
        };
        let costs =
            roughness.zip(&handicaps).map(|(roughness, handicap)| handicap * roughness.max(calm));
        let (doublings, least) =
            costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, finest));
        Need {
            width: (1 << doublings) as f32,
            calming: weight(f64::from(handicaps[0] * finest / least)) as f32,
        }
    };
    (0..fixes.len()).map(need).collect()
}
