//! A channel's meaning from its name and unit, for files that have no identifiers.

use super::{Meaning, Quantity, ValueType};

impl Meaning {
    /// What a channel with this name and unit most likely is. What is in doubt stays `None`.
    pub fn infer(_name: &str, unit: &str) -> Self {
        match unit.trim() {
            "V" | "kV" | "mV" => Self::default().with_quantity(Quantity::Voltage),
            "A" | "kA" | "mA" => Self::default().with_quantity(Quantity::Current),
            "°" | "deg" | "rad" => Self::default().with_value_type(ValueType::PhaseAngle),
            _ => Self::default(),
        }
    }
}
