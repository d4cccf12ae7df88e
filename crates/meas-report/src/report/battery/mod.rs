//! The sections for a file of battery readings.

mod assessed;
mod charts;
pub(super) mod fleet;
mod source;

use meas_core::Result;
use meas_formats::adf::{Quantity, Severity, Thresholds, assess::CellAssessment};

pub(super) use self::source::Batteries;
use self::{
    assessed::{Assessed, Side},
    charts::History,
};
use super::{
    page::{Facts, Page, note},
    table::{Cell, Table},
};
use crate::{
    markup::{escape, escape_lines},
    wording,
};

const LEAST_ROOM_FOR_A_BATTERY: usize = 20_000;
const LONGEST_COMMENTS: usize = 20_000;

pub(super) fn add(page: &mut Page, batteries: &Batteries, thresholds: &Thresholds) -> Result<()> {
    let (model, view) = (batteries.model(), batteries.view());
    if let Batteries::Sheet(sheet) = batteries {
        sheet.warnings().iter().for_each(|warning| add_caution(page, &warning.to_string()));
    }
    let all: Vec<Assessed> = (model.batteries().iter().zip(model.assess(view, thresholds)))
        .map(|(battery, assessment)| Assessed { battery, assessment, view })
        .collect();
    page.section("Cells that need attention", 40, |page| attention(page, &all, thresholds))?;
    page.share(&all, "battery", LEAST_ROOM_FOR_A_BATTERY, |page, _, one| {
        page.section(one.battery.name(), 100, |page| one.add(page))
    })
}

/// Says what was inferred of a table, or why it is not assessed.
pub(super) fn add_caution(page: &mut Page, text: &str) {
    page.add(&format!("<p class=\"warnings\">{}</p>\n", escape(text)), "a caution");
}

fn attention(page: &mut Page, all: &[Assessed], thresholds: &Thresholds) -> Result<()> {
    let mut cells: Vec<(&str, &CellAssessment)> = (all.iter())
        .flat_map(|one| {
            one.assessment.attention().into_iter().map(|cell| (one.battery.name(), cell))
        })
        .collect();
    cells.sort_by_key(|(_, cell)| std::cmp::Reverse(cell.severity()));
    if cells.is_empty() {
        let has_readings = all.iter().any(|one| one.quantities().next().is_some());
        let finding =
            if has_readings { "No rule objects to any cell." } else { "There are no readings." };
        page.add(&format!("<p>{finding}</p>"), "the finding");
    }
    let table = Table::new(&cells, "cell", &["Cell", "Battery", "Advice", "Why"]);
    Table { has_filter: cells.len() > 10, ..table }.add_to(page, |(battery, cell)| {
        let reasons = cell.reasons().iter().map(|reason| escape(&reason.to_string()).to_string());
        Ok(vec![
            Cell::text(format!("Cell {}", cell.cell())),
            Cell::text(if all.len() > 1 { battery } else { "" }),
            advice(cell),
            Cell::html(reasons.collect::<Vec<_>>().join("<br>")),
        ])
    })?;
    let rules = format!(
        "A rise in internal resistance of {} % calls for a load test, and one of {} % for replacement. \
         These are rules of thumb, and show compliance with no standard.",
        thresholds.test_percent(),
        thresholds.replace_percent()
    );
    page.add(&note(&rules), "the rules");
    Ok(())
}

fn advice(cell: &CellAssessment) -> Cell {
    match cell.severity() {
        Severity::Good => Cell::default(),
        Severity::Watch => Cell::text("watch"),
        worse => Cell::text(worse.to_string()).with_class("urgent"),
    }
}

impl Assessed<'_> {
    fn add(&self, page: &mut Page) -> Result<()> {
        page.add(&self.facts().into_html(), "a battery's description");
        if let Some(comments) = self.battery.comments().filter(|text| !text.trim().is_empty()) {
            let comments = escape_lines(&comments, LONGEST_COMMENTS);
            page.add(
                &format!("<h3>Comments</h3><p class=\"comment\">{comments}</p>\n"),
                "comments",
            );
        }
        if self.quantities().next().is_none() {
            return Ok(());
        }
        let history = History::of(self);
        page.within(page.room() / 2, |page| {
            page.add(&format!("<h3>Latest readings</h3>{}", charts::bars(self)), "the bar charts");
            if let Some(chart) = history.of_all_cells() {
                page.add(
                    &format!("<h3>Over the dates</h3>{chart}"),
                    "the chart of all cells' trends",
                );
            }
        });
        page.add("<h3>All cells</h3>", "a heading");
        self.table(page, &history)
    }

    fn with_unit(&self, quantity: Quantity, value: f64) -> String {
        format!("{} {}", self.digits(quantity, value), self.view.unit(quantity)).trim_end().into()
    }

    fn facts(&self) -> Facts {
        let (battery, assessment) = (self.battery, &self.assessment);
        let latest =
            assessment.date().map(wording::date).or(assessment.readings_name().map(str::to_owned));
        let voltages: Vec<f64> = self.latest(Quantity::Voltage).map(|(_, volts)| volts).collect();
        let sum = (!voltages.is_empty())
            .then(|| self.with_unit(Quantity::Voltage, voltages.iter().sum()));
        let facts = Facts::default()
            .with("Location", battery.location().unwrap_or_default())
            .with("Model", battery.model().unwrap_or_default())
            .with("Installed", battery.installed().map(wording::date).unwrap_or_default())
            .with("Cells", battery.cell_count().to_string())
            .with("Sets of readings", battery.readings().len().to_string())
            .with("Latest readings", latest.unwrap_or_default())
            .with(
                &format!("Sum of {}", wording::counted(voltages.len(), "cell voltage")),
                sum.unwrap_or_default(),
            )
            .with(
                "Resistance is held against",
                assessment.baseline().map(|b| b.to_string()).unwrap_or_default(),
            );
        [Quantity::Voltage, Quantity::InternalResistance].into_iter().fold(
            facts,
            |facts, quantity| {
                let by_value = |a: &(_, f64), b: &(_, f64)| a.1.total_cmp(&b.1);
                let show = |extreme: Option<(&CellAssessment, f64)>| {
                    extreme.map(|(cell, value)| {
                        format!("{} in cell {}", self.with_unit(quantity, value), cell.cell())
                    })
                };
                let name = quantity.label().to_lowercase();
                facts
                    .with(
                        &format!("Lowest {name}"),
                        show(self.latest(quantity).min_by(by_value)).unwrap_or_default(),
                    )
                    .with(
                        &format!("Highest {name}"),
                        show(self.latest(quantity).max_by(by_value)).unwrap_or_default(),
                    )
            },
        )
    }

    fn table(&self, page: &mut Page, history: &History) -> Result<()> {
        let heading =
            |&quantity: &Quantity| wording::with_unit(&quantity.label(), self.view.unit(quantity));
        let headings: Vec<String> = Quantity::ALL.iter().map(heading).collect();
        let mut columns = vec!["Cell"];
        columns.extend(headings.iter().map(String::as_str));
        columns.extend(["Resistance since first read", "Resistance against average", "Advice"]);
        let cells = |cell: &CellAssessment| {
            let resistance = cell.measurement(Quantity::InternalResistance);
            let percent = |percent: Option<f64>| {
                Cell::figure(percent.map(|percent| format!("{percent:+.1} %")))
            };
            let mut cells = vec![Cell::text(format!("Cell {}", cell.cell()))];
            cells.extend(Quantity::ALL.iter().map(|&quantity| self.reading(cell, quantity)));
            cells.push(percent(resistance.and_then(|own| own.change_percent())));
            cells.push(percent(resistance.and_then(|own| own.average_percent())));
            cells.push(advice(cell));
            Ok(cells)
        };
        let table = Table::new(self.assessment.cells(), "cell", &columns);
        table.add_with_details(page, cells, |cell| Ok(history.of_cell(cell.cell())))?;
        let is_older = |cell| self.quantities().any(|quantity| self.is_older(cell, quantity));
        if self.assessment.cells().iter().any(is_older) {
            page.add(
                &note("* The latest set lacks this value, so it is from an earlier one."),
                "a note",
            );
        }
        Ok(())
    }

    fn is_older(&self, cell: &CellAssessment, quantity: Quantity) -> bool {
        cell.measurement(quantity).is_some_and(|own| own.date() != self.assessment.date())
    }

    fn reading(&self, cell: &CellAssessment, quantity: Quantity) -> Cell {
        let Some(value) = cell.measurement(quantity).map(|own| own.value()) else {
            return Cell::figure(None);
        };
        let mark = if self.is_older(cell, quantity) { "* " } else { "" };
        let reading = Cell::figure(Some(format!("{mark}{}", self.digits(quantity, value))));
        match self.side(quantity, value) {
            Side::Low => reading.with_class("n low"),
            Side::Inside => reading,
            Side::High => reading.with_class("n high"),
        }
    }
}
