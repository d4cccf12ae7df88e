//! Numbers, times and names as a reader wants to see them.

pub(crate) use meas_core::figures::{counted, number, plural, rounded};
use meas_core::{Timestamp, Value, figures, names};
use meas_formats::pqdif::view::names::EVENT_FREQUENCY;

/// A whole number with its thousands marked.
pub(crate) fn grouped(count: u64) -> String {
    figures::grouped(count).to_string()
}

/// A length of time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (per_unit, unit) = match seconds.abs() {
        0.0 => (1.0, "s"),
        ..1e-3 => (1e-6, "µs"),
        ..1.0 => (1e-3, "ms"),
        ..120.0 => (1.0, "s"),
        ..7200.0 => (60.0, "min"),
        ..172_800.0 => (3600.0, "h"),
        _ => (86_400.0, "d"),
    };
    format!("{} {unit}", rounded(seconds / per_unit, 3))
}

/// `2026-03-02 09:15:00`, with the zone if there is one.
///
/// Rounded to the microsecond: what files hold below that is mostly the noise of a float.
pub fn clock(time: Timestamp) -> String {
    let clock = nearest(time, 1e-6).without_zone().to_string().replace('T', " ");
    zone(time).map_or(clock.clone(), |zone| format!("{clock} {zone}"))
}

/// The nearest multiple of `step`, which is a second or a decimal fraction of one.
pub(crate) fn nearest(time: Timestamp, step: f64) -> Timestamp {
    let fraction = f64::from(time.civil().nanosecond) / 1e9;
    time.add_seconds((fraction / step).round() * step - fraction).unwrap_or(time)
}

/// `2026-03-02`.
pub(crate) fn date(time: Timestamp) -> String {
    let civil = time.civil();
    format!("{:04}-{:02}-{:02}", civil.year, civil.month, civil.day)
}

fn zone(time: Timestamp) -> Option<String> {
    let offset = &time.to_string()[time.without_zone().to_string().len()..];
    time.utc_offset().map(|seconds| format!("UTC{}", if seconds == 0 { "" } else { offset }))
}

/// Like [`clock`], and says so if the file gives no zone.
pub(crate) fn clock_and_zone(time: Timestamp) -> String {
    let remark = if time.utc_offset().is_some() { "" } else { " (the file states no zone)" };
    clock(time) + remark
}

/// `speed [km/h]`, or the name alone if there is no unit.
pub(crate) fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} [{unit}]") }
}

/// `Feeder 7, Mill Lane`, as far as they are known.
pub(crate) fn instrument(name: Option<&str>, location: Option<&str>) -> String {
    name.into_iter().chain(location).collect::<Vec<_>>().join(", ")
}

/// The text with a capital at its start.
pub(crate) fn heading_case(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

/// A property's value.
pub(crate) fn value(value: &Value) -> String {
    match *value {
        Value::Real(real) => rounded(real, 9),
        Value::Time(time) => clock(time),
        Value::Bool(flag) => if flag { "yes" } else { "no" }.into(),
        _ => value.to_string(),
    }
}

/// `Internal resistance` for `internal_resistance`. A name with capitals is a file's own, and stays.
pub(crate) fn heading(name: &str) -> String {
    if name.contains(char::is_uppercase) {
        return name.into();
    }
    let name = match name {
        names::NOMINAL_FREQUENCY => "nominal frequency [Hz]",
        names::EVENT_DURATION => "event duration [s]",
        EVENT_FREQUENCY => "event frequency [Hz]",
        _ => name,
    };
    heading_case(&name.replace('_', " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_six_digits() {
        let shown = [1234.5678, -0.5, 1_500_000.4, 1.25e-7, 2e300, f64::INFINITY].map(number);
        assert_eq!(shown, ["1234.57", "-0.5", "1500000", "1.25e-7", "2e300", "inf"]);
        assert_eq!(counted(1_002_003, "value"), "1,002,003 values");
        assert_eq!([0.0834, 90.0, 5400.0].map(duration), ["83.4 ms", "90 s", "90 min"]);
    }

    #[test]
    fn a_clock_time_says_its_zone_or_that_it_has_none() {
        let shown = |text: &str| clock_and_zone(text.parse().unwrap());
        assert_eq!(shown("2026-03-02T09:15:00-05:00"), "2026-03-02 09:15:00 UTC-05:00");
        assert_eq!(shown("2026-03-02T09:14:59.999999981Z"), "2026-03-02 09:15:00 UTC");
        assert_eq!(shown("2026-03-02T09:15:00"), "2026-03-02 09:15:00 (the file states no zone)");
    }
}
