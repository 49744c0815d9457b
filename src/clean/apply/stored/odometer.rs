//! Takes what was cut off the distance that a device counted.

use super::steps::{is_new_step, step_m};
use crate::clean::math::numbers::{least_by, median};
use crate::track::{Field, Track};
use crate::words::MILE_M;

/// Metres, kilometres and miles.
const UNITS_M: [f64; 3] = [1.0, 1000.0, MILE_M];
/// An odometer falls, when it is reset, at no more than this share of its steps. Some apps write
/// the length of each step under the same name.
const MOST_FALLS: f64 = 0.1;
/// A reading that changes by less is left as it was written.
const LEAST_CHANGE: f64 = 1e-3;

pub(super) fn correct(original: &Track, cleaned: &mut Track) {
    let mut line_before: Option<End> = None;
    for line in 0..cleaned.lines.len() {
        let Some(odometer) = Odometer::of(original, line) else { continue };
        // Some devices count on from one sport to the next.
        let carried = line_before.filter(|end| odometer.first_reading >= end.reading);
        let taken_off = carried.map_or(0.0, |end| end.taken_off);
        let mut first_reading = odometer.first_reading;
        // What was counted before the first position goes with a start that is trimmed or hidden.
        if cleaned.lines[line].kept.from_s.is_finite() || cleaned.has_hidden_place {
            let unplaced = original.unplaced.iter().filter(|unplaced| unplaced.line == line);
            let readings = unplaced.filter_map(|unplaced| unplaced.sample.get(Field::Odometer));
            let earlier = readings.chain(carried.map(|end| end.reading));
            first_reading = earlier.fold(first_reading, f64::min);
        }
        let changes = changes(cleaned, line, odometer.unit_m, first_reading, taken_off);
        for &Change { index, old, new } in &changes {
            if (new - old).abs() * odometer.unit_m > LEAST_CHANGE {
                cleaned.change_value(Field::Odometer, index, new);
            }
        }
        correct_unplaced(cleaned, line, &changes);
        let last = changes.last().map_or(first_reading - taken_off, |change| change.new);
        let reading = odometer.last_reading;
        line_before = Some(End { reading, taken_off: reading - last });
    }
}

/// The last reading of a line as it was recorded.
#[derive(Clone, Copy)]
struct End {
    reading: f64,
    taken_off: f64,
}

struct Odometer {
    unit_m: f64,
    first_reading: f64,
    last_reading: f64,
}

impl Odometer {
    /// `None` unless the line's readings count up.
    fn of(track: &Track, line: usize) -> Option<Self> {
        let readings: Vec<_> = track.values(Field::Odometer, track.points_of_line(line)).collect();
        let steps = readings.array_windows().map(|[before, now]| now - before);
        let rises = steps.clone().filter(|&step| step > 0.0);
        let falls = steps.filter(|&step| step < 0.0).count();
        if falls as f64 > MOST_FALLS * rises.clone().count() as f64 {
            return None;
        }
        // Medians, since either the positions or the odometer may hold a spike.
        let lengths_m = track.points_of_line(line).map(|to| step_m(track, to));
        let ratio = median(lengths_m.filter(|&metres| metres > 0.0))? / median(rises)?;
        let unit_m = least_by(UNITS_M, |unit_m| (unit_m / ratio).ln().abs())?;
        Some(Self { unit_m, first_reading: *readings.first()?, last_reading: *readings.last()? })
    }
}

/// From one reading to the next, in the odometer's unit.
struct Step {
    to: usize,
    reading: f64,
    counted: f64,
    /// The length of the line, if that is not the recorded one.
    new_length: Option<f64>,
}

#[derive(Clone, Copy)]
struct Change {
    index: usize,
    old: f64,
    new: f64,
}

/// For each reading of a line. `taken_off` is what earlier lines have lost.
fn changes(
    cleaned: &Track,
    line: usize,
    unit_m: f64,
    first_reading: f64,
    taken_off: f64,
) -> Vec<Change> {
    let readings: Vec<_> =
        cleaned.readings(Field::Odometer, cleaned.points_of_line(line)).collect();
    let Some(&(index, old)) = readings.first() else { return Vec::new() };
    let step = |&[(from, before), (to, reading)]: &[(usize, f64); 2]| {
        let new_length = new_length_m(cleaned, from, to).map(|metres| metres / unit_m);
        Step { to, reading, counted: reading - before, new_length }
    };
    let steps: Vec<_> = readings.array_windows().map(step).collect();
    // What was counted before a start that has gone does not belong to the track.
    let mut new = first_reading.min(old) - taken_off;
    let mut changes = vec![Change { index, old, new }];
    let are_alike = |a: &Step, b: &Step| {
        a.new_length.is_some() == b.new_length.is_some() && a.counted >= 0.0 && b.counted >= 0.0
    };
    for run in steps.chunk_by(are_alike) {
        let counted: f64 = run.iter().map(|step| step.counted).sum();
        let shrinks = counted > run.iter().filter_map(|step| step.new_length).sum();
        for step in run {
            let length = match step.new_length {
                Some(length) if shrinks => length,
                _ => step.counted,
            };
            new = (new + length).max(0.0);
            changes.push(Change { index: step.to, old: step.reading, new });
        }
    }
    changes
}

/// `None` if the line between two points is as it was recorded.
fn new_length_m(cleaned: &Track, from: usize, to: usize) -> Option<f64> {
    let is_new = (from + 1..=to).any(|at| is_new_step(cleaned, at) || cleaned.starts_split(at));
    is_new.then(|| (from + 1..=to).map(|at| step_m(cleaned, at)).sum())
}

/// A reading without a position loses what the one before it has, and stays below the next.
fn correct_unplaced(cleaned: &mut Track, line: usize, changes: &[Change]) {
    if cleaned.unplaced.is_empty() {
        return;
    }
    let with_time = |change: &Change| Some((cleaned.time(change.index)?, *change));
    let (times, changes): (Vec<_>, Vec<_>) = changes.iter().filter_map(with_time).unzip();
    for unplaced in cleaned.unplaced.iter_mut().filter(|unplaced| unplaced.line == line) {
        let Some(time) = unplaced.sample.get(Field::Time) else { continue };
        let Some(old) = unplaced.sample.get(Field::Odometer) else { continue };
        let next = times.partition_point(|&other| other <= time);
        let Some(before) = changes.get(next.saturating_sub(1)) else { return };
        let mut new = old - before.old + before.new;
        if let Some(next) = changes.get(next)
            && next.old >= old
        {
            new = new.min(next.new);
        }
        if (new - old).abs() > LEAST_CHANGE {
            unplaced.sample.set(Field::Odometer, Some(new.max(0.0)));
            unplaced.is_changed = true;
        }
    }
}
