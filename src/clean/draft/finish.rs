//! Turns the record of what was changed into cuts for the user.

use std::ops::Range;

use rayon::prelude::*;

use super::{Draft, Fix};
use crate::clean::body::GOOD_FIX_M;
use crate::clean::cleaning::Cleaning;
use crate::clean::cut::{Astray, Cause, Cut, CutKind, Pattern, Via};
use crate::clean::math::numbers::runs;
use crate::track::Position;

/// Spikes or freezes with at most this many points between them are one fault, listed once.
const SAME_FAULT_POINTS: usize = 20;
/// The same for tangles and for slight wobble, which are not worth a line each.
const TRIVIA_POINTS: usize = 600;

/// Points that are listed as one cut.
struct Entry {
    points: Range<usize>,
    owner: u32,
    cause: Cause,
    confidence: f64,
}

impl Draft<'_> {
    pub(crate) fn finish(mut self) -> Cleaning {
        if self.control.is_cancelled() {
            return Cleaning::default();
        }
        self.fixes.sort_unstable_by_key(Fix::index);
        let mut cuts: Vec<_> =
            self.entries().into_par_iter().map(|entry| self.cut(entry)).collect();
        settle_debts(&mut cuts);
        // A doubt about fixes that a stop has swallowed since is settled.
        self.suggestions.retain(|doubt| !is_within_stop(doubt, &cuts));
        cuts.extend(self.reordering);
        cuts.sort_by_key(|cut| cut.points.start);
        self.suggestions.sort_by_key(|cut| (cut.points.start, cut.points.end, cut.kind));
        // A model that looks twice finds its doubts twice.
        self.suggestions.dedup_by(|a, b| a.points == b.points && a.kind == b.kind);
        Cleaning { cuts, suggestions: self.suggestions, ..Cleaning::default() }
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries: Vec<Entry> = Vec::new();
        for (run, &owner) in runs(&self.owners) {
            let Some(owner) = owner else { continue };
            let (start, finding) = (self.segment.points.start, &self.findings[owner as usize]);
            let points = start + run.start..start + run.end;
            let next = Entry {
                points,
                owner,
                cause: finding.cause.clone(),
                confidence: finding.confidence,
            };
            if let [.., earlier, last] = entries.as_slice()
                && last.is_trivial()
                && self.are_one_cut(earlier, &next)
            {
                entries.pop();
            }
            match entries.last_mut() {
                Some(last) if self.are_one_cut(last, &next) => last.absorb(next),
                _ => entries.push(next),
            }
        }
        entries
    }

    fn are_one_cut(&self, earlier: &Entry, next: &Entry) -> bool {
        let is_one_run = self.reordering.is_none() || earlier.points.end == next.points.start;
        is_one_run && (earlier.owner == next.owner || earlier.is_same_fault_as(next))
    }

    fn cut(&self, Entry { points, cause, confidence, .. }: Entry) -> Cut {
        let from = |index: usize| self.fixes.partition_point(|fix| fix.index() < index);
        let (first, end) = (from(points.start), from(points.end));
        let mut via: Vec<_> = self.crossings_before(points.start).collect();
        for fix in &self.fixes[first..end] {
            via.extend(self.via(fix));
            if fix.points().end < points.end {
                via.extend(self.crossings_before(fix.points().end));
            }
        }
        let mut cut = Cut { confidence, ..Cut::new(self.track, cause, points, via) };
        let has_neighbour = first > 0 && !cut.points.contains(cut.span.start());
        let before = has_neighbour.then(|| self.position(&self.fixes[first - 1]));
        let is_alone = before == Some(self.track.positions[*cut.span.start()]);
        if !is_alone || cut.removed_m == 0.0 {
            cut.removed_m = self.saving_m(&cut, before);
        }
        cut
    }

    fn crossings_before(&self, index: usize) -> impl Iterator<Item = Via> {
        self.crossings.get(&index).into_iter().flatten().map(|&position| Via::New(position))
    }

    /// The length that a cut saves once the cuts before it have left the line at `before`.
    /// Counted so, the savings of cuts that touch add up to the whole.
    fn saving_m(&self, cut: &Cut, before: Option<Position>) -> f64 {
        let track = self.track;
        let after = cut.span.contains(&cut.points.end).then(|| track.positions[cut.points.end]);
        let length_m = |inner: &[Position]| {
            track.space.length_m(&[before.as_slice(), inner, after.as_slice()].concat())
        };
        let new_line: Vec<_> = cut.via.iter().map(|via| via.position(track)).collect();
        length_m(&track.positions[cut.points.clone()]) - length_m(&new_line)
    }
}

/// `cuts` are in order.
fn is_within_stop(doubt: &Cut, cuts: &[Cut]) -> bool {
    let around = cuts.get(cuts.partition_point(|cut| cut.points.end < doubt.points.end));
    around.is_some_and(|cut| cut.kind == CutKind::Stop && cut.points.start <= doubt.points.start)
}

/// Where one cut lengthens the step to a cut that it touches, the other gains as much. This moves
/// that gain back, so that no saving is negative.
fn settle_debts(cuts: &mut [Cut]) {
    let settle = |debt_m: f64, cut: &mut Cut| {
        let balance_m = cut.removed_m - debt_m;
        cut.removed_m = balance_m.max(0.0);
        cut.removed_m - balance_m
    };
    let left_m = cuts.iter_mut().fold(0.0, settle);
    cuts.iter_mut().rev().fold(left_m, settle);
}

impl Entry {
    /// Whether it is not worth dividing a larger change for.
    fn is_trivial(&self) -> bool {
        match self.cause {
            Cause::Tangle { .. } => true,
            Cause::Noise { .. } => self.points.len() <= SAME_FAULT_POINTS,
            _ => false,
        }
    }

    fn is_same_fault_as(&self, next: &Self) -> bool {
        let between = next.points.start - self.points.end;
        let is_near = between <= SAME_FAULT_POINTS;
        match (&self.cause, &next.cause) {
            (Cause::Astray(a), Cause::Astray(b)) if !a.is_at_end && !b.is_at_end => {
                is_near || [a.pattern, b.pattern] == [Pattern::SamePlace; 2]
            }
            (Cause::Frozen { .. }, Cause::Frozen { .. }) => is_near,
            (Cause::Tangle { operation: a, .. }, Cause::Tangle { operation: b, .. }) => {
                a == b && between <= TRIVIA_POINTS
            }
            (Cause::Noise { scatter_m: a, .. }, Cause::Noise { scatter_m: b, .. }) => {
                a.max(*b) < GOOD_FIX_M / 2.0 && between <= TRIVIA_POINTS
            }
            _ => false,
        }
    }

    fn absorb(&mut self, next: Self) {
        self.points.end = next.points.end;
        self.confidence = self.confidence.min(next.confidence);
        if std::mem::replace(&mut self.owner, next.owner) == next.owner {
            return;
        }
        match (&mut self.cause, next.cause) {
            (Cause::Astray(own), Cause::Astray(other)) => {
                let farther = if other.jump_m > own.jump_m { other } else { *own };
                *own = Astray { times: own.times + other.times, pattern: other.pattern, ..farther };
            }
            (Cause::Frozen { leap_m, times }, Cause::Frozen { leap_m: other_m, .. }) => {
                *leap_m = leap_m.max(other_m);
                *times += 1;
            }
            (Cause::Tangle { times, .. }, _) => *times += 1,
            (
                Cause::Noise { scatter_m, doubt, .. },
                Cause::Noise { scatter_m: other_m, doubt: other, .. },
            ) => {
                *scatter_m = scatter_m.max(other_m);
                *doubt = doubt.or(other);
            }
            _ => {}
        }
    }
}
