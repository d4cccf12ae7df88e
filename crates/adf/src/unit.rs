//! The units in which readings are given.

use meas_core::{Error, Result};

use crate::quantity::{Quantity, TemperatureUnit, tidy};

/// From a channel's unit to its quantity's own.
pub(crate) enum Conversion {
    Times(f64),
    Degrees(TemperatureUnit),
}

impl Conversion {
    pub(crate) fn new(quantity: Quantity, unit: &str) -> Result<Self> {
        // Unicode has two micro signs and two omegas.
        let mut plain =
            unit.replace(['\u{b5}', '\u{3bc}'], "u").replace(['\u{3a9}', '\u{2126}'], "Ohm");
        plain = plain.replace("ohm", "Ohm").replace("Ohms", "Ohm");
        let (conversion, expected) = match (quantity, plain.as_str()) {
            (Quantity::Temperature, _) => (unit.parse().ok().map(Self::Degrees), "°C, °F or K"),
            (Quantity::Voltage, "V")
            | (Quantity::SpecificGravity, "" | "1" | "-" | "kg/l" | "kg/L") => {
                return Ok(Self::Times(1.0));
            }
            (Quantity::Voltage, unit) => ((unit == "mV").then_some(Self::Times(1e-3)), "V or mV"),
            (Quantity::SpecificGravity, _) => (None, "no unit"),
            (_, unit) => {
                let factors = [("uOhm", 1.0), ("mOhm", 1e3), ("Ohm", 1e6)];
                let factor = factors.into_iter().find(|(name, _)| *name == unit);
                (factor.map(|(_, factor)| Self::Times(factor)), "µΩ, mΩ or Ω")
            }
        };
        conversion.ok_or_else(|| {
            Error::invalid(format!("expected {quantity} in {expected}, found {unit:?}"))
        })
    }

    pub(crate) fn apply(&self, value: f64) -> f64 {
        match self {
            Self::Times(factor) => tidy(value * factor),
            Self::Degrees(unit) => unit.to_celsius(value),
        }
    }
}
