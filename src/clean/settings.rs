//! What the user can ask of the cleaner.

use crate::geometry::{Operations, check_alpha, check_epsilon};

/// A ready-made way to clean.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    clap::ValueEnum,
    serde::Serialize,
    serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preset {
    /// Removes only what is plainly noise
    Gentle,
    /// Removes stops, spikes and wobble, and keeps the route
    #[default]
    Auto,
    /// For poor reception; may round off fine detail
    Strong,
    /// For publishing a trail: also removes wrong turns and dead ends
    Route,
    /// Removes every loop and detour, real or not
    Strict,
    /// Changes nothing; only converts
    None,
}

impl Preset {
    /// How readily the evidence is believed; 1 for `auto`.
    pub(super) fn strength(self) -> f64 {
        match self {
            Self::Gentle => 0.6,
            Self::Strong => 1.5,
            _ => 1.0,
        }
    }

    pub(crate) fn default_max_size_m(self) -> f64 {
        match self {
            Self::Gentle => 100.0,
            Self::Auto | Self::Route => 300.0,
            Self::Strong => 500.0,
            Self::Strict | Self::None => f64::INFINITY,
        }
    }
}

/// How to clean. Make one from a [`Preset`].
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Settings {
    pub(crate) preset: Preset,
    pub(crate) alpha: f64,
    pub(crate) epsilon: f64,
    /// `None` leaves it to the preset.
    pub(crate) max_size_m: Option<f64>,
    pub(crate) distill: bool,
    pub(crate) shortcut: bool,
    pub(crate) clean_routes: bool,
}

impl From<Preset> for Settings {
    fn from(preset: Preset) -> Self {
        Self {
            preset,
            alpha: 2.0,
            epsilon: 0.1,
            max_size_m: None,
            distill: true,
            shortcut: true,
            clean_routes: false,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Preset::default().into()
    }
}

impl Settings {
    pub(crate) fn check(&self) -> Result<(), String> {
        check_alpha(self.alpha)
            .and(check_epsilon(self.epsilon))
            .map_err(|error| error.to_string())?;
        match self.max_size_m {
            Some(size) if size.is_nan() || size <= 0.0 => {
                Err(format!("the largest cut must be more than 0 metres, not {size}"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn size_limit_m(&self) -> f64 {
        self.max_size_m.unwrap_or(self.preset.default_max_size_m())
    }

    pub(super) fn operations(&self) -> Operations {
        Operations {
            distill: self.distill,
            shortcut: self.shortcut,
            alpha: self.alpha,
            epsilon: self.epsilon,
        }
    }
}
