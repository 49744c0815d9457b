//! Where was the receiver?
//!
//! The noise sets a [span] for each fix, and a robust [spline] averages over it. Where the
//! recording is good the span is one fix, and nothing moves.

mod span;
pub(super) mod spline;

use std::ops::Range;

use geo::Simplify;
use rayon::prelude::*;

use super::body::GOOD_FIX_M;
use super::cause::{Cause, Clue, NAMED_FROM_NATS};
use super::draft::{Change, Corner, Draft, Fix, path_m};
use super::numbers::{mean, median, probability, running_mean, runs, sample};
use super::recurrence::Passes;
use super::sensors::Sensors;
use super::vector::{Vector, length, minus};
use crate::track::Field;
use span::Need;
use spline::Reading;

/// The span changes gradually, over this many fixes on each side.
const BLEND_FIXES: usize = 10;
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
    let mut needs = span::needs(draft);
    let doublings: Vec<_> = needs.iter().map(|need| need.width.log2()).collect();
    for (need, doublings) in needs.iter_mut().zip(running_mean(&doublings, BLEND_FIXES)) {
        need.width = doublings.exp2();
    }
    let is_noisy = |(need, fix): (&Need, &Fix)| need.width > 1.01 && !fix.is_at_rest;
    let is_noisy: Vec<_> = needs.iter().zip(&draft.fixes).map(is_noisy).collect();
    let stretches: Vec<_> =
        runs(&is_noisy).filter(|(_, is_noisy)| **is_noisy).map(|(run, _)| run).collect();
    if stretches.is_empty() {
        return Vec::new();
    }
    let smoother = Smoother {
        draft,
        needs,
        interval_s: draft.interval_s(),
        passes: Passes::of(&draft.fixes),
        sensors: Sensors::of(draft),
    };
    let in_time = |_: &Range<usize>| !draft.control.is_cancelled();
    stretches
        .into_par_iter()
        .filter(in_time)
        .flat_map_iter(|stretch| smoother.changes(stretch))
        .collect()
}

struct Smoother<'a> {
    draft: &'a Draft<'a>,
    needs: Vec<Need>,
    interval_s: f64,
    passes: Passes,
    sensors: Sensors<'a>,
}

impl Smoother<'_> {
    /// The smoothed places of a stretch. Its neighbours hold still, so that it joins them.
    fn estimate(&self, stretch: &Range<usize>) -> Vec<Vector> {
        let fixes = &self.draft.fixes;
        let accuracy = |at: usize| {
            let stated = |field| {
                self.draft.track.value(field, fixes[at].index()).filter(|&value| value > 0.0)
            };
            stated(Field::Accuracy).or_else(|| stated(Field::Hdop))
        };
        let usual_accuracy = median(sample(stretch.clone()).filter_map(accuracy));
        let reading = |at: usize| {
            let fix = &fixes[at];
            let around = &fixes[at.saturating_sub(1)..(at + 2).min(fixes.len())];
            let own_s = (around[around.len() - 1].clock_s - around[0].clock_s) / 2.0;
            let quality =
                usual_accuracy.zip(accuracy(at)).map_or(1.0, |(usual, own)| (usual / own).powi(2));
            let may_move = stretch.contains(&at) && !fix.is_pinned;
            let span_s = f64::from(self.needs[at].width) * self.interval_s;
            Reading {
                value: fix.xy,
                clock_s: fix.clock_s,
                weight_s: own_s.min(MAX_WEIGHT_TIMES * self.interval_s)
                    * quality.clamp(MAX_WEIGHT_TIMES.recip(), MAX_WEIGHT_TIMES),
                bandwidth_s: if may_move { spline::bandwidth_s(span_s) } else { 0.0 },
            }
        };
        let first = stretch.start.saturating_sub(1);
        let readings: Vec<_> = (first..(stretch.end + 1).min(fixes.len())).map(reading).collect();
        spline::fit(&readings)[stretch.start - first..][..stretch.len()].to_vec()
    }

    fn changes(&self, stretch: Range<usize>) -> Vec<Change> {
        let fixes = &self.draft.fixes;
        let estimate = self.estimate(&stretch);
        let place = |at: usize| {
            if stretch.contains(&at) { estimate[at - stretch.start] } else { fixes[at].xy }
        };
        let new_m =
            length_m(stretch.start.saturating_sub(1)..(stretch.end + 1).min(fixes.len()), place);
        if path_m(self.draft.around(&stretch)) - new_m < GOOD_FIX_M.max(LEAST_GAIN_SHARE * new_m) {
            return Vec::new();
        }
        let calming = mean(self.needs[stretch.clone()].iter().map(|need| need.calming.into()));
        let nats = PRIOR_NATS + 2.0 * calming.unwrap_or(0.0);
        let change = |part: Range<usize>| {
            let scatter_m =
                mean(part.clone().map(|at| length(minus(place(at), fixes[at].xy)))).unwrap_or(0.0);
            let doubts = self.doubts(&part, place);
            let confidence = probability(nats - doubts.iter().map(|doubt| doubt.1).sum::<f64>());
            let doubt =
                doubts.into_iter().find(|doubt| doubt.1 >= NAMED_FROM_NATS).map(|doubt| doubt.0);
            let is_smoothed = self.draft.settings.smooth;
            let line = match is_smoothed {
                true => part.clone().map(|at| Corner::Fix(at, place(at))).collect(),
                false => self.nearest_fixes(&part, place, scatter_m),
            };
            Change {
                cause: Cause::Noise { scatter_m, doubt, is_smoothed },
                confidence,
                fixes: part,
                line,
            }
        };
        parts(&stretch, new_m, place).into_iter().map(change).collect()
    }

    /// The evidence, in nats, that what smoothing would remove is real.
    fn doubts(&self, part: &Range<usize>, place: impl Fn(usize) -> Vector) -> [(Clue, f64); 3] {
        let fixes = &self.draft.fixes;
        let recorded = self.passes.agreement(part, |at| fixes[at].xy);
        let smoothed = self.passes.agreement(part, &place).mean.max(SAME_WAY_AGREEMENT);
        let recurrence = (recorded.mean - smoothed).max(0.0) * (recorded.steps as f64).sqrt();

        let (old_m, new_m) = (path_m(&fixes[part.clone()]), length_m(part.clone(), &place));
        let lost = |share_real: f64| {
            (LOSS_NATS * (share_real.min(1.0) - new_m / old_m))
                .clamp(0.0, MAX_LOSS_NATS_PER_S * self.interval_s.max(1.0))
        };
        let is_steep =
            self.sensors.slope(part, new_m).is_some_and(|slope| slope >= SWITCHBACK_SLOPE);
        [
            (Clue::Recurs, RECURRENCE_NATS * recurrence),
            (Clue::Steep, if is_steep { lost(1.0) } else { 0.0 }),
            (Clue::DeviceMoves, self.sensors.measured_share(part).map_or(0.0, lost)),
        ]
    }

    /// The recorded fixes that lie nearest to the corners of the smoothed line.
    fn nearest_fixes(
        &self,
        part: &Range<usize>,
        place: impl Fn(usize) -> Vector,
        scatter_m: f64,
    ) -> Vec<Corner> {
        let fixes = &self.draft.fixes;
        let smoothed = geo::LineString::from_iter(part.clone().map(&place));
        let (mut line, mut free_from) = (Vec::new(), part.start);
        for corner in smoothed.simplify_idx(scatter_m / 2.0).into_iter().map(|nth| part.start + nth)
        {
            let reach = (self.needs[corner].width / 2.0) as usize;
            let miss_m = |&at: &usize| length(minus(place(corner), fixes[at].xy));
            let near =
                corner.saturating_sub(reach).max(free_from)..(corner + reach + 1).min(part.end);
            if let Some(at) = near.min_by(|a, b| miss_m(a).total_cmp(&miss_m(b))) {
                line.push(Corner::Fix(at, fixes[at].xy));
                free_from = at + 1;
            }
        }
        line
    }
}

fn length_m(fixes: Range<usize>, place: impl Fn(usize) -> Vector) -> f64 {
    fixes.skip(1).map(|to| length(minus(place(to), place(to - 1)))).sum()
}

/// Divides a stretch of this length evenly into parts of at most `PART_M`.
fn parts(
    stretch: &Range<usize>,
    whole_m: f64,
    place: impl Fn(usize) -> Vector,
) -> Vec<Range<usize>> {
    let count = (whole_m / PART_M).ceil().max(1.0);
    let (mut parts, mut start, mut along_m) = (Vec::new(), stretch.start, 0.0);
    for at in stretch.clone().skip(1) {
        along_m += length_m(at - 1..at + 1, &place);
        let done = (parts.len() + 1) as f64;
        if done < count && along_m >= whole_m * done / count {
            parts.push(std::mem::replace(&mut start, at)..at);
        }
    }
    parts.push(start..stretch.end);
    parts
}
