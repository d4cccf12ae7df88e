//! What each subcommand does.

pub(crate) mod chunk;
pub(crate) mod convert;
pub(crate) mod dump;
pub(crate) mod edit;
pub(crate) mod info;
pub(crate) mod manual;
pub(crate) mod picture;
pub(crate) mod power;
pub(crate) mod verify;
pub(crate) mod view;

use std::{
    collections::HashSet,
    io::Write,
    path::{Path, PathBuf},
    slice,
};

use meas_convert::{Failure, Found, Input, InputOptions};
use meas_core::{ErrorKind, figures::counted};

use crate::{
    args::{OutputArgs, expand_wildcards},
    console::{self, Finished, Status},
};

/// The files that the arguments stand for, with their wildcards and folders.
fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let found = Found::in_paths(&expand_wildcards(paths))?;
    console::warn_of_run(found.warnings());
    if found.passed_over() > 0 {
        let files = counted(found.passed_over(), "file");
        console::note(format_args!("passed over {files} of other kinds"));
    }
    Ok(found.paths().to_vec())
}

/// Runs `each` on every file, also of folders. One that fails does not stop the rest.
fn for_each_file(paths: &[PathBuf], mut each: impl FnMut(&Path) -> Finished) -> Status {
    let paths = expand_wildcards(paths);
    // Only beside its `.cfg` is a `.dat` known to be named twice, so files are looked at together.
    let files: Vec<_> = paths.iter().filter(|path| !path.is_dir()).collect();
    let found = Found::in_paths(&files).unwrap_or_default();
    let wanted: HashSet<&PathBuf> = found.paths().iter().collect();
    let mut status = Status::Done;
    for path in paths.iter().filter(|path| path.is_dir() || wanted.contains(path)) {
        let files = find(slice::from_ref(path)).unwrap_or_else(|failure| {
            status = status.max(console::fail(&failure));
            Vec::new()
        });
        for file in files {
            match each(&file) {
                Ok(own) => status = status.max(own),
                Err(failure) if console::is_closed_pipe(&failure) => return status,
                Err(failure) => status = status.max(console::fail(&failure)),
            }
        }
    }
    status
}

/// Opens an input of any format, and warns of the flags that have no effect on it.
fn open(path: &Path, options: &InputOptions) -> Result<Input, Failure> {
    let input = Input::open(path, options).and_then(|one| one.check_salvage().map(|()| one));
    let input = input.map_err(|error| Failure::new(path, error))?;
    console::warn(input.name(), &options.unused_by(slice::from_ref(&input)));
    Ok(input)
}

/// Writes the output whole or not at all. Values are read meanwhile, so the fault may be the input's.
fn write_output<T>(
    input: &Path,
    output: &OutputArgs,
    write: impl FnOnce(&mut (dyn Write + Send)) -> meas_core::Result<T>,
) -> Result<T, Failure> {
    crate::interrupt::clean_up_when_interrupted();
    meas_convert::write_file(&output.output, output.force, write).map_err(|error| {
        Failure::new(if error.kind() == ErrorKind::Io { &output.output } else { input }, error)
    })
}
