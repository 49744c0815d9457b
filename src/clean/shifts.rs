//! Small spikes at speed. A reflection off a building shifts the position by less than a step or
//! two, which hardly changes the speed, but no vehicle can change its velocity that abruptly.

use super::CutKind;
use super::draft::{Draft, Edit, Fix, quantile};
use crate::geometry::{distance, distance_to_segment};

const LEAST_SHIFT_M: f64 = 7.0;
/// Hard braking or cornering, in m/s².
const MAX_ACCELERATION: f64 = 3.0;
const MAX_STEP_S: f64 = 3.0;
const MAX_DURATION_S: f64 = 30.0;
/// The steps on each side that give the velocity.
const CONTEXT: usize = 3;

pub(super) fn remove(draft: &mut Draft) {
    if !draft.is_timed {
        return;
    }
    let fixes = &draft.fixes;
    let least_m = LEAST_SHIFT_M / draft.strength();
    let steps = CONTEXT..fixes.len().saturating_sub(CONTEXT + 1);
    let shifts: Vec<_> =
        steps.filter_map(|from| Some((from, shift(fixes, from, least_m)?))).collect();
    let (mut edits, mut next) = (Vec::new(), 0);
    while let Some(&(out, away)) = shifts.get(next).filter(|_| !draft.control.is_cancelled()) {
        next += 1;
        let in_time =
            |(back, _): &&(usize, _)| fixes[*back].clock_s - fixes[out].clock_s <= MAX_DURATION_S;
        let returns =
            |&(back, home): &(usize, [f64; 2])| is_shifted(&fixes[out..=back + 1], away, home);
        if let Some(nth) = shifts[next..].iter().take(8).take_while(in_time).position(returns) {
            edits.push(Edit::new(CutKind::Spike, out + 1..shifts[next + nth].0 + 1));
            next += nth + 1;
        }
    }
    draft.apply(&edits);
}

/// How far the step from `from` ends from where its neighbours lead, if that stands out.
fn shift(fixes: &[Fix], from: usize, least_m: f64) -> Option<[f64; 2]> {
    let seconds = |at: usize| fixes[at + 1].clock_s - fixes[at].clock_s;
    let velocity =
        |at: usize| [0, 1].map(|axis| (fixes[at + 1].xy[axis] - fixes[at].xy[axis]) / seconds(at));
    let (own, own_s) = (velocity(from), seconds(from));
    let least_m = least_m + MAX_ACCELERATION * own_s * own_s;
    let differs = |at: usize| distance(own, velocity(at)) * own_s > 0.7 * least_m;
    if own_s > MAX_STEP_S || !differs(from - 1) || !differs(from + 1) {
        return None;
    }
    let around: [_; 2 * CONTEXT] =
        std::array::from_fn(|nth| velocity(from - CONTEXT + nth + usize::from(nth >= CONTEXT)));
    let usual = [0, 1].map(|axis| quantile(&mut around.map(|velocity| velocity[axis]), 0.5));
    let scatter = quantile(&mut around.map(|velocity| distance(velocity, usual)), 0.4);
    let surprise = distance(own, usual);
    (surprise * own_s > least_m && surprise > 3.0 * scatter)
        .then(|| [0, 1].map(|axis| (own[axis] - usual[axis]) * own_s))
}

/// Whether the fixes between the ends are the straight way between them, moved `away`.
fn is_shifted(fixes: &[Fix], away: [f64; 2], home: [f64; 2]) -> bool {
    let (before, after) = (&fixes[0], &fixes[fixes.len() - 1]);
    let size_m = distance([0.0; 2], away);
    let fits = |fix: &Fix| {
        distance_to_segment([fix.xy[0] - away[0], fix.xy[1] - away[1]], before.xy, after.xy)
            <= 3.0 + 0.4 * size_m
    };
    distance(away, home.map(|c| -c)) <= 0.5 * size_m
        && after.along_m - before.along_m - before.distance_m(after) >= 0.3 * size_m
        && fixes[1..fixes.len() - 1].iter().all(fits)
}
