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

/// Whether an RMS voltage is within 5 % of one that supplies commonly have.
pub(super) fn is_usual(volts: f64, phase: Option<&Phase>) -> bool {
    let is_listed = |volts: f64| USUAL.iter().any(|usual| (volts / usual - 1.0).abs() <= 0.05);
    (!phase.is_some_and(Phase::is_line_to_neutral) && is_listed(volts))
        || (!phase.is_some_and(Phase::is_line_to_line) && is_listed(volts * SQRT_3))
}

/// Whether a figure such as 325.27 is plainly √2 times a whole number of volts.
pub(super) fn is_peak(volts: f64) -> bool {
    let is_whole = |volts: f64| (volts - volts.round()).abs() < 0.025;
    is_whole(volts / SQRT_2) && !is_whole(volts)
}
