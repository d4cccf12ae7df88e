//! Resamples channels to one grid, lazily, and keeps what lies in the range.

mod between;
mod curve;
mod grid;
mod intervals;
mod kernel;
mod lowpass;
mod method;
mod sampling;

use std::ops::Range;

use meas_core::{
    Axis, Channel, ChannelKind, ErrorKind, Hint, Limits, Result, SampleType, Series, Setting,
    Timestamp, Warning, warnings::warning_for,
};

pub use self::{between::Between, curve::interpolated, method::Method};
use self::{between::looks_like_state, grid::Grid, sampling::Sampling};
use crate::{
    clock::{alignment_warning, earliest_start, rounding_slack, shared_origin, stretches, x_since},
    cut::cut,
    range::Window,
};

/// A step is coarser than a channel's own from this ratio on, which leaves room for jitter.
const COARSER: f64 = 1.01;

pub(crate) struct Resampler<'a> {
    pub(crate) step: f64,
    pub(crate) method: Option<Method>,
    pub(crate) max_gap: Option<f64>,
    pub(crate) limits: &'a Limits,
    pub(crate) window: Window,
}

/// What there is to say about a resampled channel.
#[derive(Clone, Copy, Default)]
struct Notes {
    is_text: bool,
    was_divided: bool,
    is_missed: bool,
    may_alias: bool,
    has_gap: bool,
    bridges_long_pause: bool,
    is_held_instead: bool,
    is_taken_for_state: bool,
}

/// Values that are resampled together.
struct Stretch {
    positions: Range<u64>,
    /// On the result's axis, as `ends` are.
    x: Vec<Series>,
    /// Of the range.
    ends: [f64; 2],
}

impl Resampler<'_> {
    /// A result for each channel, but none for texts. `is_typed` tells for each whether its input
    /// could have stored it as integers.
    pub(crate) fn all<'a>(
        &self,
        channels: impl Iterator<Item = &'a Channel> + Clone,
        is_typed: impl Iterator<Item = bool>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Option<Channel>>> {
        let origin = shared_origin(channels.clone());
        let (mut results, mut all_notes) = (Vec::new(), Vec::new());
        for (channel, is_typed) in channels.clone().zip(is_typed) {
            let mut notes =
                Notes { is_text: channel.kind() == ChannelKind::Text, ..Notes::default() };
            let result = (!notes.is_text)
                .then(|| self.one(channel, is_typed, origin, &mut notes))
                .transpose();
            results.push(
                result.map_err(|error| error.within(format!("resampling {:?}", channel.name())))?,
            );
            all_notes.push((channel.name(), notes));
        }

        let those = |what: &str, applies: fn(&Notes) -> bool| {
            warning_for(
                what,
                all_notes.iter().filter(|(_, notes)| applies(notes)).map(|(name, _)| *name),
            )
        };
        let filter = Hint::Use(Setting::Method, "lowpass".into(), "filters it out");
        let average = Hint::Use(Setting::Method, "mean".into(), "averages each step");
        let bridge = Hint::Choose(Setting::MaxGap, "sets the longest pause to bridge");
        let line = Hint::Use(Setting::Method, "linear".into(), "interpolates them");
        let found = [
            alignment_warning(channels),
            those("timed texts cannot be resampled and are left out", |notes| notes.is_text),
            those("resampling leaves events and rows unmarked in", |notes| notes.was_divided),
            those("no multiple of the step lies within", |notes| notes.is_missed),
            those("the step is coarser than their own, so what is faster will alias in", |notes| {
                notes.may_alias
            })
            .map(|warning| warning.with_hint(filter).with_hint(average)),
            those("pauses stay empty in", |notes| notes.has_gap)
                .map(|warning| warning.with_hint(bridge.clone())),
            those("with no steady rate, even long pauses are bridged in", |notes| {
                notes.bridges_long_pause
            })
            .map(|warning| warning.with_hint(bridge)),
            those(
                "whole numbers with no unit are taken for states, and hold their value",
                |notes| notes.is_taken_for_state,
            )
            .map(|warning| warning.with_hint(line)),
            those("these are states, and hold their value", |notes| notes.is_held_instead),
        ];
        warnings.extend(found.into_iter().flatten());
        Ok(results)
    }

    fn one(
        &self,
        channel: &Channel,
        is_typed: bool,
        origin: Option<Timestamp>,
        notes: &mut Notes,
    ) -> Result<Channel> {
        match self.resampled(channel, is_typed, origin, notes) {
            // An x that turns back, as a clock does in autumn, may still rise within the range.
            Err(error) if error.kind() == ErrorKind::Invalid && !self.window.is_everything() => {
                self.resampled(&cut(channel, &self.window)?, is_typed, origin, notes)
            }
            result => result,
        }
    }

    fn resampled(
        &self,
        channel: &Channel,
        is_typed: bool,
        origin: Option<Timestamp>,
        notes: &mut Notes,
    ) -> Result<Channel> {
        let between = Between::points_of(channel);
        // This is a guess, so any method that is named counts before it.
        let is_taken_for_state = !is_typed
            && self.method.is_none()
            && between == Between::Line
            && looks_like_state(channel)?;
        let method = match (self.method, between) {
            _ if is_taken_for_state => Method::Hold,
            (Some(extreme @ (Method::Min | Method::Max)), _) => extreme,
            (_, Between::Hold) => Method::Hold,
            (named, _) => named.unwrap_or(Method::Linear),
        };
        let second = channel.second_part().map(|part| match part.is_phase() {
            true if self.method.is_none() => (part, Between::Hold),
            true => (part, Between::angles(part.values(), part.unit(), true)),
            false => (part, Between::Line),
        });

        let (mut points, mut values, mut second_values) = (Vec::new(), Vec::new(), Vec::new());
        for Stretch { positions, x, ends } in self.stretches(channel, origin, method)? {
            let sampling = Sampling::new(&Series::concat(x))?
                .with_noise(storage_error(channel, &positions)?)
                .with_gaps(self.max_gap)?;
            let grid =
                Grid::new(&sampling, self.step, method.is_over_intervals(), ends, self.limits)?;
            notes.is_missed |= grid.misses;
            if grid.len() == 0 {
                continue;
            }
            let is_coarser = sampling.usual_step().is_some_and(|own| self.step > own * COARSER);
            notes.may_alias |= is_coarser && self.method.is_none() && between != Between::Hold;
            if self.max_gap.is_none() && !method.is_over_intervals() {
                notes.has_gap |= sampling.has_gap(ends, self.step)?;
                notes.bridges_long_pause |=
                    method != Method::Hold && sampling.bridges_long_pause(ends, self.step)?;
            }
            let on_grid = |y: &Series, between| {
                self.on_grid(&sampling, y.slice(positions.clone()), &grid, method, between)
            };
            values.push(on_grid(channel.values(), between));
            second_values.extend(second.map(|(part, between)| on_grid(part.values(), between)));
            points.push(grid.points());
        }
        let has_values = !values.is_empty();
        notes.is_missed &= !has_values;
        notes.was_divided =
            has_values && (!channel.events().is_empty() || channel.segments().is_some());
        notes.is_taken_for_state = has_values && is_taken_for_state;
        notes.is_held_instead = has_values && self.method.is_some_and(|named| named != method);

        let (x, values) = (Series::concat(points), Series::concat(values));
        let mut result = match channel.x().seconds_per_unit() {
            Some(_) => {
                let start = earliest_start([channel]).and(origin);
                channel.clone().with_data(Axis::time(x), values).with_start(start)
            }
            None => channel.clone().with_data(channel.x().clone().with_values(x), values),
        };
        if let Some((part, _)) = second {
            result =
                result.with_second_part(part.clone().with_values(Series::concat(second_values)));
        }
        Ok(result)
    }

    /// Each event is resampled on its own, so that no values are made up for the time between two.
    /// Only those that reach into one interval are summed up together.
    fn stretches(
        &self,
        channel: &Channel,
        origin: Option<Timestamp>,
        method: Method,
    ) -> Result<Vec<Stretch>> {
        let mut all: Vec<Stretch> = Vec::new();
        let mut latest = f64::NAN;
        let interval = |x: f64| ((x + rounding_slack(x)) / self.step).floor();
        for ((positions, x), (_, start)) in
            x_since(channel, origin).into_iter().zip(stretches(channel))
        {
            if x.is_empty() {
                continue;
            }
            let ends = self.window.ends_since(channel, start, origin)?;
            let first = x.get(0)?;
            let before = std::mem::replace(&mut latest, x.get(x.len() - 1)?);
            let shares_interval = method.is_over_intervals()
                && first >= before
                && interval(first) == interval(before);
            match all.last_mut().filter(|last| shares_interval && last.ends == ends) {
                Some(last) => {
                    last.positions.end = positions.end;
                    last.x.push(x);
                }
                None => all.push(Stretch { positions, x: vec![x], ends }),
            }
        }
        Ok(all)
    }

    fn on_grid(
        &self,
        sampling: &Sampling,
        y: Series,
        grid: &Grid,
        method: Method,
        between: Between,
    ) -> Series {
        let average = |y| match method {
            Method::Lowpass => lowpass::filtered(sampling, y, self.step, grid.first, grid.len()),
            _ => intervals::summed_up(sampling, y, &grid.edges, method),
        };
        let finest =
            sampling.steady_step.and(sampling.usual_step()).unwrap_or(sampling.shortest_step);
        let can_alias = self.step > finest + sampling.slack;
        match (method, between) {
            (Method::Hold, _) => curve::at(sampling, y, &grid.points(), Between::Hold),
            (Method::Linear, _) => curve::at(sampling, y, &grid.points(), between),
            (Method::Lowpass, _) if !can_alias => curve::at(sampling, y, &grid.points(), between),
            (Method::Mean | Method::Lowpass, Between::Arc(circle)) => circle.averaged(y, average),
            _ => average(y),
        }
    }
}

/// How far off the x at these positions may be, in the result's unit, for being stored as `f32`.
fn storage_error(channel: &Channel, positions: &Range<u64>) -> Result<f64> {
    let x = channel.x().values();
    if x.sample_type() != SampleType::F32 {
        return Ok(0.0);
    }
    let largest = x.get(positions.start)?.abs().max(x.get(positions.end - 1)?.abs());
    Ok(largest * channel.x().seconds_per_unit().unwrap_or(1.0) * f64::from(f32::EPSILON) / 2.0)
}
