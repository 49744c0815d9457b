//! Which cuts the list shows, and in which order.

use std::ops::Range;

use super::decisions::{Origin, Row};
use crate::clean::{self, CutKind};

/// A cut that is as likely wrong as right counts as much as a certain one this many times its size.
const DOUBT_TIMES: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Column {
    Kind,
    Time,
    Duration,
    Removed,
    /// Suggestions, then the doubtful and the large.
    #[default]
    Attention,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Filter {
    #[default]
    All,
    Suggestions,
    Restored,
    Kind(CutKind),
}

impl Filter {
    pub(crate) fn admits(self, row: &Row) -> bool {
        match self {
            Self::All => true,
            Self::Suggestions => row.origin == Origin::Suggested,
            Self::Restored => !row.is_made && row.origin != Origin::Suggested,
            Self::Kind(kind) => row.cut.kind == kind,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Arrangement {
    pub filter: Filter,
    pub sort: Column,
    /// Sizes start with the largest and times with the earliest, unless this is set.
    pub is_flipped: bool,
}

#[derive(Default)]
pub(crate) struct List {
    pub arrangement: Arrangement,
    /// The rows shown, in order.
    pub order: Vec<usize>,
    /// What is removed, in words.
    pub summary: String,
    /// How many suggestions of each kind are not taken.
    pub open_suggestions: Vec<(CutKind, usize)>,
}

impl List {
    /// The row `by` places after `selected` in the list as it is shown.
    pub(super) fn step(&self, selected: Option<usize>, by: isize) -> Option<usize> {
        let last = self.order.len().checked_sub(1)?;
        let place = self.order.iter().position(|&row| Some(row) == selected);
        let first = if by > 0 { 0 } else { last };
        Some(self.order[place.map_or(first, |place| place.saturating_add_signed(by).min(last))])
    }

    pub(super) fn arrange(&mut self, rows: &[Row], scope: &Range<usize>) {
        let Arrangement { filter, sort, is_flipped } = self.arrangement;
        let in_scope =
            || rows.iter().enumerate().filter(|(_, row)| scope.contains(&row.cut.points.start));
        let key = |(index, row): (usize, &Row)| {
            let size_m = row.cut.climb_removed_m().unwrap_or(row.cut.removed_m);
            let key = match sort {
                Column::Kind => f64::from(row.cut.kind as u8),
                Column::Time => index as f64,
                Column::Duration => -row.cut.duration_s.unwrap_or(0.0),
                Column::Removed => -size_m,
                Column::Attention => {
                    -(1.0 + size_m) * DOUBT_TIMES.powf(2.0 * (1.0 - row.cut.confidence))
                }
            };
            (sort == Column::Attention && row.origin != Origin::Suggested, key, index)
        };
        let mut keyed: Vec<_> = in_scope().filter(|(_, row)| filter.admits(row)).map(key).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.order = keyed.into_iter().map(|key| key.2).collect();
        if is_flipped {
            self.order.reverse();
        }
        self.summary =
            clean::summary(in_scope().filter(|(_, row)| row.is_made).map(|(_, row)| &*row.cut));
        let open: Vec<_> =
            in_scope().filter(|(_, row)| row.is_open()).map(|(_, row)| row.cut.kind).collect();
        let count = |kind: CutKind| (kind, open.iter().filter(|&&other| other == kind).count());
        self.open_suggestions =
            CutKind::ALL.into_iter().map(count).filter(|kind| kind.1 > 0).collect();
    }
}
