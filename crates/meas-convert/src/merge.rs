//! Opens several files as one dataset.

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

use meas_core::Result;
use meas_signal::{DatasetBuilder, NamedRecording, Overrides, Selection};
use rayon::prelude::*;

use crate::{
    dataset::{Dataset, named},
    failure::Failure,
    input::{Input, InputOptions},
};

/// Joined channels keep their files' bytes, so with this many inputs even small ones are mapped.
/// Linux allows a process 65,530 mappings, and the allocator needs some.
const MAPPED_COUNTS: RangeInclusive<usize> = 64..=50_000;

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
        let mut merger = Merger::new(selection);
        inputs.iter().try_for_each(|input| merger.push(Opened::of(input, overrides)))?;
        merger.finish(inputs.to_vec())
    }

    /// There is a failure for each file that does not open.
    pub(crate) fn open(
        paths: &[PathBuf],
        options: &InputOptions,
        selection: &Selection,
        overrides: &Overrides,
    ) -> Result<Self, Vec<Failure>> {
        let mut merger = Merger::new(selection);
        let (mut inputs, mut failures) = (Vec::new(), Vec::new());
        let at_once =
            if selection.joins() { rayon::current_num_threads() * 2 } else { paths.len() };
        let mut options = options.for_one_of(paths.len());
        if selection.joins() && MAPPED_COUNTS.contains(&paths.len()) {
            let formats = options.formats().clone().with_small_files_mapped();
            options = options.with_formats(formats);
        }
        // An input that is not kept is freed by the thread that made it, while it is in that one's cache.
        let open = |path: &PathBuf| {
            let input = Input::open(path, &options).map_err(|error| Failure::new(path, error))?;
            Ok((Opened::of(&input, overrides), (!selection.joins()).then_some(input)))
        };
        let open_all = |some: &[PathBuf]| -> Vec<Result<_, Failure>> {
            if let [only] = some { vec![open(only)] } else { some.par_iter().map(open).collect() }
        };
        let mut take = |opened: Vec<Result<(Opened, Option<Input>), Failure>>| {
            for one in opened {
                match one.and_then(|(opened, input)| merger.push(opened).map(|()| input)) {
                    Ok(input) => inputs.extend(input),
                    Err(failure) => failures.push(failure),
                }
            }
        };
        let mut chunks = paths.chunks(at_once.max(1));
        let first = chunks.next().map(open_all).unwrap_or_default();
        let last =
            chunks.fold(first, |opened, next| rayon::join(|| take(opened), || open_all(next)).1);
        take(last);
        if failures.is_empty() {
            merger.finish(inputs).map_err(|one| vec![one])
        } else {
            Err(failures)
        }
    }
}

/// What merging needs of an input.
struct Opened {
    named: NamedRecording,
    name: String,
    format: &'static str,
    /// If it opened only by salvage, and has no value.
    empty_salvage: Option<Failure>,
}

impl Opened {
    fn of(input: &Input, overrides: &Overrides) -> Self {
        let (name, format) = (input.name().to_owned(), input.format_name());
        let empty_salvage = input.check_salvage().err().map(|error| Failure::new(&name, error));
        Self { named: named(input, overrides), name, format, empty_salvage }
    }
}

struct Merger {
    builder: DatasetBuilder,
    names: Vec<String>,
    formats: Vec<&'static str>,
    empty_salvages: Vec<Failure>,
}

impl Merger {
    fn new(selection: &Selection) -> Self {
        let (names, formats, empty_salvages) = Default::default();
        Self { builder: DatasetBuilder::new(selection), names, formats, empty_salvages }
    }

    fn push(
        &mut self,
        Opened { named, name, format, empty_salvage }: Opened,
    ) -> Result<(), Failure> {
        self.names.push(name.clone());
        self.formats.push(format);
        self.empty_salvages.extend(empty_salvage);
        self.builder.push(&named).map_err(|error| Failure::new(name, error))
    }

    fn finish(mut self, inputs: Vec<Input>) -> Result<Merged, Failure> {
        // One input of several may have lost everything; its warning says so.
        if !self.names.is_empty() && self.empty_salvages.len() == self.names.len() {
            return Err(self.empty_salvages.swap_remove(0));
        }
        let about_inputs = |error| Failure::new(title(self.names.iter()), error);
        let dataset = self.builder.finish().map_err(about_inputs)?;
        Ok(Merged { dataset, inputs, formats: self.formats })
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
