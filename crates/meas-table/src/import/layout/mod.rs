//! Makes channels of a table's columns, by the layout that their names show.

mod axis;
mod cells;
mod idle;
mod long;
mod milliseconds;
mod parts;
mod start;
mod wide;
mod x_column;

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

#[cfg(feature = "arrow")]
pub(super) fn recording(
    table: Table,
    options: &ImportOptions,
    limits: &Limits,
    of_reading: Vec<Warning>,
) -> Result<Recording> {
    side_by_side([table], options, limits, of_reading)
}

/// One recording of the tables that a file has next to each other, each with an x of its own.
pub(super) fn side_by_side<'a>(
    tables: impl IntoIterator<Item = Table<'a>>,
    options: &ImportOptions,
    limits: &Limits,
    of_reading: Vec<Warning>,
) -> Result<Recording> {
    let (mut channels, mut warnings, mut first) = (Vec::new(), Vec::new(), None);
    for table in tables {
        if table.rows == 0 {
            warnings.push(Warning::new("the table has no rows"));
        }
        let headings = table.columns.iter().map(|column| &column.about.heading);
        let own = match Layout::of(headings, options) {
            Layout::Wide => wide::channels(&table, options, limits, &mut warnings)?,
            Layout::Long => long::channels(&table, options, limits, &mut warnings)?,
            Layout::Cells => cells::channels(&table, options, limits, &mut warnings)?,
        };
        if first.is_none() {
            first = Some((idle::warnings(&table, options, &own)?, table.properties));
            channels = own;
        } else {
            let ids = (channels.len()..).map(|position| position.to_string());
            channels.extend(own.into_iter().zip(ids).map(|(channel, id)| channel.with_id(id)));
        }
        limits.check(Limit::Channels, channels.len() as u64)?;
    }
    let mut kept = Warnings::with_cap(MOST_WARNINGS);
    for warning in of_reading {
        kept.push("warnings about the table's cells", || warning);
    }
    warnings.dedup();
    for warning in warnings {
        kept.push("warnings about the table's columns", || warning);
    }
    let (idle, properties) = first.unwrap_or_default();
    let warnings = [kept.finish(), idle].concat();
    Ok(Recording::new(channels).with_properties(properties).with_warnings(warnings))
}
