//! The wide layout: x, then a column for each channel.

use std::{ops::Range, sync::Arc};

use meas_core::{
    Channel, ChannelKind, Error, Event, Result, SampleType, Segments, Series, Source, Timestamp,
    Warning,
};
use meas_signal::clock::alignment_warning;

use super::{
    axes::{Frame, lanes},
    batch::{Batch, Batches, Cells, Column, Content, Data, Rows, Shape, batch_rows, pieces},
    join::{Join, Share},
    labels::{Labels, make_distinct},
    options::TableOptions,
};

/// A column after x.
enum Trace {
    Numbers(Series),
    Texts(Box<Channel>),
    /// Each event's trigger time, in seconds after the first.
    Triggers(Timestamp, Series),
}

impl Trace {
    fn content(&self) -> Content {
        match self {
            Self::Numbers(values) => Content::of(values),
            Self::Texts(_) => Content::Texts,
            Self::Triggers(..) => Content::Times,
        }
    }

    fn slice(&self, range: Range<u64>) -> Data {
        match self {
            Self::Numbers(values) => Data::Numbers(values.slice(range)),
            Self::Texts(channel) => Data::Texts(Box::new(channel.slice(range))),
            Self::Triggers(first, seconds) => Data::times(Some(*first), seconds.slice(range), 1.0),
        }
    }
}

struct Wide {
    /// The distinct x axes.
    lanes: Vec<Series>,
    /// Each with its lane; an empty channel has none.
    traces: Vec<(Option<usize>, Trace)>,
    /// The start and the seconds per unit, if x is shown as clock time.
    clock: Option<(Timestamp, f64)>,
}

pub(super) fn shape(
    channels: &[Channel],
    labels: &Labels,
    options: &TableOptions,
) -> Result<Shape> {
    let frame = Frame::new(channels, options.clock);
    let (lanes, lane_of) = lanes(channels, &frame)?;
    let clock = frame.start.zip(frame.seconds_per_unit()).filter(|_| options.clock);
    if options.clock && clock.is_none() {
        return Err(Error::invalid("clock times need a start time and a time axis"));
    }
    let (x_name, x_unit) = frame.name_and_unit();
    let mut columns = vec![match (clock, &lanes[..]) {
        (Some(_), _) => Column::new("time", "", Content::Times),
        (None, [only]) => Column::new(x_name, x_unit, Content::of(only)),
        (None, _) => Column::new(x_name, x_unit, Content::Numbers(SampleType::F64)),
    }];
    columns[0].start = frame.start;

    columns.reserve_exact(channels.len());
    let mut traces = Vec::with_capacity(channels.len());
    let mut add =
        |name: String, unit: &str, channel: Option<usize>, lane: Option<usize>, trace: Trace| {
            columns.push(Column { channel, ..Column::new(name, unit, trace.content()) });
            traces.push((lane, trace));
        };
    let filled = || channels.iter().filter(|channel| !channel.is_empty());
    let shared = frame.model.filter(|_| lanes.len() == 1);
    let has_shared_events =
        shared.is_some_and(|model| filled().all(|one| one.events() == model.events()));
    let has_shared_rows =
        shared.is_some_and(|model| filled().all(|one| one.segments() == model.segments()));
    if let Some(model) = shared {
        for (name, unit, trace) in divisions(model, has_shared_events, has_shared_rows) {
            add(name.to_owned(), unit, None, Some(0), trace);
        }
    }
    for (index, (channel, lane)) in channels.iter().zip(lane_of).enumerate() {
        let label = &labels.channels[index];
        let (values, unit) = options.values(channel.values(), channel.unit());
        let trace = match channel.kind() {
            ChannelKind::Text => Trace::Texts(Box::new(channel.clone())),
            _ => Trace::Numbers(values),
        };
        add(label.to_string(), unit, Some(index), lane, trace);
        if let Some(second) = channel.second_part() {
            let (values, unit) = options.values(second.values(), second.unit());
            add(format!("{label}.{}", second.name()), unit, None, lane, Trace::Numbers(values));
        }
        for (name, unit, trace) in divisions(channel, !has_shared_events, !has_shared_rows) {
            add(format!("{label}.{name}"), unit, None, lane, trace);
        }
    }
    make_distinct(columns.iter_mut().map(|column| &mut column.name));

    let mixed = "the x axes have different units; they are joined on the bare numbers";
    let warnings = match frame.on_clock {
        true => alignment_warning(channels.iter()),
        false => (!frame.has_one_unit).then(|| Warning::new(mixed)),
    };
    let warnings = warnings.into_iter().collect();
    Ok(Shape { columns, rows: Arc::new(Wide { lanes, traces, clock }), warnings })
}

/// The columns that say which event and which row each value is in, with their names and units.
fn divisions(channel: &Channel, events: bool, rows: bool) -> Vec<(&'static str, &str, Trace)> {
    let mut columns = Vec::new();
    if let (true, [first, ..]) = (events, channel.events()) {
        let numbers =
            Series::lazy(EventNumbers(channel.events().to_vec()), SampleType::U32, channel.len());
        columns.push(("event", "", Trace::Numbers(numbers)));
        if let Some(first) = first.start() {
            let seconds = Series::concat(channel.events().iter().map(|event| {
                let after = event.start().map_or(f64::NAN, |own| own.seconds_since(first));
                Series::uniform(after, 0.0, event.range().end - event.range().start)
            }));
            columns.push(("trigger_time", "", Trace::Triggers(first, seconds)));
        }
    }
    if let Some(segments) = channel.segments().filter(|_| rows) {
        let z = Series::lazy(ZValues(segments.clone()), SampleType::F64, channel.len());
        columns.push(("z", segments.unit(), Trace::Numbers(z)));
    }
    columns
}

/// For each value, the number of its event, from 1.
struct EventNumbers(Vec<Event>);

impl Source for EventNumbers {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let number =
            |position| self.0.partition_point(|event| event.range().start <= position) as u32;
        Ok(range.map(number).collect::<Vec<u32>>().into())
    }
}

struct ZValues(Segments);

impl Source for ZValues {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        Ok(range.map(|position| self.0.z(position / self.0.length())).collect::<Vec<f64>>().into())
    }
}

impl Rows for Wide {
    fn batches(self: Arc<Self>) -> Batches {
        let size = batch_rows(self.traces.len() + 1);
        if let [only] = &self.lanes[..] {
            let (x, len) = (only.clone(), only.len());
            return Box::new(pieces(0..len, size).map(move |range| {
                let progress = range.end as f64 / len as f64;
                Ok(self.batch(x.slice(range.clone()), &[Share { range, present: None }], progress))
            }));
        }
        let joined = Join::new(self.lanes.clone(), size as usize);
        Box::new(joined.map(move |rows| {
            rows.map(|rows| self.batch(rows.x.into(), &rows.shares, rows.progress))
        }))
    }
}

impl Wide {
    fn batch(&self, x: Series, shares: &[Share], progress: f64) -> Batch {
        let rows = x.len() as usize;
        let first = match self.clock {
            Some((start, per_unit)) => Data::times(Some(start), x, per_unit),
            None => Data::Numbers(x),
        };
        let rest = self.traces.iter().map(|(lane, trace)| match lane.map(|lane| &shares[lane]) {
            Some(share) if !share.range.is_empty() => {
                Cells { data: trace.slice(share.range.clone()), present: share.present.clone() }
            }
            _ => Data::Empty.into(),
        });
        Batch { rows, columns: std::iter::once(first.into()).chain(rest).collect(), progress }
    }
}
