//! The cleaner on invented recordings with a known route.

mod advice;
mod figures;
mod guarantees;
mod heights;
mod journey;
mod movement;
mod noise;
mod reasons;
mod recording;
mod routes;
mod sensors;

use fastrand::Rng;
use recording::{Recording, with};

use super::*;
use crate::track::Field;

fn cleaning(track: &Track, settings: impl Into<Settings>) -> Cleaning {
    clean(track, &settings.into(), &Control::default()).unwrap()
}

fn cleaned(track: &Track, settings: impl Into<Settings>) -> Track {
    cleaning(track, settings).cleaned(track)
}

fn kinds(cuts: &[Cut]) -> Vec<CutKind> {
    cuts.iter().map(Cut::kind).collect()
}

#[track_caller]
fn assert_near(length_m: f64, expected_m: f64, share: f64) {
    assert!(
        (length_m / expected_m - 1.0).abs() <= share,
        "{length_m:.1} m, expected {expected_m:.1} m"
    );
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

/// An offset of this length, in any direction.
fn offset(rng: &mut Rng, length_m: f64) -> [f64; 2] {
    let (sin, cos) = (std::f64::consts::TAU * rng.f64()).sin_cos();
    [length_m * cos, length_m * sin]
}

/// The points that the cuts take off the line.
fn leaving(cuts: &[Cut]) -> Vec<usize> {
    cuts.iter().flat_map(Cut::leaving).collect()
}

/// Of single steps, where the figure of that name would pass over a jump.
fn top_speed(track: &Track) -> f64 {
    let speed = |to: usize| {
        track.space.length_m(&track.positions[to - 1..=to])
            / track.seconds_between(to - 1, to).unwrap()
    };
    (1..track.point_count()).map(speed).fold(0.0, f64::max)
}

fn warns(cleaning: &Cleaning, words: &str) -> bool {
    cleaning.warnings.iter().any(|warning| warning.contains(words))
}

/// For a failure's message.
fn ranges(cleaning: &Cleaning) -> Vec<(CutKind, std::ops::Range<usize>, f64)> {
    cleaning
        .cuts
        .iter()
        .chain(&cleaning.suggestions)
        .map(|cut| (cut.kind, cut.points(), cut.confidence))
        .collect()
}
