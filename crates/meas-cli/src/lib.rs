//! The `meas` command, as a function, so that the Python package can offer it too.
//!
//! ```
//! assert_eq!(meas_cli::run(["meas", "verify", "../../testdata/famos/drive.dat"]), 0);
//! ```

#![forbid(unsafe_code)]

mod args;
mod commands;
mod console;
mod grid;
mod pool;

use std::ffi::OsString;

use clap::Parser;

use crate::{
    args::{Cli, Command},
    console::Status,
};

/// Runs a command line, whose first item is the program's name.
///
/// Returns the exit status: 0 done, 1 an input was bad or the work failed, 2 wrong usage.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let command = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command,
        Err(error) => {
            // If even this cannot be printed, the status still tells.
            let _ = error.print();
            return if error.use_stderr() { Status::Usage } else { Status::Done } as u8;
        }
    };
    let result = match command {
        Command::Info(args) => commands::info::run(&args),
        Command::Dump(args) => commands::dump::run(&args),
        Command::Verify(args) => commands::verify::run(&args),
        Command::Convert(args) => commands::convert::run(&args),
        Command::Plot(args) => commands::picture::plot(&args),
        Command::Report(args) => commands::picture::report(&args),
        Command::Chunk(action) => commands::chunk::run(&action),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { folder } => commands::manual::pages(&folder),
    };
    result.unwrap_or_else(|failure| console::fail(&failure)) as u8
}
