//! The layout for battery readings: a row for each battery, date and cell.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use meas_core::{Channel, Error, Group, Result, SampleType, Series, names};

use super::{
    batch::{Batch, Batches, Cells, Column, Content, Data, Rows, Shape},
    labels::make_distinct,
    options::TableOptions,
};

/// A battery tester measures eight; the rest is room for other units.
const MOST_QUANTITIES: usize = 32;

/// The rows and cells of each set of readings. A set has at most a few hundred cells.
struct Sets(Vec<(usize, Vec<Cells>)>);

type Set<'a> = (&'a Group, Vec<&'a Channel>);

fn by_group(channels: &[Channel]) -> Option<Vec<Set<'_>>> {
    let mut sets: Vec<Set> = Vec::new();
    let mut positions = HashMap::new();
    for channel in channels {
        let group = channel.group().filter(|_| channel.x().name() == "cell")?;
        let position = *positions.entry(group.id()).or_insert(sets.len());
        if position == sets.len() {
            sets.push((group, Vec::new()));
        }
        sets[position].1.push(channel);
    }
    (!sets.is_empty()).then_some(sets)
}

pub(super) fn are_readings(channels: &[Channel]) -> Result<bool> {
    Ok(sets(channels)?.is_some())
}

/// The channels of each set of readings, if that is all there is.
fn sets(channels: &[Channel]) -> Result<Option<Vec<Set<'_>>>> {
    let Some(sets) = by_group(channels) else { return Ok(None) };
    let names: HashSet<_> =
        channels.iter().map(|channel| (channel.name(), channel.unit())).collect();
    if names.len() > MOST_QUANTITIES {
        return Ok(None);
    }
    for (_, members) in &sets {
        let cells = members[0].x().values();
        if cells.to_vec()?.iter().any(|cell| f64::from(*cell as u16) != *cell) {
            return Ok(None);
        }
        for (index, member) in members.iter().enumerate() {
            let is_repeat = members[..index].iter().any(|other| other.name() == member.name());
            if is_repeat || !member.x().values().has_same_values(cells)? {
                return Ok(None);
            }
        }
    }
    Ok(Some(sets))
}

pub(super) fn shape(channels: &[Channel], options: &TableOptions) -> Result<Shape> {
    let Some(sets) = sets(channels)? else {
        return Err(Error::invalid("the cells layout is for battery readings only"));
    };
    let values_of = |channel: &Channel| options.values(channel.values(), "").0;
    let heading = |channel: &Channel| {
        (channel.name().to_owned(), options.values(channel.values(), channel.unit()).1.to_owned())
    };
    let mut quantities: Vec<Column> = Vec::new();
    for channel in channels {
        let ((name, unit), content) = (heading(channel), Content::of(&values_of(channel)));
        match quantities.iter_mut().find(|known| (&known.name, &known.unit) == (&name, &unit)) {
            Some(known) if known.content != content => {
                known.content = Content::Numbers(SampleType::F64)
            }
            Some(_) => {}
            None => quantities.push(Column::new(name, unit, content)),
        }
    }

    let mut batches = Vec::new();
    for (group, members) in sets {
        let cells: Vec<u16> =
            members[0].x().values().to_vec()?.iter().map(|&cell| cell as u16).collect();
        let text = |name| {
            group.properties().text(name).map_or(Data::Empty, |text| Data::Constant(text.into()))
        };
        let date = Data::repeated_time(group.start(), cells.len() as u64);
        let readings = quantities.iter().map(|column| {
            let member = members
                .iter()
                .find(|one| heading(one) == (column.name.clone(), column.unit.clone()));
            member.map_or(Data::Empty, |channel| Data::Numbers(values_of(channel)))
        });
        let row = [text(names::BATTERY), date, Data::Numbers(Series::from(&cells))];
        let data = row.into_iter().chain(readings).chain([text("stream")]);
        batches.push((cells.len(), data.map(Into::into).collect()));
    }

    let mut columns = vec![
        Column::new("battery", "", Content::Texts),
        Column::new("date", "", Content::Times),
        Column::new("cell", "", Content::Numbers(SampleType::U16)),
    ];
    columns.extend(quantities);
    columns.push(Column::new("stream", "", Content::Texts));
    make_distinct(columns.iter_mut().map(|column| &mut column.name));
    Ok(Shape { columns, rows: Arc::new(Sets(batches)), warnings: Vec::new() })
}

impl Rows for Sets {
    fn batches(self: Arc<Self>) -> Batches {
        Box::new((0..self.0.len()).map(move |index| {
            let (rows, columns) = self.0[index].clone();
            Ok(Batch { rows, columns, progress: (index + 1) as f64 / self.0.len() as f64 })
        }))
    }
}
