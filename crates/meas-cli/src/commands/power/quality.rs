//! `meas quality`.

use std::io::{self, Write};

use meas_convert::Failure;
use meas_core::{
    Setting, Warning,
    figures::{counted, grouped, number, rounded},
    printable,
};
use meas_power::{Assessment, Survey, Verdict};

use super::{footnotes::Footnotes, survey::Surveyed};
use crate::{
    args::QualityArgs,
    console::Finished,
    grid::{self, Row},
};

pub(crate) fn run(args: &QualityArgs, given: Vec<Setting>) -> Finished {
    let limits = args.limits.open()?;
    let survey = Survey::new(&args.survey.supply.options()).map_err(Failure::of_request)?;
    let surveyed = Surveyed::read(&args.survey, survey, given)?;
    let mut quality = surveyed.survey.quality(&limits);
    if quality.rows.is_empty() {
        quality.warnings.push(Warning::new(meas_power::rows::NOTHING_TO_JUDGE));
    }
    surveyed.give(&quality.rows, &quality.warnings, |out| print(out, &quality.rows, limits.name()))
}

fn print(out: &mut dyn Write, rows: &[Assessment], limits: &str) -> io::Result<()> {
    if rows.is_empty() {
        return writeln!(out, "no weeks");
    }
    let mut footnotes = Footnotes::default();
    let is_one_week = |a: &Assessment, b: &Assessment| {
        (a.from, &a.instrument, &a.location) == (b.from, &b.instrument, &b.location)
    };
    let mut summary = Vec::new();
    for week in rows.chunk_by(is_one_week) {
        let first = &week[0];
        let names = first.instrument.iter().chain(&first.location).map(|name| format!("{name}, "));
        let date = first.from.civil();
        let (year, month, day) = (date.year, date.month, date.day);
        let title = format!("{}week from {year:04}-{month:02}-{day:02}", names.collect::<String>());
        writeln!(out, "{}", printable(&title))?;
        let headings = [
            "quantity",
            "phase",
            ">limit",
            ">required",
            ">inside",
            ">p95",
            ">values",
            ">flagged",
            ">coverage",
            "verdict",
            "notes",
        ];
        grid::print(
            out,
            &headings,
            &week.iter().map(|row| cells(row, &mut footnotes)).collect::<Vec<_>>(),
        )?;
        writeln!(out)?;
        summary.push(Row::from_iter([title, tally(week)]));
    }
    writeln!(out, "Against {}:", printable(limits))?;
    grid::print(out, &["", ""], &summary)?;
    footnotes.print(out)
}

/// `91 limits: 2 not met (h5, thd), 89 met`.
fn tally(week: &[Assessment]) -> String {
    let verdicts = [Verdict::NotMet, Verdict::Met, Verdict::TooFewValues, Verdict::Unknown];
    let parts = verdicts.into_iter().filter_map(|verdict| {
        let own = week.iter().filter(|row| row.verdict == verdict);
        let mut quantities: Vec<String> = own.map(|row| row.quantity.to_string()).collect();
        let count = quantities.len();
        quantities.dedup();
        (count > 0).then(|| match verdict {
            Verdict::NotMet => format!("{count} {verdict} ({})", quantities.join(", ")),
            Verdict::TooFewValues => format!("{count} with {verdict}"),
            _ => format!("{count} {verdict}"),
        })
    });
    format!("{}: {}", counted(week.len(), "limit"), parts.collect::<Vec<_>>().join(", "))
}

fn cells<'a>(row: &'a Assessment, footnotes: &mut Footnotes<'a>) -> Row {
    let with_unit = |number: f64| {
        format!("{} {}", rounded(number, 4), row.quantity.unit()).trim_end().to_owned()
    };
    // Rounded down, so that a share under its limit never reads as that limit.
    let share = |share: f64| format!("{:.1} %", (share * 1000.0 + 1e-9).floor() / 10.0);
    let limit = match (row.low, row.high) {
        (Some(low), Some(high)) => format!("{} to {}", rounded(low, 4), with_unit(high)),
        (Some(low), None) => format!("≥ {}", with_unit(low)),
        (None, high) => high.map(|high| format!("≤ {}", with_unit(high))).unwrap_or_default(),
    };
    Row::from_iter([
        row.quantity.to_string(),
        row.phase.as_ref().map(ToString::to_string).unwrap_or_default(),
        limit,
        format!("{} %", number(100.0 * row.required)),
        row.inside.map(share).unwrap_or_default(),
        row.p95.map(with_unit).unwrap_or_default(),
        grouped(row.count as u64).to_string(),
        if row.flagged > 0 { row.flagged.to_string() } else { String::new() },
        share(row.coverage),
        row.verdict.to_string(),
        footnotes.cell(&row.notes),
    ])
}
