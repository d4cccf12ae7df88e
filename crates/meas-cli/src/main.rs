//! The `meas` command.

use std::process::ExitCode;

// It takes memory in huge pages. Page faults are otherwise a third of a short run.
#[cfg(feature = "fast")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    meas_cli::run(std::env::args_os()).into()
}
