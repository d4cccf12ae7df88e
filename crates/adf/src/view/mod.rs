//! The model as a [`Recording`], and back.
//!
//! Each set of readings is a group named `battery/stream name`, with a channel for each [`Quantity`]
//! along an axis of cell numbers. What was not measured is missing, so a quantity with no value at all
//! is a channel of missing values. Comments are variables.
//!
//! ```
//! let recording = adf::Model::open("../../testdata/adf/substation.adf")?.recording()?;
//! let voltage = recording.channel("Station battery/20260317/voltage")?;
//! assert_eq!((voltage.len(), voltage.unit()), (60, "V"));
//! # Ok::<(), adf::Error>(())
//! ```

mod inverse;
mod losses;
pub mod names;
mod plausibility;

use std::sync::Arc;

use bytes::Bytes;
use meas_core::{
    Axis, Channel, Group, Properties, Recording, Result, SampleType, Series, Variable,
    names as common,
};

use crate::{
    Battery, Model, Quantity, Readings, Scales, TemperatureUnit, UNCONFIRMED, structure::CellRecord,
};

const CELL: &str = "cell";

/// How stored words become physical values.
#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    scales: Scales,
    temperature_unit: TemperatureUnit,
}

impl ViewOptions {
    /// Replaces the scales.
    #[must_use]
    pub fn with_scales(self, scales: Scales) -> Self {
        Self { scales, ..self }
    }

    /// Shows temperatures in this unit.
    #[must_use]
    pub fn with_temperature_unit(self, temperature_unit: TemperatureUnit) -> Self {
        Self { temperature_unit, ..self }
    }

    /// The scales.
    pub fn scales(&self) -> &Scales {
        &self.scales
    }

    /// The unit in which a quantity is shown.
    pub fn unit(&self, quantity: Quantity) -> &'static str {
        match quantity {
            Quantity::Temperature => self.temperature_unit.symbol(),
            other => other.unit(),
        }
    }

    /// From a quantity's own unit to the one that it is shown in.
    pub(crate) fn express(&self, quantity: Quantity, value: f64) -> f64 {
        match quantity {
            Quantity::Temperature => self.temperature_unit.express(value),
            _ => value,
        }
    }

    pub(crate) fn value(&self, quantity: Quantity, cell: &CellRecord) -> Option<f64> {
        let word = Some(cell.word(quantity)).filter(|word| *word != 0)?;
        Some(self.express(quantity, self.scales.scale(quantity).apply(word.into())))
    }
}

impl Model {
    /// The readings as channels, with the default scales and in °C.
    pub fn recording(&self) -> Result<Recording> {
        self.recording_with(&ViewOptions::default())
    }

    /// The readings as channels. Values that no battery shows with these scales get a warning.
    pub fn recording_with(&self, options: &ViewOptions) -> Result<Recording> {
        let (mut channels, mut variables, mut doubts) = (Vec::new(), Vec::new(), Vec::new());
        for battery in self.batteries() {
            let properties = properties(battery);
            for set in battery.readings() {
                channels.extend(channels_of(battery, set, properties.clone(), options));
            }
            variables.extend(battery.comments().filter(|text| !text.trim().is_empty()).map(
                |text| {
                    let owner =
                        Properties::from_iter([(common::BATTERY, battery.name().to_owned())]);
                    Variable::new(comments_name(battery.name()), text).with_properties(owner)
                },
            ));
            doubts.extend(plausibility::check(battery, &options.scales));
        }
        Ok(Recording::new(channels)
            .with_properties(Properties::from_iter([(names::NOTE, UNCONFIRMED)]))
            .with_variables(variables)
            .with_warnings([self.warnings(), &crate::capped(doubts)].concat()))
    }
}

fn comments_name(battery: &str) -> String {
    format!("{battery}/comments")
}

fn properties(battery: &Battery) -> Properties {
    let mut properties = Properties::from_iter([(common::BATTERY, battery.name().to_owned())]);
    properties.push_some(common::LOCATION, battery.location());
    properties.push_some(names::MODEL, battery.model());
    properties.push_some(names::INSTALLED, battery.installed());
    properties
}

fn channels_of(
    battery: &Battery,
    set: &Readings,
    mut properties: Properties,
    options: &ViewOptions,
) -> [Channel; 8] {
    let id = format!("{}/{}", battery.name(), set.name());
    properties.push(names::STREAM, set.name().to_owned());
    let group = Arc::new(Group::new(&id, &id).with_start(set.date()).with_properties(properties));
    let words = Bytes::from(Vec::from_iter(set.cells().iter().map(CellRecord::bytes)).concat());
    let x = Axis::new("", Series::uniform(1.0, 1.0, set.cells().len() as u64)).with_name(CELL);
    Quantity::ARRAY.map(|quantity| {
        Channel::new(
            format!("{id}/{quantity}"),
            quantity.name(),
            series(set, &words, quantity, options),
        )
        .with_group(group.clone())
        .with_unit(options.unit(quantity))
        .with_start(set.date())
        .with_x(x.clone())
        .with_properties(Properties::from_iter([(common::QUANTITY, quantity.name())]))
    })
}

fn series(set: &Readings, words: &Bytes, quantity: Quantity, options: &ViewOptions) -> Series {
    if options.unit(quantity) != quantity.unit() {
        // A linear scale would print 76.82 °F as 76.82000000000001.
        let values =
            set.values(quantity, options).into_iter().map(|value| value.unwrap_or(f64::NAN));
        return Vec::from_iter(values).into();
    }
    let stored = if quantity == Quantity::Temperature { SampleType::I16 } else { SampleType::U16 };
    let first = (2 + 2 * quantity as usize).min(words.len());
    Series::interleaved(words.slice(first..), stored, 1, CellRecord::LEN as u64 - 2)
        .with_scale(options.scales.scale(quantity))
        .with_missing_marker(0.0)
}
