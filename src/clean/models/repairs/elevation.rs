//! Faults in a profile. A body changes its height no faster than it covers ground, unless it keeps
//! that up, as in a lift or a fall. What breaks that rule is told apart by what happens next.

use std::ops::Range;

use super::profile::Profile;
use crate::clean::body::{
    LONG_GAP_S, PASSING_FAULT_S, POOR_FIX_M, SPRINT_M_PER_S, STANDING_M_PER_S,
};
use crate::clean::cut::{Fault, TOSS_UP};
use crate::clean::math::numbers::{mean, median, sample};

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
/// The lowest land lies 430 m down.
const DEAD_SEA_M: f64 = 450.0;
/// Devices write these when they have no value: 0, all nines, or the top of a 16-bit number.
const STAND_INS_M: [f64; 5] = [0.0, 9999.0, 12_607.0, 32_767.0, 65_535.0];
/// The weather and a new calibration move a barometer by up to this. More may be a lift.
const WEATHER_M: f64 = 100.0;
/// More steps than this are a sensor's habit, not a few faults. Each shifts all that lies beyond
/// it, so a great many would also cost too much to hold.
const MOST_STEPS: usize = 20;
/// A barometer's steps differ from one to the next by less than this.
const QUIET_M: f64 = 0.5;

/// Returns the parts between pauses.
pub(super) fn repair(profile: &mut Profile) -> Vec<Range<usize>> {
    dropouts(profile);
    profile.close_up();
    let count = profile.len();
    let resumes =
        |&at: &usize| profile.seconds(at - 1, at) >= PASSING_FAULT_S && is_pause(profile, at);
    let borders: Vec<_> =
        [0].into_iter().chain((1..count).filter(resumes)).chain([count]).collect();
    let parts: Vec<_> = borders.array_windows().map(|&[start, end]| start..end).collect();
    spikes(profile);
    for part in &parts {
        slide(profile, part);
    }
    steps(profile, &parts);
    standing(profile);
    parts
}

/// The usual change in a measure from one height to the next, around one.
fn usual(profile: &Profile, at: usize, change: impl Fn(usize) -> f64) -> f64 {
    let nearby = at.saturating_sub(NEARBY).max(1)..(at + NEARBY + 1).min(profile.len());
    median(nearby.filter(|&other| other != at).map(change)).unwrap_or(0.0)
}

fn is_jump(profile: &Profile, to: usize) -> bool {
    let excess_m = profile.rise_m(to).abs() - profile.ground_m(to - 1, to) - JUMP_M;
    excess_m > 0.0
        && excess_m > JUMP_STEPS * usual(profile, to, |other| profile.rise_m(other).abs())
}

fn is_pause(profile: &Profile, at: usize) -> bool {
    let step_s = |to: usize| profile.seconds(to - 1, to);
    step_s(at) > JUMP_STEPS * usual(profile, at, step_s)
}

/// Runs of one value with a jump on each side. The sea is reached gradually.
fn dropouts(profile: &mut Profile) {
    let count = profile.len();
    // The height before the run as it was recorded, since a repair may have changed it.
    let (mut start, mut before_m) = (0, f64::NAN);
    while start < count {
        let value_m = profile.metres(start);
        let end = (start + 1..count).find(|&at| profile.metres(at) != value_m).unwrap_or(count);
        let run = start..end;
        if is_dropout(profile, &run, before_m) {
            let is_long = run.len() > NEARBY && profile.seconds(start, end - 1) > LONG_GAP_S;
            let is_at_end = start == 0 || end == count;
            let new = if is_long && is_at_end {
                vec![f64::NAN; run.len()]
            } else {
                profile.bridged(&run)
            };
            profile.propose(Fault::Dropout { value_m }, IMPOSSIBLE, run, &new);
        }
        (start, before_m) = (end, value_m);
    }
}

fn is_dropout(profile: &Profile, run: &Range<usize>, before_m: f64) -> bool {
    let value_m = profile.metres(run.start);
    let (has_before, has_after) = (run.start > 0, run.end < profile.len());
    let is_plateau = has_before
        && has_after
        && run.len() > NEARBY
        && (before_m > value_m) == (profile.metres(run.end) > value_m)
        && !is_pause(profile, run.start);
    let is_stand_in = value_m <= -DEAD_SEA_M || STAND_INS_M.contains(&value_m);
    // Where such readings are many, they are the usual step, so only the ground can excuse one.
    let is_cliff = |to: usize, other_m: f64| {
        (value_m - other_m).abs() > POOR_FIX_M + profile.ground_m(to - 1, to) / 2.0
            || is_jump(profile, to)
    };
    (is_plateau || is_stand_in)
        && (has_before || has_after)
        && (!has_before || is_cliff(run.start, before_m))
        && (!has_after || is_cliff(run.end, profile.metres(run.end)))
}

/// A jump that is soon undone, or that is close to an end.
fn spikes(profile: &mut Profile) {
    let mut next = 1;
    while let Some(jump) = (next..profile.len()).find(|&at| is_jump(profile, at)) {
        next = jump + 1;
        if let Some(run) = spike_at(profile, jump) {
            next = next.max(run.end + 1);
            let (by_m, new) = (profile.rise_m(jump).abs(), profile.bridged(&run));
            profile.propose(Fault::Spike { by_m }, IMPOSSIBLE, run, &new);
        }
    }
}

/// The false heights beside a jump.
fn spike_at(profile: &Profile, jump: usize) -> Option<Range<usize>> {
    let (count, by_m) = (profile.len(), profile.rise_m(jump).abs());
    let is_brief = |from: usize, to: usize| {
        to - from <= 2 || profile.seconds(from, to) <= 2.0 * PASSING_FAULT_S
    };
    let is_back = |&end: &usize| {
        (profile.metres(end) - profile.metres(jump - 1)).abs() <= by_m / 2.0
            && is_jump(profile, end)
    };
    if let Some(end) = (jump + 1..count).take_while(|&end| is_brief(jump, end)).find(is_back) {
        Some(jump..end)
    } else if by_m <= POOR_FIX_M {
        None
    } else if is_brief(0, jump - 1) && 2 * jump < count && !is_jump(profile, jump + 1) {
        Some(0..jump)
    } else if count - jump <= 2 && count > 2 * NEARBY {
        Some(jump..count)
    } else {
        None
    }
}

/// A sensor that settles slides too steeply for the ground, and ever more slowly. A lift, a
/// take-off and a fall keep their speed.
fn slide(profile: &mut Profile, part: &Range<usize>) {
    let start = part.start;
    if steepness(profile, start, part).is_none_or(|steepness| steepness < 1.0) {
        return;
    }
    let mut in_time =
        (start + 1..part.end).take_while(|&at| profile.seconds(start, at) <= LONG_GAP_S);
    let Some(end) = in_time.find(|&at| has_settled(profile, at, part)) else { return };
    let (by_m, seconds) = (change_m(profile, start, end), profile.seconds(start, end));
    let halfway = later_by(profile, start, seconds / 2.0).unwrap_or(end);
    let slows = SLOWING_TIMES * change_m(profile, halfway, end) / profile.seconds(halfway, end)
        < change_m(profile, start, halfway) / profile.seconds(start, halfway);
    let is_fall = by_m > FALL_M && seconds > PASSING_FAULT_S;
    if profile.seconds(end, profile.len() - 1) > seconds && by_m > JUMP_M && !is_fall {
        let new = vec![profile.metres(end); end - start];
        let confidence = if slows { UNLIKELY } else { TOSS_UP };
        profile.propose(Fault::Slide { by_m }, confidence, start..end, &new);
    }
}

fn later_by(profile: &Profile, from: usize, seconds: f64) -> Option<usize> {
    (from..profile.len()).find(|&to| profile.seconds(from, to) >= seconds)
}

fn change_m(profile: &Profile, from: usize, to: usize) -> f64 {
    (profile.metres(to) - profile.metres(from)).abs()
}

/// The change over the next half minute of a part, as a share of the most that the ground explains.
fn steepness(profile: &Profile, from: usize, part: &Range<usize>) -> Option<f64> {
    let to = later_by(profile, from, PASSING_FAULT_S)?.min(part.end - 1);
    Some(change_m(profile, from, to) / (JUMP_M + STEEPEST_SLOPE * profile.ground_m(from, to)))
}

/// On a real hill a slide never levels off, but it stops slowing.
fn has_settled(profile: &Profile, at: usize, part: &Range<usize>) -> bool {
    let Some(now) = steepness(profile, at, part) else { return false };
    let soon = later_by(profile, at, PASSING_FAULT_S / 3.0);
    let later = soon.and_then(|soon| steepness(profile, soon, part));
    now < SETTLED_SHARE || (now < 1.0 && later > Some(now - SETTLED_SHARE / 10.0))
}

/// Jumps across pauses. The longest part sets the level, and the others are shifted to meet it.
fn steps(profile: &mut Profile, parts: &[Range<usize>]) {
    let Some(longest) = parts.iter().max_by_key(|part| part.len()) else { return };
    let pauses = parts.array_windows().filter(|[before, after]| is_step(profile, before, after));
    let pauses: Vec<_> = pauses.map(|[_, after]| after.start).take(MOST_STEPS).collect();
    for at in pauses {
        let by_m = profile.rise_m(at);
        let (run, shift_m) =
            if at > longest.start { (at..profile.len(), -by_m) } else { (0..at, by_m) };
        let new: Vec<_> = run.clone().map(|other| profile.metres(other) + shift_m).collect();
        let confidence = if by_m.abs() <= WEATHER_M { UNLIKELY } else { TOSS_UP };
        profile.propose(Fault::Step { by_m: by_m.abs() }, confidence, run, &new);
    }
}

/// Whether the level jumps in the pause between two parts.
fn is_step(profile: &Profile, before: &Range<usize>, after: &Range<usize>) -> bool {
    // A noisy sensor has no level to step from.
    let is_level = |part| mean(jolts_m(profile, part)).is_some_and(|jolt_m| jolt_m < QUIET_M);
    // The first fixes after a ride in a lift may still show where it began.
    let at = after.start;
    let (from, to) = (at.saturating_sub(NEARBY), (at + NEARBY).min(profile.len() - 1));
    let recorded_s = profile.seconds(from, to) - profile.seconds(at - 1, at);
    let has_travelled = profile.ground_m(from, to) > POOR_FIX_M + 2.0 * SPRINT_M_PER_S * recorded_s;
    is_level(before) && is_level(after) && is_jump(profile, at) && !has_travelled
}

/// Drift while the body covers no ground.
fn standing(profile: &mut Profile) {
    let mut start = 0;
    while start < profile.len() {
        let end = last_standing(profile, start);
        let run = start + 1..end;
        let is_long = run.len() > NEARBY && profile.seconds(start, end) >= 2.0 * PASSING_FAULT_S;
        if is_long && !has_lift(profile, &run) {
            profile.propose(Fault::Drift, UNLIKELY, run.clone(), &profile.bridged(&run));
        }
        start = end.max(start + 1);
    }
}

fn last_standing(profile: &Profile, start: usize) -> usize {
    let is_slow = |to: usize| {
        profile.ground_m(to - 1, to) <= STANDING_M_PER_S / 3.0 * profile.seconds(to - 1, to)
    };
    // The ground covered must also stay small on the whole, or a slow climb would be a stop.
    let stands = |&to: &usize| is_slow(to) && profile.ground_m(start, to) <= POOR_FIX_M;
    (start + 1..profile.len()).take_while(stands).last().unwrap_or(start)
}

/// Whether a sensor that is quiet for much of a stop moves far and steadily in the rest.
fn has_lift(profile: &Profile, run: &Range<usize>) -> bool {
    let is_quiet = median(jolts_m(profile, run)).is_some_and(|jolt_m| jolt_m < QUIET_M);
    is_quiet && sample(run.clone()).any(|from| starts_lift(profile, from, run.end))
}

fn starts_lift(profile: &Profile, from: usize, last: usize) -> bool {
    let mut path_m = 0.0;
    for to in (from + 1..=last).take_while(|&to| profile.seconds(from, to) <= LIFT_S) {
        path_m += profile.rise_m(to).abs();
        let net_m = change_m(profile, from, to);
        if net_m >= LIFT_M {
            return path_m <= net_m + 1.0;
        }
    }
    false
}

/// By how much one step differs from the next, at a sample of the run.
fn jolts_m(profile: &Profile, run: &Range<usize>) -> impl Iterator<Item = f64> {
    sample(run.start + 2..run.end).map(|to| (profile.rise_m(to) - profile.rise_m(to - 1)).abs())
}
