//! One quantity's limits in physical units.

use meas_core::{Error, Result};

use crate::{
    Quantity, TemperatureUnit, ViewOptions,
    structure::{BoundRecord, Colour},
};

/// Red, blue, green and yellow.
const USUAL_COLOURS: [Colour; 4] = [
    Colour::from_rgb([255, 0, 0]),
    Colour::from_rgb([0, 0, 255]),
    Colour::from_rgb([0, 128, 0]),
    Colour::from_rgb([255, 255, 0]),
];

/// The limits of one quantity, and the colours that mark them. A value equal to a limit is inside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    low: Option<f64>,
    baseline: Option<f64>,
    high: Option<f64>,
    colours: [Colour; 4],
}

/// The unit of limits too large to be in the quantity's own. The description names no unit.
pub(super) fn stored_unit(quantity: Quantity, record: &BoundRecord) -> Option<&'static str> {
    let largest = record.high.max(record.baseline).max(record.low);
    match quantity {
        _ if record.enabled == 0 => None,
        Quantity::Voltage if largest > 100.0 => Some("mV"),
        Quantity::SpecificGravity if largest > 10.0 => Some("thousandths"),
        Quantity::Temperature if largest > 200.0 => Some("K"),
        Quantity::Temperature if largest > 65.0 => Some("°F"),
        _ => None,
    }
}

impl Bound {
    /// Limits in the quantity's own [unit](Quantity::unit). As in the file, 0 stands for none.
    pub fn new(low: f64, baseline: f64, high: f64) -> Self {
        let [low, baseline, high] =
            [low, baseline, high].map(|limit| (limit != 0.0).then_some(limit));
        Self { low, baseline, high, colours: USUAL_COLOURS }
    }

    /// Sets the colours, which are otherwise red, blue, green and yellow.
    #[must_use]
    pub fn with_colours(self, high: Colour, baseline: Colour, normal: Colour, low: Colour) -> Self {
        Self { colours: [high, baseline, normal, low], ..self }
    }

    pub(super) fn read(
        quantity: Quantity,
        record: &BoundRecord,
        options: &ViewOptions,
    ) -> Option<Self> {
        let unit = stored_unit(quantity, record).map(str::parse::<TemperatureUnit>);
        let physical = |stored: f64| {
            let value = match &unit {
                None => stored,
                Some(Ok(degrees)) => degrees.to_celsius(stored),
                Some(Err(_)) => stored / 1000.0,
            };
            (stored != 0.0 && stored.is_finite()).then(|| options.express(quantity, value))
        };
        // Limits that leave no room between them would fail every cell.
        let has_room = record.high == 0.0 || record.low < record.high;
        (record.enabled != 0).then(|| Self {
            low: physical(record.low).filter(|_| has_room),
            baseline: physical(record.baseline),
            high: physical(record.high).filter(|_| has_room),
            colours: record.colours,
        })
    }

    pub(super) fn store(self, quantity: Quantity, record: &mut BoundRecord) -> Result<()> {
        let limits = [self.low, self.baseline, self.high];
        [record.low, record.baseline, record.high] = limits.map(|limit| limit.unwrap_or(0.0));
        (record.colours, record.enabled) = (self.colours, 1);
        let given = Vec::from_iter(limits.into_iter().flatten());
        let is_ordered = given.is_sorted() && (self.low.is_none() || self.low != self.high);
        let cause = match stored_unit(quantity, record) {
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
    pub fn high_colour(&self) -> Colour {
        self.colours[0]
    }

    /// The colour of the baseline.
    pub fn baseline_colour(&self) -> Colour {
        self.colours[1]
    }

    /// The colour of values inside the limits.
    pub fn normal_colour(&self) -> Colour {
        self.colours[2]
    }

    /// The colour of values below the low limit.
    pub fn low_colour(&self) -> Colour {
        self.colours[3]
    }
}
