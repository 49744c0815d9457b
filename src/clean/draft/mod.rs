//! A segment while it is being cleaned: the points still standing, and a record of the rest.

mod clock;
mod finish;
mod fix;
mod parts;

use std::ops::Range;

use clock::set_clock;
pub(super) use fix::{Fix, Hold, knots, quantile};

use super::cut::Via;
use super::extent::Extent;
use super::{Cut, CutKind, Settings};
use crate::control::Control;
use crate::geometry::{distance, distance_to_segment};
use crate::track::{Position, Segment, Track};

/// No point cut as wobble or as a small loop is farther than this from the line that replaces it.
const MAX_STRAY_M: f64 = 25.0;
/// A step this long is a pause if it is this slow, or a gap if it is far longer than the usual.
/// The two ends of either must stay.
const PAUSE_S: f64 = 20.0;
const PAUSE_M_PER_S: f64 = 0.35;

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
    /// How many fixes there were when they were last laid out.
    unrolled_count: usize,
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
            unrolled_count: 0,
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
        if std::mem::replace(&mut self.unrolled_count, self.fixes.len()) == self.fixes.len() {
            return;
        }
        let plane = self.track.space.unroll(self.fixes.len(), |at| self.position(at));
        self.fixes.iter_mut().zip(plane).for_each(|(fix, xy)| fix.xy = xy);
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
}
