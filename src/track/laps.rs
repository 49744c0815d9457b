//! Laps and sessions, with the totals that a device stored for them.

use std::ops::{Index, IndexMut};

/// In seconds, metres, degrees and the sensors' own units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Total {
    /// Seconds since 1970.
    Start,
    Elapsed,
    /// Without the pauses.
    Timer,
    Moving,
    Distance,
    Calories,
    MeanSpeed,
    TopSpeed,
    Climb,
    Descent,
    Lowest,
    Highest,
    MeanElevation,
    MeanHeartRate,
    MaxHeartRate,
    MeanCadence,
    MaxCadence,
    MeanPower,
    MaxPower,
    StartLongitude,
    StartLatitude,
    EndLongitude,
    EndLatitude,
    West,
    South,
    East,
    North,
}

impl Total {
    const COUNT: usize = Self::North as usize + 1;
    /// Those that together are a position: the start, the end, and two corners of the bounds.
    pub(crate) const PLACES: [[Self; 2]; 4] = [
        [Self::StartLongitude, Self::StartLatitude],
        [Self::EndLongitude, Self::EndLatitude],
        [Self::West, Self::South],
        [Self::East, Self::North],
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals([Option<f64>; Total::COUNT]);

impl Index<Total> for Totals {
    type Output = Option<f64>;

    fn index(&self, total: Total) -> &Option<f64> {
        &self.0[total as usize]
    }
}

impl IndexMut<Total> for Totals {
    fn index_mut(&mut self, total: Total) -> &mut Option<f64> {
        &mut self.0[total as usize]
    }
}

impl Totals {
    /// These, with the missing ones taken from `other`.
    pub(crate) fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|total| self.0[total].or(other.0[total])))
    }

    pub(crate) fn end(&self) -> Option<f64> {
        Some(self[Total::Start]? + self[Total::Elapsed].or(self[Total::Timer])?)
    }

    pub(crate) fn period(&self) -> Period {
        Period {
            from_s: self[Total::Start].unwrap_or(f64::NEG_INFINITY),
            until_s: self.end().unwrap_or(f64::INFINITY),
        }
    }
}

/// A stretch of time, with both its ends. The default is all of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Period {
    pub from_s: f64,
    pub until_s: f64,
}

impl Default for Period {
    fn default() -> Self {
        Self { from_s: f64::NEG_INFINITY, until_s: f64::INFINITY }
    }
}

impl Period {
    pub(crate) const NEVER: Self = Self { from_s: f64::INFINITY, until_s: f64::NEG_INFINITY };

    pub(crate) fn contains(self, time: f64) -> bool {
        (self.from_s..=self.until_s).contains(&time)
    }

    pub(crate) fn within(self, other: Self) -> Self {
        Self { from_s: self.from_s.max(other.from_s), until_s: self.until_s.min(other.until_s) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LapKind {
    Lap,
    /// A whole activity, or one sport of several.
    Session,
    /// Any other stretch with totals, such as a climb or an interval.
    Split,
}

#[derive(Clone, Debug)]
pub(crate) struct Lap {
    pub kind: LapKind,
    pub line: usize,
    pub totals: Totals,
    pub is_rest: bool,
    /// Its offset in the file.
    pub origin: usize,
}
