//! The long layout: a row for each value, with the same columns for every format.

use std::{borrow::Cow, ops::Range, sync::Arc};

use meas_core::{
    Channel, ChannelKind, Result, SampleType, Series, Timestamp, Warning, meaning::QuantityType,
    warnings::warning_for,
};
use meas_signal::{Dataset, clock::stretches};

use super::{
    batch::{Batch, Batches, Column, Content, Data, Rows, Shape, batch_rows, pieces},
    labels::Labels,
    options::TableOptions,
};

/// From here on, not every whole number is a double.
const LARGEST_EXACT_INTEGER: f64 = (1_u64 << 53) as f64;

/// Rows that share a file, a group, a channel, a unit and a start.
struct Run {
    constants: [Data; 4],
    /// `None` if the rows have no clock time.
    start: Option<Timestamp>,
    /// `None` if they all have that of the start.
    seconds_per_unit: Option<f64>,
    x: Series,
    values: Series,
    description: Option<Description>,
}

/// What a channel is, for the columns that are there on request.
#[derive(Clone)]
struct Description {
    phase: Data,
    quantity: Data,
    harmonic_order: Option<i64>,
}

impl Description {
    fn of(channel: &Channel) -> Self {
        let meaning = channel.meaning();
        let text =
            |label: Option<Cow<str>>| label.map_or(Data::Empty, |text| Data::Constant(text.into()));
        Self {
            phase: text(meaning.phase().map(|phase| phase.label())),
            quantity: text(meaning.quantity().map(|quantity| quantity.label())),
            harmonic_order: meaning.harmonic_order(),
        }
    }

    fn cells(&self, rows: usize) -> [Data; 3] {
        let order = self.harmonic_order.map(|order| Data::Numbers(vec![order; rows].into()));
        [self.phase.clone(), self.quantity.clone(), order.unwrap_or(Data::Empty)]
    }
}

struct Long {
    dataset: Dataset,
    labels: Labels,
    options: TableOptions,
}

pub(super) fn shape(dataset: &Dataset, labels: &Labels, options: &TableOptions) -> Result<Shape> {
    let real = Content::Numbers(SampleType::F64);
    let describing = [
        ("phase", Content::Texts),
        ("quantity", Content::Texts),
        ("harmonic_order", Content::Numbers(SampleType::I64)),
    ];
    let columns =
        (["file", "group", "channel", "unit"].map(|name| (name, Content::Texts)).into_iter())
            .chain([("x", real), ("time", Content::Times), ("value", real)])
            .chain(describing.into_iter().filter(|_| options.describe))
            .map(|(name, content)| Column::new(name, "", content));
    Ok(Shape {
        columns: columns.collect(),
        rows: Arc::new(Long {
            dataset: dataset.clone(),
            labels: labels.clone(),
            options: options.clone(),
        }),
        warnings: left_out(dataset.recording().channels())?,
    })
}

/// Whether the start tells when each value was measured: because x is time, or because all values
/// are one reading, as a spectrum or a battery's cells are. Cycles or metres take an unknown time.
fn has_clock_times(channel: &Channel) -> bool {
    use QuantityType::{MagDurTime, Phasor, ValueLog, Waveform};

    let x = channel.x();
    let unit = x.unit().trim().to_lowercase();
    let is_spectrum = unit.ends_with("hz") || ["ord", "order", "ordnung"].contains(&&*unit);
    if x.seconds_per_unit().is_some() || is_spectrum || matches!(x.name(), "cell" | "frequency") {
        return true;
    }
    match channel.meaning().quantity_type() {
        _ if unit.is_empty() && channel.len() == 1 => true,
        Some(Waveform | ValueLog | Phasor | MagDurTime) => false,
        // Curves, histograms and lists.
        Some(_) => unit != "cycles",
        // Values that are only numbered, in a set of readings that has a date.
        None => unit.is_empty() && channel.group().is_some_and(|group| group.start().is_some()),
    }
}

fn left_out(channels: &[Channel]) -> Result<Vec<Warning>> {
    let those = |what: &str, is_one: fn(&Channel) -> bool| {
        warning_for(what, channels.iter().filter(|channel| is_one(channel)).map(Channel::name))
    };
    let mut huge = Vec::new();
    for channel in channels {
        if matches!(channel.values().value_type(), SampleType::U64 | SampleType::I64) {
            let stats = channel.values().stats()?;
            let mut ends = stats.min().into_iter().chain(stats.max());
            huge.extend(ends.any(|end| end.abs() >= LARGEST_EXACT_INTEGER).then(|| channel.name()));
        }
    }
    let warnings = [
        those("empty channels have no rows in the long layout", Channel::is_empty),
        those("timed texts are left out of the long layout (wide and JSON have them)", |channel| {
            channel.kind() == ChannelKind::Text
        }),
        those("the z axis is left out of the long layout (wide and JSON have it)", |channel| {
            channel.segments().is_some()
        }),
        those("where x is not time, the rows have no clock time", |channel| {
            let has_start = stretches(channel).iter().any(|(_, start)| start.is_some());
            has_start && !channel.is_empty() && !has_clock_times(channel)
        }),
        those("events with no trigger time follow each other unmarked", |channel| {
            channel.events().iter().any(|event| event.start().is_none())
        }),
        warning_for(
            "whole numbers past 2^53 are rounded when the value column is read as doubles",
            huge,
        ),
    ];
    Ok(warnings.into_iter().flatten().collect())
}

impl Rows for Long {
    fn batches(self: Arc<Self>) -> Batches {
        let channels = self.dataset.recording().channels();
        let rows = |one: &Channel| match one.kind() {
            ChannelKind::Text => 0.0,
            _ => one.len() as f64 * if one.second_part().is_some() { 2.0 } else { 1.0 },
        };
        let (total, mut done) = (channels.iter().map(rows).sum::<f64>(), 0.0);
        let runs = (0..channels.len()).flat_map(move |index| self.runs(index));
        let batches = runs.flat_map(|run| {
            pieces(0..run.values.len(), batch_rows(7)).map(move |range| run.batch(range))
        });
        Box::new(batches.map(move |batch| {
            done += batch.rows as f64;
            Ok(Batch { progress: done / total, ..batch })
        }))
    }
}

impl Long {
    /// Made only when their turn comes, since a run takes more memory than its channel.
    fn runs(&self, index: usize) -> Vec<Run> {
        let Self { dataset, labels, options } = self;
        let (channel, label) = (&dataset.recording().channels()[index], &labels.channels[index]);
        let mut runs = Vec::new();
        if channel.kind() == ChannelKind::Text {
            return runs;
        }
        let description = options.describe.then(|| Description::of(channel));
        let is_dated = has_clock_times(channel);
        let second = (channel.second_part())
            .map(|part| (format!("{label}.{}", part.name()).into(), part.values(), part.unit()));
        for (label, values, unit) in
            [(label.clone(), channel.values(), channel.unit())].into_iter().chain(second)
        {
            let (values, unit) = options.values(values, unit);
            let constants = [
                Data::Constant(dataset.file_of(index).clone()),
                labels.groups[index].clone().map_or(Data::Empty, Data::Constant),
                Data::Constant(label),
                Data::Constant(unit.into()),
            ];
            runs.extend(stretches(channel).into_iter().map(|(range, start)| Run {
                constants: constants.clone(),
                start: start.filter(|_| is_dated),
                seconds_per_unit: channel.x().seconds_per_unit(),
                x: channel.x().values().slice(range.clone()),
                values: values.slice(range),
                description: description.clone(),
            }));
        }
        runs
    }
}

impl Run {
    fn batch(&self, range: Range<u64>) -> Batch {
        let x = self.x.slice(range.clone());
        let rows = x.len();
        let time = match self.seconds_per_unit {
            Some(per_unit) => Data::times(self.start, x.clone(), per_unit),
            None => Data::repeated_time(self.start, rows),
        };
        let varying = [Data::Numbers(x), time, Data::Numbers(self.values.slice(range))];
        let described = self.description.iter().flat_map(|about| about.cells(rows as usize));
        let data = self.constants.iter().cloned().chain(varying).chain(described);
        let columns = data.map(Into::into).collect();
        Batch { rows: rows as usize, columns, progress: 0.0 }
    }
}
