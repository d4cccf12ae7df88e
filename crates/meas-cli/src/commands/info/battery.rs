//! The cells of a battery that need attention, and the batteries of a folder.

use std::{
    cmp::Reverse,
    io::{self, Write},
};

use meas_convert::Input;
use meas_core::{figures::counted, names, printable};
use meas_formats::adf::{Assessment, Thresholds};

use super::figures::{clipped, time};
use crate::grid::{self, Row};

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
    let date = date(assessment).unwrap_or_else(|| format!("{stream:?}"));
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

fn date(assessment: &Assessment) -> Option<String> {
    Some(time(assessment.date()?).replace(" 00:00:00", ""))
}

/// The batteries of many files, each with its counts of cells to replace, test and watch.
#[derive(Default)]
pub(super) struct Fleet(Vec<([usize; 3], Row)>);

impl Fleet {
    /// Whether the input has batteries, which are then added.
    pub(super) fn add(&mut self, input: &Input, thresholds: &Thresholds) -> bool {
        let assessments = input.assessments(thresholds).unwrap_or_default();
        let groups = input.recording().groups();
        for assessment in &assessments {
            let mut own = groups.iter().filter(|group| {
                group.properties().text(names::BATTERY) == Some(assessment.battery())
            });
            let counts = assessment.counts();
            let [replace, test, watch] =
                counts.map(|count| if count > 0 { count.to_string() } else { String::new() });
            let worst = match (assessment.attention().first(), assessment.readings_name()) {
                (Some(cell), _) => format!("cell {}: {}", cell.cell(), cell.reasons()[0]),
                (None, Some(_)) => "none needs attention".to_owned(),
                (None, None) => "no readings".to_owned(),
            };
            let row = Row::from_iter([
                input.name().to_owned(),
                assessment.battery().to_owned(),
                clipped(own.find_map(|group| group.location()).unwrap_or_default(), 24),
                date(assessment).unwrap_or_default(),
                assessment.cells().len().to_string(),
                replace,
                test,
                watch,
                clipped(&worst, 60),
            ]);
            self.0.push((counts, row));
        }
        !assessments.is_empty()
    }

    /// Worst first.
    pub(super) fn print(mut self, out: &mut dyn Write, is_first: bool) -> io::Result<()> {
        const HEADINGS: [&str; 9] = [
            "file", "battery", "location", "read", ">cells", ">replace", ">test", ">watch", "worst",
        ];
        if self.0.is_empty() {
            return Ok(());
        }
        self.0.sort_by_key(|(counts, _)| Reverse(*counts));
        write!(out, "{}", if is_first { "" } else { "\n" })?;
        grid::print(out, &HEADINGS, &Vec::from_iter(self.0.into_iter().map(|(_, row)| row)))
    }
}
