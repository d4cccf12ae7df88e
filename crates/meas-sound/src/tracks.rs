//! Any recording as sound: evenly spaced channels of one rate, where ±1 is full scale.

use std::ops::Range;

use meas_core::{
    Channel, ChannelKind, Error, Recording, Result, Scale, Series, Value, Warning, names,
};
use rayon::prelude::*;

/// The largest 16-bit sample, so that a channel's peak is not clipped.
pub(super) const PEAK: f64 = 32_767.0 / 32_768.0;
/// How far, in steps, an x may lie from its place. Printed time stamps are rounded.
const JITTER: f64 = 0.25;
/// How many warnings of one kind are spelled out.
const NAMED: usize = 8;

pub(super) struct Tracks {
    /// Not all need be as long as `len`.
    pub(super) channels: Vec<Series>,
    pub(super) len: u64,
    pub(super) rate: u32,
    pub(super) loop_range: Option<Range<u32>>,
    pub(super) warnings: Vec<Warning>,
}

impl Tracks {
    /// `check_size` gets the channel count and the length before any value is read.
    pub(super) fn new(
        recording: &Recording,
        check_size: impl FnOnce(usize, u64) -> Result<()>,
    ) -> Result<Self> {
        let (texts, channels): (Vec<&Channel>, Vec<&Channel>) =
            recording.channels().iter().partition(|channel| channel.kind() == ChannelKind::Text);
        let Some(&longest) = channels.iter().rev().max_by_key(|channel| channel.len()) else {
            return Err(Error::invalid("there is no channel of numbers to make sound from"));
        };
        let len = longest.len();
        check_size(channels.len(), len)?;

        let timing = Timing::of(longest)?;
        let mut tracks =
            Self { channels: Vec::new(), len, rate: 0, loop_range: None, warnings: Vec::new() };
        tracks.set_rate(timing, longest)?;
        tracks.warn_of(texts, |_| Some("holds texts, and is left out".to_owned()));
        tracks.check_alignment(&channels, longest, timing)?;
        tracks.bring_to_full_scale(&channels)?;
        tracks.set_loop(recording, timing);
        Ok(tracks)
    }

    fn warn(&mut self, message: String) {
        self.warnings.push(Warning::new(message));
    }

    /// Warns of each channel of which `remark` has something to say.
    fn warn_of<'a>(
        &mut self,
        channels: impl IntoIterator<Item = &'a Channel>,
        mut remark: impl FnMut(&Channel) -> Option<String>,
    ) {
        let mut remarks = (channels.into_iter()).filter_map(|channel| {
            Some(format!("channel {:?} {}", channel.name(), remark(channel)?))
        });
        remarks.by_ref().take(NAMED).for_each(|remark| self.warn(remark));
        if let more @ 1.. = remarks.count() {
            self.warn(format!("the like goes for {more} more channels"));
        }
    }

    fn set_rate(&mut self, timing: Timing, channel: &Channel) -> Result<()> {
        let exact = timing.step.recip();
        if exact.round() > f64::from(u32::MAX) {
            return Err(Error::invalid(format!("a rate of {exact} Hz is too high for sound")));
        }
        self.rate = (exact.round() as u32).max(1);
        if channel.x().seconds_per_unit().is_none() {
            self.warn(format!(
                "x is not a time (its unit is {:?}); took it as seconds",
                channel.x().unit()
            ));
        }
        if (f64::from(self.rate) / exact - 1.0).abs() > 1e-7 {
            self.warn(format!(
                "the rate of {exact} Hz is not whole; it is written as {} Hz",
                self.rate
            ));
        }
        Ok(())
    }

    fn check_alignment(
        &mut self,
        channels: &[&Channel],
        longest: &Channel,
        timing: Timing,
    ) -> Result<()> {
        let mut shifts = Vec::new();
        for channel in channels {
            let own = if channel.len() < 2 { timing } else { Timing::of(channel)? };
            if (own.step / timing.step - 1.0).abs() * channel.len() as f64 > 2.0 * JITTER {
                return Err(Error::invalid(format!(
                    "sound has one rate, but channel {:?} has {} Hz and channel {:?} has {} Hz; \
                     choose channels of one rate, or resample",
                    longest.name(),
                    timing.step.recip(),
                    channel.name(),
                    own.step.recip(),
                )));
            }
            let starts = channel.start().zip(longest.start());
            shifts.push(own.first - timing.first + starts.map_or(0.0, |(a, b)| a.seconds_since(b)));
        }
        let (mut shifts, len) = (shifts.into_iter(), self.len);
        self.warn_of(channels.iter().copied(), |_| {
            let shift = shifts.next().filter(|shift| shift.abs() > timing.step / 2.0)?;
            Some(format!(
                "begins {shift:+} s from channel {:?}; both begin together here",
                longest.name()
            ))
        });
        self.warn_of(channels.iter().copied(), |channel| {
            (channel.len() < len)
                .then(|| format!("is padded with {} samples of silence", len - channel.len()))
        });
        self.warn_of(channels.iter().copied(), |channel| {
            Some(format!("is complex; its {} part is left out", channel.second_part()?.name()))
        });
        Ok(())
    }

    fn bring_to_full_scale(&mut self, channels: &[&Channel]) -> Result<()> {
        let factors: Vec<Option<f64>> =
            channels.par_iter().map(|channel| full_scale_factor(channel)).collect::<Result<_>>()?;
        self.channels = (channels.iter().zip(&factors))
            .map(|(channel, factor)| {
                factor
                    .map_or(channel.values().clone(), |factor| amplified(channel.values(), factor))
            })
            .collect();
        let mut factors = factors.into_iter();
        self.warn_of(channels.iter().copied(), |channel| {
            let factor = factors.next()??;
            let full_scale = format!("{} {}", factor.recip() as f32, channel.unit());
            Some(format!(
                "is multiplied by {}, so that full scale is {}",
                factor as f32,
                full_scale.trim_end()
            ))
        });
        Ok(())
    }

    fn set_loop(&mut self, recording: &Recording, timing: Timing) {
        let position = |name| recording.properties().get(name).and_then(Value::as_i64);
        let (Some(begin), Some(end)) = (position(names::LOOP_BEGIN), position(names::LOOP_END))
        else {
            return;
        };
        // The loop counts from x = 0, also when a later part of the sound was chosen.
        let skipped = (timing.first / timing.step).round() as i64;
        let moved = |position: i64| {
            u32::try_from(position.checked_sub(skipped)?)
                .ok()
                .filter(|&at| u64::from(at) <= self.len)
        };
        self.loop_range = moved(begin)
            .zip(moved(end))
            .map(|(begin, end)| begin..end)
            .filter(|range| !range.is_empty());
        if self.loop_range.is_none() {
            self.warn(format!(
                "the loop from sample {begin} to {end} is not within the sound, and is left out"
            ));
        }
    }
}

pub(super) fn missing_values(count: u64) -> Option<Warning> {
    (count > 0).then(|| Warning::new(format!("{count} values are missing and became silence")))
}

/// `values` times `factor`.
pub(super) fn amplified(values: &Series, factor: f64) -> Series {
    let (own, offset) = match values.scale() {
        _ if factor == 1.0 => return values.clone(),
        None => (1.0, 0.0),
        Some(scale) => scale.nearest_linear(),
    };
    values.clone().with_scale(Scale::linear(own * factor, offset * factor))
}

/// `None` for a channel that is sound already, or all zero.
fn full_scale_factor(channel: &Channel) -> Result<Option<f64>> {
    if channel.kind() == ChannelKind::Sound {
        return Ok(None);
    }
    let mut peak = 0.0_f64;
    for block in channel.values().blocks(1 << 14) {
        peak = block?
            .iter()
            .filter(|value| value.is_finite())
            .fold(peak, |peak, value| peak.max(value.abs()));
    }
    Ok(Some(PEAK / peak).filter(|factor| factor.is_finite()))
}

/// A channel's first x and its step, in seconds.
#[derive(Clone, Copy)]
struct Timing {
    first: f64,
    step: f64,
}

impl Timing {
    fn of(channel: &Channel) -> Result<Self> {
        let x = channel.x().values();
        let spacing = match x.as_uniform() {
            None => even_spacing(x)?,
            by_rule => by_rule,
        };
        let (first, step) = spacing.filter(|&(_, step)| step > 0.0).ok_or_else(|| {
            let name = channel.name();
            Error::invalid(format!(
                "channel {name:?} is not evenly spaced, so it has no sample rate; resample it"
            ))
        })?;
        let seconds = channel.x().seconds_per_unit().unwrap_or(1.0);
        Ok(Self { first: first * seconds, step: step * seconds })
    }
}

/// The first value and the step, if stored values are evenly spaced.
fn even_spacing(x: &Series) -> Result<Option<(f64, f64)>> {
    let Some(last @ 1..) = x.len().checked_sub(1) else { return Ok(None) };
    let first = x.get(0)?;
    let step = (x.get(last)? - first) / last as f64;
    let mut places = (0_u64..).map(|index| first + index as f64 * step);
    for block in x.blocks(1 << 14) {
        if !block?.iter().zip(&mut places).all(|(x, place)| (x - place).abs() <= JITTER * step) {
            return Ok(None);
        }
    }
    Ok(Some((first, step)))
}
