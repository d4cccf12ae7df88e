//! A set of readings: as a file has it, and as a caller supplies it.

use std::sync::Arc;

use meas_core::{Error, Result, Timestamp};

use super::stream_name::{Day, day};
use crate::{
    options::ViewOptions,
    quantity::{Quantity, Scales},
    structure::{CellRecord, Content, DataRecord, Entry},
};

/// What was measured on a battery on one date.
#[derive(Clone, Debug)]
pub struct Readings {
    name: String,
    date: Option<Timestamp>,
    record: Arc<DataRecord>,
    cell_count: usize,
}

impl Readings {
    pub(super) fn new(
        name: String,
        date: Option<Timestamp>,
        record: DataRecord,
        declared_cells: Option<usize>,
    ) -> Self {
        let mut set = Self { name, date, record: Arc::new(record), cell_count: 0 };
        set.count_cells(declared_cells);
        set
    }

    /// Takes the header's count if it is usable, and else goes up to the last measured cell.
    pub(super) fn count_cells(&mut self, declared: Option<usize>) {
        let cells = self.record.cells();
        let usable = declared.filter(|count| (1..=cells.len()).contains(count));
        self.cell_count = usable.unwrap_or_else(|| measured(cells).len());
    }

    /// The name of its stream.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The date that the name spells, if it spells one.
    pub fn date(&self) -> Option<Timestamp> {
        self.date
    }

    /// The stored words of the battery's cells, from cell 1.
    pub fn cells(&self) -> &[CellRecord] {
        &self.record.cells()[..self.cell_count]
    }

    /// One quantity's physical values, from cell 1; `None` where it was not measured.
    pub fn values(&self, quantity: Quantity, options: &ViewOptions) -> Vec<Option<f64>> {
        self.cells().iter().map(|cell| options.value(quantity, cell)).collect()
    }

    /// The whole record as stored.
    pub fn record(&self) -> &DataRecord {
        &self.record
    }

    pub(super) fn day(&self) -> Option<Day> {
        self.date.map(day)
    }

    pub(super) fn order(&self) -> (i128, &str) {
        (self.date.map_or(i128::MAX, Timestamp::clock_nanos), &self.name)
    }

    pub(super) fn to_stream(&self) -> Entry {
        Entry::new(&self.name, Content::Data(self.record().clone()))
    }

    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let name = &self.name;
        if (name, self.date) != (&other.name, other.date) {
            return Some(format!(
                "set {name:?} has another name or date than set {:?}",
                other.name
            ));
        }
        let mut pairs = (1..).zip(self.record.cells().iter().zip(other.record.cells()));
        match pairs.find(|(_, (own, other))| own != other) {
            Some((number, _)) => Some(format!("set {name:?} differs in cell {number}")),
            None => (self.record != other.record)
                .then(|| format!("set {name:?} differs outside its cells")),
        }
    }
}

/// The cells up to the last on which anything was measured.
pub(super) fn measured(cells: &[CellRecord]) -> &[CellRecord] {
    &cells[..cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)]
}

/// New readings in physical units, for [`Builder::with_readings`](super::Builder::with_readings) and
/// [`Battery::add_readings`](super::Battery::add_readings).
#[derive(Clone, Debug)]
pub struct Visit {
    date: Option<Timestamp>,
    name: Option<String>,
    columns: [Vec<f64>; 8],
    scales: Scales,
}

impl Visit {
    /// A visit with nothing measured yet. Its date must lie in the years 1980 to 2100.
    pub fn new(date: Timestamp) -> Self {
        Self::named(Some(date), None)
    }

    /// A visit of unknown date, whose stream gets this name.
    pub fn undated(name: impl Into<String>) -> Self {
        Self::named(None, Some(name.into()))
    }

    pub(crate) fn named(date: Option<Timestamp>, name: Option<String>) -> Self {
        Self { date, name, columns: Default::default(), scales: Scales::default() }
    }

    /// Sets one quantity's values in its [unit](Quantity::unit), from cell 1. NaN is not measured.
    ///
    /// Each is rounded to the nearest step. One that rounds to 0 reads back as not measured.
    #[must_use]
    pub fn with_values(
        mut self,
        quantity: Quantity,
        values: impl IntoIterator<Item = f64>,
    ) -> Self {
        self.columns[quantity as usize] = values.into_iter().collect();
        self
    }

    /// Stores the values with other scales than the default ones.
    #[must_use]
    pub fn with_scales(self, scales: Scales) -> Self {
        Self { scales, ..self }
    }

    pub(super) fn date(&self) -> Option<Timestamp> {
        self.date
    }

    pub(super) fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    pub(crate) fn describe(&self) -> String {
        match self.date {
            Some(date) => format!("readings of {}", day(date)),
            None => format!("readings {:?}", self.name().unwrap_or_default()),
        }
    }

    pub(super) fn cells(&self) -> Result<Vec<CellRecord>> {
        let count = self.columns.iter().map(Vec::len).max().unwrap_or(0);
        let mut cells = vec![CellRecord::default(); count];
        for (quantity, values) in Quantity::ARRAY.into_iter().zip(&self.columns) {
            for (number, (cell, value)) in (1..).zip(cells.iter_mut().zip(values)) {
                // The cast saturates, and turns NaN into the 0 that marks a missing value.
                let word = (value / self.scales.step(quantity)).round() as i32;
                let misfit = || self.misfit(quantity, *value).within(format!("cell {number}"));
                *cell = cell.with_word(quantity, word).ok_or_else(misfit)?;
            }
        }
        Ok(cells)
    }

    fn misfit(&self, quantity: Quantity, value: f64) -> Error {
        let words = match quantity {
            Quantity::Temperature => [i16::MIN.into(), i16::MAX.into()],
            _ => [0.0, u16::MAX.into()],
        };
        let [least, most] = words.map(|word| self.scales.scale(quantity).apply(word));
        let range = format!("{least} to {most} {}", quantity.unit());
        Error::invalid(format!("expected {quantity} from {}, found {value}", range.trim_end()))
    }
}
