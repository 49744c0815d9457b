//! The figures say the same however the logger wrote.

use super::*;
use crate::track::{Statistics, climb_and_descent};

/// A clean recording over hills, with some rests, at one point a second.
fn outing(seed: u64) -> (Recording, impl Fn(usize) -> f64) {
    let mut rng = Rng::with_seed(seed);
    let speed = between(&mut rng, 1.0, 9.0);
    let corners = [[0.0, 0.0], [900.0, 100.0], [1300.0, 900.0], [400.0, 1700.0]]
        .map(|xy| xy.map(|m| m * speed));
    let mut recording = Recording::along(&corners, speed, seed);
    for _ in 0..4 {
        recording = recording.stop(rng.usize(50..2500), rng.usize(30..400), 0.0);
    }
    let (height_m, period_m) =
        (between(&mut rng, 5.0, 60.0), speed * between(&mut rng, 150.0, 400.0));
    let route = recording.points.clone();
    (recording.mild(), move |second: usize| {
        500.0 + height_m * ((route[second][0] + route[second][1]) / period_m).sin()
    })
}

#[test]
fn thinning_or_repeating_positions_changes_no_figure_by_a_twentieth() {
    for seed in 0..20 {
        let (recording, elevation) = outing(seed);
        let figures = |track: Track, second: &dyn Fn(usize) -> usize| {
            let track = with(track, Field::Elevation, |index| elevation(second(index)));
            [track.statistics(), cleaned(&track, Preset::Auto).statistics()]
        };
        let whole = figures(recording.track(), &|index| index);
        let thinned =
            figures(recording.sampled(|second| second % 5 == 0, true), &|index| 5 * index);
        let route = recording.points.clone();
        let holding = recording.replace(0..route.len(), |second| route[second / 5 * 5]);
        let held = figures(holding.track(), &|index| index / 5 * 5);
        let mut copies = holding;
        copies.points = route.iter().flat_map(|&point| [point; 5]).collect();
        let copied = figures(
            with(copies.track(), Field::Time, |index| 1.75e9 + (index / 5) as f64),
            &|index| index / 5,
        );
        for (other, whole) in
            [thinned, held, copied].iter().flat_map(|other| other.iter().zip(&whole))
        {
            let figures: [fn(&Statistics) -> Option<f64>; 3] =
                [|s| s.moving_time_s, |s| s.climb_m, |s| s.top_speed_m_per_s];
            let is_near = |figure: &fn(&Statistics) -> Option<f64>| {
                (figure(other).unwrap() / figure(whole).unwrap() - 1.0).abs() < 0.05
            };
            assert!(figures.iter().all(is_near), "seed {seed}: {other:?} against {whole:?}");
        }
    }
}

#[test]
fn the_figures_of_a_known_outing() {
    let recording = Recording::along(&[[0.0, 0.0], [3000.0, 0.0]], 3.0, 0)
        .stop(400, 500, 0.0)
        .shift(1200..1500, [0.0, 150.0]);
    let track = with(recording.track(), Field::HeartRate, |second| {
        if (400..900).contains(&second) { 90.0 } else { 150.0 }
    });
    let figures = track.statistics();
    assert_eq!(
        (figures.start, figures.elapsed_time_s, figures.max_heart_rate_bpm),
        (Some(1.75e9), Some(1499.0), Some(150.0))
    );
    assert_near(figures.moving_time_s.unwrap(), 1000.0, 0.01);
    assert_near(figures.top_speed_m_per_s.unwrap(), 3.0, 0.001);
    assert_near(figures.mean_heart_rate_bpm.unwrap(), 130.0, 0.001);
    assert_eq!(
        climb_and_descent([10.0, 9.0, 11.0, 20.0, 18.0, 21.0, 15.0, 17.0, 14.0, 16.0]),
        [12.0, 7.0]
    );
}
