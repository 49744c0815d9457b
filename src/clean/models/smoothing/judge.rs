//! Weighs whether what smoothing would remove is noise.

use std::ops::Range;

use super::estimate::{Estimate, Smoother};
use crate::clean::cut::{Cause, Clue, NAMED_FROM_NATS, Weighed};
use crate::clean::draft::{Change, Corner, path_m};
use crate::clean::evidence::recurrence::Passes;
use crate::clean::evidence::sensors::Sensors;
use crate::clean::math::numbers::{mean, probability};
use crate::geometry::distance;

/// The log-odds of noise where averaging calms the line no more than it must.
const PRIOR_NATS: f64 = 1.5;
/// The weight of the bends that recur on other passes, for each square root of a step compared.
const RECURRENCE_NATS: f64 = 20.0;
/// Passes whose headings agree less than this share no bends.
const SAME_WAY_AGREEMENT: f64 = 0.6;
/// On a slope this steep a zigzag is likely a path, and so it is where the device measured its
/// length. The log-odds for losing all of that length, and the most that such a doubt counts
/// for each second between fixes: nobody zigzags from one second to the next.
const SWITCHBACK_SLOPE: f64 = 0.12;
const LOSS_NATS: f64 = 24.0;
const MAX_LOSS_NATS_PER_S: f64 = 3.0;

pub(super) struct Judge<'a> {
    pub smoother: Smoother<'a>,
    pub passes: Passes,
    pub sensors: Sensors<'a>,
}

impl Judge<'_> {
    pub(super) fn changes(&self, estimate: &Estimate) -> Vec<Change> {
        let needs = &self.smoother.needs[estimate.stretch.clone()];
        let calming = mean(needs.iter().map(|need| need.calming.into())).unwrap_or(0.0);
        let nats = PRIOR_NATS + 2.0 * calming;
        estimate.parts().into_iter().map(|part| self.change(estimate, part, nats)).collect()
    }

    /// `nats` is the evidence of noise.
    fn change(&self, estimate: &Estimate, part: Range<usize>, nats: f64) -> Change {
        let moves_m = part.clone().map(|at| distance(estimate.place(at), estimate.fixes[at].xy));
        let scatter_m = mean(moves_m).unwrap_or(0.0);
        let doubts = self.doubts(estimate, &part);
        let confidence = probability(nats - doubts.iter().map(|doubt| doubt.nats).sum::<f64>());
        let doubt =
            doubts.iter().find(|doubt| doubt.nats >= NAMED_FROM_NATS).map(|doubt| doubt.clue);
        let is_smoothed = self.smoother.draft.settings.smooth;
        let line = if is_smoothed {
            part.clone().map(|at| Corner::Fix(at, estimate.place(at))).collect()
        } else {
            self.smoother.nearest_fixes(estimate, &part, scatter_m)
        };
        Change {
            cause: Cause::Noise { scatter_m, doubt, is_smoothed },
            confidence,
            fixes: part,
            line,
        }
    }

    /// The evidence that what smoothing would remove is real.
    fn doubts(&self, estimate: &Estimate, part: &Range<usize>) -> [Weighed; 3] {
        let fixes = estimate.fixes;
        let recorded = self.passes.agreement(part, |at| fixes[at].xy);
        let smoothed = self.passes.agreement(part, |at| estimate.place(at));
        let lost_agreement = (recorded.mean - smoothed.mean.max(SAME_WAY_AGREEMENT)).max(0.0);
        let recurrence = lost_agreement * (recorded.steps as f64).sqrt();

        let (old_m, new_m) = (path_m(&fixes[part.clone()]), estimate.length_m(part.clone()));
        let most_nats = MAX_LOSS_NATS_PER_S * self.smoother.interval_s.max(1.0);
        let lost = |share_real: f64| {
            (LOSS_NATS * (share_real.min(1.0) - new_m / old_m)).clamp(0.0, most_nats)
        };
        let is_steep = self.sensors.slope(part, new_m) >= Some(SWITCHBACK_SLOPE);
        [
            Clue::Recurs.weighing(RECURRENCE_NATS * recurrence),
            Clue::Steep.weighing(if is_steep { lost(1.0) } else { 0.0 }),
            Clue::DeviceMoves.weighing(self.sensors.measured_share(part).map_or(0.0, lost)),
        ]
    }
}
