//! Moves a track in time, or turns it round.

use crate::track::{Field, Period, Sample, Segment, Source, Total, Track, time};

/// `Err` says why not, and leaves the track as it was.
pub(super) fn shift(track: &mut Track, by_s: f64) -> Result<(), String> {
    if by_s == 0.0 {
        return Ok(());
    }
    if !track.has(Field::Time) {
        return Err("the track has no times to shift".into());
    }
    let mut times = (0..track.point_count()).filter_map(|index| track.time(index));
    if times.any(|time| time::valid(time + by_s).is_none()) {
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
    (track.shift_s, track.is_edited) = (track.shift_s + by_s, true);
    Ok(())
}

fn change_other_times(track: &mut Track, change: impl Fn(f64) -> f64) {
    let changed =
        |sample: &mut Sample| sample.set(Field::Time, sample.get(Field::Time).map(&change));
    for waypoint in &mut track.waypoints {
        changed(&mut waypoint.sample);
        waypoint.is_changed = true;
    }
    for unplaced in &mut track.unplaced {
        changed(&mut unplaced.sample);
        unplaced.is_changed = true;
    }
}

/// The same way in the other direction, over the same period. Each step takes as long as it did.
pub(super) fn reversed(track: &Track) -> Track {
    let (mut back, last_line) = (track.without_points(), track.lines.len().saturating_sub(1));
    back.lines.reverse();
    for segment in track.segments.iter().rev() {
        back.start_segment_like(&Segment { line: last_line - segment.line, ..segment.clone() });
        segment.points.clone().rev().for_each(|index| back.extend_from(track, index..index + 1));
    }
    let (first_s, last_s) = period(track).unzip();
    let ends_s = first_s.zip(last_s).map_or(0.0, |(first, last)| first + last);
    for line in 0..back.lines.len() {
        let mut latest = f64::NEG_INFINITY;
        for index in back.points_of_line(line) {
            if let Some(time) = back.time(index) {
                latest = latest.max(ends_s - time);
                back.change_value(Field::Time, index, latest);
            }
        }
    }
    if first_s.is_some() {
        change_other_times(&mut back, |time| ends_s - time);
    }
    for unplaced in &mut back.unplaced {
        unplaced.line = last_line - unplaced.line;
        unplaced.sample.set(Field::Odometer, None);
    }
    let mut counted = 0.0;
    for line in 0..back.lines.len() {
        let readings =
            back.points_of_line(line).filter_map(|at| Some((at, back.value(Field::Odometer, at)?)));
        let readings: Vec<_> = readings.collect();
        let whole = counted + readings.first().map_or(0.0, |reading| reading.1);
        for (index, reading) in readings {
            counted = (whole - reading).max(counted);
            back.change_value(Field::Odometer, index, counted);
        }
        back.lines[line].is_changed = true;
    }
    back.laps.reverse();
    for lap in &mut back.laps {
        let old = lap.totals;
        (lap.line, lap.totals[Total::Start]) =
            (last_line - lap.line, old.end().zip(last_s).map(|(end, last)| ends_s - end.min(last)));
        let [[start_x, start_y], [end_x, end_y], ..] = Total::PLACES;
        for (a, b) in [(Total::Climb, Total::Descent), (start_x, end_x), (start_y, end_y)] {
            (lap.totals[a], lap.totals[b]) = (old[b], old[a]);
        }
    }
    for kind in back.waypoints.iter_mut().filter_map(|waypoint| waypoint.kind.as_mut()) {
        *kind = from_the_other_side(kind);
    }
    back.waypoints.iter_mut().for_each(|waypoint| waypoint.is_changed = true);
    // A device's file cannot be patched into another order.
    back.source.take_if(|source| !matches!(**source, Source::Gpx(_)));
    back.is_edited = true;
    back
}

/// From the earliest start of a line to the latest end. A stray time between does not count.
fn period(track: &Track) -> Option<(f64, f64)> {
    let times = |line: usize| track.points_of_line(line).filter_map(|index| track.time(index));
    let ends =
        (0..track.lines.len()).flat_map(|line| [times(line).next(), times(line).next_back()]);
    let all = ends
        .chain(track.unplaced.iter().map(|unplaced| unplaced.sample.get(Field::Time)))
        .flatten();
    all.clone().reduce(f64::min).zip(all.reduce(f64::max))
}

/// A left turn becomes a right one.
fn from_the_other_side(kind: &str) -> String {
    let swap = |word: &str| {
        let pairs = [["left", "right"], ["Left", "Right"]];
        let other =
            pairs.iter().find_map(|pair| Some(pair[1 - pair.iter().position(|&own| own == word)?]));
        other.unwrap_or(word).to_owned()
    };
    kind.split('_').map(swap).collect::<Vec<_>>().join("_")
}
