//! Any recording as sound: evenly spaced channels of one rate, where ±1 is full scale.

use std::ops::Range;

use meas_core::{
    Channel, ChannelKind, Error, Recording, Result, SampleType, Scale, Series, Value, Warning,
    names, warnings::Warnings,
};
use rayon::prelude::*;
use relic_chunky::view::names::SAMPLE_SIZE;

use crate::mono::mix_down;

/// The largest 16-bit sample, so that a channel's peak is not clipped.
pub(crate) const PEAK: f64 = 32_767.0 / 32_768.0;
/// How far, in steps, an x may lie from its place. Printed time stamps are rounded.
const JITTER: f64 = 0.25;

pub(crate) struct Tracks {
    /// Not all need be as long as `len`.
    pub(crate) channels: Vec<Series>,
    pub(crate) len: u64,
    pub(crate) rate: u32,
    pub(crate) loop_range: Option<Range<u32>>,
    /// Whether the source is sound of more than 16 bits.
    pub(crate) is_high_resolution: bool,
    pub(crate) warnings: Vec<Warning>,
}

impl Tracks {
    /// `check_size` gets the channel count and the length before any value is read.
    pub(crate) fn new(
        recording: &Recording,
        mono: bool,
        check_size: impl FnOnce(usize, u64) -> Result<()>,
    ) -> Result<Self> {
        let (texts, channels): (Vec<&Channel>, Vec<&Channel>) =
            recording.channels().iter().partition(|channel| channel.kind() == ChannelKind::Text);
        let Some(&longest) = channels.iter().rev().max_by_key(|channel| channel.len()) else {
            return Err(Error::invalid("there is no channel of numbers to make sound from"));
        };
        let len = longest.len();
        check_size(if mono { 1 } else { channels.len() }, len)?;

        let timing = Timing::of(longest)?;
        let mut tracks = Self {
            channels: Vec::new(),
            len,
            rate: 0,
            loop_range: None,
            is_high_resolution: is_high_resolution(recording),
            warnings: Vec::new(),
        };
        tracks.set_rate(timing, longest)?;
        tracks.warn_of("channels of texts left out", texts, |_| {
            Some("holds texts, and is left out".to_owned())
        });
        tracks.check_alignment(&channels, longest, timing)?;
        tracks.bring_to_full_scale(&channels)?;
        if mono && channels.len() > 1 {
            tracks.channels = vec![mix_down(tracks.channels, len)];
        }
        tracks.set_loop(recording, timing);
        Ok(tracks)
    }

    fn warn(&mut self, message: String) {
        self.warnings.push(Warning::new(message));
    }

    /// Warns of each channel of which `remark` has something to say.
    fn warn_of<'a>(
        &mut self,
        topic: &'static str,
        channels: impl IntoIterator<Item = &'a Channel>,
        mut remark: impl FnMut(&Channel) -> Option<String>,
    ) {
        let mut warnings = Warnings::default();
        for channel in channels {
            if let Some(remark) = remark(channel) {
                let name = channel.name();
                warnings.push(topic, || Warning::new(format!("channel {name:?} {remark}")));
            }
        }
        self.warnings.extend(warnings.finish());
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
        self.warn_of("channels that begin at another time", channels.iter().copied(), |_| {
            let shift = shifts.next().filter(|shift| shift.abs() > timing.step / 2.0)?;
            Some(format!(
                "begins {shift:+} s from channel {:?}; both begin together here",
                longest.name()
            ))
        });
        self.warn_of("channels padded with silence", channels.iter().copied(), |channel| {
            (channel.len() < len)
                .then(|| format!("is padded with {} samples of silence", len - channel.len()))
        });
        self.warn_of("complex channels", channels.iter().copied(), |channel| {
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
        self.warn_of("channels brought to full scale", channels.iter().copied(), |channel| {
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
        let moved = |position: i64| u64::try_from(position.checked_sub(skipped)?).ok();
        let within = |first: u64, last: u64| {
            let range = u32::try_from(first).ok()?..u32::try_from(last.min(self.len)).ok()?;
            (!range.is_empty()).then_some(range)
        };
        self.loop_range =
            moved(begin).zip(moved(end)).and_then(|(first, last)| within(first, last));
        let fate = match self.loop_range {
            None => "is not within the sound, and is left out",
            Some(_) if moved(end) > Some(self.len) => "ends past the sound, and is cut to it",
            Some(_) => return,
        };
        self.warn(format!("the loop from sample {begin} to {end} {fate}"));
    }
}

/// A lossy codec decodes to floats too, but states no sample size above 16.
fn is_high_resolution(recording: &Recording) -> bool {
    let stated = recording.properties().get(SAMPLE_SIZE).and_then(Value::as_i64);
    let sounds = recording.channels().iter().filter(|one| one.kind() == ChannelKind::Sound);
    let mut types = sounds.map(|channel| channel.values().sample_type());
    stated.is_some_and(|bits| bits > 16)
        || types.any(|stored| matches!(stored, SampleType::I24 | SampleType::I32))
}

pub(crate) fn missing_values(count: u64) -> Option<Warning> {
    (count > 0).then(|| Warning::new(format!("{count} values are missing and became silence")))
}

/// `values` times `factor`.
pub(crate) fn amplified(values: &Series, factor: f64) -> Series {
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
