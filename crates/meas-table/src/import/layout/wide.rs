//! A column per channel, beside a shared x.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use meas_core::{
    Axis, Channel, Event, Group, Hint, Limit, Limits, Result, SampleType, Series, Setting,
    Timestamp, Warning,
};
use meas_signal::clock::moved;

use super::{
    axis::{self, SharedAxis},
    parts::described,
};
use crate::import::{
    clock,
    options::ImportOptions,
    spacing::{self, Fit},
    table::{Column, Data, Numbers, Table, blocks},
    texts::TextsBuilder,
};

pub(super) fn channels(
    table: &Table,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Channel>> {
    let SharedAxis { mut x, mut start, mut others } = axis::find(table, options, warnings)?;
    let is_x = |column: &&Column| others.iter().all(|other| other.number != column.number);
    let is_clock = table.columns.iter().filter(is_x).any(|x| !matches!(x.data, Data::Numbers(_)));
    let events = take_events(table, &mut others, options, warnings)?;
    limits.check(Limit::Elements, events.len() as u64 * others.len() as u64)?;
    if let Some(origin) = start.filter(|_| is_clock && !events.is_empty()) {
        let seconds = since_triggers(x.values(), origin, &events);
        (x, start) = (x.with_values(seconds), None);
    }
    let start = start.or(events.first().and_then(Event::start));
    let exported: HashSet<(&str, u64)> = (table.exported.iter())
        .filter_map(|about| Some((about.heading.name.as_str(), about.export.as_ref()?.len)))
        .collect();
    let mut groups = HashMap::new();
    let mut channels = Vec::new();
    for column in others {
        warnings.extend(column.loss());
        let channel = match &column.data {
            Data::Unreadable(_) => continue,
            Data::Texts(_) | Data::Times(_) => text_channel(table, column, &x)?,
            Data::Numbers(numbers) => {
                let (x, values) = without_gaps(table, &x, numbers, |len| {
                    events.is_empty() && exported.contains(&(column.name(), len))
                })?;
                Channel::new("", column.name(), values).with_x(x).with_kind(column.about.kind)
            }
        };
        let next_id = groups.len().to_string();
        let group = Some(&column.about.group).filter(|name| !name.is_empty()).map(|name| {
            Arc::clone(groups.entry(name).or_insert_with(|| Arc::new(Group::new(next_id, name))))
        });
        let mut channel = described(channel, &column.about)
            .with_group(group)
            .with_start(start.or(column.about.start));
        if !events.is_empty() {
            channel = channel.with_events(events.clone());
        }
        channels.push(channel.with_id(channels.len().to_string()));
    }
    if channels.is_empty() && !table.columns.is_empty() {
        warnings.push(Warning::new("the table has no column besides x").with_hint(Hint::Use(
            Setting::XColumn,
            "none".into(),
            "makes that a channel",
        )));
    }
    Ok(channels)
}

/// Clock times count from one `origin`, and the x of an event from its own trigger.
fn since_triggers(seconds: &Series, origin: Timestamp, events: &[Event]) -> Series {
    Series::concat(events.iter().map(|event| {
        let offset = event.start().map_or(0.0, |trigger| origin.seconds_since(trigger));
        moved(&seconds.slice(event.range()), 1.0, offset)
    }))
}

/// Takes the columns `event` and `trigger_time` that our exports put before the channels.
fn take_events(
    table: &Table,
    others: &mut Vec<&Column>,
    options: &ImportOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Event>> {
    let [event, trigger, channels @ ..] = &others[..] else { return Ok(Vec::new()) };
    // Only a channel with a value in each row is divided as the rows are.
    let is_whole = |column: &&Column| matches!(column.data, Data::Numbers(_));
    let is_export = (event.name(), trigger.name()) == ("event", "trigger_time")
        && channels.iter().all(is_whole)
        && clock::has_dates(trigger)?;
    let (true, Ok(numbers)) = (is_export, event.only_numbers()) else { return Ok(Vec::new()) };
    let index = table.columns.iter().take_while(|column| column.number != trigger.number).count();
    let Some(clock) = clock::required(table, index, options.date_order, warnings)? else {
        return Ok(Vec::new());
    };
    let mut events: Vec<Event> = Vec::new();
    for rows in blocks(0..table.rows) {
        let cells = numbers
            .values()
            .slice(rows.clone())
            .to_vec()?
            .into_iter()
            .zip(clock.read(rows.clone())?);
        for (row, (number, start)) in rows.zip(cells) {
            let count = events.len() as f64;
            match events.last_mut() {
                Some(last) if number == count && start == last.start() => {
                    *last = Event::new(last.range().start..row + 1, start)
                }
                _ if number == count + 1.0 => events.push(Event::new(row..row + 1, start)),
                _ => return Ok(Vec::new()),
            }
        }
    }
    others.drain(..2);
    Ok(events)
}

/// Takes out the nulls, if they are only there because an export joined unlike axes.
fn without_gaps(
    table: &Table,
    x: &Axis,
    numbers: &Numbers,
    was_exported_with_len: impl Fn(u64) -> bool,
) -> Result<(Axis, Series)> {
    match &numbers.present {
        Some(present) if was_exported_with_len(present.stats()?.sum() as u64) => {
            Ok((thinned_axis(table, x, present)?, thinned(table, &numbers.stored, present)?))
        }
        _ => Ok((x.clone(), numbers.values())),
    }
}

/// A channel with an entry for each cell that is not empty.
fn text_channel(table: &Table, column: &Column, x: &Axis) -> Result<Channel> {
    let (mut texts, mut present) = (TextsBuilder::new(&table.spool), table.spool.buffer());
    let mut has_gaps = false;
    for rows in blocks(0..table.rows) {
        for text in column.texts(rows)? {
            present.push(&[u8::from(!text.is_empty())])?;
            if text.is_empty() { has_gaps = true } else { texts.push(&text)? }
        }
    }
    let x =
        if has_gaps { thinned_axis(table, x, &present.finish(SampleType::U8))? } else { x.clone() };
    Ok(Channel::of_texts("", column.name(), x, texts.finish()?))
}

fn thinned_axis(table: &Table, x: &Axis, present: &Series) -> Result<Axis> {
    Ok(x.clone()
        .with_values(spacing::simplified(thinned(table, x.values(), present)?, Fit::Exact)?))
}

fn thinned(table: &Table, values: &Series, present: &Series) -> Result<Series> {
    let mut kept = table.spool.buffer();
    for rows in blocks(0..table.rows) {
        let bytes = values.slice(rows.clone()).to_bytes()?;
        let cells =
            bytes.chunks_exact(values.sample_type().width()).zip(present.slice(rows).to_bytes()?);
        cells.filter(|(_, present)| *present != 0).try_for_each(|(value, _)| kept.push(value))?;
    }
    Ok(kept.finish(values.sample_type()).with_scale(values.scale()))
}
