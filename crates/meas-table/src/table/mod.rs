//! A dataset as rows and columns, produced a batch at a time. The writers print it.

mod axes;
mod batch;
mod battery;
mod join;
mod labels;
mod listing;
mod long;
mod options;
mod wide;

use std::{fmt, sync::Arc};

use meas_core::{Recording, Result, Value, Warning};
use meas_signal::{Dataset, NamedRecording, Selection};

#[cfg(any(feature = "arrow", feature = "excel"))]
pub(crate) use self::batch::Content;
#[cfg(feature = "arrow")]
pub(crate) use self::batch::Times;
use self::batch::{Rows, Shape};
pub use self::options::{Layout, TableOptions, TimeUnit};
pub(crate) use self::{
    batch::{Batch, Batches, Cells, Column, Data},
    labels::Labels,
};

/// A dataset laid out in rows and columns. Holds no values: they are read as the rows are written.
#[derive(Clone)]
#[cfg_attr(not(feature = "arrow"), expect(dead_code, reason = "only Arrow has metadata"))]
pub struct Table {
    pub(crate) dataset: Dataset,
    pub(crate) labels: Labels,
    layout: Layout,
    pub(crate) time_unit: TimeUnit,
    pub(crate) columns: Vec<Column>,
    rows: Arc<dyn Rows>,
    warnings: Vec<Warning>,
}

impl Table {
    /// Lays out `dataset` as one table.
    ///
    /// # Errors
    ///
    /// If the options contradict each other or do not suit the channels, or an x cannot be read.
    pub fn new(dataset: impl Into<Dataset>, options: &TableOptions) -> Result<Self> {
        let dataset = dataset.into();
        let channels = dataset.recording().channels();
        options.check(dataset.is_resampled())?;
        let layout = match options.layout {
            Some(layout) => layout,
            None if options.describe => Layout::Long,
            None if Self::has_cells(&dataset)? => Layout::Cells,
            // Resampling is asked for in order to get one table.
            None if dataset.is_resampled() || options.clock => Layout::Wide,
            None if axes::share_an_axis(channels)? => Layout::Wide,
            None => Layout::Long,
        };
        let labels = Labels::new(&dataset, layout);
        Self::lay_out(dataset, labels, layout, options)
    }

    /// Lays out `dataset` as a wide table for each x axis, in the order of their first channels.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn per_axis(dataset: &Dataset, options: &TableOptions) -> Result<Vec<Self>> {
        options.check(dataset.is_resampled())?;
        let recording = dataset.recording();
        // Labels that are distinct in the whole tell the channels apart across the tables too.
        let labels = Labels::new(dataset, Layout::Wide);
        let bare = recording.clone().with_channels(Vec::new());
        let table = |positions: Vec<usize>| {
            let channels = positions.iter().map(|&at| recording.channels()[at].clone());
            let part = bare.clone().with_channels(channels.collect());
            let part = NamedRecording::new(dataset.name(), dataset.format_name(), part);
            let part = Dataset::new(&[part], &Selection::default())?;
            Self::lay_out(part, labels.subset(&positions), Layout::Wide, options)
        };
        axes::partition(recording.channels())?.into_iter().map(table).collect()
    }

    /// Rows that are given as they are. Each column has the type of the value beside its name.
    ///
    /// # Errors
    ///
    /// Never, in practice: it lays out a dataset of no channels.
    pub fn of_rows(
        name: &str,
        columns: &[(&str, Value)],
        rows: &[Vec<Option<Value>>],
    ) -> Result<Self> {
        let nothing = NamedRecording::new(name, "rows", Recording::default());
        let dataset = Dataset::new(&[nothing], &Selection::default())?;
        let Shape { columns, rows, warnings } = listing::shape(columns, rows);
        let (layout, time_unit) = (Layout::Wide, TimeUnit::default());
        let labels = Labels::new(&dataset, layout);
        Ok(Self { dataset, labels, layout, time_unit, columns, rows, warnings })
    }

    /// Whether the cells layout is the dataset's by default.
    pub(crate) fn has_cells(dataset: &Dataset) -> Result<bool> {
        Ok(!dataset.is_resampled() && battery::are_readings(dataset.recording().channels())?)
    }

    /// This table with clock times for x, if it is wide and its x counts from one known time.
    #[cfg(feature = "excel")]
    pub(crate) fn on_clock(&self, options: &TableOptions) -> Option<Self> {
        self.columns.first()?.start?;
        let options = options.clone().with_clock(true);
        Self::lay_out(self.dataset.clone(), self.labels.clone(), self.layout, &options).ok()
    }

    fn lay_out(
        dataset: Dataset,
        labels: Labels,
        layout: Layout,
        options: &TableOptions,
    ) -> Result<Self> {
        let channels = dataset.recording().channels();
        let Shape { columns, rows, warnings } = match layout {
            Layout::Wide => wide::shape(channels, &labels, options)?,
            Layout::Long => long::shape(&dataset, &labels, options)?,
            Layout::Cells => battery::shape(channels, options)?,
        };
        let time_unit = options.time_unit.unwrap_or_default();
        Ok(Self { dataset, labels, layout, time_unit, columns, rows, warnings })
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
