//! True movement: the parts of good recordings in which the body plainly moves.

use super::second::{Reading, Second, Stretch, each_second};
use crate::plane::{Xy, centre_and_spread, length, median, path_m};
use crate::sources::Role;

/// Sparser fixes do not show the bends.
const LONGEST_INTERVAL_S: f64 = 5.0;
/// A step that takes longer, or misses by more than this and its neighbours' length, is left out.
const LONGEST_STEP_S: f64 = 15.0;
const JUMP_M: f64 = 10.0;
/// Travel gets this far, by a way this straight, within this time on each side.
const TRAVEL_M: f64 = 6.0;
const TRAVEL_STRAIGHTNESS: f64 = 0.7;
const TRAVEL_S: usize = 10;
/// Faster than this is no drift. With steps on the cadence sensor, a third of it is enough.
const BRISK_M_PER_S: f64 = 2.2;
/// Less time than this without any of those signs is a turn.
const TURN_S: usize = 12;
/// A rest becomes a straight line, of at most this duration.
const LONGEST_REST_S: usize = 40;
/// In a good recording of travel, slight smoothing takes less than this off the length.
const MOST_ROUGHNESS: f64 = 0.015;
/// The lengths of a stretch, and the most that are taken from one recording.
const STRETCH_S: usize = 1800;
const PLAY_S: usize = 600;
const MOST_STRETCHES: usize = 8;
/// Play covers this many times its spread.
const PLAY_SPREADS: f64 = 20.0;
const WIDEST_PLAY_M: f64 = 60.0;

pub(super) fn of(readings: &[Reading], role: Role) -> Vec<Stretch> {
    let interval_s = median(readings.array_windows().map(|[a, b]| b.0 - a.0));
    if interval_s > LONGEST_INTERVAL_S || interval_s.is_nan() {
        return Vec::new();
    }
    let whole = without_rests(&each_second(&without_jumps(readings)));
    let seconds = if role == Role::Play { PLAY_S } else { STRETCH_S };
    let usable = whole.chunks(seconds).filter(|stretch| 3 * stretch.len() >= seconds);
    let chosen = |stretch: &[Second]| match role {
        Role::Travel => steadied(stretch),
        Role::Play => is_play(stretch).then(|| stretch.to_vec()),
        _ => Some(stretch.to_vec()),
    };
    let all: Vec<_> = usable.filter_map(chosen).collect();
    let step = all.len().div_ceil(MOST_STRETCHES).max(1);
    all.into_iter().step_by(step).collect()
}

/// Closes up the gaps and the jumps, by moving all that follows.
fn without_jumps(readings: &[Reading]) -> Vec<Reading> {
    let mut closed = Vec::from_iter(readings.first().copied());
    for [before, from, to, after] in readings.array_windows() {
        let velocity = |a: &Reading, b: &Reading| (b.1.xy - a.1.xy) / (b.0 - a.0);
        let (seconds, step) = (to.0 - from.0, to.1.xy - from.1.xy);
        let expected_m = length(velocity(before, from)).min(length(velocity(to, after))) * seconds;
        if seconds > LONGEST_STEP_S || length(step) > JUMP_M + 2.0 * expected_m {
            continue;
        }
        let (last_s, last) = closed[closed.len() - 1];
        let rise_m = to.1.elevation_m - from.1.elevation_m;
        let elevation_m =
            if last.elevation_m.is_nan() { to.1.elevation_m } else { last.elevation_m + rise_m };
        closed.push((last_s + seconds, Second { xy: last.xy + step, elevation_m, ..to.1 }));
    }
    closed
}

fn places(stretch: &[Second]) -> impl Iterator<Item = Xy> + Clone {
    stretch.iter().map(|second| second.xy)
}

fn is_moving(stretch: &[Second], at: usize) -> bool {
    let around =
        |reach: usize| &stretch[at.saturating_sub(reach)..(at + reach + 1).min(stretch.len())];
    let chord_m = |part: &[Second]| length(part[part.len() - 1].xy - part[0].xy);
    let (wide, close) = (around(TRAVEL_S), around(2));
    let m_per_s = chord_m(close) / close.len().saturating_sub(1).max(1) as f64;
    chord_m(wide) >= TRAVEL_M.max(TRAVEL_STRAIGHTNESS * path_m(places(wide)))
        || m_per_s >= BRISK_M_PER_S / if stretch[at].cadence_rpm > 0.0 { 3.0 } else { 1.0 }
}

/// The drift at a rest is no movement, so it must not become part of the truth.
fn without_rests(stretch: &[Second]) -> Stretch {
    let marked: Vec<_> =
        (0..stretch.len()).map(|at| (is_moving(stretch, at), stretch[at])).collect();
    let mut moving = Vec::new();
    for run in marked.chunk_by(|a, b| a.0 == b.0) {
        let ((is_moving, first), (_, last)) = (run[0], run[run.len() - 1]);
        if is_moving || run.len() < TURN_S {
            moving.extend(run.iter().map(|(_, second)| *second));
            continue;
        }
        let seconds = run.len().min(LONGEST_REST_S.max(length(last.xy - first.xy) as usize));
        for (nth, (_, second)) in run[..seconds].iter().enumerate() {
            let share = nth as f64 / seconds as f64;
            moving.push(Second {
                xy: first.xy + (last.xy - first.xy) * share,
                elevation_m: first.elevation_m + (last.elevation_m - first.elevation_m) * share,
                ..*second
            });
        }
    }
    moving
}

/// Without its own jitter. `None` if there was much of that.
fn steadied(stretch: &[Second]) -> Option<Stretch> {
    let mean = |[a, b, c]: &[Second; 3]| Second {
        xy: (a.xy + b.xy * 2.0 + c.xy) / 4.0,
        elevation_m: (a.elevation_m + 2.0 * b.elevation_m + c.elevation_m) / 4.0,
        is_logged: true,
        ..*b
    };
    let mut steady = stretch.to_vec();
    for _ in 0..3 {
        steady = steady.array_windows().map(mean).collect();
    }
    let is_good = path_m(places(&stretch[3..stretch.len() - 3]))
        <= (1.0 + MOST_ROUGHNESS) * path_m(places(&steady));
    is_good.then_some(steady)
}

/// To and fro on one patch of ground. Laps of a track are too wide for that.
fn is_play(stretch: &[Second]) -> bool {
    let (_, spread_m) = centre_and_spread(places(stretch));
    let sharp_turns = stretch.array_windows::<7>().filter(|[a, _, _, b, _, _, c]| {
        let (early, late) = (b.xy - a.xy, c.xy - b.xy);
        early.x * late.x + early.y * late.y < 0.0
    });
    spread_m <= WIDEST_PLAY_M
        && path_m(places(stretch)) >= PLAY_SPREADS * spread_m
        && 30 * sharp_turns.count() >= stretch.len()
}
