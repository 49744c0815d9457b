//! Divides a long draft, where that divides no noise, so that the parts can be cleaned in parallel.

use rayon::prelude::*;

use super::{Draft, Fix};

/// Few enough to stay in the processor's cache, and enough for seams to be rare.
const PART_FIXES: usize = 8192;
/// On each side of a seam the line runs straight for this long.
const STRAIGHT_M: f64 = 80.0;
const MAX_DILATION: f64 = 1.25;

impl Draft<'_> {
    /// Runs `work` on parts of a long draft in parallel, and gathers what it did.
    pub(crate) fn in_parts(&mut self, work: impl Fn(&mut Draft) + Sync) {
        let seams = seams(&self.fixes);
        if seams.len() <= 2 {
            return work(self);
        }
        let work_on = |ends: &[usize]| {
            let mut part = Draft {
                fixes: self.fixes[ends[0]..=ends[1]].to_vec(),
                segment: self.fixes[ends[0]].index..self.fixes[ends[1]].index + 1,
                settled_xy: self.originals(ends[0], ends[1]).to_vec(),
                runs: Vec::new(),
                crossings: Vec::new(),
                suggestions: Vec::new(),
                ..*self
            };
            part.measure();
            work(&mut part);
            part
        };
        let parts: Vec<_> = seams.par_windows(2).with_max_len(1).map(work_on).collect();
        self.fixes.clear();
        for part in parts {
            // Neighbours share the fix at their seam.
            self.fixes.pop();
            self.fixes.extend(part.fixes);
            self.settled_xy[part.segment.start - self.segment.start..][..part.segment.len()]
                .copy_from_slice(&part.settled_xy);
            self.runs.extend(part.runs);
            self.crossings.extend(part.crossings);
            self.suggestions.extend(part.suggestions);
        }
        self.measure();
    }
}

/// The first fix, the fixes at which parts meet, and the last fix.
fn seams(fixes: &[Fix]) -> Vec<usize> {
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
