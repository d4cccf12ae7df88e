//! The `meas` command.

fn main() -> std::process::ExitCode {
    meas_cli::run(std::env::args_os()).into()
}
