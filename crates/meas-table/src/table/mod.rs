//! A dataset as rows and columns, produced a batch at a time. CSV, Parquet and Arrow print it.

mod battery;
mod join;
mod labels;
mod long;
mod wide;

use std::{fmt, str::FromStr, sync::Arc};

use meas_core::{Channel, Error, Result, SampleType, Scale, Series, Timestamp, Warning};
use meas_signal::Dataset;

pub(crate) use self::labels::Labels;

/// Cells in a batch: enough to keep a thread busy, few enough to stay in its cache.
const BATCH_CELLS: usize = 1 << 17;

/// The shape of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// x, then a column for each channel. Channels on different axes are joined on x.
    Wide,
    /// A row for each value: file, group, channel, unit, x, time, value.
    Long,
    /// A row for each battery, date and cell, with a column for each quantity.
    Cells,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Wide => "wide",
            Self::Long => "long",
            Self::Cells => "cells",
        })
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ([Self::Wide, Self::Long, Self::Cells]
            .into_iter()
            .find(|layout| layout.to_string() == name))
        .ok_or_else(|| Error::invalid(format!("expected wide, long or cells, found {name:?}")))
    }
}

/// How a dataset becomes a table.
#[derive(Clone, Debug, Default)]
pub struct TableOptions {
    pub(crate) layout: Option<Layout>,
    pub(crate) stored: bool,
    clock: bool,
}

impl TableOptions {
    /// Fixes the layout. By default it is cells for batteries, wide for one x axis, and else long.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Gives the values as they are stored, with no scale applied.
    #[must_use]
    pub fn with_stored(self, stored: bool) -> Self {
        Self { stored, ..self }
    }

    /// Makes the first column of a wide table clock times, instead of x.
    #[must_use]
    pub fn with_clock(self, clock: bool) -> Self {
        Self { clock, ..self }
    }

    #[doc(hidden)]
    pub fn check(&self, is_resampled: bool) -> Result<()> {
        match self.stored && is_resampled {
            true => {
                Err(Error::invalid("resampled values are computed, so there are no stored ones"))
            }
            false => Ok(()),
        }
    }

    /// The values to print, and their unit: stored numbers have none if a scale belongs to them.
    pub(crate) fn values<'a>(&self, series: &Series, unit: &'a str) -> (Series, &'a str) {
        let is_scaled = series.missing_marker().is_some()
            || series.scale().is_some_and(|scale| scale != Scale::linear(1.0, 0.0));
        if self.stored && is_scaled { (series.unscaled(), "") } else { (series.clone(), unit) }
    }
}

/// A dataset laid out in rows and columns. Holds no values: they are read as the rows are written.
#[derive(Clone)]
#[cfg_attr(not(feature = "arrow"), expect(dead_code, reason = "only Arrow has metadata"))]
pub struct Table {
    pub(crate) dataset: Dataset,
    pub(crate) labels: Labels,
    layout: Layout,
    pub(crate) columns: Vec<Column>,
    rows: Arc<dyn Rows>,
    warnings: Vec<Warning>,
}

/// What a layout makes of a dataset.
struct Shape {
    columns: Vec<Column>,
    rows: Arc<dyn Rows>,
    warnings: Vec<Warning>,
}

trait Rows: Send + Sync {
    fn batches(self: Arc<Self>) -> Batches;
}

pub(crate) type Batches = Box<dyn Iterator<Item = Result<Batch>> + Send>;

impl Table {
    /// Lays out `dataset`.
    pub fn new(dataset: impl Into<Dataset>, options: &TableOptions) -> Result<Self> {
        let dataset = dataset.into();
        let channels = dataset.recording().channels();
        options.check(dataset.is_resampled())?;
        let sets = match options.layout {
            None if dataset.is_resampled() => None,
            None | Some(Layout::Cells) => battery::sets(channels)?,
            Some(_) => None,
        };
        let layout = match options.layout {
            Some(layout) => layout,
            None if sets.is_some() => Layout::Cells,
            // Resampling is asked for in order to get one table.
            None if dataset.is_resampled() || options.clock => Layout::Wide,
            None if wide::share_an_axis(channels)? => Layout::Wide,
            None => Layout::Long,
        };
        let labels = Labels::new(&dataset, layout);
        let Shape { columns, rows, warnings } = match layout {
            Layout::Wide => wide::shape(channels, &labels, options)?,
            Layout::Long => long::shape(&dataset, &labels, options)?,
            Layout::Cells => battery::shape(channels, sets, options)?,
        };
        Ok(Self { dataset, labels, layout, columns, rows, warnings })
    }

    /// The layout, whether it was asked for or chosen.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// What the layout has no place for.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn batches(&self) -> Batches {
        self.rows.clone().batches()
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table").field("layout", &self.layout).finish_non_exhaustive()
    }
}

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
    fn new(name: impl Into<String>, unit: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), unit: unit.into(), content, start: None, channel: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Numbers(SampleType),
    Texts,
    Times,
}

impl Content {
    fn of(series: &Series) -> Self {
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
    /// The times `start + x * seconds_per_unit`.
    Times {
        start: Timestamp,
        x: Series,
        seconds_per_unit: f64,
    },
}

impl Data {
    /// `rows` times the same time.
    fn repeated_time(time: Option<Timestamp>, rows: u64) -> Self {
        Self::times(time, Series::uniform(0.0, 0.0, rows), 0.0)
    }

    fn times(start: Option<Timestamp>, x: Series, seconds_per_unit: f64) -> Self {
        start.map_or(Self::Empty, |start| Self::Times { start, x, seconds_per_unit })
    }
}

impl From<Data> for Cells {
    fn from(data: Data) -> Self {
        Self { data, present: None }
    }
}

fn batch_rows(columns: usize) -> u64 {
    (BATCH_CELLS / columns.max(1)).max(16) as u64
}

/// `range` in pieces of at most `size`.
fn pieces(range: std::ops::Range<u64>, size: u64) -> impl Iterator<Item = std::ops::Range<u64>> {
    let end = range.end;
    range.step_by(size as usize).map(move |start| start..end.min(start.saturating_add(size)))
}
