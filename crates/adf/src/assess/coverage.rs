//! Finds the cells that a visit should have a value for, and has none.
//!
//! The file stores 0 for a cell that was skipped, for one that reads 0 V, and for one beyond the
//! tester's range, so all three look alike. What tells them from a visit that measured only a few pilot
//! cells is that most other cells have a value.

use crate::{model::Readings, quantity::Quantity};

/// The last visit that measured one quantity on the whole string.
#[derive(Clone, Copy)]
pub(super) struct FullVisit {
    /// The position of its set.
    pub(super) set: u32,
    /// How many cells it has a value for.
    pub(super) measured: usize,
}

impl FullVisit {
    pub(super) fn last(sets: &[Readings], cell_count: usize, quantity: Quantity) -> Option<Self> {
        let is_whole_string = |measured: usize| match quantity {
            Quantity::Voltage | Quantity::InternalResistance => 2 * measured >= cell_count,
            // Jars of two cells have a connection on every second one.
            _ => 2 * measured > cell_count,
        };
        sets.iter().enumerate().rev().find_map(|(set, readings)| {
            let measured = readings.cells().iter().filter(|cell| cell.word(quantity) != 0).count();
            (measured > 0 && is_whole_string(measured))
                .then_some(Self { set: set as u32, measured })
        })
    }
}

/// How many cells at the start belong to other strings: a second string may be numbered on from the
/// first. Those were never measured, and are at least as many as the string's own.
pub(super) fn cells_of_other_strings(sets: &[Readings], cell_count: usize) -> usize {
    let first_measured = |set: &Readings| set.cells().iter().position(|cell| !cell.is_blank());
    let before = sets.iter().filter_map(first_measured).min().unwrap_or(0);
    if before >= 3 && 2 * before >= cell_count { before } else { 0 }
}
