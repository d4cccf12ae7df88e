//! Puts channels with different start times on one time axis. Not part of the stable interface.

use std::ops::Range;

use meas_core::{
    Channel, Result, SampleType, Scale, Series, Source, Timestamp, Warning, decimal,
    warnings::warning_for,
};

/// The stretches of a channel that each count from their own start: its events, or all of it.
pub fn stretches(channel: &Channel) -> Vec<(Range<u64>, Option<Timestamp>)> {
    match channel.events() {
        [] => vec![(0..channel.len(), channel.start())],
        events => events.iter().map(|event| (event.range(), event.start())).collect(),
    }
}

/// The earliest start of these channels or of their events.
pub fn earliest_start<'a>(channels: impl IntoIterator<Item = &'a Channel>) -> Option<Timestamp> {
    let starts = channels.into_iter().flat_map(stretches).filter_map(|(_, start)| start);
    starts.min_by_key(|start| start.utc_nanos())
}

/// The clock times of the first and the last value among these channels, if any has a clock.
pub fn span(channels: &[Channel]) -> Result<Option<[Timestamp; 2]>> {
    let mut times = Vec::new();
    for channel in channels.iter().filter(|one| !one.is_empty()) {
        let (x, events) = (channel.x(), channel.events());
        for (position, event) in [(0, events.first()), (channel.len() - 1, events.last())] {
            let start = event.map_or(channel.start(), |event| event.start());
            let seconds = x.values().get(position)? * x.seconds_per_unit().unwrap_or(0.0);
            times.extend(start.and_then(|start| start.add_seconds(seconds)));
        }
    }
    times.sort_by_key(|time| time.utc_nanos());
    Ok(times.first().zip(times.last()).map(|(first, last)| [*first, *last]))
}

/// What a shared time axis counts from: the earliest start of the channels that have values.
pub(crate) fn shared_origin<'a>(channels: impl Iterator<Item = &'a Channel>) -> Option<Timestamp> {
    earliest_start(channels.filter(|one| !one.is_empty()))
}

/// Names the channels whose place on a shared clock is a guess.
pub fn alignment_warning<'a>(
    channels: impl Iterator<Item = &'a Channel> + Clone,
) -> Option<Warning> {
    let timed = channels.filter(|one| !one.is_empty() && one.x().seconds_per_unit().is_some());
    let origin = earliest_start(timed.clone())?;
    let undated = timed.clone().filter(|one| earliest_start([*one]).is_none());
    let has_zone = |time: Timestamp| time.utc_offset().is_some();
    let unlike =
        timed.filter(|one| one.start().is_some_and(|own| has_zone(own) != has_zone(origin)));
    let message = "only some start times have a zone, so these are lined up by their bare clock";
    warning_for(
        &format!("with no start time, these are taken to begin at {origin}"),
        undated.map(Channel::name),
    )
    .or_else(|| warning_for(message, unlike.map(Channel::name)))
}

/// A channel's x in seconds after `origin`, stretch by stretch. An axis that is not time stays as it is.
pub fn x_since(channel: &Channel, origin: Option<Timestamp>) -> Vec<(Range<u64>, Series)> {
    let per_unit = channel.x().seconds_per_unit();
    let moved = |(range, start): (Range<u64>, Option<Timestamp>)| {
        let x = channel.x().values().slice(range.clone());
        let shift = seconds_after(origin, start);
        (range, per_unit.map_or_else(|| x.clone(), |per_unit| affine(&x, per_unit, shift)))
    };
    stretches(channel).into_iter().map(moved).collect()
}

/// [`x_since`] as one series.
pub fn whole_x_since(channel: &Channel, origin: Option<Timestamp>) -> Series {
    Series::concat(x_since(channel, origin).into_iter().map(|(_, x)| x))
}

fn affine(x: &Series, factor: f64, offset: f64) -> Series {
    struct ScaledValues(Series);

    impl Source for ScaledValues {
        fn fetch(&self, range: Range<u64>) -> Result<Series> {
            Ok(self.0.slice(range))
        }
    }

    match x.as_uniform() {
        _ if (factor, offset) == (1.0, 0.0) => x.clone(),
        Some((first, step)) => {
            let first = decimal::sum(decimal::product(first, factor), offset);
            Series::uniform(first, decimal::product(step, factor), x.len())
        }
        None => Series::lazy(ScaledValues(x.clone()), SampleType::F64, x.len())
            .with_scale(Scale::linear(factor, offset)),
    }
}

/// `x * factor + offset`, where even an uneven x gains no digits: 0.1 moved by 0.2 is 0.3.
pub fn moved(x: &Series, factor: f64, offset: f64) -> Series {
    struct Moved(Series, f64, f64);

    impl Source for Moved {
        fn fetch(&self, range: Range<u64>) -> Result<Series> {
            let &Self(ref x, factor, offset) = self;
            let mut values = x.slice(range).to_vec()?;
            if factor != 1.0 {
                values.iter_mut().for_each(|x| *x = decimal::product(*x, factor));
            }
            values.iter_mut().for_each(|x| *x = decimal::sum(*x, offset));
            Ok(values.into())
        }
    }

    if x.as_uniform().is_some() || (factor, offset) == (1.0, 0.0) {
        return affine(x, factor, offset);
    }
    Series::lazy(Moved(x.clone(), factor, offset), SampleType::F64, x.len())
}

/// Seconds from `origin` to `start`. What has no start is taken to begin at the origin.
pub(crate) fn seconds_after(origin: Option<Timestamp>, start: Option<Timestamp>) -> f64 {
    start.zip(origin).map_or(0.0, |(start, origin)| start.seconds_since(origin))
}

/// `seconds` in a unit that is `per_unit` seconds long.
pub fn in_units(seconds: f64, per_unit: f64) -> f64 {
    // A thousand is exact, where a thousandth is not.
    if per_unit < 1.0 {
        decimal::product(seconds, per_unit.recip().round())
    } else {
        seconds / per_unit
    }
}

/// How far two x values of this size may differ through rounding alone, as 3 × 0.1 and 0.3 do.
pub fn rounding_slack(magnitude: f64) -> f64 {
    if magnitude.is_finite() { magnitude.abs() * (8.0 * f64::EPSILON) } else { 0.0 }
}

/// The first position in `0..len` for which `is_before` is false, where it is true up to there.
///
/// # Errors
///
/// Those of `is_before`.
pub fn partition_point(len: u64, is_before: impl Fn(u64) -> Result<bool>) -> Result<u64> {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low + (high - low) / 2;
        if is_before(middle)? { low = middle + 1 } else { high = middle }
    }
    Ok(low)
}
