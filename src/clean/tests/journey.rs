//! Fixes that belong to no journey, or to another, each with its size, place and share varied.

use std::ops::Range;

use super::*;
use crate::geometry::lerp;

const SECONDS: usize = 1385;

/// A range of the walk's seconds that takes up this share of it, clear of both ends.
fn inner(rng: &mut Rng, share: f64) -> Range<usize> {
    let count = (share * SECONDS as f64) as usize;
    let start = rng.usize(80..SECONDS - 80 - count);
    start..start + count
}

/// What a spoofer makes of these seconds: a fixed place, a circle, or noise.
fn spoofed(rng: &mut Rng, seconds: Range<usize>, style: u64) -> Track {
    let distance_m = between(rng, 20e3, 900e3);
    let [x, y] = offset(rng, distance_m);
    let place = |second: usize| match style % 3 {
        0 => [x + between(rng, -4.0, 4.0), y + between(rng, -4.0, 4.0)],
        1 => [x + 300.0 * (second as f64 / 12.0).cos(), y + 300.0 * (second as f64 / 12.0).sin()],
        _ => [x + between(rng, -9e3, 9e3), y + between(rng, -9e3, 9e3)],
    };
    Recording::walk(style).mild().replace(seconds, place).track()
}

#[test]
fn a_spoofed_middle_goes_however_long_it_is() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let share = between(&mut rng, 0.02, 0.85);
        let seconds = inner(&mut rng, share);
        let found = cleaning(&spoofed(&mut rng, seconds.clone(), seed), Preset::Auto);
        assert!(leaving(&found.cuts).into_iter().eq(seconds), "seed {seed}: {:?}", ranges(&found));
        assert_eq!(warns(&found, "taken for false"), share > 0.1);
    }
}

#[test]
fn a_spoofed_end_goes_even_if_it_is_the_longer_part() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(150..SECONDS * 3 / 4);
        let seconds = if rng.bool() { 0..count } else { SECONDS - count..SECONDS };
        let found = cleaning(&spoofed(&mut rng, seconds.clone(), seed), Preset::Auto);
        assert!(leaving(&found.cuts).into_iter().eq(seconds), "seed {seed}: {:?}", ranges(&found));
    }
}

#[test]
fn of_two_halves_that_both_travel_neither_goes() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let at = rng.usize(350..SECONDS - 350);
        let track =
            Recording::walk(seed).mild().shift(at..SECONDS, offset(&mut rng, 150e3)).track();
        let found = cleaning(&track, Preset::Strong);
        assert!(found.cuts.is_empty() && warns(&found, "either side could be the real one"));
        let suggested: Vec<_> =
            found.suggestions.iter().map(|cut| (cut.kind, cut.points())).collect();
        let expected = [
            (CutKind::BadFix, 0..at),
            (CutKind::Split, at..at + 1),
            (CutKind::BadFix, at..SECONDS),
        ];
        assert_eq!(suggested, expected, "seed {seed}");
    }
}

#[test]
fn the_fixes_of_a_second_device_go_and_are_listed_together() {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let (share, away_m) = (between(&mut rng, 0.1, 0.65), between(&mut rng, 0.0, 3000.0));
        let home = offset(&mut rng, away_m);
        let seconds: Vec<_> = (0..SECONDS).filter(|_| rng.f64() < share).collect();
        let recording = Recording::walk(seed)
            .mild()
            .replace(seconds, |_| home.map(|m| m + between(&mut rng, -3.0, 3.0)));
        let track = recording.sampled(|second| second % [1, 2, 5][seed as usize % 3] == 0, true);
        let found = cleaning(&track, Preset::Auto);
        assert_near(found.cleaned(&track).length_m(), recording.true_length_m, 0.05);
        assert!(found.cuts.len() < 20, "seed {seed}: {:?}", ranges(&found));
    }
}

#[test]
fn fixes_at_masts_go_from_a_sparse_recording() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let corners = [[0.0, 0.0], [6000.0, 1000.0], [9000.0, 6000.0], [15000.0, 6000.0]];
        let recording = Recording::along(&corners, 1.3, seed).mild();
        let (share, off_m) = (between(&mut rng, 0.05, 0.3), between(&mut rng, 1200.0, 3000.0));
        let (route, count) = (recording.points.clone(), recording.points.len());
        let mast = |second: usize| {
            let [x, y] = route[(second / 1800 * 1800 + 900).min(count - 1)];
            [x, y + off_m + 1000.0]
        };
        let minutes: Vec<_> = (60..count - 60).step_by(60).filter(|_| rng.f64() < share).collect();
        let recording = recording.replace(minutes, mast);
        let track = recording.sampled(|second| second % 60 == 0, true);
        assert_near(cleaned(&track, Preset::Auto).length_m(), recording.true_length_m, 0.03);
    }
}

#[test]
fn blocks_are_put_in_time_order_and_cleaned_but_wrong_times_reorder_nothing() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let in_order = Recording::walk(seed).mild().shift(333..334, [0.0, 400.0]).track();
        let size = rng.usize(4..40) * 10;
        let mut blocks: Vec<_> =
            (0..SECONDS).step_by(size).map(|start| start..SECONDS.min(start + size)).collect();
        while blocks.is_sorted_by_key(|block| block.start) {
            rng.shuffle(&mut blocks);
        }
        let mut track = in_order.without_points();
        track.start_segment(0);
        blocks.into_iter().for_each(|block| track.extend_from(&in_order, block));
        let found = cleaning(&track, Preset::Auto);
        let result = found.cleaned(&track);
        assert_eq!(result.positions, cleaned(&in_order, Preset::Auto).positions, "seed {seed}");
        assert_near(
            result.length_m() + found.cuts.iter().map(Cut::removed_m).sum::<f64>(),
            track.length_m(),
            1e-9,
        );
        assert!(warns(&found, "not in time order") && result.point_count() == SECONDS - 1);

        let wrong = inner(&mut rng, 0.1);
        let time = |index: usize| {
            1.75e9 + index as f64 - if wrong.contains(&index) { 3600.0 } else { 0.0 }
        };
        assert!(
            cleaning(&with(Recording::walk(seed).mild().track(), Field::Time, time), Preset::Auto)
                .cuts
                .is_empty()
        );
    }
}

#[test]
fn a_frozen_position_is_spread_over_the_leap_that_ends_it() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let speed = between(&mut rng, 2.5, 15.0);
        let recording = Recording::along(&[[0.0, 0.0], [1385.0 * speed, 0.0]], speed, seed).mild();
        let share = between(&mut rng, 0.02, 0.2);
        let seconds = inner(&mut rng, share);
        let (stuck, tremor_m) = (recording.points[seconds.start], f64::from(seed % 2 == 1));
        let recording = recording.replace(seconds, |_| stuck.map(|m| m + tremor_m * rng.f64()));
        let track = with(recording.track(), Field::HeartRate, |_| 150.0);
        let found = cleaning(&track, Preset::Auto);
        let result = found.cleaned(&track);
        assert!(
            kinds(&found.cuts).contains(&CutKind::Frozen)
                && result.point_count() == track.point_count(),
            "seed {seed}"
        );
        assert!(top_speed(&result) < 1.3 * speed && top_speed(&track) > 5.0 * speed, "seed {seed}");
    }
}

#[test]
fn dead_reckoning_that_snaps_back_is_suggested() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let speed = between(&mut rng, 5.0, 25.0);
        let recording = Recording::along(&[[0.0, 0.0], [1385.0 * speed, 0.0]], speed, seed).mild();
        let (share, veer) = (between(&mut rng, 0.03, 0.1), between(&mut rng, 0.7, 1.5));
        let seconds = inner(&mut rng, share);
        let (entry, length_m) = (recording.points[seconds.start], speed * seconds.len() as f64);
        let exit = [entry[0] + length_m * veer.cos(), entry[1] + length_m * veer.sin()];
        let place = |second: usize| {
            lerp(entry, exit, (second - seconds.start) as f64 / seconds.len() as f64)
        };
        let track = recording.replace(seconds.clone(), place).track();
        let found = cleaning(&track, Preset::Auto);
        let snap = found.suggestions.iter().find(|cut| cut.kind == CutKind::Spike).unwrap();
        assert!(found.cuts.is_empty() && snap.points.end == seconds.end, "seed {seed}");
        assert!(
            snap.points.start <= seconds.start && snap.points.len() <= 2 * seconds.len(),
            "seed {seed}"
        );
        assert!(top_speed(&apply(&track, [snap], KeepSamples::All)) < 1.3 * speed, "seed {seed}");
    }
}

#[test]
fn a_step_for_which_there_was_time_is_no_jump() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let speed = [4.0, 25.0, 200.0][seed as usize % 3];
        let recording = Recording::along(
            &[[0.0, 0.0], [4000.0 * speed, 0.0], [4000.0 * speed, 3000.0 * speed]],
            speed,
            seed,
        );
        // A fix or two at each end, long before and after the rest; or positions that are repeated.
        let (first, last) = (rng.usize(300..1400), rng.usize(5600..6700));
        let sparse = recording.sampled(
            |second| !(2..first).contains(&second) && !(last..6998).contains(&second),
            true,
        );
        let (route, hold) = (recording.points.clone(), rng.usize(2..14));
        let repeating =
            recording.replace(0..route.len(), |second| route[second / hold * hold]).track();
        for track in [sparse, repeating] {
            assert_eq!(kinds(&cleaning(&track, Preset::Strong).cuts), [], "seed {seed}");
        }
    }
}

#[test]
fn a_receiver_that_runs_away_and_comes_back_after_a_gap_goes() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let route = Recording::along(&[[0.0, 0.0], [4000.0, 0.0]], 2.8, seed).mild();
        let (start, away_s, gap_s) = (rng.usize(200..900), rng.usize(20..60), rng.usize(30..150));
        let top_m_per_s = between(&mut rng, 40.0, 90.0);
        let ([x, y], [east, north]) = (route.points[start], offset(&mut rng, top_m_per_s));
        let place = |second: usize| {
            let seconds = ((second - start) as f64).powi(2) / (2.0 * away_s as f64);
            [x + east * seconds, y + north * seconds]
        };
        let recording = route.replace(start..start + away_s, place);
        let unseen = start + away_s..start + away_s + gap_s;
        let track = recording.sampled(|second| !unseen.contains(&second), true);
        assert_near(cleaned(&track, Preset::Auto).length_m(), recording.true_length_m, 0.02);
    }
}

#[test]
fn the_true_end_of_a_trip_stays_when_the_clock_paused_on_the_way_there() {
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut recording = Recording::along(&[[0.0, 0.0], [900.0, 0.0]], 9.0, seed);
        let (count, away_m) = (rng.usize(4..30), between(&mut rng, 500.0, 12_000.0));
        let [x, y] = offset(&mut rng, away_m);
        recording.points.extend((0..count).map(|second| [x + 0.5 * second as f64, y]));
        let track =
            with(recording.mild().track(), Field::Accuracy, |_| between(&mut rng, 4.5, 5.0));
        assert_eq!(kinds(&cleaning(&track, Preset::Auto).cuts), [], "seed {seed}");
    }
}
