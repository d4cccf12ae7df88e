//! Checks the unit of a column of readings against what batteries show.

use std::ops::RangeInclusive;

use meas_core::{Error, Result, Warning};

use crate::{
    options::ViewOptions,
    quantity::{Quantity, TemperatureUnit, median},
    unit::Conversion,
};

const POINTS: &str = "gravity points";

/// Where the middle cell of a string lies. It is narrower than what a single cell can show.
fn usual(quantity: Quantity) -> RangeInclusive<f64> {
    match quantity {
        Quantity::InternalResistance => 40.0..=100_000.0,
        Quantity::Temperature => -40.0..=50.0,
        other => other.possible(),
    }
}

fn usual_units(quantity: Quantity) -> &'static [&'static str] {
    match quantity {
        Quantity::Voltage => &["V", "mV"],
        Quantity::SpecificGravity => &[POINTS],
        Quantity::Temperature => &["°C", "°F", "K"],
        _ => &["µΩ", "mΩ", "Ω"],
    }
}

fn conversion(quantity: Quantity, unit: &str) -> Result<Conversion> {
    if unit == POINTS { Ok(Conversion::Times(1e-3)) } else { Conversion::new(quantity, unit) }
}

/// The first usual unit in which `value` lies in `range`.
fn fitting_unit(
    quantity: Quantity,
    value: f64,
    range: RangeInclusive<f64>,
) -> Option<&'static str> {
    let fits =
        |unit: &&str| conversion(quantity, unit).is_ok_and(|own| range.contains(&own.apply(value)));
    usual_units(quantity).iter().copied().find(fits)
}

/// One set's values of one quantity, in its own unit.
pub(super) struct Column<'a> {
    pub(super) values: Vec<f64>,
    /// The unit that they were given in.
    pub(super) unit: &'a str,
    pub(super) warning: Option<Warning>,
    /// The positions of the values that cannot be right or cannot be stored, and why.
    pub(super) faults: Vec<(usize, String)>,
}

/// Values with no unit are taken in the one that fits. A `stated` unit is never overruled.
pub(super) fn convert<'a>(
    quantity: Quantity,
    given: &[f64],
    stated: &'a str,
    options: &ViewOptions,
) -> Result<Column<'a>> {
    let mut unit = if stated.is_empty() { options.unit(quantity) } else { stated };
    let middle = median(given.iter().copied().filter(|value| value.is_normal()));
    let mut warning = None;
    if let Some(middle) = middle
        && let own = conversion(quantity, unit)?.apply(middle)
        && !usual(quantity).contains(&own)
        && let Some(other) = fitting_unit(quantity, middle, usual(quantity))
    {
        let values = format!("values such as {middle} {unit}");
        let doubt = format!("{} fit no battery, but would in {other}", values.trim_end());
        if stated.is_empty() {
            unit = other;
            warning =
                Some(format!("{quantity} has no unit, and {doubt}; they are taken as {other}"));
        } else if quantity.possible().contains(&own) {
            warning = Some(format!("{quantity}: {doubt}; check the heading's unit"));
        } else {
            return Err(Error::invalid(format!("{quantity}: {doubt}; mend the heading's unit")));
        }
    }

    let conversion = conversion(quantity, unit)?;
    let middle = middle.map(|middle| conversion.apply(middle));
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for (position, &value) in given.iter().enumerate() {
        let own = conversion.apply(value);
        // Testers write 0 for what they did not measure. In °F that would be a hard frost.
        let is_blank = value == 0.0
            && middle.is_none_or(|middle| quantity != Quantity::Temperature || middle > own + 10.0);
        values.push(if is_blank { 0.0 } else { own });
        if is_blank || value.is_nan() {
            continue;
        }
        let shown = format!("{quantity} of {value} {unit}");
        let like_the_others = middle.filter(|_| !quantity.possible().contains(&own));
        let other =
            like_the_others.and_then(|own| fitting_unit(quantity, value, 0.5 * own..=1.5 * own));
        let steps = (own / options.scales().step(quantity)).round();
        if let Some(other) = other.filter(|other| *other != unit) {
            let cause = format!("{} fits no battery, but would in {other}", shown.trim_end());
            faults.push((position, cause));
        } else if is_fahrenheit_among_celsius(quantity, unit, value, middle) {
            warning.get_or_insert(format!("{shown} may be meant in °F; it is taken as it stands"));
        } else if quantity != Quantity::Temperature && !(0.0..=u16::MAX.into()).contains(&steps) {
            faults.push((position, format!("{} is beyond what ADF holds", shown.trim_end())));
        }
    }
    Ok(Column { values, unit, warning: warning.map(Warning::new), faults })
}

/// One cell at 77 among others at 25 may be a slip, or may be running away.
fn is_fahrenheit_among_celsius(
    quantity: Quantity,
    unit: &str,
    value: f64,
    middle: Option<f64>,
) -> bool {
    let celsius = TemperatureUnit::Fahrenheit.to_celsius(value);
    quantity == Quantity::Temperature
        && unit.parse().is_ok_and(|unit: TemperatureUnit| unit == TemperatureUnit::Celsius)
        && !usual(quantity).contains(&value)
        && middle.is_some_and(|middle| (celsius - middle).abs() < 5.0)
}
