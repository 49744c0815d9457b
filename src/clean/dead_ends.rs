//! Wrong turns and dead ends: real movement, which only `route` removes. Others suggest them.

use super::detours::{Search, detours, goes_on, mouth};
use super::draft::{Draft, Edit, Hold};
use super::{CutKind, Preset};
use crate::track::Field;

/// A hairpin stays below this; a dead end is far above.
const LEAST_DILATION: f64 = 5.0;
const RETRACING_DILATION: f64 = 30.0;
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
    let alpha = LEAST_DILATION.max(draft.settings.alpha);
    let proposals = detours(
        draft,
        Search { alpha, longest_path_m: 4.0 * largest_m, spacing_m: 4.0, firmest: Hold::Named },
    );
    if proposals.is_empty() {
        return;
    }
    let whole_size_m = draft.size_m(0, draft.fixes.len() - 1);
    let ends_apart_m = draft.fixes[0].distance_m(&draft.fixes[draft.fixes.len() - 1]);
    let mut edits = Vec::new();
    for (from, to) in proposals {
        let (from, to) = mouth(&draft.fixes, from, to);
        let (a, b, size_m) = (draft.fixes[from], draft.fixes[to], draft.size_m(from, to));
        let (path_m, gap_m) = (b.along_m - a.along_m, a.distance_m(&b));
        let heights = draft
            .track
            .value(Field::Elevation, a.index)
            .zip(draft.track.value(Field::Elevation, b.index));
        let rejoins = gap_m <= MOUTH_M
            && path_m >= LEAST_DILATION * gap_m
            && heights.is_none_or(|(a, b)| (a - b).abs() <= MOUTH_HEIGHT_M.max(0.1 * path_m));
        // What makes up much of a round trip is the trip, not a mistake in it.
        let is_aside = ends_apart_m > size_m
            || (path_m <= 0.4 * draft.length_m() && size_m <= 0.6 * whole_size_m);
        // At an end of the segment only an exact retracing tells a false start from a hairpin.
        let parts_within = |times: f64| {
            goes_on(&draft.fixes, from, to, times * PARTING_M)
                .map_or(path_m >= RETRACING_DILATION * gap_m, |share| share * times >= 0.75)
        };
        let parts = parts_within(1.0) && parts_within(2.0);
        if rejoins && is_aside && parts && (LEAST_SIZE_M..=largest_m).contains(&size_m) {
            let edit = Edit::new(CutKind::Detour, from + 1..to);
            if draft.settings.preset == Preset::Route && size_m <= limit_m {
                edits.push(edit);
            } else {
                draft.suggest(&edit);
            }
        }
    }
    draft.apply(&edits);
}
