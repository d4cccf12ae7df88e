//! Caps on what a file may claim.

use crate::{Error, Result};

/// One of the [`Limits`].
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

    /// The name of the option that sets it; the command line's flag is this behind `--`.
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

    fn noun(self) -> &'static str {
        match self {
            Self::Depth => "nesting depth",
            Self::Elements => "element count",
            Self::Keys => "key or record count",
            Self::Channels => "channel count",
            Self::InflatedBytes => "inflated size",
            Self::SeriesLength => "expanded series length",
        }
    }

    fn default_value(self) -> u64 {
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

/// Caps that keep a hostile or broken file from taking all time or memory.
///
/// The defaults are far above what real files need.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Limit::ALL[index].default_value()))
    }
}

impl Limits {
    /// Changes one limit.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// The largest value allowed.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Fails, naming the limit, if `value` is over it.
    #[inline]
    pub fn check(&self, limit: Limit, value: u64) -> Result<()> {
        if value <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit)) }
    }

    #[cold]
    fn exceeded(&self, limit: Limit) -> Error {
        let cause = format!("the {} is over the limit of {}", limit.noun(), self.get(limit));
        Error::over_limit(limit, cause)
    }
}
