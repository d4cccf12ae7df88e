//! The table of channels.

use std::{
    fmt::Write as _,
    io::{self, Write},
};

use meas_core::{
    Channel, ChannelKind, Recording, Result, Stats, Timestamp,
    figures::{counted, grouped, number, push_rounded},
};
use rayon::prelude::*;

use super::figures::time;
use crate::grid::{self, Row};

pub(super) fn print(
    out: &mut dyn Write,
    recording: &Recording,
    with_stats: bool,
    most_rows: usize,
) -> io::Result<()> {
    let channels = recording.channels();
    let has_one_start = channels.iter().all(|channel| channel.start() == channels[0].start());
    let has_groups =
        recording.groups().len() > 1 || channels.iter().any(|channel| channel.group().is_none());
    // Neighbours mostly share their start, so its text is kept from one row to the next.
    let row = |start: &mut (Option<Timestamp>, String), channel: &Channel| {
        if !has_one_start && start.0 != channel.start() {
            *start = (channel.start(), channel.start().map(time).unwrap_or_default());
        }
        let stats = with_stats.then(|| channel.values().stats()).transpose()?;
        let x = channel.x().values();
        let ends = (!x.is_empty()).then(|| Result::<_>::Ok([x.get(0)?, x.get(x.len() - 1)?]));
        let ends = ends.transpose()?;

        let group = channel.group().filter(|_| has_groups).map_or("", |group| group.name());
        let mut row = Row::from_iter([channel.id(), group, channel.name(), channel.unit()]);
        row.push_with(|text| _ = write!(text, "{}", grouped(channel.len())));
        row.push_with(|text| {
            if let Some(ends) = ends {
                push_x(text, channel, ends)
            }
        });
        row.push(&start.1);
        for figure in [Stats::min, Stats::mean, Stats::max] {
            let figure = stats.as_ref().and_then(figure);
            row.push_with(|text| {
                if let Some(value) = figure {
                    push_number(text, value)
                }
            });
        }
        row.push(&remarks(channel));
        Ok(row)
    };
    // Collected before the first error is taken, so that it is the same one on every run.
    let rows: Vec<Result<Row>> =
        channels.par_iter().take(most_rows).map_init(Default::default, row).collect();
    let rows: Vec<Row> = rows.into_iter().collect::<Result<_>>()?;
    writeln!(out)?;
    if let (true, Some(start)) = (has_one_start, channels[0].start()) {
        let zone = if start.utc_offset().is_none() { " (the file gives no zone)" } else { "" };
        writeln!(out, "  start {}{zone}", time(start))?;
    }
    let headings =
        ["id", "group", "name", "unit", ">values", "x", "start", ">min", ">mean", ">max", "kind"];
    grid::print(out, &headings, &rows)?;
    super::print_rest(out, channels.len(), most_rows)
}

fn push_number(text: &mut String, value: f64) {
    push_rounded(text, value, 6);
}

fn push_x(text: &mut String, channel: &Channel, [first, last]: [f64; 2]) {
    push_number(text, first);
    *text += " to ";
    push_number(text, last);
    text.extend([" ", channel.x().unit()]);
    text.truncate(text.trim_end().len());
    match channel.x().values().as_uniform() {
        Some((_, step)) if channel.kind() == ChannelKind::Sound => {
            text.extend([" at ", &number(1.0 / step), " Hz"]);
        }
        Some((_, step)) if channel.len() > 1 && channel.x().name() != "cell" => {
            *text += " by ";
            push_number(text, step);
        }
        _ => {}
    }
}

fn remarks(channel: &Channel) -> String {
    let remarks = [
        (channel.kind() == ChannelKind::Digital).then(|| "digital".to_owned()),
        (channel.kind() == ChannelKind::Text).then(|| "texts".to_owned()),
        channel.second_part().map(|_| "complex".to_owned()),
        (!channel.events().is_empty()).then(|| counted(channel.events().len(), "event")),
        channel.segments().map(|rows| format!("rows of {}", rows.length())),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
