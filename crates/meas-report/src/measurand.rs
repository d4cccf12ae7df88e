//! What a power monitor's channels have in common, and what to call it.

use meas_core::{
    Channel, Group,
    meaning::{Characteristic, Phase, Quantity, ValueType},
};
use meas_power::is_magnitude;

use crate::wording;

/// What a monitor measures, apart from when, and from whether it is a minimum, average or maximum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Measurand<'a> {
    topic: Topic<'a>,
    phase: Option<Phase>,
    name: String,
    is_waveform: bool,
    /// The value type, unless it is one of those that make up a band and its line.
    role: Option<Option<ValueType>>,
}

impl<'a> Measurand<'a> {
    /// `None` unless the channel is a power monitor's.
    pub(crate) fn of(channel: &'a Channel) -> Option<Self> {
        let meaning = channel.meaning();
        meaning.quantity_type().map(|_| Self {
            topic: Topic::of(channel),
            phase: meaning.phase().cloned(),
            name: label(channel),
            is_waveform: meaning.is_waveform(),
            role: (!is_magnitude(channel)).then(|| meaning.value_type().cloned()),
        })
    }
}

/// What the phases of one measurement have in common.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Topic<'a> {
    pub instrument: &'a str,
    quantity: Option<Quantity>,
    characteristic: Option<Characteristic>,
    pub unit: &'a str,
}

impl<'a> Topic<'a> {
    pub(crate) fn of(channel: &'a Channel) -> Self {
        let meaning = channel.meaning();
        Self {
            instrument: channel.group().and_then(|own| Group::instrument(own)).unwrap_or_default(),
            quantity: meaning.quantity().cloned(),
            characteristic: meaning.characteristic().cloned(),
            unit: channel.unit(),
        }
    }

    /// Such as `Voltage THD`.
    pub(crate) fn title(&self) -> String {
        use Characteristic as C;
        let label = self.characteristic.as_ref().map(C::label).unwrap_or_default();
        let characteristic = match self.characteristic {
            Some(C::Frequency) => return "Frequency".into(),
            Some(C::ActivePower) => return "Active power".into(),
            Some(C::ReactivePower) => return "Reactive power".into(),
            Some(C::ApparentPower) => return "Apparent power".into(),
            Some(C::PowerFactor) => return "Power factor".into(),
            Some(C::DisplacementFactor) => return "Displacement factor".into(),
            Some(C::PositiveSequence) => "positive sequence",
            Some(C::NegativeSequence) => "negative sequence",
            Some(C::ZeroSequence) => "zero sequence",
            Some(C::ZeroUnbalance) => "zero-sequence unbalance",
            Some(C::NegativeUnbalance) => "negative-sequence unbalance",
            Some(C::TotalThd) => "THD",
            Some(C::HarmonicRms) => "harmonic RMS",
            Some(C::FlickerPst) => "flicker Pst",
            Some(C::FlickerPlt) => "flicker Plt",
            Some(C::Spectra | C::HarmonicGroup) => "harmonics",
            Some(C::InterharmonicGroup) => "interharmonics",
            _ if is_guid(&label) => "(other)",
            _ => &label,
        };
        let quantity = self.quantity.as_ref().map(Quantity::label).unwrap_or_default();
        let words = [&quantity, characteristic].into_iter().flat_map(|text| text.split('_'));
        let words = words.filter(|word| !word.is_empty()).map(|word| {
            let is_abbreviation = !word.contains(['a', 'e', 'i', 'o', 'u', 'y']);
            if is_abbreviation { word.to_uppercase() } else { word.to_owned() }
        });
        let title = wording::heading_case(&words.collect::<Vec<_>>().join(" "));
        if title.is_empty() { "Other".into() } else { title }
    }

    pub(crate) fn is_voltage(&self) -> bool {
        self.quantity == Some(Quantity::Voltage)
    }

    /// Whether this is RMS voltage or current, which is what an analyst looks at first.
    pub(crate) fn is_basic(&self) -> bool {
        use Quantity::{Current, Voltage};
        self.characteristic == Some(Characteristic::Rms)
            && matches!((&self.quantity, self.unit), (Some(Voltage), "V") | (Some(Current), "A"))
    }
}

pub(crate) fn value_type(channel: &Channel) -> Option<ValueType> {
    channel.meaning().value_type().cloned()
}

pub(crate) fn is_waveform(channel: &Channel) -> bool {
    channel.meaning().is_waveform()
}

/// What a channel is measured on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connection {
    LineToNeutral,
    LineToLine,
    /// The neutral, a total, or something else.
    Other,
}

impl Connection {
    pub(crate) fn of(channel: &Channel) -> Self {
        match channel.meaning().phase() {
            Some(phase) if phase.is_line_to_neutral() => Self::LineToNeutral,
            Some(phase) if phase.is_line_to_line() => Self::LineToLine,
            _ => Self::Other,
        }
    }
}

/// An identifier that the standard does not list is shown as its GUID, which tells a reader nothing.
fn is_guid(word: &str) -> bool {
    word.split('-').map(str::len).eq([8, 4, 4, 4, 12])
}

/// The channel's name without its `min`, `avg` or `max`.
pub(crate) fn label(channel: &Channel) -> String {
    let meaning = channel.meaning();
    let mut words: Vec<&str> = channel.name().split(' ').collect();
    if let Some(own @ (ValueType::Min | ValueType::Avg | ValueType::Max)) = meaning.value_type()
        && let Some(place @ 1..) = words.iter().rposition(|word| *word == own.label())
    {
        words.remove(place);
    }
    let characteristic = meaning.characteristic().map(Characteristic::label).unwrap_or_default();
    words.retain(|word| !is_guid(word) || *word != characteristic);
    words.join(" ")
}
