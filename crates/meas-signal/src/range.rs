//! The ends of a range, and where they lie on a channel's x axis.

use std::str::FromStr;

use meas_core::{Axis, Channel, Error, Result, Timestamp, decimal};

use crate::clock::{in_units, moved, seconds_after, shared_origin};

/// One end of a range, which includes it. Parses from a number or an ISO 8601 time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bound {
    /// In each channel's own x unit. Where merged or joined channels differ in start or unit, or are
    /// resampled, it is in seconds after the earliest start, as the result's x is.
    X(f64),
    /// A clock time. One with no zone is read on the file's own clock; in a merge, on that of the
    /// earliest start.
    Clock(Timestamp),
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let x = text.parse().ok().filter(|x: &f64| !x.is_nan()).map(Self::X);
        x.or_else(|| text.parse().ok().map(Self::Clock)).ok_or_else(|| {
            Error::invalid(format!(
                "expected a number or a time such as 2026-03-02T09:15:00, found {text:?}"
            ))
        })
    }
}

/// The range to keep.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Window {
    pub(crate) from: Option<Bound>,
    pub(crate) until: Option<Bound>,
    /// Whether a [`Bound::X`] on a time axis is in seconds after `origin`.
    is_on_shared_clock: bool,
    origin: Option<Timestamp>,
}

impl Window {
    pub(crate) fn is_everything(&self) -> bool {
        self.from.is_none() && self.until.is_none()
    }

    /// Reads the bounds as the result of merging `channels` shows its x.
    pub(crate) fn for_merged<'a>(
        self,
        channels: impl Iterator<Item = &'a Channel> + Clone,
        is_resampled: bool,
    ) -> Self {
        let origin = shared_origin(channels.clone());
        let timed = channels.filter(|one| !one.is_empty() && one.x().seconds_per_unit().is_some());
        let differ = timed.clone().zip(timed.skip(1)).any(|(a, b)| {
            (a.start(), a.events(), a.x().unit()) != (b.start(), b.events(), b.x().unit())
        });
        let zoned = |bound| match (bound, origin.and_then(Timestamp::utc_offset)) {
            (Bound::Clock(time), Some(zone)) if time.utc_offset().is_none() => {
                Bound::Clock(time.with_utc_offset(zone).unwrap_or(time))
            }
            _ => bound,
        };
        let has_x = [self.from, self.until].iter().any(|end| matches!(end, Some(Bound::X(_))));
        Self {
            from: self.from.map(zoned),
            until: self.until.map(zoned),
            is_on_shared_clock: has_x && (differ || is_resampled),
            origin,
        }
    }

    /// The channel with the x that the bounds speak of, so that every layout shows that x.
    ///
    /// Events keep their trigger times, and so their own x.
    pub(crate) fn shown(&self, channel: Channel) -> Channel {
        match channel.x().seconds_per_unit() {
            Some(per_unit) if self.is_on_shared_clock && channel.events().is_empty() => {
                let shift = seconds_after(self.origin, channel.start());
                let x = moved(channel.x().values(), per_unit, shift);
                let start = channel.start().and(self.origin);
                channel.with_x(Axis::time(x)).with_start(start)
            }
            _ => channel,
        }
    }

    /// The lowest and the highest x to keep of a stretch that counts from `start`, in its own unit.
    pub(crate) fn ends(&self, channel: &Channel, start: Option<Timestamp>) -> Result<[f64; 2]> {
        let x = |bound, is_lower| self.x(bound, channel, start, is_lower);
        let low = self.from.map_or(Ok(f64::NEG_INFINITY), |bound| x(bound, true))?;
        let high = self.until.map_or(Ok(f64::INFINITY), |bound| x(bound, false))?;
        Ok([low, high])
    }

    /// Like [`ends`](Self::ends), but on a time axis in seconds after `origin`.
    pub(crate) fn ends_since(
        &self,
        channel: &Channel,
        start: Option<Timestamp>,
        origin: Option<Timestamp>,
    ) -> Result<[f64; 2]> {
        let own = self.ends(channel, start)?;
        let Some(per_unit) = channel.x().seconds_per_unit() else { return Ok(own) };
        let end = |bound, own| match bound {
            Some(Bound::X(x)) if self.is_on_shared_clock => x,
            Some(Bound::Clock(time))
                if start.map(has_zone) == origin.map(has_zone)
                    && has_zone(time) == origin.is_some_and(has_zone) =>
            {
                seconds_after(origin, Some(time))
            }
            _ => decimal::sum(decimal::product(own, per_unit), seconds_after(origin, start)),
        };
        Ok([end(self.from, own[0]), end(self.until, own[1])])
    }

    fn x(
        &self,
        bound: Bound,
        channel: &Channel,
        start: Option<Timestamp>,
        is_lower: bool,
    ) -> Result<f64> {
        let per_unit = channel.x().seconds_per_unit();
        let seconds = match (bound, start) {
            (Bound::X(x), _) if !self.is_on_shared_clock || per_unit.is_none() => return Ok(x),
            (Bound::X(x), _) => decimal::sum(x, -seconds_after(self.origin, start)),
            (Bound::Clock(time), Some(start)) => time.seconds_since(start),
            (Bound::Clock(_), None) => {
                let name = channel.name();
                let cause = format!("{name:?} has no start time, so give the range in x units");
                return Err(Error::invalid(cause));
            }
        };
        Ok(match per_unit {
            Some(per_unit) => in_units(seconds, per_unit),
            // Cells or a spectrum have one time for all their values: all are in, or all are out.
            None if seconds < 0.0 || (seconds == 0.0 && is_lower) => f64::NEG_INFINITY,
            None => f64::INFINITY,
        })
    }
}

fn has_zone(time: Timestamp) -> bool {
    time.utc_offset().is_some()
}
