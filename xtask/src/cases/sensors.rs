//! The points that a device writes. Each of its sensors may be missing, stuck or misleading.

use std::time::{Duration, UNIX_EPOCH};

use fastrand::Rng;
use trackstill::Point;

use super::moment::Moment;
use crate::plane::{Chart, Draw, Xy, length};

const START_S: f64 = 1.75e9;

pub(super) fn points(
    timeline: &[Moment],
    seconds: &[usize],
    chart: Chart,
    rng: &mut Rng,
) -> Vec<Point> {
    let mut columns = [clock, elevations, heart_rates, cadences, speeds, accuracies]
        .map(|column| column(timeline, rng));
    // Many files hold no more than positions, elevations and times.
    let is_bare = rng.chance(0.35);
    for (column, kept) in columns.iter_mut().zip([0.9, 0.8, 0.7, 0.7, 0.5, 0.2]) {
        if !rng.chance(kept) || (is_bare && kept < 0.8) {
            column.fill(f64::NAN);
        }
    }
    let grid_m = if rng.chance(0.02) {
        11.0
    } else {
        [0.01, 0.01, 0.01, 0.01, 0.1, 0.1, 1.1, 1.85][rng.usize(..8)]
    };
    let point = |&second: &usize| {
        let [clock_s, elevation_m, heart_rate_bpm, cadence_rpm, speed_m_per_s, accuracy_m] =
            columns.each_ref().map(|column| Some(column[second]).filter(|value| !value.is_nan()));
        let cell = timeline[second].recorded() / grid_m;
        let [longitude, latitude] =
            chart.position(Xy { x: cell.x.round(), y: cell.y.round() } * grid_m);
        let mut point = Point::new(longitude, latitude.clamp(-90.0, 90.0));
        point.time = clock_s.map(|clock_s| UNIX_EPOCH + Duration::from_secs_f64(START_S + clock_s));
        (point.elevation_m, point.heart_rate_bpm) = (elevation_m, heart_rate_bpm);
        (point.cadence_rpm, point.speed_m_per_s) = (cadence_rpm, speed_m_per_s);
        point.accuracy_m = accuracy_m;
        point
    };
    seconds.iter().map(point).collect()
}

/// Some devices stamp a fix when it arrives, which is up to a second late.
fn clock(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let (late_s, mut clock_s) = (if rng.chance(0.1) { 0.9 } else { 0.0 }, 0.0);
    let tick = |moment: &Moment| {
        clock_s += f64::from(!moment.is_paused);
        clock_s + late_s * rng.f64()
    };
    timeline.iter().map(tick).collect()
}

/// From the receiver, from a barometer, or from a map of sloping ground.
fn elevations(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let (error_share, slope) = match rng.usize(..10) {
        ..6 => (1.0, Xy::zero()),
        6..8 => (rng.scale(0.05, 0.5), Xy::zero()),
        _ => (0.0, rng.offset(1.0) * rng.scale(0.01, 0.5)),
    };
    let step_m = [0.1, 0.2, 1.0][rng.usize(..3)];
    let elevation = |moment: &Moment| {
        let from_map_m = (slope.x * moment.error.x + slope.y * moment.error.y).clamp(-100.0, 100.0);
        let metres = moment.truth.elevation_m + error_share * moment.elevation_error_m + from_map_m;
        (metres / step_m).round() * step_m
    };
    timeline.iter().map(elevation).collect()
}

/// At a rest the pulse falls for a minute or two, by little after a stroll and much after a run.
fn heart_rates(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let (fall, mut rested) = (rng.between(0.0, 0.45), 0.0);
    let pulse = |moment: &Moment| {
        rested += (f64::from(moment.is_resting) - rested) / 60.0;
        (moment.truth.heart_rate_bpm * (1.0 - fall * rested) + rng.normal()).round()
    };
    timeline.iter().map(pulse).collect()
}

/// At a rest the arms still move now and then, and many exports repeat the last value.
fn cadences(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let (is_stuck, fidgeting) = (rng.chance(0.25), rng.scale(0.005, 0.25));
    let cadence = |moment: &Moment| match moment.truth.cadence_rpm {
        own if !moment.is_resting || is_stuck || own.is_nan() => own,
        _ if rng.chance(fidgeting) => rng.between(30.0, 70.0).round(),
        _ => 0.0,
    };
    timeline.iter().map(cadence).collect()
}

/// From a wheel or from Doppler shifts, or merely from the positions. Slow ones may read as 0.
fn speeds(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let error_share = [0.0, 1.0, rng.f64(), rng.f64().powi(2)][rng.usize(..4)];
    let (times, least_m_per_s) = (rng.between(0.95, 1.04), rng.between(-0.5, 0.7));
    let (inertia, mut velocity) = (rng.between(0.0, 0.7), Xy::zero());
    let speed = |second: usize| {
        let (before, now) = (&timeline[second.saturating_sub(1)], &timeline[second]);
        let error = Some(now.error - before.error).filter(|&error| length(error) < 15.0);
        let seen = now.truth.xy - before.truth.xy + error.unwrap_or_default() * error_share;
        velocity = velocity * inertia + seen * (1.0 - inertia);
        let m_per_s = times * length(velocity) + 0.02 * rng.f64();
        if m_per_s < least_m_per_s { 0.0 } else { m_per_s }
    };
    (0..timeline.len()).map(speed).collect()
}

/// Receivers know of only a part of their error, and some of none.
fn accuracies(timeline: &[Moment], rng: &mut Rng) -> Vec<f64> {
    let (best_m, known_share, mut recent_m) =
        (rng.scale(2.0, 8.0), rng.between(-0.2, 1.0).max(0.0), 0.0);
    let accuracy = |moment: &Moment| {
        recent_m = f64::max(0.9 * recent_m, length(moment.error).min(200.0));
        best_m * rng.between(0.9, 1.1) + known_share * recent_m
    };
    timeline.iter().map(accuracy).collect()
}
