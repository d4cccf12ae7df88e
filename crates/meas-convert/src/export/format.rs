//! The formats that can be written.

use std::{fmt, path::Path, str::FromStr};

use meas_core::{Error, Result};
use meas_formats::Format;

use crate::input::has_extension;

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Comma-separated values.
    Csv,
    /// One JSON object with the description and the values.
    Json,
    /// Apache Parquet.
    Parquet,
    /// An Arrow IPC file, also known as Feather.
    Arrow,
    /// Sound.
    Wav,
    /// IEEE C37.111: a `.cfg` and a `.dat` file for each record.
    Comtrade,
    /// imc FAMOS, format 2.
    Famos,
    /// imc IMC3.
    Imc3,
    /// PQDIF (IEEE 1159.3).
    Pqdif,
    /// Albér Cellcorder battery readings.
    Adf,
    /// Relic sound in the Chunky container.
    Fda,
    /// Relic sound in the AIFF-C container.
    Aifc,
}

impl OutputFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Csv,
        Self::Json,
        Self::Parquet,
        Self::Arrow,
        Self::Wav,
        Self::Comtrade,
        Self::Famos,
        Self::Imc3,
        Self::Pqdif,
        Self::Adf,
        Self::Fda,
        Self::Aifc,
    ];

    /// The name, and the extensions that mean the format, the usual one first.
    fn spellings(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Csv => ("csv", &["csv", "tsv"]),
            Self::Json => ("json", &["json"]),
            Self::Parquet => ("parquet", &["parquet"]),
            Self::Arrow => ("arrow", &["arrow", "feather"]),
            Self::Wav => ("wav", &["wav"]),
            Self::Comtrade => ("comtrade", &["cfg", "comtrade"]),
            Self::Famos => ("famos", &["dat", "raw", "famos"]),
            Self::Imc3 => ("imc3", &["dat", "imc3"]),
            Self::Pqdif => ("pqdif", &["pqd", "pqdif"]),
            Self::Adf => ("adf", &["adf"]),
            Self::Fda => ("fda", &["fda"]),
            Self::Aifc => ("aifc", &["aifc"]),
        }
    }

    /// The short name, such as `parquet`.
    pub fn name(self) -> &'static str {
        self.spellings().0
    }

    pub(crate) fn extension(self) -> &'static str {
        self.spellings().1[0]
    }

    /// The format that the extension of `path` means.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| has_extension(path, format.spellings().1))
    }

    /// The format that `path` means for inputs of this format, since `.dat`, `.raw` and `.fda` serve two.
    pub(crate) fn for_input(self, path: &Path, input: Option<Format>) -> Self {
        match input {
            Some(Format::Imc3) if has_extension(path, &["dat", "raw"]) => Self::Imc3,
            Some(Format::Aifc) if has_extension(path, &["fda"]) => Self::Aifc,
            _ => self,
        }
    }

    pub(crate) fn is(self, format: Format) -> bool {
        self.name() == format.name()
    }

    pub(crate) fn is_relic_sound(self) -> bool {
        matches!(self, Self::Fda | Self::Aifc)
    }
}

impl fmt::Display for OutputFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for OutputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
                Error::invalid(format!("expected one of {}, found {name:?}", names.join(", ")))
            })
    }
}
