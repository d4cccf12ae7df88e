//! What to convert and how.

use std::path::Path;

use meas_core::{Error, Hint, Setting};
use meas_signal::Selection;
use meas_sound::SoundOptions;
use meas_table::{CsvOptions, TableOptions};

use crate::{
    ComtradeOptions, Failure, InputOptions, OutputFormat, Overrides, formats::request::WriteOptions,
};

/// What to convert and how. The same choices as `meas convert` has.
#[derive(Clone, Debug, Default)]
pub struct Conversion {
    pub(super) input: InputOptions,
    pub(super) selection: Selection,
    pub(super) overrides: Overrides,
    pub(super) format: Option<OutputFormat>,
    pub(super) extension: Option<String>,
    pub(super) write: WriteOptions,
    pub(super) per_folder: bool,
    pub(super) force: bool,
    pub(super) skip_existing: bool,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($argument:ident: $type:ty) => $($field:ident).+;)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $argument: $type) -> Self {
            self.$($field).+ = $argument.into();
            self
        }
    )*};
}

impl Conversion {
    setters! {
        /// Sets how inputs are opened.
        with_input(input: InputOptions) => input;
        /// Sets which channels are taken, over which range.
        with_selection(selection: Selection) => selection;
        /// Sets properties of the result.
        with_overrides(overrides: Overrides) => overrides;
        /// Sets the output format, which otherwise comes from the output's extension.
        with_format(format: OutputFormat) => format;
        /// Sets the extension of the results in an output folder, and so their format unless that is set.
        with_extension(extension: String) => extension;
        /// Sets the layout of CSV, Parquet and Arrow, and whether they and JSON hold stored values.
        with_table(table: TableOptions) => write.table;
        /// Sets the dialect of CSV.
        with_csv(csv: CsvOptions) => write.csv;
        /// Sets the kind of COMTRADE.
        with_comtrade(comtrade: ComtradeOptions) => write.comtrade;
        /// Sets how WAV is written and Relic sound is encoded. With a bitrate or a gain, Relic
        /// sound is encoded anew where its frames would otherwise be copied.
        with_sound(sound: SoundOptions) => write.sound;
        /// Writes a file of the input's own format afresh from the model, instead of keeping it exactly.
        with_rebuild(rebuild: bool) => write.rebuild;
        /// Gives one merged result for each folder that holds inputs, named after it, in an output folder.
        with_per_folder(per_folder: bool) => per_folder;
        /// Allows existing outputs to be replaced.
        with_force(force: bool) => force;
        /// Passes over an input whose output exists and is not older than it.
        with_skip_existing(skip_existing: bool) => skip_existing;
    }

    pub(super) fn check(&self) -> Result<(), Failure> {
        let WriteOptions { table, csv, comtrade, .. } = &self.write;
        let table = table.check(self.selection.resamples());
        csv.marks().and(comtrade.check()).and(table).map_err(Failure::of_request)?;
        let is_plain = |text: &str| {
            !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "._-".contains(c))
        };
        match self.extension() {
            Some(extension) if !is_plain(extension) => Err(Failure::usage(format!(
                "expected an extension such as fda, found {extension:?}"
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn extension(&self) -> Option<&str> {
        self.extension.as_deref().map(|extension| extension.trim_start_matches('.'))
    }

    /// Whether the result may be `out_001`, `out_002` and so on.
    pub(super) fn has_numbered_outputs(&self, output: &Path) -> bool {
        let format = self.format.or_else(|| OutputFormat::of_path(output));
        let writer = format.and_then(|format| format.entry().writer.as_ref());
        writer.is_some_and(|writer| (writer.numbers_files)(&self.write))
    }
}

/// Such an output is of the input's own format, whatever the extension is.
pub(super) fn keeps_extension(input: &Path, output: &Path) -> bool {
    (input.extension().zip(output.extension())).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
}

pub(super) fn unknown_format(output: &Path) -> Failure {
    let (output, names) = (output.display(), OutputFormat::names());
    let error = Error::invalid(format!("cannot tell the output format from {output} ({names})"));
    Failure::of_request(error.with_hint(Hint::Choose(Setting::To, "names it")))
}
