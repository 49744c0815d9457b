//! What must go.

use super::*;

#[test]
fn a_stop_goes_but_its_place_and_its_times_stay() {
    for seed in 0..8 {
        let recording = Recording::walk(seed).stop(300, 400, 7.0).mild();
        let track = recording.track();
        let found = cleaning(&track, Preset::Auto);
        let stop = found.cuts.iter().max_by(|a, b| a.removed_m.total_cmp(&b.removed_m)).unwrap();
        assert!(stop.reason_in(Default::default()).starts_with("stood still for"));
        assert!(
            stop.points.start.abs_diff(300) < 60 && stop.points.end.abs_diff(700) < 60,
            "seed {seed}: {:?}",
            stop.points
        );
        assert_near(found.cleaned(&track).length_m(), recording.true_length_m, 0.04);
    }
}

#[test]
fn stops_go_at_the_ends_indoors_without_times_and_anywhere_on_earth() {
    for (seed, origin) in (0..).zip([[8.0, 47.0], [179.995, -16.0], [30.0, 89.995], [-70.0, -54.0]])
    {
        let mut recording = Recording::walk(seed)
            .stop(1380, 300, 6.0)
            .stop(600, 3600, 15.0)
            .stop(0, 300, 6.0)
            .mild();
        recording.origin = origin;
        for track in [
            recording.track(),
            recording.sampled(|second| second % 5 == 0, true),
            recording.sampled(|second| second % 2 == 0, false),
        ] {
            assert!(track.length_m() > 3.0 * recording.true_length_m);
            let false_m = |track: &Track| (track.length_m() - recording.true_length_m).abs();
            assert!(
                false_m(&cleaned(&track, Preset::Auto)) < 0.04 * false_m(&track),
                "seed {seed}: {:?}",
                ranges(&cleaning(&track, Preset::Auto))
            );
        }
    }
}

#[test]
fn spikes_of_one_point_or_many_and_bad_ends_go_exactly() {
    let faults = [
        (0..3, [900.0, -1500.0]),
        (100..101, [0.0, 80.0]),
        (200..260, [300.0, 400.0]),
        (1384..1385, [-4000.0, 0.0]),
    ];
    let track = faults
        .iter()
        .fold(Recording::walk(1).mild(), |recording, (range, by)| {
            recording.shift(range.clone(), *by)
        })
        .track();
    let cuts = cleaning(&track, Preset::Auto).cuts;
    assert_eq!(kinds(&cuts), [CutKind::BadFix, CutKind::Spike, CutKind::Spike, CutKind::BadFix]);
    assert!(cuts.iter().map(Cut::points).eq(faults.map(|fault| fault.0)));
}

#[test]
fn a_cold_start_that_slides_in_goes() {
    let slide = |recording: Recording, nth: usize| {
        recording.shift(nth..nth + 1, [0.0, 30.0 * (10 - nth) as f64])
    };
    let cuts = cleaning(&(0..10).fold(Recording::walk(0).mild(), slide).track(), Preset::Auto).cuts;
    assert_eq!((kinds(&cuts), cuts[0].points()), (vec![CutKind::BadFix], 0..10));
}

#[test]
fn a_jump_after_a_gap_in_time_goes() {
    let recording = Recording::walk(2).shift(220..225, [0.0, 200.0]);
    let track = recording.sampled(|second| !(190..220).contains(&second), true);
    assert_near(cleaned(&track, Preset::Auto).length_m(), recording.true_length_m, 0.01);
}

#[test]
fn a_small_sideways_shift_goes_from_a_drive() {
    let track =
        Recording::along(&[[0.0, 0.0], [2000.0, 0.0]], 12.0, 3).shift(50..56, [0.0, 16.0]).track();
    assert_eq!(
        cleaning(&track, Preset::Auto).cuts.iter().map(Cut::points).collect::<Vec<_>>(),
        vec![50..56; 1]
    );
}

#[test]
fn zero_fixes_go_even_when_they_are_most_of_the_file() {
    let mut track = Recording::walk(4).track();
    (0..1000).chain(1100..1200).for_each(|index| track.positions[index] = [0.0, 0.0]);
    assert_eq!(cleaned(&track, Preset::Auto).point_count(), track.point_count() - 1100);
    let mut passing = Recording::walk(4);
    passing.origin = [0.0, 0.0];
    assert!(cleaning(&passing.track(), Preset::Auto).cuts.is_empty());
}

#[test]
fn wobble_goes_only_where_there_is_some_and_presets_order_by_strength() {
    let recording = Recording::walk(5).drift(700..usize::MAX, 5.0, 0.1);
    let track = recording.track();
    assert!(track.length_m() > 1.15 * recording.true_length_m);
    assert!(cleaning(&track, Preset::Auto).cuts.iter().all(|cut| cut.points.start > 600));
    let lengths_m = [Preset::Strong, Preset::Auto, Preset::Gentle]
        .map(|preset| cleaned(&track, preset).length_m());
    assert!(lengths_m.is_sorted(), "{lengths_m:?}");
    assert_near(lengths_m[1], recording.true_length_m, 0.03);
}

#[test]
fn a_small_loop_is_cut_at_its_crossing_which_gets_a_time_and_a_height() {
    let corners = [[0.0, 0.0], [104.0, 0.0], [104.0, 4.0], [100.3, 4.0], [100.3, -100.0]];
    let track = with(Recording::along(&corners, 1.3, 0).track(), Field::Satellites, |_| 9.0);
    let distill_only = Settings { shortcut: false, ..Settings::default() };
    assert_eq!(kinds(&cleaning(&track, distill_only).cuts), [CutKind::Loop]);
    let result = cleaned(&track, distill_only);
    let new = (0..result.point_count())
        .find(|&index| result.value(Field::Satellites, index).is_none())
        .unwrap();
    for field in [Field::Time, Field::Elevation] {
        let [before, own, after] =
            [new - 1, new, new + 1].map(|index| result.value(field, index).unwrap());
        assert!(before.min(after) <= own && own <= before.max(after));
    }
    assert!(result.is_simple() && !track.is_simple());
    assert!(cleaning(&track, Settings { distill: false, ..distill_only }).cuts.is_empty());
}

#[test]
fn heavy_noise_is_averaged_with_bends_round_and_corners_sharp() {
    let circle: Vec<_> = (0..=100)
        .map(|step| f64::from(step) * 0.06)
        .map(|a| [150.0 * a.cos(), 150.0 * a.sin()])
        .collect();
    let square = vec![[0.0, 0.0], [400.0, 0.0], [400.0, 400.0], [0.0, 400.0], [0.0, 50.0]];
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let corners = if seed % 2 == 0 { &circle } else { &square };
        let (speed, sigma_m) = (between(&mut rng, 1.2, 5.0), between(&mut rng, 3.0, 12.0));
        let mut recording = Recording::along(corners, speed, seed);
        recording.origin = [[8.0, 47.0], [179.999, -16.0], [30.0, 89.99]][seed as usize % 3];
        let (truth, track) = (recording.track(), recording.jitter(sigma_m).track());
        let result = cleaned(&track, Preset::Auto);
        assert!(
            (result.length_m() / truth.length_m() - 1.0).abs() < 0.05,
            "seed {seed}: {:?}",
            ranges(&cleaning(&track, Preset::Auto))
        );
        for &place in &truth.positions {
            let miss_m = result
                .positions
                .iter()
                .map(|&other| truth.space.distance_m(place, other))
                .fold(f64::MAX, f64::min);
            assert!(miss_m < 5.0 + 1.5 * sigma_m, "seed {seed}: {miss_m}");
        }
    }
}

#[test]
fn hours_indoors_become_one_stop_with_their_rays_but_an_errand_stays() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let mut recording = Recording::walk(seed).stop(600, 9000, 20.0).mild();
        for start in (1000..9000).step_by(900) {
            let (reach_m, seconds) = (between(&mut rng, 100.0, 600.0), rng.usize(20..60));
            let ray = offset(&mut rng, reach_m / seconds as f64);
            for second in 0..seconds {
                recording = recording
                    .shift(start + second..start + second + 1, ray.map(|m| m * second as f64));
            }
        }
        let indoors = |recording: &Recording| {
            let mut rng = Rng::with_seed(seed);
            let height = |index: usize| {
                if (120..1920).contains(&index) { between(&mut rng, 370.0, 430.0) } else { 400.0 }
            };
            with(recording.sampled(|second| second % 5 == 0, true), Field::Elevation, height)
        };
        let track = indoors(&recording);
        let found = cleaning(&track, Preset::Auto);
        assert!(
            found.cuts.iter().any(|cut| cut.kind == CutKind::Stop && cut.points.len() > 1600),
            "seed {seed}"
        );
        assert_near(found.cleaned(&track).length_m(), recording.true_length_m, 0.1);

        let door = Recording::walk(seed).points[600];
        let errand = recording.replace(4800..5400, |second| {
            [door[0], door[1] - 1.3 * (300 - second.abs_diff(5100)) as f64]
        });
        let errand_m = cleaned(&indoors(&errand), Preset::Auto).length_m() - errand.true_length_m;
        assert!(errand_m > 700.0, "seed {seed}: {errand_m}");
    }
}

#[test]
fn a_receiver_that_only_stands_leaves_almost_no_path_however_seldom_it_logs() {
    for seed in 0..16 {
        let mut rng = Rng::with_seed(seed);
        let recording = Recording::along(&[[0.0, 0.0], [1.0, 0.0]], 1.0, seed).stop(
            0,
            rng.usize(1200..7200),
            between(&mut rng, 3.0, 8.0),
        );
        let every = [5, 15, 30, 60][seed as usize % 4];
        let track = recording.sampled(|second| second % every == 0, true);
        let left_m = cleaned(&track, Preset::Auto).length_m();
        assert!(left_m < 40.0, "seed {seed}: {left_m:.0} m of {:.0}", track.length_m());
    }
}

#[test]
fn metre_sized_jitter_goes_on_steep_ground_too() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let (speed, slope) = (between(&mut rng, 0.4, 0.9), between(&mut rng, 0.2, 0.5));
        let recording = Recording::along(&[[0.0, 0.0], [500.0, 0.0], [700.0, 300.0]], speed, seed)
            .mild()
            .jitter(0.5);
        let track =
            with(recording.track(), Field::Elevation, |second| slope * speed * second as f64);
        assert!(track.length_m() > 1.2 * recording.true_length_m);
        assert_near(cleaned(&track, Preset::Auto).length_m(), recording.true_length_m, 0.05);
    }
}
