//! What a user can do about an error or a warning, for each face to put in its own words.

use std::{borrow::Cow, fmt};

use crate::Limit;

macro_rules! settings {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A choice that a [`Hint`] can point to.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $($(#[$doc])* $variant,)*
        }

        impl Setting {
            /// Every setting.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name, in lower case with dashes, from which each face makes its own.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

settings! {
    /// Reading a damaged file as far as it is whole.
    Salvage = "salvage",
    /// The encoding of texts.
    Encoding = "encoding",
    /// Applying transducer ratios.
    TransducerRatios = "transducer-ratios",
    /// What one stored step of an ADF quantity is worth.
    AdfScale = "adf-scale",
    /// The unit of ADF's temperatures.
    TemperatureUnit = "temperature-unit",
    /// Reading an input as CSV, whatever its extension.
    Csv = "csv",
    /// An input table's separator.
    Separator = "separator",
    /// An input table's decimal mark.
    Decimal = "decimal",
    /// The order of day, month and year.
    DateOrder = "date-order",
    /// The column that holds x.
    XColumn = "x-column",
    /// The seconds between rows.
    XStep = "x-step",
    /// The time that a table's x counts from.
    Start = "start",
    /// The line with the column names.
    HeaderLine = "header-line",
    /// The line with the units.
    UnitsLine = "units-line",
    /// The first line of values.
    DataLine = "data-line",
    /// A workbook's sheet.
    Sheet = "sheet",
    /// The channels to take.
    Channel = "channel",
    /// The groups to take.
    Group = "group",
    /// Where the range begins.
    From = "from",
    /// Where the range ends.
    Until = "until",
    /// Joining channels end to end.
    Concat = "concat",
    /// The step to resample to.
    Step = "step",
    /// How resampling finds a value.
    Method = "method",
    /// The longest pause that resampling bridges.
    MaxGap = "max-gap",
    /// The output's format.
    To = "to",
    /// Replacing existing outputs.
    Force = "force",
    /// One result for each folder.
    PerFolder = "per-folder",
    /// The extension of the results in a folder.
    Extension = "extension",
    /// Stored values in a table.
    Stored = "stored",
    /// A byte-order mark in CSV.
    Bom = "bom",
    /// The edition of COMTRADE.
    ComtradeRevision = "comtrade-revision",
    /// The user name in an FDA file.
    UserName = "user-name",
    /// A table's layout.
    Layout = "layout",
    /// Clock times in a wide table.
    Clock = "clock",
    /// One table for each x axis.
    SplitRates = "split-rates",
    /// Columns that say what each channel is.
    Describe = "describe",
    /// The unit of Parquet's timestamps.
    TimeUnit = "time-unit",
    /// How COMTRADE stores its samples.
    ComtradeData = "comtrade-data",
    /// Mixing sound down.
    Mono = "mono",
    /// Floats in WAV.
    Float = "float",
    /// The bitrate of Relic sound.
    Bitrate = "bitrate",
    /// The gain of sound.
    Gain = "gain",
    /// A property of the result.
    Set = "set",
    /// The power system's frequency.
    Frequency = "frequency",
    /// The nominal voltage.
    Nominal = "nominal",
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A setting that helps, and what it does, as the rest of a sentence: `reads what is whole`.
///
/// It prints in a library's words. The command spells the setting as a flag, and Python as a keyword.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Hint {
    /// Turning a switch on has this effect.
    #[error("the option {0} {1}")]
    Enable(Setting, &'static str),
    /// Giving the setting a value of the user's choice has this effect.
    #[error("the option {0} {1}")]
    Choose(Setting, &'static str),
    /// Giving the setting this value has this effect.
    #[error("the option {0} set to {1:?} {2}")]
    Use(Setting, Cow<'static, str>, &'static str),
    /// The setting was given, but does nothing here.
    #[error("the option {0} has no effect")]
    Unused(Setting),
    /// A higher limit lets the input through.
    #[error("raise it with the option {}", .0.name())]
    Raise(Limit),
}

/// How a face puts a hint.
pub type Wording<'a> = &'a dyn Fn(&Hint) -> String;

/// Writes each hint after a semicolon.
pub(crate) fn write_hints(
    f: &mut fmt::Formatter<'_>,
    hints: &[Hint],
    wording: Wording,
) -> fmt::Result {
    hints.iter().try_for_each(|hint| write!(f, "; {}", wording(hint)))
}
