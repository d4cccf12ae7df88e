//! What a figure alone suggests about a voltage.

use std::f64::consts::SQRT_2;

use meas_core::meaning::Phase;

use crate::channel::SQRT_3;

/// Common voltages between lines, from transformers' secondaries to transmission.
const USUAL: [f64; 36] = [
    100.0, 110.0, 120.0, 190.0, 208.0, 220.0, 240.0, 380.0, 400.0, 415.0, 440.0, 480.0, 600.0,
    690.0, 3.3e3, 4.16e3, 6e3, 6.6e3, 10e3, 11e3, 12.47e3, 13.8e3, 15e3, 20e3, 22e3, 25e3, 33e3,
    34.5e3, 66e3, 69e3, 110e3, 132e3, 138e3, 230e3, 345e3, 400e3,
];

/// By this share a stated figure may be off, as 230 V is for 400 V / √3.
const ROUNDING: f64 = 0.006;

/// Whether an RMS voltage is within 5 % of one that supplies commonly have.
pub(crate) fn is_usual(volts: f64, phase: Option<&Phase>) -> bool {
    is_listed(volts, phase, 0.05)
}

/// Whether a stated figure is a common one for these conductors, give or take its rounding.
pub(crate) fn is_standard(volts: f64, phase: Option<&Phase>) -> bool {
    // 400 V is also a phase of 690 V, and 20 kV of 34.5 kV, but that is seldom what is meant.
    let is_of_lines = volts > 250.0 && USUAL.contains(&volts);
    is_listed(volts, phase, ROUNDING)
        && !(is_of_lines && phase.is_some_and(Phase::is_line_to_neutral))
}

/// Like [`is_standard`], with the rare ones: 400 V for a phase, and Norway's 230 V between lines.
pub(crate) fn is_possible(volts: f64, phase: Option<&Phase>) -> bool {
    is_listed(volts, phase, ROUNDING) || (volts / 230.0 - 1.0).abs() <= ROUNDING
}

fn is_listed(volts: f64, phase: Option<&Phase>, tolerance: f64) -> bool {
    let is_near = |volts: f64| USUAL.iter().any(|usual| (volts / usual - 1.0).abs() <= tolerance);
    (!phase.is_some_and(Phase::is_line_to_neutral) && is_near(volts))
        || (!phase.is_some_and(Phase::is_line_to_line) && is_near(volts * SQRT_3))
}

/// The RMS voltages that a stated figure may mean, the likelier first: it may be a peak, and it may
/// be that of a transducer's primary side.
pub(crate) fn meanings(stated: f64, transducer_ratio: Option<f64>) -> Vec<f64> {
    let rms = is_peak(stated).then_some(stated / SQRT_2).into_iter().chain([stated]);
    let secondary = transducer_ratio.map(|ratio| rms.clone().map(move |volts| volts / ratio));
    rms.chain(secondary.into_iter().flatten()).collect()
}

/// Whether a figure such as 325.27 or 170 is no common voltage, but √2 times a round or common one.
fn is_peak(volts: f64) -> bool {
    let is_whole = |volts: f64| (volts - volts.round()).abs() < 0.025;
    let rms = volts / SQRT_2;
    !is_standard(volts, None) && (is_standard(rms, None) || (is_whole(rms) && !is_whole(volts)))
}

/// The voltages of a phase against the neutral that a supply with `volts` between lines may have.
///
/// A service with one or two legs may be split, as 120/240 V is. At 240 V it always is, while 208
/// and 220 V may be two phases of three.
pub(crate) fn to_neutral(volts: f64, has_legs: bool) -> impl Iterator<Item = f64> {
    let of_a_leg = (has_legs && (200.0..=250.0).contains(&volts)).then_some(volts / 2.0);
    let of_a_phase = (of_a_leg.is_none() || volts < 235.0).then_some(volts / SQRT_3);
    of_a_phase.into_iter().chain(of_a_leg)
}
