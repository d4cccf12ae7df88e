//! The flags of `meas convert`.

use std::path::PathBuf;

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use meas_convert::{
    ComtradeData, ComtradeOptions, ComtradeRevision, Conversion, CsvOptions, Failure, Layout,
    OutputFormat, TableOptions, sound::SoundOptions,
};

use super::{InputArgs, SelectArgs};

#[derive(Args)]
pub(crate) struct ConvertArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// A file for one merged result, a folder for one result per input, or - for standard output
    #[arg(short, long)]
    pub(crate) output: PathBuf,
    /// The output format [default: by the output's extension]
    #[arg(long, value_name = "FORMAT", value_parser = output_format())]
    to: Option<OutputFormat>,
    /// Write a file of the input's own format afresh, instead of keeping it exactly
    #[arg(long)]
    rebuild: bool,
    /// Replace existing outputs
    #[arg(long)]
    force: bool,
    /// Pass over inputs whose output exists and is not older
    #[arg(long)]
    skip_existing: bool,
    /// Print warnings and errors only
    #[arg(short, long)]
    pub(crate) quiet: bool,
    #[command(flatten)]
    select: SelectArgs,
    #[command(flatten)]
    table: TableArgs,
    #[command(flatten)]
    comtrade: ComtradeArgs,
    #[command(flatten)]
    sound: SoundArgs,
    #[command(flatten)]
    input: InputArgs,
}

fn output_format() -> impl TypedValueParser<Value = OutputFormat> {
    PossibleValuesParser::new(OutputFormat::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse::<OutputFormat>())
}

#[derive(Args)]
#[group(id = "table_output")]
#[command(next_help_heading = "Writing tables")]
struct TableArgs {
    /// wide: a column per channel; long: a row per value; cells: a row per battery cell [default: wide if the channels share an x axis]
    #[arg(long, value_parser = PossibleValuesParser::new(["wide", "long", "cells"]).try_map(|name| name.parse::<Layout>()))]
    layout: Option<Layout>,
    /// Give the values as they are stored, with no scale applied
    #[arg(long)]
    stored: bool,
    /// Make the first column of a wide table clock times, instead of x
    #[arg(long)]
    clock: bool,
    /// Begin CSV with a byte-order mark, which Excel needs in order to read UTF-8
    #[arg(long)]
    bom: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Writing COMTRADE")]
struct ComtradeArgs {
    /// 1999 or 2013 [default: 1999]
    #[arg(long, value_name = "YEAR")]
    comtrade_revision: Option<ComtradeRevision>,
    /// ascii or binary; in 2013 also binary32 or float32 [default: ascii]
    #[arg(long, value_name = "KIND")]
    comtrade_data: Option<ComtradeData>,
}

#[derive(Args)]
#[command(next_help_heading = "Writing sound")]
struct SoundArgs {
    /// FDA and AIFF-C: bits per frame, from 256 to 2048 [default: 2048]
    #[arg(long, value_name = "BITS", value_parser = bitrate)]
    bitrate: Option<u32>,
    /// Make the sound louder or softer; Relic's encoder adds 3
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    gain: Option<f64>,
    /// WAV: 32-bit floats instead of 16-bit samples
    #[arg(long)]
    float: bool,
    /// FDA: the user name in the burn info [default: none]
    #[arg(long, value_name = "NAME")]
    user_name: Option<String>,
}

fn bitrate(text: &str) -> Result<u32, &'static str> {
    let is_valid = |bits: &u32| (256..=2048).contains(bits) && bits.is_multiple_of(8);
    text.parse().ok().filter(is_valid).ok_or("expected a multiple of 8 from 256 to 2048")
}

impl ConvertArgs {
    pub(crate) fn writes_csv(&self) -> bool {
        self.to.or_else(|| OutputFormat::of_path(&self.output)) == Some(OutputFormat::Csv)
    }

    pub(crate) fn conversion(&self) -> Result<Conversion, Failure> {
        let input = self.input.options(self.writes_csv())?;
        crate::pool::start(input.formats().read().threads());
        let table =
            TableOptions::default().with_stored(self.table.stored).with_clock(self.table.clock);

        let (separator, decimal) =
            if self.writes_csv() { self.input.marks() } else { (None, None) };
        let csv = CsvOptions::default().with_bom(self.table.bom);
        let csv = separator.into_iter().fold(csv, CsvOptions::with_separator);

        let comtrade =
            ComtradeOptions::default().with_data(self.comtrade.comtrade_data.unwrap_or_default());

        let sound = SoundOptions::default().with_float(self.sound.float);
        let sound = self.sound.bitrate.into_iter().fold(sound, SoundOptions::with_bitrate);
        let sound = self.sound.gain.into_iter().fold(sound, SoundOptions::with_gain_db);

        let conversion = Conversion::default()
            .with_selection(self.select.selection(input.formats().read().limits()))
            .with_input(input)
            .with_table(self.table.layout.into_iter().fold(table, TableOptions::with_layout))
            .with_csv(decimal.into_iter().fold(csv, CsvOptions::with_decimal))
            .with_comtrade(
                self.comtrade
                    .comtrade_revision
                    .into_iter()
                    .fold(comtrade, ComtradeOptions::with_revision),
            )
            .with_sound(
                self.sound.user_name.iter().cloned().fold(sound, SoundOptions::with_user_name),
            )
            .with_rebuild(self.rebuild)
            .with_force(self.force)
            .with_skip_existing(self.skip_existing);
        Ok(self.to.into_iter().fold(conversion, Conversion::with_format))
    }
}
