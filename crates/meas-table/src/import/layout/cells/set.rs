//! One set of readings, as a group of channels.

use std::{collections::HashSet, sync::Arc};

use meas_core::{Axis, Channel, Error, Group, Properties, Result, Series, names};

use super::rows::{Cells, Key};
use crate::import::{
    layout::parts::described,
    spacing::{self, Fit},
    table::{Column, Data, Description, Table},
};

pub(super) struct Set {
    group: Arc<Group>,
    x: Axis,
    cells: Cells,
    pub(super) channels: Vec<Channel>,
}

/// The battery's name is made of all that tells it from the table's others.
pub(super) fn group(key: Key, has_sites: bool, model: &str, ids: &mut HashSet<String>) -> Group {
    let Key { site, battery, mut string, stream, date } = key;
    // `2` and `B` say little on their own.
    if (1..=3).contains(&string.chars().count()) {
        string = format!("String {string}");
    }
    let parts = [if has_sites { &site } else { "" }, &battery, &string];
    let mut battery = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" ");
    if battery.is_empty() {
        battery = "battery".to_owned();
    }
    let name = match date {
        _ if !stream.is_empty() => format!("{battery}/{stream}"),
        Some(date) => format!("{battery}/{}", date.to_string().trim_end_matches("T00:00:00")),
        None => battery.clone(),
    };
    let mut properties = Properties::new();
    let texts = [
        (names::BATTERY, battery),
        (names::LOCATION, site),
        ("model", model.to_owned()),
        ("stream", stream),
    ];
    for (name, text) in texts {
        properties.push_some(name, Some(text).filter(|text| !text.is_empty()));
    }
    Group::new(unique(&name, ids), name).with_start(date).with_properties(properties)
}

pub(super) fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let mut id = name.to_owned();
    while !taken.insert(id.clone()) {
        id = format!("{id} #{}", taken.len() + 1);
    }
    id
}

impl Set {
    pub(super) fn new(table: &Table, group: Group, mut cells: Cells) -> Result<Self> {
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
pub(super) fn add_column(
    table: &Table,
    column: &Column,
    (id, name): (&str, &str),
    about: &Description,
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
        let channel = described(channel, about).with_start(set.group.start());
        set.channels.push(channel.with_group(Arc::clone(&set.group)));
        count += 1;
    }
    Ok(count)
}
