//! The ways to find a value at a new step.

use std::{fmt, str::FromStr};

use meas_core::{Error, Result};

/// How resampling finds the value at `t`. Parses from its [name](Self::name).
///
/// States hold their value with all but [`Min`](Self::Min) and [`Max`](Self::Max).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// On the straight line between the values around `t`.
    Linear,
    /// The latest value at or before `t`.
    Hold,
    /// The mean of the values in `[t, t + step)`.
    Mean,
    /// The least of the values in `[t, t + step)`.
    Min,
    /// The greatest of the values in `[t, t + step)`.
    Max,
    /// Through a filter with no delay, which takes 60 dB or more off all that would alias.
    Lowpass,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] =
        &[Self::Linear, Self::Hold, Self::Mean, Self::Min, Self::Max, Self::Lowpass];

    /// `linear`, `hold`, `mean`, `min`, `max` or `lowpass`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Hold => "hold",
            Self::Mean => "mean",
            Self::Min => "min",
            Self::Max => "max",
            Self::Lowpass => "lowpass",
        }
    }

    /// Whether a value sums up an interval, and does not stand for a moment.
    pub(super) fn is_over_intervals(self) -> bool {
        matches!(self, Self::Mean | Self::Min | Self::Max)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|method| method.name() == text).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::invalid(format!(
                "expected one of the methods {}, found {text:?}",
                names.join(", ")
            ))
        })
    }
}
