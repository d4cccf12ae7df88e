//! One quantity's limits in physical units.

use std::fmt;

use meas_core::{Error, Result};

use crate::{
    options::ViewOptions,
    quantity::{Quantity, TemperatureUnit},
    structure::{BoundRecord, Color},
};

/// Red, blue, green and yellow, in the stored order: high, baseline, normal and low.
const USUAL_COLORS: [Color; 4] = [
    Color::from_rgb([255, 0, 0]),
    Color::from_rgb([0, 0, 255]),
    Color::from_rgb([0, 128, 0]),
    Color::from_rgb([255, 255, 0]),
];

/// The limits of one quantity, and the colours that mark them. A value equal to a limit is inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    low: Option<f64>,
    baseline: Option<f64>,
    high: Option<f64>,
    colors: [Color; 4],
}

/// The unit of limits too large to be in the quantity's own. The description names no unit.
#[derive(Clone, Copy)]
enum StoredUnit {
    Millivolts,
    Thousandths,
    Degrees(TemperatureUnit),
}

impl StoredUnit {
    fn of(quantity: Quantity, record: &BoundRecord) -> Option<Self> {
        let largest = record.high.max(record.baseline).max(record.low);
        Some(match quantity {
            Quantity::Voltage if largest > 100.0 => Self::Millivolts,
            Quantity::SpecificGravity if largest > 10.0 => Self::Thousandths,
            Quantity::Temperature if largest > 200.0 => Self::Degrees(TemperatureUnit::Kelvin),
            Quantity::Temperature if largest > 65.0 => Self::Degrees(TemperatureUnit::Fahrenheit),
            _ => return None,
        })
    }

    fn to_own_unit(self, stored: f64) -> f64 {
        match self {
            Self::Millivolts | Self::Thousandths => stored / 1000.0,
            Self::Degrees(unit) => unit.to_celsius(stored),
        }
    }
}

impl fmt::Display for StoredUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Millivolts => "mV",
            Self::Thousandths => "thousandths",
            Self::Degrees(unit) => unit.symbol(),
        })
    }
}

fn is_limit(stored: f64) -> bool {
    stored != 0.0 && stored.is_finite()
}

/// Limits that leave no room between them would fail every cell.
fn has_room(record: &BoundRecord) -> bool {
    !is_limit(record.low) || !is_limit(record.high) || record.low < record.high
}

/// Says where a quantity's limits are not taken as they are stored.
pub(super) fn oddities(quantity: Quantity, record: &BoundRecord) -> Vec<String> {
    if record.enabled == 0 {
        return Vec::new();
    }
    let converted = StoredUnit::of(quantity, record)
        .map(|unit| format!("the bounds of {quantity} are so large that they are read as {unit}"));
    let BoundRecord { low, high, .. } = record;
    let voided = (!has_room(record)).then(|| {
        format!(
            "the low limit of {quantity}, {low:?}, is not below the high one, {high:?}; \
             no cell is held against either"
        )
    });
    converted.into_iter().chain(voided).collect()
}

impl Bound {
    /// Limits in the quantity's own [unit](Quantity::unit). As in the file, 0 stands for none.
    pub fn new(low: f64, baseline: f64, high: f64) -> Self {
        let [low, baseline, high] =
            [low, baseline, high].map(|limit| (limit != 0.0).then_some(limit));
        Self { low, baseline, high, colors: USUAL_COLORS }
    }

    /// Sets the colours, which are otherwise yellow, blue, green and red.
    #[must_use]
    pub fn with_colors(self, low: Color, baseline: Color, normal: Color, high: Color) -> Self {
        Self { colors: [high, baseline, normal, low], ..self }
    }

    pub(super) fn read(quantity: Quantity, record: &BoundRecord) -> Option<Self> {
        let unit = StoredUnit::of(quantity, record);
        let physical =
            |stored| is_limit(stored).then(|| unit.map_or(stored, |unit| unit.to_own_unit(stored)));
        (record.enabled != 0).then(|| Self {
            low: physical(record.low).filter(|_| has_room(record)),
            baseline: physical(record.baseline),
            high: physical(record.high).filter(|_| has_room(record)),
            colors: record.colors,
        })
    }

    pub(super) fn expressed(self, quantity: Quantity, options: &ViewOptions) -> Self {
        let [low, baseline, high] = [self.low, self.baseline, self.high]
            .map(|limit| Some(options.express(quantity, limit?)));
        Self { low, baseline, high, ..self }
    }

    pub(super) fn store(self, quantity: Quantity, record: &mut BoundRecord) -> Result<()> {
        let limits = [self.low, self.baseline, self.high];
        [record.low, record.baseline, record.high] = limits.map(|limit| limit.unwrap_or(0.0));
        (record.colors, record.enabled) = (self.colors, 1);
        let given = Vec::from_iter(limits.into_iter().flatten());
        let is_ordered = given.is_sorted() && (self.low.is_none() || self.low != self.high);
        let cause = match StoredUnit::of(quantity, record) {
            _ if !is_ordered || !given.iter().all(|limit| limit.is_finite()) => {
                format!("expected low, baseline and high in rising order, found {given:?}")
            }
            Some(unit) => format!("{given:?} are so large that they would be read as {unit}"),
            None => return Ok(()),
        };
        Err(Error::invalid(cause).within(format!("bounds of {quantity}")))
    }

    /// The low limit.
    pub fn low(&self) -> Option<f64> {
        self.low
    }

    /// The value expected of a sound cell.
    pub fn baseline(&self) -> Option<f64> {
        self.baseline
    }

    /// The high limit.
    pub fn high(&self) -> Option<f64> {
        self.high
    }

    /// The colour of values above the high limit.
    pub fn high_color(&self) -> Color {
        self.colors[0]
    }

    /// The colour of the baseline.
    pub fn baseline_color(&self) -> Color {
        self.colors[1]
    }

    /// The colour of values inside the limits.
    pub fn normal_color(&self) -> Color {
        self.colors[2]
    }

    /// The colour of values below the low limit.
    pub fn low_color(&self) -> Color {
        self.colors[3]
    }
}
