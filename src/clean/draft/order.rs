//! Whether a segment's points were written out of time order.

use std::ops::Range;

use crate::clean::body::POOR_FIX_M;
use crate::track::Track;

/// Sorting is right only if its joins are this much shorter than the jumps that it removes.
/// Sorting by wrong times makes them longer.
const MAX_JOIN_SHARE: f64 = 0.25;

/// The points as blocks in time order, and the length that this order saves.
pub(super) fn by_time(track: &Track, points: Range<usize>) -> Option<(Vec<Range<usize>>, f64)> {
    let time = |index: usize| track.time(index);
    let is_timed = points.clone().all(|index| time(index).is_some());
    if !is_timed || points.clone().is_sorted_by_key(time) {
        return None;
    }
    let mut sorted: Vec<_> = points.clone().collect();
    sorted.sort_by(|&a, &b| time(a).unwrap_or(0.0).total_cmp(&time(b).unwrap_or(0.0)));
    let blocks: Vec<_> =
        sorted.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect();

    let step_m =
        |from: usize, to: usize| track.space.distance_m(track.positions[from], track.positions[to]);
    let joins_m: f64 = blocks.windows(2).map(|pair| step_m(pair[0].end - 1, pair[1].start)).sum();
    let later_blocks = blocks.iter().filter(|block| block.start > points.start);
    let jumps_m: f64 = later_blocks.map(|block| step_m(block.start - 1, block.start)).sum();
    let is_plainly_better = jumps_m >= POOR_FIX_M && joins_m <= MAX_JOIN_SHARE * jumps_m;
    is_plainly_better.then_some((blocks, jumps_m - joins_m))
}
