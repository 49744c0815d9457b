//! A segment while it is being cleaned: the line as it stands, and a record of how it got there.
//!
//! The models read the line and propose changes. Here those become cuts, suggestions or nothing.

mod clock;
mod finish;
mod fix;
mod order;

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) use fix::{Fix, along_m, knots, path_m};

use crate::clean::cut::{Cause, Cut, CutKind, Via};
use crate::clean::math::extent::Extent;
use crate::clean::math::numbers::{median, sample, widened};
use crate::clean::math::vector::{Vector, apart, cross, dot};
use crate::clean::settings::Settings;
use crate::control::Control;
use crate::track::{Field, Position, Segment, Track};

/// Below this confidence a change is not worth the user's look.
const WORTH_SUGGESTING: f64 = 0.2;

/// What a model proposes, by place in the line of fixes.
pub(super) struct Change {
    pub cause: Cause,
    pub confidence: f64,
    pub fixes: Range<usize>,
    /// The line that replaces `fixes`, in order.
    pub line: Vec<Corner>,
}

impl Change {
    pub(super) fn removing(fixes: Range<usize>, cause: Cause, confidence: f64) -> Self {
        Self { cause, confidence, fixes, line: Vec::new() }
    }
}

/// A point of a proposed line.
#[derive(Clone, Copy)]
pub(super) enum Corner {
    /// The fix at this place in the line, put here on the plane.
    Fix(usize, Vector),
    Crossing(Position),
}

/// A change that was made.
struct Finding {
    cause: Cause,
    confidence: f64,
}

pub(super) struct Draft<'a> {
    pub track: &'a Track,
    pub settings: &'a Settings,
    pub control: &'a Control,
    pub fixes: Vec<Fix>,
    pub is_timed: bool,
    segment: &'a Segment,
    /// Until then the fixes have no place on the plane.
    is_settled: bool,
    findings: Vec<Finding>,
    /// For each point of the segment, the finding that last changed it.
    owners: Vec<Option<u32>>,
    /// New points, by the first point of the gap that they stand in.
    crossings: BTreeMap<usize, Vec<Position>>,
    reordering: Option<Cut>,
    suggestions: Vec<Cut>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        track: &'a Track,
        segment: &'a Segment,
        settings: &'a Settings,
        control: &'a Control,
    ) -> Self {
        let points = segment.points.clone();
        let order = order::by_time(track, points.clone());
        let blocks = order.as_ref().map_or(std::slice::from_ref(&points), |order| &order.blocks);
        let mut fixes = Vec::with_capacity(points.len());
        for block in blocks {
            for index in block.clone() {
                let mut fix = Fix::new(index, fixes.len() as f64);
                // A cut is a range of the file's points, so it must not reach across two blocks.
                let ends_block =
                    order.is_some() && (index == block.start || index + 1 == block.end);
                fix.is_pinned = ends_block || track.labels.contains_key(&index);
                fixes.push(fix);
            }
        }
        Self {
            track,
            settings,
            control,
            is_timed: clock::set_clock(track, &mut fixes),
            fixes,
            segment,
            is_settled: false,
            findings: Vec::new(),
            owners: vec![None; points.len()],
            crossings: BTreeMap::new(),
            reordering: order.map(|order| order.into_cut(track, &points)),
            suggestions: Vec::new(),
        }
    }

    /// Such as `running`, if the file says.
    pub(super) fn sport(&self) -> Option<&str> {
        self.track.lines[self.segment.line].activity.as_deref()
    }

    /// What the point of a fix holds.
    pub(super) fn value(&self, field: Field, at: usize) -> Option<f64> {
        self.track.value(field, self.fixes[at].index())
    }

    /// Where a fix was recorded.
    pub(super) fn recorded(&self, at: usize) -> Position {
        self.track.positions[self.fixes[at].index()]
    }

    /// The usual time from one fix to the next.
    pub(super) fn interval_s(&self) -> f64 {
        let step_s = |at: usize| self.fixes[at].clock_s - self.fixes[at - 1].clock_s;
        median(sample(1..self.fixes.len()).map(step_s)).unwrap_or(1.0)
    }

    /// Where a fix now is, on the Earth.
    pub(super) fn position(&self, fix: &Fix) -> Position {
        let recorded = self.track.positions[fix.index()];
        if fix.shift == [0.0; 2] {
            return recorded;
        }
        let (shift, east) = (fix.shift.map(f64::from), fix.east.map(f64::from));
        self.track.space.displaced(recorded, [dot(east, shift), cross(east, shift)])
    }

    /// Lays the line out on a plane, with one fix for each run of points at the same position.
    /// Far-off fixes must be gone by now, since they would leave kinks in it.
    pub(super) fn settle(&mut self) {
        let positions = &self.track.positions;
        self.fixes.dedup_by(|next, fix| {
            let is_repeat = next.index() == fix.points().end
                && positions[next.index()] == positions[fix.index()]
                && !(next.is_pinned || fix.is_pinned);
            fix.repeats += u32::from(is_repeat);
            is_repeat
        });
        let plane = self.track.space.unroll(self.fixes.len(), |at| self.recorded(at));
        for (fix, place) in self.fixes.iter_mut().zip(plane) {
            fix.xy = place.xy;
            fix.east = place.east.map(|part| part as f32);
        }
        self.is_settled = true;
    }

    /// Makes the changes that the preset is sure enough of, and suggests the others. Those that
    /// are made must be in order and not overlap.
    pub(super) fn decide(&mut self, changes: impl IntoIterator<Item = Change>) {
        let mut is_removed = vec![false; self.fixes.len()];
        for change in changes {
            if self.would_make(&change) {
                self.make(change, &mut is_removed);
            } else if change.confidence >= WORTH_SUGGESTING {
                self.suggest(change);
            }
        }
        let mut is_removed = is_removed.into_iter();
        self.fixes.retain(|_| is_removed.next() == Some(false));
    }

    pub(super) fn would_make(&self, change: &Change) -> bool {
        self.settings.makes(&change.cause, change.confidence) && self.fits_size_limit(change)
    }

    /// The fixes of a change, and the neighbour on each side where there is one.
    pub(super) fn around(&self, fixes: &Range<usize>) -> &[Fix] {
        &self.fixes[widened(fixes, 1, self.fixes.len())]
    }

    fn fits_size_limit(&self, change: &Change) -> bool {
        let limit_m = self.settings.size_limit_m();
        if limit_m.is_infinite() {
            return true;
        }
        let moves_little = |corner: &Corner| match *corner {
            Corner::Fix(at, xy) => apart(self.fixes[at].xy, xy) <= limit_m,
            Corner::Crossing(_) => true,
        };
        match change.cause {
            Cause::Astray(_) | Cause::NoFix | Cause::ColdStart { .. } | Cause::Frozen { .. } => {
                true
            }
            Cause::Noise { .. } => change.line.iter().all(moves_little),
            _ => self.recorded_size_m(self.around(&change.fixes)) <= limit_m,
        }
    }

    /// Measured as recorded, or one small change after another could add up to a large one.
    fn recorded_size_m(&self, fixes: &[Fix]) -> f64 {
        let Track { space, positions, .. } = self.track;
        let (first, last) = (fixes[0].index(), fixes[fixes.len() - 1].index());
        let is_false = |index: usize| {
            let kind = self.owner(index).map(|finding| finding.cause.kind());
            matches!(kind, Some(CutKind::Spike | CutKind::BadFix))
        };
        let points = (first..=last).filter(|&index| !is_false(index));
        Extent::of(points.map(|index| space.offset_m(positions[first], positions[index]))).size_m()
    }

    fn owner(&self, index: usize) -> Option<&Finding> {
        let owner = self.owners[index - self.segment.points.start]?;
        Some(&self.findings[owner as usize])
    }

    fn make(&mut self, change: Change, is_removed: &mut [bool]) {
        let owner = Some(self.findings.len() as u32);
        // A spike in a smoothed stretch stays a cut of its own. In a stop or a loop it is lost.
        let absorbs = !matches!(change.cause, Cause::Noise { .. });
        for at in change.fixes.clone() {
            if self.fixes[at].is_pinned {
                continue;
            }
            is_removed[at] = true;
            let mut points = self.fixes[at].points();
            if absorbs {
                points = self.points_of(&(at..at + 1)).unwrap_or(points);
                self.crossings.remove(&points.start);
                self.crossings.remove(&self.fixes[at].points().end);
            }
            let first = points.start - self.segment.points.start;
            self.owners[first..first + points.len()].fill(owner);
        }
        let mut gap_start = self.around(&change.fixes)[0].points().end;
        for corner in change.line {
            match corner {
                Corner::Fix(at, xy) => {
                    let fix = &mut self.fixes[at];
                    if !fix.is_pinned {
                        *fix = fix.moved_to(xy);
                    }
                    fix.is_at_rest |= matches!(change.cause, Cause::Standing { .. });
                    is_removed[at] = false;
                    gap_start = fix.points().end;
                }
                Corner::Crossing(position) => {
                    self.crossings.entry(gap_start).or_default().push(position)
                }
            }
        }
        self.findings.push(Finding { cause: change.cause, confidence: change.confidence });
    }

    /// All the track's points between the fixes on either side of `fixes`. `None` if those are
    /// not one run in the file.
    fn points_of(&self, fixes: &Range<usize>) -> Option<Range<usize>> {
        let before = fixes.start.checked_sub(1).map(|at| self.fixes[at].points().end);
        let start = before.unwrap_or(self.segment.points.start);
        let end = self.fixes.get(fixes.end).map_or(self.segment.points.end, Fix::index);
        let reaches_block_end = || self.fixes[fixes.clone()].iter().any(|fix| fix.is_pinned);
        (self.reordering.is_none() || !reaches_block_end()).then_some(start..end)
    }

    fn suggest(&mut self, change: Change) {
        let Some(points) = self.points_of(&change.fixes) else { return };
        let pinned = change.fixes.clone().filter(|&at| self.fixes[at].is_pinned);
        let mut staying: BTreeMap<_, _> = pinned.map(|at| (at, self.fixes[at])).collect();
        for corner in &change.line {
            if let Corner::Fix(at, xy) = *corner {
                staying.entry(at).or_insert_with(|| self.fixes[at].moved_to(xy));
            }
        }
        let via = staying.values().flat_map(|fix| self.via(fix)).collect();
        let mut cut = Cut::new(self.track, change.cause, points, via);
        cut.confidence = change.confidence;
        // Noise that is cut anyway is not for the suggestion to claim.
        if self.is_settled {
            let new_m = self.track.space.length_m(&cut.replacement(self.track));
            cut.removed_m = (path_m(self.around(&change.fixes)) - new_m).clamp(0.0, cut.removed_m);
        }
        if cut.via.len() < cut.points.len() || cut.removed_m > 0.0 {
            self.suggestions.push(cut);
        }
    }

    /// Suggests that a new segment start at this fix.
    pub(super) fn suggest_split(&mut self, at: usize, confidence: f64) {
        let (before, fix) = (&self.fixes[at - 1], &self.fixes[at]);
        let index = fix.index();
        let cut = Cut::new(self.track, Cause::Gap, index..index + 1, vec![Via::Kept(index)]);
        let removed_m = self.track.space.distance_m(self.position(before), self.position(fix));
        let duration_s = self.track.seconds_between(before.points().end - 1, index);
        self.suggestions.push(Cut { confidence, removed_m, duration_s, ..cut });
    }

    /// The points that a fix stands for, as they now are.
    fn via(&self, fix: &Fix) -> impl Iterator<Item = Via> + use<> {
        let moved = Some(self.position(fix)).filter(|&to| to != self.track.positions[fix.index()]);
        fix.points().map(move |index| moved.map_or(Via::Kept(index), |to| Via::Moved(index, to)))
    }
}
