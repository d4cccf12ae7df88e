//! Round places on an axis, and their labels.

use meas_core::{Civil, Timestamp};

use super::{Marking, Range};
use crate::wording;

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;
const DAY: f64 = 86_400.0;
const MONTH: f64 = 30.44 * DAY;
const MONTH_NAMES: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

#[derive(Debug)]
pub(super) struct Tick {
    pub at: f64,
    pub label: String,
}

/// Ticks that divide an opened range into at most `parts` parts.
pub(super) fn ticks(range: Range, marking: Marking, parts: f64) -> Vec<Tick> {
    let least_step = range.span() / parts.max(1.0);
    match marking {
        Marking::Numbers => numbers(range, round_step(least_step)),
        Marking::WholeNumbers => numbers(range, round_step(least_step).max(1.0)),
        Marking::Clock(origin) => clock(range, origin, least_step)
            .unwrap_or_else(|| ticks(range, Marking::Numbers, parts)),
        Marking::Decades => multiples(range, least_step.ceil())
            .map(|at| Tick { at, label: format!("{} s", wording::number(10_f64.powf(at))) })
            .collect(),
    }
}

/// The next 1, 2 or 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    steps.into_iter().find(|step| *step >= least).unwrap_or(10.0 * power)
}

fn multiples(range: Range, step: f64) -> impl Iterator<Item = f64> {
    // The slack keeps a tick that rounding has put just outside.
    let (first, last) = ((range.low / step - 1e-9).ceil(), (range.high / step + 1e-9).floor());
    (first as i64..=last as i64).map(move |index| index as f64 * step)
}

fn numbers(range: Range, step: f64) -> Vec<Tick> {
    let decade = |value: f64| (value.log10() + 1e-9).floor();
    let size = range.low.abs().max(range.high.abs());
    let exponent = (decade(size) / 3.0).floor() * 3.0;
    let label = |at: f64| match size {
        1e-4..1e8 => format!("{at:.*}", -decade(step) as usize),
        _ if at == 0.0 => "0".into(),
        _ => {
            let decimals = (exponent - decade(step)) as usize;
            format!("{:.decimals$}e{exponent}", at / 10_f64.powf(exponent))
        }
    };
    multiples(range, step).map(|at| Tick { at, label: label(at).replace('-', "−") }).collect()
}

/// `None` if the range leaves the calendar.
fn clock(range: Range, origin: Timestamp, least_step: f64) -> Option<Vec<Tick>> {
    let (first, last) = (origin.add_seconds(range.low)?, origin.add_seconds(range.high)?);
    if least_step <= 0.5 {
        return fractions(range, origin, round_step(least_step).max(1e-9));
    }
    let sixtieths = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0];
    let mut steps = (sixtieths.into_iter())
        .chain(sixtieths.map(|count| count * MINUTE))
        .chain([1.0, 2.0, 3.0, 6.0, 12.0].map(|count| count * HOUR))
        .chain([1.0, 2.0, 4.0, 7.0, 14.0].map(|count| count * DAY));
    let Some(step) = steps.find(|step| *step >= least_step) else {
        let mut ticks = months(first.civil(), last.civil(), origin, least_step / MONTH);
        ticks.retain(|tick| range.contains(tick.at));
        return Some(ticks);
    };
    let since_epoch = origin.seconds_since(Timestamp::UNIX_EPOCH);
    multiples(Range::between(range.low + since_epoch, range.high + since_epoch), step)
        .map(|seconds| {
            let Civil { month, day, hour, minute, second, .. } =
                Timestamp::UNIX_EPOCH.add_seconds(seconds)?.civil();
            let label = match (hour, minute) {
                _ if step < MINUTE => format!("{hour:02}:{minute:02}:{second:02}"),
                (0, 0) => format!("{day} {}", MONTH_NAMES[month as usize - 1]),
                _ => format!("{hour:02}:{minute:02}"),
            };
            Some(Tick { at: seconds - since_epoch, label })
        })
        .collect()
}

/// Clock times less than a second apart. Seconds since 1970 would be too coarse a float for them.
fn fractions(range: Range, origin: Timestamp, step: f64) -> Option<Vec<Tick>> {
    let past = f64::from(origin.civil().nanosecond) / 1e9;
    let decimals = -(step.log10() + 1e-9).floor() as usize;
    multiples(Range::between(range.low + past, range.high + past), step)
        .map(|seconds| {
            let time = wording::nearest(origin.add_seconds(seconds - past)?, step);
            let Civil { hour, minute, second, nanosecond, .. } = time.civil();
            let fraction = &format!("{nanosecond:09}")[..decimals];
            let label = format!("{hour:02}:{minute:02}:{second:02}.{fraction}");
            Some(Tick { at: seconds - past, label })
        })
        .collect()
}

fn months(first: Civil, last: Civil, origin: Timestamp, least_months: f64) -> Vec<Tick> {
    let step = [1.0, 2.0, 3.0, 6.0, 12.0].into_iter().find(|step| *step >= least_months);
    let step = step.unwrap_or_else(|| 12.0 * round_step(least_months / 12.0));
    let index = |time: Civil| f64::from(time.year) * 12.0 + f64::from(time.month - 1);
    multiples(Range::between(index(first), index(last)), step)
        .filter_map(|index| {
            let (year, month) = (index as i32 / 12, index as u32 % 12);
            let at = Timestamp::from_civil(year, month + 1, 1, 0, 0, 0.0)?.seconds_since(origin);
            let label = match step < 12.0 {
                true => format!("{} {year}", MONTH_NAMES[month as usize]),
                false => year.to_string(),
            };
            Some(Tick { at, label })
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64, marking: Marking) -> String {
        let ticks = ticks(Range::between(low, high).opened(), marking, 4.0);
        ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn numbers_are_round() {
        assert_eq!(labels(-0.11, 0.3, Marking::Numbers), "0.0, 0.2");
        assert_eq!(labels(-7.0, 12.0, Marking::Numbers), "−5, 0, 5, 10");
        assert_eq!(labels(2.231, 2.238, Marking::Numbers), "2.232, 2.234, 2.236, 2.238");
        assert_eq!(labels(0.0, 1.9e9, Marking::Numbers), "0, 0.5e9, 1.0e9, 1.5e9");
        assert_eq!(labels(0.5, 2.5, Marking::WholeNumbers), "1, 2");
        assert_eq!(labels(-2.0, 1.0, Marking::Decades), "0.01 s, 0.1 s, 1 s, 10 s");
    }

    #[test]
    fn clock_ticks_fall_on_round_times_of_the_files_own_clock() {
        let origin = Marking::Clock("2026-12-31T21:17:03.5+05:30".parse().unwrap());
        assert_eq!(labels(0.0, 100.0, origin), "21:17:30, 21:18:00, 21:18:30");
        assert_eq!(
            labels(0.45, 0.61, origin),
            "21:17:03.95, 21:17:04.00, 21:17:04.05, 21:17:04.10"
        );
        assert_eq!(labels(0.0, 7.0 * HOUR, origin), "22:00, 1 Jan, 02:00, 04:00");
        assert_eq!(labels(0.0, 300.0 * DAY, origin), "Jan 2027, Apr 2027, Jul 2027, Oct 2027");
        assert_eq!(labels(0.0, 2500.0 * DAY, origin), "2028, 2030, 2032");
    }
}
