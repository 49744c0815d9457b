//! The same scribble is a stop or a game, as the sensors say.

use super::*;

const SCRIBBLE: std::ops::Range<usize> = 300..1200;

/// A walk with a scribble of this spread in it.
fn scribble(seed: u64, sigma_m: f64) -> Track {
    let track = Recording::walk(seed).stop(SCRIBBLE.start, SCRIBBLE.len(), sigma_m).mild().track();
    with(track, Field::Elevation, |_| 400.0)
}

/// The confidence that the scribble is a stop; 0 if it is not even suggested.
fn confidence(track: &Track) -> f64 {
    let found = cleaning(track, Preset::Auto);
    let stops = found.cuts.iter().chain(&found.suggestions).filter(|cut| cut.kind == CutKind::Stop);
    stops
        .filter(|cut| cut.points.len() > SCRIBBLE.len() / 2)
        .map(|cut| cut.confidence)
        .fold(0.0, f64::max)
}

/// The scribble with a sensor that reads about `inside` there, and `outside` elsewhere.
fn sensed(track: &Track, field: Field, inside: f64, outside: f64) -> Track {
    let mut rng = Rng::with_seed(1);
    let value = |index: usize| {
        between(&mut rng, 0.9, 1.1) * if SCRIBBLE.contains(&index) { inside } else { outside }
    };
    with(track.clone(), field, value)
}

#[test]
fn each_sensor_moves_the_confidence_its_own_way() {
    for seed in 0..4 {
        let track = scribble(seed, 7.0);
        let alone = confidence(&track);
        assert!(alone > 0.8);
        for (field, inside, outside, says_standing) in [
            (Field::Cadence, 0.0, 60.0, true),
            (Field::Cadence, 80.0, 60.0, false),
            (Field::Power, 200.0, 150.0, false),
            (Field::HeartRate, 70.0, 130.0, true),
            (Field::HeartRate, 160.0, 130.0, false),
            (Field::Speed, 0.02, 1.3, true),
            (Field::Speed, 2.0, 1.3, false),
            (Field::Elevation, 400.0, 0.0, true),
            (Field::Accuracy, 30.0, 4.0, true),
            (Field::Hdop, 8.0, 1.0, true),
        ] {
            let with_sensor = confidence(&sensed(&track, field, inside, outside));
            assert!(
                if says_standing { with_sensor > alone } else { with_sensor < alone },
                "seed {seed}: {field:?} {inside}"
            );
        }
    }
}

#[test]
fn play_with_cadence_is_never_a_stop() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let share = between(&mut rng, 0.38, 0.7);
        let bursts: Vec<_> = (0..500).map(|_| rng.f64() < share).collect();
        let track = with(scribble(seed, 12.0), Field::Cadence, |index| {
            f64::from(bursts[index / 5]) * (70 + index % 9) as f64
        });
        let stops =
            cleaning(&track, Preset::Auto).cuts.into_iter().filter(|cut| cut.kind == CutKind::Stop);
        assert!(
            stops.map(|cut| cut.removed_m).sum::<f64>() < 0.06 * track.length_m(),
            "seed {seed}: {:?}",
            ranges(&cleaning(&track, Preset::Auto))
        );
    }
}

#[test]
fn a_stuck_or_dead_sensor_is_ignored() {
    for seed in 0..4 {
        let track = scribble(seed, 7.0);
        for (field, reading) in [
            (Field::Cadence, 85.0),
            (Field::Cadence, 0.0),
            (Field::HeartRate, 170.0),
            (Field::Speed, 3.0),
            (Field::Speed, 0.0),
        ] {
            assert_eq!(
                confidence(&with(track.clone(), field, |_| reading)),
                confidence(&track),
                "{field:?} {reading}"
            );
        }
    }
}

#[test]
fn a_reason_names_its_evidence() {
    let track = sensed(&scribble(0, 7.0), Field::Cadence, 0.0, 60.0);
    let found = cleaning(&track, Preset::Auto);
    assert!(found.cuts.iter().any(|cut| cut.reason_in(Default::default()).contains("no cadence")));
}
