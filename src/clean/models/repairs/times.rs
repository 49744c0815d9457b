//! Isolated wrong times between good neighbours.

use std::ops::Range;

use crate::clean::body::{LONG_GAP_S, PASSING_FAULT_S};
use crate::clean::cut::{Cause, Cut};
use crate::track::time::DAY_S;
use crate::track::{Field, Track};

/// More wrong times in a row than this are not isolated.
const MOST_IN_A_ROW: usize = 30;
/// At an end there is a neighbour on one side only, so the time must be off by more than any pause.
const OFF_AT_AN_END_S: f64 = 366.0 * DAY_S;
/// Times that leave their neighbours and come back cannot be right.
const CONFIDENCE: f64 = 0.99;

pub(super) fn find(track: &Track, points: Range<usize>) -> Vec<Cut> {
    let times = track.values(Field::Time, points.clone());
    if times.clone().zip(times.skip(1)).all(|(a, b)| (b - a).abs() <= PASSING_FAULT_S) {
        return Vec::new();
    }
    let (indices, times) = track.readings(Field::Time, points).unzip();
    Clock { track, indices, times }.repairs()
}

/// The points that have a time.
struct Clock<'a> {
    track: &'a Track,
    indices: Vec<usize>,
    times: Vec<f64>,
}

impl Clock<'_> {
    fn repairs(&self) -> Vec<Cut> {
        let (times, count) = (&self.times, self.times.len());
        let most_at_an_end = MOST_IN_A_ROW.min(count / 2);
        let (mut repairs, mut next) = (Vec::new(), 1);
        if let Some(end) = (1..most_at_an_end).find(|&nth| self.leaps(nth, OFF_AT_AN_END_S)) {
            let interval_s = self.interval_s(end + 1);
            repairs.push(self.repair(0..end, |nth| times[end] - interval_s * (end - nth) as f64));
            next = end + 1;
        }
        while let Some(start) = (next..count).find(|&nth| self.leaps(nth, PASSING_FAULT_S)) {
            next = start + 1;
            let mut runs = (start + 1..count).take(MOST_IN_A_ROW).map(|end| start..end);
            if let Some(run) = runs.find(|run| self.is_astray(run)) {
                repairs.push(self.repair(run.clone(), |nth| self.between_neighbours(&run, nth)));
                next = run.end + 1;
            } else if self.leaps(start, OFF_AT_AN_END_S)
                && count - start < most_at_an_end
                && start > 1
            {
                let (last_good, interval_s) = (start - 1, self.interval_s(start - 1));
                let carried_on =
                    |nth: usize| times[last_good] + interval_s * (nth - last_good) as f64;
                repairs.push(self.repair(start..count, carried_on));
                break;
            }
        }
        repairs
    }

    fn leaps(&self, to: usize, by_s: f64) -> bool {
        (self.times[to] - self.times[to - 1]).abs() > by_s
    }

    /// The length of a step, as a guess at that of others.
    fn interval_s(&self, to: usize) -> f64 {
        (self.times[to] - self.times[to - 1]).clamp(0.0, LONG_GAP_S)
    }

    /// Whether the neighbours of a run fit together, and all of its times lie well outside theirs.
    fn is_astray(&self, run: &Range<usize>) -> bool {
        let (before, after) = (self.times[run.start - 1], self.times[run.end]);
        let near = before - PASSING_FAULT_S..=after + PASSING_FAULT_S;
        before <= after
            && after - before <= LONG_GAP_S * (run.len() + 1) as f64
            && self.times[run.clone()].iter().all(|time| !near.contains(time))
    }

    fn between_neighbours(&self, run: &Range<usize>, nth: usize) -> f64 {
        let (before, after) = (self.times[run.start - 1], self.times[run.end]);
        let evenly =
            before + (after - before) * (nth - run.start + 1) as f64 / (run.len() + 1) as f64;
        // A wrong date leaves the time of day right.
        let by_days = self.times[nth] + ((evenly - self.times[nth]) / DAY_S).round() * DAY_S;
        if (before..=after).contains(&by_days) { by_days } else { evenly }
    }

    fn repair(&self, wrong: Range<usize>, mended: impl Fn(usize) -> f64) -> Cut {
        let points = self.indices[wrong.start]..self.indices[wrong.end - 1] + 1;
        let mut shifts = vec![0.0; points.len()];
        for nth in wrong.clone() {
            shifts[self.indices[nth] - points.start] = mended(nth) - self.times[nth];
        }
        let cause = Cause::WrongTime { dated: self.times[wrong.start], off_s: shifts[0].abs() };
        Cut::repair(self.track, cause, CONFIDENCE, points, shifts)
    }
}
