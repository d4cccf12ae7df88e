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

/// The axis for stretches that were aligned to `origin`, and where on it a clock time lies.
pub(super) fn fit(
    stretches: &mut [Stretch],
    origin: Option<Timestamp>,
) -> (XAxis, impl Fn(Timestamp) -> Option<f64> + use<>) {
    let x = stretches[0].channel.x();
    let range = x_range(stretches);
    let zero = origin.and_then(|origin| zero_time(stretches, origin, range));
    let delay = zero.zip(origin).map_or(0.0, |(zero, origin)| zero.seconds_since(origin));
    let clock = zero.filter(|zero| {
        range.span() >= CLOCK_FROM && zero.add_seconds(range.high - delay).is_some()
    });

    let (unit, factor) = match (range.low - delay).abs().max((range.high - delay).abs()) {
        _ if x.seconds_per_unit().is_none() => (x.unit(), 1.0),
        _ if clock.is_some() => ("s", 1.0),
        0.0 | 1.0..7200.0 => ("s", 1.0),
        ..1e-3 => ("µs", 1e6),
        ..1.0 => ("ms", 1e3),
        _ => ("h", 1.0 / 3600.0),
    };
    stretches.iter_mut().for_each(|stretch| stretch.piece.move_x(factor, -delay * factor));
    let range = x_range(stretches);

    let axis = if let Some(zero) = clock {
        let first = wording::nearest(zero.add_seconds(range.low).unwrap_or(zero), 1.0);
        let label = format!("clock time, from {}", wording::clock_and_zone(first));
        XAxis { label, range, marking: Marking::Clock(zero) }
    } else if x.name() == "cell" {
        XAxis { label: "cell".into(), range: range.widened(0.5), marking: Marking::WholeNumbers }
    } else {
        let after = zero.map(|zero| format!(" after {}", wording::clock_and_zone(zero)));
        let label = wording::with_unit(x.name(), unit) + &after.unwrap_or_default();
        XAxis { label, range, marking: Marking::Numbers }
    };
    (axis, move |time: Timestamp| zero.map(|zero| time.seconds_since(zero) * factor))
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
