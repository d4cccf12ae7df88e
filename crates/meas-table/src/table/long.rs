//! The long layout: a row for each value, with the same columns for every format.

use std::{ops::Range, sync::Arc};

use meas_core::{
    Channel, ChannelKind, Result, SampleType, Series, Timestamp, Warning, warnings::warning_for,
};
use meas_signal::{Dataset, clock::stretches};

use super::{
    Batch, Batches, Column, Content, Data, Labels, Rows, Shape, TableOptions, batch_rows, pieces,
};

/// From here on, not every whole number is a double.
const LARGEST_EXACT_INTEGER: f64 = (1_u64 << 53) as f64;

/// Rows that share a file, a group, a channel, a unit and a start.
struct Run {
    constants: [Data; 4],
    start: Option<Timestamp>,
    seconds_per_unit: Option<f64>,
    x: Series,
    values: Series,
}

struct Runs(Vec<Run>);

pub(super) fn shape(dataset: &Dataset, labels: &Labels, options: &TableOptions) -> Result<Shape> {
    let mut runs = Vec::new();
    let channels = dataset.recording().channels();
    for (index, channel) in
        channels.iter().enumerate().filter(|(_, one)| one.kind() != ChannelKind::Text)
    {
        let label = &labels.channels[index];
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
                start,
                seconds_per_unit: channel.x().seconds_per_unit(),
                x: channel.x().values().slice(range.clone()),
                values: values.slice(range),
            }));
        }
    }
    let real = Content::Numbers(SampleType::F64);
    let columns =
        (["file", "group", "channel", "unit"].map(|name| (name, Content::Texts)).into_iter())
            .chain([("x", real), ("time", Content::Times), ("value", real)])
            .map(|(name, content)| Column::new(name, "", content));
    Ok(Shape {
        columns: columns.collect(),
        rows: Arc::new(Runs(runs)),
        warnings: left_out(channels)?,
    })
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

impl Rows for Runs {
    fn batches(self: Arc<Self>) -> Batches {
        let total: f64 = self.0.iter().map(|run| run.values.len() as f64).sum();
        let mut done = 0.0;
        let runs = self.clone();
        let ranges = (0..self.0.len()).flat_map(move |run| {
            pieces(0..runs.0[run].values.len(), batch_rows(7)).map(move |range| (run, range))
        });
        Box::new(ranges.map(move |(run, range)| {
            done += (range.end - range.start) as f64;
            Ok(self.0[run].batch(range, done / total))
        }))
    }
}

impl Run {
    fn batch(&self, range: Range<u64>, progress: f64) -> Batch {
        let x = self.x.slice(range.clone());
        let rows = x.len();
        let time = match self.seconds_per_unit {
            Some(per_unit) => Data::times(self.start, x.clone(), per_unit),
            None => Data::repeated_time(self.start, rows),
        };
        let varying = [Data::Numbers(x), time, Data::Numbers(self.values.slice(range))];
        let columns = self.constants.iter().cloned().chain(varying).map(Into::into).collect();
        Batch { rows: rows as usize, columns, progress }
    }
}
