//! The revisions of the standard, the kinds of data, and the parts of a record.

use std::fmt;

use meas_core::SampleType;

/// An edition of IEEE C37.111.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Revision {
    /// Dates begin with the month. There are no transducer ratios.
    Y1991,
    /// Adds transducer ratios and a multiplier for the time stamps.
    Y1999,
    /// Adds 32-bit samples, time zones, the clock's quality and the `.cff`.
    Y2013,
}

impl Revision {
    /// 1991, 1999 or 2013.
    pub fn year(self) -> u16 {
        match self {
            Self::Y1991 => 1991,
            Self::Y1999 => 1999,
            Self::Y2013 => 2013,
        }
    }
}

/// How the data file stores its samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataType {
    /// A line of text for each sample.
    #[default]
    Ascii,
    /// 16-bit integers.
    Binary,
    /// 32-bit integers.
    Binary32,
    /// 32-bit floats.
    Float32,
}

impl DataType {
    /// The word that a configuration has for it, such as `BINARY32`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ascii => "ASCII",
            Self::Binary => "BINARY",
            Self::Binary32 => "BINARY32",
            Self::Float32 => "FLOAT32",
        }
    }

    pub(crate) fn from_name(name: &[u8]) -> Option<Self> {
        [Self::Ascii, Self::Binary, Self::Binary32, Self::Float32]
            .into_iter()
            .find(|kind| kind.name().as_bytes().eq_ignore_ascii_case(name))
    }

    /// The type of an analog sample in a binary row.
    pub(crate) fn sample_type(self) -> Option<SampleType> {
        match self {
            Self::Ascii => None,
            Self::Binary => Some(SampleType::I16),
            Self::Binary32 => Some(SampleType::I32),
            Self::Float32 => Some(SampleType::F32),
        }
    }

    pub(crate) fn needs_2013(self) -> bool {
        matches!(self, Self::Binary32 | Self::Float32)
    }
}

/// One of a record's files, or one section of a `.cff`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// Describes the channels, the rates and the times.
    Config,
    /// Optional: more settings, for programs.
    Information,
    /// Optional: free text, for people.
    Header,
    /// The samples.
    Data,
}

impl Part {
    /// In the order of a `.cff`.
    pub(crate) const ALL: [Self; 4] = [Self::Config, Self::Information, Self::Header, Self::Data];

    /// `cfg`, `inf`, `hdr` or `dat`.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Config => "cfg",
            Self::Information => "inf",
            Self::Header => "hdr",
            Self::Data => "dat",
        }
    }

    pub(crate) fn from_extension(extension: &[u8]) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|part| part.extension().as_bytes().eq_ignore_ascii_case(extension))
    }
}

/// Prints as messages name it: `the .cfg`.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the .{}", self.extension())
    }
}
