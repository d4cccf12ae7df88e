//! What people type: the values of settings, and the file of power-quality limits.

use std::{fmt::Debug, str::FromStr};

use meas_convert::{
    Bound, ComtradeData, ComtradeRevision, Edit, Layout, Method, OutputFormat, Overrides, TimeUnit,
    import::DateOrder,
};
use meas_core::{Encoding, Meaning, Timestamp, parse_utc_offset};
use meas_power::{Indicator, LimitSet};

pub(crate) fn limits_file(text: &str) {
    let with_mark = LimitSet::from_toml(&format!("\u{feff}{text}"));
    assert_eq!(format!("{:?}", LimitSet::from_toml(text)), format!("{with_mark:?}"));
}

/// `text` is a value, or `name=value`.
pub(crate) fn setting(text: &str) {
    let (name, value) = text.split_once('=').unwrap_or(("", text));
    reads_as_shown::<Timestamp>(value);
    reads_as_shown::<Encoding>(value);
    reads_as_shown::<Indicator>(value);
    reads_as_shown::<Method>(value);
    reads_as_shown::<OutputFormat>(value);
    reads_as_shown::<adf::Quantity>(value);
    reads_as_shown::<pqdif::Guid>(value);
    if let Ok(time) = value.parse() {
        assert_eq!(value.parse().ok(), Some(Bound::Clock(time)));
    }
    if let Some(time) =
        parse_utc_offset(value).and_then(|at| Timestamp::UNIX_EPOCH.with_utc_offset(at))
    {
        assert_eq!(time.to_string().parse().ok(), Some(time));
    }
    // Of the rest, nothing is known but that they must not panic.
    let _ = (value.parse::<adf::TemperatureUnit>(), value.parse::<DateOrder>());
    let _ = (value.parse::<ComtradeData>(), value.parse::<ComtradeRevision>());
    let _ = (value.parse::<Layout>(), value.parse::<TimeUnit>());
    let _ = (Meaning::infer(name, value), Meaning::plain_unit(value));
    let _ = Overrides::default().with_property(name, value);
    let _ = Edit::default().with_limit(name, value);
}

fn reads_as_shown<T: FromStr + ToString + PartialEq + Debug>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse().ok(), Some(value));
    }
}
