//! Decides which sheets a workbook has, and refuses those that Excel cannot hold.

use meas_core::{Error, Hint, Result, Setting, Warning, figures::grouped};
use meas_signal::Dataset;

use crate::{
    Layout, Table, TableOptions,
    export::clock::{Zone, merges_rows},
    table::{Content, Data},
};

/// Below the header.
pub(super) const MOST_ROWS: u32 = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MILLISECOND: i128 = 1_000_000;

/// A table that fits a sheet.
#[derive(Debug)]
pub struct Sheet {
    pub(super) table: Table,
    rows: u32,
    pub(super) zone: Zone,
    /// For each column of times, the zone that all of them have.
    offsets: Vec<Option<i32>>,
}

impl Sheet {
    /// A sheet for each x axis, unless the options or the channels call for another layout.
    ///
    /// # Errors
    ///
    /// If one has more rows or columns than Excel holds, and as [`Table::new`].
    pub fn all(dataset: &Dataset, options: &TableOptions) -> Result<Vec<Self>> {
        let is_one_table =
            options.layout.is_some() || options.describe || Table::has_cells(dataset)?;
        let tables = match is_one_table && !options.split_rates {
            true => vec![Table::new(dataset.clone(), options)?],
            false => Table::per_axis(dataset, options)?,
        };
        let sheet = |table: Table| {
            let rows = count_rows(&table)?;
            let table = match table.on_clock(options) {
                Some(dated) if dates_serve(&dated)? => dated,
                _ => table,
            };
            Ok(Self { rows, zone: Zone::of(&table)?, offsets: offsets(&table)?, table })
        };
        tables.into_iter().map(sheet).collect()
    }

    /// A sheet of this table as it is.
    pub(super) fn of(table: Table) -> Result<Self> {
        let rows = count_rows(&table)?;
        Ok(Self { rows, zone: Zone::of(&table)?, offsets: offsets(&table)?, table })
    }

    /// The layout.
    pub fn layout(&self) -> Layout {
        self.table.layout()
    }

    /// What the layout has no place for, and what became of the zones.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.table.warnings().iter().cloned().chain(self.zone.warning())
    }

    pub(super) fn cells(&self) -> u64 {
        (u64::from(self.rows) + 1) * self.table.columns.len() as u64
    }

    /// The name of the only channel or the only group, if there is one.
    pub(super) fn title(&self) -> String {
        let channels = self.table.dataset.recording().channels();
        let groups = &self.table.labels.groups;
        let title = match (channels, groups.first()) {
            (_, Some(Some(group))) if groups.iter().all(|one| one.as_ref() == Some(group)) => group,
            ([only], _) => only.name(),
            ([], _) => self.table.dataset.name(),
            _ => "",
        };
        if title.trim().is_empty() { "Values" } else { title.trim() }.to_owned()
    }

    /// Each column's heading, and whether it has dates. Excel's have no zone, so that is their unit.
    pub(super) fn headings(&self) -> Vec<(String, bool)> {
        let columns = self.table.columns.iter().zip(&self.offsets);
        let headings = columns.map(|(column, offset)| {
            let heading = match offset {
                Some(_) if self.zone == Zone::Utc => format!("{} [UTC]", column.name),
                Some(offset) => format!("{} [{}]", column.name, zone_name(*offset)),
                None => column.heading(),
            };
            (heading, column.content == Content::Times)
        });
        headings.collect()
    }
}

pub(super) fn zone_name(offset: i32) -> String {
    let (sign, minutes) = (if offset < 0 { '-' } else { '+' }, offset.abs() / 60);
    match offset {
        0 => "UTC".to_owned(),
        _ => format!("UTC{sign}{:02}:{:02}", minutes / 60, minutes % 60),
    }
}

/// Reads no values, and stops at the first row too many.
fn count_rows(table: &Table) -> Result<u32> {
    if table.columns.len() > MOST_COLUMNS {
        let [have, most] = [table.columns.len(), MOST_COLUMNS].map(|count| grouped(count as u64));
        let cause = format!("the table has {have} columns, and an Excel sheet holds {most}");
        return Err(Error::invalid(cause).with_hint(Hint::Choose(Setting::Channel, "takes fewer")));
    }
    let mut rows = 0;
    for batch in table.batches() {
        rows += batch?.rows as u32;
        if rows > MOST_ROWS {
            let most = grouped(u64::from(MOST_ROWS) + 1);
            let cause =
                format!("the table has more than the {most} rows that an Excel sheet holds");
            return Err(Error::invalid(cause)
                .with_hint(Hint::Choose(Setting::Step, "gives fewer rows"))
                .with_hint(Hint::Choose(Setting::Until, "takes a part")));
        }
    }
    Ok(rows)
}

/// Whether dates can take the place of x. Excel shows them to the millisecond, which is enough if
/// all are whole milliseconds, or if they are a trend's, of which no two are in one second.
fn dates_serve(table: &Table) -> Result<bool> {
    let (mut are_whole, mut count) = (true, 0);
    for batch in table.batches() {
        let batch = batch?;
        let Data::Times(times) = &batch.columns[0].data else { return Ok(false) };
        for time in times.read()? {
            let Some(time) = time else { return Ok(false) };
            are_whole &= time.clock_nanos() % MILLISECOND == 0;
            count += 1;
        }
    }
    Ok(count > 0 && (are_whole || !merges_rows(table, 1000 * MILLISECOND)?))
}

fn offsets(table: &Table) -> Result<Vec<Option<i32>>> {
    // `None` until a time is seen, and `Some(None)` once one has no zone.
    let mut offsets: Vec<Option<Option<i32>>> = vec![None; table.columns.len()];
    for batch in table.batches() {
        for (cells, offset) in batch?.columns.iter().zip(&mut offsets) {
            if let Data::Times(times) = &cells.data
                && *offset != Some(None)
            {
                *offset = Some(times.start.utc_offset());
            }
        }
    }
    Ok(offsets.into_iter().map(Option::flatten).collect())
}
