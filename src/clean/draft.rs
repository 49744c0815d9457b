//! A segment while it is being cleaned: the points still standing, and a record of the rest.

use std::ops::Range;

use rayon::prelude::*;

use super::cut::Via;
use super::extent::Extent;
use super::{Cleaning, Cut, CutKind, Settings, parts};
use crate::control::Control;
use crate::geometry::{distance, distance_to_segment};
use crate::track::{Position, Segment, Track};

/// No point cut as wobble or as a small loop is farther than this from the line that replaces it.
pub(super) const MAX_STRAY_M: f64 = 25.0;
/// Wobble is listed in stretches of about this length, not chord by chord.
const WOBBLE_STRETCH_M: f64 = 250.0;
/// Two stops with less way than this between them are listed as one.
const SAME_STOP_M: f64 = 12.0;
/// A step this long is a pause if it is this slow, or a gap if it is far longer than the usual.
/// The two ends of either must stay.
const PAUSE_S: f64 = 20.0;
const PAUSE_M_PER_S: f64 = 0.35;

/// A point that is still standing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fix {
    /// Metres, on the segment's unrolled plane.
    pub xy: [f64; 2],
    /// The length of the line up to here.
    pub along_m: f64,
    /// Seconds that always rise; one a point if the segment has no usable times.
    pub clock_s: f64,
    /// In the whole track.
    pub index: usize,
    pub hold: Hold,
}

/// What may remove a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    Free,
    /// It marks an arrival or a departure, so only a stop or a larger cut around it may.
    Timing,
    /// It has a name or a description, so nothing may.
    Named,
}

impl Fix {
    pub(super) fn distance_m(&self, other: &Self) -> f64 {
        distance(self.xy, other.xy)
    }
}

/// Positions in the line of fixes that are at least `spacing_m` apart, with both ends.
pub(super) fn knots(fixes: &[Fix], spacing_m: f64) -> Vec<usize> {
    let mut knots = Vec::new();
    let mut last = [f64::INFINITY; 2];
    for (at, fix) in fixes.iter().enumerate() {
        let squared = (fix.xy[0] - last[0]).powi(2) + (fix.xy[1] - last[1]).powi(2);
        if squared >= spacing_m * spacing_m || at + 1 == fixes.len() {
            knots.push(at);
            last = fix.xy;
        }
    }
    knots
}

/// The value below which `share` of the values lie. Reorders them; 0 if there are none.
pub(super) fn quantile(values: &mut [f64], share: f64) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() as f64 * share) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// What a stage wants removed, by position in the line of fixes.
pub(super) struct Edit {
    pub kind: CutKind,
    pub fixes: Range<usize>,
    /// Those of `fixes` that stay, in order.
    pub keep: Vec<usize>,
}

impl Edit {
    pub(super) fn new(kind: CutKind, fixes: Range<usize>) -> Self {
        Self { kind, fixes, keep: Vec::new() }
    }
}

pub(super) struct Draft<'a> {
    pub track: &'a Track,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub fixes: Vec<Fix>,
    pub is_timed: bool,
    segment: Range<usize>,
    /// Where each point of the segment lay once the outliers, which are NaN here, were gone.
    /// Sizes are measured on these, or repeated small cuts would eat a spur from its tip.
    settled_xy: Vec<[f64; 2]>,
    /// Each run of points removed so far. Later runs may contain earlier ones.
    runs: Vec<(Range<usize>, CutKind)>,
    /// New points, each with the indices of its two neighbours. It lapses if either is removed.
    pub crossings: Vec<([usize; 2], Position)>,
    suggestions: Vec<Cut>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        track: &'a Track,
        segment: &Segment,
        settings: &'a Settings,
        control: &'a Control,
    ) -> Self {
        let segment = segment.points.clone();
        let fix = |index| Fix {
            xy: [0.0; 2],
            along_m: 0.0,
            clock_s: index as f64,
            index,
            hold: Hold::Free,
        };
        let mut fixes: Vec<_> = segment.clone().map(fix).collect();
        let is_timed = set_clock(track, &mut fixes);
        for (index, _) in track.labels.range(segment.clone()) {
            fixes[index - segment.start].hold = Hold::Named;
        }
        let (settled_xy, runs, crossings, suggestions) = Default::default();
        Self {
            track,
            settings,
            control,
            fixes,
            is_timed,
            segment,
            settled_xy,
            runs,
            crossings,
            suggestions,
        }
    }

    pub(super) fn strength(&self) -> f64 {
        self.settings.preset.strength()
    }

    pub(super) fn length_m(&self) -> f64 {
        self.fixes.last().map_or(0.0, |fix| fix.along_m)
    }

    pub(super) fn position(&self, at: usize) -> Position {
        self.track.positions[self.fixes[at].index]
    }

    /// Lays the fixes out on the plane again. Removing a far outlier leaves a kink until then.

    pub(super) fn unroll(&mut self) {
        let plane =
            self.track.space.unroll(self.fixes.iter().map(|fix| self.track.positions[fix.index]));
        self.fixes.iter_mut().zip(plane).for_each(|(fix, xy)| fix.xy = xy);
        self.measure();
    }

    /// Runs `work` on parts of a long draft in parallel, and gathers what it did.
    pub(super) fn in_parts(&mut self, work: impl Fn(&mut Draft) + Sync) {
        let seams = parts::seams(&self.fixes);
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

    /// Fixes the plane for all later stages.
    pub(super) fn settle(&mut self) {
        self.unroll();
        self.settled_xy = vec![[f64::NAN; 2]; self.segment.len()];
        for fix in &self.fixes {
            self.settled_xy[fix.index - self.segment.start] = fix.xy;
        }
    }

    /// Works out all that follows from the fixes' order, just as for a file that holds only them.
    fn measure(&mut self) {
        let stride = self.fixes.len() / 500 + 1;
        let steps = self.fixes.windows(2).step_by(stride);
        let usual_s = quantile(
            &mut steps.map(|pair| pair[1].clock_s - pair[0].clock_s).collect::<Vec<_>>(),
            0.5,
        );
        let Some(mut previous) = self.fixes.first().map(|first| Fix { along_m: 0.0, ..*first })
        else {
            return;
        };
        let mut pauses = Vec::new();
        for (at, fix) in self.fixes.iter_mut().enumerate() {
            let (step_m, step_s) = (previous.distance_m(fix), fix.clock_s - previous.clock_s);
            fix.along_m = previous.along_m + step_m;
            fix.hold = if fix.hold == Hold::Named { Hold::Named } else { Hold::Free };
            if !self.is_timed {
                fix.clock_s = at as f64;
            } else if step_s >= PAUSE_S
                && (step_m < PAUSE_M_PER_S * step_s || step_s >= 8.0 * usual_s && step_m > 40.0)
            {
                pauses.extend([at - 1, at]);
            }
            previous = *fix;
        }
        for at in pauses {
            self.fixes[at].hold = self.fixes[at].hold.max(Hold::Timing);
        }
    }

    fn originals(&self, from: usize, to: usize) -> &[[f64; 2]] {
        &self.settled_xy[self.fixes[from].index - self.segment.start
            ..=self.fixes[to].index - self.segment.start]
    }

    /// The size of all the original points from one fix to another.
    pub(super) fn size_m(&self, from: usize, to: usize) -> f64 {
        Extent::of(self.originals(from, to).iter().copied()).size_m()
    }

    /// Whether a straight line between two fixes may replace what is between them, as small noise.
    pub(super) fn may_straighten(&self, from: usize, to: usize) -> bool {
        let (a, b) = (self.fixes[from].xy, self.fixes[to].xy);
        let strays = |&point: &[f64; 2]| distance_to_segment(point, a, b) > MAX_STRAY_M;
        let limit_m = self.settings.size_limit_m();
        self.fixes[from + 1..to].iter().all(|fix| fix.hold == Hold::Free)
            && !self.originals(from, to).iter().any(strays)
            && (distance(a, b) + 2.1 * MAX_STRAY_M <= limit_m || self.size_m(from, to) <= limit_m)
    }

    /// The edits must not overlap. Named points stay whatever they say.
    pub(super) fn apply(&mut self, edits: &[Edit]) {
        if edits.is_empty() {
            return;
        }
        let mut is_removed = vec![false; self.fixes.len()];
        for edit in edits {
            let mut keep = edit.keep.iter().peekable();
            for at in edit.fixes.clone() {
                is_removed[at] =
                    keep.next_if_eq(&&at).is_none() && self.fixes[at].hold != Hold::Named;
            }
            if is_removed[edit.fixes.clone()].contains(&true) {
                self.runs.push((self.points_of(&edit.fixes), edit.kind));
            }
            if matches!(edit.kind, CutKind::Spike | CutKind::BadFix) && !self.settled_xy.is_empty()
            {
                for fix in &self.fixes[edit.fixes.clone()] {
                    self.settled_xy[fix.index - self.segment.start] = [f64::NAN; 2];
                }
            }
        }
        let mut is_removed = is_removed.into_iter();
        self.fixes.retain(|_| is_removed.next() == Some(false));
        self.measure();
    }

    /// All the track's points between the fixes on either side of `fixes`.
    fn points_of(&self, fixes: &Range<usize>) -> Range<usize> {
        let start =
            fixes.start.checked_sub(1).map_or(self.segment.start, |at| self.fixes[at].index + 1);
        start..self.fixes.get(fixes.end).map_or(self.segment.end, |fix| fix.index)
    }

    pub(super) fn suggest(&mut self, edit: &Edit) {
        let stays = |at: &usize| edit.keep.contains(at) || self.fixes[*at].hold == Hold::Named;
        let via: Vec<_> =
            edit.fixes.clone().filter(stays).map(|at| Via::Kept(self.fixes[at].index)).collect();
        if via.len() < edit.fixes.len() {
            let mut cut = Cut::new(self.track, edit.kind, self.points_of(&edit.fixes), via);
            // Noise that is cut anyway is not for the suggestion to claim.
            let path_m =
                self.fixes[edit.fixes.end].along_m - self.fixes[edit.fixes.start - 1].along_m;
            cut.removed_m =
                cut.removed_m.min(path_m - self.track.space.length_m(&cut.replacement(self.track)));
            self.suggestions.push(cut);
        }
    }

    pub(super) fn finish(mut self) -> Cleaning {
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

/// Makes a rising clock from times that may be missing, repeated or backwards.
/// Returns false, and leaves the fixes alone, if too few times are usable.
fn set_clock(track: &Track, fixes: &mut [Fix]) -> bool {
    // Each point whose time differs from the last one seen, and by how much.
    let mut ticks: Vec<(usize, f64)> = Vec::new();
    let mut last = None;
    for (at, fix) in fixes.iter().enumerate() {
        if let Some(time) = track.time(fix.index).filter(|&time| Some(time) != last) {
            ticks.push((at, last.replace(time).map_or(0.0, |last| time - last)));
        }
    }
    let stride = ticks.len() / 1000 + 1;
    let rate = |pair: &[(usize, f64)]| pair[1].1 / (pair[1].0 - pair[0].0) as f64;
    let usual_s =
        quantile(&mut ticks.windows(2).step_by(stride).map(rate).collect::<Vec<_>>(), 0.5);
    if usual_s < 0.01 || ticks.len() * 30 < fixes.len() {
        return false;
    }
    let mut pairs = ticks.windows(2).peekable();
    fixes[0].clock_s = 0.0;
    for at in 1..fixes.len() {
        pairs.next_if(|pair| pair[1].0 < at);
        let step_s = pairs
            .peek()
            .filter(|pair| pair[0].0 < at && pair[1].1 > 0.0)
            .map_or(usual_s, |pair| rate(pair));
        fixes[at].clock_s = fixes[at - 1].clock_s + step_s;
    }
    true
}
