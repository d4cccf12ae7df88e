//! The quantities that have limits.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use meas_core::{Error, Result};

pub(super) const ORDERS: RangeInclusive<u8> = 2..=50;
pub(super) const TEN_MINUTES: f64 = 600.0;

/// A quantity that has limits. It prints and parses as `voltage`, `thd`, `h5` and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Indicator {
    /// The RMS voltage.
    Voltage,
    /// The power frequency.
    Frequency,
    /// The voltage's total harmonic distortion.
    Thd,
    /// The voltage's negative sequence over its positive sequence.
    Unbalance,
    /// Long-term flicker.
    Plt,
    /// The voltage's harmonic of this order, from 2 to 50.
    Harmonic(u8),
}

impl Indicator {
    /// The unit of its values and limits. Harmonics are in percent of the fundamental.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Voltage => "V",
            Self::Frequency => "Hz",
            Self::Plt => "",
            Self::Thd | Self::Unbalance | Self::Harmonic(_) => "%",
        }
    }

    /// The seconds that each value is to be the mean of.
    pub(super) fn interval(self) -> f64 {
        match self {
            Self::Frequency => 10.0,
            Self::Plt => 7200.0,
            _ => TEN_MINUTES,
        }
    }

    /// The power in which values are averaged: IEC 61000-4-30 takes the RMS, and for flicker cubes.
    pub(super) fn exponent(self) -> i32 {
        match self {
            Self::Frequency => 1,
            Self::Plt => 3,
            _ => 2,
        }
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Voltage => f.pad("voltage"),
            Self::Frequency => f.pad("frequency"),
            Self::Thd => f.pad("thd"),
            Self::Unbalance => f.pad("unbalance"),
            Self::Plt => f.pad("plt"),
            Self::Harmonic(order) => f.pad(&format!("h{order}")),
        }
    }
}

impl FromStr for Indicator {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = [Self::Voltage, Self::Frequency, Self::Thd, Self::Unbalance, Self::Plt];
        let mut all = named.into_iter().chain(ORDERS.map(Self::Harmonic));
        all.find(|own| own.to_string().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::invalid(format!(
                "expected voltage, frequency, thd, unbalance, plt or h2 to h50, found {name:?}"
            ))
        })
    }
}
