//! A reason says only what is true.

use super::cut::Cause;
use super::*;

fn all_reasons(track: &Track) -> Vec<String> {
    let found = cleaning(track, Preset::Strong);
    found.cuts.iter().chain(&found.suggestions).map(Cut::reason).collect()
}

#[test]
fn no_reason_gives_a_length_of_nothing() {
    let mut seen = 0;
    for seed in 0..12 {
        let drive = Recording::along(&[[0.0, 0.0], [9000.0, 0.0]], 12.0, seed);
        // A shift along the way saves no length.
        let late = drive.shift(200..201, [11.5, 0.0]).shift(400..404, [-11.0, 0.0]).track();
        let faint = Recording::along(&[[0.0, 0.0], [300.0, 0.0]], 0.15, seed).jitter(0.03).track();
        for reason in [late, faint].iter().flat_map(all_reasons) {
            assert!(!reason.contains(" 0 m") && !reason.contains(" 0.0 m"), "{reason}");
            seen += 1;
        }
    }
    assert!(seen >= 12);
}

#[test]
fn no_reason_cites_times_that_the_file_lacks() {
    let recording = Recording::walk(0).shift(0..2, [9000.0, 0.0]).stop(300, 400, 7.0).mild();
    for track in [recording.sampled(|_| true, false), with(recording.track(), Field::Time, |_| 7.0)]
    {
        let reasons = all_reasons(&track);
        assert!(reasons.iter().any(|reason| reason.starts_with("the start lies")), "{reasons:?}");
        for reason in reasons {
            let cites_time =
                ["the time", " min", " s:", "km/h"].iter().any(|words| reason.contains(words));
            assert!(!cites_time, "{reason}");
        }
    }
}

#[test]
fn tangles_that_are_far_apart_are_listed_apart() {
    let tangle = |x: f64| [[x + 3.0, 0.0], [x + 3.0, 3.0], [x, 3.0], [x, -1.5], [x + 9.0, -1.5]];
    let slow = |x: f64| {
        Recording::along(&[&[[x - 30.0, 0.0]], &tangle(x)[..], &[[x + 40.0, 0.0]]].concat(), 1.3, 0)
            .points
    };
    let mut recording = Recording::walk(0);
    let drive = Recording::along(&[[45.0, 0.0], [7970.0, 0.0]], 20.0, 0).points;
    recording.points = [slow(0.0), drive, slow(8000.0)].concat();
    let cuts = cleaning(&recording.track(), Preset::Strong).cuts;
    let tangles = cuts.iter().filter(|cut| matches!(cut.cause, Cause::Tangle { .. }));
    assert_eq!(Vec::from_iter(tangles.map(|cut| cut.points.len() < 30)), [true, true]);
}

#[test]
fn a_likely_change_that_would_do_much_damage_is_only_suggested_and_says_why() {
    let track = Recording::walk(0).track();
    let standing = Cause::Standing { spread_m: 20.0, findings: Vec::new() };
    let cut = |damage_m| Cut {
        confidence: 0.9,
        damage_m,
        ..Cut::new(&track, standing.clone(), 5..90, Vec::new())
    };
    assert!(cut(10.0).reason().starts_with("stood still"));
    assert!(cut(130.0).reason().ends_with("but the line would move by 130 m"));
}
