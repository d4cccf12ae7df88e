//! The table of channels.

use std::io::{self, Write};

use meas_core::{Channel, ChannelKind, Recording, Result, Stats};
use rayon::prelude::*;

use super::figures::{number, time};
use crate::{
    console::{count, grouped},
    grid,
};

pub(super) fn print(
    out: &mut dyn Write,
    recording: &Recording,
    stats: Option<&[Stats]>,
    most_rows: usize,
) -> io::Result<()> {
    let channels = recording.channels();
    let has_one_start = channels.iter().all(|channel| channel.start() == channels[0].start());
    let has_groups =
        recording.groups().len() > 1 || channels.iter().any(|channel| channel.group().is_none());
    let row = |(index, channel): (usize, &Channel)| {
        let group = channel.group().filter(|_| has_groups).map_or("", |group| group.name());
        let mut row =
            [channel.id(), group, channel.name(), channel.unit()].map(str::to_owned).to_vec();
        row.extend([
            grouped(channel.len()),
            x_range(channel)?,
            time(channel.start().filter(|_| !has_one_start)),
        ]);
        let figures =
            stats.map_or([None; 3], |all| [all[index].min(), all[index].mean(), all[index].max()]);
        row.extend(figures.map(|figure| figure.map(number).unwrap_or_default()));
        row.push(remarks(channel));
        Ok(row)
    };
    let rows: Vec<Vec<String>> = channels
        .par_iter()
        .take(most_rows)
        .enumerate()
        .with_min_len(64)
        .map(row)
        .collect::<Result<_>>()?;
    writeln!(out)?;
    if let (true, start @ Some(_)) = (has_one_start, channels[0].start()) {
        let zone = if start.and_then(|start| start.utc_offset()).is_none() {
            " (the file gives no zone)"
        } else {
            ""
        };
        writeln!(out, "  start {}{zone}", time(start))?;
    }
    let headings =
        ["id", "group", "name", "unit", ">values", "x", "start", ">min", ">mean", ">max", "kind"];
    grid::print(out, &headings, &rows)?;
    super::print_rest(out, channels.len(), most_rows)
}

fn x_range(channel: &Channel) -> Result<String> {
    let x = channel.x().values();
    let Some(last) = x.len().checked_sub(1) else { return Ok(String::new()) };
    let range = format!("{} to {} {}", number(x.get(0)?), number(x.get(last)?), channel.x().unit());
    Ok(match x.as_uniform() {
        Some((_, step)) if channel.kind() == ChannelKind::Sound => {
            format!("{range} at {} Hz", number(1.0 / step))
        }
        Some((_, step)) if last > 0 && channel.x().name() != "cell" => {
            format!("{} by {}", range.trim_end(), number(step))
        }
        _ => range.trim_end().to_owned(),
    })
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
