//! The little that is kept of each channel that is to be joined.

use std::{
    collections::{HashSet, VecDeque},
    ops::Range,
    sync::Arc,
};

use meas_core::{
    Bytes, Channel, ChannelKind, Group, Meaning, Result, Series, Timestamp, decimal,
    meaning::QuantityType,
};

use crate::{
    clock::{in_units, moved, rounding_slack, seconds_after, stretches},
    gap::steady_step,
    pattern::Fit,
};

/// An uneven axis of up to this many values is copied, so that comparing axes opens no record again.
const SHORT_AXIS: u64 = 4096;
/// The most bytes in such copies.
const COPIES_BUDGET: usize = 32 << 20;
/// How many of the latest timings a channel may share.
const RECENT_TIMINGS: usize = 8;
/// Files keep start times as doubles of seconds or days, which are up to this many seconds off.
const CLOCK_NOISE: f64 = 1e-6;

/// When a piece's values were taken. The channels of an observation share one.
#[derive(Clone, Debug)]
pub(super) struct Timing {
    pub(super) input: usize,
    pub(super) group: Option<Arc<Group>>,
    pub(super) start: Option<Timestamp>,
    pub(super) is_event: bool,
    /// Whether it is an event, or will be one unless it abuts on another piece.
    pub(super) is_capture: bool,
    pub(super) x: Series,
    /// The seconds in a unit of x; 1 if x counts rows.
    pub(super) per_unit: f64,
    /// The least and the greatest x and the steady step, in seconds.
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) step: Option<f64>,
}

impl Timing {
    pub(super) fn group_id(&self) -> Option<&str> {
        self.group.as_deref().map(Group::id)
    }

    /// The first and the last moment, in seconds after `origin`.
    pub(super) fn span(&self, origin: Option<Timestamp>) -> [f64; 2] {
        let shift = seconds_after(origin, self.start);
        [self.low + shift, self.high + shift]
    }

    /// Its x counted from `origin`, in units of `per_unit` seconds.
    pub(super) fn x_since(&self, origin: Option<Timestamp>, per_unit: f64) -> Series {
        let shift = in_units(seconds_after(origin, self.start), per_unit);
        moved(&self.x, in_units(self.per_unit, per_unit), shift)
    }

    /// How many seconds apart two of its moments may lie, after `origin`, and yet be the same.
    pub(super) fn slack(&self, origin: Option<Timestamp>) -> f64 {
        let [low, high] = self.span(origin);
        let step = self.step.unwrap_or((self.high - self.low) / self.x.len() as f64);
        let noise = if step > 0.0 { CLOCK_NOISE.min(step / 100.0) } else { 0.0 };
        noise + rounding_slack(low) + rounding_slack(high)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let [low, high] = other.span(self.start);
        low <= self.high && self.low <= high
    }

    pub(super) fn later_by(&self, seconds: f64) -> Self {
        Self {
            x: moved(&self.x, 1.0, in_units(seconds, self.per_unit)),
            low: decimal::sum(self.low, seconds),
            high: decimal::sum(self.high, seconds),
            ..self.clone()
        }
    }
}

/// A channel, or one of its events.
#[derive(Debug)]
pub(super) struct Piece {
    pub(super) fit: Fit,
    pub(super) timing: Arc<Timing>,
    pub(super) values: Series,
    /// Kept only for texts or a second part.
    pub(super) channel: Option<Box<Channel>>,
}

impl Piece {
    pub(super) fn second_values(&self) -> Option<&Series> {
        Some(self.channel.as_ref()?.second_part()?.values())
    }
}

/// Makes pieces that share what they can.
#[derive(Debug, Default)]
pub(super) struct Pieces {
    recent: VecDeque<Arc<Timing>>,
    copies: HashSet<Bytes>,
    copied_bytes: usize,
}

impl Pieces {
    /// `None` if the channel has no one place in time: an x is missing, or its events have no
    /// trigger times.
    pub(super) fn of(
        &mut self,
        input: usize,
        fit: Fit,
        channel: &Channel,
        meaning: &Meaning,
    ) -> Result<Option<Vec<Piece>>> {
        let mut pieces: Vec<Piece> = Vec::new();
        for (range, start) in stretches(channel).into_iter().filter(|(range, _)| !range.is_empty())
        {
            let Some(timing) = self.timing(input, channel, meaning, range.clone(), start)? else {
                return Ok(None);
            };
            if timing.is_event && start.is_none() {
                return Ok(None);
            }
            let has_more = channel.kind() == ChannelKind::Text || channel.second_part().is_some();
            let values = channel.values().slice(range.clone());
            pieces.push(Piece {
                fit,
                timing,
                values,
                channel: has_more.then(|| channel.slice(range).into()),
            });
        }
        Ok(Some(pieces))
    }

    fn timing(
        &mut self,
        input: usize,
        channel: &Channel,
        meaning: &Meaning,
        range: Range<u64>,
        start: Option<Timestamp>,
    ) -> Result<Option<Arc<Timing>>> {
        let x = channel.x().values().slice(range);
        let per_unit = channel.x().seconds_per_unit().unwrap_or(1.0);
        let group_id = channel.group().map(|group| group.id());
        let is_event = !channel.events().is_empty();
        let is_capture = is_event || (start.is_some() && is_captured(channel, meaning));
        for known in &self.recent {
            if (known.input, known.group_id(), known.start) == (input, group_id, start)
                && (known.is_event, known.is_capture, known.per_unit)
                    == (is_event, is_capture, per_unit)
                && known.x.has_same_values(&x)?
            {
                return Ok(Some(known.clone()));
            }
        }
        let x = self.detached(x)?;
        let Some([low, high]) = extremes(&x)? else { return Ok(None) };
        let seconds = |x| decimal::product(x, per_unit);
        let timing = Arc::new(Timing {
            input,
            group: channel.group().cloned(),
            is_capture,
            start,
            is_event,
            low: seconds(low),
            high: seconds(high),
            step: steady_step(&x)?.map(seconds),
            x,
            per_unit,
        });
        self.recent.truncate(RECENT_TIMINGS - 1);
        self.recent.push_front(timing.clone());
        Ok(Some(timing))
    }

    /// The same values, without the file if that comes cheap. Meters list even times one by one.
    fn detached(&mut self, x: Series) -> Result<Series> {
        if x.as_uniform().is_some() {
            return Ok(x);
        }
        let first = x.get(0)?;
        let step = if x.len() > 1 { decimal::sum(x.get(1)?, -first) } else { 0.0 };
        let even = Series::uniform(first, step, x.len());
        if even.has_same_values(&x)? {
            return Ok(even);
        }
        if x.len() > SHORT_AXIS || self.copied_bytes > COPIES_BUDGET || x.missing_marker().is_some()
        {
            return Ok(x);
        }
        let stored = x.to_bytes()?;
        let copy = self.copies.get(&stored).cloned().unwrap_or_else(|| {
            self.copied_bytes += stored.len();
            Bytes::copy_from_slice(&stored)
        });
        self.copies.insert(copy.clone());
        Ok(Series::packed(copy, x.sample_type()).with_scale(x.scale()))
    }
}

/// Whether it is a waveform, or the cycle-by-cycle values around a trigger.
fn is_captured(channel: &Channel, meaning: &Meaning) -> bool {
    let is_triggered = || channel.group().is_some_and(|group| group.trigger_time().is_some());
    meaning.is_waveform()
        || (meaning.quantity_type() == Some(&QuantityType::Phasor) && is_triggered())
}

/// The least and the greatest value, if all are finite.
fn extremes(x: &Series) -> Result<Option<[f64; 2]>> {
    let ends = if x.as_uniform().is_some() {
        let (first, last) = (x.get(0)?, x.get(x.len() - 1)?);
        Some([first.min(last), first.max(last)])
    } else {
        let stats = x.stats()?;
        stats.min().zip(stats.max()).filter(|_| stats.count() == x.len()).map(Into::into)
    };
    Ok(ends.filter(|ends| ends.iter().all(|end| end.is_finite())))
}
