//! How stored words are shown.

use crate::{
    quantity::{Quantity, Scales, TemperatureUnit},
    structure::CellRecord,
};

/// How stored words become physical values.
#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    pub(crate) scales: Scales,
    temperature_unit: TemperatureUnit,
}

impl ViewOptions {
    /// Replaces the scales.
    #[must_use]
    pub fn with_scales(self, scales: Scales) -> Self {
        Self { scales, ..self }
    }

    /// Shows temperatures in this unit.
    #[must_use]
    pub fn with_temperature_unit(self, temperature_unit: TemperatureUnit) -> Self {
        Self { temperature_unit, ..self }
    }

    /// The scales.
    pub fn scales(&self) -> &Scales {
        &self.scales
    }

    /// The unit in which a quantity is shown.
    pub fn unit(&self, quantity: Quantity) -> &'static str {
        match quantity {
            Quantity::Temperature => self.temperature_unit.symbol(),
            other => other.unit(),
        }
    }

    /// From a quantity's own unit to the one that it is shown in.
    pub(crate) fn express(&self, quantity: Quantity, value: f64) -> f64 {
        match quantity {
            Quantity::Temperature => self.temperature_unit.express(value),
            _ => value,
        }
    }

    /// The inverse of [`express`](Self::express).
    pub(crate) fn to_own_unit(&self, quantity: Quantity, shown: f64) -> f64 {
        match quantity {
            Quantity::Temperature => self.temperature_unit.to_celsius(shown),
            _ => shown,
        }
    }

    pub(crate) fn value(&self, quantity: Quantity, cell: &CellRecord) -> Option<f64> {
        let word = Some(cell.word(quantity)).filter(|word| *word != 0)?;
        Some(self.express(quantity, self.scales.scale(quantity).apply(word.into())))
    }
}
