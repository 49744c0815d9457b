//! The command line.

mod args;
mod batch;
mod editing;
mod manual;
mod plan;
mod report;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
pub(crate) use report::tell;

/// What is left to do after the command line has had its turn.
pub(crate) enum Next {
    Exit(ExitCode),
    OpenWindow(Vec<PathBuf>),
}

pub(crate) fn run() -> Next {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => return Next::OpenWindow(cli.files),
        Some(Command::Clean(args)) => batch::clean(&args),
        Some(Command::Inspect(args)) => Ok(batch::inspect(&args)),
        Some(Command::Manual { folder }) => Ok(manual::write(&folder)),
    };
    match outcome {
        Ok(all_succeeded) => {
            Next::Exit(if all_succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
        }
        Err(misuse) => {
            report::tell(&format!(
                "error: {}\n\nFor more information, try 'trackstill clean --help'.",
                crate::words::printable(&misuse)
            ));
            Next::Exit(ExitCode::from(2))
        }
    }
}
