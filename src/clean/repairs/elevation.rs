//! Faults in a profile. A body changes its height no faster than it covers ground, unless it keeps
//! that up, as in a lift or a fall. What breaks that rule is told apart by what happens next.

use std::ops::Range;

use super::profile::Profile;
use crate::clean::body::{
    LONG_GAP_S, PASSING_FAULT_S, POOR_FIX_M, SPRINT_M_PER_S, STANDING_M_PER_S,
};
use crate::clean::cause::Fault;
use crate::clean::numbers::{mean, median, runs, sample};
use crate::clean::settings::TOSS_UP;

/// A step is a jump if it is higher than its ground is long by this much, and by this many of the
/// usual steps nearby.
const JUMP_M: f64 = 8.0;
const JUMP_STEPS: f64 = 4.0;
const NEARBY: usize = 7;
/// No path keeps up a steeper slope. A slide is over once it is this much gentler.
const STEEPEST_SLOPE: f64 = 0.5;
const SETTLED_SHARE: f64 = 0.4;
/// The first half of a slide is this many times as fast as the second. No sensor takes long to
/// slide by this much; a parachutist does.
const SLOWING_TIMES: f64 = 1.3;
const FALL_M: f64 = 700.0;
/// A quiet sensor that moves by this much within this time is in a lift or on a wall.
const LIFT_M: f64 = 10.0;
const LIFT_S: f64 = 60.0;
/// In what no body could do, and in what one could only with a lift that nobody recorded.
const IMPOSSIBLE: f64 = 0.98;
const UNLIKELY: f64 = 0.9;

/// Returns the parts between pauses.
pub(super) fn repair(profile: &mut Profile) -> Vec<Range<usize>> {
    dropouts(profile);
    profile.close_up();
    let count = profile.heights.len();
    let resumes =
        |&at: &usize| profile.seconds(at - 1, at) >= PASSING_FAULT_S && is_pause(profile, at);
    let borders: Vec<_> =
        [0].into_iter().chain((1..count).filter(resumes)).chain([count]).collect();
    let parts: Vec<_> = borders.windows(2).map(|ends| ends[0]..ends[1]).collect();
    spikes(profile);
    parts.iter().for_each(|part| slide(profile, part));
    steps(profile, &parts);
    standing(profile);
    parts
}

/// The usual change in a measure from one height to the next, around one.
fn usual(profile: &Profile, at: usize, change: impl Fn(usize) -> f64) -> f64 {
    let nearby = at.saturating_sub(NEARBY).max(1)..(at + NEARBY + 1).min(profile.heights.len());
    median(nearby.filter(|&other| other != at).map(change)).unwrap_or(0.0)
}

fn rise_m(profile: &Profile, to: usize) -> f64 {
    profile.metres(to) - profile.metres(to - 1)
}

fn is_jump(profile: &Profile, to: usize) -> bool {
    let excess_m = rise_m(profile, to).abs() - profile.ground_m(to - 1, to) - JUMP_M;
    excess_m > 0.0
        && excess_m > JUMP_STEPS * usual(profile, to, |other| rise_m(profile, other).abs())
}

fn is_pause(profile: &Profile, at: usize) -> bool {
    profile.seconds(at - 1, at)
        > JUMP_STEPS * usual(profile, at, |other| profile.seconds(other - 1, other))
}

/// Whether devices write this value when they have none: 0, or one below any land, or the top of
/// a 16-bit number.
fn is_stand_in(metres: f64) -> bool {
    metres == 0.0
        || metres <= -DEAD_SEA_M
        || [9999.0, 12_607.0, 32_767.0, 65_535.0].contains(&metres)
}

/// The lowest land lies 430 m down.
const DEAD_SEA_M: f64 = 450.0;

/// Runs of one value with a jump on each side. The sea is reached gradually.
fn dropouts(profile: &mut Profile) {
    let values: Vec<_> = profile.heights.iter().map(|height| height.metres).collect();
    for (run, &value) in runs(&values) {
        let is_inside = run.start > 0 && run.end < values.len();
        let mut borders =
            [run.start, run.end].into_iter().filter(|at| (1..values.len()).contains(at));
        // Where such readings are many, they are the usual step, so only the ground can excuse one.
        let is_cliff = |to: usize| {
            let step_m = (values[to] - values[to - 1]).abs();
            step_m > POOR_FIX_M + profile.ground_m(to - 1, to) / 2.0 || is_jump(profile, to)
        };
        let stands_in = is_stand_in(value)
            || (is_inside
                && run.len() > NEARBY
                && (values[run.start - 1] > value) == (values[run.end] > value)
                && !is_pause(profile, run.start));
        if stands_in && run.len() < values.len() && borders.all(is_cliff) {
            let is_long =
                run.len() > NEARBY && profile.seconds(run.start, run.end - 1) > LONG_GAP_S;
            let new = if is_long && !is_inside {
                vec![f64::NAN; run.len()]
            } else {
                profile.bridged(&run)
            };
            profile.propose(Fault::Dropout { value_m: value }, IMPOSSIBLE, run, &new);
        }
    }
}

/// A jump that is soon undone, or that is close to an end.
fn spikes(profile: &mut Profile) {
    let (count, mut next) = (profile.heights.len(), 1);
    while let Some(start) = (next..count).find(|&at| is_jump(profile, at)) {
        let by_m = rise_m(profile, start);
        let is_brief = |from: usize, to: usize| {
            to - from <= 2 || profile.seconds(from, to) <= 2.0 * PASSING_FAULT_S
        };
        let is_back = |&end: &usize| {
            (profile.metres(end) - profile.metres(start - 1)).abs() <= by_m.abs() / 2.0
                && is_jump(profile, end)
        };
        let is_far = by_m.abs() > POOR_FIX_M;
        let run = match (start + 1..count).take_while(|&end| is_brief(start, end)).find(is_back) {
            Some(end) => Some(start..end),
            None if is_far
                && is_brief(0, start - 1)
                && 2 * start < count
                && !is_jump(profile, start + 1) =>
            {
                Some(0..start)
            }
            None if is_far
                && is_brief(start, count - 1)
                && count - start <= 2
                && count > 2 * NEARBY =>
            {
                Some(start..count)
            }
            None => None,
        };
        next = run.as_ref().map_or(start, |run| run.end.max(start)) + 1;
        if let Some(run) = run {
            profile.propose(
                Fault::Spike { by_m: by_m.abs() },
                IMPOSSIBLE,
                run.clone(),
                &profile.bridged(&run),
            );
        }
    }
}

/// A sensor that settles slides too steeply for the ground, and ever more slowly. A lift, a
/// take-off and a fall keep their speed.
fn slide(profile: &mut Profile, part: &Range<usize>) {
    let (start, count) = (part.start, profile.heights.len());
    let after =
        |from: usize, seconds: f64| (from..count).find(|&to| profile.seconds(from, to) >= seconds);
    let change_m = |from: usize, to: usize| (profile.metres(to) - profile.metres(from)).abs();
    // The change over the next half minute, as a share of the most that the ground explains.
    let steepness = |from: usize| {
        let to = after(from, PASSING_FAULT_S)?.min(part.end - 1);
        Some(change_m(from, to) / (JUMP_M + STEEPEST_SLOPE * profile.ground_m(from, to)))
    };
    if steepness(start).is_none_or(|steepness| steepness < 1.0) {
        return;
    }
    let mut in_time =
        (start + 1..part.end).take_while(|&at| profile.seconds(start, at) <= LONG_GAP_S);
    // On a real hill it never levels off, but it stops slowing.
    let has_settled = |&at: &usize| {
        let (now, later) = (steepness(at), after(at, PASSING_FAULT_S / 3.0).and_then(steepness));
        now.is_some_and(|now| {
            now < SETTLED_SHARE || (now < 1.0 && later > Some(now - SETTLED_SHARE / 10.0))
        })
    };
    let Some(end) = in_time.find(has_settled) else { return };
    let (by_m, seconds) = (change_m(start, end), profile.seconds(start, end));
    let halfway = after(start, seconds / 2.0).unwrap_or(end);
    let slows = SLOWING_TIMES * change_m(halfway, end) / profile.seconds(halfway, end)
        < change_m(start, halfway) / profile.seconds(start, halfway);
    let is_fall = by_m > FALL_M && seconds > PASSING_FAULT_S;
    if profile.seconds(end, count - 1) > seconds && by_m > JUMP_M && !is_fall {
        let new = vec![profile.metres(end); end - start];
        profile.propose(
            Fault::Slide { by_m },
            if slows { UNLIKELY } else { TOSS_UP },
            start..end,
            &new,
        );
    }
}

/// Jumps across pauses. The longest part sets the level, and the others are shifted to meet it.
fn steps(profile: &mut Profile, parts: &[Range<usize>]) {
    let Some(anchor) = parts.iter().max_by_key(|part| part.len()).map(|part| part.start) else {
        return;
    };
    let count = profile.heights.len();
    let is_step = |&at: &usize| {
        let (before, after) = (at.saturating_sub(NEARBY), (at + NEARBY).min(count - 1));
        // The first fixes after a ride in a lift may still show where it began.
        let has_travelled = profile.ground_m(before, after)
            > POOR_FIX_M
                + 2.0
                    * SPRINT_M_PER_S
                    * (profile.seconds(before, after) - profile.seconds(at - 1, at));
        is_jump(profile, at) && !has_travelled
    };
    // A noisy sensor has no level to step from.
    let is_level =
        |part: &Range<usize>| mean(jolts_m(profile, part)).is_some_and(|jolt_m| jolt_m < QUIET_M);
    let pauses: Vec<_> = parts
        .windows(2)
        .filter(|pair| pair.iter().all(is_level))
        .map(|pair| pair[1].start)
        .filter(is_step)
        .collect();
    // Each step shifts all that lies beyond it, so a great many would cost too much to hold.
    for &at in pauses.iter().take(MOST_STEPS) {
        let by_m = rise_m(profile, at);
        let (run, shift_m) =
            if at > anchor { (at..profile.heights.len(), -by_m) } else { (0..at, by_m) };
        let new: Vec<_> = run.clone().map(|other| profile.metres(other) + shift_m).collect();
        let confidence = if by_m.abs() <= WEATHER_M { UNLIKELY } else { TOSS_UP };
        profile.propose(Fault::Step { by_m: by_m.abs() }, confidence, run, &new);
    }
}

/// The weather and a new calibration move a barometer by up to this. More may be a lift.
const WEATHER_M: f64 = 100.0;
/// More steps than this are a sensor's habit, not a few faults.
const MOST_STEPS: usize = 20;

/// Drift while the body covers no ground.
fn standing(profile: &mut Profile) {
    let count = profile.heights.len();
    let mut start = 0;
    while start < count {
        let is_slow = |&to: &usize| {
            profile.ground_m(to - 1, to) <= STANDING_M_PER_S / 3.0 * profile.seconds(to - 1, to)
        };
        // The ground covered must also stay small on the whole, or a slow climb would be a stop.
        let stays = |&to: &usize| profile.ground_m(start, to) <= POOR_FIX_M;
        let end = (start + 1..count).take_while(is_slow).take_while(stays).last().unwrap_or(start);
        let run = start + 1..end;
        if run.len() > NEARBY
            && profile.seconds(start, end) >= 2.0 * PASSING_FAULT_S
            && !has_lift(profile, &run)
        {
            profile.propose(Fault::Drift, UNLIKELY, run.clone(), &profile.bridged(&run));
        }
        start = end.max(start + 1);
    }
}

/// Whether a sensor that is quiet for much of a stop moves far and steadily in the rest.
fn has_lift(profile: &Profile, run: &Range<usize>) -> bool {
    let moves = |&from: &usize| {
        let (mut path_m, mut to) = (0.0, from);
        while to < run.end && profile.seconds(from, to + 1) <= LIFT_S {
            to += 1;
            path_m += rise_m(profile, to).abs();
            let net_m = (profile.metres(to) - profile.metres(from)).abs();
            if net_m >= LIFT_M {
                return path_m <= net_m + 1.0;
            }
        }
        false
    };
    median(jolts_m(profile, run)).is_some_and(|jolt_m| jolt_m < QUIET_M)
        && sample(run.clone()).any(|from| moves(&from))
}

/// By how much one step differs from the next, at a sample of the run.
fn jolts_m(profile: &Profile, run: &Range<usize>) -> impl Iterator<Item = f64> {
    sample(run.start + 2..run.end).map(|to| (rise_m(profile, to) - rise_m(profile, to - 1)).abs())
}

/// A barometer's steps differ from one to the next by less than this.
const QUIET_M: f64 = 0.5;
