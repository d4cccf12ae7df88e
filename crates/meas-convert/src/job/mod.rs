//! A whole conversion: from paths to paths.

mod discover;
mod outcome;
mod task;

use std::{
    fs,
    path::{Path, PathBuf},
};

use rayon::prelude::*;

pub use self::outcome::{Observer, Outcome, Summary};
use self::{
    discover::{Found, discover, output_paths},
    task::{Claims, Task},
};
use crate::{
    ComtradeOptions, CsvOptions, Failure, Input, InputOptions, OutputFormat, Selection,
    TableOptions, sound::SoundOptions,
};

/// What to convert and how. The same choices as `meas convert` has.
#[derive(Clone, Debug, Default)]
pub struct Conversion {
    input: InputOptions,
    selection: Selection,
    format: Option<OutputFormat>,
    table: TableOptions,
    csv: CsvOptions,
    comtrade: ComtradeOptions,
    sound: SoundOptions,
    rebuild: bool,
    force: bool,
    skip_existing: bool,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($field:ident: $type:ty);)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self, $field: $type) -> Self {
            Self { $field: $field.into(), ..self }
        }
    )*};
}

impl Conversion {
    setters! {
        /// Sets how inputs are opened.
        with_input(input: InputOptions);
        /// Sets which channels are taken, over which range.
        with_selection(selection: Selection);
        /// Sets the output format, which otherwise comes from the output's extension.
        with_format(format: OutputFormat);
        /// Sets the layout of CSV, Parquet and Arrow, and whether they and JSON hold stored values.
        with_table(table: TableOptions);
        /// Sets the dialect of CSV.
        with_csv(csv: CsvOptions);
        /// Sets the kind of COMTRADE.
        with_comtrade(comtrade: ComtradeOptions);
        /// Sets how WAV is written and Relic sound is encoded. With a bitrate or a gain, Relic
        /// sound is encoded anew where its frames would otherwise be copied.
        with_sound(sound: SoundOptions);
        /// Writes a file of the input's own format afresh from the model, instead of keeping it exactly.
        with_rebuild(rebuild: bool);
        /// Allows existing outputs to be replaced.
        with_force(force: bool);
        /// Passes over an input whose output exists and is not older than it.
        with_skip_existing(skip_existing: bool);
    }

    /// Converts files, and folders with all below them.
    ///
    /// If `output` is a folder or ends in a separator, each input gives one result, on all cores, and
    /// one that fails does not stop the rest. Otherwise all inputs are merged. `-` is standard input
    /// or output. The error is for what stops the whole run; the summary has each result's own.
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
        let is_folder = output.is_dir()
            || output.to_string_lossy().ends_with(std::path::is_separator)
            || (is_many && output != "-" && output.extension().is_none() && !output.exists());
        let format = self.format.or_else(|| OutputFormat::of_path(output).filter(|_| !is_folder));
        let is_copy = matches!(inputs[..], [only] if keeps_extension(only, output));
        if format.is_none() && (is_folder || is_many || !is_copy) {
            return Err(unknown_format(output));
        }

        let Found { files, passed_over } = discover(&inputs, output, format)?;
        let paths: Vec<PathBuf> = files.iter().map(|file| file.path.clone()).collect();
        let claims = Claims::new(&paths);
        let finish = |outcome: Outcome| {
            observer.finished(&outcome);
            outcome
        };
        let outcomes = match format.filter(|_| is_folder) {
            Some(format) => {
                let outputs = output_paths(&files, output, format);
                let folders: std::collections::BTreeSet<&Path> =
                    outputs.iter().filter_map(|path| path.parent()).collect();
                for folder in folders {
                    fs::create_dir_all(folder).map_err(|error| Failure::new(folder, error))?;
                }
                observer.planned(files.len());
                let alone = self.for_one_of(files.len());
                let task = |output| Task {
                    conversion: &alone,
                    output,
                    claims: &claims,
                    observer,
                    is_alone: false,
                };
                (paths.par_chunks(1).zip(&outputs).with_max_len(16))
                    .map(|(input, output)| finish(task(output).convert_files(input)))
                    .collect()
            }
            None => {
                observer.planned(1);
                vec![finish(
                    Task { conversion: self, output, claims: &claims, observer, is_alone: true }
                        .convert_files(&paths),
                )]
            }
        };
        Ok(Summary { outcomes, passed_over })
    }

    /// Merges inputs that are open already into one output.
    pub fn write(&self, inputs: &[Input], output: impl AsRef<Path>) -> Result<Outcome, Failure> {
        self.check()?;
        let paths: Vec<PathBuf> = inputs.iter().map(|input| input.name().into()).collect();
        let claims = Claims::new(&paths);
        let task = Task {
            conversion: self,
            output: output.as_ref(),
            claims: &claims,
            observer: &(),
            is_alone: true,
        };
        let outcome = task.convert(inputs);
        outcome.failure().cloned().map_or(Ok(outcome), Err)
    }

    fn check(&self) -> Result<(), Failure> {
        let table = self.table.check(self.selection.resamples());
        self.csv.marks().and(self.comtrade.check()).and(table).map_err(Failure::usage)
    }

    /// With many files the cores are busy already, so each file is read on one thread.
    fn for_one_of(&self, count: usize) -> Self {
        let formats = self.input.formats();
        let threads = formats.read().threads() / count.max(1);
        let formats = formats.clone().with_read(formats.read().clone().with_threads(threads));
        self.clone().with_input(self.input.clone().with_formats(formats))
    }
}

/// Such an output is of the input's own format, whatever the extension is.
fn keeps_extension(input: &Path, output: &Path) -> bool {
    output.extension().is_some() && input.extension() == output.extension()
}

fn unknown_format(output: &Path) -> Failure {
    let names: Vec<&str> = OutputFormat::ALL.iter().map(|format| format.name()).collect();
    let (output, names) = (output.display(), names.join(", "));
    Failure::usage(format!(
        "cannot tell the output format from {output}; name it with --to ({names})"
    ))
}
