//! Where was the receiver?
//!
//! The noise sets a [span] for each fix, and a robust [spline] averages over it. Where the
//! recording is good the span is one fix, and nothing moves.

mod span;

use std::ops::Range;

use geo::Simplify;
use rayon::prelude::*;

use crate::clean::body::GOOD_FIX_M;
use crate::clean::cut::{Cause, Clue, NAMED_FROM_NATS, Weighed};
use crate::clean::draft::{Change, Corner, Draft, Fix, path_m};
use crate::clean::evidence::recurrence::Passes;
use crate::clean::evidence::sensors::Sensors;
use crate::clean::math::numbers::{
    least_by, mean, median, probability, runs_of_true, sample, widened,
};
use crate::clean::math::spline::{self, Reading};
use crate::clean::math::vector::{Vector, apart};
use crate::track::Field;
use span::Need;

/// A span of fewer fixes than this moves nothing.
const LEAST_WIDTH: f32 = 1.01;
/// Neither a gap beside a reading nor its stated accuracy changes its weight by a larger factor.
const MAX_WEIGHT_TIMES: f64 = 3.0;
/// A smoothed stretch is listed in parts of about this length, so that each can be undone alone.
const PART_M: f64 = 1000.0;
/// A stretch that gains less is left alone.
const LEAST_GAIN_SHARE: f64 = 0.01;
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

pub(super) fn find(draft: &Draft) -> Vec<Change> {
    let smoother = Smoother { draft, needs: span::needs(draft), interval_s: draft.interval_s() };
    let is_noisy = |(need, fix): (&Need, &Fix)| need.width > LEAST_WIDTH && !fix.is_at_rest;
    let is_noisy: Vec<_> = smoother.needs.iter().zip(&draft.fixes).map(is_noisy).collect();
    let stretches = Vec::from_iter(runs_of_true(&is_noisy)).into_par_iter();
    let estimates: Vec<_> = stretches.filter_map(|stretch| smoother.estimate(stretch)).collect();
    if estimates.is_empty() {
        return Vec::new();
    }
    let (passes, sensors) = rayon::join(|| Passes::of(&draft.fixes), || Sensors::of(draft));
    let judge = Judge { smoother, passes, sensors };
    estimates.par_iter().flat_map_iter(|estimate| judge.changes(estimate)).collect()
}

/// The line with one stretch of it smoothed.
struct Estimate<'a> {
    fixes: &'a [Fix],
    stretch: Range<usize>,
    places: Vec<Vector>,
}

impl Estimate<'_> {
    fn place(&self, at: usize) -> Vector {
        if self.stretch.contains(&at) {
            self.places[at - self.stretch.start]
        } else {
            self.fixes[at].xy
        }
    }

    fn length_m(&self, fixes: Range<usize>) -> f64 {
        fixes.skip(1).map(|to| apart(self.place(to), self.place(to - 1))).sum()
    }

    /// From the neighbour before the stretch to the neighbour after.
    fn whole_m(&self) -> f64 {
        self.length_m(widened(&self.stretch, 1, self.fixes.len()))
    }

    /// Divides the stretch evenly into parts of at most `PART_M`.
    fn parts(&self) -> Vec<Range<usize>> {
        let whole_m = self.whole_m();
        let count = (whole_m / PART_M).ceil().max(1.0);
        let (mut parts, mut start, mut along_m) = (Vec::new(), self.stretch.start, 0.0);
        for at in self.stretch.clone().skip(1) {
            along_m += self.length_m(at - 1..at + 1);
            let done = (parts.len() + 1) as f64;
            if done < count && along_m >= whole_m * done / count {
                parts.push(start..at);
                start = at;
            }
        }
        parts.push(start..self.stretch.end);
        parts
    }
}

struct Smoother<'a> {
    draft: &'a Draft<'a>,
    needs: Vec<Need>,
    interval_s: f64,
}

impl<'a> Smoother<'a> {
    /// The stretch's neighbours hold still, so that it joins them. `None` if it gains too little.
    fn estimate(&self, stretch: Range<usize>) -> Option<Estimate<'a>> {
        self.draft.control.check().ok()?;
        let fixes = &self.draft.fixes;
        let usual_accuracy = median(sample(stretch.clone()).filter_map(|at| self.accuracy(at)));
        let around = widened(&stretch, 1, fixes.len());
        let reading = |at: usize| self.reading(at, stretch.contains(&at), usual_accuracy);
        let fitted = spline::fit(&Vec::from_iter(around.clone().map(reading)));
        let places = fitted[stretch.start - around.start..][..stretch.len()].to_vec();
        let estimate = Estimate { fixes, stretch, places };
        let (old_m, new_m) = (path_m(&fixes[around]), estimate.whole_m());
        let gains_little = old_m - new_m < GOOD_FIX_M.max(LEAST_GAIN_SHARE * new_m);
        (!gains_little).then_some(estimate)
    }

    /// As the receiver states it, in any unit.
    fn accuracy(&self, at: usize) -> Option<f64> {
        let stated = |field| self.draft.value(field, at).filter(|&value| value > 0.0);
        stated(Field::Accuracy).or_else(|| stated(Field::Hdop))
    }

    fn reading(&self, at: usize, is_noisy: bool, usual_accuracy: Option<f64>) -> Reading<2> {
        let (fix, around) = (&self.draft.fixes[at], self.draft.around(&(at..at + 1)));
        let own_s = (around[around.len() - 1].clock_s - around[0].clock_s) / 2.0;
        let quality = match (usual_accuracy, self.accuracy(at)) {
            (Some(usual), Some(own)) => (usual / own).powi(2),
            _ => 1.0,
        };
        let span_s = f64::from(self.needs[at].width) * self.interval_s;
        Reading {
            value: fix.xy,
            clock_s: fix.clock_s,
            weight_s: own_s.min(MAX_WEIGHT_TIMES * self.interval_s)
                * quality.clamp(MAX_WEIGHT_TIMES.recip(), MAX_WEIGHT_TIMES),
            bandwidth_s: if is_noisy && !fix.is_pinned { spline::bandwidth_s(span_s) } else { 0.0 },
        }
    }

    /// The recorded fixes that lie nearest to the corners of the smoothed line.
    fn nearest_fixes(
        &self,
        estimate: &Estimate,
        part: &Range<usize>,
        scatter_m: f64,
    ) -> Vec<Corner> {
        let fixes = &self.draft.fixes;
        let smoothed = geo::LineString::from_iter(part.clone().map(|at| estimate.place(at)));
        let (mut line, mut free_from) = (Vec::new(), part.start);
        for nth in smoothed.simplify_idx(scatter_m / 2.0) {
            let corner = part.start + nth;
            let reach = (self.needs[corner].width / 2.0) as usize;
            let near =
                corner.saturating_sub(reach).max(free_from)..(corner + reach + 1).min(part.end);
            if let Some(at) = least_by(near, |&at| apart(estimate.place(corner), fixes[at].xy)) {
                line.push(Corner::Fix(at, fixes[at].xy));
                free_from = at + 1;
            }
        }
        line
    }
}

/// Weighs whether what smoothing would remove is noise.
struct Judge<'a> {
    smoother: Smoother<'a>,
    passes: Passes,
    sensors: Sensors<'a>,
}

impl Judge<'_> {
    fn changes(&self, estimate: &Estimate) -> Vec<Change> {
        let needs = &self.smoother.needs[estimate.stretch.clone()];
        let calming = mean(needs.iter().map(|need| need.calming.into())).unwrap_or(0.0);
        let nats = PRIOR_NATS + 2.0 * calming;
        estimate.parts().into_iter().map(|part| self.change(estimate, part, nats)).collect()
    }

    /// `nats` is the evidence of noise.
    fn change(&self, estimate: &Estimate, part: Range<usize>, nats: f64) -> Change {
        let moves_m = part.clone().map(|at| apart(estimate.place(at), estimate.fixes[at].xy));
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
