//! The batteries of all files in a report, worst first.

use std::cmp::Reverse;

use meas_core::Result;
use meas_formats::adf::{Assessment, Thresholds};

use super::source::Batteries;
use crate::{
    markup::escape,
    report::{
        page::Page,
        subject::Subject,
        table::{Cell, Table},
    },
    wording,
};

const COLUMNS: [&str; 9] =
    ["Battery", "File", "Location", "Read", "Cells", "Replace", "Test", "Watch", "Worst cell"];

struct Member {
    /// The position of its file.
    file: usize,
    location: String,
    counts: [usize; 3],
    assessment: Assessment,
}

pub(in crate::report) fn add(
    page: &mut Page,
    files: &[&Subject],
    thresholds: &Thresholds,
) -> Result<()> {
    let mut fleet = Vec::new();
    for (file, subject) in files.iter().enumerate() {
        let Some(Ok(batteries)) = Batteries::of(subject) else { continue };
        let assessments = batteries.model().assess(batteries.view(), thresholds);
        for (battery, assessment) in batteries.model().batteries().iter().zip(assessments) {
            let location = battery.location().unwrap_or_default();
            fleet.push(Member { file, location, counts: assessment.counts(), assessment });
        }
    }
    if fleet.is_empty() {
        return Ok(());
    }
    fleet.sort_by_key(|member| Reverse(member.counts));
    page.add("<h2>Batteries, worst first</h2>\n", "a heading");
    let table = Table::new(&fleet, "battery", &COLUMNS);
    Table { has_filter: fleet.len() > 10, ..table }.add_to(page, |member| {
        let Member { file, location, counts, assessment } = member;
        let count = |count: usize| Cell::figure((count > 0).then(|| count.to_string()));
        let worst = match (assessment.attention().first(), assessment.readings_name()) {
            (Some(cell), _) => format!("Cell {}: {}", cell.cell(), cell.reasons()[0]),
            (None, Some(_)) => "None needs attention.".to_owned(),
            (None, None) => "There are no readings.".to_owned(),
        };
        let mut cells = vec![
            Cell::html(format!("<a href=\"#file-{file}\">{}</a>", escape(assessment.battery()))),
            Cell::text(files[*file].short_name()),
            Cell::text(location),
            Cell::figure(assessment.date().map(wording::date)),
            count(assessment.cells().len()),
        ];
        cells.extend(counts.map(count));
        cells.push(Cell::text(worst));
        Ok(cells)
    })
}
