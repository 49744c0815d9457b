//! Turns the record of what was removed into cuts for the user.

use std::ops::Range;

use rayon::prelude::*;

use super::Draft;
use crate::clean::cut::Via;
use crate::clean::{Cleaning, Cut, CutKind};

/// Wobble is listed in stretches of about this length, not chord by chord.
const WOBBLE_STRETCH_M: f64 = 250.0;
/// Two stops with less way than this between them are listed as one.
const SAME_STOP_M: f64 = 12.0;

impl Draft<'_> {
    pub(crate) fn finish(mut self) -> Cleaning {
        if self.control.is_cancelled() {
            return Cleaning::default();
        }
        self.crossings.sort_by_key(|crossing| crossing.0);
        let cuts = self
            .merged_runs()
            .into_par_iter()
            .map(|(points, kind)| Cut::new(self.track, kind, points.clone(), self.via(points)));
        let cuts = cuts.collect();
        self.suggestions.sort_by_key(|cut| cut.points.start);
        Cleaning { cuts, suggestions: self.suggestions, warnings: Vec::new() }
    }

    fn fix_from(&self, index: usize) -> usize {
        self.fixes.partition_point(|fix| fix.index < index)
    }

    fn merged_runs(&mut self) -> Vec<(Range<usize>, CutKind)> {
        self.runs.sort_by_key(|run| run.0.start);
        let mut overlapping = std::mem::take(&mut self.runs);
        overlapping.dedup_by(|next, run| {
            let touches = next.0.start <= run.0.end;
            if touches {
                *run = (run.0.start..run.0.end.max(next.0.end), run.1.min(next.1));
            }
            touches
        });
        overlapping.dedup_by(|next, run| {
            let along_m =
                |index: usize| self.fixes.get(self.fix_from(index)).map_or(0.0, |fix| fix.along_m);
            let (between_m, both_m) = (
                along_m(next.0.start - 1) - along_m(run.0.end),
                along_m(next.0.end) - along_m(run.0.start.saturating_sub(1)),
            );
            let joins = match (run.1, next.1) {
                (CutKind::Wobble, CutKind::Wobble) => {
                    between_m <= WOBBLE_STRETCH_M / 5.0 && both_m <= WOBBLE_STRETCH_M
                }
                (CutKind::Stop, CutKind::Stop) => between_m <= SAME_STOP_M,
                _ => false,
            } && both_m <= self.settings.size_limit_m();
            if joins {
                run.0.end = next.0.end;
            }
            joins
        });
        overlapping
    }

    fn via(&self, points: Range<usize>) -> Vec<Via> {
        let (first, end) = (self.fix_from(points.start), self.fix_from(points.end));
        let mut via = Vec::new();
        for at in first.saturating_sub(1)..end {
            let index = self.fixes[at].index;
            via.extend((at >= first).then_some(Via::Kept(index)));
            let gap = [index, self.fixes.get(at + 1).map_or(index, |next| next.index)];
            let later =
                &self.crossings[self.crossings.partition_point(|crossing| crossing.0 < gap)..];
            via.extend(
                later
                    .iter()
                    .take_while(|crossing| crossing.0 == gap)
                    .map(|crossing| Via::New(crossing.1)),
            );
        }
        via
    }
}
