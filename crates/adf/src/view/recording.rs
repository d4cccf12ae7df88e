//! Shows each set of readings as a group of channels.

use std::sync::Arc;

use bytes::Bytes;
use meas_core::{
    Axis, Channel, Group, Meaning, Properties, Recording, Result, SampleType, Series, Variable,
    names as common, warnings::Warnings,
};

use super::{
    names::{self, CELL, UNCONFIRMED, comments_name},
    plausibility,
};
use crate::{
    model::{Battery, Model, Readings},
    options::ViewOptions,
    quantity::Quantity,
    structure::CellRecord,
};

impl Model {
    /// The readings as channels, with the default scales and in °C.
    ///
    /// # Errors
    ///
    /// None: all values are in memory. Other formats' views can fail here.
    pub fn recording(&self) -> Result<Recording> {
        self.recording_with(&ViewOptions::default())
    }

    /// The readings as channels. Values that no battery shows with these scales get a warning.
    ///
    /// # Errors
    ///
    /// As [`recording`](Self::recording).
    pub fn recording_with(&self, options: &ViewOptions) -> Result<Recording> {
        let (mut channels, mut variables) = (Vec::new(), Vec::new());
        let mut implausible = Warnings::default();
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
            for warning in plausibility::check(battery, &options.scales) {
                implausible.push("quantities with values that no battery shows", || warning);
            }
        }
        Ok(Recording::new(channels)
            .with_properties(Properties::from_iter([(names::NOTE, UNCONFIRMED)]))
            .with_variables(variables)
            .with_warnings([self.warnings(), &implausible.finish()].concat()))
    }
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
        .with_meaning(Meaning::default().with_quantity(quantity.meaning()))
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
