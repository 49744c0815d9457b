//! Standing or travelling, fix by fix: a hidden Markov model.
//!
//! One state stands. The others travel, each with a velocity that is steady at one
//! [scale](crate::clean::scales), since a noisy walk is steady only over many fixes.

use crate::clean::draft::Draft;
use crate::clean::scales::{Layout, Scale, Stride, cheapest_states};
use crate::clean::sensors::Sensors;
use crate::clean::vector::{dot, minus};

/// Drift is smooth over less than the first, and travel is seldom steady over more than the second.
const SHORTEST_STRIDE_S: f64 = 1.5;
const LONGEST_STRIDE_S: f64 = 40.0;
/// However sparse the fixes, this many are averaged at the coarsest scale.
const LEAST_WIDEST: usize = 4;
/// Without times, points are taken to be about this far apart.
const UNTIMED_INTERVAL_S: f64 = 2.0;
/// A stride of about this length shows no travel, however steady: the best receivers drift so far.
const DRIFT_M: f64 = 2.5;
/// The mean unsteadiness of travel between turns.
const TRAVEL_UNSTEADINESS: f64 = 0.14;
/// The share of travel's strides that hold a turn, and so look like drift.
const TURN_SHARE: f64 = 0.3;
/// The cost in nats of stopping or starting, and of reception changing by one scale.
const STOP_NATS: f32 = 2.75;
const RESCALE_NATS: f32 = 2.5;

pub(super) struct Sequence {
    pub is_standing: Vec<bool>,
    /// Each fix's evidence for travel, in the state chosen for it.
    pub travel_nats: Vec<f32>,
}

/// 0 for two equal strides, and 2 for opposite ones. For drift, whose velocities are independent
/// and normal, it is uniform between the two, whatever the size of the drift.
fn unsteadiness([a, b]: [Stride; 2]) -> f64 {
    let change = minus(b.velocity, a.velocity);
    let floor = 2.0 * (DRIFT_M / a.seconds.min(b.seconds)).powi(2);
    (dot(change, change) + floor)
        / (dot(a.velocity, a.velocity) + dot(b.velocity, b.velocity) + floor)
}

/// The log of how much likelier two strides are for travel than for drift.
fn travel_nats(strides: [Stride; 2]) -> f32 {
    let steady = 2.0 / TRAVEL_UNSTEADINESS
        * f64::from(((-unsteadiness(strides) / TRAVEL_UNSTEADINESS) as f32).exp());
    (((1.0 - TURN_SHARE) * steady + TURN_SHARE) as f32).ln()
}

pub(super) fn decode(draft: &Draft, sensors: &Sensors) -> Sequence {
    let interval_s = if draft.is_timed { draft.interval_s() } else { UNTIMED_INTERVAL_S };
    let stride_s = |scale: &Scale| scale.width as f64 * interval_s;
    let scales: Vec<(Layout, Vec<f32>)> = Scale::of_fixes(&draft.fixes)
        .take_while(|scale| scale.width <= LEAST_WIDEST || stride_s(scale) <= LONGEST_STRIDE_S)
        .filter(|scale| stride_s(scale) >= SHORTEST_STRIDE_S)
        .map(|scale| (scale.layout::<2>(), scale.judged(travel_nats)))
        .collect();
    // Each stride is seen from as many fixes as it is wide.
    let nats = |scale: usize, at: usize| {
        let (layout, nats) = &scales[scale];
        layout.at(nats, at) / layout.width as f32
    };
    let standing = scales.len();
    let costs = |at: usize, costs: &mut [f32]| {
        (0..standing).for_each(|scale| costs[scale] = -nats(scale, at));
        // A stop at an end needs as much evidence as any other, though it has one switch less.
        let is_end = at == 0 || at + 1 == draft.fixes.len();
        costs[standing] = sensors.moving_nats(at) + if is_end { STOP_NATS } else { 0.0 };
    };
    let switch = |from: usize, to: usize| match from.max(to) == standing {
        true => STOP_NATS,
        false => RESCALE_NATS * from.abs_diff(to) as f32,
    };
    let states = cheapest_states(draft.fixes.len(), standing + 1, costs, switch);
    let own_nats = |(at, &state): (usize, &u8)| match usize::from(state) {
        scale if scale < standing => nats(scale, at) + sensors.moving_nats(at),
        _ => 0.0,
    };
    Sequence {
        is_standing: states
            .iter()
            .map(|&state| standing > 0 && usize::from(state) == standing)
            .collect(),
        travel_nats: states.iter().enumerate().map(own_nats).collect(),
    }
}
