//! Sorts channels into records, each with one time base and a scale for every channel.

use std::collections::HashMap;

use meas_core::{
    Channel, ChannelKind, Error, Recording, Result, Series, Timestamp, Warning,
    warnings::warning_for,
};
use meas_signal::{
    clock::{earliest_start, whole_x_since},
    select::{Between, interpolated},
};

use super::{ComtradeData, ComtradeOptions};

/// What one pair of files holds.
pub(crate) struct Record {
    pub(super) options: ComtradeOptions,
    /// What `seconds` count from.
    pub(super) origin: Option<Timestamp>,
    pub(super) seconds: Series,
    /// Microseconds in one step of the `.dat`'s time stamps.
    pub(super) time_multiplier: f64,
    pub(super) analog: Vec<Analog>,
    pub(super) status: Vec<(Channel, Series)>,
}

/// A channel's values, and the scale `value = factor * sample + offset` that they are stored with.
pub(super) struct Analog {
    pub(super) channel: Channel,
    pub(super) values: Series,
    pub(super) factor: f64,
    pub(super) offset: f64,
    /// Of the stored samples.
    pub(super) range: [f64; 2],
}

/// The names of the channels that did not come through as they were.
#[derive(Default)]
struct Changes<'a> {
    interpolated: Vec<&'a str>,
    rounded: Vec<&'a str>,
}

pub(crate) fn records(
    recording: &Recording,
    options: ComtradeOptions,
) -> Result<(Vec<Record>, Vec<Warning>)> {
    let is_waveform = |channel: &Channel| channel.meaning().is_waveform();
    let has_waveforms = recording.channels().iter().any(|one| is_waveform(one) && !one.is_empty());
    let (taken, left): (Vec<&Channel>, Vec<&Channel>) =
        recording.channels().iter().partition(|channel| {
            let is_timed =
                channel.x().seconds_per_unit().is_some() && channel.kind() != ChannelKind::Text;
            is_timed && !channel.is_empty() && (is_waveform(channel) || !has_waveforms)
        });
    if taken.is_empty() {
        return Err(Error::invalid(
            "COMTRADE needs a channel with values over time, and there is none",
        ));
    }

    let mut observations: Vec<Vec<&Channel>> = Vec::new();
    let mut positions = HashMap::new();
    for channel in &taken {
        // Only an observation has a start; other groups were recorded together.
        let observation =
            channel.group().filter(|group| group.start().is_some()).map(|group| group.id());
        let position = *positions.entry(observation).or_insert(observations.len());
        observations.resize_with(observations.len().max(position + 1), Vec::new);
        observations[position].push(channel);
    }
    let mut changes = Changes::default();
    let records = observations.iter().map(|channels| Record::new(channels, options, &mut changes));
    let records: Vec<Record> = records.collect::<Result<_>>()?;

    let those = |is_one: fn(&Channel) -> bool| {
        taken.iter().filter(move |one| is_one(one)).map(|one| one.name())
    };
    let rounding = match options.data {
        ComtradeData::Float32 => "values are rounded to 32-bit floats".to_owned(),
        _ => format!(
            "values are rounded to 1 part in {} of their range",
            2.0 * options.largest_sample()
        ),
    };
    let warnings = [
        warning_for("left out, since they are not waveforms", left.iter().map(|one| one.name())),
        warning_for(
            "the second part of complex values is left out",
            those(|one| one.second_part().is_some()),
        ),
        warning_for(
            "with no start time, the record is dated 1970-01-01",
            those(|one| one.start().is_none()),
        ),
        warning_for("interpolated to the record's one time base", changes.interpolated),
        warning_for(&rounding, changes.rounded),
    ];
    Ok((records, warnings.into_iter().flatten().collect()))
}

impl Record {
    fn new<'a>(
        channels: &[&'a Channel],
        options: ComtradeOptions,
        changes: &mut Changes<'a>,
    ) -> Result<Self> {
        let origin = earliest_start(channels.iter().copied());
        let axes: Vec<Series> =
            channels.iter().map(|channel| whole_x_since(channel, origin)).collect();
        let seconds = time_base(&axes)?;
        let (mut analog, mut status) = (Vec::new(), Vec::new());
        for (&channel, x) in channels.iter().zip(&axes) {
            let mut values = channel.values().clone();
            if !x.has_same_values(&seconds)? {
                values = interpolated(x, values, &seconds, Between::points_of(channel))
                    .map_err(|error| error.within(format!("channel {:?}", channel.name())))?;
                changes.interpolated.push(channel.name());
            }
            // A status bit cannot be missing or have more than two states.
            let stats = values.stats()?;
            let is_binary = stats.count() == values.len()
                && stats.min() >= Some(0.0)
                && stats.max() <= Some(1.0);
            if channel.kind() == ChannelKind::Digital && is_binary {
                status.push((channel.clone(), values));
                continue;
            }
            let ends = [stats.min(), stats.max()].map(|end| end.unwrap_or(0.0));
            let (one, is_exact) = Analog::new(channel, values, ends, options)?;
            changes.rounded.extend((!is_exact).then(|| channel.name()));
            analog.push(one);
        }
        let time_multiplier = time_multiplier(&seconds, options)?;
        Ok(Self { options, origin, seconds, time_multiplier, analog, status })
    }
}

/// The one axis that all have; else the finest of their steps over all their ranges.
fn time_base(axes: &[Series]) -> Result<Series> {
    let mut shared = true;
    let (mut first, mut last, mut step) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
    for x in axes {
        shared &= x.has_same_values(&axes[0])?;
        let (own_first, own_last) = (x.get(0)?, x.get(x.len() - 1)?);
        let own_step =
            x.as_uniform().map_or((own_last - own_first) / (x.len() - 1) as f64, |(_, step)| step);
        (first, last) = (first.min(own_first), last.max(own_last));
        step = if own_step > 0.0 { step.min(own_step) } else { step };
    }
    if shared {
        return Ok(axes[0].clone());
    }
    let step = if step.is_finite() { step } else { (last - first).max(1e-6) };
    let len = ((last - first) / step + 1e-6).floor() + 1.0;
    // Otherwise two short captures that lie days apart would become gigabytes of gaps.
    if len > 1000.0 * axes.iter().map(|x| x.len() as f64).sum::<f64>() {
        return Err(Error::invalid(
            "the channels lie too far apart in time for one COMTRADE record; choose some",
        ));
    }
    Ok(Series::uniform(first, step, len as u64))
}

/// The power of ten that lets 32-bit time stamps reach the last sample, and tell close ones apart.
fn time_multiplier(seconds: &Series, options: ComtradeOptions) -> Result<f64> {
    let stats = seconds.stats()?;
    let span =
        stats.max().zip(stats.first()).map_or(f64::NAN, |(last, first)| (last - first) * 1e6);
    if stats.count() < seconds.len() || stats.min() < stats.first() || !span.is_finite() {
        return Err(Error::invalid(
            "COMTRADE needs a time for every sample, and none before the first",
        ));
    }
    if seconds.len() > u64::from(u32::MAX) && options.data != ComtradeData::Ascii {
        return Err(Error::invalid("binary COMTRADE holds at most 4,294,967,295 samples"));
    }
    let finest = (span / f64::from(u32::MAX - 1)).log10().ceil().max(-3.0);
    // Readers go by the rate if there is one, and most expect whole microseconds.
    let is_dense = seconds.as_uniform().is_none() && span < 100.0 * (seconds.len() - 1) as f64;
    Ok(10_f64.powf(if is_dense { finest } else { finest.max(0.0) }))
}

impl Analog {
    /// Also says whether the stored samples give the values back exactly.
    fn new(
        channel: &Channel,
        values: Series,
        [min, max]: [f64; 2],
        options: ComtradeOptions,
    ) -> Result<(Self, bool)> {
        if !(max - min).is_finite() {
            return Err(Error::invalid(format!(
                "COMTRADE cannot hold the infinite values of {:?}",
                channel.name()
            )));
        }
        if options.data == ComtradeData::Float32 && min.abs().max(max.abs()) > f32::MAX.into() {
            let name = channel.name();
            return Err(Error::invalid(format!(
                "32-bit floats cannot hold the values of {name:?}"
            )));
        }
        let largest = options.largest_sample();
        let own_scale = values.scale().map_or(Some((1.0, 0.0)), |scale| scale.as_linear());
        let own_scale =
            own_scale.filter(|(factor, _)| !values.sample_type().is_float() && *factor != 0.0);
        let fits = |&(factor, offset): &(f64, f64)| {
            [min, max].iter().all(|end| ((end - offset) / factor).round().abs() <= largest)
        };
        let ((factor, offset), is_exact) = match own_scale.filter(fits) {
            _ if options.data == ComtradeData::Float32 => (
                (1.0, 0.0),
                values.value_type().width() <= 2
                    || values.value_type() == meas_core::SampleType::F32,
            ),
            Some(scale) => (scale, true),
            None if min == max => ((1.0, min), true),
            None => (((max - min) / (2.0 * largest), min / 2.0 + max / 2.0), false),
        };
        let [a, b] = [min, max].map(|end| (end - offset) / factor);
        let range = match options.data {
            ComtradeData::Float32 => [a.floor(), b.ceil()],
            _ => [a.min(b).round(), a.max(b).round()],
        };
        Ok((Self { channel: channel.clone(), values, factor, offset, range }, is_exact))
    }
}
