//! GW Instek's oscilloscopes. Their settings follow the general rules, but for one mode.

use meas_core::Warning;

use crate::import::settings::Settings;

/// For a file with no time column: a warning if it is one of "Fast CSV", whose values are the
/// converter's steps although its settings name volts.
pub(in crate::import::csv) fn raw_values(settings: &Settings) -> Option<Warning> {
    let has = |key| !settings.values(&[key]).is_empty();
    (has("memorylength") && has("verticalscale")).then(|| {
        Warning::new(
            "in its fast mode the oscilloscope saves its converter's steps, so the channels have \
             no unit; its detail mode saves volts",
        )
    })
}
