//! Says which cells need attention.
//!
//! Each cell's latest readings are held against the file's bounds and the string's average, and its
//! internal resistance against its own first reading. The rules are rules of thumb from makers' manuals;
//! passing them shows compliance with no standard, and resistance alone does not tell capacity.

mod coverage;
mod findings;
mod rules;

use std::{fmt, sync::Arc};

use meas_core::Timestamp;

use self::{
    coverage::{Round, cells_of_other_strings},
    findings::{Column, History},
    rules::Rules,
};
pub use self::{
    findings::{CellAssessment, Measurement, Reason, Severity},
    rules::Thresholds,
};
use crate::{
    model::{Battery, Model, Readings, day},
    options::ViewOptions,
    quantity::Quantity,
};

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
    readings_name: Option<String>,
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
    pub fn readings_name(&self) -> Option<&str> {
        self.readings_name.as_deref()
    }

    /// What the internal resistance was held against; `None` if it was never measured.
    pub fn baseline(&self) -> Option<Baseline> {
        self.baseline
    }

    /// The average of the cells' latest values of a quantity, without those of cells that have
    /// plainly failed: a voltage or gravity 10 % off the median, a temperature 10 °C off it, or a
    /// resistance of three times it.
    pub fn average(&self, quantity: Quantity) -> Option<f64> {
        self.averages[quantity as usize]
    }

    /// Every cell, from cell 1.
    pub fn cells(&self) -> &[CellAssessment] {
        &self.cells
    }

    /// That of its worst cell.
    pub fn severity(&self) -> Severity {
        self.cells.iter().map(CellAssessment::severity).max().unwrap_or(Severity::Good)
    }

    /// How many cells are to be replaced, tested and watched. The worse battery has the greater.
    pub fn counts(&self) -> [usize; 3] {
        [Severity::Replace, Severity::Test, Severity::Watch]
            .map(|severity| self.cells.iter().filter(|cell| cell.severity() == severity).count())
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
    /// Where the latest set lacks a value, the latest that has it counts, and the cell needs attention
    /// if a visit since has measured most others. Undated sets count only if no set has a date, and then
    /// only the last by name.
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
    let dates = Arc::from_iter(sets.iter().map(Readings::date));
    let foreign = cells_of_other_strings(sets, count);
    let averages = Quantity::ARRAY.map(|quantity| {
        let histories = histories(sets, count, quantity, options);
        let latest = Vec::from_iter(histories.iter().flatten().map(|own| own.latest));
        let average = rules::average(quantity, &latest, options)?;
        let bound = battery.bound_with(quantity, options);
        let expected = bound.and_then(|own| own.baseline());
        let column_with = |average| {
            Arc::new(Column { quantity, dates: dates.clone(), baseline: expected, average })
        };
        let column = column_with(average);
        // Summer's pilot cells must not be held against the others' readings of last winter.
        let column_of = |history: History| {
            if quantity != Quantity::Temperature {
                return column.clone();
            }
            let same_day = sets[history.latest_set as usize].cells().iter();
            let values = Vec::from_iter(same_day.filter_map(|cell| options.value(quantity, cell)));
            column_with(rules::average(quantity, &values, options).unwrap_or(average))
        };
        let rules = Rules { quantity, bound, date, options, thresholds };
        let rounds = Round::all(sets, count - foreign, quantity);
        for (cell, history) in cells.iter_mut().zip(histories).skip(foreign) {
            let measurement =
                history.map(|history| Measurement { history, column: column_of(history) });
            let is_missed = |visit: &&Round| match history {
                Some(history) => history.latest_set < visit.set,
                // The last cell has no next one, and not every cell has several connections.
                None if quantity == Quantity::Intercell1 => cell.cell() < count,
                None => !quantity.is_connection(),
            };
            let last_round = rounds.iter().find(|round| round.cells.contains(&cell.cell()));
            let mut reasons = Vec::from_iter(last_round.filter(is_missed).map(|visit| {
                rules.no_reading(visit, dates[visit.set as usize], measurement.as_ref())
            }));
            reasons.extend(measurement.iter().flat_map(|own| rules.reasons(own)));
            cell.add(measurement, reasons);
        }
        if quantity == Quantity::InternalResistance {
            let firsts =
                cells.iter().filter_map(|cell| Some(cell.measurement(quantity)?.first()?.0));
            baseline = (firsts.min_by_key(|date| date.clock_nanos()).map(Baseline::FirstReadings))
                .or(expected.map(Baseline::Bounds))
                .or(Some(Baseline::Average(average)));
        }
        Some(average)
    });
    let readings_name = sets.last().map(|set| set.name().to_owned());
    Assessment {
        battery: battery.name().to_owned(),
        date,
        readings_name,
        baseline,
        averages,
        cells,
    }
}

/// Each cell's first and latest values of one quantity.
fn histories(
    sets: &[Readings],
    count: usize,
    quantity: Quantity,
    options: &ViewOptions,
) -> Vec<Option<History>> {
    let mut histories: Vec<Option<History>> = vec![None; count];
    for (latest_set, set) in (0..).zip(sets) {
        for (slot, cell) in histories.iter_mut().zip(set.cells()) {
            if let Some(latest) = options.value(quantity, cell) {
                let (first, first_set) =
                    slot.map_or((latest, latest_set), |earlier| (earlier.first, earlier.first_set));
                *slot = Some(History { first, latest, first_set, latest_set });
            }
        }
    }
    histories
}
