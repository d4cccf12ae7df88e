//! The cells of a battery that need attention.

use std::io::{self, Write};

use meas_core::{figures::counted, printable};
use meas_formats::adf::Assessment;

use super::figures::time;
use crate::grid;

const MOST_CELLS: usize = 12;

pub(super) fn print(
    out: &mut dyn Write,
    assessment: &Assessment,
    lists_all: bool,
) -> io::Result<()> {
    let (battery, attention) = (printable(assessment.battery()), assessment.attention());
    let Some(stream) = assessment.readings_name() else {
        return writeln!(out, "\n  {battery}: no readings");
    };
    let date = assessment
        .date()
        .map_or_else(|| format!("{stream:?}"), |date| time(date).replace(" 00:00:00", ""));
    let cells = counted(assessment.cells().len(), "cell");
    let verdict = match attention.len() {
        0 => format!("none of {cells} needs attention"),
        1 => format!("1 of {cells} needs attention"),
        several => format!("{several} of {cells} need attention"),
    };
    writeln!(out, "\n  {battery}, readings of {date}: {verdict}")?;

    let shown = if lists_all { usize::MAX } else { MOST_CELLS };
    let mut rows = Vec::new();
    for cell in attention.iter().take(shown) {
        let mut lead = [format!("cell {}", cell.cell()), cell.severity().to_string()];
        for reason in cell.reasons() {
            rows.push(std::mem::take(&mut lead).into_iter().chain([reason.to_string()]).collect());
        }
    }
    grid::print(out, &["", "", ""], &rows)?;
    super::print_rest(out, attention.len(), shown)?;
    assessment
        .baseline()
        .map_or(Ok(()), |baseline| writeln!(out, "  baseline for internal resistance: {baseline}"))
}
