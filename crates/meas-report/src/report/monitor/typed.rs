//! Makes the channels of a table or a FAMOS file look like a monitor's.

use meas_core::{
    Channel, Recording, Result,
    meaning::{Characteristic, Quantity, QuantityType, ValueType},
};
use meas_power::meaning_of;

/// A channel that alternates with values closer than this, in seconds, is a waveform.
const LONGEST_SAMPLE_STEP: f64 = 0.01;

/// The recording as it is if it says what its channels are; else those whose names tell.
pub(super) fn with_meanings(recording: &Recording) -> Result<Recording> {
    if recording.channels().iter().any(|channel| channel.meaning().quantity_type().is_some()) {
        return Ok(recording.clone());
    }
    let mut channels = Vec::new();
    for channel in recording.channels() {
        let mut meaning = meaning_of(channel).into_owned();
        let is_electrical = matches!(
            meaning.quantity(),
            Some(Quantity::Voltage | Quantity::Current | Quantity::Power)
        );
        if !is_electrical && meaning.characteristic() != Some(&Characteristic::Frequency) {
            continue;
        }
        let shape =
            if is_waveform(channel)? { QuantityType::Waveform } else { QuantityType::ValueLog };
        if meaning.value_type().is_none() {
            meaning = meaning.with_value_type(ValueType::Val);
        }
        if meaning.characteristic().is_none()
            && shape == QuantityType::ValueLog
            && meaning.quantity() != Some(&Quantity::Power)
        {
            meaning = meaning.with_characteristic(Characteristic::Rms);
        }
        channels.push(channel.clone().with_meaning(meaning.with_quantity_type(shape)));
    }
    Ok(Recording::new(channels))
}

fn is_waveform(channel: &Channel) -> Result<bool> {
    let Some(per_unit) = channel.x().seconds_per_unit().filter(|_| channel.len() > 1) else {
        return Ok(false);
    };
    let step = (channel.x().values().get(1)? - channel.x().values().get(0)?) * per_unit;
    Ok(step < LONGEST_SAMPLE_STEP && channel.values().stats()?.min().is_some_and(|min| min < 0.0))
}
