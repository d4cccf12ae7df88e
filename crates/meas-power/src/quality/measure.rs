//! What a trend channel measures, of the things that limits need.

use meas_core::meaning::{Characteristic, Phase, Quantity, QuantityType, ValueType};

use super::indicator::{Indicator, ORDERS};
use crate::channel::{Known, harmonic_order};

/// A trend that is an indicator, or that one can be made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Measure {
    /// In the indicator's own unit.
    Direct(Indicator),
    /// In volts, what the indicator has in percent: harmonics, or the negative sequence.
    Volts(Indicator),
    Fundamental,
    PositiveSequence,
    Pst,
}

impl Measure {
    /// What a channel measures, and the factor from its unit to the measure's.
    pub(super) fn of(known: &Known) -> Option<(Self, f64)> {
        use Characteristic as C;
        let (meaning, unit) = (&known.meaning, known.channel.unit().trim());
        let is_a_trend = matches!(
            meaning.quantity_type(),
            None | Some(QuantityType::ValueLog | QuantityType::Phasor)
        );
        if !is_a_trend || matches!(meaning.phase(), Some(Phase::Ng | Phase::Residual | Phase::Net))
        {
            return None;
        }
        if meaning.characteristic() == Some(&C::Frequency) {
            let is_of_the_supply = meaning.quantity() != Some(&Quantity::Current);
            return (is_of_the_supply && matches!(unit, "Hz" | ""))
                .then_some((Self::Direct(Indicator::Frequency), 1.0));
        }
        if meaning.quantity() != Some(&Quantity::Voltage) {
            return None;
        }
        let volts = known.volts_per_unit().filter(|_| !unit.is_empty());
        let in_volts = |measure| Some((measure, volts?));
        // With no unit, a ratio may be a share or a percentage.
        let ratio = |indicator| match unit {
            "%" => Some((Self::Direct(indicator), 1.0)),
            "pu" | "V/V" => Some((Self::Direct(indicator), 100.0)),
            _ => in_volts(Self::Volts(indicator)),
        };
        match (meaning.characteristic(), harmonic_order(known.channel)) {
            (Some(C::Spectra | C::HarmonicGroup), Some(1)) => in_volts(Self::Fundamental),
            (Some(C::Spectra | C::HarmonicGroup | C::HarmonicRms), Some(order)) => ratio(
                Indicator::Harmonic(u8::try_from(order).ok().filter(|own| ORDERS.contains(own))?),
            ),
            (None | Some(C::Rms), None) => {
                Some((Self::Direct(Indicator::Voltage), known.volts_per_unit()?))
            }
            (Some(C::TotalThd), _) => ratio(Indicator::Thd),
            (Some(C::HarmonicRms), None) => in_volts(Self::Volts(Indicator::Thd)),
            (Some(C::NegativeUnbalance), _) => ratio(Indicator::Unbalance),
            (Some(C::NegativeSequence), _) => in_volts(Self::Volts(Indicator::Unbalance)),
            (Some(C::PositiveSequence), _) => in_volts(Self::PositiveSequence),
            (Some(C::FlickerPlt | C::FlickerPltSliding), _) => {
                Some((Self::Direct(Indicator::Plt), 1.0))
            }
            (Some(C::FlickerPst), _) => Some((Self::Pst, 1.0)),
            _ => None,
        }
    }

    /// The indicator that it is averaged like.
    pub(super) fn indicator(self) -> Indicator {
        match self {
            Self::Direct(indicator) | Self::Volts(indicator) => indicator,
            Self::Fundamental | Self::PositiveSequence => Indicator::Voltage,
            Self::Pst => Indicator::Plt,
        }
    }

    /// The phase that its values are listed under. Sequences are of all phases, whatever the file says.
    pub(super) fn phase(self, known: &Known) -> Option<Phase> {
        match self {
            Self::PositiveSequence | Self::Volts(Indicator::Unbalance) => Some(Phase::Total),
            _ => known.meaning.phase().cloned(),
        }
    }
}

/// How well a series stands for its interval, the best first. `None` for extremes and the like.
pub(super) fn rank(known: &Known) -> Option<u8> {
    match known.meaning.value_type() {
        Some(ValueType::Avg | ValueType::Rms) => Some(0),
        Some(ValueType::Val) | None => Some(1),
        _ => None,
    }
}

/// Whether it looks like something that has a limit, but may be the current's, or a share of 1.
pub(super) fn is_unclear(known: &Known) -> bool {
    use Characteristic::{NegativeUnbalance, Spectra, TotalThd};
    let (meaning, name) = (&known.meaning, known.channel.name().to_lowercase());
    let is_a_ratio =
        matches!(meaning.characteristic(), Some(TotalThd | NegativeUnbalance | Spectra));
    let lacks_a_label = match meaning.quantity() {
        None => is_a_ratio || name.contains("unbalance"),
        Some(Quantity::Voltage) => is_a_ratio && known.channel.unit().trim().is_empty(),
        Some(_) => false,
    };
    lacks_a_label && rank(known).is_some() && !known.channel.is_empty()
}
