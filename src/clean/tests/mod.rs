//! The cleaner on invented recordings with a known route.

mod guarantees;
mod noise;
mod recording;
mod routes;

use recording::Recording;

use super::*;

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
