//! Small false loops and back-steps. The paper's shortcut proposes them; those that the route
//! passes straight through are untangled by both operations.

use super::cut::Via;
use super::draft::{Draft, Edit, Fix, Hold};
use super::{CutKind, strict};
use crate::geometry::{Shortcutter, distance};

/// A real spur or loop is hardly ever this small.
const MAX_SIZE_M: f64 = 10.0;
const LEAST_EXTRA_M: f64 = 2.0;

pub(super) fn remove(draft: &mut Draft) {
    let max_size_m = MAX_SIZE_M * draft.strength();
    let all: Vec<_> = (0..draft.fixes.len()).collect();
    let mut edits = Vec::new();
    for (from, to) in detours(draft, &all, draft.settings.alpha, 5.0 * max_size_m) {
        let (a, b) = (&draft.fixes[from], &draft.fixes[to]);
        let size_m = draft.size_m(from, to);
        let is_tangle = b.along_m - a.along_m - a.distance_m(b) >= LEAST_EXTRA_M
            && size_m <= max_size_m
            && goes_on(&draft.fixes, from, to, 2.0 * max_size_m).is_none_or(|share| share >= 1.1)
            && draft.may_straighten(from, to);
        if is_tangle {
            edits.extend(untangle(draft, from, to));
        }
    }
    draft.apply(&edits);
}

fn untangle(draft: &mut Draft, from: usize, to: usize) -> Option<Edit> {
    let line: Vec<_> = (from..=to).map(|at| draft.position(at)).collect();
    let left = strict::untangled(
        draft.track.space,
        &line,
        draft.settings.operations(),
        f64::INFINITY,
        draft.control,
    );
    let is_loop = crate::geometry::is_simple(
        &draft.fixes[from..=to].iter().map(|fix| fix.xy).collect::<Vec<_>>(),
    ) == Ok(false);
    let mut edit = Edit::new(if is_loop { CutKind::Loop } else { CutKind::Wobble }, from + 1..to);
    let mut before = from;
    for via in left {
        match via {
            Via::Kept(offset) => before = from + offset,
            Via::New(position) => draft.crossings.push((draft.fixes[before].index, position)),
        }
        edit.keep.extend(
            Some(before).filter(|at| edit.fixes.contains(at) && edit.keep.last() != Some(at)),
        );
    }
    for at in [from, to] {
        draft.fixes[at].hold = draft.fixes[at].hold.max(Hold::Timing);
    }
    (edit.keep.len() < edit.fixes.len()).then_some(edit)
}

/// The ends of the α-detours among the fixes at `knots` whose path is at most `longest_m`.
pub(super) fn detours(
    draft: &Draft,
    knots: &[usize],
    alpha: f64,
    longest_m: f64,
) -> Vec<(usize, usize)> {
    let curve: Vec<_> = knots.iter().map(|&at| draft.fixes[at].xy).collect();
    let along_m = |knot: usize| draft.fixes[knots[knot]].along_m;
    let mut last = 0;
    let reach_of = |knot: usize| {
        while last + 1 < knots.len() && along_m(last + 1) - along_m(knot) <= longest_m {
            last += 1;
        }
        last
    };
    let reach: Vec<_> = (0..knots.len()).map(reach_of).collect();
    let (epsilon, control) = (draft.settings.epsilon, draft.control);
    let kept = Shortcutter { curve: &curve, alpha, epsilon, reach: Some(&reach), control }.kept();
    let shortcuts = kept.windows(2).filter(|pair| pair[1] > pair[0] + 1 && !control.is_cancelled());
    shortcuts.map(|pair| (knots[pair[0]], knots[pair[1]])).collect()
}

/// How much the route has opened up `distance_m` before `from` and after `to`, as a share of that
/// distance: 2 if it goes straight on, and 0 if it retraces its steps, as at the tip of an
/// out-and-back. `None` where the segment ends sooner.
pub(super) fn goes_on(fixes: &[Fix], from: usize, to: usize, distance_m: f64) -> Option<f64> {
    let at_length = |along_m: f64| {
        let next = fixes.partition_point(|fix| fix.along_m < along_m);
        let (a, b) = (fixes.get(next.checked_sub(1)?)?, fixes.get(next)?);
        Some(crate::geometry::lerp(a.xy, b.xy, (along_m - a.along_m) / (b.along_m - a.along_m)))
    };
    let (before, after) =
        (at_length(fixes[from].along_m - distance_m)?, at_length(fixes[to].along_m + distance_m)?);
    Some((distance(before, after) - fixes[from].distance_m(&fixes[to])) / distance_m)
}
