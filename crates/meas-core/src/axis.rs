//! Where a channel's values lie: the x axis, and the events and segments that divide it.

use std::{borrow::Cow, ops::Range};

use crate::{Series, Timestamp, decimal::Ramp};

/// A channel's x axis: one x for each value.
#[derive(Clone, Debug)]
pub struct Axis {
    name: Cow<'static, str>,
    unit: Cow<'static, str>,
    values: Series,
}

impl Axis {
    /// An axis in this unit, named `time` if that is a unit of time and `x` otherwise.
    pub fn new(unit: impl Into<Cow<'static, str>>, values: Series) -> Self {
        let unit = unit.into();
        let name = if seconds_per(&unit).is_some() { "time" } else { "x" };
        Self { name: name.into(), unit, values }
    }

    /// An axis in seconds after the channel's start.
    pub fn time(seconds: Series) -> Self {
        Self { name: "time".into(), unit: "s".into(), values: seconds }
    }

    /// Sets the name, such as `cell` or `frequency`.
    #[must_use]
    pub fn with_name(self, name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Replaces the values.
    #[must_use]
    pub fn with_values(self, values: Series) -> Self {
        Self { values, ..self }
    }

    /// What the axis measures.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unit as the file spells it; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The x of each value. [`Series::as_uniform`] tells whether they are evenly spaced by rule.
    pub fn values(&self) -> &Series {
        &self.values
    }

    /// How many seconds one unit is, if this is a time axis.
    pub fn seconds_per_unit(&self) -> Option<f64> {
        seconds_per(&self.unit)
    }
}

fn seconds_per(unit: &str) -> Option<f64> {
    // Symbols keep their case: `S` is siemens and `H` henry.
    match unit.trim() {
        "s" => Some(1.0),
        "ms" => Some(1e-3),
        "µs" | "μs" | "us" => Some(1e-6),
        "ns" => Some(1e-9),
        "h" => Some(3600.0),
        "d" => Some(86_400.0),
        word => match word.to_lowercase().trim_end_matches(['s', '.']) {
            "sec" | "second" | "sek" | "sekunde" | "sekunden" => Some(1.0),
            "msec" | "millisecond" => Some(1e-3),
            "microsecond" => Some(1e-6),
            "min" | "minute" | "minuten" => Some(60.0),
            "hour" | "std" | "stunden" => Some(3600.0),
            "day" => Some(86_400.0),
            _ => None,
        },
    }
}

/// One of several triggered recordings that lie end to end in a channel.
///
/// Its x values count from its own trigger time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    range: Range<u64>,
    start: Option<Timestamp>,
}

impl Event {
    /// The event that covers these positions of the channel.
    pub fn new(range: Range<u64>, start: Option<Timestamp>) -> Self {
        Self { range, start }
    }

    /// The positions of its values in the channel.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// Its trigger time.
    pub fn start(&self) -> Option<Timestamp> {
        self.start
    }
}

/// The z axis of a channel whose values form rows, such as a series of spectra.
#[derive(Clone, Debug, PartialEq)]
pub struct Segments {
    length: u64,
    z_first: f64,
    z_step: f64,
    unit: String,
}

impl Segments {
    /// Rows of `length` values (at least 1), of which row `j` lies at `z_first + j * z_step`.
    pub fn new(length: u64, z_first: f64, z_step: f64, unit: impl Into<String>) -> Self {
        Self { length: length.max(1), z_first, z_step, unit: unit.into() }
    }

    /// The number of values in a row.
    pub fn length(&self) -> u64 {
        self.length
    }

    /// The z of a row, counted from 0.
    pub fn z(&self, row: u64) -> f64 {
        Ramp::new(self.z_first, self.z_step).at(row as f64)
    }

    /// The distance between two rows.
    pub fn z_step(&self) -> f64 {
        self.z_step
    }

    /// The unit of z; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }
}
