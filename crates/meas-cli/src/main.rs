//! The `meas` command.

// It takes memory in huge pages. Page faults are otherwise a third of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    meas_cli::run(std::env::args_os()).into()
}
