//! What a model proposes.

use std::ops::Range;

use crate::clean::cut::Cause;
use crate::clean::math::vector::Vector;
use crate::track::Position;

/// It names fixes by their place in the line.
pub(crate) struct Change {
    pub cause: Cause,
    pub confidence: f64,
    pub fixes: Range<usize>,
    /// The line that replaces `fixes`, in order.
    pub line: Vec<Corner>,
}

impl Change {
    pub(crate) fn removing(fixes: Range<usize>, cause: Cause, confidence: f64) -> Self {
        Self { cause, confidence, fixes, line: Vec::new() }
    }
}

/// A point of a proposed line.
#[derive(Clone, Copy)]
pub(crate) enum Corner {
    /// The fix at this place in the line, put here on the plane.
    Fix(usize, Vector),
    Crossing(Position),
}
