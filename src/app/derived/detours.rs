//! The paper at work: the track after each operation, and the worst detour that is left.

use std::ops::Range;
use std::sync::Arc;

use super::original::Original;
use super::outline::{Area, Point};
use super::version::Version;
use crate::app::model::decisions::{Row, made};
use crate::clean::{self, Cut, KeepSamples, Operation, Preset, Settings};
use crate::control::Control;
use crate::geometry::{self, Bounds};
use crate::memory;
use crate::track::Track;

/// The lengths are what each step removes from the points in focus.
pub(crate) struct Stages {
    pub distilled: Arc<Version>,
    pub distill_m: f64,
    pub shortcut_m: f64,
    /// Smoothing and trims.
    pub other_m: f64,
}

impl Stages {
    pub(super) fn new(
        original: &Original,
        rows: &[Row],
        settings: &Settings,
        scope: &Range<usize>,
        control: &Control,
    ) -> Option<Self> {
        let _claim = original.claim_working_memory().ok()?;
        let track = original.track();
        let made_by = |operations: [Option<Operation>; 2]| {
            operations.into_iter().flat_map(|operation| cuts_by(rows, operation))
        };
        let loops = if settings.preset == Preset::Strict {
            loops_under_strict(track, rows, settings, control)?
        } else {
            cuts_by(rows, Some(Operation::Distill)).cloned().collect()
        };
        let distill_m = removed_m(loops.iter(), scope);
        let both_m =
            removed_m(made_by([Some(Operation::Distill), Some(Operation::Shortcut)]), scope);
        let distilled = clean::apply(track, &loops, KeepSamples::None);
        Some(Self {
            distilled: Arc::new(Version::new(distilled.into(), original.projection)),
            distill_m,
            shortcut_m: (both_m - distill_m).max(0.0),
            other_m: removed_m(made_by([Some(Operation::Smooth), None]), scope),
        })
    }
}

fn cuts_by(rows: &[Row], operation: Option<Operation>) -> impl Iterator<Item = &Cut> {
    made(rows).filter(move |cut| cut.cause.operation() == operation)
}

fn removed_m<'a>(cuts: impl Iterator<Item = &'a Cut>, scope: &Range<usize>) -> f64 {
    // `sum` would give -0 for no cuts.
    cuts.filter(|cut| scope.contains(&cut.points.start)).fold(0.0, |sum, cut| sum + cut.removed_m)
}

/// A shortcut often spans loops that distillation had already taken, so they are found again.
fn loops_under_strict(
    track: &Track,
    rows: &[Row],
    settings: &Settings,
    control: &Control,
) -> Option<Vec<Cut>> {
    let cuts: Vec<_> = made(rows).filter(|cut| cut.cause.operation().is_some()).collect();
    let is_made = |found: &Cut| {
        let starting_before = cuts.partition_point(|cut| cut.points.start < found.points.end);
        cuts[..starting_before].last().is_some_and(|cut| cut.points.end > found.points.start)
    };
    let distilling_only = Settings { shortcut: false, ..*settings };
    let loops = clean::clean(track, &distilling_only, control).ok()?.cuts;
    Some(loops.into_iter().filter(is_made).collect())
}

/// The two points with the greatest dilation, to within ε.
pub(crate) struct Worst {
    pub version: Arc<Version>,
    /// In that version.
    pub ends: [usize; 2],
    pub chord_m: f64,
    pub path_m: f64,
    /// The well-separated pair that holds the ends.
    pub sets: [Set; 2],
}

pub(crate) struct Set {
    pub points: usize,
    pub width_m: f64,
    pub area: Area,
}

impl Worst {
    /// `Err` says why there is none.
    pub(super) fn of(
        version: Arc<Version>,
        line: Option<usize>,
        epsilon: f64,
        control: &Control,
    ) -> Result<Self, String> {
        let track = &version.track;
        let _claim = memory::claim_for_points(track.point_count())?;
        let segments = line.map_or(&track.segments[..], |line| track.segments_of_line(line));
        let dilation = track.max_dilation_in(segments, epsilon, control);
        let (from, to) = dilation.ok_or("there is no line to measure")?.witness;
        let segment = track.segment_of(from).points.clone();
        let curve: Vec<_> =
            track.positions[segment.clone()].iter().map(|&at| track.space.embed(at)).collect();
        let on_plot = &version.outline.points[segment.clone()];
        let set = |members: Vec<usize>| Set {
            points: members.len(),
            width_m: Bounds::around(members.iter().map(|&index| curve[index])).diagonal(),
            area: Bounds::around(members.iter().map(|&index| on_plot[index])),
        };
        let ends_in_curve = [from - segment.start, to - segment.start];
        Ok(Self {
            ends: [from, to],
            chord_m: track.metres_between(from, to),
            path_m: track.space.length_m(&track.positions[from..=to]),
            sets: geometry::pair_holding(&curve, ends_in_curve, epsilon).map(set),
            version,
        })
    }

    pub(crate) fn points(&self) -> Range<usize> {
        self.ends[0]..self.ends[1] + 1
    }

    pub(crate) fn area(&self) -> Area {
        self.version.outline.area_of(&self.points())
    }

    pub(crate) fn chord(&self) -> [Point; 2] {
        self.ends.map(|end| self.version.outline.points[end])
    }
}
