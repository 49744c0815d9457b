//! The faults that elevations have, and how each is put into words.

use crate::words::Units;

/// What is wrong with some elevations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    Dropout { value_m: f64 },
    Spike { by_m: f64 },
    Slide { by_m: f64 },
    Step { by_m: f64 },
    Drift,
    Noise { scatter_m: f64 },
}

impl Fault {
    /// What follows "the elevation". `lasting` is " for 6 min", or nothing without times.
    pub(super) fn words(self, units: Units, readings: &str, lasting: &str) -> String {
        match self {
            Self::Dropout { value_m } => {
                format!("dropped out to {} for {readings}", units.height(value_m))
            }
            Self::Spike { by_m } => format!("jumped by {} for {readings}", units.height(by_m)),
            Self::Slide { by_m } => format!(
                "slid by {}{lasting}, as a sensor does while it settles",
                units.height(by_m)
            ),
            Self::Step { by_m } => format!("stepped by {} during a pause", units.height(by_m)),
            Self::Drift => format!("drifted while standing{lasting}"),
            Self::Noise { scatter_m } => {
                format!("wobbled by about {}{lasting}", units.length(scatter_m))
            }
        }
    }
}
