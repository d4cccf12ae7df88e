//! The project's chores: `cargo xtask --help`.

#![allow(clippy::print_stdout, clippy::print_stderr)]

mod testdata;

use std::path::Path;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Write the sample files in testdata/ afresh
    Testdata,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Testdata => testdata::run(),
    }
}
