//! The steps of a cleaned track.

use crate::track::Track;

/// Whether the step to a point is not one that was recorded.
pub(super) fn is_new_step(cleaned: &Track, to: usize) -> bool {
    let origins = to.checked_sub(1).and_then(|from| cleaned.origin(from)).zip(cleaned.origin(to));
    origins.is_none_or(|(from, to)| from.index + 1 != to.index || from.is_moved() || to.is_moved())
}

/// The length of the step to a point, which is 0 across a gap between segments.
pub(super) fn step_m(cleaned: &Track, to: usize) -> f64 {
    let from = to.saturating_sub(1).max(cleaned.segment_of(to).points.start);
    cleaned.metres_between(from, to)
}
