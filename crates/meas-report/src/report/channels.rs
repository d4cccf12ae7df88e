//! The sections that suit any recording: a first look, the channels and the variables.

use meas_core::{Channel, ChannelKind, Recording, Result, Variable};

use super::{
    page::{CHART_WIDTH, Facts, Page, chart, note},
    table::{Cell, Table},
};
use crate::{choice, layout, markup::escape_lines, wording};

/// How many of a text channel's texts are listed.
const MOST_TEXTS: u64 = 100;
const LONGEST_VARIABLE: usize = 4000;

pub(super) fn add(page: &mut Page, recording: &Recording) -> Result<()> {
    page.section("Plot", 50, |page| first_look(page, recording))?;
    page.section("Texts and single values", 30, |page| variables(page, recording.variables()))?;
    page.section("Channels", 100, |page| {
        let table = Table::new(recording.channels(), "channel", COLUMNS);
        table.add_with_details(page, cells, details)
    })
}

pub(super) fn first_look(page: &mut Page, recording: &Recording) -> Result<()> {
    let filled = choice::with_values(recording);
    let (chosen, what) = choice::first_look(&filled);
    let mut html = chart(
        &layout::figures(&chosen, CHART_WIDTH)?,
        if chosen.len() > 1 { 130.0 } else { 260.0 },
    );
    if chosen.len() < filled.len() {
        let all = wording::counted(filled.len(), "channel");
        html += &note(&format!(
            "Of {all}, this shows {what}. Open a row of the table to see any other."
        ));
    }
    page.add(&html, "the plot");
    Ok(())
}

/// The table of channels alone, for a file whose other sections have drawn them.
pub(super) fn list(page: &mut Page, recording: &Recording) -> Result<()> {
    let table = Table::new(recording.channels(), "channel", COLUMNS);
    Table { has_filter: recording.channels().len() > 2, ..table }.add_to(page, cells)
}

const COLUMNS: &[&str] = &[
    "Channel", "Group", "Comment", "Unit", "Values", "Length", "Minimum", "Mean", "Maximum", "Id",
];

fn cells(channel: &Channel) -> Result<Vec<Cell>> {
    let stats = channel.values().stats()?;
    let name = if channel.name().is_empty() { "(no name)" } else { channel.name() };
    Ok(vec![
        Cell::text(name),
        Cell::text(channel.group().map_or("", |group| group.name())),
        Cell::text(channel.comment()),
        Cell::text(channel.unit()),
        Cell::figure(Some(wording::grouped(channel.len()))),
        Cell::figure(layout::seconds(channel)?.map(wording::duration)),
        Cell::number(stats.min()),
        Cell::number(stats.mean()),
        Cell::number(stats.max()),
        Cell::figure(Some(channel.id().into())),
    ])
}

fn details(channel: &Channel) -> Result<String> {
    let (x, values) = (channel.x(), channel.values());
    let step =
        x.values().as_uniform().map(|(_, step)| format!("{} {}", wording::number(step), x.unit()));
    let events = Some(channel.events().len()).filter(|count| *count > 0);
    let facts = Facts::default()
        .with("Start", channel.start().map(wording::clock_and_zone).unwrap_or_default())
        .with("Step", step.unwrap_or_default())
        .with("Events", events.map(|count| count.to_string()).unwrap_or_default())
        .with("Stored as", values.sample_type().to_string())
        .with_all(channel.properties().iter());
    let content = match channel.kind() {
        ChannelKind::Text => texts(channel)?,
        _ => chart(&layout::figures(&[channel], CHART_WIDTH)?, 180.0),
    };
    Ok(content + &facts.into_html())
}

fn texts(channel: &Channel) -> Result<String> {
    let first = channel.slice(0..MOST_TEXTS);
    let places = first.x().values().to_vec()?;
    let facts = places.into_iter().zip(first.texts(0..first.len())?).fold(
        Facts::default(),
        |facts, (x, text)| {
            facts.with(&format!("{} {}", wording::number(x), channel.x().unit()), text)
        },
    );
    let rest = (first.len() < channel.len())
        .then(|| note(&format!("These are the first {MOST_TEXTS} texts.")));
    Ok(facts.into_html() + &rest.unwrap_or_default())
}

fn variables(page: &mut Page, variables: &[Variable]) -> Result<()> {
    let columns = &["Name", "Group", "Value", "Unit", "Comment", "Time"];
    let table =
        Table { has_filter: variables.len() > 10, ..Table::new(variables, "variable", columns) };
    table.add_to(page, |variable| {
        Ok(vec![
            Cell::text(variable.name()),
            Cell::text(variable.group().map_or("", |group| group.name())),
            Cell::html(escape_lines(&wording::value(variable.value()), LONGEST_VARIABLE)),
            Cell::text(variable.unit()),
            Cell::text(variable.comment()),
            Cell::figure(variable.time().map(wording::clock)),
        ])
    })
}
