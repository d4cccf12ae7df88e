//! The chosen channels of one or several inputs.

use meas_core::{Recording, Result, Warning};
use meas_signal::{NamedRecording, Overrides, Selection};

use crate::{formats, input::Input};

/// The chosen channels of one or several inputs, merged, with the file that each came from.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) chosen: meas_signal::Dataset,
    pub(crate) unused: Vec<Warning>,
}

impl Dataset {
    /// Chooses from `inputs` and merges the result. With several inputs, ids begin with the input's
    /// position, as in `2:0`, and the properties are those that all inputs share.
    ///
    /// # Errors
    ///
    /// If a pattern matches nothing, the range holds no value, or a channel cannot be resampled.
    pub fn new(inputs: &[Input], selection: &Selection) -> Result<Self> {
        let named: Vec<_> = inputs.iter().map(|one| named(one, &Overrides::default())).collect();
        Ok(Self { chosen: meas_signal::Dataset::new(&named, selection)?, unused: Vec::new() })
    }

    /// The channels, with the inputs' warnings and those of the selection.
    pub fn recording(&self) -> &Recording {
        self.chosen.recording()
    }

    /// A warning for each setting that had no effect on [opening](Self::open) it.
    pub fn unused_settings(&self) -> &[Warning] {
        &self.unused
    }
}

impl From<Dataset> for meas_signal::Dataset {
    fn from(dataset: Dataset) -> Self {
        dataset.chosen
    }
}

pub(crate) fn named(input: &Input, overrides: &Overrides) -> NamedRecording {
    let reader = formats::named(input.format_name()).and_then(|entry| entry.reader.as_ref());
    NamedRecording::new(input.name(), input.format_name(), overrides.apply(input.recording()))
        .with_number_types(reader.is_none_or(|reader| reader.has_number_types))
}
