//! Moves a track in time.

use crate::track::{Field, Period, Sample, Total, Track, time};

/// `Err` says why not, and leaves the track as it was.
pub(super) fn shift(track: &mut Track, by_s: f64) -> Result<(), String> {
    if by_s == 0.0 {
        return Ok(());
    }
    if !track.has(Field::Time) {
        return Err("the track has no times to shift".into());
    }
    let is_beyond = |time: f64| time::valid(time + by_s).is_none();
    if track.values(Field::Time, 0..track.point_count()).any(is_beyond) {
        return Err("the shift leads beyond the years 1 to 9998".into());
    }
    for index in 0..track.point_count() {
        if let Some(time) = track.time(index) {
            track.change_value(Field::Time, index, time + by_s);
        }
    }
    change_other_times(track, |time| time + by_s);
    for lap in &mut track.laps {
        lap.totals[Total::Start] = lap.totals[Total::Start].map(|start| start + by_s);
    }
    for line in &mut track.lines {
        line.kept = Period { from_s: line.kept.from_s + by_s, until_s: line.kept.until_s + by_s };
    }
    track.shift_s += by_s;
    track.is_edited = true;
    Ok(())
}

/// Those of the waypoints, and of the samples without a position.
pub(super) fn change_other_times(track: &mut Track, change: impl Fn(f64) -> f64) {
    let change_time =
        |sample: &mut Sample| sample.set(Field::Time, sample.get(Field::Time).map(&change));
    for waypoint in &mut track.waypoints {
        change_time(&mut waypoint.sample);
        waypoint.is_changed = true;
    }
    for unplaced in &mut track.unplaced {
        change_time(&mut unplaced.sample);
        unplaced.is_changed = true;
    }
}
