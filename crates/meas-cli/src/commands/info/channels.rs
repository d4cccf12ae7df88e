//! The table of channels.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use meas_core::{Channel, ChannelKind, Recording, Result, Stats};
use rayon::prelude::*;

use super::figures::{number, time};
use crate::{
    console::{count, grouped},
    grid::{self, Row},
};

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
    let row = |channel: &Channel| {
        let stats = with_stats.then(|| channel.values().stats()).transpose()?;
        let mut row = Row::new();
        row.push(channel.id());
        row.push_some(channel.group().filter(|_| has_groups).map(|group| group.name()));
        row.push(channel.name());
        row.push(channel.unit());
        row.push(grouped(channel.len()));
        row.push_some(x_range(channel)?);
        row.push_some(channel.start().filter(|_| !has_one_start).map(time));
        for figure in [Stats::min, Stats::mean, Stats::max] {
            row.push_some(stats.as_ref().and_then(figure).map(number));
        }
        row.push(remarks(channel));
        Ok(row)
    };
    // Collected before the first error is taken, so that it is the same one on every run.
    let rows: Vec<Result<Row>> = channels.par_iter().take(most_rows).map(row).collect();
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

fn x_range(channel: &Channel) -> Result<Option<impl Display>> {
    let x = channel.x().values();
    let Some(last) = x.len().checked_sub(1) else { return Ok(None) };
    let [from, to] = [x.get(0)?, x.get(last)?].map(number);
    Ok(Some(fmt::from_fn(move |f| {
        let unit = channel.x().unit().trim_end();
        write!(f, "{from} to {to}{}{unit}", if unit.is_empty() { "" } else { " " })?;
        match x.as_uniform() {
            Some((_, step)) if channel.kind() == ChannelKind::Sound => {
                write!(f, " at {} Hz", number(1.0 / step))
            }
            Some((_, step)) if last > 0 && channel.x().name() != "cell" => {
                write!(f, " by {}", number(step))
            }
            _ => Ok(()),
        }
    })))
}

fn remarks(channel: &Channel) -> String {
    let remarks = [
        (channel.kind() == ChannelKind::Digital).then(|| "digital".to_owned()),
        (channel.kind() == ChannelKind::Text).then(|| "texts".to_owned()),
        channel.second_part().map(|_| "complex".to_owned()),
        (!channel.events().is_empty()).then(|| count(channel.events().len(), "event")),
        channel.segments().map(|rows| format!("rows of {}", rows.length())),
    ];
    remarks.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
