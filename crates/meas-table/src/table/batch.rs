//! What a layout gives to a writer: columns, and their cells for some rows at a time.

use std::{ops::Range, sync::Arc};

use meas_core::{Channel, Result, SampleType, Series, Timestamp, Warning};

/// Cells in a batch: enough to keep a thread busy, few enough to stay in its cache.
const BATCH_CELLS: usize = 1 << 17;

/// What a layout makes of a dataset.
pub(super) struct Shape {
    pub(super) columns: Vec<Column>,
    pub(super) rows: Arc<dyn Rows>,
    pub(super) warnings: Vec<Warning>,
}

pub(super) trait Rows: Send + Sync {
    fn batches(self: Arc<Self>) -> Batches;
}

pub(crate) type Batches = Box<dyn Iterator<Item = Result<Batch>> + Send>;

#[derive(Clone)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) unit: String,
    pub(crate) content: Content,
    /// On the x column: the time that it counts from.
    pub(crate) start: Option<Timestamp>,
    /// The position in the dataset of the channel whose values these are.
    #[cfg_attr(
        not(feature = "arrow"),
        expect(dead_code, reason = "only Arrow has field metadata")
    )]
    pub(crate) channel: Option<usize>,
}

impl Column {
    pub(super) fn new(name: impl Into<String>, unit: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), unit: unit.into(), content, start: None, channel: None }
    }

    /// The name with the unit, and for x the start time, for formats that have no other place for them.
    pub(crate) fn heading(&self) -> String {
        let name = match self.start.filter(|_| self.content != Content::Times) {
            Some(start) => format!("{} since {start}", self.name),
            None => self.name.clone(),
        };
        if self.unit.is_empty() && !name.ends_with(']') {
            name
        } else {
            format!("{name} [{}]", self.unit)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Numbers(SampleType),
    Texts,
    Times,
}

impl Content {
    pub(super) fn of(series: &Series) -> Self {
        Self::Numbers(series.value_type())
    }
}

/// Some consecutive rows.
pub(crate) struct Batch {
    pub(crate) rows: usize,
    pub(crate) columns: Vec<Cells>,
    /// How much of the table is done after this batch, from 0 to 1.
    pub(crate) progress: f64,
}

/// One column of a batch.
#[derive(Clone)]
pub(crate) struct Cells {
    pub(crate) data: Data,
    /// Which rows have a cell, if not all; `data` holds only theirs.
    pub(crate) present: Option<Arc<[bool]>>,
}

#[derive(Clone)]
pub(crate) enum Data {
    Empty,
    Numbers(Series),
    /// A slice of a text channel.
    Texts(Box<Channel>),
    Constant(Arc<str>),
    Times(Times),
}

/// The times `start + x * seconds_per_unit`.
#[derive(Clone)]
pub(crate) struct Times {
    pub(crate) start: Timestamp,
    pub(crate) x: Series,
    pub(crate) seconds_per_unit: f64,
}

impl Times {
    #[cfg(feature = "arrow")]
    pub(crate) fn get(&self, row: u64) -> Result<Option<Timestamp>> {
        Ok(self.start.add_seconds(self.x.get(row)? * self.seconds_per_unit))
    }

    pub(crate) fn read(&self) -> Result<impl Iterator<Item = Option<Timestamp>>> {
        Ok(self.x.to_vec()?.into_iter().map(|x| self.start.add_seconds(x * self.seconds_per_unit)))
    }
}

impl Data {
    /// `rows` times the same time.
    pub(super) fn repeated_time(time: Option<Timestamp>, rows: u64) -> Self {
        Self::times(time, Series::uniform(0.0, 0.0, rows), 0.0)
    }

    pub(super) fn times(start: Option<Timestamp>, x: Series, seconds_per_unit: f64) -> Self {
        start.map_or(Self::Empty, |start| Self::Times(Times { start, x, seconds_per_unit }))
    }
}

impl From<Data> for Cells {
    fn from(data: Data) -> Self {
        Self { data, present: None }
    }
}

pub(super) fn batch_rows(columns: usize) -> u64 {
    (BATCH_CELLS / columns.max(1)).max(16) as u64
}

/// `range` in pieces of at most `size`.
pub(super) fn pieces(range: Range<u64>, size: u64) -> impl Iterator<Item = Range<u64>> {
    let end = range.end;
    range.step_by(size as usize).map(move |start| start..end.min(start.saturating_add(size)))
}
