//! One row of the weekly table.

use std::fmt;

use meas_core::{Timestamp, meaning::Phase};

use super::indicator::Indicator;

/// How a week fares against a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Enough of the values are inside.
    Met,
    /// Too many are outside.
    NotMet,
    /// The values cover less than 95 % of the week.
    TooFewValues,
    /// There are enough values, but no nominal value fits them, or they are of two places.
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Met => "met",
            Self::NotMet => "not met",
            Self::TooFewValues => "too few values",
            Self::Unknown => "unknown",
        })
    }
}

/// One week of one quantity and phase, against one limit. Figures are in the quantity's unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// The instrument's name.
    pub instrument: Option<String>,
    /// Where the instrument is.
    pub location: Option<String>,
    /// The midnight at which the week begins.
    pub from: Timestamp,
    /// Seven days later.
    pub until: Timestamp,
    /// What is judged.
    pub quantity: Indicator,
    /// The conductors, if the file names any.
    pub phase: Option<Phase>,
    /// How many values were judged.
    pub count: usize,
    /// How many more were left out, since an event fell into their interval.
    pub flagged: usize,
    /// The share of the week that the judged values cover, from 0 to 1.
    pub coverage: f64,
    /// The share of the judged values that are inside the limit, from 0 to 1.
    pub inside: Option<f64>,
    /// The share that must be.
    pub required: f64,
    /// The 95th percentile, between the two nearest values.
    pub p95: Option<f64>,
    /// The least value.
    pub min: Option<f64>,
    /// The greatest value.
    pub max: Option<f64>,
    /// The lower limit.
    pub low: Option<f64>,
    /// The upper limit.
    pub high: Option<f64>,
    /// How the week fares.
    pub verdict: Verdict,
    /// The seconds between the values in the files; the longest, if they differ.
    pub interval: f64,
    /// What a reader must know about the figures.
    pub notes: Vec<String>,
}
