//! The command line's grammar and help texts.

mod comtrade;
mod convert;
mod edit;
mod import;
mod power;
mod read;
mod select;
mod sound;
mod table;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use meas_formats::adf::Thresholds;

use self::values::above_zero;
pub(crate) use self::{
    convert::ConvertArgs,
    edit::EditArgs,
    power::{EventsArgs, PowerArgs, QualityArgs, SurveyArgs},
    read::{InputArgs, ReadArgs},
    select::{ChooseArgs, SelectArgs},
    values::expand_wildcards,
};

/// Read, convert and plot imc FAMOS, PQDIF, COMTRADE, Albér ADF and Relic sound files
#[derive(Parser)]
#[command(
    name = "meas",
    bin_name = "meas",
    version,
    max_term_width = 100,
    after_help = format!("\
Reads {}.

Examples:
  meas info run.dat
  meas view run.dat
  meas convert run.dat -o run.parquet
  meas report meter.pqd -o meter.html

Exit status: 0 done, 1 an input was bad or the work failed, 2 wrong usage.", meas_convert::readable_formats().join(", "))
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show what is in a file
    #[command(after_help = "\
Examples:
  meas info run.dat --stats
  meas info meter.pqd --group 12
  meas info *.raw --json")]
    Info(Box<InfoArgs>),

    /// Show the stored structure with its offsets, also of a damaged file
    #[command(after_help = "Example:\n  meas dump meter.pqd")]
    Dump(Box<DumpArgs>),

    /// Check that files are valid and survive a round trip
    #[command(after_help = "Example:\n  meas verify --strict *.pqd")]
    Verify(Box<VerifyArgs>),

    /// Convert files or folders to another format
    #[command(after_help = "\
Examples:
  meas convert run.dat -o run.csv --channel 'speed*' --from 10 --until 20
  meas convert recordings/ -o tables/ --to parquet
  meas convert recorder/*.raw -o run.dat
  meas convert meter.pqd -o sag.cfg --group 12
  meas convert music.wav -o music.fda")]
    Convert(Box<ConvertArgs>),

    /// Change names, units, properties or limits in a file, and keep the rest as it is
    #[command(after_help = "\
Examples:
  meas edit run.dat -o fixed.dat --rename speed=v --unit speed=m/s --drop 'spare*'
  meas edit meter.pqd --in-place --set location='Feeder 7'
  meas edit battery.adf --in-place --limit voltage=2.18:2.31")]
    Edit(Box<EditArgs>),

    /// Look through recordings in the browser, from the whole to a single sample
    #[command(after_help = "\
Examples:
  meas view run.dat
  meas view site/ --concat
  meas run.dat")]
    View(Box<ViewArgs>),
    /// Draw channels as SVG or PNG
    #[command(after_help = "Example:\n  meas plot run.dat -o run.png --channel speed")]
    Plot(Box<PlotArgs>),

    /// Write one self-contained HTML page about files
    #[command(after_help = "Example:\n  meas report battery.adf -o battery.html")]
    Report(Box<ReportArgs>),

    /// List the sags, swells and interruptions in power-quality recordings
    #[command(after_help = "\
Examples:
  meas events site/
  meas events site/ --nominal 230 -o events.xlsx")]
    Events(Box<EventsArgs>),

    /// Hold each week of power-quality trends against limits
    #[command(after_help = "\
Examples:
  meas quality site/
  meas quality site/ --limits ieee519 -o weeks.csv")]
    Quality(Box<QualityArgs>),

    /// Take one chunk's body out of a Relic file, or put one back
    #[command(
        subcommand,
        after_help = "Example:\n  meas chunk extract music.fda FDA/INFO -o info.bin"
    )]
    Chunk(Box<ChunkAction>),

    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  meas completions bash > ~/.local/share/bash-completion/completions/meas"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },

    /// Write the manual pages into a folder
    #[command(hide = true, after_help = "Example:\n  meas man man1")]
    Man {
        /// An existing folder
        folder: PathBuf,
    },
}

#[derive(Args)]
pub(crate) struct InfoArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Print one JSON object per file, one per line
    #[arg(long)]
    pub(crate) json: bool,
    /// Read every value, and list each channel's minimum, mean and maximum
    #[arg(long)]
    pub(crate) stats: bool,
    /// List every channel and property, however many there are
    #[arg(long)]
    pub(crate) all: bool,
    #[command(flatten)]
    pub(crate) choose: ChooseArgs,
    #[command(flatten)]
    pub(crate) thresholds: ThresholdArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Args)]
pub(crate) struct DumpArgs {
    /// The file; - is standard input
    pub(crate) file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) read: ReadArgs,
}

#[derive(Args)]
pub(crate) struct VerifyArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    pub(crate) strict: bool,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Args)]
pub(crate) struct OutputArgs {
    /// Where to write; - is standard output
    #[arg(short, long)]
    pub(crate) output: PathBuf,
    /// Replace an existing output
    #[arg(long)]
    pub(crate) force: bool,
}

#[derive(Args)]
pub(crate) struct ViewArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "INPUT")]
    pub(crate) inputs: Vec<PathBuf>,
    /// The port to listen on, at 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    pub(crate) port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    pub(crate) no_open: bool,
    #[command(flatten)]
    pub(crate) select: SelectArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Args)]
pub(crate) struct PlotArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
    /// The picture's format [default: by the output's extension]
    #[arg(long, value_name = "FORMAT", value_parser = ["svg", "png"])]
    pub(crate) to: Option<String>,
    /// The title [default: the file's name]
    #[arg(long)]
    pub(crate) title: Option<String>,
    /// The width in pixels
    #[arg(long, value_name = "PIXELS", default_value_t = 1200, value_parser = clap::value_parser!(u32).range(320..=8000))]
    pub(crate) width: u32,
    /// The height in pixels [default: to fit the panels]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(200..=8000))]
    pub(crate) height: Option<u32>,
    #[command(flatten)]
    pub(crate) select: SelectArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Args)]
pub(crate) struct ReportArgs {
    /// Files, or folders with all below them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
    /// The page's title [default: the file's name]
    #[arg(long)]
    pub(crate) title: Option<String>,
    #[command(flatten)]
    pub(crate) select: SelectArgs,
    #[command(flatten)]
    pub(crate) power: PowerArgs,
    #[command(flatten)]
    pub(crate) thresholds: ThresholdArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

#[derive(Subcommand)]
pub(crate) enum ChunkAction {
    /// Write one chunk's body to a file
    #[command(after_help = "Example:\n  meas chunk extract music.fda FDA/INFO -o info.bin")]
    Extract {
        #[command(flatten)]
        chunk: ChunkArgs,
    },
    /// Write a copy of the file in which one chunk has another body
    #[command(after_help = "Example:\n  meas chunk replace music.fda FDA/INFO info.bin -o new.fda")]
    Replace {
        #[command(flatten)]
        chunk: ChunkArgs,
        /// The file that holds the new body; - is standard input
        body: PathBuf,
    },
}

#[derive(Args)]
pub(crate) struct ChunkArgs {
    /// The Chunky or AIFF-C file
    pub(crate) file: PathBuf,
    /// The chunk: ids joined by /, as `meas dump` shows them
    pub(crate) path: String,
    #[command(flatten)]
    pub(crate) output: OutputArgs,
    #[command(flatten)]
    pub(crate) read: ReadArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Judging battery cells")]
pub(crate) struct ThresholdArgs {
    /// The rise in internal resistance from which a cell should be tested
    #[arg(long, value_name = "PERCENT", default_value_t = 20.0, value_parser = above_zero)]
    test_percent: f64,
    /// The rise from which it should be replaced
    #[arg(long, value_name = "PERCENT", default_value_t = 50.0, value_parser = above_zero)]
    replace_percent: f64,
}

impl ThresholdArgs {
    pub(crate) fn thresholds(&self) -> Thresholds {
        Thresholds::default()
            .with_test_percent(self.test_percent)
            .with_replace_percent(self.replace_percent)
    }
}
