//! Man pages and shell completions, made from the flags themselves.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Cli;
use super::report;
use crate::formats::FileError;

/// Says whether it succeeded.
pub(super) fn write(folder: &Path) -> bool {
    let written = || {
        std::fs::create_dir_all(folder)?;
        for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
            clap_complete::generate_to(shell, &mut Cli::command(), "trackstill", folder)?;
        }
        clap_mangen::generate_to(Cli::command(), folder)
    };
    written()
        .map_err(|error| report::tell(&format!("error: {}", FileError::new(folder, error))))
        .is_ok()
}
