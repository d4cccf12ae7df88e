//! The user's own limits.

use meas_core::meaning::{Characteristic, Phase, QuantityType};
use meas_power::{LimitSet, Options, Verdict};

use crate::support::{at, channel, observation, survey, voltage};

#[test]
fn bounds_are_values_or_percentages_of_nominal() {
    let limits = "name = 'Plant'
        [[limit]]\nquantity = 'voltage'\nlow_percent = 95\nhigh = 240.5\nrequired = 0.5
        [[limit]]\nquantity = 'voltage'\nlow = 225";
    let limits = LimitSet::from_toml(limits).unwrap();
    let meaning =
        voltage(Phase::An, QuantityType::ValueLog, Characteristic::Rms).with_nominal(230.0);
    let values = channel(meaning, "V", 600.0, (0..1008).map(|index| [210.0, 230.0][index % 2]));
    let rows = survey(&[observation(at(0.0), &[], vec![values])], &Options::default())
        .quality(&limits)
        .rows;
    let found: Vec<_> = rows.iter().map(|row| (row.low, row.high, row.verdict)).collect();
    assert_eq!(
        found,
        [(Some(218.5), Some(240.5), Verdict::Met), (Some(225.0), None, Verdict::NotMet)]
    );
    assert_eq!(limits.name(), "Plant");
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, expected) in [
        ("quantity = 'h51'\nhigh = 1", "limit 1: quantity: expected voltage"),
        ("quantity = 'thd'\nhihg = 1", "found the key \"hihg\""),
        ("quantity = 'thd'\nhigh = '8'", "limit 1: high: expected a finite number"),
        ("quantity = 'thd'\nhigh_percent = 80", "thd has no nominal value"),
        ("quantity = 'thd'\nhigh = 8\nrequired = 95", "expected a share"),
        ("quantity = 'thd'", "expected a low or a high bound"),
        ("quantity = 'voltage'\nhigh_percent = 10", "such as 90 or 110"),
        ("quantity = 'voltage'\nlow = 250\nhigh = 210", "is above the high one"),
        ("quantity = thd", "line 2: "),
    ] {
        let error = LimitSet::from_toml(&format!("[[limit]]\n{text}")).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    assert!(LimitSet::from_toml("").is_err());
}
