//! Says which cells need attention.
//!
//! Each cell's latest readings are held against the file's bounds and the string's average, and its
//! internal resistance against its own first reading. The rules are rules of thumb from makers' manuals;
//! passing them shows compliance with no standard, and resistance alone does not tell capacity.

mod findings;
mod rules;

use std::fmt;

use meas_core::Timestamp;

use self::rules::Judge;
pub use self::{
    findings::{CellAssessment, Measurement, Reason, Severity},
    rules::Thresholds,
};
use crate::{Battery, Model, Quantity, Readings, ViewOptions, model::day};

/// What the internal resistance is chiefly held against: the best that the file offers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Baseline {
    /// Each cell's own first reading; the earliest are of this date.
    FirstReadings(Timestamp),
    /// The baseline in the file's bounds, in µΩ.
    Bounds(f64),
    /// The string's average, in µΩ. It misses a string whose cells fail together.
    Average(f64),
}

impl fmt::Display for Baseline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FirstReadings(date) => {
                write!(f, "each cell's first reading, from {}", day(*date))
            }
            Self::Bounds(value) => write!(f, "the file's baseline of {value:.0} µΩ"),
            Self::Average(value) => write!(f, "the string's average of {value:.0} µΩ"),
        }
    }
}

/// The state of one battery.
#[derive(Clone, Debug)]
pub struct Assessment {
    battery: String,
    date: Option<Timestamp>,
    stream: Option<String>,
    baseline: Option<Baseline>,
    averages: [Option<f64>; 8],
    cells: Vec<CellAssessment>,
}

impl Assessment {
    /// The battery's name.
    pub fn battery(&self) -> &str {
        &self.battery
    }

    /// The date of the latest set; `None` if no set has a date.
    pub fn date(&self) -> Option<Timestamp> {
        self.date
    }

    /// The name of the latest set; `None` if the battery has no readings.
    pub fn stream(&self) -> Option<&str> {
        self.stream.as_deref()
    }

    /// What the internal resistance was held against; `None` if it was never measured.
    pub fn baseline(&self) -> Option<Baseline> {
        self.baseline
    }

    /// The average of the cells' latest values of a quantity.
    pub fn average(&self, quantity: Quantity) -> Option<f64> {
        self.averages[quantity as usize]
    }

    /// Every cell, from cell 1.
    pub fn cells(&self) -> &[CellAssessment] {
        &self.cells
    }

    /// The cells that need attention, worst first: by severity, then by their resistance's rise.
    pub fn attention(&self) -> Vec<&CellAssessment> {
        let mut cells =
            Vec::from_iter(self.cells.iter().filter(|cell| cell.severity() > Severity::Good));
        let rise = |cell: &CellAssessment| {
            let resistance = cell.measurement(Quantity::InternalResistance);
            resistance.and_then(|own| own.change_percent().or(own.average_percent())).unwrap_or(0.0)
        };
        cells.sort_by(|a, b| b.severity().cmp(&a.severity()).then(rise(b).total_cmp(&rise(a))));
        cells
    }
}

impl Model {
    /// Assesses each battery, in the units that `options` show.
    ///
    /// Where the latest set lacks a value, the latest that has it counts. Undated sets count only if no
    /// set has a date, and then only the last by name.
    pub fn assess(&self, options: &ViewOptions, thresholds: &Thresholds) -> Vec<Assessment> {
        self.batteries().iter().map(|battery| assess(battery, options, thresholds)).collect()
    }
}

fn assess(battery: &Battery, options: &ViewOptions, thresholds: &Thresholds) -> Assessment {
    let all = battery.readings();
    let sets = match all.partition_point(|set| set.date().is_some()) {
        0 => &all[all.len().saturating_sub(1)..],
        dated => &all[..dated],
    };
    let date = sets.last().and_then(Readings::date);
    let count = sets.iter().map(|set| set.cells().len()).max().unwrap_or(0);
    let mut cells = Vec::from_iter((1..=count).map(CellAssessment::new));
    let mut baseline = None;
    let averages = Quantity::ALL.map(|quantity| {
        let bound = battery.bound(quantity, options);
        let column =
            measurements(sets, count, quantity, bound.and_then(|own| own.baseline()), options);
        let sample = column.iter().flatten().next()?;
        if quantity == Quantity::InternalResistance {
            let firsts = column.iter().flatten().filter_map(|own| Some(own.first?.0));
            baseline = (firsts.min_by_key(|date| date.clock_nanos()).map(Baseline::FirstReadings))
                .or(sample.baseline.map(Baseline::Bounds))
                .or(Some(Baseline::Average(sample.average)));
        }
        let judge = Judge { quantity, bound, date, options, thresholds };
        for (cell, measurement) in cells.iter_mut().zip(&column) {
            if let Some(measurement) = measurement {
                cell.add(quantity, *measurement, judge.reasons(measurement));
            }
        }
        Some(sample.average)
    });
    let stream = sets.last().map(|set| set.name().to_owned());
    Assessment { battery: battery.name().to_owned(), date, stream, baseline, averages, cells }
}

/// Each cell's latest value of one quantity, with what it is compared to.
fn measurements(
    sets: &[Readings],
    count: usize,
    quantity: Quantity,
    baseline: Option<f64>,
    options: &ViewOptions,
) -> Vec<Option<Measurement>> {
    let mut column: Vec<Option<Measurement>> = vec![None; count];
    for set in sets {
        for (slot, cell) in column.iter_mut().zip(set.cells()) {
            if let Some(value) = options.value(quantity, cell) {
                let first =
                    slot.and_then(|earlier| earlier.first.or(Some((earlier.date?, earlier.value))));
                *slot =
                    Some(Measurement { value, date: set.date(), first, baseline, average: 0.0 });
            }
        }
    }
    let sum: f64 = column.iter().flatten().map(|own| own.value).sum();
    let average = sum / column.iter().flatten().count() as f64;
    column.iter_mut().flatten().for_each(|own| own.average = average);
    column
}
