//! The kinds of file that open.

use std::fmt;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// imc FAMOS, format 2.
    Famos,
    /// imc IMC3, the binary successor of format 2.
    Imc3,
    /// PQDIF (IEEE 1159.3).
    Pqdif,
    /// Albér Cellcorder battery readings.
    Adf,
    /// A Relic Chunky file that holds no sound.
    Chunky,
    /// A Relic Chunky file that holds sound.
    Fda,
    /// Relic's AIFF-C.
    Aifc,
    /// COMTRADE (IEEE C37.111), as a pair of files or as one.
    Comtrade,
}

impl Format {
    /// The short name that flags and JSON use, such as `pqdif`.
    pub fn name(self) -> &'static str {
        self.names().0
    }

    /// The name for a person, such as `PQDIF`.
    pub fn title(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Famos => ("famos", "imc FAMOS format 2"),
            Self::Imc3 => ("imc3", "imc IMC3"),
            Self::Pqdif => ("pqdif", "PQDIF"),
            Self::Adf => ("adf", "Albér ADF"),
            Self::Chunky => ("chunky", "Relic Chunky"),
            Self::Fda => ("fda", "Relic FDA"),
            Self::Aifc => ("aifc", "Relic AIFF-C"),
            Self::Comtrade => ("comtrade", "COMTRADE"),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
