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
use report::tell;

type OpenWindow = fn(Vec<PathBuf>) -> Result<(), String>;

/// `open_window` is for when there is no command, and says why if it cannot.
pub(crate) fn run(open_window: Option<OpenWindow>) -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => {
            let Some(open_window) = open_window else {
                tell(
                    "error: this build has no window; use 'trackstill clean' or 'trackstill inspect'",
                );
                return ExitCode::from(2);
            };
            Ok(open_window(cli.files).inspect_err(|cause| tell(&format!("error: {cause}"))).is_ok())
        }
        Some(Command::Clean(args)) => batch::clean(&args),
        Some(Command::Inspect(args)) => Ok(batch::inspect(&args)),
        Some(Command::Manual { folder }) => Ok(manual::write(&folder)),
    };
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(misuse) => {
            report::tell(&format!(
                "error: {}\n\nFor more information, try 'trackstill clean --help'.",
                crate::words::printable(&misuse)
            ));
            ExitCode::from(2)
        }
    }
}
