//! Turns a track round.

use super::times::change_other_times;
use crate::track::{Field, Period, Segment, Source, Total, Totals, Track};

/// The same way in the other direction, over the same period. Each step takes as long as it did.
pub(super) fn reversed(track: &Track) -> Track {
    let mut back = in_reverse_order(track);
    let period = period(track);
    if let Some(period) = period {
        mirror_times(&mut back, period);
    }
    count_distance_afresh(&mut back);
    for lap in &mut back.laps {
        lap.totals = reversed_totals(lap.totals, period);
    }
    for waypoint in &mut back.waypoints {
        waypoint.kind = waypoint.kind.as_deref().map(from_the_other_side);
        waypoint.is_changed = true;
    }
    // A device's file cannot be patched into another order.
    back.source.take_if(|source| !matches!(**source, Source::Gpx(_)));
    back.is_edited = true;
    back
}

fn in_reverse_order(track: &Track) -> Track {
    let last_line = track.lines.len().saturating_sub(1);
    let mut back = track.without_points();
    back.lines.reverse();
    back.laps.reverse();
    for segment in track.segments.iter().rev() {
        back.start_segment_like(&Segment { line: last_line - segment.line, ..segment.clone() });
        for index in segment.points.clone().rev() {
            back.extend_from(track, index..index + 1);
        }
    }
    for line in &mut back.lines {
        line.is_changed = true;
    }
    for lap in &mut back.laps {
        lap.line = last_line - lap.line;
    }
    for unplaced in &mut back.unplaced {
        unplaced.line = last_line - unplaced.line;
    }
    back
}

/// From the earliest start of a line to the latest end. A stray time between does not count.
fn period(track: &Track) -> Option<Period> {
    let mut ends = Vec::new();
    for line in 0..track.lines.len() {
        let mut times = track.values(Field::Time, track.points_of_line(line));
        ends.extend(times.next());
        ends.extend(times.next_back());
    }
    ends.extend(track.unplaced.iter().filter_map(|unplaced| unplaced.sample.get(Field::Time)));
    let from_s = ends.iter().copied().reduce(f64::min)?;
    Some(Period { from_s, until_s: ends.into_iter().fold(from_s, f64::max) })
}

/// As long before the period's end as `time` is after its start.
fn mirrored(time: f64, period: Period) -> f64 {
    period.from_s + period.until_s - time
}

fn mirror_times(back: &mut Track, period: Period) {
    for line in 0..back.lines.len() {
        let mut latest = f64::NEG_INFINITY;
        for index in back.points_of_line(line) {
            if let Some(time) = back.time(index) {
                latest = latest.max(mirrored(time, period));
                back.change_value(Field::Time, index, latest);
            }
        }
    }
    change_other_times(back, |time| mirrored(time, period));
}

/// Makes the odometer count up from the new start.
fn count_distance_afresh(back: &mut Track) {
    for unplaced in &mut back.unplaced {
        unplaced.sample.set(Field::Odometer, None);
    }
    let mut counted = 0.0;
    for line in 0..back.lines.len() {
        let readings: Vec<_> = back.readings(Field::Odometer, back.points_of_line(line)).collect();
        let Some(&(_, highest)) = readings.first() else { continue };
        let whole = counted + highest;
        for (index, reading) in readings {
            counted = (whole - reading).max(counted);
            back.change_value(Field::Odometer, index, counted);
        }
    }
}

fn reversed_totals(old: Totals, period: Option<Period>) -> Totals {
    let mut new = old;
    new[Total::Start] =
        old.end().zip(period).map(|(end, period)| mirrored(end.min(period.until_s), period));
    for (a, b) in [
        (Total::Climb, Total::Descent),
        (Total::StartLongitude, Total::EndLongitude),
        (Total::StartLatitude, Total::EndLatitude),
    ] {
        (new[a], new[b]) = (old[b], old[a]);
    }
    new
}

/// A left turn becomes a right one.
fn from_the_other_side(kind: &str) -> String {
    let words = kind.split('_').map(|word| match word {
        "left" => "right",
        "right" => "left",
        "Left" => "Right",
        "Right" => "Left",
        other => other,
    });
    Vec::from_iter(words).join("_")
}
