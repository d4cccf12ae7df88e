//! What an observation says of its own event.

use crate::{Group, names};

/// The class of a disturbance, after IEEE 1159.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Category {
    /// A sag, or a lasting undervoltage.
    Sag,
    /// A swell, or a lasting overvoltage.
    Swell,
    /// An interruption.
    Interruption,
    /// A change of the RMS voltage, in a direction that the file does not give.
    RmsVariation,
    /// A transient, distortion, or anything else that leaves the RMS voltage alone.
    Other,
}

impl Category {
    /// A label names IEEE 1159's classes from the widest on, as in `shortdur_instant_sag`.
    fn from_label(label: &str) -> Self {
        match label.rsplit('_').next() {
            Some("sag") => Self::Sag,
            Some("swell") => Self::Swell,
            Some("interrupt") => Self::Interruption,
            Some("shortdur" | "longdur" | "instant" | "moment" | "temp") => Self::RmsVariation,
            _ => Self::Other,
        }
    }
}

/// An instrument's own figures for the event that it recorded. What it does not give is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Disturbance {
    /// What the instrument took it for.
    pub category: Option<Category>,
    /// In percent of nominal by IEEE 1159.3, but in volts from some instruments.
    pub magnitude: Option<f64>,
    /// In seconds.
    pub duration: Option<f64>,
    /// The least RMS voltage, in volts.
    pub min_volts: Option<f64>,
    /// The greatest RMS voltage, in volts.
    pub max_volts: Option<f64>,
    /// The least RMS voltage, where 1 is nominal.
    pub min_per_unit: Option<f64>,
    /// The greatest RMS voltage, where 1 is nominal.
    pub max_per_unit: Option<f64>,
}

impl Group {
    /// The instrument's own figures for the event that this observation records.
    pub fn disturbance(&self) -> Disturbance {
        let number = |name| {
            let number = self.properties().get(name)?.as_f64();
            number.filter(|number| number.is_finite() && *number >= 0.0)
        };
        Disturbance {
            category: self.properties().text(names::DISTURBANCE).map(Category::from_label),
            magnitude: number(names::EVENT_MAGNITUDE),
            duration: number(names::EVENT_DURATION),
            min_volts: number(names::MIN_VOLTAGE),
            max_volts: number(names::MAX_VOLTAGE),
            min_per_unit: number(names::MIN_VOLTAGE_PU),
            max_per_unit: number(names::MAX_VOLTAGE_PU),
        }
    }

    /// Whether the instrument's clock started this observation, and no event did.
    pub fn is_periodic(&self) -> bool {
        matches!(self.properties().text(names::TRIGGER_METHOD), Some("periodic" | "periodic_stats"))
    }
}
