//! What a monitor's channel is for.

use meas_core::{
    Channel,
    meaning::{Characteristic, Quantity, ValueType},
    names,
};

/// Whether the values are the quantity itself, and not its angle, a count or the like.
pub fn is_magnitude(channel: &Channel) -> bool {
    use ValueType::{Avg, Max, Min, Val};
    matches!(channel.meaning().value_type(), Some(Min | Avg | Max | Val))
}

/// Whether this is the voltage of a line, as a waveform or as RMS values.
pub fn is_line_voltage(channel: &Channel) -> bool {
    use Characteristic::{Instantaneous, Rms};
    let meaning = channel.meaning();
    (meaning.quantity(), channel.unit()) == (Some(&Quantity::Voltage), "V")
        && matches!(meaning.characteristic(), Some(Rms | Instantaneous) | None)
        && is_magnitude(channel)
        && meaning.phase().is_some_and(|on| on.is_line_to_neutral() || on.is_line_to_line())
}

/// The order of a harmonic. Some writers give it only in the name, as in `Harm 5 of Van`.
pub fn harmonic_order(channel: &Channel) -> Option<i64> {
    use Characteristic::{HarmonicGroup, InterharmonicGroup, Spectra};
    let meaning = channel.meaning();
    let is_spectral =
        matches!(meaning.characteristic(), Some(Spectra | HarmonicGroup | InterharmonicGroup));
    match meaning.harmonic_order() {
        Some(order) => Some(order).filter(|order| *order > 0 || is_spectral),
        None if is_spectral => {
            let mut words = channel.properties().text(names::CHANNEL_NAME)?.split(' ');
            words.find_map(|word| word.parse::<u16>().ok()).map(i64::from)
        }
        None => None,
    }
}
