//! What an assessment says of one cell.

use std::{cmp::Reverse, fmt, sync::Arc};

use meas_core::Timestamp;

use crate::quantity::{Quantity, tidy};

/// How urgent a cell is. The worst is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// No rule objects.
    Good,
    /// It stands out, or a connection or its temperature is out of bounds.
    Watch,
    /// It should be load-tested, or gave no voltage or no internal resistance.
    Test,
    /// Its internal resistance is past the threshold for replacement.
    Replace,
}

/// Prints as `good`, `watch`, `test` or `replace`.
impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// Why a cell needs attention. Prints as one sentence with the figures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub(super) quantity: Quantity,
    pub(super) severity: Severity,
    pub(super) sentence: String,
}

impl Reason {
    /// The quantity concerned.
    pub fn quantity(&self) -> Quantity {
        self.quantity
    }

    /// How urgent this reason alone makes the cell.
    pub fn severity(&self) -> Severity {
        self.severity
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.sentence)
    }
}

/// What the measurements of one quantity in one battery share, so that no cell holds a copy.
#[derive(Debug, PartialEq)]
pub(super) struct Column {
    pub(super) quantity: Quantity,
    /// The date of each set.
    pub(super) dates: Arc<[Option<Timestamp>]>,
    pub(super) baseline: Option<f64>,
    pub(super) average: f64,
}

/// A cell's first and latest values of one quantity, with the positions of their sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct History {
    pub(super) first: f64,
    pub(super) latest: f64,
    pub(super) first_set: u32,
    pub(super) latest_set: u32,
}

/// A cell's latest value of one quantity, and how it compares.
///
/// A percentage is positive for a value above its reference, and `None` unless that is above zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Measurement {
    pub(super) history: History,
    pub(super) column: Arc<Column>,
}

impl Measurement {
    /// The value.
    pub fn value(&self) -> f64 {
        self.history.latest
    }

    /// When it was measured.
    pub fn date(&self) -> Option<Timestamp> {
        self.column.dates[self.history.latest_set as usize]
    }

    /// The date and value of the cell's first reading, if that is an earlier one.
    pub fn first(&self) -> Option<(Timestamp, f64)> {
        let History { first, first_set, latest_set, .. } = self.history;
        Some((self.column.dates[first_set as usize]?, first)).filter(|_| first_set < latest_set)
    }

    /// The change since the cell's first reading.
    pub fn change_percent(&self) -> Option<f64> {
        self.percent_over(self.first()?.1)
    }

    /// The distance from the baseline in the file's bounds.
    pub fn baseline_percent(&self) -> Option<f64> {
        self.percent_over(self.column.baseline?)
    }

    /// The distance from the string's average.
    pub fn average_percent(&self) -> Option<f64> {
        self.percent_over(self.column.average)
    }

    pub(super) fn percent_over(&self, reference: f64) -> Option<f64> {
        (reference > 0.0).then(|| tidy((self.value() - reference) * 100.0 / reference))
    }
}

/// One cell's values, and what speaks against it.
#[derive(Clone, Debug)]
pub struct CellAssessment {
    cell: usize,
    measurements: Vec<Measurement>,
    reasons: Vec<Reason>,
}

impl CellAssessment {
    pub(super) fn new(cell: usize) -> Self {
        Self { cell, measurements: Vec::new(), reasons: Vec::new() }
    }

    pub(super) fn add(&mut self, measurement: Option<Measurement>, reasons: Vec<Reason>) {
        // A file may have a million cells, so none gets room to spare.
        self.measurements.reserve_exact(measurement.iter().len());
        self.measurements.extend(measurement);
        self.reasons.reserve_exact(reasons.len());
        self.reasons.extend(reasons);
        self.reasons.sort_by_key(|reason| Reverse(reason.severity));
    }

    /// The cell's number, from 1.
    pub fn cell(&self) -> usize {
        self.cell
    }

    /// That of its worst reason.
    pub fn severity(&self) -> Severity {
        self.reasons.first().map_or(Severity::Good, Reason::severity)
    }

    /// What speaks against the cell, worst first.
    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    /// Its latest value of a quantity, if that was ever measured.
    pub fn measurement(&self, quantity: Quantity) -> Option<&Measurement> {
        self.measurements.iter().find(|own| own.column.quantity == quantity)
    }
}
