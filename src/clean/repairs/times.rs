//! Isolated wrong times between good neighbours.

use std::ops::Range;

use crate::clean::Cut;
use crate::clean::body::{LONG_GAP_S, PASSING_FAULT_S};
use crate::clean::cause::Cause;
use crate::track::Track;
use crate::track::time::DAY_S;

/// More wrong times in a row than this are not isolated.
const MOST_IN_A_ROW: usize = 30;
/// At an end there is a neighbour on one side only, so the time must be off by more than any pause.
const OFF_AT_AN_END_S: f64 = 366.0 * DAY_S;
/// Times that leave their neighbours and come back cannot be right.
const CONFIDENCE: f64 = 0.99;

pub(super) fn find(track: &Track, points: Range<usize>) -> Vec<Cut> {
    let timed: Vec<_> = points.filter_map(|index| Some((index, track.time(index)?))).collect();
    let time = |nth: usize| timed[nth].1;
    let leaps = |nth: usize, by_s: f64| (time(nth) - time(nth - 1)).abs() > by_s;
    let (count, mut repairs) = (timed.len(), Vec::new());
    let mut next = 1;
    if let Some(end) = (1..MOST_IN_A_ROW.min(count / 2)).find(|&nth| leaps(nth, OFF_AT_AN_END_S)) {
        let interval_s = (time(end + 1) - time(end)).clamp(0.0, LONG_GAP_S);
        repairs
            .push(repair(track, &timed[..end], |nth| time(end) - interval_s * (end - nth) as f64));
        next = end + 1;
    }
    while let Some(start) = (next..count).find(|&nth| leaps(nth, PASSING_FAULT_S)) {
        let before = time(start - 1);
        // Everything from the leap to a good time must lie outside the two good ones.
        let is_good_again = |&end: &usize| {
            let between = before..=time(end);
            let is_outside = |nth: usize| {
                !(before - PASSING_FAULT_S..=time(end) + PASSING_FAULT_S).contains(&time(nth))
            };
            !between.is_empty()
                && time(end) - before <= LONG_GAP_S * (end - start + 1) as f64
                && (start..end).all(is_outside)
        };
        next = start + 1;
        if let Some(end) = (start + 1..count.min(start + 1 + MOST_IN_A_ROW)).find(is_good_again) {
            let mended = |nth: usize| {
                let evenly =
                    before + (time(end) - before) * (nth + 1) as f64 / (end - start + 1) as f64;
                // A wrong date leaves the time of day right.
                let by_days =
                    time(start + nth) + ((evenly - time(start + nth)) / DAY_S).round() * DAY_S;
                if (before..=time(end)).contains(&by_days) { by_days } else { evenly }
            };
            repairs.push(repair(track, &timed[start..end], mended));
            next = end + 1;
        } else if leaps(start, OFF_AT_AN_END_S)
            && count - start < MOST_IN_A_ROW.min(count / 2)
            && start > 1
        {
            let interval_s = (before - time(start - 2)).clamp(0.0, LONG_GAP_S);
            repairs
                .push(repair(track, &timed[start..], |nth| before + interval_s * (nth + 1) as f64));
            break;
        }
    }
    repairs
}

fn repair(track: &Track, wrong: &[(usize, f64)], mended: impl Fn(usize) -> f64) -> Cut {
    let points = wrong[0].0..wrong[wrong.len() - 1].0 + 1;
    let mut shifts = vec![0.0; points.len()];
    for (nth, &(index, time)) in wrong.iter().enumerate() {
        shifts[index - points.start] = mended(nth) - time;
    }
    let cause = Cause::WrongTime { dated: wrong[0].1, off_s: shifts[0].abs() };
    Cut::repair(track, cause, CONFIDENCE, points, shifts)
}
