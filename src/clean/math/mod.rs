//! Arithmetic that knows nothing of recordings.

pub(super) mod extent;
pub(super) mod numbers;
pub(super) mod spline;
pub(super) mod vector;
pub(super) mod viterbi;
