//! What the user knows better than the files do.

use meas_core::{Error, Result};

/// The nominal voltage and frequency, and how close records are to count as one disturbance.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) nominal: Option<f64>,
    pub(crate) frequency: Option<f64>,
    pub(crate) aggregate: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { nominal: None, frequency: None, aggregate: 60.0 }
    }
}

impl Options {
    /// Sets the nominal RMS voltage in volts, in place of what the files state.
    ///
    /// It may be that of a phase or that between lines: the data tell which.
    #[must_use]
    pub fn with_nominal(self, volts: impl Into<Option<f64>>) -> Self {
        Self { nominal: volts.into(), ..self }
    }

    /// Sets the nominal frequency in Hz, in place of what the files state.
    #[must_use]
    pub fn with_frequency(self, hertz: impl Into<Option<f64>>) -> Self {
        Self { frequency: hertz.into(), ..self }
    }

    /// Sets the seconds within which an instrument's records are one event. The default is 60.
    #[must_use]
    pub fn with_aggregate(self, seconds: f64) -> Self {
        Self { aggregate: seconds, ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        for (what, value) in [("voltage", self.nominal), ("frequency", self.frequency)] {
            if let Some(value) = value.filter(|value| !(value.is_normal() && *value > 0.0)) {
                let cause = format!("expected a nominal {what} above 0, found {value}");
                return Err(Error::invalid(cause));
            }
        }
        if !(0.0..f64::INFINITY).contains(&self.aggregate) {
            let found = self.aggregate;
            let cause = format!("expected 0 or more seconds to aggregate over, found {found}");
            return Err(Error::invalid(cause));
        }
        Ok(())
    }
}
