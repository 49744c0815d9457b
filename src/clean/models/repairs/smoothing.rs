//! Smooths elevations in proportion to their noise, with the spline that smooths positions.
//!
//! The ground changes its slope over distance, and noise changes with time. So a profile is rough
//! at a scale if it jolts more than the ground covered explains. A barometer's is not, and neither
//! is that of a fast drive over hills.

use std::collections::HashMap;
use std::ops::Range;

use super::profile::{Height, Profile};
use crate::clean::body::POOR_FIX_M;
use crate::clean::cut::Fault;
use crate::clean::evidence::scales::{Layout, Stride, at_each_scale_of};
use crate::clean::math::numbers::{
    at_most, in_parallel, median, probability, running_mean, running_means, runs_of_true, sample,
    weight, widened,
};
use crate::clean::math::spline::{self, Reading};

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
    let steps_s = sample(1..profile.len()).map(|at| profile.seconds(at - 1, at));
    let Some(interval_s) = median(steps_s) else { return };
    let widths: Vec<_> =
        parts.iter().flat_map(|part| widths(&profile.heights[part.clone()], interval_s)).collect();
    let is_noisy: Vec<_> = widths.iter().map(|&width| width >= 2.0).collect();
    for run in runs_of_true(&is_noisy) {
        let new = smoothed(profile, &run, &widths, interval_s);
        let share = profile.gain(&run, &new).share;
        if share >= LEAST_GAIN_SHARE && recurrence(profile, &run, &new) < RECURRING_SHARE {
            let confidence = probability(weight(2.0 * share / LEAST_GAIN_SHARE));
            profile.propose(Fault::Noise, confidence, run, &new);
        }
    }
}

/// The run's neighbours hold still, so that it joins them.
fn smoothed(profile: &Profile, run: &Range<usize>, widths: &[f32], interval_s: f64) -> Vec<f64> {
    let reading = |at: usize| {
        let span_s = if run.contains(&at) { f64::from(widths[at]) * interval_s } else { 0.0 };
        Reading {
            value: [profile.metres(at)],
            clock_s: profile.heights[at].clock_s,
            weight_s: interval_s,
            bandwidth_s: spline::bandwidth_s(span_s),
        }
    };
    let around = widened(run, 1, profile.len());
    let fitted = spline::fit(&Vec::from_iter(around.clone().map(reading)));
    fitted.as_flattened()[run.start - around.start..][..run.len()].to_vec()
}

/// What smoothing would remove at one place.
struct Visits {
    /// At the end of the visit before this one.
    earlier_m: f64,
    latest_m: f64,
    latest: usize,
}

/// The share of what smoothing would remove that is the same when the track comes by again.
fn recurrence(profile: &Profile, run: &Range<usize>, new: &[f64]) -> f64 {
    let (mut places, mut shared, mut total) = (HashMap::new(), 0.0, f64::MIN_POSITIVE);
    for at in at_most(VISITS_SAMPLED, run.clone()) {
        let removed_m = profile.metres(at) - new[at - run.start];
        let first_visit = Visits { earlier_m: 0.0, latest_m: removed_m, latest: at };
        let visits = places.entry(profile.place(at)).or_insert(first_visit);
        if profile.ground_m(visits.latest, at) > POOR_FIX_M {
            visits.earlier_m = visits.latest_m;
        }
        (visits.latest, visits.latest_m) = (at, removed_m);
        shared += removed_m * visits.earlier_m;
        total += removed_m * removed_m;
    }
    shared / total
}

/// For each height, the number to average.
fn widths(heights: &[Height], interval_s: f64) -> Vec<f32> {
    let widest = (LONGEST_SPAN_S / interval_s) as usize;
    let points = heights.iter().map(|height| [height.along_m, height.metres, height.clock_s]);
    let mut jolts = Vec::new();
    let scales = at_each_scale_of(points.collect(), widest.max(1), move |scale| {
        scale.judge(jolt_m, &mut jolts);
        let layout = scale.layout::<3>();
        (layout, roughness(layout, &jolts, widest))
    });
    let doublings = in_parallel(heights.len(), |at| {
        width_at(&scales, at, interval_s).clamp(1.0, widest.max(1) as f32).log2()
    });
    running_mean(&doublings, widest / 2).into_iter().map(f32::exp2).collect()
}

/// Twice the widest scale that is rough, but no more than the noise at the finest asks for.
fn width_at(scales: &[(Layout, Vec<Roughness>)], at: usize, interval_s: f64) -> f32 {
    let (mut width, mut most) = (1.0_f32, 0.0_f32);
    for (layout, roughness) in scales {
        let (own, Roughness { times, stride_m }) = (layout.width as f32, layout.at(roughness, at));
        let shows_noise = layout.width == 1 || layout.width as f64 * interval_s <= NOISE_SHOWS_S;
        if shows_noise {
            most = most.max(own * times.powi(SPAN_POWER).min(times * HILL_M / stride_m));
        } else if times <= 1.0 || width < own {
            break;
        }
        if times > 1.0 {
            width = 2.0 * own;
        }
    }
    width.min(most)
}

#[derive(Clone, Copy)]
struct Roughness {
    /// The jolts, over those that the ground explains.
    times: f32,
    stride_m: f32,
}

fn roughness(layout: Layout, jolts: &[[f32; 3]], widest: usize) -> Vec<Roughness> {
    let reach = (WINDOW_STRIDES * layout.width).max(2 * widest) / layout.stride;
    let roughness = running_means(jolts, reach).map(|[jolt_m, explained_m, ground_m]| Roughness {
        times: jolt_m / explained_m,
        stride_m: ground_m.max(f32::MIN_POSITIVE),
    });
    roughness.collect()
}

/// Over three strides: the jolt, the jolt that the ground explains, and the ground of one stride.
fn jolt_m([a, b, c]: [Stride; 3]) -> [f32; 3] {
    let seconds = a.seconds.min(b.seconds).min(c.seconds);
    let rise_m = |stride: Stride| (stride.velocity[1] * seconds) as f32;
    let [ground_m_per_s, _] = b.velocity;
    let ground_m = (ground_m_per_s * seconds) as f32;
    let flying = (ground_m_per_s as f32 / FLYING_M_PER_S).powi(2);
    let mean_rise_m = (rise_m(a).abs() + rise_m(b).abs() + rise_m(c).abs()) / 3.0;
    let explained_m =
        SENSOR_JOLT_M + JOLT_PER_LENGTH * (1.0 + flying) * ground_m + JOLT_PER_RISE * mean_rise_m;
    [(rise_m(a) - 2.0 * rise_m(b) + rise_m(c)).abs(), explained_m, ground_m]
}
