//! Tells a recording that is stored as one point feature a fix from a collection of places.

use std::collections::HashMap;

use super::builder::Builder;
use crate::formats::Fault;
use crate::track::{Field, Label, Line, Position, Sample, Track, Waypoint};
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
pub(crate) fn gather(builder: &mut Builder) -> Result<(), Fault> {
    if builder.track.waypoints.iter().filter(|waypoint| has_time(waypoint)).count() < LEAST_FIXES {
        return Ok(());
    }
    let names = Names::of(&builder.track.waypoints);
    if builder.track.point_count() > 0 {
        merge_into_lines(&mut builder.track, &names);
        return Ok(());
    }
    let (mut fixes, places): (Vec<_>, Vec<_>) =
        builder.track.waypoints.iter().cloned().partition(has_time);
    fixes.sort_by(|a, b| time_of(a).total_cmp(&time_of(b)));
    if are_places(&fixes, &names) {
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

fn has_time(waypoint: &Waypoint) -> bool {
    waypoint.sample.get(Field::Time).is_some()
}

fn time_of(fix: &Waypoint) -> f64 {
    fix.sample.get(Field::Time).unwrap_or(0.0)
}

/// Whether most were named by a person, and lie minutes apart. They are in time order.
fn are_places(fixes: &[Waypoint], names: &Names) -> bool {
    let steps_s = fixes.windows(2).map(|pair| time_of(&pair[1]) - time_of(&pair[0]));
    let quick = steps_s.filter(|&step_s| step_s <= LOGGER_STEP_S).count();
    let named = fixes.iter().filter(|fix| names.is_chosen(&fix.label)).count();
    2 * named > fixes.len() && 2 * quick < fixes.len()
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

type Spot = [i64; 2];

fn spot(position: Position) -> Spot {
    position.map(|degrees| (degrees * STEPS_PER_DEGREE).round() as i64)
}

fn merge_into_lines(track: &mut Track, names: &Names) {
    // For each spot, the waypoints there, with the first at the end.
    let mut waiting: HashMap<Spot, Vec<usize>> = HashMap::new();
    for (index, waypoint) in track.waypoints.iter().enumerate().rev() {
        if has_time(waypoint) {
            waiting.entry(spot(waypoint.sample.position)).or_default().push(index);
        }
    }
    let mut is_used = vec![false; track.waypoints.len()];
    for line in 0..track.lines.len() {
        let points = track.points_of_line(line);
        let spots = points.clone().map(|index| spot(track.positions[index]));
        let repeated = spots.filter(|spot| waiting.contains_key(spot)).count();
        if points.len() < LEAST_FIXES || (repeated as f64) < SAME_FROM_SHARE * points.len() as f64 {
            continue;
        }
        for index in points {
            let twins = waiting.get_mut(&spot(track.positions[index]));
            let Some(twin) = twins.and_then(Vec::pop) else { continue };
            fill_in(track, index, track.waypoints[twin].sample);
            is_used[twin] = !names.is_chosen(&track.waypoints[twin].label);
        }
    }
    let mut is_used = is_used.into_iter();
    track.waypoints.retain(|_| is_used.next() == Some(false));
}

/// Gives a point the values that it lacks.
fn fill_in(track: &mut Track, index: usize, twin: Sample) {
    for field in [Field::Time, Field::Elevation].into_iter().chain(Field::SENSORS) {
        if let Some(value) = track.value(field, index).or(twin.get(field)) {
            track.set_value(field, index, value);
        }
    }
}
