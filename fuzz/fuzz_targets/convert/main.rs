//! Whole conversions: open, join, resample, cut, write and read again.
//!
//! The input is no file. Its bytes choose a few small recordings and what to do with them.

#![cfg_attr(fuzzing, no_main)]

mod case;
mod checks;

use std::{fs, path::Path};

use meas_convert::{
    Conversion, Dataset, Input, InputOptions, OutputFormat, Selection, meas_formats::Options,
};
use meas_core::{Channel, ErrorKind, ReadOptions, Recording};

use crate::case::{Case, limits};

meas_fuzz::target!(|data: &[u8]| {
    let mut case = Case::from_bytes(data);
    if let Some(format) = case.input_format {
        let stored = |input| convert(&[input], Conversion::default(), format);
        case.inputs = case.inputs.into_iter().flat_map(stored).collect();
    }
    let select = |selection: &Selection| {
        let recording = Dataset::new(&case.inputs, selection).ok()?.recording().clone();
        checks::reads_alike_in_blocks(&recording);
        Some(recording)
    };
    let Some(joined) = select(&case.joining()) else { return };
    let Some(resampled) = select(&case.resampling()) else { return };
    if !case.is_wild {
        let inputs: Vec<&Recording> = case.inputs.iter().map(Input::recording).collect();
        checks::joined(&inputs, &joined);
        if let Some(step) = case.step {
            checks::resampled(&joined, &resampled, step, case.method);
        }
    }
    let Some(result) = select(&case.cutting()) else { return };
    // A clock time keeps or drops such an event whole, and so its share of an interval.
    let has_timeless_events =
        |own: &Channel| !own.events().is_empty() && own.x().seconds_per_unit().is_none();
    let may_change = case.step.is_some() && joined.channels().iter().any(has_timeless_events);
    if !case.is_wild && !may_change {
        checks::is_part_of(&result, &resampled);
    }
    let conversion = Conversion::default().with_selection(case.cutting()).with_table(case.table);
    let written = convert(&case.inputs, conversion, case.output_format);
    if let [only] = &written[..]
        && [OutputFormat::Famos, OutputFormat::Imc3].contains(&case.output_format)
    {
        checks::has_same_values(only.recording(), &result);
    }
});

/// The results, opened again. None if the format cannot hold them, or is not one that we read.
fn convert(inputs: &[Input], conversion: Conversion, format: OutputFormat) -> Vec<Input> {
    // A conversion writes to a path. On Linux this one is in memory.
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
    let reading = Options::default().with_read(ReadOptions::new().with_limits(limits()));
    let conversion = conversion.with_input(InputOptions::default().with_formats(reading));
    let extension = if format == OutputFormat::Comtrade { "cff" } else { format.name() };
    let output = folder.path().join("result").with_extension(extension);
    match conversion.with_format(format).write(inputs, output) {
        Ok(outcome) => outcome.written().iter().filter_map(|path| reopen(path, format)).collect(),
        Err(failure) => {
            assert_ne!(failure.error().kind(), ErrorKind::Io, "{failure}");
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0, "a failure left a file");
            Vec::new()
        }
    }
}

fn reopen(path: &Path, format: OutputFormat) -> Option<Input> {
    let bytes = fs::read(path).unwrap();
    if format == OutputFormat::Json {
        serde_json::from_slice::<serde_json::Value>(&bytes).unwrap();
        return None;
    }
    let name = path.file_name().unwrap().to_string_lossy();
    let input = Input::parse(name, bytes.into(), &InputOptions::default());
    // A table may have no row, or read in two ways.
    if format == OutputFormat::Csv { input.ok() } else { Some(input.unwrap()) }
}
