//! A whole conversion: from paths to paths.

mod conversion;
mod delivery;
mod edit;
mod naming;
mod outcome;
mod task;

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use meas_core::{Error, Hint, Setting};
use rayon::prelude::*;

pub use self::{
    conversion::Conversion,
    delivery::Sources,
    edit::Edit,
    outcome::{Observer, Outcome, Summary},
};
use self::{
    conversion::{keeps_extension, unknown_format},
    naming::{Claims, output_paths},
    task::Task,
};
use crate::{
    Failure, Found, Input, OutputFormat,
    merge::{Merged, title},
    output::{create_folder, is_stream},
};

impl Conversion {
    /// Converts files, and folders with all below them.
    ///
    /// If `output` is a folder or ends in a separator, each input gives one result, on all cores, and
    /// one that fails does not stop the rest. Otherwise all inputs are merged. `-` is standard input
    /// or output.
    ///
    /// # Errors
    ///
    /// What stops the whole run: options that contradict each other, no way to tell the format, a
    /// folder that cannot be read or made. The summary has each result's own failures.
    pub fn run(
        &self,
        inputs: &[impl AsRef<Path>],
        output: impl AsRef<Path>,
        observer: &dyn Observer,
    ) -> Result<Summary, Failure> {
        self.check()?;
        let (inputs, output): (Vec<&Path>, _) =
            (inputs.iter().map(AsRef::as_ref).collect(), output.as_ref());
        let is_many = inputs.len() > 1 || inputs.iter().any(|input| input.is_dir());
        let needs_folder = self.per_folder || self.extension.is_some();
        let may_be_folder = !is_stream(output) && output.extension().is_none() && !output.exists();
        let is_folder = output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator)
            || ((is_many || needs_folder) && may_be_folder);
        if needs_folder && !is_folder {
            let setting = if self.per_folder { Setting::PerFolder } else { Setting::Extension };
            let error = Error::invalid(format!("{} is one file", output.display()));
            let hint = Hint::Choose(setting, "needs a folder as the output");
            return Err(Failure::of_request(error.with_hint(hint)));
        }
        let sample = match self.extension() {
            _ if !is_folder => output.to_owned(),
            extension => Path::new("result").with_extension(extension.unwrap_or_default()),
        };
        let format = self.format.or_else(|| OutputFormat::of_path(&sample));
        let is_copy = matches!(inputs[..], [only] if keeps_extension(only, output));
        if format.is_none() && (is_folder || is_many || !is_copy) {
            return Err(unknown_format(output));
        }

        let found = Found::for_output(&inputs, Some(output), format.map(OutputFormat::entry))?;
        let outcomes = match format.filter(|_| is_folder) {
            Some(format) => self.fill_folder(&found, output, format, observer)?,
            None => {
                observer.planned(1);
                let claims = &Claims::new(found.paths());
                let task = Task { conversion: self, output, claims, observer, is_alone: true };
                let outcome = task.convert_files(found.paths());
                observer.finished(&outcome);
                vec![outcome]
            }
        };
        Ok(Summary {
            outcomes,
            passed_over: found.passed_over(),
            warnings: found.warnings().to_vec(),
        })
    }

    fn fill_folder(
        &self,
        found: &Found,
        folder: &Path,
        format: OutputFormat,
        observer: &dyn Observer,
    ) -> Result<Vec<Outcome>, Failure> {
        let units =
            if self.per_folder { naming::per_folder(found) } else { naming::per_file(found) };
        let extension = self.extension().unwrap_or(format.entry().extensions[0]);
        let outputs = output_paths(&units, folder, extension);
        for folder in outputs.iter().filter_map(|path| path.parent()).collect::<BTreeSet<_>>() {
            create_folder(folder).map_err(|error| Failure::new(folder, error))?;
        }
        observer.planned(units.len());
        let conversion = &(self.clone().with_input(self.input.for_one_of(units.len())))
            .with_selection(self.selection.clone().with_unmatched_allowed(units.len() > 1));
        let claims = &Claims::new(found.paths());
        let convert = |(unit, output): (&naming::Unit, &PathBuf)| {
            let task = Task { conversion, output, claims, observer, is_alone: false };
            let outcome = task.convert_files(&unit.inputs);
            observer.finished(&outcome);
            outcome
        };
        let outcomes: Vec<Outcome> =
            units.par_iter().zip(&outputs).with_max_len(16).map(convert).collect();
        match matched_nowhere(&outcomes) {
            Some(error) => {
                Err(Failure::new(format!("{} inputs", found.paths().len()), error.clone()))
            }
            None => Ok(outcomes),
        }
    }

    /// Merges inputs that are open already into one output.
    ///
    /// # Errors
    ///
    /// If the options do not fit the inputs, the format cannot hold them, the output is in the
    /// way, or reading or writing fails.
    pub fn write(&self, inputs: &[Input], output: impl AsRef<Path>) -> Result<Outcome, Failure> {
        self.write_observed(inputs, output, &())
    }

    /// Like [`write`](Self::write), with an observer that follows it and can cancel it.
    ///
    /// # Errors
    ///
    /// Those of `write`, and if it is cancelled.
    pub fn write_observed(
        &self,
        inputs: &[Input],
        output: impl AsRef<Path>,
        observer: &dyn Observer,
    ) -> Result<Outcome, Failure> {
        self.check()?;
        let paths: Vec<PathBuf> = inputs.iter().map(|input| input.name().into()).collect();
        let (output, claims) = (output.as_ref(), &Claims::new(&paths));
        let task = Task { conversion: self, output, claims, observer, is_alone: true };
        let mut outcome = Outcome::new(title(inputs.iter().map(Input::name)));
        task.convert(Merged::of(inputs, &self.selection, &self.overrides)?, &mut outcome);
        outcome.failure().cloned().map_or(Ok(outcome), Err)
    }
}

/// The error for a pattern that matches in no input, best one that suggests a name.
fn matched_nowhere(outcomes: &[Outcome]) -> Option<&Error> {
    // An input whose output was up to date may well have the channel.
    let mut opened = outcomes.iter().filter(|one| one.failures.is_empty());
    let lacks = |one: &Outcome, wanted: &str| one.unmatched.iter().any(|own| own.pattern == wanted);
    let mut patterns = opened.next()?.unmatched.iter().map(|own| &own.pattern);
    let pattern = patterns.find(|pattern| opened.clone().all(|one| lacks(one, pattern)))?;
    let all = outcomes.iter().flat_map(|one| &one.unmatched).filter(|own| own.pattern == *pattern);
    all.min_by_key(|own| !own.has_suggestion).map(|own| &own.error)
}
