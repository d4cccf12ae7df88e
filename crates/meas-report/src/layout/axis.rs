//! Puts stretches on one x axis, and chooses its unit and its marking.

use meas_core::Timestamp;

use super::Stretch;
use crate::{
    chart::{Marking, Range, XAxis},
    wording,
};

/// From this many seconds on, the clock says more than the time since the start.
const CLOCK_FROM: f64 = 600.0;

/// Turns every time into seconds after the earliest start, which it returns.
pub(super) fn align(stretches: &mut [Stretch]) -> Option<Timestamp> {
    let origin = stretches.iter().filter_map(|stretch| stretch.start).min_by_key(|t| t.utc_nanos());
    for stretch in stretches {
        let delay = stretch.start.zip(origin).map(|(start, origin)| start.seconds_since(origin));
        let factor = stretch.channel.x().seconds_per_unit().unwrap_or(1.0);
        stretch.piece.move_x(factor, delay.unwrap_or(0.0));
    }
    origin
}

/// What a figure's x means. A time is in seconds after `zero`, whatever unit the axis shows.
#[derive(Debug)]
pub(crate) struct Ruler {
    pub name: String,
    /// That of an x which is no time.
    pub unit: Option<String>,
    pub zero: Option<Timestamp>,
    is_clock: bool,
    values: Range,
}

impl Ruler {
    /// Takes stretches that were aligned to `origin`, and moves them onto the ruler.
    pub(super) fn fit(stretches: &mut [Stretch], origin: Option<Timestamp>) -> Self {
        let x = stretches[0].channel.x();
        let zero = origin.and_then(|origin| zero_time(stretches, origin, x_range(stretches)));
        let delay = zero.zip(origin).map_or(0.0, |(zero, origin)| zero.seconds_since(origin));
        stretches.iter_mut().for_each(|stretch| stretch.piece.move_x(1.0, -delay));
        let values = x_range(stretches);
        let is_clock = values.span() >= CLOCK_FROM
            && zero.is_some_and(|zero| zero.add_seconds(values.high).is_some());
        let unit = x.seconds_per_unit().is_none().then(|| x.unit().to_owned());
        Self { name: x.name().to_owned(), unit, zero, is_clock, values }
    }

    /// What the axis covers when it shows everything.
    pub(crate) fn whole(&self) -> Range {
        if self.name == "cell" { self.values.widened(0.5) } else { self.values }
    }

    /// The axis for this part of the ruler, and the factor that turns an x into that axis' unit.
    pub(super) fn axis(&self, part: Range) -> (XAxis, f64) {
        let (unit, factor) = match part.low.abs().max(part.high.abs()) {
            _ if let Some(unit) = &self.unit => (unit.as_str(), 1.0),
            _ if self.is_clock => ("s", 1.0),
            0.0 | 1.0..7200.0 => ("s", 1.0),
            ..1e-3 => ("µs", 1e6),
            ..1.0 => ("ms", 1e3),
            _ if part.span() < CLOCK_FROM => ("s", 1.0),
            _ => ("h", 1.0 / 3600.0),
        };
        let (label, marking) = if let Some(zero) = self.zero.filter(|_| self.is_clock) {
            let first = wording::nearest(zero.add_seconds(part.low).unwrap_or(zero), 1.0);
            (format!("clock time, from {}", wording::clock_and_zone(first)), Marking::Clock(zero))
        } else if self.name == "cell" {
            ("cell".into(), Marking::WholeNumbers)
        } else {
            let after = self.zero.map(|zero| format!(" after {}", wording::clock_and_zone(zero)));
            (wording::with_unit(&self.name, unit) + &after.unwrap_or_default(), Marking::Numbers)
        };
        let range = Range::between(part.low * factor, part.high * factor);
        (XAxis { label, range, marking }, factor)
    }
}

fn x_range(stretches: &[Stretch]) -> Range {
    stretches.iter().fold(Range::EMPTY, |range, stretch| range.union(stretch.piece.x_range()))
}

/// The earliest start, unless that is so long before the values that their labels would be unwieldy.
fn zero_time(stretches: &[Stretch], origin: Timestamp, range: Range) -> Option<Timestamp> {
    let start =
        stretches.iter().filter_map(|stretch| stretch.start).min_by_key(|t| t.utc_nanos())?;
    let lead = range.low - start.seconds_since(origin);
    let is_remote = lead.abs() > (100.0 * range.span()).max(CLOCK_FROM);
    start.add_seconds(lead.floor()).filter(|_| is_remote).or(Some(start))
}
