//! The choices that shape a table.

use std::{fmt, str::FromStr};

use meas_core::{Error, Result, Scale, Series};

/// The shape of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// x, then a column for each channel. Channels on different axes are joined on x.
    Wide,
    /// A row for each value: file, group, channel, unit, x, time, value.
    Long,
    /// A row for each battery, date and cell, with a column for each quantity.
    Cells,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Wide => "wide",
            Self::Long => "long",
            Self::Cells => "cells",
        })
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ([Self::Wide, Self::Long, Self::Cells]
            .into_iter()
            .find(|layout| layout.to_string() == name))
        .ok_or_else(|| Error::invalid(format!("expected wide, long or cells, found {name:?}")))
    }
}

/// The unit of the timestamps in Parquet and Arrow. Parses from `ns` and `us`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Exact, for the years 1677 to 2262. Spark refuses these.
    #[default]
    Nanoseconds,
    /// Rounded to the nearest, for any year.
    Microseconds,
}

impl FromStr for TimeUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "ns" => Ok(Self::Nanoseconds),
            "us" | "µs" | "μs" => Ok(Self::Microseconds),
            _ => Err(Error::invalid(format!("expected the time unit us or ns, found {name:?}"))),
        }
    }
}

/// How a dataset becomes a table.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub(crate) layout: Option<Layout>,
    pub(crate) stored: bool,
    pub(crate) clock: bool,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) split_rates: bool,
    pub(crate) describe: bool,
}

impl TableOptions {
    /// Fixes the layout. By default it is cells for batteries, wide for one x axis, and else long.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Gives the values as they are stored, with no scale applied.
    #[must_use]
    pub fn with_stored(self, stored: bool) -> Self {
        Self { stored, ..self }
    }

    /// Makes the first column of a wide table clock times, instead of x.
    #[must_use]
    pub fn with_clock(self, clock: bool) -> Self {
        Self { clock, ..self }
    }

    /// Sets the unit of the timestamps in Parquet and Arrow.
    #[must_use]
    pub fn with_time_unit(self, unit: TimeUnit) -> Self {
        Self { time_unit: Some(unit), ..self }
    }

    /// Gives one wide table for each x axis, in numbered files.
    #[must_use]
    pub fn with_split_rates(self, split_rates: bool) -> Self {
        Self { split_rates, ..self }
    }

    /// Gives the long layout, with the columns `phase`, `quantity` and `harmonic_order` added.
    #[must_use]
    pub fn with_describe(self, describe: bool) -> Self {
        Self { describe, ..self }
    }

    /// Whether there is a table for each x axis.
    #[doc(hidden)]
    pub fn splits_rates(&self) -> bool {
        self.split_rates
    }

    /// Refuses choices that contradict each other.
    ///
    /// # Errors
    ///
    /// With the two that do.
    #[doc(hidden)]
    pub fn check(&self, is_resampled: bool) -> Result<()> {
        let is_other_than = |layout| self.layout.is_some_and(|chosen| chosen != layout);
        let conflict = if self.stored && is_resampled {
            "resampled values are computed, so there are no stored ones"
        } else if self.split_rates && is_other_than(Layout::Wide) {
            "the tables that are split by rate are wide, and can have no other layout"
        } else if self.describe && (self.split_rates || is_other_than(Layout::Long)) {
            "only the long layout has columns that describe a channel"
        } else {
            return Ok(());
        };
        Err(Error::invalid(conflict))
    }

    /// The values to print, and their unit: stored numbers have none if a scale belongs to them.
    pub(crate) fn values<'a>(&self, series: &Series, unit: &'a str) -> (Series, &'a str) {
        let is_scaled = series.missing_marker().is_some()
            || series.scale().is_some_and(|scale| scale != Scale::linear(1.0, 0.0));
        if self.stored && is_scaled { (series.unscaled(), "") } else { (series.clone(), unit) }
    }
}
