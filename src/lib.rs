//! Cleans GPS tracks: removes stops, spikes and wobble, and keeps the route, times and heart rate.
//!
//! ```
//! use trackstill::{Control, Preset, ReadOptions, WriteOptions};
//!
//! # let folder = tempfile::tempdir()?;
//! # let output = folder.path().join("hike.clean.gpx");
//! let control = Control::default();
//! let hike = trackstill::open("assets/sample.gpx".as_ref(), &ReadOptions::default(), &control)?;
//! let cleaning = trackstill::clean(&hike.track, &Preset::Auto.into(), &control)?;
//! let cleaned = cleaning.cleaned(&hike.track);
//! assert!(cleaned.length_m() < hike.track.length_m());
//! trackstill::save(&cleaned, &output, &WriteOptions::default(), &control)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The algorithms beneath it, which know nothing of GPS, are in [`geometry`].

// Some helpers serve only the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod clean;
mod cli;
mod control;
mod edit;
mod formats;
pub mod geometry;
mod track;
mod words;

use std::process::ExitCode;

pub use clean::{Cleaning, Cut, CutKind, Preset, Settings, clean};
pub use control::{Cancelled, Control};
pub use formats::{FileError, Loaded, ReadOptions, WriteOptions, open, save};
pub use track::Track;

/// Runs the `trackstill` program on this process's arguments.
pub fn run() -> ExitCode {
    formats::clean_up_on_interrupt();
    match cli::run() {
        cli::Next::Exit(code) => code,
        #[cfg(feature = "gui")]
        cli::Next::OpenWindow(files) => app::open_window(files).map_or_else(
            |cause| {
                cli::tell(&format!("error: {cause}"));
                ExitCode::FAILURE
            },
            |()| ExitCode::SUCCESS,
        ),
        #[cfg(not(feature = "gui"))]
        cli::Next::OpenWindow(_) => {
            cli::tell(
                "error: this build has no window; use 'trackstill clean' or 'trackstill inspect'",
            );
            ExitCode::from(2)
        }
    }
}
