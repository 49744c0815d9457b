//! Divides a track into parts that each go into a file.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::trim::cuts_over;
use crate::clean::{self, Cause, KeepSamples};
use crate::track::{Field, Track, Unplaced};

/// The original numbers of the points that follow a silence of `least_s` or more.
pub(crate) fn points_after_gaps(track: &Track, least_s: f64) -> Vec<usize> {
    let is_gap = |before: usize, after: usize| {
        // The tracks of a file need not be in time order.
        let goes_back = track.seconds_between(after, before) >= Some(least_s);
        track.seconds_between(before, after) >= Some(least_s)
            || (goes_back && track.segment_of(before).line != track.segment_of(after).line)
    };
    let timed = track.readings(Field::Time, 0..track.point_count()).map(|(index, _)| index);
    let gaps = timed.clone().zip(timed.skip(1)).filter(|&(before, after)| is_gap(before, after));
    gaps.filter_map(|(_, after)| track.original_number(after)).collect()
}

/// Where in `track` the second and later parts start.
pub(super) fn starts(track: &Track, splits: &BTreeSet<usize>) -> Vec<usize> {
    if splits.is_empty() {
        return Vec::new();
    }
    // For each split, the point that is left with the least original number from there on.
    let mut nearest = BTreeMap::new();
    for index in 0..track.point_count() {
        let Some(number) = track.original_number(index) else { continue };
        let Some(&split) = splits.range(..=number).next_back() else { continue };
        let best = nearest.entry(split).or_insert((number, index));
        *best = (number, index).min(*best);
    }
    let starts: BTreeSet<_> = nearest.into_values().map(|(_, index)| index).collect();
    starts.into_iter().filter(|&start| start > 0).collect()
}

/// Each waypoint goes with the part that it is nearest to.
pub(super) fn split(track: Track, splits: &BTreeSet<usize>) -> Vec<Track> {
    let starts = starts(&track, splits);
    if starts.is_empty() {
        return vec![track];
    }
    let beside = track.waypoints.iter().map(|waypoint| track.point_beside(&waypoint.sample));
    let beside: Vec<_> = beside.map(|point| point.unwrap_or(0)).collect();
    let borders = [vec![0], starts, vec![track.point_count()]].concat();
    let mut parts = Vec::new();
    for &[start, end] in borders.array_windows() {
        let mut part = part(&track, start..end);
        part.retain_waypoints(|nth| (start..end).contains(&beside[nth]));
        parts.push(part);
    }
    parts
}

fn part(track: &Track, points: Range<usize>) -> Track {
    let mut trims = cuts_over(track, &Cause::TRIM, 0..points.start);
    trims.extend(cuts_over(track, &Cause::TRIM, points.end..track.point_count()));
    let mut part = clean::apply(track, &trims, KeepSamples::None);
    // Samples without a position, between this part and the next, stay with this one.
    let last = points.end - 1;
    if part.lines[track.segment_of(last).line].kept.until_s.is_finite() {
        part.unplaced.extend(unplaced_after(track, last));
    }
    part
}

/// The samples without a position between a point and the next.
fn unplaced_after(track: &Track, index: usize) -> Vec<Unplaced> {
    let (Some(from_s), Some(until_s)) = (track.time(index), track.time(index + 1)) else {
        return Vec::new();
    };
    let line = track.segment_of(index).line;
    let is_between = |unplaced: &&Unplaced| {
        let time = unplaced.sample.get(Field::Time);
        unplaced.line == line && time.is_some_and(|time| from_s < time && time < until_s)
    };
    track.unplaced.iter().filter(is_between).cloned().collect()
}
