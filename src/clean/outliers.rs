//! Fixes where nobody could have been: at 0°, 0°, far off at either end, or a jump away and back.

use std::ops::Range;

use super::CutKind;
use super::draft::{Draft, Edit, Fix, quantile};
use crate::geometry::distance_to_segment;
use crate::track::Space;

/// A shorter leap is left to the wobble stage.
const LEAST_JUMP_M: f64 = 12.0;
/// Faster than an airliner.
const IMPOSSIBLE_M_PER_S: f64 = 350.0;
/// The steps on each side that say how fast one was going.
const CONTEXT: usize = 9;
/// How many later jumps are tried as the way back.
const LOOK_AHEAD: usize = 48;
/// An excursion of up to this many fixes needs no more evidence than its two jumps.
const BRIEF: usize = 8;
/// A first or last fix this far off is stale, however much time there was to get there.
const REMOTE_M: f64 = 1500.0;
const COLD_START_FIXES: usize = 60;
const MAX_ROUNDS: usize = 4;

pub(super) fn remove(draft: &mut Draft) {
    draft.apply(&null_island(draft));
    for _ in 0..MAX_ROUNDS {
        if draft.control.is_cancelled() {
            return;
        }
        draft.unroll();
        let jumps = jumps(draft);
        let mut edits = spikes(draft, &jumps);
        let ends = bad_ends(draft, &jumps);
        let is_clear = |end: &Edit| {
            edits.iter().all(|e| e.fixes.start > end.fixes.end || e.fixes.end < end.fixes.start)
        };
        let ends: Vec<_> = ends.into_iter().filter(is_clear).collect();
        edits.extend(ends);
        let count = draft.fixes.len();
        draft.apply(&edits);
        if draft.fixes.len() == count {
            return;
        }
    }
}

/// For spikes that stand out only once other noise is gone.
pub(super) fn remove_spikes(draft: &mut Draft) {
    draft.apply(&spikes(draft, &jumps(draft)));
}

/// Receivers without a fix report 0°, 0°. A ship that really passes there has points close by.
fn null_island(draft: &Draft) -> Vec<Edit> {
    let is_zero = |[x, y]: [f64; 2]| x.abs() < 1e-6 && y.abs() < 1e-6;
    let is_far = |&[x, y]: &[f64; 2]| x.abs().max(y.abs()) > 0.05;
    let positions = &draft.track.positions;
    let mut edits = Vec::new();
    if draft.track.space == Space::Plane {
        return edits;
    }
    let mut start = 0;
    for run in
        draft.fixes.chunk_by(|a, b| is_zero(positions[a.index]) == is_zero(positions[b.index]))
    {
        let (first, last) = (run[0].index, run[run.len() - 1].index);
        if is_zero(positions[first]) {
            let before = positions[..first].iter().rfind(|&&position| !is_zero(position));
            let after = positions[last..].iter().find(|&&position| !is_zero(position));
            if before.or(after).is_some() && before.into_iter().chain(after).all(is_far) {
                edits.push(Edit::new(CutKind::BadFix, start..start + run.len()));
            }
        }
        start += run.len();
    }
    edits
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    /// Much longer than its neighbours, but there was time for it.
    Long,
    /// Much faster than its neighbours.
    Unlikely,
    /// Beyond anyone's acceleration.
    Impossible,
}

/// A step that stands out, from fix `from` to the next.
struct Jump {
    from: usize,
    length_m: f64,
    /// The speed and the length of the steps around it.
    usual_speed: f64,
    usual_step_m: f64,
    verdict: Verdict,
}

fn step_m(fixes: &[Fix], from: usize) -> f64 {
    fixes[from].distance_m(&fixes[from + 1])
}

fn speed(fixes: &[Fix], from: usize) -> f64 {
    fixes[from].speed_to(&fixes[from + 1])
}

fn is_impossible(draft: &Draft, length_m: f64, seconds: f64, usual_speed: f64) -> bool {
    let margin_m = LEAST_JUMP_M / draft.strength();
    if !draft.is_timed {
        return length_m > 5.0 * usual_speed * seconds + 2.0 * margin_m;
    }
    let expected_m = usual_speed * seconds;
    let by_speeding_up_m = (0.8 * seconds * seconds).min(70.0 * seconds);
    length_m > 1.5 * expected_m && length_m - expected_m > margin_m + by_speeding_up_m
}

fn jumps(draft: &Draft) -> Vec<Jump> {
    let fixes = &draft.fixes;
    let steps = fixes.len().saturating_sub(1);
    let jump = |from: usize| {
        let length_m = step_m(fixes, from);
        if length_m < LEAST_JUMP_M / draft.strength() || draft.control.is_cancelled() {
            return None;
        }
        let (seconds, own_speed) =
            (fixes[from + 1].clock_s - fixes[from].clock_s, speed(fixes, from));
        let sides = [from.saturating_sub(CONTEXT)..from, from + 1..(from + 1 + CONTEXT).min(steps)];
        let is_dwarfed =
            |at: usize| 1.5 * step_m(fixes, at) < length_m || 1.5 * speed(fixes, at) < own_speed;
        if !sides.iter().any(|side| side.clone().step_by(2).any(is_dwarfed)) {
            return None;
        }
        let [slower, faster] = medians(&sides, |at| speed(fixes, at))?;
        let [_, usual_step_m] = medians(&sides, |at| step_m(fixes, at))?;
        // Without times, a drawn route's long straights look like jumps, but its steps are uneven.
        let is_judgeable = draft.is_timed
            || length_m > 30.0 * usual_step_m.max(4.0)
            || (usual_step_m < 15.0 && stands_alone(fixes, from));
        // In a burst of wild fixes only the calm side tells the real speed.
        let is_wild = if draft.is_timed {
            own_speed > (3.0 * slower + 40.0).min(IMPOSSIBLE_M_PER_S.max(2.0 * slower))
        } else {
            length_m > 50.0 * slower + 200.0
        };
        let (verdict, usual_speed) = match () {
            () if is_judgeable && is_impossible(draft, length_m, seconds, faster) => {
                (Verdict::Impossible, faster)
            }
            () if is_wild => (Verdict::Impossible, slower),
            () if draft.is_timed
                && length_m > 25.0
                && own_speed > (4.0 * faster).max(faster + 3.0) =>
            {
                (Verdict::Unlikely, faster)
            }
            () if length_m > 3.0 * usual_step_m => (Verdict::Long, faster),
            () => return None,
        };
        Some(Jump { from, length_m, usual_speed, usual_step_m, verdict })
    };
    (0..steps).filter_map(jump).collect()
}

/// Whether few steps nearby come close to this one's length, unlike in a line that was thinned.
fn stands_alone(fixes: &[Fix], from: usize) -> bool {
    let nearby = from.saturating_sub(60)..(from + 60).min(fixes.len() - 1);
    nearby.filter(|&at| 3.0 * step_m(fixes, at) > step_m(fixes, from)).count() <= 4
}

/// The lower and the higher of the two sides' medians. A side of under four steps does not count.
fn medians(sides: &[Range<usize>; 2], value: impl Fn(usize) -> f64) -> Option<[f64; 2]> {
    let least = sides[0].len().max(sides[1].len()).clamp(2, 4);
    let median = |side: &Range<usize>| {
        let mut values = [0.0; CONTEXT];
        values.iter_mut().zip(side.clone()).for_each(|(slot, at)| *slot = value(at));
        (side.len() >= least).then(|| quantile(&mut values[..side.len()], 0.49))
    };
    let (before, after) = (median(&sides[0]), median(&sides[1]));
    let (a, b) = (before.or(after)?, after.or(before)?);
    Some([a.min(b), a.max(b)])
}

fn spikes(draft: &Draft, jumps: &[Jump]) -> Vec<Edit> {
    let (mut edits, mut next) = (Vec::new(), 0);
    while let Some(out) = jumps.get(next).filter(|_| !draft.control.is_cancelled()) {
        next += 1;
        let later = &jumps[next..(next + LOOK_AHEAD).min(jumps.len())];
        // The jump that starts a likelier spike of its own is not the way back.
        let starts_own_spike = |nth: usize| {
            later.get(nth + 1).is_some_and(|back| {
                let is_briefer =
                    2 * (back.from - later[nth].from) + BRIEF < later[nth].from - out.from;
                (is_briefer || out.verdict < back.verdict) && is_spike(draft, &later[nth], back)
            })
        };
        // In a burst of wild fixes some land near the route by chance; the burst ends where calm returns.
        let ends_calmly = |back: &Jump| {
            let next = back.from + 1;
            next + 1 == draft.fixes.len()
                || speed(&draft.fixes, next) <= 3.0 * out.usual_speed + LEAST_JUMP_M
        };
        let first = |calmly: bool| {
            later
                .iter()
                .position(|back| (!calmly || ends_calmly(back)) && is_spike(draft, out, back))
        };
        if let Some(nth) =
            first(true).or_else(|| first(false)).filter(|&nth| !starts_own_spike(nth))
        {
            edits.push(Edit::new(CutKind::Spike, out.from + 1..later[nth].from + 1));
            next += nth + 1;
        }
    }
    edits
}

fn is_spike(draft: &Draft, out: &Jump, back: &Jump) -> bool {
    let fixes = &draft.fixes;
    let (before, after, count) = (out.from, back.from + 1, back.from - out.from);
    let (weaker, stronger) = (out.verdict.min(back.verdict), out.verdict.max(back.verdict));
    let (shorter_m, longer_m) = (out.length_m.min(back.length_m), out.length_m.max(back.length_m));
    let inner_m = fixes[back.from].along_m - fixes[before + 1].along_m;
    let chord_m = || draft.track.space.distance_m(draft.position(before), draft.position(after));
    let is_evident = match (weaker, stronger) {
        (Verdict::Impossible, _) if draft.is_timed => {
            count <= BRIEF.max(before.min(fixes.len() - after) * 2)
        }
        // Without times, a ride away and back looks the same, but a shifted run keeps pace with the route.
        (Verdict::Impossible, _) => {
            count <= BRIEF
                || (count <= before.min(fixes.len() - after)
                    && (chord_m() >= 0.6 * inner_m.min(count as f64 * out.usual_step_m)))
        }
        (_, Verdict::Impossible) => {
            count <= BRIEF || (draft.is_timed && count <= 8 * BRIEF && inner_m < 0.5 * shorter_m)
        }
        (Verdict::Unlikely, _) => count <= 2,
        _ => false,
    };
    if !is_evident {
        return false;
    }
    let chord_m = chord_m();
    let seconds = fixes[after].clock_s - fixes[before].clock_s;
    let usual_speed = out
        .usual_speed
        .max(back.usual_speed)
        .min(2.0 * out.usual_speed.min(back.usual_speed) + 5.0);
    let saved_m = fixes[after].along_m - fixes[before].along_m - chord_m;
    let returns = chord_m <= 1.5 * usual_speed * seconds + LEAST_JUMP_M + 0.2 * shorter_m
        && saved_m >= 0.6 * longer_m;
    // Only a drawn route comes back to the very same point.
    let is_drawn = !draft.is_timed && chord_m == 0.0 && usual_speed > 5.0;
    returns && !is_drawn && is_displaced(&fixes[before..=after], usual_speed, [shorter_m, longer_m])
}

/// Whether the fixes between the two ends are wild, or a shifted copy of the straight way between
/// them. A shifted bend tells more of the route than its shift spoils, so it stays.
fn is_displaced(fixes: &[Fix], usual_speed: f64, [shorter_m, longer_m]: [f64; 2]) -> bool {
    let (before, inner, after) =
        (fixes[0].xy, &fixes[1..fixes.len() - 1], fixes[fixes.len() - 1].xy);
    let is_calm = |pair: &&[Fix]| speed(pair, 0) <= 3.0 * usual_speed + 3.0;
    let calm_m: f64 = inner.windows(2).filter(is_calm).map(|pair| step_m(pair, 0)).sum();
    let is_wild =
        inner[inner.len() - 1].along_m - inner[0].along_m > 2.0 * calm_m + 0.5 * shorter_m;
    if calm_m < 0.3 * shorter_m {
        return is_wild || 3.0 * shorter_m > longer_m;
    }
    // Take away the shift, which the first and the last displaced fix both show.
    let (first, last) = (inner[0].xy, inner[inner.len() - 1].xy);
    let shift = [0, 1].map(|axis| (first[axis] - before[axis]).midpoint(last[axis] - after[axis]));
    let strays = |fix: &Fix| {
        distance_to_segment([fix.xy[0] - shift[0], fix.xy[1] - shift[1]], before, after)
            > 0.4 * shorter_m
    };
    // If the two jumps do not undo each other, one of them is partly a real turn.
    let leftover_m = (first[0] - before[0] + after[0] - last[0])
        .hypot(first[1] - before[1] + after[1] - last[1]);
    let jumping_s = inner[0].clock_s - fixes[0].clock_s + fixes[fixes.len() - 1].clock_s
        - inner[inner.len() - 1].clock_s;
    let cancels = leftover_m <= 1.2 * usual_speed * jumping_s + 0.35 * shorter_m;
    3.0 * shorter_m > longer_m && cancels && !inner.iter().any(strays)
}

fn bad_ends(draft: &Draft, jumps: &[Jump]) -> Vec<Edit> {
    let (fixes, total) = (&draft.fixes, draft.fixes.len());
    let is_cut_off = |jump: &Jump, outside: Range<usize>| {
        let count = outside.len();
        let own_m = fixes[outside.end - 1].along_m - fixes[outside.start].along_m;
        let is_impossible = jump.verdict == Verdict::Impossible;
        let is_remote = jump.length_m > 30.0 * jump.usual_step_m && jump.length_m > REMOTE_M;
        // Without times, one long leg among others is a drawn route, or a ride between two walks.
        let has_a_peer = || {
            let is_inner = |other: &&Jump| {
                (3..total.saturating_sub(4)).contains(&other.from) && other.from != jump.from
            };
            jumps.iter().filter(is_inner).any(|other| 4.0 * other.length_m > jump.length_m)
        };
        match count {
            _ if 3 * count > total || (!draft.is_timed && has_a_peer()) => false,
            ..=3 if is_remote => true,
            // A few fast steps in a row may be a drive that the recording ends with.
            ..=3 if own_m > 0.5 * jump.length_m => {
                draft.is_timed && speed(fixes, jump.from) > 60.0 && is_impossible
            }
            ..=3 => is_impossible && (draft.is_timed || jump.length_m > 15.0 * jump.usual_step_m),
            _ if draft.is_timed => is_impossible && jump.length_m > (4.0 * own_m).max(50.0),
            _ => {
                is_impossible
                    && jump.length_m > 50.0
                    && own_m < 0.2 * count as f64 * jump.usual_step_m
            }
        }
    };
    let start = jumps.iter().take(LOOK_AHEAD).map(|jump| (jump, 0..jump.from + 1));
    let end = jumps.iter().rev().take(LOOK_AHEAD).map(|jump| (jump, jump.from + 1..total));
    let first_cut_off = |ends: &mut dyn Iterator<Item = (&Jump, Range<usize>)>| {
        ends.filter(|(jump, outside)| is_cut_off(jump, outside.clone()))
            .map(|(_, outside)| outside)
            .next()
    };
    let found =
        [first_cut_off(&mut { start }).or_else(|| cold_start(draft)), first_cut_off(&mut { end })];
    found.into_iter().flatten().map(|outside| Edit::new(CutKind::BadFix, outside)).collect()
}

/// First fixes that slide in at speed and then halt more abruptly than any vehicle can.
fn cold_start(draft: &Draft) -> Option<Range<usize>> {
    let fixes = &draft.fixes;
    let settles_at = |&at: &usize| {
        let after =
            quantile(&mut std::array::from_fn::<_, CONTEXT, _>(|nth| speed(fixes, at + nth)), 0.5);
        let too_fast = 3.0 * after + 6.0 * (fixes[at + 1].clock_s - fixes[at].clock_s).max(1.0);
        (0..at).all(|from| speed(fixes, from) > too_fast)
            && speed(fixes, at) < 2.0 * after + 1.0
            && fixes[at].along_m > 50.0
    };
    let last = COLD_START_FIXES.min(fixes.len().saturating_sub(CONTEXT + 1) / 3);
    (2..last).find(settles_at).filter(|_| draft.is_timed).map(|at| 0..at)
}
