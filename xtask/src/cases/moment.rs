//! One second of a case while it is being made.

use crate::material::Second;
use crate::plane::Xy;

#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub truth: Second,
    /// What the receiver adds to the true position and elevation.
    pub error: Xy,
    pub elevation_error_m: f64,
    pub is_resting: bool,
    /// The logger can write a fix in this second.
    pub has_fix: bool,
    /// The logger's clock does not count this second.
    pub is_paused: bool,
}

impl Moment {
    pub(super) fn of(truth: Second) -> Self {
        Self {
            truth,
            error: Xy::zero(),
            elevation_error_m: 0.0,
            is_resting: false,
            has_fix: truth.is_logged,
            is_paused: false,
        }
    }

    pub(super) fn recorded(&self) -> Xy {
        self.truth.xy + self.error
    }

    pub(super) fn record_at(&mut self, xy: Xy) {
        self.error = xy - self.truth.xy;
    }
}
