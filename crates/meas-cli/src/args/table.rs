//! The flags that say how tables are written.

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use meas_convert::{CsvOptions, Layout, TableOptions, TimeUnit};

#[derive(Args)]
#[command(next_help_heading = "Writing tables")]
pub(super) struct TableArgs {
    /// wide: a column per channel; long: a row per value; cells: a row per battery cell [default: wide if the channels share an x axis]
    #[arg(long, value_parser = PossibleValuesParser::new(["wide", "long", "cells"]).try_map(|name| name.parse::<Layout>()))]
    layout: Option<Layout>,
    /// Give the values as they are stored, with no scale applied
    #[arg(long)]
    stored: bool,
    /// Make the first column of a wide table clock times, instead of x
    #[arg(long)]
    clock: bool,
    /// Write one wide table for each x axis: out_001.csv, out_002.csv and so on
    #[arg(long)]
    split_rates: bool,
    /// Write the long layout with the columns phase, quantity and harmonic_order added
    #[arg(long)]
    describe: bool,
    /// The unit of timestamps in Parquet and Arrow. Spark needs us, and else says "Illegal Parquet type: INT64 (TIMESTAMP(NANOS,false))" [default: ns]
    #[arg(long, value_name = "UNIT", value_parser = PossibleValuesParser::new(["us", "ns"]).try_map(|name| name.parse::<TimeUnit>()))]
    time_unit: Option<TimeUnit>,
    /// Begin CSV with a byte-order mark, which Excel needs in order to read UTF-8
    #[arg(long)]
    bom: bool,
}

impl TableArgs {
    pub(super) fn options(&self) -> TableOptions {
        let mut options = TableOptions::default()
            .with_stored(self.stored)
            .with_clock(self.clock)
            .with_split_rates(self.split_rates)
            .with_describe(self.describe);
        if let Some(unit) = self.time_unit {
            options = options.with_time_unit(unit);
        }
        if let Some(layout) = self.layout {
            options = options.with_layout(layout);
        }
        options
    }

    pub(super) fn csv(&self, (separator, decimal): (Option<char>, Option<char>)) -> CsvOptions {
        let mut options = CsvOptions::default().with_bom(self.bom);
        if let Some(separator) = separator {
            options = options.with_separator(separator);
        }
        if let Some(decimal) = decimal {
            options = options.with_decimal(decimal);
        }
        options
    }
}
