//! Drops the rows of zeros with which a tester fills its export up to 256 cells.

use meas_core::{Result, Warning, figures::counted};

use super::{
    headings::{QUANTITIES, TEMPERATURE},
    rows::{Cells, Key},
};
use crate::import::table::{Column, Data};

const TESTER_CELLS: u32 = 256;
/// One or two empty rows at the end are more likely dead cells, which must not go unseen.
const FEWEST_ROWS: usize = 3;

/// Each of the `columns` comes with the position of its quantity, or a higher one if it has none.
pub(super) fn remove(
    sets: &mut [(Key, Cells)],
    columns: &[(usize, &Column)],
    rows: usize,
) -> Result<Option<Warning>> {
    let mut is_blank = vec![true; rows];
    for (quantity, column) in columns {
        let Data::Numbers(numbers) = &column.data else { continue };
        let values = numbers.values().to_vec()?;
        // A figure of the whole string, such as its voltage, may be repeated on every row.
        if *quantity >= QUANTITIES.len() && values.iter().all(|value| *value == values[0]) {
            continue;
        }
        for (is_blank, value) in is_blank.iter_mut().zip(values) {
            // A tester that shows °F writes its 0 °C as 32.
            *is_blank &=
                value.is_nan() || value == 0.0 || (*quantity == TEMPERATURE && value == 32.0);
        }
    }
    let (mut removed, mut first) = (0, None);
    // An export of ours has streams, and a row for each cell that the battery has.
    for (_, cells) in sets.iter_mut().filter(|(key, _)| key.stream.is_empty()) {
        cells.sort_unstable();
        let Some(last) = cells.iter().rposition(|(_, row)| !is_blank[*row]) else { continue };
        let padding = &cells[last + 1..];
        if padding.len() >= FEWEST_ROWS
            || padding.last().is_some_and(|(cell, _)| *cell == TESTER_CELLS)
        {
            removed += padding.len();
            first.get_or_insert(cells[last].0);
            cells.truncate(last + 1);
        }
    }
    Ok(first.map(|last| {
        let rows = counted(removed, "row");
        Warning::new(format!(
            "the last cell is {last}; left out as padding: {rows} with no reading"
        ))
    }))
}
