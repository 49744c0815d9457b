//! Where was the receiver?
//!
//! The noise sets a [span] for each fix, and a robust spline averages over it. Where the
//! recording is good the span is one fix, and nothing moves.

mod estimate;
mod judge;
mod span;

use rayon::prelude::*;

use crate::clean::draft::{Change, Draft, Fix};
use crate::clean::evidence::recurrence::Passes;
use crate::clean::evidence::sensors::Sensors;
use crate::clean::math::numbers::runs_of_true;
use estimate::Smoother;
use judge::Judge;

/// A span of fewer fixes than this moves nothing.
const LEAST_WIDTH: f32 = 1.01;

pub(super) fn find(draft: &Draft) -> Vec<Change> {
    let smoother = Smoother { draft, widths: span::widths(draft), interval_s: draft.interval_s() };
    let is_noisy = |(&width, fix): (&f32, &Fix)| width > LEAST_WIDTH && !fix.is_at_rest;
    let is_noisy: Vec<_> = smoother.widths.iter().zip(&draft.fixes).map(is_noisy).collect();
    let stretches = Vec::from_iter(runs_of_true(&is_noisy)).into_par_iter();
    let estimates: Vec<_> = stretches.filter_map(|stretch| smoother.estimate(stretch)).collect();
    if estimates.is_empty() {
        return Vec::new();
    }
    let (passes, sensors) = rayon::join(|| Passes::of(&draft.fixes), || Sensors::of(draft));
    let judge = Judge { smoother, passes, sensors };
    estimates.par_iter().flat_map_iter(|estimate| judge.changes(estimate)).collect()
}
