//! Positions that lag behind the truth, and then catch up: a cold start, a frozen position, dead
//! reckoning and a brief shift aside. The fixes are not far from their neighbours, so no chain leaves them out.

use super::steps::{Break, LEAST_LEAP_M, Steps};
use crate::clean::cause::{Astray, Cause, Pattern};
use crate::clean::draft::Change;
use crate::clean::numbers::{quantile, sample};
use crate::clean::vector::{length, minus, plus, scaled};

/// A receiver settles within this time, and meanwhile slides faster than anybody runs and than
/// this many times the recording's high speeds.
const SETTLING_S: f64 = 30.0;
const SLIDING_M_PER_S: f64 = 12.0;
const SLIDING_TIMES: f64 = 2.5;
const HIGH_SPEED_QUANTILE: f64 = 0.9;
/// A position that stays within this distance for this long, and misses this many of the logger's
/// usual updates, is frozen.
const FROZEN_UPDATES: f64 = 2.0;
const FROZEN_M: f64 = 3.0;
const FROZEN_S: f64 = 10.0;
/// Dead reckoning is given up after some minutes.
const LONGEST_LAG_S: f64 = 300.0;
/// The line that skips a lag may need this many times the pace. A lag begins too gently to be seen,
/// so it is taken to be longer by this share.
const PACE_TIMES: f64 = 1.03;
const ONSET_SHARE: f64 = 0.2;
/// Reflected signals shift the track for at most this long. The step back undoes the step aside but
/// for this share, and the way between is straight to within this dilation, or it has a shape to lose.
const LONGEST_SHIFT_S: f64 = 30.0;
const UNCANCELLED_SHARE: f64 = 0.4;
const STRAIGHT_DILATION: f64 = 1.1;
/// Fixes that led away make the path at least this many times the line.
const SNAP_DILATION: f64 = 1.2;
/// A cold start, a frozen run or a straight one has no shape to lose. Other fixes beside a jump may be real.
const SHAPELESS_CONFIDENCE: f64 = 0.97;
const SNAP_CONFIDENCE: f64 = 0.5;

fn cold_start(steps: &Steps) -> Option<Change> {
    let count = steps.draft.fixes.len();
    let fresh = steps.fresh_among(&(0..count));
    let speed = |nth: usize| steps.speed(fresh[nth - 1], fresh[nth]);
    let high = quantile(sample(1..fresh.len(), 1000).map(speed), HIGH_SPEED_QUANTILE)?;
    let sliding = SLIDING_M_PER_S.max(SLIDING_TIMES * high);
    let settled = fresh[(1..fresh.len()).find(|&nth| speed(nth) < sliding)? - 1];
    let is_slide = steps.draft.is_timed
        && settled > 1
        && steps.seconds(0, settled) <= SETTLING_S
        && steps.distance_m(0, settled) >= LEAST_LEAP_M;
    let cause = || Cause::ColdStart { m_per_s: steps.speed(0, settled) };
    is_slide.then(|| Change::removing(0..settled, cause(), SHAPELESS_CONFIDENCE))
}

/// Whether one of the changes, which are in order, replaces the step to this fix.
pub(super) fn touches(changes: &[Change], at: usize) -> bool {
    let next = changes.partition_point(|change| change.fixes.end < at);
    changes.get(next).is_some_and(|change| change.fixes.start <= at)
}

/// The lags that the `other` changes, which are in order, do not touch.
pub(super) fn find(steps: &Steps, breaks: &[Break], other: &[Change]) -> Vec<Change> {
    let mut changes = Vec::from_iter(cold_start(steps));
    for (nth, step) in breaks.iter().enumerate().filter(|(_, step)| !touches(other, step.at)) {
        let leaps = steps.draft.is_timed && steps.distance_m(step.at - 1, step.at) >= LEAST_LEAP_M;
        let back = breaks.get(nth + 1).filter(|back| !touches(other, back.at));
        let change = back.and_then(|back| shift(steps, step, back));
        let change = change
            .or_else(|| leaps.then(|| frozen(steps, step.at).or_else(|| snap(steps, step)))?);
        let free_from = changes.last().map_or(0, |last| last.fixes.end + 1);
        changes.extend(change.filter(|change| change.fixes.start >= free_from));
    }
    changes
}

/// The fixes between a small step aside and the same step back.
fn shift(steps: &Steps, aside: &Break, back: &Break) -> Option<Change> {
    let (before, fixes) = (aside.at - 1, aside.at..back.at);
    let velocity = steps.velocity(before, fixes.end);
    let miss =
        |to: usize| minus(steps.offset_m(to - 1, to), scaled(velocity, steps.seconds(to - 1, to)));
    let (out, home) = (miss(aside.at), miss(back.at));
    let is_shift = aside.excess_m.min(back.excess_m) > 0.0
        && steps.seconds(before, fixes.end) <= LONGEST_SHIFT_S
        && length(plus(out, home)) <= UNCANCELLED_SHARE * length(out)
        && steps.path_m(fixes.start, fixes.end - 1)
            <= STRAIGHT_DILATION * steps.distance_m(fixes.start, fixes.end - 1);
    let cause = Cause::Astray(Astray {
        pattern: Pattern::Plain,
        is_at_end: false,
        jump_m: length(out),
        times: 1,
    });
    is_shift.then(|| Change::removing(fixes, cause, SHAPELESS_CONFIDENCE))
}

/// The frozen fixes before the leap to `at`, as many as the leap needed time for.
fn frozen(steps: &Steps, at: usize) -> Option<Change> {
    let motion = steps.motion_at(at);
    let leap_m = steps.distance_m(at - 1, at);
    let mut from = at - 1;
    while from > 0
        && steps.distance_m(from - 1, at - 1) <= FROZEN_M
        && steps.speed(from, at) > motion.pace_m_per_s
    {
        from -= 1;
    }
    let explains = steps.seconds(from, at - 1)
        >= FROZEN_S.max(FROZEN_UPDATES * steps.update_s_at(at))
        && steps.speed(at - 1, at) > motion.top_m_per_s()
        && steps.speed(from, at) <= motion.top_m_per_s();
    explains.then(|| {
        Change::removing(from + 1..at, Cause::Frozen { leap_m, times: 1 }, SHAPELESS_CONFIDENCE)
    })
}

/// The fewest fixes on one side of a jump without which the pace is enough.
fn snap(steps: &Steps, &Break { at, excess_m }: &Break) -> Option<Change> {
    if excess_m < LEAST_LEAP_M {
        return None;
    }
    let straight_m_per_s = PACE_TIMES * steps.motion_at(at).pace_m_per_s;
    let first_in_reach = |anchor: usize, outwards: &mut dyn Iterator<Item = usize>| {
        let mut nearby =
            outwards.take_while(|&other| steps.seconds(anchor, other) <= LONGEST_LAG_S);
        let first = nearby.find(|&other| steps.speed(anchor, other) <= straight_m_per_s)?;
        nearby.take((ONSET_SHARE * first.abs_diff(anchor) as f64) as usize).last().or(Some(first))
    };
    let before = first_in_reach(at, &mut (0..at - 1).rev()).map(|from| from + 1..at);
    let after = first_in_reach(at - 1, &mut (at + 1..steps.draft.fixes.len())).map(|to| at..to);
    let fixes = before.into_iter().chain(after).min_by_key(|fixes| fixes.len())?;
    let cause = Cause::SnapBack { leap_m: steps.distance_m(at - 1, at) };
    // A jump along the way is a late timestamp, and adds nothing.
    let leads_away = steps.path_m(fixes.start - 1, fixes.end)
        >= SNAP_DILATION * steps.distance_m(fixes.start - 1, fixes.end);
    leads_away.then(|| Change::removing(fixes, cause, SNAP_CONFIDENCE))
}
