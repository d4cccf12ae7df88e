//! A row per battery cell, read into the groups and channels that an ADF file shows.

mod folded;
mod headings;
mod padding;
mod rows;
mod set;
mod title;

use std::collections::HashSet;

use meas_core::{Channel, Error, Limit, Limits, Result, Warning, names};

use self::{
    folded::Unfolded,
    headings::{Field, GRAVITY, QUANTITIES, VOLTAGE},
    rows::{Cells, Key, KeyColumns},
    set::{Set, add_column, group, unique},
    title::Title,
};
use super::parts::Role;
use crate::import::{
    clock,
    heading::Heading,
    options::ImportOptions,
    table::{Column, Description, Table, quoted},
};

pub(super) fn recognises(headings: &[&Heading]) -> bool {
    headings::are_of_cells(headings)
}

pub(super) fn role(heading: &Heading) -> Option<Role> {
    Some(match headings::field(heading)? {
        (Field::Quantity(GRAVITY), _) | (Field::Quantity(VOLTAGE), "V") => Role::SmallNumber,
        (field, _) if field.is_reading() => Role::Number,
        // The cells' column too, which may have `Cell 7` or `Average`.
        _ => Role::Text,
    })
}

pub(super) fn channels(
    table: &Table,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Channel>> {
    let Some(Unfolded { columns, origins }) = folded::unfold(table)? else {
        return of_one_list(table, options, limits, warnings);
    };
    warnings
        .push(Warning::new("the columns that stand side by side are read as one list of cells"));
    let list = Table {
        columns,
        rows: origins.len() as u64,
        spool: table.spool.clone(),
        place: &|row| (table.place)(origins[row as usize] as u64),
        properties: table.properties.clone(),
        exported: Vec::new(),
    };
    of_one_list(&list, options, limits, warnings)
}

fn of_one_list(
    table: &Table,
    options: &ImportOptions,
    limits: &Limits,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Channel>> {
    let fields =
        headings::fields(&Vec::from_iter(table.columns.iter().map(|own| &own.about.heading)));
    let position = |field| fields.iter().position(|own| *own == Some(field));
    let find = |field| position(field).map(|at| &table.columns[at]);
    let clock = match position(Field::Date) {
        Some(at) => clock::required(table, at, options.date_order, warnings)?,
        None => None,
    };
    let keys = KeyColumns {
        cell: find(Field::Cell).ok_or_else(|| Error::damaged("the table has no cell column"))?,
        texts: [Field::Site, Field::Battery, Field::String, Field::Stream].map(find),
        date: find(Field::Date),
        clock: clock.as_ref(),
    };
    // Each column that is no key, with the position of its quantity; the others go last.
    let mut columns = Vec::new();
    for (at, (column, field)) in table.columns.iter().zip(&fields).enumerate() {
        match field {
            Some(Field::Quantity(quantity)) => columns.push((*quantity, column)),
            Some(key) if position(*key) == Some(at) => {}
            _ if clock.as_ref().is_some_and(|clock| clock.uses(column)) => {}
            _ => columns.push((usize::MAX, column)),
        }
    }
    columns.sort_by_key(|(quantity, _)| *quantity);
    warnings.extend(interpretation(table, &fields));

    let mut found = keys.sets(table, limits, warnings)?;
    warnings.extend(padding::remove(&mut found, &columns, table.rows as usize)?);
    let mut sets = sets(table, found, find(Field::Model), options)?;
    let (mut names, mut count) = (HashSet::new(), 0);
    for (quantity, column) in columns {
        warnings.extend(column.loss());
        let (name, about) = match QUANTITIES.get(quantity) {
            Some(name) => (*name, of_quantity(column, name)),
            None => (column.name(), column.about.clone()),
        };
        count += add_column(table, column, (&unique(name, &mut names), name), &about, &mut sets)?;
        limits.check(Limit::Channels, count)?;
    }
    Ok(sets.into_iter().flat_map(|set| set.channels).collect())
}

/// What no column says of a set comes from the options, or else from the title.
fn sets(
    table: &Table,
    found: Vec<(Key, Cells)>,
    models: Option<&Column>,
    options: &ImportOptions,
) -> Result<Vec<Set>> {
    let title = Title::of(&table.properties);
    let mut date = options.start;
    if date.is_none() && found.iter().all(|(key, _)| key.date.is_none()) {
        date = title.date(options.date_order)?;
    }
    let has_sites = found.iter().any(|(key, _)| key.site != found[0].0.site);
    let (mut sets, mut ids) = (Vec::new(), HashSet::new());
    for (mut key, cells) in found {
        let first_row = cells.iter().map(|(_, row)| *row as u64).min().unwrap_or(0);
        let mut model =
            models.map_or(Ok(Vec::new()), |own| own.texts(first_row..first_row + 1))?.concat();
        for (text, field) in [
            (&mut key.site, Field::Site),
            (&mut key.battery, Field::Battery),
            (&mut key.string, Field::String),
            (&mut model, Field::Model),
        ] {
            if text.is_empty() {
                title.get(field).clone_into(text);
            }
        }
        key.date = key.date.or(date);
        sets.push(Set::new(table, group(key, has_sites, &model, &mut ids), cells)?);
    }
    Ok(sets)
}

/// A column's description, with its quantity and the usual symbol of its unit.
fn of_quantity(column: &Column, name: &'static str) -> Description {
    let mut about = column.about.clone();
    about.heading.unit = unit(&column.about.heading).to_owned();
    if about.properties.get(names::QUANTITY).is_none() {
        about.properties.push(names::QUANTITY, name);
    }
    about
}

/// The usual symbol, unless the heading has the unit in plain letters.
fn unit(heading: &Heading) -> &str {
    const PLAIN: &str = "uOhm mOhm Ohm uohm mohm ohm F C degF degC kg/l kg/L 1";
    match headings::field(heading) {
        Some((_, symbol)) if !PLAIN.split(' ').any(|own| own == heading.unit) => symbol,
        _ => &heading.unit,
    }
}

/// Says how each column was taken, unless the headings say so themselves.
fn interpretation(table: &Table, fields: &[Option<Field>]) -> Option<Warning> {
    let columns = || table.columns.iter().map(|column| &column.about.heading).zip(fields);
    if columns().all(|(heading, field)| field.is_none_or(|own| own.is_spelled_out_in(heading))) {
        return None;
    }
    let taken = columns().take(32).map(|(heading, field)| {
        let name = quoted(&heading.name);
        match (field, unit(heading)) {
            (None, _) => format!("{name} as no reading"),
            (Some(field), unit) if unit.is_empty() || !field.is_reading() => {
                format!("{name} as {}", field.name())
            }
            (Some(field), unit) => format!("{name} as {} in {unit}", field.name()),
        }
    });
    Some(Warning::new(format!("the columns are taken so: {}", Vec::from_iter(taken).join(", "))))
}
