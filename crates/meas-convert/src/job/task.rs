//! Makes one result: plans it, stages its files and commits them.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use meas_core::{Error, ErrorKind, Result, Variable, Warning, warnings::warning_for};

use super::{
    conversion::{Conversion, keeps_extension, unknown_format},
    naming::{Claims, numbered, with_extension_in_its_case},
    outcome::{Observer, Outcome},
};
use crate::{
    failure::Failure,
    formats::{
        self, OutputFormat,
        entry::{Entry, Writer},
        plan::{Out, Part},
        request::Request,
    },
    merge::{Merged, title},
    output::{Staged, check_free, commit_all, is_stream},
};

pub(super) struct Task<'a> {
    pub(super) conversion: &'a Conversion,
    pub(super) output: &'a Path,
    pub(super) claims: &'a Claims<'a>,
    pub(super) observer: &'a dyn Observer,
    /// Whether this is the run's only result. Its output was then named, and may be one of the inputs.
    pub(super) is_alone: bool,
}

impl Task<'_> {
    pub(super) fn convert_files(&self, paths: &[PathBuf]) -> Outcome {
        let Conversion { input, selection, overrides, skip_existing, .. } = self.conversion;
        let mut outcome = Outcome::new(title(paths.iter().map(|path| path.to_string_lossy())));
        if let Err(error) = check_going(self.observer) {
            outcome.failures.push(Failure::new(self.output, error));
        } else if !(*skip_existing && self.is_done(paths)) {
            match Merged::open(paths, input, selection, overrides) {
                Ok(merged) => self.convert(merged, &mut outcome),
                Err(failures) => outcome.failures = failures,
            }
        }
        outcome
    }

    fn is_done(&self, inputs: &[PathBuf]) -> bool {
        let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        let is_in_parts = self.conversion.has_numbered_outputs(self.output);
        let first_part = || modified(&numbered(self.output, 1)).filter(|_| is_in_parts);
        (modified(self.output).or_else(first_part)).is_some_and(|made| {
            inputs.iter().all(|input| modified(input).is_some_and(|changed| changed <= made))
        })
    }

    pub(super) fn convert(&self, merged: Merged, outcome: &mut Outcome) {
        outcome.unmatched = merged.dataset.unmatched().to_vec();
        if !outcome.unmatched.is_empty() && merged.dataset.recording().channels().is_empty() {
            return;
        }
        let staged = self.stage(&merged, outcome);
        // Windows replaces a file in one step only once it is no longer mapped.
        drop(merged);
        let committed = staged.and_then(|files| {
            check_going(self.observer).map_err(|error| Failure::new(self.output, error))?;
            commit_all(files, &mut outcome.written)
        });
        outcome.failures.extend(committed.err());
    }

    fn stage(
        &self,
        merged: &Merged,
        outcome: &mut Outcome,
    ) -> Result<Vec<(PathBuf, Staged)>, Failure> {
        self.with_parts(merged, outcome, |parts, outcome| self.stage_parts(parts, outcome))
    }

    /// Plans the result, notes what it will lack, and hands its files to `write`.
    pub(super) fn with_parts<T>(
        &self,
        merged: &Merged,
        outcome: &mut Outcome,
        write: impl FnOnce(Vec<Part>, &mut Outcome) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (conversion, name) = (self.conversion, outcome.input.clone());
        let about_input = |error| Failure::new(&name, error);
        let (entry, writer) = self.format(merged, &name)?;
        let sources =
            merged.formats.iter().map(|name| formats::named(name)?.reader.as_ref()?.refusal);
        if let Some([refusal, ..]) = sources.collect::<Option<Vec<_>>>().as_deref()
            && merged.formats != [entry.name]
        {
            return Err(about_input(Error::invalid(refusal)));
        }
        let has_overrides = !conversion.overrides.is_empty();
        let request = Request {
            dataset: &merged.dataset,
            inputs: &merged.inputs,
            is_whole: conversion.selection.is_everything() && !has_overrides,
            has_overrides,
            output: self.output,
            read: &conversion.input,
            options: &conversion.write,
        };
        let plan = (writer.plan)(&request).map_err(about_input)?;
        let recording = merged.dataset.recording();
        outcome.warnings = recording.warnings().to_vec();
        if !writer.holds_variables {
            let what =
                format!("{} has no place for texts and single values (JSON has)", entry.title);
            outcome
                .warnings
                .extend(warning_for(&what, recording.variables().iter().map(Variable::name)));
        }
        outcome.warnings.extend(conversion.input.unused(&merged.formats, Some(entry)));
        outcome.warnings.extend(plan.warnings);
        (outcome.layout, outcome.notes) = (plan.layout, plan.notes);

        if let Some(hint) = merged.dataset.concat_hint().filter(|_| plan.layout.is_some()) {
            outcome
                .notes
                .push(Warning::new("some channels come in several pieces").with_hint(hint));
        }

        write(plan.parts, outcome)
    }

    fn stage_parts(
        &self,
        parts: Vec<Part>,
        outcome: &mut Outcome,
    ) -> Result<Vec<(PathBuf, Staged)>, Failure> {
        let (conversion, name) = (self.conversion, outcome.input.clone());
        let about_input = |error| Failure::new(&name, error);
        let paths = self.claim(&parts)?;
        let observer = if self.is_alone { self.observer } else { &() };
        let (count, mut staged) = (paths.len() as f64, Vec::new());
        for (done, (part, path)) in parts.into_iter().zip(paths).enumerate() {
            let progress = |fraction| observer.advanced((done as f64 + fraction) / count);
            let written = Staged::write(&path, conversion.force, |out| {
                (part.write)(&mut Cancellable { out, observer: self.observer }, &progress)
            });
            // Values are read as they are written, so a failure here can be either side's.
            let (warnings, file): (Vec<Warning>, _) =
                written.map_err(|error| match error.kind() {
                    ErrorKind::Io => Failure::new(&path, error),
                    _ => about_input(error),
                })?;
            outcome.warnings.extend(warnings);
            staged.push((path, file));
        }
        Ok(staged)
    }

    /// The path of each part, once it is sure that all of them may be written.
    fn claim(&self, parts: &[Part]) -> Result<Vec<PathBuf>, Failure> {
        let is_stream = is_stream(self.output);
        if is_stream && parts.len() > 1 {
            return Err(too_many_for_stream(parts.len(), self.output));
        }
        // A pair that is converted onto itself is named by either of its files.
        let is_in_place = self.is_alone && self.claims.is_input(self.output);
        let path_of = |part: &Part| {
            if is_stream {
                return Ok(self.output.to_owned());
            }
            let path = self.path_of(part);
            let is_named =
                (self.is_alone && path == self.output) || (is_in_place && part.number.is_none());
            let claimed = if is_named { Ok(()) } else { self.claims.claim(&path) };
            match claimed.and_then(|()| check_free(&path, self.conversion.force)) {
                Ok(()) => Ok(path),
                Err(error) => Err(Failure::new(&path, error)),
            }
        };
        parts.iter().map(path_of).collect()
    }

    pub(super) fn path_of(&self, part: &Part) -> PathBuf {
        let mut path = self.output.to_owned();
        if let Some(extension) = part.extension {
            path = with_extension_in_its_case(&path, extension);
        }
        if let Some(number) = part.number {
            path = numbered(&path, number);
        }
        path
    }

    /// Where an extension serves two formats, or means none, inputs of one stay what they are.
    fn format(
        &self,
        merged: &Merged,
        name: &str,
    ) -> Result<(&'static Entry, &'static Writer), Failure> {
        let shared = (merged.formats.first())
            .filter(|first| merged.formats.iter().all(|one| one == *first))
            .and_then(|name| formats::named(name));
        let by_extension = OutputFormat::of_path(self.output).map(OutputFormat::entry);
        let is_copy = by_extension.is_none()
            && matches!(&merged.inputs[..], [only] if only.file().is_some())
            && keeps_extension(name.as_ref(), self.output);
        let own = shared.filter(|entry| is_copy || entry.has_extension_of(self.output));
        let entry = self.conversion.format.map(OutputFormat::entry).or(own).or(by_extension);
        let found = entry.and_then(|entry| Some((entry, entry.writer.as_ref()?)));
        found.ok_or_else(|| unknown_format(self.output))
    }
}

pub(super) fn too_many_for_stream(count: usize, output: &Path) -> Failure {
    let name = if output == "-" { "standard output".into() } else { output.to_string_lossy() };
    Failure::usage(format!("the result is {count} files, so it cannot go to {name}"))
}

pub(super) fn check_going(observer: &dyn Observer) -> io::Result<()> {
    // Not of the kind `Interrupted`, after which writers try again.
    if observer.is_cancelled() { Err(io::Error::other("cancelled")) } else { Ok(()) }
}

/// Makes a writer of any format fail once the conversion is cancelled.
pub(super) struct Cancellable<'a> {
    pub(super) out: Out<'a>,
    pub(super) observer: &'a dyn Observer,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        check_going(self.observer)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
