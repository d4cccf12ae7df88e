//! The flags of `meas convert`.

use std::path::PathBuf;

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use meas_convert::{Conversion, Failure, OutputFormat, Overrides};
use meas_core::Setting;

use super::{
    comtrade::ComtradeArgs,
    read::InputArgs,
    select::SelectArgs,
    sound::SoundArgs,
    table::TableArgs,
    values::{above_zero, key_and_value},
};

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
    /// One merged result for each folder that holds inputs, named after it
    #[arg(long)]
    per_folder: bool,
    /// The extension of the results in an output folder [default: the format's usual one]
    #[arg(long, value_name = "EXT")]
    extension: Option<String>,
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
    overrides: OverrideArgs,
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
#[command(next_help_heading = "Describing the result")]
struct OverrideArgs {
    /// Set a property, such as instrument, location or battery, or label a channel, as in CH1.phase=A; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
    /// The power system's frequency
    #[arg(long, value_name = "HZ", value_parser = above_zero)]
    frequency: Option<f64>,
    /// The nominal RMS voltage: phase to neutral, unless all voltages are between phases
    #[arg(long, value_name = "VOLTS", value_parser = above_zero)]
    nominal: Option<f64>,
}

impl OverrideArgs {
    fn overrides(&self) -> meas_core::Result<Overrides> {
        let mut overrides = Overrides::default();
        for (name, value) in &self.set {
            overrides = overrides.with_property(name, value)?;
        }
        if let Some(hertz) = self.frequency {
            overrides = overrides.with_frequency(hertz)?;
        }
        if let Some(volts) = self.nominal {
            overrides = overrides.with_nominal(volts)?;
        }
        Ok(overrides)
    }
}

impl ConvertArgs {
    pub(crate) fn writes_csv(&self) -> bool {
        let in_folder = self.extension.as_ref().map(|one| PathBuf::from(format!("result.{one}")));
        let named = OutputFormat::of_path(in_folder.as_ref().unwrap_or(&self.output));
        self.to.or(named) == Some(OutputFormat::Csv)
    }

    pub(crate) fn conversion(&self, given: Vec<Setting>) -> Result<Conversion, Failure> {
        let input = self.input.options(self.writes_csv())?.with_given(given);
        crate::pool::start(input.formats().read().threads());
        let marks = if self.writes_csv() { self.input.marks() } else { (None, None) };
        let mut conversion = Conversion::default()
            .with_selection(self.select.selection(input.formats().read().limits()))
            .with_input(input)
            .with_overrides(self.overrides.overrides().map_err(Failure::of_request)?)
            .with_table(self.table.options())
            .with_csv(self.table.csv(marks))
            .with_comtrade(self.comtrade.options())
            .with_sound(self.sound.options())
            .with_rebuild(self.rebuild)
            .with_per_folder(self.per_folder)
            .with_force(self.force)
            .with_skip_existing(self.skip_existing);
        if let Some(format) = self.to {
            conversion = conversion.with_format(format);
        }
        if let Some(extension) = &self.extension {
            conversion = conversion.with_extension(extension.clone());
        }
        Ok(conversion)
    }
}
