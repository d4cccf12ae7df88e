//! The flags of `meas events` and `meas quality`, which `meas report` shares in part.

use std::path::PathBuf;

use clap::Args;
use meas_convert::{Failure, OutputFormat};
use meas_power::{LimitSet, Options};

use super::{read::InputArgs, select::ChooseArgs, values::above_zero};

#[derive(Args)]
#[command(next_help_heading = "Judging power quality")]
pub(crate) struct SupplyArgs {
    /// The nominal RMS voltage, of a phase or between lines [default: the files' own]
    #[arg(long, value_name = "VOLTS", value_parser = above_zero)]
    nominal: Option<f64>,
    /// The nominal frequency [default: the files' own, or else by the values]
    #[arg(long, value_name = "HZ", value_parser = above_zero)]
    frequency: Option<f64>,
}

impl SupplyArgs {
    pub(crate) fn options(&self) -> Options {
        Options::default().with_nominal(self.nominal).with_frequency(self.frequency)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Judging power quality")]
pub(crate) struct AggregateArgs {
    /// An instrument's records within this time are one event
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = zero_or_more)]
    pub(crate) aggregate: f64,
}

#[derive(Args)]
#[command(next_help_heading = "Judging power quality")]
pub(crate) struct LimitSetArgs {
    /// The limits: en50160, ieee519, or a TOML file of your own
    #[arg(long, value_name = "NAME|FILE", default_value = "en50160")]
    limits: PathBuf,
}

impl LimitSetArgs {
    pub(crate) fn open(&self) -> Result<LimitSet, Failure> {
        LimitSet::open(&self.limits).map_err(|error| match self.limits.exists() {
            true => Failure::new(&self.limits, error),
            false => Failure::of_request(error.within(self.limits.display())),
        })
    }
}

/// Which files to survey, and where the rows go.
#[derive(Args)]
pub(crate) struct SurveyArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) files: Vec<PathBuf>,
    /// Print one JSON object for each row, one per line
    #[arg(long, conflicts_with = "output")]
    pub(crate) json: bool,
    /// Write the rows as a table: .csv, .tsv, .xlsx, .parquet, .arrow or .json; - is standard output
    #[arg(short, long, value_name = "TABLE")]
    pub(crate) output: Option<PathBuf>,
    /// The table's format [default: by the output's extension]
    #[arg(long, value_name = "FORMAT", requires = "output")]
    pub(crate) to: Option<OutputFormat>,
    /// Replace an existing output
    #[arg(long, requires = "output")]
    pub(crate) force: bool,
    /// Begin CSV with a byte-order mark, which Excel needs in order to read UTF-8
    #[arg(long, requires = "output")]
    pub(crate) bom: bool,
    #[command(flatten)]
    pub(crate) supply: SupplyArgs,
    #[command(flatten)]
    pub(crate) choose: ChooseArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Args)]
pub(crate) struct EventsArgs {
    #[command(flatten)]
    pub(crate) survey: SurveyArgs,
    #[command(flatten)]
    pub(crate) window: AggregateArgs,
}

#[derive(Args)]
pub(crate) struct QualityArgs {
    #[command(flatten)]
    pub(crate) survey: SurveyArgs,
    #[command(flatten)]
    pub(crate) limits: LimitSetArgs,
}

/// All of them, for a report.
#[derive(Args)]
pub(crate) struct PowerArgs {
    #[command(flatten)]
    supply: SupplyArgs,
    #[command(flatten)]
    window: AggregateArgs,
    #[command(flatten)]
    pub(crate) limits: LimitSetArgs,
}

impl PowerArgs {
    pub(crate) fn options(&self) -> Options {
        self.supply.options().with_aggregate(self.window.aggregate)
    }
}

fn zero_or_more(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or("expected a number of 0 or more")
}
