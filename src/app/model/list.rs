//! Which cuts the list shows, and in which order.

use std::ops::Range;

use super::decisions::{Origin, Row};
use crate::clean::{self, Cut, CutKind};

/// A cut that is as likely wrong as right counts as much as a certain one this many times its size.
const DOUBT_TIMES: f64 = 20.0;

/// How many suggestions of one kind are not taken.
pub(crate) struct OpenSuggestions {
    pub kind: CutKind,
    pub count: usize,
}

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

impl Column {
    /// The lowest comes first. `index` is the cut's place along the track.
    fn key(self, index: usize, cut: &Cut) -> f64 {
        let size_m = cut.climb_removed_m().unwrap_or(cut.removed_m);
        match self {
            Self::Kind => f64::from(cut.kind as u8),
            Self::Time => index as f64,
            Self::Duration => -cut.duration_s.unwrap_or(0.0),
            Self::Removed => -size_m,
            Self::Attention => {
                let doubt = 2.0 * (1.0 - cut.confidence);
                -(1.0 + size_m) * DOUBT_TIMES.powf(doubt)
            }
        }
    }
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

impl Arrangement {
    fn order(self, rows: &[Row], scope: &Range<usize>) -> Vec<usize> {
        struct Ranked {
            index: usize,
            leads: bool,
            key: f64,
        }
        let mut ranked = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            if row.starts_in(scope) && self.filter.admits(row) {
                let leads = self.sort == Column::Attention && row.origin == Origin::Suggested;
                ranked.push(Ranked { index, leads, key: self.sort.key(index, &row.cut) });
            }
        }
        ranked.sort_by(|a, b| b.leads.cmp(&a.leads).then(a.key.total_cmp(&b.key)));
        if self.is_flipped {
            ranked.reverse();
        }
        ranked.into_iter().map(|row| row.index).collect()
    }
}

#[derive(Default)]
pub(crate) struct List {
    pub arrangement: Arrangement,
    /// The rows shown, in order.
    pub order: Vec<usize>,
    /// What is removed, in words.
    pub summary: String,
    pub open_suggestions: Vec<OpenSuggestions>,
}

impl List {
    /// The row `by` places after `selected` in the list as it is shown.
    pub(super) fn step(&self, selected: Option<usize>, by: isize) -> Option<usize> {
        let last = self.order.len().checked_sub(1)?;
        let place = match self.place_of(selected) {
            Some(place) => place.saturating_add_signed(by).min(last),
            None if by > 0 => 0,
            None => last,
        };
        Some(self.order[place])
    }

    pub(crate) fn place_of(&self, row: Option<usize>) -> Option<usize> {
        self.order.iter().position(|&listed| Some(listed) == row)
    }

    pub(super) fn arrange(&mut self, rows: &[Row], scope: &Range<usize>) {
        self.order = self.arrangement.order(rows, scope);
        let in_scope = || rows.iter().filter(|row| row.starts_in(scope));
        self.summary = clean::summary(in_scope().filter(|row| row.is_made).map(|row| &*row.cut));
        let open: Vec<_> = in_scope().filter(|row| row.is_open()).map(|row| row.cut.kind).collect();
        self.open_suggestions.clear();
        for kind in CutKind::ALL {
            let count = open.iter().filter(|&&other| other == kind).count();
            if count > 0 {
                self.open_suggestions.push(OpenSuggestions { kind, count });
            }
        }
    }
}
