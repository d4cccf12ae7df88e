//! A channel's meaning from its name and unit, for files that have no identifiers.

mod name;
mod unit;

use self::name::{Name, Word};
use super::{Characteristic, Meaning, Quantity, ValueType};

impl Meaning {
    /// What a channel with this name and unit most likely is. What is in doubt stays `None`.
    ///
    /// The unit decides the quantity. Without one, the name does, but only if it is made of an
    /// electrical engineer's words alone: `Ia` and `U L1-N` are, `Index` and `Current gear` are not.
    /// The shape of the data is never inferred, since a name does not tell it.
    ///
    /// ```
    /// use meas_core::meaning::{Characteristic, Meaning, Phase, Quantity, ValueType};
    ///
    /// let meaning = Meaning::infer("U L1-N rms max", "kV");
    /// assert_eq!(meaning.quantity(), Some(&Quantity::Voltage));
    /// assert_eq!(meaning.phase(), Some(&Phase::An));
    /// assert_eq!(meaning.characteristic(), Some(&Characteristic::Rms));
    /// assert_eq!(meaning.value_type(), Some(&ValueType::Max));
    /// assert_eq!(Meaning::infer("Vibration", "mm/s"), Meaning::default());
    /// ```
    pub fn infer(name: &str, unit: &str) -> Self {
        let name = Name::parse(name);
        let plain = Self::plain_unit(unit).map(|(_, plain)| plain);
        let quantity = quantity(&name, plain);
        let is_wave = matches!(quantity, Some(Quantity::Voltage | Quantity::Current));
        let characteristic = characteristic(&name, unit, plain, is_wave);
        let is_electrical = is_wave
            || matches!(quantity, Some(Quantity::Power | Quantity::Energy))
            || characteristic == Some(Characteristic::TotalThd);
        // The `a` of `Ia [V]` or `VA [kVA]` is no phase of what the unit measures.
        let agrees = name.quantity().is_none_or(|named| Some(named) == quantity)
            || quantity == Some(Quantity::Energy);
        let is_angle = match plain {
            Some("°" | "rad") => !name.has(Word::Temperature),
            Some("") => is_wave && name.has(Word::Angle),
            _ => false,
        };
        Self::default()
            .with_phase(name.phase().filter(|_| is_electrical && agrees))
            .with_quantity(quantity)
            .with_characteristic(characteristic)
            .with_value_type(value_type(&name, is_angle))
            .with_harmonic_order(name.harmonic_order().filter(|_| is_wave))
    }

    /// A power of ten and the unit without its prefix, in its standard spelling: 3 and `var` for
    /// `kVAr`. `None` for a unit that power systems do not use. Not part of the stable interface.
    #[doc(hidden)]
    pub fn plain_unit(unit: &str) -> Option<(i32, &'static str)> {
        unit::plain(unit)
    }
}

fn quantity(name: &Name, unit: Option<&str>) -> Option<Quantity> {
    let is_sure = name.is_wholly_known();
    let named = name.quantity().filter(|named| *named != Quantity::Power);
    let is_ratio =
        name.has(Word::Thd) || name.has(Word::Unbalance) || name.harmonic_order().is_some();
    match unit? {
        "V" => Some(Quantity::Voltage),
        "A" => Some(Quantity::Current),
        "W" | "var" | "VA" => Some(Quantity::Power),
        "Wh" | "varh" | "VAh" => Some(Quantity::Energy),
        "°C" => Some(Quantity::Temperature),
        "" | "pu" if is_sure && (name.has(Word::Pst) || name.has(Word::Plt)) => {
            Some(Quantity::Voltage)
        }
        "" | "pu" if name.has(Word::PowerFactor) || name.has(Word::CosPhi) => Some(Quantity::Power),
        // `V1 [%]` may be a valve.
        "%" | "" if is_ratio => named,
        "°" | "rad" if name.has(Word::Angle) && name.phase().is_some() => named,
        "Hz" if name.has(Word::Frequency) && is_sure => named,
        "" | "pu" if name.has(Word::Voltage) => Some(Quantity::Voltage),
        // A lone `v` is as likely a velocity, `i` an index, and `in` an input.
        "" | "pu" | "°" | "rad" if is_sure && name.is_more_than_a_letter() => named,
        _ => None,
    }
}

fn characteristic(
    name: &Name,
    unit: &str,
    plain: Option<&str>,
    is_wave: bool,
) -> Option<Characteristic> {
    Some(match plain {
        Some("W") => Characteristic::ActivePower,
        Some("var") => Characteristic::ReactivePower,
        Some("VA") => Characteristic::ApparentPower,
        Some("" | "%" | "pu") if name.has(Word::Thd) => Characteristic::TotalThd,
        Some("V" | "A") if name.has(Word::Thd) => Characteristic::HarmonicRms,
        Some("" | "%") if is_wave && name.has(Word::Unbalance) => Characteristic::NegativeUnbalance,
        Some("" | "pu") if is_wave && name.has(Word::Pst) => Characteristic::FlickerPst,
        Some("" | "pu") if is_wave && name.has(Word::Plt) => Characteristic::FlickerPlt,
        Some("" | "pu") if name.has(Word::CosPhi) => Characteristic::DisplacementFactor,
        Some("" | "pu") if name.has(Word::PowerFactor) => Characteristic::PowerFactor,
        // `Engine frequency` is not the system's.
        Some("Hz") if name.has(Word::Frequency) && name.is_wholly_known() => {
            Characteristic::Frequency
        }
        _ if is_wave && name.harmonic_order().is_some() => Characteristic::Spectra,
        _ if name.has(Word::Rms) || unit.to_lowercase().ends_with("rms") => Characteristic::Rms,
        _ if is_wave && name.has(Word::Peak) => Characteristic::Peak,
        _ => return None,
    })
}

fn value_type(name: &Name, is_angle: bool) -> Option<ValueType> {
    Some(match (name.statistic(), is_angle) {
        (Some(Word::Min), false) => ValueType::Min,
        (Some(Word::Avg), false) => ValueType::Avg,
        (Some(Word::Max), false) => ValueType::Max,
        (Some(Word::Min), true) => ValueType::PhaseAngleMin,
        (Some(Word::Avg), true) => ValueType::PhaseAngleAvg,
        (Some(Word::Max), true) => ValueType::PhaseAngleMax,
        (_, true) => ValueType::PhaseAngle,
        (_, false) => return None,
    })
}
