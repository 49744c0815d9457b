//! What must stay.

use std::f64::consts::TAU;

use super::cut::SURE;
use super::*;
use crate::track::Label;

fn circuit(turns: usize, point: impl Fn(f64) -> [f64; 2]) -> Vec<[f64; 2]> {
    (0..=60 * turns).map(|step| point(step as f64 * TAU / 60.0)).collect()
}

/// The highest, whether the change is made or suggested.
fn wobble_confidence(track: &Track) -> f64 {
    let found = cleaning(track, Preset::Auto);
    let all = found.cuts.iter().chain(&found.suggestions);
    all.filter(|cut| cut.kind == CutKind::Wobble).map(Cut::confidence).fold(0.0, f64::max)
}

fn with_spur(depth_m: f64) -> Vec<[f64; 2]> {
    vec![[-900.0, 0.0], [0.0, 0.0], [2.0, depth_m], [3.0, 0.0], [900.0, 0.0]]
}

#[test]
fn real_routes_come_out_as_they_went_in() {
    let ring = |radius_m: f64| move |angle: f64| [radius_m * angle.cos(), radius_m * angle.sin()];
    let routes = [
        ("laps", circuit(10, ring(60.0)), 3.8),
        (
            "figure of eight",
            circuit(3, |angle| [90.0 * angle.sin(), 45.0 * (2.0 * angle).sin()]),
            7.0,
        ),
        (
            "roundabout",
            [vec![[14.0, -300.0]], circuit(2, ring(14.0)), vec![[14.0, 300.0]]].concat(),
            6.0,
        ),
        ("out and back", vec![[0.0, 0.0], [700.0, 100.0], [0.0, 1.0]], 1.4),
        ("hill repeats", [[0.0, 0.0], [60.0, 10.0]].repeat(8), 2.5),
        (
            "switchbacks",
            (0..20).map(|leg| [f64::from(leg % 2) * 40.0, f64::from(leg) * 8.0]).collect(),
            0.8,
        ),
        ("short spur", with_spur(18.0), 1.3),
    ];
    for (name, corners, speed) in routes {
        for seed in 0..4 {
            let recording = Recording::along(&corners, speed, seed).mild();
            for (every, is_timed) in
                [(1, true), (3, false), (10, true), (20, true), (30, true), (60, true)]
            {
                let track = recording.sampled(|second| second % every == 0, is_timed);
                let share = cleaned(&track, Preset::Auto).length_m() / track.length_m();
                assert!(share > 0.99, "{name}, seed {seed}, every {every} s: {share}");
            }
        }
    }
}

#[test]
fn a_slow_climb_garden_laps_a_tunnel_and_a_lift_are_not_noise() {
    let climb =
        Recording::along(&[[0.0, 0.0], [60.0, 30.0], [0.0, 60.0], [60.0, 90.0]], 0.15, 0).track();
    let there_and_back = Recording::along(&[[0.0, 0.0], [3000.0, 0.0], [0.0, 3.0]], 6.0, 0).mild();
    let tunnel = |is_timed| {
        there_and_back.sampled(
            |second| !(300..450).contains(&second) && !(550..700).contains(&second),
            is_timed,
        )
    };
    let mut lift = Recording::walk(0).mild();
    (400..lift.points.len())
        .for_each(|index| lift.points[index][1] += 9.0 * (index.min(520) - 400) as f64);
    let garden =
        Recording::along(&circuit(30, |a| [10.0 * a.cos(), 10.0 * a.sin()]), 2.5, 0).mild().track();
    for track in [climb, garden, tunnel(true), tunnel(false), lift.track()] {
        assert_near(cleaned(&track, Preset::Auto).length_m(), track.length_m(), 0.002);
    }
}

#[test]
fn without_times_a_ride_between_two_walks_is_not_a_bad_fix() {
    let ridden = Recording::walk(0).mild().shift(0..70, [4000.0, 0.0]).sampled(|_| true, false);
    assert!(cleaning(&ridden, Preset::Auto).cuts.is_empty());
}

#[test]
fn a_spur_between_two_stops_keeps_its_tip() {
    for seed in 0..6 {
        let recording = Recording::along(&with_spur(45.0), 1.3, seed)
            .stop(762, 200, 5.0)
            .stop(692, 200, 5.0)
            .mild();
        let north_m = |track: &Track| {
            track
                .positions
                .iter()
                .map(|&p| track.space.offset_m(recording.origin, p)[1])
                .fold(0.0, f64::max)
        };
        let track = recording.track();
        assert!(north_m(&track) - north_m(&cleaned(&track, Preset::Auto)) < 3.0, "seed {seed}");
    }
}

#[test]
fn named_points_stay_even_in_a_spike_or_a_stop() {
    let mut track = Recording::walk(0).shift(100..101, [0.0, 300.0]).stop(400, 300, 7.0).track();
    track.labels.extend([100, 550].map(|index| (index, Label::new(Some("Here"), None))));
    let result = cleaned(&track, Preset::Strong);
    assert!(
        result
            .labels
            .keys()
            .map(|&index| result.positions[index])
            .eq([100, 550].map(|index| track.positions[index]))
    );
    assert!(result.point_count() + 250 < track.point_count());
}

#[test]
fn a_dead_end_is_suggested_by_auto_and_removed_whole_by_route() {
    let track = Recording::along(&with_spur(150.0), 1.3, 0).mild().track();
    let by_auto = cleaning(&track, Preset::Auto);
    assert_eq!(
        (kinds(&by_auto.cuts), kinds(&by_auto.suggestions)),
        (vec![], vec![CutKind::Detour])
    );
    assert_near(cleaned(&track, Preset::Route).length_m(), 1800.0, 0.01);
    assert!(
        cleaning(&track, Settings { max_size_m: Some(100.0), ..Preset::Route.into() })
            .cuts
            .is_empty()
    );
}

#[test]
fn route_keeps_round_trips_long_dead_ends_and_switchbacks() {
    let zigzag = (0..20).map(|leg| [f64::from(leg % 2) * 60.0, f64::from(leg) * 7.0]).collect();
    let out_and_back = |reach_m: f64| vec![[0.0, 0.0], [reach_m, 0.0], [0.0, 1.0]];
    for corners in [
        circuit(1, |a| [90.0 * a.cos(), 90.0 * a.sin()]),
        out_and_back(200.0),
        out_and_back(2000.0),
        with_spur(800.0),
        zigzag,
    ] {
        let track = Recording::along(&corners, 1.3, 0).mild().track();
        assert_near(cleaned(&track, Preset::Route).length_m(), track.length_m(), 0.005);
    }
}

#[test]
fn segments_are_cleaned_apart_and_routes_only_when_asked() {
    let part = Recording::walk(0).stop(300, 300, 7.0).track();
    let mut track = part.clone();
    track.start_segment(0);
    track.extend_from(&part, 0..part.point_count());
    assert_near(
        cleaned(&track, Preset::Auto).length_m(),
        2.0 * cleaned(&part, Preset::Auto).length_m(),
        1e-9,
    );
    track.lines[0].is_route = true;
    assert!(cleaning(&track, Preset::Auto).cuts.is_empty());
    assert!(
        !cleaning(&track, Settings { clean_routes: true, ..Settings::default() }).cuts.is_empty()
    );
}

#[test]
fn circling_in_a_wind_is_neither_wobble_nor_a_stop() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let (period_s, wind) = (between(&mut rng, 18.0, 28.0), between(&mut rng, 0.0, 5.0));
        let place = |second: usize| {
            let angle = TAU * second as f64 / period_s;
            [wind * second as f64 + 35.0 * angle.cos(), 35.0 * angle.sin()]
        };
        let flight = Recording::walk(seed).replace(0..1385, place).mild();
        for every in [1, 3, 5] {
            let track = flight.sampled(|second| second % every == 0, true);
            assert_near(cleaned(&track, Preset::Auto).length_m(), track.length_m(), 0.005);
        }
    }
}

#[test]
fn a_bend_that_recurs_on_every_repeat_is_kept_where_noise_of_its_size_is_smoothed() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let mut wiggly = |from_m: f64| -> Vec<_> {
            (0..20)
                .map(|step| {
                    [
                        from_m + 4.5 * f64::from(step) + between(&mut rng, -1.5, 1.5),
                        between(&mut rng, -2.0, 2.0),
                    ]
                })
                .collect()
        };
        let (hill, road): (Vec<_>, Vec<_>) =
            (wiggly(0.0), (0..10).flat_map(|part| wiggly(90.0 * f64::from(part))).collect());
        let down: Vec<_> = hill.iter().rev().copied().collect();
        let share_left = |points: Vec<[f64; 2]>| {
            let mut recording = Recording::walk(seed);
            recording.points = points;
            let track = recording.track();
            cleaned(&track, Preset::Auto).length_m() / track.length_m()
        };
        let (once, repeated) = (share_left(road), share_left([hill, down].concat().repeat(5)));
        assert!(once < 0.97 && repeated > 0.995, "seed {seed}: {once} {repeated}");
    }
}

#[test]
fn tight_switchbacks_are_told_from_wobble_by_the_slope_or_the_device_speed() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let bend =
            |leg: u32| [f64::from(leg % 2) * between(&mut rng, 6.0, 22.0), 7.0 * f64::from(leg)];
        let corners: Vec<_> = (0..100).map(bend).collect();
        let track = Recording::along(&corners, 2.0, seed)
            .jitter(1.0)
            .sampled(|second| second % 5 == 0, true);
        let steep = with(track.clone(), Field::Elevation, |index| 900.0 - 1.2 * index as f64);
        let measured = with(track.clone(), Field::Speed, |index| 1.95 + 0.01 * (index % 7) as f64);
        let [flat, steep, measured] = [&track, &steep, &measured].map(wobble_confidence);
        assert!(
            steep < flat.min(SURE) && measured < flat - 0.05,
            "seed {seed}: {flat} {steep} {measured}"
        );
    }
}
