//! Adds rests, and the receiver's error.

use fastrand::Rng;

use super::moment::Moment;
use super::route::{Route, errand};
use crate::material::{Material, Second};
use crate::plane::{Draw, Xy, turned};
use crate::sources::Role;

/// One kind of error fades into the next over this time.
const FADE_S: f64 = 6.0;

/// The error of one second. NaN for an elevation that was not measured.
struct Error {
    xy: Xy,
    elevation_m: f64,
    has_fix: bool,
}

pub(super) fn with_rests(route: &Route, material: &Material, rng: &mut Rng) -> Vec<Moment> {
    let mut timeline: Vec<_> = route.seconds.iter().copied().map(Moment::of).collect();
    let is_only_a_rest = timeline.len() < 10;
    for _ in 0..if is_only_a_rest { 1 } else { rng.usize(0..6) } {
        let at_an_end = route.is_airborne || rng.chance(0.2);
        let at = if at_an_end {
            [0, timeline.len() - 1][rng.usize(..2)]
        } else {
            rng.usize(..timeline.len())
        };
        let seconds =
            if is_only_a_rest { rng.scale(600.0, 5000.0) } else { rng.scale(30.0, 1200.0) };
        let place = timeline[at].truth;
        let mut break_taken = rest(place, seconds, material, rng);
        if !is_only_a_rest && rng.chance(0.05) {
            break_taken.extend(errand(place, material, rng).into_iter().flatten().map(Moment::of));
            break_taken.extend(rest(place, rng.scale(30.0, 600.0), material, rng));
        }
        timeline.splice(at..at, break_taken);
    }
    timeline
}

fn rest(place: Second, seconds: f64, material: &Material, rng: &mut Rng) -> Vec<Moment> {
    let errors = standing_error(material, seconds as usize, rng);
    let resting = |(nth, error): (usize, &Error)| Moment {
        error: error.xy * fade(nth, errors.len()),
        elevation_error_m: if error.elevation_m.is_nan() { 0.0 } else { error.elevation_m },
        is_resting: true,
        has_fix: error.has_fix,
        ..Moment::of(place)
    };
    errors.iter().enumerate().map(resting).collect()
}

fn fade(nth: usize, count: usize) -> f64 {
    (nth.min(count - 1 - nth) as f64 / FADE_S).min(1.0)
}

fn standing_error(material: &Material, seconds: usize, rng: &mut Rng) -> Vec<Error> {
    let (role, size, seconds) = match rng.usize(..100) {
        ..32 => (Role::Rests, rng.scale(0.7, 2.0), seconds),
        32..42 => (Role::Indoors, rng.scale(0.7, 1.4), 20 * seconds),
        42..57 => (Role::Still, rng.scale(0.7, 3.0), seconds),
        _ => return drift(seconds, rng.between(3.0, 12.0), rng),
    };
    match material.draw(&[role], rng).or_else(|| material.draw(&[Role::Rests], rng)) {
        Some(real) => borrowed(real, seconds.min(real.len()), size, rng),
        None => drift(seconds, 5.0, rng),
    }
}

/// Real errors from any starting point, turned and scaled. They run backwards from each end.
fn borrowed(real: &[Second], seconds: usize, size: f64, rng: &mut Rng) -> Vec<Error> {
    let (start, turn) = (rng.usize(..=real.len().saturating_sub(seconds)), rng.offset(size));
    let error = |second: usize| {
        let place = (start + second) % (2 * real.len());
        let real = real[place.min(2 * real.len() - 1 - place)];
        Error { xy: turned(real.xy, turn), elevation_m: real.elevation_m, has_fix: real.is_logged }
    };
    (0..seconds).map(error).collect()
}

/// Drift as it is measured on phones: it forgets within a minute, and a filter rounds it off.
fn drift(seconds: usize, sigma_m: f64, rng: &mut Rng) -> Vec<Error> {
    const WARM_UP_S: usize = 200;
    let (keep, rounds) =
        ((-1.0 / rng.scale(12.0, 60.0)).exp(), [0, 1, 2, 4, 6, 9, 12, 30][rng.usize(..8)]);
    let (kick_m, upright) = (sigma_m * (1.0 - keep * keep).sqrt(), rng.scale(0.05, 2.0));
    let mut error = [0.0; 3];
    let next = |_| {
        error = error.map(|metres| keep * metres + kick_m * rng.normal());
        error
    };
    let mut errors: Vec<_> = (0..WARM_UP_S + seconds).map(next).collect();
    for _ in 0..rounds {
        for at in (1..errors.len()).rev() {
            errors[at] =
                [0, 1, 2].map(|axis| f64::midpoint(errors[at][axis], errors[at - 1][axis]));
        }
    }
    let error =
        |&[x, y, z]: &[f64; 3]| Error { xy: Xy { x, y }, elevation_m: upright * z, has_fix: true };
    errors[WARM_UP_S..].iter().map(error).collect()
}

/// Unfiltered fixes between tall buildings: as satellites come and go, the error jumps from one
/// level to another, and it jitters around each.
fn reflections(seconds: usize, sigma_m: f64, rng: &mut Rng) -> Vec<Error> {
    let (jump_chance, jitter_share) = (rng.scale(0.03, 0.4), rng.scale(0.03, 0.4));
    let mut level = Xy::zero();
    let next = |_| {
        if rng.chance(jump_chance) {
            level = level * rng.f64() + rng.offset(sigma_m) * rng.normal() * rng.scale(0.5, 2.0);
        }
        let xy = level + rng.offset(jitter_share * sigma_m) * rng.normal();
        Error { xy, elevation_m: 2.0 * xy.x, has_fix: true }
    };
    (0..seconds).map(next).collect()
}

/// A good receiver's error everywhere, and often a worse one over a part or the whole.
pub(super) fn add(timeline: &mut [Moment], material: &Material, rng: &mut Rng) {
    let count = timeline.len();
    let mild = match material.draw(&[Role::Still], rng).filter(|_| rng.bool()) {
        Some(real) => borrowed(real, count, rng.scale(0.02, 1.0), rng),
        None => drift(count, rng.scale(0.05, 2.0), rng),
    };
    overlay(timeline, &mild, |_| 1.0);
    if rng.chance(0.45) {
        return;
    }
    let is_whole = rng.chance(0.6);
    let seconds = if is_whole { count } else { rng.usize(1..=count) };
    let real = |role: Role, size: f64, rng: &mut Rng| {
        Some(borrowed(material.draw(&[role], rng)?, seconds, size, rng))
    };
    let errors = match rng.usize(..100) {
        ..25 => real(Role::Residual, rng.scale(0.05, 2.5), rng),
        25..38 => real(Role::Still, rng.scale(1.0, 6.0), rng),
        38..50 => real(Role::Rests, rng.scale(0.5, 2.0), rng),
        50..65 => Some(reflections(seconds, rng.scale(2.0, 50.0), rng)),
        65..70 => Some(drift(seconds, rng.scale(10.0, 50.0), rng)),
        _ => None,
    };
    let errors = errors.unwrap_or_else(|| drift(seconds, rng.scale(1.5, 10.0), rng));
    let part = &mut timeline[rng.usize(..=count - seconds)..][..seconds];
    overlay(part, &errors, |nth| if is_whole { 1.0 } else { fade(nth, seconds) });
}

fn overlay(timeline: &mut [Moment], errors: &[Error], share: impl Fn(usize) -> f64) {
    for (nth, (moment, error)) in timeline.iter_mut().zip(errors).enumerate() {
        moment.error = moment.error + error.xy * share(nth);
        if !error.elevation_m.is_nan() {
            moment.elevation_error_m += error.elevation_m * share(nth);
        }
    }
}
