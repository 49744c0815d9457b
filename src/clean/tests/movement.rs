//! Slow movement, vertical movement and circling are movement, however like drift they look.

use std::f64::consts::TAU;

use super::*;
use crate::geometry::{distance, nearest_on_segment};

/// From a place on the plane to the cleaned line.
fn miss_m(recording: &Recording, track: &Track, place: [f64; 2]) -> f64 {
    let result = cleaned(track, Preset::Auto);
    let flat = |&position: &[f64; 2]| track.space.offset_m(recording.origin, position);
    let line: Vec<_> = result.positions.iter().map(flat).collect();
    let to_step = |&[a, b]: &[[f64; 2]; 2]| distance(place, nearest_on_segment(place, a, b));
    line.array_windows().map(to_step).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_slow_climb_up_and_down_a_hill_keeps_its_top() {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let (pace, way_m) = (between(&mut rng, 0.06, 0.5), between(&mut rng, 60.0, 250.0));
        let (slope, top) = (between(&mut rng, 0.2, 1.2), [0.0, way_m]);
        let climb = Recording::along(&[[0.0, 0.0], [12.0, way_m / 2.0], top], pace, seed).points;
        let approach = Recording::along(&[[0.0, -400.0], [0.0, 0.0]], 1.1, seed).points;
        let up = [approach, climb].concat();
        let mut recording = Recording::walk(seed);
        recording.points = up.iter().chain(up.iter().rev()).copied().collect();
        let recording = recording.stop(up.len(), rng.usize(1..1500), 0.0);
        let heights: Vec<_> =
            recording.points.iter().map(|[_, y]| 3000.0 + slope * y.max(0.0)).collect();
        let recording = recording.drift(0..usize::MAX, between(&mut rng, 1.0, 3.0), 0.6);
        let every = [1, 2, 5, 10][seed as usize % 4];
        let elevation = |index: usize| match seed % 3 {
            0 => f64::NAN,
            _ => heights[index * every] + between(&mut rng, -0.5, 0.5),
        };
        let track = recording.sampled(|second| second % every == 0, true);
        let miss_m = miss_m(&recording, &with(track, Field::Elevation, elevation), top);
        assert!(miss_m < 15.0, "seed {seed}: {miss_m:.0} m");
    }
}

#[test]
fn a_good_recording_loses_no_fix_when_it_is_thinned() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let speed = [1.3, 3.0, 7.0, 14.0, 28.0][seed as usize % 5];
        let mut heading = 0.0;
        let corner = |&[x, y]: &[f64; 2]| {
            heading += between(&mut rng, -2.5, 2.5);
            let leg_m = speed * between(&mut rng, 15.0, 200.0);
            Some([x + leg_m * f64::cos(heading), y + leg_m * f64::sin(heading)])
        };
        let corners: Vec<_> = std::iter::successors(Some([0.0; 2]), corner).take(40).collect();
        let mut recording = Recording::along(&corners, speed, seed);
        for _ in 0..8 {
            // A wait at a light makes the steps around it look like leaps.
            let at = rng.usize(..recording.points.len());
            recording = recording.stop(at, rng.usize(10..120), 0.0);
        }
        let recording = recording.mild();
        for every in [30, 60] {
            let found =
                cleaning(&recording.sampled(|second| second % every == 0, true), Preset::Auto);
            assert!(
                leaving(&found.cuts).is_empty(),
                "seed {seed}, {every} s: {:?}",
                ranges(&found)
            );
        }
    }
}

#[test]
fn thermals_and_spiral_dives_stay_and_are_not_suggested() {
    for seed in 0..18 {
        let mut rng = Rng::with_seed(seed);
        // A paraglider climbs, dives, or a sailplane climbs.
        let (speed, period_s, climb) =
            [(10.0, 20.0, 2.0), (18.0, 8.0, -12.0), (27.0, 24.0, 2.5)][seed as usize % 3];
        // With fewer than four fixes a turn, a circle is a zigzag.
        let every = [1, 2, 3, 4, 5, 1][seed as usize / 3].min(period_s as usize / 4);
        let wind = between(&mut rng, 0.0, 4.0);
        let (mut place, mut heading, mut height_m, mut heights) =
            ([0.0; 2], 0.0, 9000.0, Vec::new());
        let flying = |second: usize| {
            let is_circling = second % 300 >= 170;
            let side = if second % 600 < 300 { 1.0 } else { -1.0 };
            heading +=
                if is_circling { side * TAU / period_s * between(&mut rng, 0.8, 1.2) } else { 0.0 };
            place =
                [place[0] + wind + speed * f64::cos(heading), place[1] + speed * f64::sin(heading)];
            height_m += if is_circling { climb } else { -1.2 };
            heights.push(height_m);
            place
        };
        let flight = Recording::walk(seed).replace(0..1385, flying).mild();
        let track = flight.sampled(|second| second % every == 0, true);
        let track = with(track, Field::Elevation, |index| heights[index * every]);
        let found = cleaning(&track, Preset::Auto);
        assert!(
            found.cuts.is_empty() && found.suggestions.len() <= 1,
            "seed {seed}: {:?}",
            ranges(&found)
        );
    }
}

#[test]
fn laps_of_a_block_in_very_heavy_noise_are_no_stop() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let side_m = between(&mut rng, 120.0, 250.0);
        let block = [[0.0, 0.0], [side_m, 0.0], [side_m, side_m], [0.0, side_m]].repeat(8);
        let recording = Recording::along(&block, between(&mut rng, 3.0, 6.0), seed)
            .drift(0..usize::MAX, 25.0, 0.0)
            .jitter(between(&mut rng, 10.0, 30.0));
        let track = recording.track();
        let share = cleaned(&track, Preset::Auto).length_m() / recording.true_length_m;
        assert!((0.75..1.3).contains(&share), "seed {seed}: {share}");
    }
}

#[test]
fn a_slow_stroll_by_a_survey_receiver_stays() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let corner = |&[x, y]: &[f64; 2]| {
            let leg_m = between(&mut rng, 8.0, 25.0);
            let [east, north] = offset(&mut rng, leg_m);
            Some([x + east, y + north])
        };
        let corners: Vec<_> = std::iter::successors(Some([0.0; 2]), corner).take(15).collect();
        let track =
            Recording::along(&corners, between(&mut rng, 0.3, 0.7), seed).jitter(0.01).track();
        let share = cleaned(&track, Preset::Auto).length_m() / track.length_m();
        assert!(share > 0.95, "seed {seed}: {share}");
    }
}
