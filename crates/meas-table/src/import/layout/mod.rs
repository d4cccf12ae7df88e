//! Makes channels of a table's columns, by the layout that their names show.

mod axis;
mod cells;
mod idle;
mod long;
mod parts;
mod wide;

use meas_core::{Limit, Limits, Recording, Result, Warning, warnings::Warnings};

pub(super) use self::parts::Role;
use super::{heading::Heading, options::ImportOptions, table::Table};

/// Of each stage. A table may have thousands of columns with the same fault.
const MOST_WARNINGS: u64 = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A column per channel.
    Wide,
    /// A row per value.
    Long,
    /// A row per battery cell.
    Cells,
}

impl Layout {
    pub(super) fn of<'a>(
        headings: impl Iterator<Item = &'a Heading>,
        options: &ImportOptions,
    ) -> Self {
        let headings: Vec<&Heading> = headings.filter(|heading| !heading.name.is_empty()).collect();
        if options.x_column.is_some() || options.step.is_some() {
            Self::Wide
        } else if long::recognises(&headings) {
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
    of_reading: Vec<Warning>,
) -> Result<Recording> {
    let mut warnings = Vec::new();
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
    let mut kept = Warnings::with_cap(MOST_WARNINGS);
    for warning in of_reading {
        kept.push("warnings about the table's cells", || warning);
    }
    for warning in warnings {
        kept.push("warnings about the table's columns", || warning);
    }
    let mut warnings = kept.finish();
    warnings.extend(idle::warnings(&table, options, &channels)?);
    Ok(Recording::new(channels).with_properties(table.properties).with_warnings(warnings))
}
