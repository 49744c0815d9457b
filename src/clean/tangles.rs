//! Small false loops and back-steps. The paper's shortcut proposes them; those that the route
//! passes straight through are untangled by both operations.

use super::cut::Via;
use super::detours::{Search, detours, goes_on, mouth};
use super::draft::{Draft, Edit, Hold};
use super::extent::Extent;
use super::{CutKind, strict};

/// A real spur or loop is hardly ever this small.
const MAX_SIZE_M: f64 = 10.0;
const LEAST_EXTRA_M: f64 = 2.0;

pub(super) fn remove(draft: &mut Draft) {
    let max_size_m = MAX_SIZE_M * draft.strength();
    let search = Search {
        alpha: draft.settings.alpha,
        longest_path_m: 5.0 * max_size_m,
        spacing_m: 0.5,
        firmest: Hold::Free,
    };
    let mut edits = Vec::new();
    for (from, to) in detours(draft, search) {
        // A fix to spare on each side, so that a crossing at the mouth lies inside.
        let (inner_from, inner_to) = mouth(&draft.fixes, from, to);
        let (from, to) = (inner_from.saturating_sub(1).max(from), (inner_to + 1).min(to));
        let (a, b) = (&draft.fixes[from], &draft.fixes[to]);
        let size_m = Extent::of(draft.fixes[from..=to].iter().map(|fix| fix.xy)).size_m();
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
    let (mut before, mut waiting) = (from, Vec::new());
    for via in left {
        match via {
            Via::New(position) => waiting.push(position),
            Via::Kept(offset) => {
                let gap = [before, from + offset].map(|at| draft.fixes[at].index);
                draft.crossings.extend(waiting.drain(..).map(|position| (gap, position)));
                before = from + offset;
                edit.keep.extend(Some(before).filter(|at| edit.fixes.contains(at)));
            }
        }
    }
    (edit.keep.len() < edit.fixes.len()).then_some(edit)
}
