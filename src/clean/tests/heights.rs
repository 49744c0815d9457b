//! False elevations and times go, and real ones stay.

use super::*;

const SECONDS: usize = 1385;

/// The walk, with this elevation at each second.
fn profile(elevation: impl FnMut(usize) -> f64) -> Track {
    with(Recording::walk(0).track(), Field::Elevation, elevation)
}

/// Two hills of 100 m.
fn hills(second: usize) -> f64 {
    950.0 - 50.0 * (second as f64 * 2.0 * std::f64::consts::TAU / SECONDS as f64).cos()
}

fn climb_m(track: &Track) -> f64 {
    cleaned(track, Preset::Auto).statistics().climb_m.unwrap()
}

#[track_caller]
fn assert_unchanged(track: &Track, name: &str) {
    let found = cleaning(track, Preset::Auto);
    assert!(found.repairs.is_empty(), "{name}: {}", found.repairs[0].reason_in(Default::default()));
}

#[test]
fn dropouts_and_spikes_go_and_nothing_else_changes() {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let by_m = between(&mut rng, 45.0, 900.0) * if rng.bool() { 1.0 } else { -1.0 };
        let false_m =
            |second: usize| [0.0, -500.0, -9999.0, hills(second) + by_m][seed as usize % 4];
        let starts: Vec<_> = (0..8).map(|nth| nth * 170 + rng.usize(..100) * nth.min(1)).collect();
        let length = rng.usize(1..40);
        let is_false =
            |second: usize| starts.iter().any(|start| (*start..start + length).contains(&second));
        let track =
            profile(|second| if is_false(second) { false_m(second) } else { hills(second) });
        let result = cleaned(&track, Preset::Auto);
        assert_near(result.statistics().climb_m.unwrap(), 200.0, 0.03);
        assert!(
            (0..SECONDS).all(|second| is_false(second)
                || result.value(Field::Elevation, second) == Some(hills(second))),
            "seed {seed}"
        );
    }
}

#[test]
fn noise_is_smoothed_in_proportion() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let (sigma_m, mut drift_m) = (between(&mut rng, 2.0, 6.0), 0.0);
        let keep = [0.0, 0.9_f64][seed as usize % 2];
        let track = profile(|second| {
            drift_m = keep * drift_m
                + (1.0 - keep * keep).sqrt() * sigma_m * between(&mut rng, -1.73, 1.73);
            hills(second) + drift_m
        });
        assert!(track.statistics().climb_m.unwrap() > 250.0);
        assert_near(climb_m(&track), 200.0, 0.15);
    }
}

#[test]
fn a_settling_slide_a_step_after_a_pause_and_drift_at_a_stop_go() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let (by_m, settle_s) = (between(&mut rng, 60.0, 300.0), between(&mut rng, 5.0, 25.0));
        assert_near(
            climb_m(&profile(|second| hills(second) - by_m * (-(second as f64) / settle_s).exp())),
            200.0,
            0.1,
        );

        let (at, by_m) = (rng.usize(100..1300), between(&mut rng, 12.0, 80.0));
        let stepped = profile(|second| hills(second) + if second < at { 0.0 } else { by_m });
        let paused = with(stepped, Field::Time, |second| {
            1.75e9 + second as f64 + if second < at { 0.0 } else { 900.0 }
        });
        assert_near(climb_m(&paused), 200.0, 0.01);

        let standing = Recording::walk(seed).stop(at, 1500, [0.0, 5.0][seed as usize % 2]).track();
        let elevation = |index: usize| match index.checked_sub(at) {
            Some(waited @ ..1500) => {
                hills(at) + 9.0 * (waited as f64 * std::f64::consts::TAU / 500.0).sin()
            }
            Some(_) => hills(index - 1500),
            None => hills(index),
        };
        assert_near(climb_m(&with(standing, Field::Elevation, elevation)), 200.0, 0.03);
    }
}

#[test]
fn a_barometer_the_sea_a_cliff_a_lift_a_jump_and_a_fast_drive_stay() {
    let ramp = |second: usize, from: usize, seconds: usize| {
        second.saturating_sub(from).min(seconds) as f64 / seconds as f64
    };
    assert_unchanged(&profile(|second| (hills(second) * 5.0).round() / 5.0), "barometer");
    assert_unchanged(&profile(|second| hills(second).round()), "whole metres");
    assert_unchanged(&profile(|second| (hills(second) - 950.0).max(0.0)), "sea level");
    assert_unchanged(&profile(|second| 300.0 - 30.0 * ramp(second, 600, 3).powi(2)), "cliff");
    assert_unchanged(
        &profile(|second| 4000.0 - 3000.0 * ramp(second, 0, 60) - 900.0 * ramp(second, 60, 180)),
        "parachute",
    );
    assert_unchanged(&profile(|second| 100.0 + 120.0 * ramp(second, 0, 40)), "take-off");

    let tower = Recording::walk(0).stop(600, 900, 5.0).track();
    assert_unchanged(
        &with(tower, Field::Elevation, |second| {
            30.0 + 150.0 * (ramp(second, 700, 50) - ramp(second, 1300, 50))
        }),
        "lift",
    );

    let mut rng = Rng::with_seed(0);
    let drive = Recording::along(&[[0.0, 0.0], [40_000.0, 0.0]], 28.0, 0).track();
    let over_hills = with(drive, Field::Elevation, |second| {
        300.0 + 20.0 * (second as f64 / 10.0).sin() + between(&mut rng, -0.7, 0.7)
    });
    assert_unchanged(&over_hills, "drive");
}

#[test]
fn a_rough_hill_that_is_repeated_stays() {
    let repeats = Recording::along(&[[0.0, 0.0], [110.0, 0.0]].repeat(8), 1.7, 0);
    let ground = |x: f64| 400.0 + x / 5.0 + 1.5 * (x / 4.0).sin();
    assert_unchanged(
        &with(repeats.track(), Field::Elevation, |index| ground(repeats.points[index][0])),
        "repeats",
    );
}

#[test]
fn missing_elevations_are_not_invented_and_each_repair_can_be_left_out() {
    let elevation = |second: usize| match second {
        ..400 | 700 => 0.0,
        900..1000 => f64::NAN,
        _ => hills(second),
    };
    let track = profile(elevation);
    let found = cleaning(&track, Preset::Auto);
    let missing = |track: &Track| {
        Vec::from_iter((0..SECONDS).filter(|&index| track.value(Field::Elevation, index).is_none()))
    };
    assert_eq!(missing(&found.cleaned(&track)), Vec::from_iter((0..400).chain(900..1000)));
    let first_only = apply(&track, &found.repairs[..1], KeepSamples::All);
    assert_eq!((found.repairs.len(), first_only.value(Field::Elevation, 700)), (2, Some(0.0)));
    assert!(
        cleaning(&track, Settings { elevation: false, ..Settings::default() }).repairs.is_empty()
    );
}

#[test]
fn isolated_wrong_times_are_mended_and_pauses_are_not() {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let (start, count) = (
            [0, SECONDS - 3, rng.usize(10..1300), rng.usize(10..1300)][seed as usize % 4],
            rng.usize(1..4),
        );
        let count = if start == SECONDS - 3 { 3 } else { count };
        let off_s = if seed % 4 == 3 { between(&mut rng, 600.0, 9e4) } else { 7168.0 * 86_400.0 }
            * if rng.bool() { 1.0 } else { -1.0 };
        let right = |second: usize| {
            1.75e9
                + second as f64
                + if second < 5 || (start..start + 5).contains(&777) || second < 777 {
                    0.0
                } else {
                    86_400.0
                }
        };
        let time = |second: usize| {
            right(second) + if (start..start + count).contains(&second) { off_s } else { 0.0 }
        };
        let result = cleaned(&with(Recording::walk(0).track(), Field::Time, time), Preset::Auto);
        assert!(
            (0..SECONDS).all(|second| result.time(second) == Some(right(second))),
            "seed {seed}"
        );
    }
}
