//! Makes one result: from one input, or from several that are merged.

use std::{
    collections::HashSet,
    fs,
    io::Write,
    path::{Path, PathBuf},
    sync::{Mutex, OnceLock, PoisonError},
};

use meas_core::{Error, ErrorKind, Result, Variable, Warning, warnings::warning_for};
use meas_formats::{File, Format, Model};
use rayon::prelude::*;

use super::{Conversion, Observer, Outcome, keeps_extension, unknown_format};
use crate::{Dataset, Failure, Input, OutputFormat, Table, export::{self, comtrade, native}, input::has_extension, output::{Staged, check_free}, sound};

/// Keeps the results of one run from replacing its inputs or each other.
pub(super) struct Claims<'a> {
    inputs: &'a [PathBuf],
    /// Worked out only once an output turns out to exist.
    real_inputs: OnceLock<HashSet<PathBuf>>,
    numbered_outputs: Mutex<HashSet<String>>,
}

impl<'a> Claims<'a> {
    pub(super) fn new(inputs: &'a [PathBuf]) -> Self {
        Self { inputs, real_inputs: OnceLock::new(), numbered_outputs: Mutex::default() }
    }

    fn spare_inputs(&self, output: &Path) -> Result<()> {
        let real_inputs =
            || self.inputs.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
        let real_output = output.exists().then(|| fs::canonicalize(output).ok()).flatten();
        if real_output
            .is_some_and(|output| self.real_inputs.get_or_init(real_inputs).contains(&output))
        {
            return Err(Error::invalid(
                "this output would replace an input; choose another name or folder",
            ));
        }
        Ok(())
    }

    fn claim(&self, output: &Path) -> Result<()> {
        let mut claimed = self.numbered_outputs.lock().unwrap_or_else(PoisonError::into_inner);
        match claimed.insert(output.to_string_lossy().to_lowercase()) {
            true => self.spare_inputs(output),
            false => Err(Error::invalid("another input's output has this name too")),
        }
    }
}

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
        let mut outcome = Outcome::new(title(paths.iter().map(|path| path.to_string_lossy())));
        if self.conversion.skip_existing && self.is_done(paths) {
            return outcome;
        }
        let open = |path: &PathBuf| {
            Input::open(path, &self.conversion.input).map_err(|error| Failure::new(path, error))
        };
        let opened: Vec<_> = match paths {
            [only] => vec![open(only)],
            _ => paths.par_iter().map(open).collect(),
        };
        let mut inputs = Vec::new();
        for input in opened {
            input.map_or_else(|failure| outcome.failures.push(failure), |input| inputs.push(input));
        }
        if outcome.failures.is_empty() { self.convert(&inputs) } else { outcome }
    }

    fn is_done(&self, inputs: &[PathBuf]) -> bool {
        let modified =
            |path: &Path| fs::metadata(path).and_then(|metadata| metadata.modified()).ok();
        let first_record =
            || modified(&numbered(self.output, 1)).filter(|_| has_extension(self.output, &["cfg"]));
        (modified(self.output).or_else(first_record)).is_some_and(|made| {
            inputs.iter().all(|input| modified(input).is_some_and(|changed| changed <= made))
        })
    }

    pub(super) fn convert(&self, inputs: &[Input]) -> Outcome {
        let mut outcome = Outcome::new(title(inputs.iter().map(Input::name)));
        if let Err(failure) = self.write(inputs, &mut outcome) {
            outcome.failures.push(failure);
        }
        outcome
    }

    fn write(&self, inputs: &[Input], outcome: &mut Outcome) -> Result<(), Failure> {
        let conversion = self.conversion;
        let format = self.format(inputs)?;
        let about_output = |error| Failure::new(self.output, error);
        if format != Some(OutputFormat::Comtrade) {
            if !self.is_alone {
                self.claims.spare_inputs(self.output).map_err(about_output)?;
            }
            check_free(self.output, conversion.force).map_err(about_output)?;
        }
        let name = outcome.input.clone();
        let about_input = |error| Failure::new(&name, error);
        let dataset = Dataset::new(inputs, &conversion.selection).map_err(about_input)?;
        outcome.warnings = dataset.recording().warnings().to_vec();
        outcome.warnings.extend(format.and_then(|format| lost_variables(&dataset, format)));
        if conversion.input.sets_marks() && inputs.iter().all(|input| input.format_name() != "csv")
        {
            let message = "no input is CSV, so the input's separator and decimal mark are not used";
            outcome.warnings.push(Warning::new(message));
        }

        // Values are read as they are written, so a failure here can be either side's.
        let blame = |error: Error| {
            if error.kind() == ErrorKind::Io { about_output(error) } else { about_input(error) }
        };
        let staged = match format {
            Some(OutputFormat::Comtrade) => {
                let (records, warnings) =
                    comtrade::records(dataset.recording(), conversion.comtrade)
                        .map_err(about_input)?;
                outcome.warnings.extend(warnings);
                self.stage_comtrade(&records)?
            }
            _ => {
                let write = |out: &mut (dyn Write + Send)| {
                    self.write_to(inputs, dataset, format, out, outcome)
                };
                vec![(
                    self.output.to_owned(),
                    Staged::write(self.output, conversion.force, write).map_err(blame)?.1,
                )]
            }
        };
        // The first file is the sign that a result is done, so it appears last.
        for (path, staged) in staged.into_iter().rev() {
            staged.commit().map_err(|error| Failure::new(&path, error))?;
            outcome.written.push(path);
        }
        outcome.written.reverse();
        Ok(())
    }

    /// `None` stands for the input's own format, where the extension means nothing else, as in `.rgd`.
    fn format(&self, inputs: &[Input]) -> Result<Option<OutputFormat>, Failure> {
        let format_of = |input: &Input| input.file().map(File::format);
        let shared = inputs
            .first()
            .and_then(format_of)
            .filter(|first| inputs.iter().all(|one| format_of(one) == Some(*first)));
        let named =
            OutputFormat::of_path(self.output).map(|format| format.for_input(self.output, shared));
        let own = OutputFormat::ALL
            .iter()
            .copied()
            .find(|format| shared.is_some_and(|shared| format.is(shared)));
        let is_copy =
            matches!(inputs, [only] if keeps_extension(only.name().as_ref(), self.output));
        match self.conversion.format.or(named) {
            None if is_copy && shared.is_some() => Ok(own),
            None => Err(unknown_format(self.output)),
            format => Ok(format),
        }
    }

    fn write_to(
        &self,
        inputs: &[Input],
        dataset: Dataset,
        format: Option<OutputFormat>,
        out: &mut (dyn Write + Send),
        outcome: &mut Outcome,
    ) -> Result<()> {
        let conversion = self.conversion;
        let observer = if self.is_alone { self.observer } else { &() };
        let progress = |fraction| observer.advanced(fraction);
        let is_whole = conversion.selection.is_everything()
            && !(conversion.sound.changes_frames()
                && format.is_some_and(OutputFormat::is_relic_sound));
        let is_relic = |input: &Input| {
            input.file().is_some_and(|file| matches!(file.model(), Model::Relic(_)))
        };
        if is_whole && conversion.sound.sets_burn_info() && inputs.iter().all(is_relic) {
            let message = "the burn info is set only when the sound is encoded, as with a bitrate";
            outcome.warnings.push(Warning::new(message));
        }
        if let ([only], true) = (inputs, is_whole)
            && let Some(file) =
                only.file().filter(|file| format.is_none_or(|format| format.is(file.format())))
        {
            let is_kept = !conversion.rebuild && !needed_salvage(file);
            return if is_kept {
                Ok(out.write_all(file.bytes())?)
            } else {
                file.model().write(out)
            };
        }
        let recording = dataset.recording();
        let Some(format) = format else {
            return Err(Error::invalid("this file has no channels to choose from"));
        };
        if inputs
            .iter()
            .all(|input| input.file().is_some_and(|file| file.format() == Format::Chunky))
        {
            return Err(Error::invalid(
                "this Chunky file holds no sound; `meas dump` lists its chunks",
            ));
        }
        match format {
            OutputFormat::Json => export::json::write(&dataset, &conversion.table, out, &progress),
            OutputFormat::Wav => sound::write_wav(recording, &conversion.sound, out)
                .map(|more| outcome.warnings.extend(more)),
            OutputFormat::Csv => {
                let mut options = conversion.csv.clone();
                options.separator =
                    options.separator.or(has_extension(self.output, &["tsv"]).then_some('\t'));
                let table = self.table(dataset, outcome)?;
                outcome.warnings.extend(export::csv::warning(&table));
                export::csv::write(&table, &options, out, &progress)
            }
            #[cfg(feature = "arrow")]
            OutputFormat::Parquet | OutputFormat::Arrow => {
                let table = self.table(dataset, outcome)?;
                outcome.warnings.extend(table.arrow_warning());
                match format {
                    OutputFormat::Parquet => export::parquet::write(&table, out, &progress),
                    _ => export::write_ipc(&table, out, &progress),
                }
            }
            _ => {
                let direct = if is_whole { native::from_models(inputs, format)? } else { None };
                let scales = conversion.input.formats().adf();
                let mut sound = conversion.sound.clone();
                sound.limits = conversion.input.formats().read().limits().clone();
                if direct.is_none() {
                    outcome.warnings.extend(native::lost_by_the_view(inputs, format));
                }
                let (model, warnings) = direct
                    .map_or_else(|| native::from_dataset(&dataset, format, scales, &sound), Ok)?;
                outcome.warnings.extend(warnings);
                model.write(out)
            }
        }
    }

    fn table(&self, dataset: Dataset, outcome: &mut Outcome) -> Result<Table> {
        let table = Table::new(dataset, &self.conversion.table)?;
        outcome.layout = Some(table.layout());
        outcome.warnings.extend_from_slice(table.warnings());
        Ok(table)
    }

    fn stage_comtrade(
        &self,
        records: &[comtrade::Record],
    ) -> Result<Vec<(PathBuf, Staged)>, Failure> {
        if self.output == "-" {
            return Err(Failure::usage(
                "COMTRADE is two files, so it cannot go to standard output",
            ));
        }
        let is_upper_case = self.output.extension().is_some_and(|extension| extension == "CFG");
        let [cfg, dat] = if is_upper_case { ["CFG", "DAT"] } else { ["cfg", "dat"] };
        let mut staged = Vec::new();
        for (number, record) in (1..).zip(records) {
            let path = if records.len() == 1 {
                self.output.to_owned()
            } else {
                numbered(self.output, number)
            };
            for extension in [cfg, dat] {
                let path = path.with_extension(extension);
                let write = |out: &mut (dyn Write + Send)| {
                    if extension == cfg { record.write_config(out) } else { record.write_data(out) }
                };
                let file = self
                    .claims
                    .claim(&path)
                    .and_then(|()| Staged::write(&path, self.conversion.force, write));
                let ((), file) = file.map_err(|error| Failure::new(&path, error))?;
                staged.push((path, file));
            }
        }
        Ok(staged)
    }
}

fn lost_variables(dataset: &Dataset, format: OutputFormat) -> Option<Warning> {
    use OutputFormat::{Aifc, Comtrade, Csv, Fda, Wav};
    if !matches!(format, Aifc | Comtrade | Csv | Fda | Wav) {
        return None;
    }
    let names = dataset.recording().variables().iter().map(Variable::name);
    let title = format.name().to_uppercase();
    warning_for(&format!("{title} has no place for texts and single values (JSON has)"), names)
}

/// A copy of a damaged file would be as damaged, so such a file is written afresh.
fn needed_salvage(file: &File) -> bool {
    let read = file.options().read();
    read.salvage()
        && !file.recording().warnings().is_empty()
        && Model::parse(file.bytes().clone(), &read.clone().with_salvage(false)).is_err()
}

/// `sag.cfg` becomes `sag_001.cfg`.
fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{number:03}.cfg"));
    path.with_file_name(name)
}

fn title(mut names: impl ExactSizeIterator<Item = impl Into<String>>) -> String {
    match (names.len(), names.next()) {
        (1, Some(only)) => only.into(),
        (count, _) => format!("{count} inputs"),
    }
}
