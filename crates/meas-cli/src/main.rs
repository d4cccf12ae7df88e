//! The `meas` command.

use std::io::Write;

// It takes memory in huge pages. Page faults are otherwise a third of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    let status = meas_cli::run(std::env::args_os());
    let _ = std::io::stdout().flush();
    // The allocator's exit handler would give its memory back piece by piece.
    signal_hook::low_level::exit(status.into());
}
