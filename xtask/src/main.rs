//! Trackstill's development commands. `docs/fitting.md` says how they work.

mod calibration;
mod cases;
mod fitting;
mod label;
mod material;
mod plane;
mod regression;
mod sources;
mod survey;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use material::Material;
use sources::Use;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Fits the cleaner's weights, and writes src/clean/judge/weights.tsv
    Fit {
        /// The folder with the repositories of xtask/sources.tsv, each at OWNER+NAME/repo
        clones: PathBuf,
    },
    /// Counts how often changes are right, on sources that were left out of the fitting
    Calibrate {
        /// As for fit
        clones: PathBuf,
        /// Chooses the cases
        #[arg(long, default_value_t = 1)]
        seed: u64,
    },
    /// Cleans recordings, and prints each one's changes and how far they move the line, as JSON
    Survey { files: Vec<PathBuf> },
}

fn main() -> Result<()> {
    match Command::parse() {
        Command::Fit { clones } => {
            let table = fitting::table(&Material::gather(&clones, Use::Fit)?)?;
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../src/clean/judge/weights.tsv");
            std::fs::write(&path, table).with_context(|| format!("writing {}", path.display()))
        }
        Command::Calibrate { clones, seed } => {
            calibration::report(&Material::gather(&clones, Use::Check)?, seed)
        }
        Command::Survey { files } => survey::report(&files),
    }
}
