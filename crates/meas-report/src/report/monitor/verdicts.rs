//! Each week against the limits: a row of verdicts, which opens to the figures behind them.

use meas_core::Result;
use meas_power::{Assessment, Indicator, Verdict};

use crate::{
    markup::escape,
    report::{
        page::{Page, note},
        table::{Cell, Table},
    },
    sets::gather,
    wording,
};

/// The columns of verdicts, each for the quantities that [`topic`] puts there.
const TOPICS: [&str; 6] = ["Voltage", "Frequency", "THD", "Harmonics", "Unbalance", "Flicker"];

pub(super) fn add(
    page: &mut Page,
    rows: &[Assessment],
    limits: &str,
    names_instruments: bool,
) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let weeks = gather(rows, |row| (row.from, &row.instrument, &row.location));
    page.add(
        &format!("<p class=\"lead\">{}</p>\n", escape(&summary(&weeks, limits))),
        "the summary",
    );

    let instrument = |row: &Assessment| match names_instruments {
        true => Cell::text(wording::instrument(row.instrument.as_deref(), row.location.as_deref())),
        false => Cell::default(),
    };
    let columns = [&["Week from", "Instrument", "Coverage"], &TOPICS[..]].concat();
    let cells = |week: &Vec<&Assessment>| {
        let coverage = week.iter().map(|row| row.coverage).fold(0.0, f64::max);
        let mut cells =
            vec![week_cell(week[0]), instrument(week[0]), Cell::figure(Some(share(coverage)))];
        cells.extend((0..TOPICS.len()).map(|column| {
            let rows = week.iter().filter(|row| topic(row.quantity) == column);
            rows.map(|row| row.verdict)
                .max_by_key(|own| severity(*own))
                .map(verdict)
                .unwrap_or_default()
        }));
        Ok(cells)
    };
    let table = Table { has_filter: weeks.len() > 8, ..Table::new(&weeks, "week", &columns) };
    table.add_with_details(page, cells, |week| Ok(details(week)))?;

    let failed: Vec<&Assessment> =
        rows.iter().filter(|row| row.verdict == Verdict::NotMet).collect();
    if !failed.is_empty() {
        page.add("<h3>Limits that are not met</h3>\n", "a heading");
        let columns = [&["Week from", "Instrument"], &FIGURES[..]].concat();
        let table =
            Table { has_filter: failed.len() > 10, ..Table::new(&failed, "limit", &columns) };
        table.add_to(page, |row| {
            Ok([vec![week_cell(row), instrument(row)], figures(row)].concat())
        })?;
    }
    let remark = "Intervals with an event are flagged and left out. A verdict needs values for 95 % of \
        the week. This compares with limits, and certifies nothing.";
    page.add(&note(remark), "a note");
    Ok(())
}

fn summary(weeks: &[Vec<&Assessment>], limits: &str) -> String {
    let count = |wanted: &[Verdict]| {
        let worst = |week: &Vec<&Assessment>| {
            week.iter().map(|row| row.verdict).max_by_key(|own| severity(*own))
        };
        weeks.iter().filter_map(worst).filter(|worst| wanted.contains(worst)).count()
    };
    let parts = [
        (count(&[Verdict::NotMet]), "with a limit not met"),
        (count(&[Verdict::Met]), "with every measured quantity inside its limits"),
        (count(&[Verdict::TooFewValues]), "with too few values for some or all verdicts"),
        (count(&[Verdict::Unknown]), "with a verdict that is unknown"),
    ];
    let parts = parts.iter().filter(|(count, _)| *count > 0);
    let parts: Vec<String> =
        parts.map(|(count, what)| format!("{} {what}", wording::counted(*count, "week"))).collect();
    format!("Against {limits}: {}.", parts.join("; "))
}

fn topic(quantity: Indicator) -> usize {
    match quantity {
        Indicator::Voltage => 0,
        Indicator::Frequency => 1,
        Indicator::Thd => 2,
        Indicator::Unbalance => 4,
        Indicator::Plt => 5,
        _ => 3,
    }
}

fn severity(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Met => 0,
        Verdict::TooFewValues => 1,
        Verdict::NotMet => 3,
        _ => 2,
    }
}

fn verdict(verdict: Verdict) -> Cell {
    Cell::text(verdict.to_string()).with_class(match verdict {
        Verdict::Met => "met",
        Verdict::NotMet => "failed",
        _ => "open",
    })
}

fn week_cell(row: &Assessment) -> Cell {
    Cell::text(wording::date(row.from)).with_class("time")
}

/// Rounded down, so that a share under its limit never reads as that limit.
fn share(share: f64) -> String {
    format!("{:.1} %", (share * 1000.0 + 1e-9).floor() / 10.0)
}

const FIGURES: [&str; 10] = [
    "Quantity",
    "Phase",
    "Limit",
    "Required",
    "Inside",
    "95th percentile",
    "Values",
    "Flagged",
    "Verdict",
    "Note",
];

fn figures(row: &Assessment) -> Vec<Cell> {
    let with_unit =
        |number: f64| format!("{} {}", wording::rounded(number, 4), row.quantity.unit());
    let limit = match (row.low, row.high) {
        (Some(low), Some(high)) => {
            Some(format!("{} to {}", wording::rounded(low, 4), with_unit(high)))
        }
        (Some(low), None) => Some(format!("≥ {}", with_unit(low))),
        (None, high) => high.map(|high| format!("≤ {}", with_unit(high))),
    };
    vec![
        Cell::text(match row.quantity {
            Indicator::Harmonic(order) => format!("Harmonic {order}"),
            other => TOPICS[topic(other)].to_owned(),
        })
        .with_class("time"),
        Cell::text(row.phase.as_ref().map(ToString::to_string).unwrap_or_default()),
        Cell::figure(limit),
        Cell::figure(Some(format!("{} %", wording::number(100.0 * row.required)))),
        Cell::figure(row.inside.map(share)),
        Cell::figure(row.p95.map(with_unit)),
        Cell::figure(Some(wording::grouped(row.count as u64))),
        Cell::figure((row.flagged > 0).then(|| row.flagged.to_string())),
        verdict(row.verdict),
        Cell::text(row.notes.join("; ")),
    ]
}

/// A row for each limit, with the phase that fares worst.
fn details(week: &[&Assessment]) -> String {
    let limits = gather(week, |row| {
        let [low, high] = [row.low, row.high].map(|bound| bound.map(f64::to_bits));
        (row.quantity, low, high, row.required.to_bits())
    });
    let badness = |row: &Assessment| (severity(row.verdict), -row.inside.unwrap_or(1.0), row.p95);
    let worst = limits.iter().filter_map(|phases| {
        phases
            .iter()
            .reduce(|worst, next| if badness(next) > badness(worst) { next } else { worst })
    });
    let rows: Vec<Vec<Cell>> = worst.map(|row| figures(row)).collect();
    let table = Table { has_filter: false, ..Table::new(&rows, "limit", &FIGURES) };
    note("For each limit, the phase that fares worst.") + &table.html(&rows, &[])
}
