//! Makes the distances, speeds and totals that a device stored agree with the cleaned track.
//!
//! Sites such as Strava prefer those fields to the positions, so they would bring the noise back.
//! Within a cut they only ever shrink to the new line's, so a wheel sensor's distance, or one that
//! never held the spike, survives.

mod laps;

use crate::track::{Field, Track};
use crate::words::MILE_M;

/// Metres, kilometres and miles.
const UNITS_M: [f64; 3] = [1.0, 1000.0, MILE_M];
/// An odometer falls, when it is reset, at no more than this share of its steps. Some apps write
/// the length of each step under the same name.
const MOST_FALLS: f64 = 0.1;
/// A stored speed is false if it is this many times the new line's, and this much more.
const FALSE_SPEED_TIMES: f64 = 1.5;
const FALSE_SPEED_M_PER_S: f64 = 0.2;

pub(crate) fn correct(original: &Track, cleaned: &mut Track) {
    if original.has(Field::Speed) {
        correct_speeds(cleaned);
    }
    // The last reading of the line before, and what has been taken off it.
    let mut carried: Option<(f64, f64)> = None;
    for line in 0..cleaned.lines.len() {
        let Some(mut odometer) = odometer(original, line) else { continue };
        // Some devices count on from one sport to the next.
        let goes_on = |(last, _): &(f64, f64)| odometer.first_reading >= *last;
        let before = carried.filter(goes_on);
        odometer.carried_off = before.map_or(0.0, |carried| carried.1);
        // What was counted before the first position goes with a start that is trimmed or hidden.
        if cleaned.lines[line].kept.from_s.is_finite() || cleaned.has_hidden_place {
            let unplaced = original.unplaced.iter().filter(|unplaced| unplaced.line == line);
            let readings = unplaced.filter_map(|unplaced| unplaced.sample.get(Field::Odometer));
            let earlier = readings.chain(before.map(|carried| carried.0));
            odometer.first_reading = earlier.fold(odometer.first_reading, f64::min);
        }
        let start = odometer.first_reading - odometer.carried_off;
        let last = correct_odometer(cleaned, line, &odometer).unwrap_or(start);
        carried = Some((odometer.last_reading, odometer.last_reading - last));
    }
    laps::correct(original, cleaned);
}

/// Whether the step to a point is not one that was recorded.
fn is_new_step(cleaned: &Track, to: usize) -> bool {
    let origins = to.checked_sub(1).and_then(|from| cleaned.origin(from)).zip(cleaned.origin(to));
    origins.is_none_or(|(from, to)| from.index + 1 != to.index || from.is_moved() || to.is_moved())
}

/// The length of the step to a point, which is 0 across a gap between segments.
fn step_m(cleaned: &Track, to: usize) -> f64 {
    let from = to.saturating_sub(1).max(cleaned.segment_of(to).points.start);
    cleaned.space.distance_m(cleaned.positions[from], cleaned.positions[to])
}

fn correct_speeds(cleaned: &mut Track) {
    for to in 0..cleaned.point_count() {
        let Some(stored) =
            cleaned.value(Field::Speed, to).filter(|_| to > 0 && is_new_step(cleaned, to))
        else {
            continue;
        };
        // The faster of the steps on either side, since a point ends one and starts the next.
        let speed = |to: usize| {
            Some(step_m(cleaned, to) / cleaned.seconds_between(to - 1, to).filter(|&s| s > 0.0)?)
        };
        let new = (to..cleaned.point_count().min(to + 2)).filter_map(speed).reduce(f64::max);
        if let Some(new) = new.filter(|new| stored > FALSE_SPEED_TIMES * new + FALSE_SPEED_M_PER_S)
        {
            cleaned.change_value(Field::Speed, to, new);
        }
    }
}

struct Odometer {
    unit_m: f64,
    first_reading: f64,
    last_reading: f64,
    /// What earlier lines have lost, if this one counts on from them.
    carried_off: f64,
}

fn odometer(track: &Track, line: usize) -> Option<Odometer> {
    let segments = track.segments_of_line(line).iter().filter(|_| track.has(Field::Odometer));
    let readings = segments
        .clone()
        .flat_map(|segment| segment.points.clone())
        .filter_map(|index| track.value(Field::Odometer, index));
    let (first_reading, last_reading) = (readings.clone().next()?, readings.clone().next_back()?);
    let steps: Vec<_> =
        readings.clone().zip(readings.skip(1)).map(|(before, now)| now - before).collect();
    let count = |sign: f64| steps.iter().filter(|&&step| step * sign > 0.0).count() as f64;
    if count(1.0) == 0.0 || count(-1.0) > MOST_FALLS * count(1.0) {
        return None;
    }
    // Medians, since either the positions or the odometer may hold a spike.
    let lengths_m =
        segments.flat_map(|segment| segment.points.clone().skip(1)).map(|to| step_m(track, to));
    let usual = |values: &mut dyn Iterator<Item = f64>| {
        super::numbers::median(values.filter(|&value| value > 0.0))
    };
    let ratio = usual(&mut lengths_m.into_iter())? / usual(&mut steps.into_iter())?;
    let misfit = |unit_m: &f64| (unit_m / ratio).ln().abs();
    let unit_m = UNITS_M.into_iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b)))?;
    Some(Odometer { unit_m, first_reading, last_reading, carried_off: 0.0 })
}

/// Returns the last reading.
fn correct_odometer(cleaned: &mut Track, line: usize, odometer: &Odometer) -> Option<f64> {
    let Odometer { unit_m, first_reading, carried_off, .. } = *odometer;
    let points = cleaned.points_of_line(line);
    let readings: Vec<_> =
        points.filter_map(|index| Some((index, cleaned.value(Field::Odometer, index)?))).collect();
    let &(start, reading) = readings.first()?;
    // Each step between readings: what the device counted, the new line's length, and whether it is new.
    let step = |pair: &[(usize, f64)]| {
        let steps = || pair[0].0 + 1..=pair[1].0;
        let is_new = steps().any(|to| is_new_step(cleaned, to) || cleaned.starts_split(to));
        let length =
            if is_new { steps().map(|to| step_m(cleaned, to)).sum::<f64>() / unit_m } else { 0.0 };
        (pair[1].0, pair[1].1 - pair[0].1, length, is_new)
    };
    let steps: Vec<_> = readings.windows(2).map(step).collect();
    // What was counted before a start that has gone does not belong to the track.
    let mut reading = first_reading.min(reading) - carried_off;
    let mut changes = vec![(start, reading)];
    for cut in steps.chunk_by(|a, b| a.3 == b.3 && a.1 >= 0.0 && b.1 >= 0.0) {
        let (counted, length) =
            cut.iter().fold((0.0, 0.0), |sum, step| (sum.0 + step.1, sum.1 + step.2));
        let shrinks = cut[0].3 && counted > length;
        for &(index, counted, length, _) in cut {
            reading = (reading + if shrinks { length } else { counted }).max(0.0);
            changes.push((index, reading));
        }
    }
    let mut timed = Vec::new();
    for ((index, new), (_, old)) in changes.into_iter().zip(readings) {
        if (new - old).abs() * unit_m > 1e-3 {
            cleaned.change_value(Field::Odometer, index, new);
        }
        if !cleaned.unplaced.is_empty() {
            timed.extend(cleaned.time(index).map(|time| Corrected { time, old, new }));
        }
    }
    correct_unplaced(cleaned, line, &timed);
    Some(reading)
}

#[derive(Clone, Copy)]
struct Corrected {
    time: f64,
    old: f64,
    new: f64,
}

/// A reading without a position loses what the one before it has, and stays below the next.
fn correct_unplaced(cleaned: &mut Track, line: usize, readings: &[Corrected]) {
    for unplaced in cleaned.unplaced.iter_mut().filter(|unplaced| unplaced.line == line) {
        let [time, old] = [Field::Time, Field::Odometer].map(|field| unplaced.sample.get(field));
        let Some((time, old)) = time.zip(old) else { continue };
        let next = readings.partition_point(|reading| reading.time <= time);
        let Some(before) = readings.get(next.saturating_sub(1)) else { return };
        let next = readings.get(next).filter(|next| next.old >= old);
        let new = (old - before.old + before.new).min(next.map_or(f64::MAX, |next| next.new));
        if (new - old).abs() > 1e-3 {
            unplaced.sample.set(Field::Odometer, Some(new.max(0.0)));
            unplaced.is_changed = true;
        }
    }
}
