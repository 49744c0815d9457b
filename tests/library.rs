//! The library, as another program sees it.

use std::time::{Duration, SystemTime};

use trackstill::{
    Control, CutKind, KeepSamples, OutputFormat, Point, Preset, ReadOptions, Settings, Track,
    WriteOptions,
};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// A minute's walk with a spike at point 30, and a false elevation at point 45.
fn walk() -> Vec<Point> {
    let point = |second: u32| {
        let mut point =
            Point::new(if second == 30 { 8.51 } else { 8.5 }, 47.3 + 1e-5 * f64::from(second));
        point.time = Some(
            SystemTime::UNIX_EPOCH
                + Duration::from_millis(1_750_000_000_250 + 1000 * u64::from(second)),
        );
        point.elevation_m = Some(if second == 45 { 900.0 } else { 400.0 });
        point
    };
    (0..60).map(point).collect()
}

fn points(track: &Track) -> Vec<Vec<Point>> {
    track.segment_points().map(Iterator::collect).collect()
}

#[test]
fn points_come_back_as_they_went_in_also_through_gpx_and_geo() -> Outcome {
    let track = Track::from_segments([walk(), walk()])?;
    assert_eq!(
        (points(&track), track.point(61), track.point(120)),
        (vec![walk(); 2], Some(walk()[1]), None)
    );
    assert_eq!(points(&Track::try_from(&gpx::Gpx::from(&track))?), points(&track));
    let lines = geo::MultiLineString::from(&track);
    assert!(Track::try_from(&lines)?.segments().eq(track.segments()));
    assert_eq!(Track::try_from(&lines.0[0])?.point_count(), 60);
    Ok(())
}

#[test]
fn a_cut_tells_its_reason_its_confidence_and_its_replacement() -> Outcome {
    let track = Track::from_segments([walk()])?;
    let cleaning = trackstill::clean(&track, &Settings::default(), &Control::default())?;
    let cut = &cleaning.cuts[0];
    assert!(
        cut.kind() == CutKind::Spike && cut.confidence() > 0.8 && cut.reason().contains("jumped")
    );
    assert_eq!(
        cut.replacement(&track),
        [29, 31].map(|at| [walk()[at].longitude, walk()[at].latitude])
    );
    let counts = [KeepSamples::None, KeepSamples::All]
        .map(|keep| cleaning.cleaned_keeping(&track, keep).point_count());
    assert_eq!(counts, [59, 60]);
    Ok(())
}

#[test]
fn settings_take_effect_also_on_a_track_that_was_cleaned_before() -> Outcome {
    let cleaned = |track: &Track, settings| {
        trackstill::clean(track, &settings, &Control::default()).map(|c| c.cleaned(track))
    };
    let highest = |track: &Track| {
        points(track).concat().iter().filter_map(|p| p.elevation_m).fold(0.0, f64::max)
    };
    let once = cleaned(
        &Track::from_segments([walk()])?,
        Settings::default().with_elevation_repair(false),
    )?;
    assert_eq!((highest(&once), highest(&cleaned(&once, Settings::default())?)), (900.0, 400.0));
    let corner =
        Track::try_from(&geo::LineString::from(vec![[0.0, 0.0], [0.0, 0.01], [0.01, 0.01]]))?;
    for (alpha, left) in [(1.2, 2), (1.6, 3)] {
        assert_eq!(
            cleaned(&corner, Settings::from(Preset::Strict).with_alpha(alpha)?)?.point_count(),
            left
        );
    }
    Ok(())
}

#[test]
fn the_format_can_be_chosen_whatever_the_name() -> Outcome {
    let (folder, mut options) = (tempfile::tempdir()?, WriteOptions::default());
    options.format = Some(OutputFormat::Fit);
    let path = folder.path().join("walk");
    trackstill::save(&Track::from_segments([walk()])?, &path, &options, &Control::default())?;
    assert_eq!(&std::fs::read(&path)?[8..12], b".FIT");
    assert_eq!(
        trackstill::open(&path, &ReadOptions::default(), &Control::default())?.track.point_count(),
        60
    );
    Ok(())
}

#[test]
fn what_cannot_be_is_refused() {
    let refusal = Track::from_segments([[Point::new(8.0, 47.0), Point::new(8.0, f64::NAN)]]).err();
    assert!(refusal.is_some_and(|refusal| refusal.to_string().starts_with("point 1")));
    let usual = Settings::default();
    assert!(
        [usual.with_alpha(1.0), usual.with_epsilon(1.0), usual.with_max_size_m(0.0)]
            .iter()
            .all(Result::is_err)
    );
}
