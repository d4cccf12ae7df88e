//! The overview of a file with too many channels to list.

use std::{
    collections::HashMap,
    io::{self, Write},
};

use meas_core::{Group, Recording, figures::grouped, meaning::QuantityType};

use super::figures::{clipped, time};
use crate::grid;

/// One group, or all that bear one name.
#[derive(Default)]
struct Row<'a> {
    groups: Vec<&'a Group>,
    channels: u64,
    values: u64,
    contents: Vec<QuantityType>,
}

pub(super) fn print(
    out: &mut dyn Write,
    recording: &Recording,
    most_rows: usize,
) -> io::Result<()> {
    let by_name = recording.groups().len() > most_rows;
    let (mut rows, mut positions): (Vec<Row>, _) = (Vec::new(), HashMap::new());
    for channel in recording.channels() {
        let group = channel.group().map(|group| &**group);
        let key = group.map(|group| if by_name { group.name() } else { group.id() });
        let position = *positions.entry(key).or_insert(rows.len());
        rows.resize_with(rows.len().max(position + 1), Row::default);
        let row = &mut rows[position];
        row.groups.extend(
            group.filter(|group| row.groups.last().is_none_or(|last| last.id() != group.id())),
        );
        row.channels += 1;
        row.values = row.values.saturating_add(channel.len());
        let content = channel.meaning().quantity_type().cloned();
        row.contents.extend(
            content.filter(|content| row.contents.len() < 8 && !row.contents.contains(content)),
        );
    }
    let cells = |row: &Row| {
        let ids: Vec<&str> = row.groups.iter().take(4).map(|group| group.id()).collect();
        let name = row.groups.first().map_or("(no group)", |group| group.name());
        let more = if row.groups.len() > ids.len() { ", …" } else { "" };
        let start = row
            .groups
            .iter()
            .filter_map(|group| group.start())
            .min_by_key(|start| start.utc_nanos());
        grid::Row::from_iter([
            if ids == [name] { String::new() } else { ids.join(", ") + more },
            clipped(name, 56),
            if by_name { grouped(row.groups.len() as u64).to_string() } else { String::new() },
            start.map(time).unwrap_or_default(),
            grouped(row.channels).to_string(),
            grouped(row.values).to_string(),
            row.contents.iter().map(QuantityType::label).collect::<Vec<_>>().join(", "),
        ])
    };
    writeln!(out)?;
    let headings = [
        "id",
        "group",
        ">count",
        if by_name { "first start" } else { "start" },
        ">channels",
        ">values",
        "holds",
    ];
    grid::print(out, &headings, &rows.iter().take(most_rows).map(cells).collect::<Vec<_>>())?;
    super::print_rest(out, rows.len(), most_rows)?;
    writeln!(out, "  --group ID or NAME lists a group's channels; --all lists every channel")
}
