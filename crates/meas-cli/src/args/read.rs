//! The flags that say how inputs are read.

use std::{num::NonZeroUsize, thread};

use clap::Args;
use meas_convert::{Failure, InputOptions};
use meas_core::{Encoding, Error, Limit, Limits, ReadOptions};
use meas_formats::{
    Options,
    adf::{self, Quantity, Scales, TemperatureUnit},
    comtrade, pqdif,
};

use super::{import::ImportArgs, values::above_zero};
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
    /// PQDIF, COMTRADE: apply the transducer ratios, where the file says that they are still needed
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
        if let Some(threads) = self.threads {
            pool::start(threads.get());
        }
        let threads = self.threads.or_else(|| thread::available_parallelism().ok());
        let mut read = ReadOptions::new()
            .with_limits(self.limits.limits())
            .with_salvage(self.salvage)
            .with_threads(threads.map_or(1, NonZeroUsize::get));
        if let Some(encoding) = self.encoding {
            read = read.with_encoding(encoding);
        }
        let mut scales = Scales::default();
        for &(quantity, step) in &self.adf_scale {
            scales = scales.with_step(quantity, step).map_err(Failure::of_request)?;
        }
        let mut adf = adf::ViewOptions::default().with_scales(scales);
        if let Some(unit) = self.temperature_unit {
            adf = adf.with_temperature_unit(unit);
        }
        let formats = Options::default()
            .with_read(read)
            .with_mmap(!self.no_mmap)
            .with_pqdif(
                pqdif::ViewOptions::default().with_transducer_ratios(self.transducer_ratios),
            )
            .with_comtrade(
                comtrade::ViewOptions::default().with_transducer_ratios(self.transducer_ratios),
            )
            .with_adf(adf);
        Ok(InputOptions::default().with_formats(formats))
    }
}

fn quantity_and_step(text: &str) -> Result<(Quantity, f64), Error> {
    let (quantity, step) =
        text.split_once('=').ok_or_else(|| Error::invalid("expected QUANTITY=STEP"))?;
    Ok((quantity.parse()?, above_zero(step).map_err(Error::invalid)?))
}

/// For commands that also take tables and WAV.
#[derive(Args)]
pub(crate) struct InputArgs {
    #[command(flatten)]
    import: ImportArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl InputArgs {
    /// With `writes_csv`, `--separator` and `--decimal` are the output's.
    pub(crate) fn options(&self, writes_csv: bool) -> Result<InputOptions, Failure> {
        let options = self.read.options()?;
        Ok(options.with_import(self.import.options(writes_csv)).with_csv(self.import.csv))
    }

    /// `--separator` and `--decimal`.
    pub(crate) fn marks(&self) -> (Option<char>, Option<char>) {
        self.import.marks()
    }
}
