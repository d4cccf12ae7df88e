//! A row per battery cell, read into the groups and channels that an ADF file shows.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use meas_core::{
    Axis, Channel, Error, Group, Limit, Limits, Properties, Result, Series, Timestamp, Warning,
    names,
};

use super::parts::{Role, described};
use crate::import::{
    clock::{self, Clock},
    date::NANOS_PER_DAY,
    heading::Heading,
    options::ImportOptions,
    spacing::{self, Fit},
    table::{Column, Data, Table, blocks},
};

const QUANTITIES: [&str; 8] = [
    "voltage",
    "internal_resistance",
    "intercell_1",
    "intercell_2",
    "intercell_3",
    "intercell_4",
    "specific_gravity",
    "temperature",
];

fn quantity(key: &str) -> Option<usize> {
    QUANTITIES.iter().position(|name| name.chars().filter(|c| *c != '_').eq(key.chars()))
}

pub(super) fn recognises(headings: &[&Heading]) -> bool {
    let keys = || headings.iter().map(|heading| heading.key());
    // A recording over time may have channels with these names too.
    let begins_with_axis = |first: &&Heading| !first.unit.is_empty() && role(first).is_none();
    keys().any(|key| key == "cell")
        && keys().any(|key| quantity(&key).is_some())
        && !headings.first().is_some_and(begins_with_axis)
}

pub(super) fn role(heading: &Heading) -> Option<Role> {
    match heading.key().as_str() {
        "battery" | "date" | "stream" => Some(Role::Text),
        "specificgravity" => Some(Role::SmallNumber),
        "voltage" if heading.unit == "V" => Some(Role::SmallNumber),
        key => (key == "cell" || quantity(key).is_some()).then_some(Role::Number),
    }
}

/// What tells one set of readings from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    battery: String,
    date: Option<Timestamp>,
    stream: String,
}

/// Cell numbers with their rows.
type Cells = Vec<(u32, usize)>;

struct Set {
    group: Arc<Group>,
    x: Axis,
    cells: Cells,
    channels: Vec<Channel>,
}

pub(super) fn channels(
    table: &Table,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Channel>> {
    let find =
        |key: &str| table.columns.iter().position(|column| column.about.heading.key() == key);
    let [battery, cell, stream] =
        ["battery", "cell", "stream"].map(|key| find(key).map(|at| &table.columns[at]));
    let cell = cell.ok_or_else(|| Error::damaged("the table has no cell column"))?;
    let date = find("date");
    let clock = date
        .map(|at| clock::required(table, at, options.date_order, warnings))
        .transpose()?
        .flatten();
    let keys = KeyColumns { battery, stream, clock: clock.as_ref(), start: options.start };

    let has_batteries =
        battery.map(|column| clock::first_filled(table, column)).transpose()?.flatten().is_some();
    let mut ids = HashSet::new();
    let mut sets = Vec::new();
    for (key, cells) in joined_by_day(keys.sets(table, cell, limits)?, warnings) {
        let lacks_date = clock.is_some() && key.date.is_none();
        let lacks_battery = has_batteries && key.battery.is_empty();
        // Merged cells and rows of totals leave such gaps. A stream's name tells the set anyhow.
        if (lacks_date || lacks_battery) && key.stream.is_empty() {
            let place = (table.place)(cells[0].1 as u64);
            let lacking = if lacks_date { "date" } else { "battery" };
            return Err(Error::damaged(format!(
                "{place}: the {lacking} is missing; fill it in or remove the line"
            )));
        }
        sets.push(Set::new(table, group(key, &mut ids), cells)?);
    }

    let is_key = |column: &Column| {
        let own = [battery, Some(cell), stream, date.map(|at| &table.columns[at])];
        own.iter().flatten().any(|key| key.number == column.number)
            || clock.as_ref().is_some_and(|c| c.uses(column))
    };
    let mut readings: Vec<&Column> =
        table.columns.iter().filter(|column| !is_key(column)).collect();
    readings
        .sort_by_cached_key(|column| quantity(&column.about.heading.key()).unwrap_or(usize::MAX));
    let (mut names, mut count) = (HashSet::new(), 0);
    for column in readings {
        warnings.extend(column.loss());
        let name = quantity(&column.about.heading.key()).map_or(column.name(), |at| QUANTITIES[at]);
        count += add_column(table, column, (&unique(name, &mut names), name), &mut sets)?;
        limits.check(Limit::Channels, count)?;
    }
    Ok(sets.into_iter().flat_map(|set| set.channels).collect())
}

struct KeyColumns<'a> {
    battery: Option<&'a Column>,
    stream: Option<&'a Column>,
    clock: Option<&'a Clock<'a>>,
    start: Option<Timestamp>,
}

impl KeyColumns<'_> {
    /// The sets in order of first mention. Their rows need not be together.
    fn sets(&self, table: &Table, cell: &Column, limits: &Limits) -> Result<Vec<(Key, Cells)>> {
        let numbers = cell.only_numbers()?.values();
        let mut positions = HashMap::new();
        let mut sets: Vec<(Key, Cells)> = Vec::new();
        for rows in blocks(0..table.rows) {
            let texts =
                |column: Option<&Column>| column.map_or(Ok(Vec::new()), |c| c.texts(rows.clone()));
            let (mut batteries, mut streams) =
                (texts(self.battery)?.into_iter(), texts(self.stream)?.into_iter());
            let mut dates =
                self.clock.map_or(Ok(Vec::new()), |clock| clock.read(rows.clone()))?.into_iter();
            for (row, number) in rows.clone().zip(numbers.slice(rows.clone()).to_vec()?) {
                if number < 1.0 || f64::from(number as u32) != number {
                    let found = cell.texts(row..row + 1)?.concat();
                    return Err(clock::expected("a cell number from 1", table, cell, row, &found));
                }
                let key = Key {
                    battery: batteries.next().unwrap_or_default(),
                    date: dates.next().flatten().or(self.start),
                    stream: streams.next().unwrap_or_default(),
                };
                let position = *positions.entry(key).or_insert_with_key(|key| {
                    sets.push((key.clone(), Vec::new()));
                    sets.len() - 1
                });
                sets[position].1.push((number as u32, row as usize));
            }
            limits.check(Limit::Channels, sets.len() as u64)?;
        }
        Ok(sets)
    }
}

/// Joins the sets of a day if no cell is in two of them: then each cell was timed as it was read.
fn joined_by_day(sets: Vec<(Key, Cells)>, warnings: &mut Vec<Warning>) -> Vec<(Key, Cells)> {
    let day = |key: &Key| {
        let day = key.date.map(|date| date.clock_nanos().div_euclid(NANOS_PER_DAY.into()));
        (key.battery.clone(), key.stream.clone(), day)
    };
    let mut days: HashMap<_, (HashSet<u32>, bool, Option<usize>)> = HashMap::new();
    for (key, cells) in &sets {
        let (seen, repeats, _) = days.entry(day(key)).or_default();
        cells.iter().for_each(|(cell, _)| *repeats |= !seen.insert(*cell));
    }
    let (count, mut joined) = (sets.len(), Vec::<(Key, Cells)>::new());
    for (key, cells) in sets {
        match days.entry(day(&key)).or_default() {
            (_, false, Some(first)) => joined[*first].1.extend(cells),
            (_, _, first) => {
                *first = Some(joined.len());
                joined.push((key, cells));
            }
        }
    }
    if joined.len() < count {
        warnings.push(Warning::new(
            "cells read on one day are one set of readings, with the time of its first row",
        ));
    }
    joined
}

fn group(Key { battery, date, stream }: Key, ids: &mut HashSet<String>) -> Group {
    let battery = if battery.is_empty() { "battery".to_owned() } else { battery };
    let name = match date {
        _ if !stream.is_empty() => format!("{battery}/{stream}"),
        Some(date) => format!("{battery}/{}", date.to_string().trim_end_matches("T00:00:00")),
        None => battery.clone(),
    };
    let mut properties = Properties::new();
    properties.push(names::BATTERY, battery);
    properties.push_some("stream", Some(stream).filter(|stream| !stream.is_empty()));
    Group::new(unique(&name, ids), name).with_start(date).with_properties(properties)
}

fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let mut id = name.to_owned();
    while !taken.insert(id.clone()) {
        id = format!("{id} #{}", taken.len() + 1);
    }
    id
}

impl Set {
    fn new(table: &Table, group: Group, mut cells: Cells) -> Result<Self> {
        cells.sort_unstable();
        if let Some([(cell, first), (_, second)]) = cells.array_windows().find(|[a, b]| a.0 == b.0)
        {
            let [first, second] = [first, second].map(|row| (table.place)(*row as u64));
            return Err(Error::damaged(format!(
                "{second}: cell {cell} is on {first} already, with the same battery and date"
            )));
        }
        let numbers: Vec<f64> = cells.iter().map(|(cell, _)| f64::from(*cell)).collect();
        let x = Axis::new("", spacing::simplified(numbers.into(), Fit::Exact)?).with_name("cell");
        Ok(Self { group: Arc::new(group), x, cells, channels: Vec::new() })
    }

    fn pick<T: Clone>(&self, column: &[T]) -> Vec<T> {
        self.cells.iter().map(|(_, row)| column[*row].clone()).collect()
    }
}

/// Adds a channel to each set that has a value in this column, and counts them.
fn add_column(
    table: &Table,
    column: &Column,
    (id, name): (&str, &str),
    sets: &mut [Set],
) -> Result<u64> {
    let (numbers, texts) = match &column.data {
        Data::Unreadable(_) => return Ok(0),
        Data::Numbers(numbers) => (Some(numbers.values().to_vec()?), Vec::new()),
        _ => (None, column.texts(0..table.rows)?),
    };
    let mut count = 0;
    for set in sets {
        let id = format!("{}/{id}", set.group.id());
        let channel = match &numbers {
            Some(numbers) => Some(set.pick(numbers))
                .filter(|values| values.iter().any(|value| !value.is_nan()))
                .map(|values| Channel::new(id, name, Series::from(values)).with_x(set.x.clone())),
            None => Some(set.pick(&texts))
                .filter(|texts| texts.iter().any(|text| !text.is_empty()))
                .map(|texts| Channel::of_texts(id, name, set.x.clone(), Arc::new(texts))),
        };
        let Some(channel) = channel else { continue };
        let mut about = column.about.clone();
        if about.properties.get(names::QUANTITY).is_none() {
            about
                .properties
                .push_some(names::QUANTITY, QUANTITIES.into_iter().find(|known| *known == name));
        }
        let channel = described(channel, &about).with_start(set.group.start());
        set.channels.push(channel.with_group(Arc::clone(&set.group)));
        count += 1;
    }
    Ok(count)
}
