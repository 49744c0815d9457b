//! One change to a track, with the figures that describe it.

use std::ops::{Range, RangeInclusive};

use super::cause::Cause;
use crate::track::{Field, Position, Track};
use crate::words;

/// Why points are changed.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CutKind {
    /// Drift while standing still.
    Stop,
    /// A jump away from the route and back.
    Spike,
    /// A far-off start or end, or fixes at 0°, 0°.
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
    /// A position that stuck, and then caught up in one leap.
    Frozen,
    /// Points that were written out of time order. None is removed.
    Reorder,
    /// A drive before or after the activity.
    Drive,
    /// A gap after which the recording resumes far away. The segment is split there.
    Split,
    /// False elevations. No point is moved.
    Elevation,
    /// Wrong times between good ones. No point is moved.
    Time,
}

impl CutKind {
    pub(crate) const ALL: [Self; 14] = [
        Self::Stop,
        Self::Spike,
        Self::BadFix,
        Self::Detour,
        Self::Loop,
        Self::Wobble,
        Self::Trim,
        Self::Manual,
        Self::Frozen,
        Self::Reorder,
        Self::Drive,
        Self::Split,
        Self::Elevation,
        Self::Time,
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
            Self::Frozen => "freeze",
            Self::Reorder => "mix-up",
            Self::Drive => "drive",
            Self::Split => "gap",
            Self::Elevation => "elevation fault",
            Self::Time => "wrong time",
        }
    }

    /// The field that a repair of this kind changes.
    pub(crate) fn repaired_field(self) -> Option<Field> {
        match self {
            Self::Elevation => Some(Field::Elevation),
            Self::Time => Some(Field::Time),
            _ => None,
        }
    }

    /// Whether the part is not wanted at all, so that its samples go with it.
    pub(crate) fn is_trim(self) -> bool {
        matches!(self, Self::Trim | Self::Drive)
    }
}

/// What makes a cut's new line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Operation {
    /// The paper's first: the track leaves a loop out at the point where it crosses itself.
    Distill,
    /// The paper's second: straight lines replace the path.
    Shortcut,
    /// The points move onto the estimate of where the receiver was.
    Smooth,
}

/// A point of the line that replaces a cut's points.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Via {
    /// One of the cut's own points, which stays where it is.
    Kept(usize),
    /// One of the cut's own points, at a better position.
    Moved(usize, Position),
    /// Where the track crossed itself.
    New(Position),
}

impl Via {
    pub(crate) fn index(self) -> Option<usize> {
        match self {
            Self::Kept(index) | Self::Moved(index, _) => Some(index),
            Self::New(_) => None,
        }
    }

    pub(crate) fn position(self, track: &Track) -> Position {
        match self {
            Self::Kept(index) => track.positions[index],
            Self::Moved(_, position) | Self::New(position) => position,
        }
    }
}

/// A range of a track's points, and the line that replaces them.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub(crate) kind: CutKind,
    pub(crate) cause: Cause,
    /// How likely it is that the change is right, from 0 to 1.
    pub(crate) confidence: f64,
    pub(crate) points: Range<usize>,
    /// `points`, and the neighbour on each side where the segment has one.
    pub(crate) span: RangeInclusive<usize>,
    pub(crate) via: Vec<Via>,
    /// For a repair, what it adds to each point's value.
    pub(crate) shifts: Vec<f64>,
    pub(crate) removed_m: f64,
    /// The old path over the straight distance between the ends of `span`.
    pub(crate) dilation: f64,
    pub(crate) duration_s: Option<f64>,
}

impl Cut {
    /// A certain cut. `points` must be a non-empty range within one segment.
    pub(crate) fn new(track: &Track, cause: Cause, points: Range<usize>, via: Vec<Via>) -> Self {
        let segment = &track.segment_of(points.start).points;
        let (first, last) =
            (points.start.saturating_sub(1).max(segment.start), points.end.min(segment.end - 1));
        let path_m = track.space.length_m(&track.positions[first..=last]);
        let straight_m = track.space.distance_m(track.positions[first], track.positions[last]);
        let mut cut = Self {
            kind: cause.kind(),
            cause,
            confidence: 1.0,
            points,
            span: first..=last,
            via,
            shifts: Vec::new(),
            removed_m: 0.0,
            dilation: if path_m > 0.0 { path_m / straight_m } else { 1.0 },
            duration_s: track.seconds_between(first, last),
        };
        cut.removed_m = (path_m - track.space.length_m(&cut.replacement(track))).max(0.0);
        cut
    }

    /// Why the points are changed.
    pub fn kind(&self) -> CutKind {
        self.kind
    }

    /// The points that are replaced. Some of them may stay, where they are or moved.
    pub fn points(&self) -> Range<usize> {
        self.points.clone()
    }

    /// How much shorter the track becomes, in metres.
    pub fn removed_m(&self) -> f64 {
        self.removed_m
    }

    /// The evidence, as words for people: "stood still for 6 min: 410 m of drift".
    pub fn reason(&self) -> String {
        self.reason_in(words::Units::Metric)
    }

    /// How likely it is that the change is right, from 0 to 1.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The points that are part of the new line, in order.
    pub(crate) fn staying(&self) -> impl Iterator<Item = usize> {
        self.via.iter().filter_map(|via| via.index())
    }

    /// The points that are no part of the new line, in order.
    pub(crate) fn leaving(&self) -> impl Iterator<Item = usize> {
        let mut staying = self.staying().peekable();
        let points = if self.shifts.is_empty() { self.points.clone() } else { 0..0 };
        points.filter(move |index| staying.next_if_eq(index).is_none())
    }

    /// What a repair adds to a point's value.
    pub(crate) fn shift_at(&self, index: usize) -> Option<f64> {
        self.shifts.get(index.checked_sub(self.points.start)?).copied()
    }

    /// The false climb that a repair takes away.
    pub(crate) fn climb_removed_m(&self) -> Option<f64> {
        match self.cause {
            Cause::Elevation { climb_m, .. } => Some(climb_m),
            _ => None,
        }
    }

    /// The new line, from the neighbour before to the neighbour after.
    ///
    /// # Panics
    /// If `track` is not the one that was cleaned, and is shorter.
    pub fn replacement(&self, track: &Track) -> Vec<[f64; 2]> {
        let neighbour = |index: usize| (!self.points.contains(&index)).then_some(Via::Kept(index));
        let line = neighbour(*self.span.start()).into_iter().chain(self.via.iter().copied());
        line.chain(neighbour(*self.span.end())).map(|via| via.position(track)).collect()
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
