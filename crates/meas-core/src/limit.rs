//! The things of which a file may claim too many.

/// One of the [`Limits`](crate::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// How deep collections, folders or storages nest.
    Depth,
    /// Elements in one PQDIF record, chunks in a Chunky file, entries in an ADF file.
    Elements,
    /// Keys in a FAMOS file, records in a PQDIF file.
    Keys,
    /// Channels in one file.
    Channels,
    /// Bytes that one compressed record inflates to.
    InflatedBytes,
    /// Points that a series is expanded to from a rule, and not from stored samples.
    SeriesLength,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[
        Self::Depth,
        Self::Elements,
        Self::Keys,
        Self::Channels,
        Self::InflatedBytes,
        Self::SeriesLength,
    ];

    /// The name of the option that sets it, in lower case with dashes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Depth => "max-depth",
            Self::Elements => "max-elements",
            Self::Keys => "max-keys",
            Self::Channels => "max-channels",
            Self::InflatedBytes => "max-inflated-bytes",
            Self::SeriesLength => "max-series-length",
        }
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Depth => "nesting depth",
            Self::Elements => "element count",
            Self::Keys => "key or record count",
            Self::Channels => "channel count",
            Self::InflatedBytes => "inflated size",
            Self::SeriesLength => "expanded series length",
        }
    }

    pub(crate) fn default_value(self) -> u64 {
        match self {
            Self::Depth => 64,
            Self::Elements => 4_000_000,
            Self::Keys => 4_000_000,
            Self::Channels => 1_000_000,
            Self::InflatedBytes => 256 << 20,
            Self::SeriesLength => 1_000_000_000,
        }
    }
}
