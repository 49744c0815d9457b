//! The true movement of a case. Real stretches are also slowed, shrunk, repeated and turned back,
//! since climbs, small pitches and laps are rare in the sources and are what a cleaner gets wrong.

use fastrand::Rng;

use crate::material::{Material, Second, Stretch, interpolated};
use crate::plane::{Draw, Xy, length, path_m, turned};
use crate::sources::Role;

pub(super) struct Route {
    pub seconds: Stretch,
    /// It keeps its own fixes and noise, which is slight beside the movement.
    pub is_as_recorded: bool,
    pub is_airborne: bool,
}

pub(super) fn draw(material: &Material, rng: &mut Rng) -> Option<Route> {
    let travel = |rng: &mut Rng, most_s: f64| {
        let seconds = rng.between(most_s / 4.0, most_s) as usize;
        Some(part(material.draw(&[Role::Travel], rng)?, seconds, rng))
    };
    let (mut is_as_recorded, mut is_airborne) = (false, false);
    let parts = match rng.usize(..100) {
        ..58 => vec![travel(rng, 1800.0)?],
        58..65 => {
            vec![at_pace(&travel(rng, 1800.0)?, rng.between(8.0, 25.0), rng.between(1.0, 2.5))]
        }
        65..68 => {
            let ride = at_pace(&travel(rng, 900.0)?, rng.between(10.0, 25.0), 2.0);
            let ride = if rng.bool() { there_and_back(&ride, rng) } else { ride };
            vec![travel(rng, 600.0)?, ride, travel(rng, 600.0)?]
        }
        68..75 => {
            let is_aimless = rng.chance(0.25);
            let way = if is_aimless {
                part(material.draw(&[Role::Play], rng)?, 200, rng)
            } else {
                travel(rng, 300.0)?
            };
            vec![travel(rng, 400.0)?, slow(&way, rng), travel(rng, 400.0)?]
        }
        75..80 => {
            let lap = match rng.usize(..3) {
                0 => switchbacks(&travel(rng, 120.0)?, rng),
                1 => winding(&travel(rng, 120.0)?, rng),
                _ => travel(rng, 120.0)?,
            };
            let way_there_s = if rng.bool() { 300.0 } else { 8.0 };
            vec![travel(rng, way_there_s)?, laps(&lap, rng), travel(rng, way_there_s)?]
        }
        80..83 => vec![switchbacks(&travel(rng, 1800.0)?, rng)],
        83..89 => {
            let play = material.draw(&[Role::Play], rng)?;
            is_as_recorded = rng.chance(0.3);
            let size = if is_as_recorded { 1.0 } else { rng.scale(0.35, 1.2) };
            let play = if is_as_recorded {
                play.clone()
            } else {
                resampled(play, size.sqrt().recip(), size)
            };
            vec![travel(rng, 100.0)?, play, travel(rng, 100.0)?]
        }
        89..96 => {
            (is_as_recorded, is_airborne) = (rng.chance(0.65), true);
            let flight = material.draw(&[Role::Flight], rng)?;
            // Spiral dives are quicker and steeper than thermals.
            let diving =
                |second: Second| Second { elevation_m: -2.0 * second.elevation_m, ..second };
            vec![if rng.chance(0.15) {
                resampled(flight, 2.0, 0.7).into_iter().map(diving).collect()
            } else {
                flight.clone()
            }]
        }
        _ => vec![travel(rng, 8.0)?],
    };
    Some(Route { seconds: joined(&parts, rng), is_as_recorded, is_airborne })
}

fn part(stretch: &[Second], seconds: usize, rng: &mut Rng) -> Stretch {
    let seconds = seconds.min(stretch.len());
    stretch[rng.usize(..=stretch.len() - seconds)..][..seconds].to_vec()
}

/// One after the other, each in any direction.
fn joined(parts: &[Stretch], rng: &mut Rng) -> Stretch {
    let mut whole: Stretch = Vec::new();
    for part in parts.iter().filter(|part| !part.is_empty()) {
        let (start, level_m) =
            whole.last().map_or((Xy::zero(), 500.0), |last| (last.xy, last.elevation_m));
        let turn = rng.offset(1.0);
        whole.extend(part.iter().map(|second| {
            let rise_m = second.elevation_m - part[0].elevation_m;
            Second {
                xy: start + turned(second.xy - part[0].xy, turn),
                elevation_m: level_m + if rise_m.is_nan() { 0.0 } else { rise_m },
                ..*second
            }
        }));
    }
    whole
}

/// `rate` times as quick, and `size` times as large.
fn resampled(stretch: &[Second], rate: f64, size: f64) -> Stretch {
    let second = |nth: usize| {
        let second = interpolated(stretch, nth as f64 * rate);
        Second {
            xy: second.xy * size,
            elevation_m: second.elevation_m * size,
            is_logged: true,
            ..second
        }
    };
    (0..=((stretch.len() - 1) as f64 / rate) as usize).map(second).collect()
}

fn m_per_s(stretch: &[Second]) -> f64 {
    (path_m(stretch.iter().map(|second| second.xy)) / stretch.len() as f64).max(0.3)
}

/// At this mean speed, on a way that is at least `size` times as large. No body takes bends more
/// than twice as quickly as the one that was recorded, so the way grows instead.
fn at_pace(stretch: &[Second], wanted_m_per_s: f64, size: f64) -> Stretch {
    let times = wanted_m_per_s / m_per_s(stretch);
    let size = size.max(times / 2.0);
    resampled(stretch, times / size, size)
}

/// Route planners make up times, at one speed.
pub(super) fn at_even_pace(stretch: &[Second]) -> Stretch {
    let (step_m, mut ahead_m, mut even) = (m_per_s(stretch), 0.0, Vec::new());
    for &[from, to] in stretch.array_windows() {
        let metres = length(to.xy - from.xy);
        while ahead_m < metres {
            even.push(Second { xy: from.xy + (to.xy - from.xy) * (ahead_m / metres), ..from });
            ahead_m += step_m;
        }
        ahead_m -= metres;
    }
    even
}

fn there_and_back(stretch: &[Second], rng: &mut Rng) -> Stretch {
    let aside = rng.offset(1.0) * rng.between(0.0, 4.0);
    let beside = |(nth, second): (usize, &Second)| Second {
        xy: second.xy + aside * (nth as f64 / 20.0).min(1.0),
        ..*second
    };
    stretch.iter().copied().chain(stretch.iter().rev().enumerate().map(beside)).collect()
}

/// A short walk from a place and back to it.
pub(super) fn errand(from: Second, material: &Material, rng: &mut Rng) -> Option<Stretch> {
    let way = part(material.draw(&[Role::Travel], rng)?, 60, rng);
    let size = rng.scale(35.0, 200.0) / (m_per_s(&way) * way.len() as f64);
    let out = resampled(&way, rng.between(0.7, 1.6) / (m_per_s(&way) * size), size);
    let turn = rng.offset(1.0);
    let placed = |second: &Second| Second {
        xy: from.xy + turned(second.xy - out[0].xy, turn),
        is_logged: true,
        ..from
    };
    Some(out.iter().chain(out.iter().rev()).map(placed).collect())
}

/// A stroll or a scramble, often to a top and back.
fn slow(stretch: &[Second], rng: &mut Rng) -> Stretch {
    let (way_m, pace) = (rng.scale(20.0, 400.0), rng.scale(0.05, 0.8));
    let size = (way_m / (m_per_s(stretch) * stretch.len() as f64)).min(1.5);
    let mut slow = resampled(stretch, pace / (m_per_s(stretch) * size), size);
    slow.truncate(3000);
    let slope = if rng.chance(0.6) { rng.scale(0.1, 1.2) } else { 0.0 };
    let (has_steps, mut along_m) = (rng.chance(0.3), 0.0);
    for at in 0..slow.len() {
        along_m += length(slow[at].xy - slow[at.saturating_sub(1)].xy);
        slow[at].elevation_m = slope * along_m;
        slow[at].cadence_rpm *= f64::from(has_steps);
    }
    if rng.chance(0.6) { there_and_back(&slow, rng) } else { slow }
}

/// Repeats of one way, or rounds of a block.
fn laps(stretch: &[Second], rng: &mut Rng) -> Stretch {
    let lap = if rng.bool() {
        there_and_back(stretch, rng)
    } else {
        let side = &stretch[..stretch.len().div_ceil(2)];
        let (mut lap, mut corner, mut turn) = (Vec::new(), Xy::zero(), Xy { x: 1.0, y: 0.0 });
        for _ in 0..4 {
            let placed = |second: &Second| Second {
                xy: corner + turned(second.xy - side[0].xy, turn),
                elevation_m: 0.0,
                ..*second
            };
            lap.extend(side.iter().map(placed));
            corner = lap.pop().map_or(corner, |last| last.xy);
            turn = turned(turn, Xy { x: 0.0, y: 1.0 });
        }
        lap
    };
    lap.repeat(rng.usize(1..=1500 / lap.len().max(100)))
}

/// Round trees and rocks.
fn winding(stretch: &[Second], rng: &mut Rng) -> Stretch {
    let size_m = rng.between(0.3, 0.8) * m_per_s(stretch).min(5.0);
    stretch.iter().map(|second| Second { xy: second.xy + rng.offset(size_m), ..*second }).collect()
}

/// The stretch's own pace, in zigzags, and mostly up a slope.
fn switchbacks(stretch: &[Second], rng: &mut Rng) -> Stretch {
    let (leg_m, slope) =
        (rng.scale(5.0, 50.0), rng.between(0.08, 0.25) * f64::from(rng.chance(0.7)));
    let times = rng.scale(0.6, 4.0) / m_per_s(stretch);
    let (mut place, mut step, mut left_m, mut side) = (Xy::zero(), Xy::zero(), 0.0, 1.0);
    let mut along_m = 0.0;
    let climbing = |[before, second]: &[Second; 2]| {
        if left_m <= 0.0 {
            (left_m, side) = (leg_m * rng.between(0.5, 1.5), -side);
            let (sin, cos) = rng.between(0.2, 0.7).sin_cos();
            step = Xy { x: side * cos, y: sin };
        }
        let step_m = times * length(second.xy - before.xy);
        (place, left_m, along_m) = (place + step * step_m, left_m - step_m, along_m + step_m);
        Second { xy: place, elevation_m: slope * along_m, ..*second }
    };
    stretch.array_windows().map(climbing).collect()
}
