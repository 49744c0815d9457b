//! One change to a track, with the figures and words that explain it.

use std::ops::{Range, RangeInclusive};

use crate::track::{Position, Track};
use crate::words::{self, Units};

/// Why points are cut. Where findings overlap, the kind listed first names the cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CutKind {
    /// Drift while standing still.
    Stop,
    /// A jump away from the route and back.
    Spike,
    /// A far-off first or last fix, or fixes at 0°, 0°.
    BadFix,
    /// A way out and back, or round, that ends where it began.
    Detour,
    /// A small loop where the track crosses itself.
    Loop,
    /// Zigzag while moving.
    Wobble,
    /// A start or an end that the user removed.
    Trim,
    /// Other points that the user removed.
    Manual,
}

impl CutKind {
    pub(crate) const ALL: [Self; 8] = [
        Self::Stop,
        Self::Spike,
        Self::BadFix,
        Self::Detour,
        Self::Loop,
        Self::Wobble,
        Self::Trim,
        Self::Manual,
    ];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Stop => "stop",
            Self::Spike => "spike",
            Self::BadFix => "bad fix",
            Self::Detour => "detour",
            Self::Loop => "loop",
            Self::Wobble => "wobble",
            Self::Trim => "trim",
            Self::Manual => "manual cut",
        }
    }
}

/// A point of the line that replaces a cut's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Via {
    /// One of the cut's own points, which stays.
    Kept(usize),
    /// Where the track crossed itself.
    New(Position),
}

/// A range of a track's points, and the shorter line that replaces them.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub(crate) kind: CutKind,
    pub(crate) points: Range<usize>,
    /// `points`, and the neighbour on each side where the segment has one.
    pub(crate) span: RangeInclusive<usize>,
    pub(crate) via: Vec<Via>,
    pub(crate) removed_m: f64,
    /// The old path over the straight distance between the ends of `span`.
    pub(crate) dilation: f64,
    pub(crate) duration_s: Option<f64>,
}

impl Cut {
    /// `points` must be a non-empty range within one segment.
    pub(crate) fn new(track: &Track, kind: CutKind, points: Range<usize>, via: Vec<Via>) -> Self {
        let segment = &track.segment_of(points.start).points;
        let (first, last) =
            (points.start.saturating_sub(1).max(segment.start), points.end.min(segment.end - 1));
        let path_m = track.space.length_m(&track.positions[first..=last]);
        let straight_m = track.space.distance_m(track.positions[first], track.positions[last]);
        let dilation = if path_m > 0.0 { path_m / straight_m } else { 1.0 };
        let duration_s = track.seconds_between(first, last);
        let mut cut =
            Self { kind, points, span: first..=last, via, removed_m: 0.0, dilation, duration_s };
        cut.removed_m = (path_m - track.space.length_m(&cut.replacement(track))).max(0.0);
        cut
    }

    /// Why the points are cut.
    pub fn kind(&self) -> CutKind {
        self.kind
    }

    /// The points that are replaced. A stop or a wobble keeps a few of them.
    pub fn points(&self) -> Range<usize> {
        self.points.clone()
    }

    /// How much shorter the track becomes, in metres.
    pub fn removed_m(&self) -> f64 {
        self.removed_m
    }

    pub(crate) fn kept(&self) -> impl Iterator<Item = usize> {
        self.via.iter().filter_map(|via| match via {
            Via::Kept(index) => Some(*index),
            Via::New(_) => None,
        })
    }

    pub(crate) fn points_removed(&self) -> usize {
        self.points.len() - self.kept().count()
    }

    /// The new line, from the neighbour before to the neighbour after.
    pub(crate) fn replacement(&self, track: &Track) -> Vec<Position> {
        let neighbour = |index: usize| (!self.points.contains(&index)).then_some(Via::Kept(index));
        let line = neighbour(*self.span.start()).into_iter().chain(self.via.iter().copied());
        let position = |via| match via {
            Via::Kept(index) => track.positions[index],
            Via::New(position) => position,
        };
        line.chain(neighbour(*self.span.end())).map(position).collect()
    }

    pub(crate) fn reason(&self, track: &Track, units: Units) -> String {
        let removed = units.length(self.removed_m);
        let points = words::count(self.points_removed(), "point");
        let lasting =
            self.duration_s.map(|s| format!(" for {}", words::duration(s))).unwrap_or_default();
        let is_start = self.points.start == *self.span.start();
        match self.kind {
            CutKind::Stop => format!("stood still{lasting}: {removed} of drift"),
            CutKind::Spike => {
                format!("the position jumped away and back for {points}: {removed} never travelled")
            }
            CutKind::BadFix if track.positions[self.points.clone()].contains(&[0.0, 0.0]) => {
                format!("no satellite fix: {points} recorded at 0°, 0°")
            }
            CutKind::BadFix => {
                format!(
                    "the recording {} far from the route: {removed} never travelled",
                    if is_start { "starts" } else { "ends" }
                )
            }
            CutKind::Detour => {
                format!("went off and came back{lasting}: {removed} longer than going straight on")
            }
            CutKind::Loop => format!("the track loops over itself: {removed} extra"),
            CutKind::Wobble => format!("the position zigzagged while moving: {removed} extra"),
            CutKind::Trim => format!(
                "you trimmed the {}: {points}, {removed}",
                if is_start { "start" } else { "end" }
            ),
            CutKind::Manual => format!("you cut {points}: {removed}"),
        }
    }
}

/// `7 stops and 3 spikes removed`
pub(crate) fn summary<'a>(cuts: impl IntoIterator<Item = &'a Cut>) -> String {
    let mut counts = [0; CutKind::ALL.len()];
    cuts.into_iter().for_each(|cut| counts[cut.kind as usize] += 1);
    let found = CutKind::ALL.into_iter().zip(counts).filter(|(_, count)| *count > 0);
    let parts: Vec<_> = found.map(|(kind, count)| words::count(count, kind.noun())).collect();
    if parts.is_empty() {
        "nothing removed".into()
    } else {
        format!("{} removed", words::listed(&parts))
    }
}
