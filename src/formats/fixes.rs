//! Tells a recording that is stored as one point feature a fix from a collection of places.

use std::collections::HashMap;

use super::{Builder, Fault};
use crate::track::{Field, Label, Line, Position, Track, Waypoint};
use crate::words::count;

/// Two places with times, such as a start and a finish, are not yet a recording.
const LEAST_FIXES: usize = 3;
/// Named points that usually follow each other as quickly as this were named by a logger.
const LOGGER_STEP_S: f64 = 30.0;
/// A line is the same recording as the points if this share of it is among them.
const SAME_FROM_SHARE: f64 = 0.9;
/// A position is the same to about 10 cm, since lines are often written with fewer digits.
const STEPS_PER_DEGREE: f64 = 1e6;

/// Makes such waypoints a track, or gives their values to the line that repeats them.
pub(super) fn gather(builder: &mut Builder) -> Result<(), Fault> {
    let is_timed = |waypoint: &Waypoint| waypoint.sample.get(Field::Time).is_some();
    if builder.track.waypoints.iter().filter(|waypoint| is_timed(waypoint)).count() < LEAST_FIXES {
        return Ok(());
    }
    let names = Names::of(&builder.track.waypoints);
    if builder.track.point_count() > 0 {
        merge_into_lines(&mut builder.track, &names);
        return Ok(());
    }
    let (mut fixes, places): (Vec<_>, Vec<_>) =
        builder.track.waypoints.iter().cloned().partition(is_timed);
    let time = |fix: &Waypoint| fix.sample.get(Field::Time).unwrap_or(0.0);
    fixes.sort_by(|a, b| time(a).total_cmp(&time(b)));
    let quick = fixes.windows(2).filter(|pair| time(&pair[1]) - time(&pair[0]) <= LOGGER_STEP_S);
    let named = fixes.iter().filter(|fix| names.is_chosen(&fix.label)).count();
    if 2 * named > fixes.len() && 2 * quick.count() < fixes.len() {
        return Ok(());
    }
    builder.track.waypoints = places;
    builder.start_line(Line::default());
    builder.warn(format!("{} with times were read as one track", count(fixes.len(), "point")));
    for fix in fixes {
        if builder.push(&fix.sample, 0)? && names.is_chosen(&fix.label) {
            builder.label_last_point(fix.label);
        }
    }
    Ok(())
}

/// How often each name occurs, without its digits.
struct Names(HashMap<String, usize>);

impl Names {
    fn stem(label: &Label) -> String {
        label.name.iter().flat_map(|name| name.chars()).filter(|c| c.is_alphabetic()).collect()
    }

    fn of(waypoints: &[Waypoint]) -> Self {
        let mut counts = HashMap::new();
        for waypoint in waypoints {
            *counts.entry(Self::stem(&waypoint.label)).or_default() += 1;
        }
        Self(counts)
    }

    /// Whether a person chose it, rather than a program that numbers its points.
    fn is_chosen(&self, label: &Label) -> bool {
        let stem = Self::stem(label);
        !stem.is_empty() && self.0.get(&stem).is_none_or(|&times| times < LEAST_FIXES)
    }
}

fn merge_into_lines(track: &mut Track, names: &Names) {
    let key =
        |position: Position| position.map(|degrees| (degrees * STEPS_PER_DEGREE).round() as i64);
    // For each position, the waypoints there, with the first at the end.
    let mut waiting: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, waypoint) in track.waypoints.iter().enumerate().rev() {
        if waypoint.sample.get(Field::Time).is_some() {
            waiting.entry(key(waypoint.sample.position)).or_default().push(index);
        }
    }
    let mut is_used = vec![false; track.waypoints.len()];
    for line in 0..track.lines.len() {
        let points = track.points_of_line(line);
        let found =
            points.clone().filter(|&index| waiting.contains_key(&key(track.positions[index])));
        if points.len() < LEAST_FIXES
            || (found.count() as f64) < SAME_FROM_SHARE * points.len() as f64
        {
            continue;
        }
        for index in points {
            let Some(twin) = waiting.get_mut(&key(track.positions[index])).and_then(Vec::pop)
            else {
                continue;
            };
            let Waypoint { sample, label, .. } = track.waypoints[twin].clone();
            for field in [Field::Time, Field::Elevation].into_iter().chain(Field::SENSORS) {
                if let Some(value) = track.value(field, index).or(sample.get(field)) {
                    track.set_value(field, index, value);
                }
            }
            is_used[twin] = !names.is_chosen(&label);
        }
    }
    let mut is_used = is_used.into_iter();
    track.waypoints.retain(|_| is_used.next() == Some(false));
}
