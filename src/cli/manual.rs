//! Man pages and shell completions, made from the flags themselves.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Cli;
use crate::formats::FileError;

pub(super) fn write(folder: &Path) -> Result<(), String> {
    write_files(folder).map_err(|error| FileError::new(folder, error).to_string())
}

fn write_files(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for shell in [Shell::Bash, Shell::Zsh, Shell::Fish] {
        clap_complete::generate_to(shell, &mut Cli::command(), "trackstill", folder)?;
    }
    clap_mangen::generate_to(Cli::command(), folder)
}
