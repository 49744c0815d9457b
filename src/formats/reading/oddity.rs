//! What a reader skips or repairs, and counts rather than lists.

use crate::formats::error::Place;
use crate::words::count;

/// The words for one kind, as in "3 points with impossible coordinates skipped".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Oddity {
    noun: &'static str,
    what_happened: &'static str,
}

impl Oddity {
    pub(crate) const IMPOSSIBLE: Self = Self::of("point", "with impossible coordinates skipped");
    pub(crate) const NO_POSITION: Self = Self::of("sample", "without a position skipped");
    pub(crate) const BAD_TIME: Self = Self::of("time", "could not be read");
    pub(crate) const BAD_NUMBER: Self = Self::of("value", "could not be read as a number");
    pub(crate) const POLYGON: Self = Self::of("polygon", "skipped: only lines and points are read");

    pub(crate) const fn of(noun: &'static str, what_happened: &'static str) -> Self {
        Self { noun, what_happened }
    }
}

/// How often one kind was seen.
pub(super) struct Tally {
    pub oddity: Oddity,
    pub times: usize,
    pub first_offset: usize,
}

impl Tally {
    /// `text` turns the offset into a line.
    pub(super) fn warning(&self, text: &str) -> String {
        let how_many = count(self.times, self.oddity.noun);
        let which = if self.times > 1 { "first at " } else { "" };
        let place = Place::Byte(self.first_offset).located_in(text);
        format!("{how_many} {} ({which}{place})", self.oddity.what_happened)
    }
}
