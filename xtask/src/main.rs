//! The project's chores: `cargo xtask --help`.

#![allow(clippy::print_stdout, clippy::print_stderr)]

mod dist;
mod floors;
mod fuzz;
mod notices;
mod proptest;
mod python;
mod roundtrip;
mod semver;
mod setup;
mod tasks;
mod testdata;
mod tools;
mod windows;

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;

use crate::tools::root;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Run every test: Rust, then Python in an environment of its own
    Test {
        /// Only the tests in this language
        only: Option<tasks::Language>,
        /// Also test on a local Spark cluster, which needs Java 17
        #[arg(long)]
        spark: bool,
    },
    /// Run rustfmt, clippy, rustdoc, each feature alone, ruff, mypy and actionlint, and check floors and licences
    Lint,
    /// Build meas.exe and run the command's tests on it; under Wine, unless this is Windows
    Windows {
        /// Only the tests whose names hold one of these
        filters: Vec<String>,
    },
    /// Install what the tests need
    Setup { needs: setup::Needs },
    /// Run both round-trip checks on files and folders
    Roundtrip {
        /// [default: testdata/]
        paths: Vec<PathBuf>,
    },
    /// Write the sample files in testdata/ afresh
    Testdata,
    /// Fuzz one target, or each in turn
    Fuzz {
        /// A name in fuzz/fuzz_targets/, without .rs
        target: Option<String>,
        /// How long to run each target; 0 runs it once on each seed
        #[arg(long, default_value_t = 60)]
        seconds: u32,
    },
    /// Run the property tests with a fresh seed
    Proptest {
        /// [default: all]
        crates: Vec<String>,
        /// Repeat the run that had this seed
        #[arg(long)]
        seed: Option<u64>,
        /// How many cases each test tries, instead of its own number
        #[arg(long)]
        cases: Option<u32>,
    },
    /// Measure speed and memory against other programs
    Bench {
        /// For xtask/bench/bench.py; try `-- --help`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Check that the libraries' interfaces still serve programs written against a commit
    Semver {
        /// The commit or tag
        rev: String,
    },
    /// Build archives and the wheel into target/dist/
    Dist {
        /// [default: archive and wheel, and on Linux also windows]
        downloads: Vec<dist::Download>,
    },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Test { only, spark } => tasks::test(only, spark),
        Task::Lint => tasks::lint(),
        Task::Windows { filters } => windows::run(&filters),
        Task::Setup { needs } => setup::run(needs),
        Task::Roundtrip { paths } => roundtrip::run(paths),
        Task::Testdata => testdata::run(),
        Task::Fuzz { target, seconds } => fuzz::run(target, seconds),
        Task::Proptest { crates, seed, cases } => proptest::run(&crates, seed, cases),
        Task::Bench { arguments } => tasks::bench(&arguments),
        Task::Semver { rev } => semver::run(&rev),
        Task::Dist { downloads } => dist::run(downloads),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
