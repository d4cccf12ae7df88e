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
mod hints;
mod interrupt;
mod pool;

use std::{ffi::OsString, path::Path};

use clap::{CommandFactory, FromArgMatches, error::ErrorKind};

use crate::{
    args::{Cli, Command},
    commands::view::Flags,
    console::Status,
};

/// Runs a command line, whose first item is the program's name.
///
/// Returns the exit status: 0 done, 1 an input was bad or the work failed, 2 wrong usage.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let mut arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let mut matches = Cli::command().try_get_matches_from(&arguments);
    // A file that is dropped on the program comes with no command.
    let is_dropped =
        matches.as_ref().is_err_and(|error| error.kind() == ErrorKind::InvalidSubcommand)
            && arguments.get(1).is_some_and(|first| Path::new(first).exists());
    if is_dropped {
        arguments.insert(1, "view".into());
        matches = Cli::command().try_get_matches_from(&arguments);
    }
    let parsed = matches.and_then(|mut matches| {
        let given = matches.subcommand().map(|(_, own)| hints::given(own)).unwrap_or_default();
        let flags = matches.subcommand_matches("view").map(Flags::of_view).unwrap_or_default();
        Ok((Cli::from_arg_matches_mut(&mut matches)?.command, given, flags))
    });
    let (command, given, flags) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            // If even this cannot be printed, the status still tells.
            let _ = error.print();
            return if error.use_stderr() { Status::Usage } else { Status::Done } as u8;
        }
    };
    let result = match command {
        Command::Info(args) => commands::info::run(&args, given),
        Command::Dump(args) => commands::dump::run(&args),
        Command::Verify(args) => commands::verify::run(&args, given),
        Command::Convert(args) => commands::convert::run(&args, given),
        Command::Edit(args) => commands::edit::run(&args, given),
        Command::View(args) => commands::view::run(&args, given, flags, is_dropped),
        Command::Plot(args) => commands::picture::plot(&args, given),
        Command::Report(args) => commands::picture::report(&args, given),
        Command::Events(args) => commands::power::events::run(&args, given),
        Command::Quality(args) => commands::power::quality::run(&args, given),
        Command::Chunk(action) => commands::chunk::run(&action),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man { folder } => commands::manual::pages(&folder),
    };
    result.unwrap_or_else(|failure| console::fail(&failure)) as u8
}
