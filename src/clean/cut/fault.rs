//! The faults that elevations have, and how each is put into words.

use crate::words::Units;

/// What is wrong with some elevations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Dropout { value_m: f64 },
    FalseStart { by_m: f64 },
    Outliers { by_m: f64 },
    Shift { by_m: f64 },
    Drift,
    Noise,
}

impl Fault {
    /// What follows "the elevation". `lasting` is " for 6 min", or nothing without times.
    pub(super) fn words(self, units: Units, readings: &str, lasting: &str) -> String {
        match self {
            Self::Dropout { value_m } => {
                format!("dropped out to {}, which spoilt {readings}", units.height(value_m))
            }
            Self::FalseStart { by_m } => {
                format!("started up to {} off, for {readings}", units.height(by_m))
            }
            Self::Outliers { by_m } => {
                format!("strayed by up to {} within {readings}", units.height(by_m))
            }
            Self::Shift { by_m } => format!("shifted by {} during a pause", units.height(by_m)),
            Self::Drift => format!("drifted on the spot{lasting}"),
            Self::Noise => format!("wobbled{lasting}"),
        }
    }
}
