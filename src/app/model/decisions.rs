//! What the user decided, as ranges of original points, so that it outlives a change of settings.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use crate::clean::{Cleaning, Cut, CutKind, Settings};
use crate::edit::{Edits, outside_trims};
use crate::track::Track;

/// A [`Cleaning`] whose cuts can be shared between rows and threads.
pub(crate) struct Found {
    cuts: Vec<Arc<Cut>>,
    suggestions: Vec<Arc<Cut>>,
    pub warnings: Vec<String>,
}

impl From<Cleaning> for Found {
    fn from(cleaning: Cleaning) -> Self {
        let shared = |cuts: Vec<Cut>| cuts.into_iter().map(Arc::new).collect();
        Self {
            cuts: shared([cleaning.cuts, cleaning.repairs].concat()),
            suggestions: shared(cleaning.suggestions),
            warnings: cleaning.warnings,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Found,
    Suggested,
    Own,
}

/// A cut, and whether it is made.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub cut: Arc<Cut>,
    pub origin: Origin,
    pub is_made: bool,
}

impl Row {
    /// `None` for the user's own word. Nothing else is certain.
    pub(crate) fn percent_sure(&self) -> Option<f64> {
        (self.origin != Origin::Own).then(|| (100.0 * self.cut.confidence).min(99.0))
    }

    /// Whether it is a suggestion that is not taken.
    pub(crate) fn is_open(&self) -> bool {
        self.origin == Origin::Suggested && !self.is_made
    }
}

/// Ranges of points that do not touch, in order.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Ranges(Vec<Range<usize>>);

impl Ranges {
    pub(crate) fn overlaps(&self, range: &Range<usize>) -> bool {
        let next = self.0.partition_point(|other| other.end <= range.start);
        self.0.get(next).is_some_and(|other| other.start < range.end)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Range<usize>> {
        self.0.iter()
    }

    fn remove(&mut self, range: &Range<usize>) {
        let outside = |old: &Range<usize>| {
            [old.start..old.end.min(range.start), old.start.max(range.end)..old.end]
        };
        self.0 = self.0.iter().flat_map(outside).filter(|part| !part.is_empty()).collect();
    }

    fn insert(&mut self, range: &Range<usize>) {
        self.remove(range);
        self.0.insert(self.0.partition_point(|other| other.start < range.start), range.clone());
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Decisions {
    pub settings: Settings,
    pub edits: Edits,
    /// For positions, elevations and times, since a repair may lie under a cut.
    pub restored: [Ranges; 3],
    pub protected: Ranges,
    /// The user's own cuts and the suggestions taken, each with whether it is made.
    pub own: Vec<(Arc<Cut>, bool)>,
}

impl Decisions {
    /// In the order of the track.
    pub(crate) fn rows(&self, track: &Track, found: &Found) -> Vec<Row> {
        let row = |cut: &Arc<Cut>, origin, is_made| Row { cut: Arc::clone(cut), origin, is_made };
        let is_new = |cut: &&Arc<Cut>| self.own.iter().all(|(own, _)| !same(own, cut));
        let is_made = |cut: &Cut| {
            !self.restored[layer(cut)].overlaps(&cut.points)
                && !self.protected.overlaps(&cut.points)
        };
        let mut rows: Vec<_> = found
            .cuts
            .iter()
            .filter(is_new)
            .map(|cut| row(cut, Origin::Found, is_made(cut)))
            .collect();
        rows.extend(
            found.suggestions.iter().filter(is_new).map(|cut| row(cut, Origin::Suggested, false)),
        );
        for (cut, is_made) in &self.own {
            let origin = if matches!(cut.kind, CutKind::Manual | CutKind::Trim) {
                Origin::Own
            } else {
                Origin::Suggested
            };
            rows.push(row(cut, origin, *is_made && !self.protected.overlaps(&cut.points)));
        }
        let trims: Vec<_> = self.own_cuts().filter(|cut| cut.kind == CutKind::Trim).collect();
        rows.retain_mut(|row| match outside_trims(track, &row.cut, &trims) {
            Some(Cow::Owned(rest)) => {
                row.cut = Arc::new(rest);
                true
            }
            whole => whole.is_some(),
        });
        rows.sort_by_key(|row| row.cut.points.start);
        rows
    }

    /// The user's own cuts and the suggestions taken, as far as they are made.
    pub(super) fn own_cuts(&self) -> impl Iterator<Item = &Cut> {
        let is_made =
            |(cut, is_made): &&(Arc<Cut>, bool)| *is_made && !self.protected.overlaps(&cut.points);
        self.own.iter().filter(is_made).map(|(cut, _)| &**cut)
    }

    pub(super) fn retain_own(&mut self, keeps: impl Fn(&Cut) -> bool) {
        self.own.retain(|(cut, _)| keeps(cut));
    }

    pub(super) fn toggle(&mut self, row: &Row) {
        let points = &row.cut.points;
        self.own.retain(|(own, _)| !same(own, &row.cut));
        match (row.origin, row.is_made) {
            (Origin::Found, true) => self.restored[layer(&row.cut)].insert(points),
            (Origin::Found, false) => self.restored[layer(&row.cut)].remove(points),
            (Origin::Suggested, true) => {}
            (Origin::Suggested | Origin::Own, is_made) => {
                self.own.push((Arc::clone(&row.cut), !is_made))
            }
        }
        if !row.is_made {
            self.protected.remove(points);
        }
    }

    pub(super) fn cut(&mut self, cut: Cut) {
        self.toggle(&Row { cut: Arc::new(cut), origin: Origin::Own, is_made: false });
    }

    pub(super) fn set_protected(&mut self, points: &Range<usize>, is_protected: bool) {
        if is_protected { self.protected.insert(points) } else { self.protected.remove(points) }
    }
}

fn layer(cut: &Cut) -> usize {
    match cut.kind {
        CutKind::Elevation => 1,
        CutKind::Time => 2,
        _ => 0,
    }
}

pub(super) fn same(a: &Cut, b: &Cut) -> bool {
    a.points == b.points && a.kind == b.kind
}

pub(crate) fn made(rows: &[Row]) -> impl Iterator<Item = &Cut> {
    rows.iter().filter(|row| row.is_made).map(|row| &*row.cut)
}
