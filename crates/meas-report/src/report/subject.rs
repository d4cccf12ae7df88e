//! What a report is about.

use std::path::Path;

use meas_core::{Channel, Meaning, Recording, Timestamp, meaning::Quantity};
use meas_formats::{File, Model};

/// A channel called `U1` that stays under this is a sensor's signal, and no supply.
const LEAST_SUPPLY_VOLTS: f64 = 30.0;

/// One of the things that a report is about: a file, or any other recording.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub(super) name: &'a str,
    pub(super) format: &'a str,
    pub(super) recording: &'a Recording,
    pub(super) file: Option<&'a File>,
}

impl<'a> Subject<'a> {
    /// A recording under this name or path. `format` is only for showing, such as `CSV`.
    pub fn new(name: &'a str, format: &'a str, recording: &'a Recording) -> Self {
        Self { name, format, recording, file: None }
    }

    /// The name without its folders, which are no business of those who are sent the report.
    pub(super) fn short_name(&self) -> &'a str {
        Path::new(self.name).file_name().and_then(|name| name.to_str()).unwrap_or(self.name)
    }

    pub(super) fn start(&self) -> Option<Timestamp> {
        let starts = self.recording.channels().iter().filter_map(|channel| channel.start());
        starts.min_by_key(|start| start.utc_nanos())
    }

    /// Whether it may have events or trends of a supply's voltage.
    pub(super) fn has_power_quality(&self) -> bool {
        let is_of_a_line = |channel: &Channel| {
            let meaning = meas_power::meaning_of(channel);
            let exponent = Meaning::plain_unit(channel.unit()).map_or(0, |(exponent, _)| exponent);
            let is_live = |highest: f64| highest * 10_f64.powi(exponent) >= LEAST_SUPPLY_VOLTS;
            meaning.quantity() == Some(&Quantity::Voltage)
                && meaning.phase().is_some_and(|on| on.is_line_to_neutral() || on.is_line_to_line())
                // If its values cannot be read, drawing it will say so.
                && channel.values().stats().is_ok_and(|stats| stats.max().is_some_and(is_live))
        };
        self.is_of_a_monitor() || self.recording.channels().iter().any(is_of_a_line)
    }

    /// Whether a power-quality monitor or a fault recorder made it.
    pub(super) fn is_of_a_monitor(&self) -> bool {
        match self.file.map(File::model) {
            Some(Model::Pqdif(_)) => true,
            Some(Model::Famos(_)) => false,
            _ => {
                self.recording.channels().iter().any(|own| own.meaning().quantity_type().is_some())
            }
        }
    }
}

impl<'a> From<&'a File> for Subject<'a> {
    fn from(file: &'a File) -> Self {
        Self { file: Some(file), ..Self::new(file.name(), file.format().title(), file.recording()) }
    }
}
