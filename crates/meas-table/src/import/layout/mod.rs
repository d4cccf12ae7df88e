//! Makes channels of a table's columns, by the layout that their names show.

mod axis;
mod cells;
mod long;
mod wide;

use meas_core::{Axis, Channel, Limit, Limits, Recording, Result, Series, Warning};

use super::{
    ImportOptions,
    heading::Heading,
    table::{Description, Table},
};

const MOST_WARNINGS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A column per channel.
    Wide,
    /// A row per value.
    Long,
    /// A row per battery cell.
    Cells,
}

/// What a layout needs a column to be, whatever its cells look like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Text,
    Number,
    /// A number that never has thousands, so that a mark in it is the decimal one.
    SmallNumber,
}

impl Layout {
    pub(super) fn of<'a>(
        headings: impl Iterator<Item = &'a Heading>,
        options: &ImportOptions,
    ) -> Self {
        let headings: Vec<&Heading> = headings.filter(|heading| !heading.name.is_empty()).collect();
        if options.x_column.is_some() || options.step.is_some() {
            Self::Wide
        } else if headings.iter().map(|heading| heading.key()).eq(long::COLUMNS) {
            Self::Long
        } else if cells::recognises(&headings) {
            Self::Cells
        } else {
            Self::Wide
        }
    }

    pub(super) fn role(self, heading: &Heading) -> Option<Role> {
        match self {
            Self::Wide => None,
            Self::Long => Some(long::role(&heading.key())),
            Self::Cells => cells::role(heading),
        }
    }
}

pub(super) fn recording(
    table: Table,
    options: &ImportOptions,
    limits: &Limits,
    mut warnings: Vec<Warning>,
) -> Result<Recording> {
    if table.rows == 0 {
        warnings.push(Warning::new("the table has no rows"));
    }
    let channels =
        match Layout::of(table.columns.iter().map(|column| &column.about.heading), options) {
            Layout::Wide => wide::channels(&table, options, limits, &mut warnings)?,
            Layout::Long => long::channels(&table, options, limits, &mut warnings)?,
            Layout::Cells => cells::channels(&table, options, limits, &mut warnings)?,
        };
    limits.check(Limit::Channels, channels.len() as u64)?;
    if warnings.len() > MOST_WARNINGS + 1 {
        let more = warnings.drain(MOST_WARNINGS..).count();
        warnings.push(Warning::new(format!("there are {more} more warnings")));
    }
    Ok(Recording::new(channels).with_properties(table.properties).with_warnings(warnings))
}

/// Gives a channel the unit, comment and properties that its table states.
fn described(channel: Channel, about: &Description) -> Channel {
    channel
        .with_unit(&about.heading.unit)
        .with_comment(&about.comment)
        .with_properties(about.properties.clone())
}

fn named_axis(heading: &Heading, values: Series) -> Axis {
    let axis = Axis::new(heading.unit.clone(), values);
    if heading.name.is_empty() { axis } else { axis.with_name(heading.name.clone()) }
}
