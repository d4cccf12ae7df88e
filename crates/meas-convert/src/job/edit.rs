//! Changes a file in its own format: from a path to a path.

use std::path::{Path, PathBuf};

use meas_core::{Error, ErrorKind, Result, Warning};
use meas_edit::{Changes, Limits};

use super::{
    naming::{Claims, with_extension_in_its_case},
    outcome::{Observer, Outcome},
    task::{Cancellable, check_going, too_many_for_stream},
};
use crate::{
    failure::Failure,
    formats::{self, OutputFormat, TABLE},
    input::{Input, InputOptions},
    output::{Staged, commit_all, is_stream},
};

/// Changes to a FAMOS, IMC3, PQDIF, COMTRADE or ADF file, which leave the rest of it as it was.
///
/// Channels are named as in a [`Selection`](crate::Selection), by the names they have before the edit.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let output = folder.path().join("drive.dat");
/// meas_convert::Edit::default()
///     .with_rename("speed", "vehicle_speed")
///     .with_drop("gear")
///     .run("../../testdata/famos/drive.dat", &output)?;
///
/// let edited = meas_convert::Input::open(&output, &Default::default())?;
/// assert_eq!(edited.recording().channel("vehicle_speed")?.len(), 1001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Edit {
    changes: Changes,
    input: InputOptions,
    force: bool,
}

impl Edit {
    /// Gives a channel, or in ADF a battery, another name.
    #[must_use]
    pub fn with_rename(mut self, old: impl Into<String>, new: impl Into<String>) -> Self {
        self.changes.renames.push((old.into(), new.into()));
        self
    }

    /// Sets the unit of the channels that match. Their values stay.
    #[must_use]
    pub fn with_unit(mut self, pattern: impl Into<String>, unit: impl Into<String>) -> Self {
        self.changes.units.push((pattern.into(), unit.into()));
        self
    }

    /// Removes the channels that match.
    #[must_use]
    pub fn with_drop(mut self, pattern: impl Into<String>) -> Self {
        self.changes.drops.push(pattern.into());
        self
    }

    /// Sets a property of the file, or with a key such as `speed/sensor`, of a channel or a battery.
    #[must_use]
    pub fn with_property(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.changes.properties.push((key.into(), value.into()));
        self
    }

    /// Sets the limits of a quantity such as `voltage`, or `UPS 1/voltage` for one battery.
    ///
    /// `range` is `LOW:HIGH` or `LOW:BASELINE:HIGH`. An empty limit is none.
    ///
    /// # Errors
    ///
    /// If ADF has no such quantity, or the range is not of that form.
    pub fn with_limit(mut self, quantity: &str, range: &str) -> Result<Self> {
        self.changes.limits.push(Limits::parse(quantity, range)?);
        Ok(self)
    }

    /// Sets how the file is opened. Salvage does not apply: an edit would lose what is damaged.
    #[must_use]
    pub fn with_input(self, input: InputOptions) -> Self {
        Self { input, ..self }
    }

    /// Replaces an existing output.
    #[must_use]
    pub fn with_force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Writes the edited file to `output`, whole or not at all.
    ///
    /// # Errors
    ///
    /// If there is no change, the file is damaged or of another format, a name matches nothing, the
    /// format cannot hold a change, the output is in the way, or writing fails.
    pub fn run(
        &self,
        file: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<Outcome, Failure> {
        self.run_observed(file.as_ref(), Some(output.as_ref()), &())
    }

    /// Replaces the file once the edited one is whole.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), and for standard input.
    pub fn run_in_place(&self, file: impl AsRef<Path>) -> Result<Outcome, Failure> {
        self.run_observed(file.as_ref(), None, &())
    }

    /// Edits to `output`, or with none in place. If `observer` cancels, nothing is changed.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run) and [`run_in_place`](Self::run_in_place), and if it is cancelled.
    pub fn run_observed(
        &self,
        file: &Path,
        output: Option<&Path>,
        observer: &dyn Observer,
    ) -> Result<Outcome, Failure> {
        let Some(output) = output else {
            if file == "-" {
                return Err(Failure::usage("standard input cannot be edited in place"));
            }
            return self.clone().with_force(true).run_observed(file, Some(file), observer);
        };
        self.check()?;
        let mut outcome = Outcome::new(file.to_string_lossy().into_owned());
        let parts = self.stage(file, output, &mut outcome.warnings, observer)?;
        check_going(observer).map_err(|error| Failure::new(output, error))?;
        commit_all(parts, &mut outcome.written)?;
        Ok(outcome)
    }

    fn check(&self) -> Result<(), Failure> {
        let Changes { renames, properties, .. } = &self.changes;
        let cause = if self.changes.is_empty() {
            "there is nothing to change"
        } else if self.input.formats().read().salvage() {
            "a damaged file cannot be edited; convert it with salvage first"
        } else if renames.iter().any(|(_, new)| new.trim().is_empty()) {
            "a new name cannot be empty"
        } else if properties.iter().any(|(key, _)| key.is_empty() || key.ends_with('/')) {
            "a property needs a name"
        } else {
            return Ok(());
        };
        Err(Failure::usage(cause))
    }

    fn stage(
        &self,
        path: &Path,
        output: &Path,
        warnings: &mut Vec<Warning>,
        observer: &dyn Observer,
    ) -> Result<Vec<(PathBuf, Staged)>, Failure> {
        let about_input = |error| Failure::new(path, error);
        let input = Input::open(path, &self.input).map_err(about_input)?;
        let entry = formats::named(input.format_name());
        let editor = entry.and_then(|entry| entry.writer.as_ref()?.edit);
        let (Some(entry), Some(editor), Some(file)) = (entry, editor, input.file()) else {
            return Err(about_input(not_editable(&input)));
        };
        if path.extension() != output.extension()
            && !entry.has_extension_of(output)
            && OutputFormat::of_path(output).is_some()
        {
            let (title, output) = (entry.title, output.display());
            return Err(Failure::usage(format!(
                "an edit gives {title} again, which {output} is not"
            )));
        }
        let edited = editor(file, &self.changes, output).map_err(about_input)?;
        if is_stream(output) && edited.parts.len() > 1 {
            return Err(too_many_for_stream(edited.parts.len(), output));
        }
        *warnings = [self.input.unused_by(std::slice::from_ref(&input)), edited.warnings].concat();

        let inputs = [path.to_owned()];
        let (claims, mut staged) = (Claims::new(&inputs), Vec::new());
        let is_in_place = claims.is_input(output);
        for (extension, write) in edited.parts {
            let target =
                extension.map_or(output.to_owned(), |own| with_extension_in_its_case(output, own));
            let claimed =
                if target == output || is_in_place { Ok(()) } else { claims.claim(&target) };
            claimed.map_err(|error| Failure::new(&target, error))?;
            let written =
                Staged::write(&target, self.force, |out| write(&mut Cancellable { out, observer }));
            let ((), file) = written.map_err(|error| match error.kind() {
                ErrorKind::Io => Failure::new(&target, error),
                _ => about_input(error),
            })?;
            staged.push((target, file));
        }
        Ok(staged)
    }
}

fn not_editable(input: &Input) -> Error {
    let editable =
        TABLE.iter().filter(|entry| entry.writer.as_ref().is_some_and(|own| own.edit.is_some()));
    let editable = Vec::from_iter(editable.map(|entry| entry.title)).join(", ");
    Error::unsupported(format!("{} cannot be edited; {editable} can", input.format_title()))
}
