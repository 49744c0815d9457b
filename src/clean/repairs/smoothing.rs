//! Smooths elevations in proportion to their noise, with the spline that smooths positions.
//!
//! The ground changes its slope over distance, and noise changes with time. So a profile is rough
//! at a scale if it jolts more than the ground covered explains. A barometer's is not, and neither
//! is that of a fast drive over hills.

use std::collections::HashMap;
use std::ops::Range;

use super::profile::{Height, Profile};
use crate::clean::body::POOR_FIX_M;
use crate::clean::cause::Fault;
use crate::clean::numbers::{
    at_most, mean, median, probability, running_mean, running_mean_of, runs, sample, weight,
};
use crate::clean::scales::{Layout, Scale, Stride};
use crate::clean::smoothing::spline::{self, Reading};

/// Ground jolts by this share of a stride's length, and this share of its rise.
const JOLT_PER_LENGTH: f32 = 0.03;
const JOLT_PER_RISE: f32 = 0.285;
/// The air jolts a wing more. At this speed, twice as much is allowed for that.
const FLYING_M_PER_S: f32 = 7.0;
/// A barometer jolts by this much at rest.
const SENSOR_JOLT_M: f32 = 0.3;
/// Noise shows within this time. What is rough only over longer is hills.
const NOISE_SHOWS_S: f64 = 12.0;
/// Drift grows with time nearly as fast as the ground does, so the span that calms it is up to this
/// power of its roughness.
const SPAN_POWER: i32 = 6;
/// Hills this long are rounded off only in proportion to the roughness, and never over more time.
const HILL_M: f32 = 130.0;
const LONGEST_SPAN_S: f64 = 180.0;
/// Roughness is averaged over this many strides on each side, and at least twice the longest span.
const WINDOW_STRIDES: usize = 6;
/// A stretch that gains less of its climb and descent is left alone.
const LEAST_GAIN_SHARE: f64 = 0.1;
/// Hills of which this share recurs on another pass are real. So many heights are compared.
const RECURRING_SHARE: f64 = 0.3;
const VISITS_SAMPLED: usize = 5000;

/// The noise of each of `parts` is measured by itself, since anything may have happened in a pause.
pub(super) fn smooth(profile: &mut Profile, parts: &[Range<usize>]) {
    let count = profile.heights.len();
    let Some(interval_s) = median(sample(1..count).map(|at| profile.seconds(at - 1, at))) else {
        return;
    };
    let widths: Vec<_> =
        parts.iter().flat_map(|part| widths(&profile.heights[part.clone()], interval_s)).collect();
    let is_noisy: Vec<_> = widths.iter().map(|&width| width >= 2.0).collect();
    for (run, _) in runs(&is_noisy).filter(|(_, is_noisy)| **is_noisy) {
        let around = run.start.saturating_sub(1)..(run.end + 1).min(count);
        let reading = |at: usize| Reading {
            value: [profile.metres(at)],
            clock_s: profile.heights[at].clock_s,
            weight_s: interval_s,
            bandwidth_s: if run.contains(&at) {
                spline::bandwidth_s(f64::from(widths[at]) * interval_s)
            } else {
                0.0
            },
        };
        let fitted = spline::fit(&around.clone().map(reading).collect::<Vec<_>>());
        let new = &fitted.as_flattened()[run.start - around.start..][..run.len()];
        let ([climb_m, descent_m], before_m) = profile.gain_m(&run, new);
        let share = (climb_m + descent_m) / before_m;
        if share >= LEAST_GAIN_SHARE {
            let scatter_m =
                mean(run.clone().zip(new).map(|(at, metres)| (metres - profile.metres(at)).abs()))
                    .unwrap_or(0.0);
            let confidence = probability(weight(2.0 * share / LEAST_GAIN_SHARE));
            if recurrence(profile, &run, new) < RECURRING_SHARE {
                profile.propose(Fault::Noise { scatter_m }, confidence, run, new);
            }
        }
    }
}

/// The share of what smoothing would remove that is the same when the track comes by again.
fn recurrence(profile: &Profile, run: &Range<usize>, new: &[f64]) -> f64 {
    let (mut last_visits, mut shared, mut total) = (HashMap::new(), 0.0, f64::MIN_POSITIVE);
    for at in at_most(VISITS_SAMPLED, run.clone()) {
        let removed_m = profile.metres(at) - new[at - run.start];
        total += removed_m * removed_m;
        // The latest height from an earlier visit to the place, and the latest of all.
        let (earlier, latest) =
            last_visits.entry(profile.place(at)).or_insert((0.0, (at, removed_m)));
        if profile.ground_m(latest.0, at) > POOR_FIX_M {
            *earlier = latest.1;
        }
        *latest = (at, removed_m);
        shared += removed_m * *earlier;
    }
    shared / total
}

/// For each height, the number to average.
fn widths(heights: &[Height], interval_s: f64) -> Vec<f32> {
    let widest = (LONGEST_SPAN_S / interval_s) as usize;
    let points =
        heights.iter().map(|height| [height.along_m, height.metres, height.clock_s]).collect();
    let scales: Vec<_> = Scale::all(points)
        .take_while(|scale| scale.width <= widest.max(1))
        .map(|scale| roughness(&scale, widest))
        .collect();
    let shows_noise =
        |layout: &Layout| layout.width == 1 || layout.width as f64 * interval_s <= NOISE_SHOWS_S;
    let doublings = |at: usize| {
        let (mut width, mut most) = (1.0_f32, 0.0_f32);
        for (layout, roughness) in &scales {
            let (own, [roughness, stride_m]) = (layout.width as f32, layout.at(roughness, at));
            if shows_noise(layout) {
                most =
                    most.max(own * roughness.powi(SPAN_POWER).min(roughness * HILL_M / stride_m));
            } else if roughness <= 1.0 || width < own {
                break;
            }
            if roughness > 1.0 {
                width = 2.0 * own;
            }
        }
        width.min(most).clamp(1.0, widest.max(1) as f32).log2()
    };
    let doublings: Vec<_> = (0..heights.len()).map(doublings).collect();
    running_mean(&doublings, widest / 2).into_iter().map(f32::exp2).collect()
}

/// The jolts at a scale, over those that the ground explains; and the length of a stride.
fn roughness(scale: &Scale, widest: usize) -> (Layout, Vec<[f32; 2]>) {
    let of_strides = |strides: [Stride; 3]| {
        let seconds = strides.iter().map(|stride| stride.seconds).fold(f64::INFINITY, f64::min);
        let [[_, a], [ground, b], [_, c]] =
            strides.map(|stride| stride.velocity.map(|speed| (speed * seconds) as f32));
        let flying = (strides[1].velocity[0] as f32 / FLYING_M_PER_S).powi(2);
        let rise = (a.abs() + b.abs() + c.abs()) / 3.0;
        let explained =
            SENSOR_JOLT_M + JOLT_PER_LENGTH * (1.0 + flying) * ground + JOLT_PER_RISE * rise;
        [(a - 2.0 * b + c).abs(), explained, ground]
    };
    let (layout, strides) = (scale.layout::<3>(), scale.judged(of_strides));
    let reach = (WINDOW_STRIDES * layout.width).max(2 * widest) / layout.stride;
    let [jolts, explained, ground] = [0, 1, 2].map(|part| running_mean_of(&strides, part, reach));
    (
        layout,
        (0..strides.len())
            .map(|at| [jolts[at] / explained[at], ground[at].max(f32::MIN_POSITIVE)])
            .collect(),
    )
}
