//! Finds the cells that a visit should have a value for, and has none.
//!
//! The file stores 0 for a cell that was skipped, for one that reads 0 V, and for one beyond the
//! tester's range, so all three look alike. What tells them from a visit that measured only a few pilot
//! cells is that most other cells have a value.

use std::ops::Range;

use crate::{model::Readings, quantity::Quantity};

/// Fewer cells than this, read on their own, are a spot check.
const FEWEST_IN_A_ROW: usize = 6;

/// A visit that measured one quantity on the whole string, or cell by cell along a part of it.
pub(super) struct Round {
    /// The position of its set.
    pub(super) set: u32,
    /// How many cells it has a value for.
    pub(super) measured: usize,
    /// The numbers of the cells that it should have a value for.
    pub(super) cells: Range<usize>,
}

impl Round {
    /// The latest first.
    pub(super) fn all(sets: &[Readings], cell_count: usize, quantity: Quantity) -> Vec<Self> {
        let is_vital = matches!(quantity, Quantity::Voltage | Quantity::InternalResistance);
        let round = |(set, readings): (usize, &Readings)| {
            let all = readings.cells();
            let measured = all.iter().filter(|cell| cell.word(quantity) != 0).count();
            // Jars of two cells have a connection on every second one, so half is not enough there.
            let is_whole = 2 * measured > cell_count || (is_vital && 2 * measured == cell_count);
            let first = all.iter().position(|cell| !cell.is_blank())?;
            let last = all.iter().rposition(|cell| !cell.is_blank())?;
            let part = first + 1..last + 2;
            let is_in_a_row =
                is_vital && measured >= FEWEST_IN_A_ROW && 4 * measured >= 3 * part.len();
            let cells = if is_whole { 1..usize::MAX } else { part };
            (measured > 0 && (is_whole || is_in_a_row)).then_some(Self {
                set: set as u32,
                measured,
                cells,
            })
        };
        sets.iter().enumerate().rev().filter_map(round).collect()
    }
}

/// How many cells at the start belong to other strings: a second string may be numbered on from the
/// first. Those were never measured, and are at least as many as the string's own.
pub(super) fn cells_of_other_strings(sets: &[Readings], cell_count: usize) -> usize {
    let first_measured = |set: &Readings| set.cells().iter().position(|cell| !cell.is_blank());
    let before = sets.iter().filter_map(first_measured).min().unwrap_or(0);
    if before >= 3 && 2 * before >= cell_count { before } else { 0 }
}
