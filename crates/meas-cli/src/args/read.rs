//! The flags that say how inputs are read.

use std::{num::NonZeroUsize, path::PathBuf, thread};

use clap::Args;
use meas_convert::{
    Failure, InputOptions,
    import::{DateOrder, ImportOptions},
};
use meas_core::{Encoding, Error, Limit, Limits, ReadOptions, Timestamp};
use meas_formats::{
    Options,
    adf::{self, Quantity, Scales, TemperatureUnit},
    pqdif,
};

use crate::pool;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadArgs {
    /// Read a cut-off or unfinished file as far as it is whole
    #[arg(long)]
    salvage: bool,
    /// Decode texts with this encoding or code page, such as utf-8 or 1251
    #[arg(long)]
    encoding: Option<Encoding>,
    /// PQDIF: apply the transducer ratios, where the file says that they are still needed
    #[arg(long)]
    transducer_ratios: bool,
    /// ADF: what one stored step is worth, as in temperature=1; may be repeated
    #[arg(long, value_name = "QUANTITY=STEP", value_parser = quantity_and_step)]
    adf_scale: Vec<(Quantity, f64)>,
    /// ADF: show temperatures in C, F or K
    #[arg(long, value_name = "UNIT")]
    temperature_unit: Option<TemperatureUnit>,
    /// Copy files into memory instead of mapping them, for files that may shrink meanwhile
    #[arg(long)]
    no_mmap: bool,
    /// Use this many threads [default: one per core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    limits: LimitArgs,
}

macro_rules! limit_args {
    ($($(#[$doc:meta])* $field:ident: $limit:ident,)*) => {
        #[derive(Args)]
        #[command(next_help_heading = "Limits")]
        struct LimitArgs {$(
            $(#[$doc])*
            #[arg(long = Limit::$limit.name(), value_name = "N", hide_short_help = true)]
            #[arg(default_value_t = Limits::default().get(Limit::$limit))]
            $field: u64,
        )*}

        impl LimitArgs {
            fn limits(&self) -> Limits {
                Limits::default()$(.with(Limit::$limit, self.$field))*
            }
        }
    };
}

limit_args! {
    /// How deep collections, folders or storages may nest
    depth: Depth,
    /// Elements in a PQDIF record, chunks in a Chunky file, entries in an ADF file
    elements: Elements,
    /// Keys in a FAMOS file, records in a PQDIF file
    keys: Keys,
    /// Channels in a file
    channels: Channels,
    /// Bytes that one compressed record may inflate to
    inflated_bytes: InflatedBytes,
    /// Points that a series may be expanded or resampled to
    series_length: SeriesLength,
}

impl ReadArgs {
    /// Also sizes the thread pool, if a size is given.
    pub(crate) fn options(&self) -> Result<InputOptions, Failure> {
        self.threads.into_iter().for_each(|threads| pool::start(threads.get()));
        let threads = self.threads.or_else(|| thread::available_parallelism().ok());
        let read = ReadOptions::new()
            .with_limits(self.limits.limits())
            .with_salvage(self.salvage)
            .with_threads(threads.map_or(1, NonZeroUsize::get));
        let scales = (self.adf_scale.iter())
            .try_fold(Scales::default(), |scales, &(quantity, step)| {
                scales.with_step(quantity, step)
            })
            .map_err(Failure::usage)?;
        let adf = adf::ViewOptions::default().with_scales(scales);
        let formats = Options::default()
            .with_read(self.encoding.into_iter().fold(read, ReadOptions::with_encoding))
            .with_mmap(!self.no_mmap)
            .with_pqdif(
                pqdif::ViewOptions::default().with_transducer_ratios(self.transducer_ratios),
            )
            .with_adf(
                self.temperature_unit
                    .into_iter()
                    .fold(adf, adf::ViewOptions::with_temperature_unit),
            );
        Ok(InputOptions::default().with_formats(formats))
    }
}

fn quantity_and_step(text: &str) -> Result<(Quantity, f64), Error> {
    let (quantity, step) =
        text.split_once('=').ok_or_else(|| Error::invalid("expected QUANTITY=STEP"))?;
    Ok((quantity.parse()?, super::above_zero(step).map_err(Error::invalid)?))
}

/// For commands that also take tables and WAV.
#[derive(Args)]
pub(crate) struct InputArgs {
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(Args)]
#[command(next_help_heading = "CSV and other tables")]
struct TableArgs {
    /// The separator: , ; | or tab. Of the output if that is CSV, else of the input
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,
    /// The decimal mark: . or , likewise
    #[arg(long, value_name = "CHAR", value_parser = decimal_mark)]
    decimal: Option<char>,
    /// The input's separator, when the output is CSV too
    #[arg(long, value_name = "CHAR", value_parser = separator, hide_short_help = true)]
    input_separator: Option<char>,
    /// The input's decimal mark, when the output is CSV too
    #[arg(long, value_name = "CHAR", value_parser = decimal_mark, hide_short_help = true)]
    input_decimal: Option<char>,
    /// Read the input as CSV, whatever its extension
    #[arg(long)]
    csv: bool,
    /// How to read a date such as 01/02/2024: dmy or mdy
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The column that holds x: a name, a number from 1, or none [default: the first]
    #[arg(long, value_name = "COLUMN")]
    x_column: Option<String>,
    /// The seconds between rows, for a table with no x column
    #[arg(long, value_name = "SECONDS", value_parser = super::above_zero)]
    x_step: Option<f64>,
    /// The clock time that the table's x counts from
    #[arg(long, value_name = "TIME")]
    start: Option<Timestamp>,
    /// The line that holds the column names, from 1; 0 for none
    #[arg(long, value_name = "N")]
    header_line: Option<usize>,
}

impl InputArgs {
    /// With `writes_csv`, `--separator` and `--decimal` are the output's.
    pub(crate) fn options(&self, writes_csv: bool) -> Result<InputOptions, Failure> {
        let table = &self.table;
        let separator = table.input_separator.or(table.separator.filter(|_| !writes_csv));
        let decimal = table.input_decimal.or(table.decimal.filter(|_| !writes_csv));
        let import =
            separator.into_iter().fold(ImportOptions::default(), ImportOptions::with_separator);
        let import = decimal.into_iter().fold(import, ImportOptions::with_decimal);
        let import = table.date_order.into_iter().fold(import, ImportOptions::with_date_order);
        let import = table.x_column.iter().cloned().fold(import, ImportOptions::with_x_column);
        let import = table.x_step.into_iter().fold(import, ImportOptions::with_x_step);
        let import = table.start.into_iter().fold(import, ImportOptions::with_start);
        let import = table.header_line.into_iter().fold(import, ImportOptions::with_header_line);
        Ok(self.read.options()?.with_import(import).with_csv(table.csv))
    }

    /// `--separator` and `--decimal`.
    pub(crate) fn marks(&self) -> (Option<char>, Option<char>) {
        (self.table.separator, self.table.decimal)
    }
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, or tab"),
    }
}

fn decimal_mark(text: &str) -> Result<char, &'static str> {
    match text {
        "." | "point" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("expected . or ,"),
    }
}

/// Expands the wildcards that the shell has left, as those of Windows do.
///
/// A path that exists, or a pattern that matches nothing, stays as it is.
pub(crate) fn expand_wildcards(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expand = |path: &PathBuf| {
        let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists());
        // Brackets are common in folder names, and no wildcard on Windows.
        let pattern = pattern.map(|pattern| pattern.replace('[', "[[]"));
        let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
        let found = pattern.and_then(|pattern| glob::glob_with(&pattern, options).ok());
        let found: Vec<PathBuf> = found.into_iter().flatten().flatten().collect();
        if found.is_empty() { vec![path.clone()] } else { found }
    };
    paths.iter().flat_map(expand).collect()
}
