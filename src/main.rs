//! The `trackstill` program.

fn main() -> std::process::ExitCode {
    trackstill::run()
}
