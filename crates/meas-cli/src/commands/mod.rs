//! What each subcommand does.

pub(crate) mod chunk;
pub(crate) mod convert;
pub(crate) mod dump;
pub(crate) mod info;
pub(crate) mod manual;
pub(crate) mod picture;
pub(crate) mod verify;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use meas_convert::{Failure, InputOptions};
use meas_core::ErrorKind;
use meas_formats::File;

use crate::{
    args::{OutputArgs, expand_wildcards},
    console::{self, Finished, Status},
};

/// Runs `each` on every file. One that fails does not stop the rest.
fn for_each_file(paths: &[PathBuf], mut each: impl FnMut(&Path) -> Finished) -> Status {
    let mut status = Status::Done;
    for path in expand_wildcards(paths) {
        match each(&path) {
            Err(failure) if console::is_closed_pipe(&failure) => break,
            result => status = status.max(result.unwrap_or_else(|failure| console::fail(&failure))),
        }
    }
    status
}

/// Opens a file of one of the four formats.
fn open_file(path: &Path, options: &InputOptions) -> Result<File, Failure> {
    let file = options
        .load(path)
        .and_then(|bytes| File::parse(path.to_string_lossy(), bytes, options.formats()));
    file.map_err(|error| Failure::new(path, error))
}

/// Writes the output whole or not at all. Values are read meanwhile, so the fault may be the input's.
fn write_output<T>(
    input: &Path,
    output: &OutputArgs,
    write: impl FnOnce(&mut (dyn Write + Send)) -> meas_core::Result<T>,
) -> Result<T, Failure> {
    clean_up_when_interrupted();
    meas_convert::write_file(&output.output, output.force, write).map_err(|error| {
        Failure::new(if error.kind() == ErrorKind::Io { &output.output } else { input }, error)
    })
}

fn clean_up_when_interrupted() {
    // Without the handler, an interrupt still leaves the old output intact, beside a temporary file.
    let _ =
        ctrlc::set_handler(|| meas_convert::discard_unfinished_outputs(|| std::process::exit(130)));
}
