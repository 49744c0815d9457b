//! Where a long segment can be divided without dividing any noise.

use super::draft::Fix;

/// Few enough to stay in the processor's cache, and enough for seams to be rare.
const PART_FIXES: usize = 8192;
/// On each side of a seam the line runs straight for this long.
const STRAIGHT_M: f64 = 80.0;
const MAX_DILATION: f64 = 1.25;

/// The first fix, the fixes at which parts meet, and the last fix.
pub(super) fn seams(fixes: &[Fix]) -> Vec<usize> {
    let is_calm = |&at: &usize| {
        let reaching = |along_m: f64| {
            &fixes[fixes.partition_point(|fix| fix.along_m < along_m).min(fixes.len() - 1)]
        };
        let (before, after) =
            (reaching(fixes[at].along_m - STRAIGHT_M), reaching(fixes[at].along_m + STRAIGHT_M));
        before.distance_m(after) * MAX_DILATION
            > (after.along_m - before.along_m).max(2.0 * STRAIGHT_M)
    };
    let next = |&seam: &usize| {
        (seam + PART_FIXES..fixes.len().saturating_sub(PART_FIXES / 2)).step_by(32).find(is_calm)
    };
    std::iter::successors(Some(0), next).chain(fixes.len().checked_sub(1)).collect()
}
