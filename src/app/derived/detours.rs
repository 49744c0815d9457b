//! The paper at work: the track after each operation, and the worst detour that is left.

use std::ops::Range;
use std::sync::Arc;

use super::outline::Point;
use super::scene::{Original, Version};
use crate::app::model::decisions::{Row, made};
use crate::clean::{self, Cut, KeepSamples, Operation, Preset, Settings};
use crate::control::Control;
use crate::geometry::{self, Bounds};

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
        let track = original.track();
        let by = |operation| made(rows).filter(move |cut| cut.cause.operation() == operation);
        let loops: Vec<Cut> = if settings.preset == Preset::Strict {
            // A shortcut often spans loops that distillation had already taken.
            let cuts: Vec<_> = made(rows).filter(|cut| cut.cause.operation().is_some()).collect();
            let is_made = |found: &Cut| {
                let before =
                    cuts[..cuts.partition_point(|cut| cut.points.start < found.points.end)].last();
                before.is_some_and(|cut| cut.points.end > found.points.start)
            };
            let alone =
                clean::clean(track, &Settings { shortcut: false, ..*settings }, control).ok()?;
            alone.cuts.into_iter().filter(is_made).collect()
        } else {
            by(Some(Operation::Distill)).cloned().collect()
        };
        let total = |cuts: &mut dyn Iterator<Item = &Cut>| {
            cuts.filter(|cut| scope.contains(&cut.points.start))
                .fold(0.0, |sum, cut| sum + cut.removed_m)
        };
        let distill_m = total(&mut loops.iter());
        let both_m = total(&mut by(Some(Operation::Distill)).chain(by(Some(Operation::Shortcut))));
        let distilled = clean::apply(track, &loops, KeepSamples::None);
        Some(Self {
            distilled: Arc::new(Version::new(distilled.into(), original.projection)),
            distill_m,
            shortcut_m: (both_m - distill_m).max(0.0),
            other_m: total(&mut by(Some(Operation::Smooth)).chain(by(None))),
        })
    }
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
    pub area: Bounds<2>,
}

impl Worst {
    pub(super) fn of(
        version: Arc<Version>,
        line: Option<usize>,
        epsilon: f64,
        control: &Control,
    ) -> Option<Self> {
        let track = &version.track;
        let segments = line.map_or(&track.segments[..], |line| track.segments_of_line(line));
        let (from, to) = track.max_dilation_in(segments, epsilon, control)?.witness;
        let segment = track.segment_of(from).points.clone();
        let curve: Vec<_> =
            track.positions[segment.clone()].iter().map(|&at| track.space.embed(at)).collect();
        let set = |members: Vec<usize>| {
            let on_plot =
                members.iter().map(|&index| version.outline.points[segment.start + index]);
            Set {
                points: members.len(),
                width_m: Bounds::around(members.iter().map(|&index| curve[index])).diagonal(),
                area: Bounds::around(on_plot),
            }
        };
        Some(Self {
            ends: [from, to],
            chord_m: track.space.distance_m(track.positions[from], track.positions[to]),
            path_m: track.space.length_m(&track.positions[from..=to]),
            sets: geometry::pair_holding(
                &curve,
                [from - segment.start, to - segment.start],
                epsilon,
            )
            .map(set),
            version,
        })
    }

    pub(crate) fn points(&self) -> Range<usize> {
        self.ends[0]..self.ends[1] + 1
    }

    pub(crate) fn chord(&self) -> [Point; 2] {
        self.ends.map(|end| self.version.outline.points[end])
    }
}
