//! Wrong turns and dead ends: real movement, which only `route` removes. Others suggest them.

use super::draft::{Draft, Edit, knots};
use super::tangles::{detours, goes_on};
use super::{CutKind, Preset};
use crate::track::Field;

/// A hairpin stays below this; a dead end is far above.
const LEAST_DILATION: f64 = 5.0;
const SUGGESTED_UP_TO_M: f64 = 500.0;
const LEAST_SIZE_M: f64 = 12.0;
/// The way back rejoins the route within this distance, and this height.
const MOUTH_M: f64 = 15.0;
const MOUTH_HEIGHT_M: f64 = 12.0;
/// This far from the mouth, the way in and the way on must have parted.
const PARTING_M: f64 = 35.0;

pub(super) fn find(draft: &mut Draft) {
    let limit_m = draft.settings.size_limit_m();
    let largest_m = limit_m.max(SUGGESTED_UP_TO_M);
    let knots = knots(&draft.fixes, 4.0);
    let proposals =
        detours(draft, &knots, LEAST_DILATION.max(draft.settings.alpha), 4.0 * largest_m);
    if proposals.is_empty() {
        return;
    }
    let whole_size_m = draft.size_m(0, draft.fixes.len() - 1);
    let mut edits = Vec::new();
    for (from, to) in proposals {
        let (from, to) = mouth(draft, from, to);
        let (a, b, size_m) = (draft.fixes[from], draft.fixes[to], draft.size_m(from, to));
        let (path_m, gap_m) = (b.along_m - a.along_m, a.distance_m(&b));
        let heights = draft
            .track
            .value(Field::Elevation, a.index)
            .zip(draft.track.value(Field::Elevation, b.index));
        let rejoins = gap_m <= MOUTH_M
            && path_m >= LEAST_DILATION * gap_m
            && heights.is_none_or(|(a, b)| (a - b).abs() <= MOUTH_HEIGHT_M.max(0.1 * path_m));
        // What makes up much of the outing is the outing, not a mistake in it.
        let is_aside = path_m <= 0.4 * draft.length_m() && size_m <= 0.6 * whole_size_m;
        let parts = [1.0, 2.0].into_iter().all(|times| {
            goes_on(&draft.fixes, from, to, times * PARTING_M)
                .is_none_or(|share| share * times >= 0.75)
        });
        if rejoins && is_aside && parts && (LEAST_SIZE_M..=largest_m).contains(&size_m) {
            let edit = Edit::new(CutKind::Detour, from + 1..to);
            if draft.settings.preset == Preset::Route && size_m <= limit_m {
                draft.crossings.retain(|crossing| !(a.index..b.index).contains(&crossing.0));
                edits.push(edit);
            } else {
                draft.suggest(&edit);
            }
        }
    }
    draft.apply(&edits);
}

/// A shortcut starts as early as it may, and so cuts the corners of the junction. This moves its
/// ends in to where the two ways really meet.
fn mouth(draft: &Draft, from: usize, to: usize) -> (usize, usize) {
    let fixes = &draft.fixes;
    let reach_m = (1.5 * fixes[from].distance_m(&fixes[to]) + MOUTH_M)
        .min(0.45 * (fixes[to].along_m - fixes[from].along_m));
    let inward = |end: usize, all: &mut dyn Iterator<Item = usize>| {
        let near: Vec<_> = all
            .take_while(|&at| (fixes[at].along_m - fixes[end].along_m).abs() <= reach_m)
            .collect();
        near.iter().copied().step_by(near.len() / 100 + 1).collect::<Vec<_>>()
    };
    let (starts, ends) = (inward(from, &mut (from..to)), inward(to, &mut (from + 1..=to).rev()));
    let cost = |&(a, b): &(usize, usize)| {
        fixes[a].along_m - fixes[b].along_m + 3.0 * fixes[a].distance_m(&fixes[b])
    };
    let pairs =
        starts.iter().flat_map(|&a| ends.iter().map(move |&b| (a, b))).filter(|(a, b)| a + 1 < *b);
    pairs.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or((from, to))
}
