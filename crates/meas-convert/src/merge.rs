//! Opens several files as one dataset.

use std::path::{Path, PathBuf};

use meas_core::Result;
use meas_signal::{NamedRecording, Selection};
use rayon::prelude::*;

use crate::{
    dataset::{Dataset, named},
    failure::Failure,
    input::{Input, InputOptions},
    overrides::Overrides,
};

/// A dataset, with what is still known of its inputs.
pub(crate) struct Merged {
    pub(crate) dataset: meas_signal::Dataset,
    /// None where channels are joined: each input is let go as soon as it has been chosen from.
    pub(crate) inputs: Vec<Input>,
    /// The name of each input's format.
    pub(crate) formats: Vec<&'static str>,
}

impl Merged {
    pub(crate) fn of(
        inputs: &[Input],
        selection: &Selection,
        overrides: &Overrides,
    ) -> Result<Self, Failure> {
        check_salvage(inputs)?;
        let parts: Vec<NamedRecording> = inputs.iter().map(|one| named(one, overrides)).collect();
        let about_inputs = |error| Failure::new(title(inputs.iter().map(Input::name)), error);
        Ok(Self {
            dataset: meas_signal::Dataset::new(&parts, selection).map_err(about_inputs)?,
            inputs: inputs.to_vec(),
            formats: inputs.iter().map(Input::format_name).collect(),
        })
    }

    /// There is a failure for each file that does not open.
    pub(crate) fn open(
        paths: &[PathBuf],
        options: &InputOptions,
        selection: &Selection,
        overrides: &Overrides,
    ) -> Result<Self, Vec<Failure>> {
        let inputs = open_all(paths, options)?;
        Self::of(&inputs, selection, overrides).map_err(|failure| vec![failure])
    }
}

fn open_all(paths: &[PathBuf], options: &InputOptions) -> Result<Vec<Input>, Vec<Failure>> {
    let options = options.for_one_of(paths.len());
    let open =
        |path: &PathBuf| Input::open(path, &options).map_err(|error| Failure::new(path, error));
    let opened: Vec<_> = match paths {
        [only] => vec![open(only)],
        _ => paths.par_iter().map(open).collect(),
    };
    let (mut inputs, mut failures) = (Vec::new(), Vec::new());
    for input in opened {
        match input {
            Ok(input) => inputs.push(input),
            Err(failure) => failures.push(failure),
        }
    }
    if failures.is_empty() { Ok(inputs) } else { Err(failures) }
}

/// One input of several may have lost everything; its warning says so.
fn check_salvage(inputs: &[Input]) -> Result<(), Failure> {
    let check =
        |input: &Input| input.check_salvage().map_err(|error| Failure::new(input.name(), error));
    match inputs {
        [first, ..] if inputs.iter().all(|input| input.check_salvage().is_err()) => check(first),
        _ => Ok(()),
    }
}

impl Dataset {
    /// Opens these files and chooses from them, as [`new`](Self::new) does.
    ///
    /// # Errors
    ///
    /// A failure for each file that does not open, or else that of the selection.
    pub fn open(
        paths: &[impl AsRef<Path>],
        options: &InputOptions,
        selection: &Selection,
    ) -> Result<Self, Vec<Failure>> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        let merged = Merged::open(&paths, options, selection, &Overrides::default())?;
        let unused = options.unused(&merged.formats, None);
        Ok(Self { chosen: merged.dataset, unused })
    }
}

/// The only name, or a count such as `3 inputs`.
pub(crate) fn title(mut names: impl ExactSizeIterator<Item = impl Into<String>>) -> String {
    match (names.len(), names.next()) {
        (1, Some(only)) => only.into(),
        (count, _) => format!("{count} inputs"),
    }
}
