//! The inputs, each opened when it is first asked for.

use std::{
    path::{Path, PathBuf},
    slice,
    sync::Arc,
};

use meas_convert::{Dataset, Failure, Found, Input};
use meas_core::{Channel, Recording, Warning, figures::counted};
use meas_report::zoom::Summaries;

use crate::{ViewOptions, cache::Cache};

/// How many files stay open, and so how many a picture can have.
pub(crate) const MOST_OPEN: usize = 64;

/// A request names a file by its position here, and never by a path.
#[derive(Debug)]
pub(crate) struct Files {
    pub options: ViewOptions,
    /// What was found amiss while looking for them.
    pub warnings: Vec<Warning>,
    /// Without the folders that all of them share.
    pub names: Vec<String>,
    /// As the user gave them.
    pub given: Vec<PathBuf>,
    paths: Vec<PathBuf>,
    /// Those that a conversion of the given paths would take.
    converted: Vec<PathBuf>,
    open: Cache<usize, OpenFile>,
}

/// What the selection leaves of one input, or of all where it joins them.
#[derive(Debug)]
pub(crate) struct OpenFile {
    pub number: usize,
    pub name: String,
    /// None if it is joined, since a year of files cannot stay open.
    pub input: Option<Input>,
    /// The files that it is made from.
    pub paths: Vec<PathBuf>,
    pub recording: Recording,
    pub warnings: Vec<String>,
    pub summaries: Summaries,
}

impl Files {
    pub(crate) fn find(given: Vec<PathBuf>, options: ViewOptions) -> Result<Self, Failure> {
        for path in given.iter().filter(|path| *path != Path::new("-")) {
            path.metadata().map_err(|error| Failure::new(path, error))?;
        }
        // Earlier exports are worth a look, but must not be joined with what they were made from.
        let converted = Found::in_paths(&given)?;
        let found = if options.selection.joins() {
            converted.clone()
        } else {
            Found::all_in_paths(&given)?
        };
        let paths = found.paths().to_vec();
        let names = match paths.len() {
            count @ 2.. if options.selection.joins() => vec![counted(count, "file") + " joined"],
            _ => short_names(&paths),
        };
        let (warnings, open) = (found.warnings().to_vec(), Cache::new(MOST_OPEN, 0, |_| 0));
        Ok(Self {
            options,
            warnings,
            names,
            given,
            paths,
            converted: converted.paths().to_vec(),
            open,
        })
    }

    /// Whether these are just the files that the given paths stand for in a conversion.
    pub(crate) fn are_all(&self, paths: &[PathBuf]) -> bool {
        self.converted == paths
    }

    pub(crate) fn open(&self, number: usize) -> Result<Arc<OpenFile>, Failure> {
        let name = self.names.get(number).ok_or_else(|| Failure::usage("there is no such file"))?;
        self.open.get(number, || {
            let (mut paths, mut warnings) = (vec![self.paths[number].clone()], Vec::new());
            let (input, dataset) = if self.names.len() < self.paths.len() {
                paths.clone_from(&self.paths);
                (None, self.join(&mut paths, &mut warnings)?)
            } else {
                let (input, dataset) =
                    self.open_one(&paths[0]).map_err(|error| Failure::new(name, error))?;
                warnings =
                    self.options.worded(&self.options.input.unused_by(slice::from_ref(&input)));
                (Some(input), dataset)
            };
            let recording = dataset.recording().clone();
            warnings.extend(
                self.options.worded(dataset.unused_settings().iter().chain(recording.warnings())),
            );
            let (name, summaries) = (name.clone(), Summaries::default());
            Ok(OpenFile { number, name, input, paths, recording, warnings, summaries })
        })
    }

    fn open_one(&self, path: &Path) -> meas_core::Result<(Input, Dataset)> {
        let input = Input::open(path, &self.options.input)?;
        input.check_salvage()?;
        let dataset = Dataset::new(slice::from_ref(&input), &self.options.selection)?;
        Ok((input, dataset))
    }

    /// Takes the files that do not open out of `paths`, with a warning for each.
    fn join(
        &self,
        paths: &mut Vec<PathBuf>,
        warnings: &mut Vec<String>,
    ) -> Result<Dataset, Failure> {
        let ViewOptions { input, selection, wording, .. } = &self.options;
        loop {
            let mut failures = match Dataset::open(paths, input, selection) {
                Ok(dataset) => return Ok(dataset),
                Err(failures) => failures,
            };
            let count = paths.len();
            paths.retain(|path| {
                failures.iter().all(|one| one.file() != Some(&path.to_string_lossy()))
            });
            if paths.is_empty() || paths.len() == count {
                return Err(failures.swap_remove(0));
            }
            warnings.extend(failures.iter().map(|one| format!("left out {}", one.worded(wording))));
        }
    }
}

impl OpenFile {
    pub(crate) fn channels(&self) -> &[Channel] {
        self.recording.channels()
    }
}

fn short_names(paths: &[PathBuf]) -> Vec<String> {
    let is_shared = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let shared = paths[0].ancestors().skip(1).find(is_shared).unwrap_or(Path::new(""));
    paths
        .iter()
        .map(|path| path.strip_prefix(shared).unwrap_or(path).display().to_string())
        .collect()
}
