//! Makes a file from a recording of cell readings.

use std::collections::{BTreeMap, HashMap};

use meas_core::{
    Channel, Error, Group, Recording, Result, Timestamp, Value, Warning, names as common,
    warnings::warning_for,
};

use super::{
    losses::Losses,
    names::{CELL, INSTALLED, MODEL, STREAM, comments_name},
};
use crate::{
    model::{Battery, Model, Visit},
    options::ViewOptions,
    quantity::Quantity,
    structure::{MAX_CELLS, check_name},
    unit::Conversion,
};

impl Model {
    /// The inverse of the [view](Self::recording_with), with warnings about what was rounded or left out.
    ///
    /// A channel's group gives the `battery` property and the date; an undated set needs a `stream`
    /// property. The channel's name gives the [`Quantity`], and its x the cell numbers. Units may be V or
    /// mV; µΩ, mΩ or Ω; °C, °F or K. With none, the unit is the one that `options` show. Anything else is
    /// refused by name. A recording carries no bounds: [`merge`](Self::merge) keeps those.
    ///
    /// # Errors
    ///
    /// If a channel is no reading of a battery's cells, has another unit or an impossible value, or
    /// a set has no date, and as [`Battery::add_readings`].
    pub fn from_recording(
        recording: &Recording,
        options: &ViewOptions,
    ) -> Result<(Self, Vec<Warning>)> {
        let (model, warnings) = Self::under_any_names(recording, options)?;
        model.batteries().iter().try_for_each(|battery| check_name(battery.name()))?;
        Ok((model, warnings))
    }

    /// Like [`from_recording`](Self::from_recording), but a file may not be able to hold the names.
    pub(crate) fn under_any_names(
        recording: &Recording,
        options: &ViewOptions,
    ) -> Result<(Self, Vec<Warning>)> {
        let mut drafts = BTreeMap::<&str, Draft>::new();
        let mut losses = Losses::default();
        losses.note_recording(recording);
        for channel in recording.channels() {
            let (battery, group) = owner(channel)?;
            let draft = drafts.entry(battery).or_insert_with(|| Draft::new(group));
            losses.note_channel(channel, group, draft.first_group);
            let added = draft.add(channel, group, options, &mut losses);
            added.map_err(|error| error.within(format!("battery {battery:?}")))?;
        }
        if drafts.is_empty() {
            return Err(Error::invalid("there are no cell readings to write"));
        }
        let mut warnings = losses.warnings(options);
        let (mut comments, mut left_out) = (HashMap::new(), Vec::new());
        for variable in recording.variables() {
            let battery = variable.properties().text(common::BATTERY);
            let battery = battery
                .filter(|own| drafts.contains_key(own) && comments_name(own) == variable.name());
            match battery.zip(variable.value().as_str()) {
                Some((battery, text)) => drop(comments.insert(battery, text)),
                None => left_out.push(variable.name()),
            }
        }
        warnings.extend(warning_for("ADF has no place for these variables", left_out));
        let finish =
            |(name, draft): (&str, Draft)| draft.finish(name, comments.get(name).copied(), options);
        let batteries = drafts.into_iter().map(finish).collect::<Result<_>>()?;
        Ok((Self::new(batteries)?, warnings))
    }
}

fn owner(channel: &Channel) -> Result<(&str, &Group)> {
    let owner = channel
        .group()
        .and_then(|group| Some((group.properties().text(common::BATTERY)?, &**group)));
    owner.ok_or_else(|| {
        let name = channel.name();
        Error::invalid(format!(
            "ADF holds readings of battery cells, and channel {name:?} belongs to no battery"
        ))
    })
}

/// A set's date and stream name.
type SetKey<'a> = (Option<Timestamp>, Option<&'a str>);

/// A battery's readings while they are collected.
struct Draft<'a> {
    first_group: &'a Group,
    cell_count: usize,
    /// Each quantity's values from cell 1, with NaN where there is none yet.
    sets: HashMap<SetKey<'a>, [Vec<f64>; 8]>,
}

impl<'a> Draft<'a> {
    fn new(first_group: &'a Group) -> Self {
        Self { first_group, cell_count: 1, sets: HashMap::new() }
    }

    fn add(
        &mut self,
        channel: &Channel,
        group: &'a Group,
        options: &ViewOptions,
        losses: &mut Losses,
    ) -> Result<()> {
        let key = (group.start().or(channel.start()), group.properties().text(STREAM));
        let added = Quantity::of_channel(channel.name()).and_then(|quantity| {
            let column = &mut self.sets.entry(key).or_default()[quantity as usize];
            fill(column, channel, quantity, options, losses)?;
            self.cell_count = self.cell_count.max(column.len());
            Ok(())
        });
        added.map_err(|error| error.within(visit(key).describe()))
    }

    fn finish(self, name: &str, comments: Option<&str>, options: &ViewOptions) -> Result<Battery> {
        let mut battery = Battery::new(name, self.cell_count)?;
        let properties = self.first_group.properties();
        battery.set_location(self.first_group.location().unwrap_or_default())?;
        battery.set_model(properties.text(MODEL).unwrap_or_default())?;
        if let Some(date) = properties.get(INSTALLED).and_then(Value::as_time) {
            battery.set_installed(date)?;
        }
        if let Some(text) = comments {
            battery.set_comments(text)?;
        }
        let mut sets = Vec::from_iter(self.sets);
        sets.sort_by_key(|((date, stream), _)| {
            (date.map_or(i128::MAX, Timestamp::clock_nanos), *stream)
        });
        for (key, columns) in sets {
            let mut visit = visit(key).with_scales(options.scales);
            for (quantity, values) in Quantity::ARRAY.into_iter().zip(columns) {
                visit = visit.with_values(quantity, values);
            }
            battery.add_readings(&visit)?;
        }
        Ok(battery)
    }
}

fn visit((date, stream): SetKey) -> Visit {
    Visit::named(date, stream.map(str::to_owned))
}

/// Puts a channel's values at their cells.
fn fill(
    column: &mut Vec<f64>,
    channel: &Channel,
    quantity: Quantity,
    options: &ViewOptions,
    losses: &mut Losses,
) -> Result<()> {
    const BLOCK: usize = 4096;
    if channel.x().seconds_per_unit().is_some() {
        return Err(Error::invalid(format!("expected {quantity} by {CELL}, found it over time")));
    }
    let unit = Some(channel.unit().trim()).filter(|unit| !unit.is_empty());
    let convert = Conversion::new(quantity, unit.unwrap_or(options.unit(quantity)))?;
    for (cells, values) in channel.x().values().blocks(BLOCK).zip(channel.values().blocks(BLOCK)) {
        for (cell, value) in cells?.into_iter().zip(values?) {
            if cell.fract() != 0.0 || !(1.0..=MAX_CELLS as f64).contains(&cell) {
                return Err(Error::invalid(format!(
                    "expected a cell from 1 to {MAX_CELLS}, found {cell}"
                )));
            }
            column.resize(column.len().max(cell as usize), f64::NAN);
            if value.is_nan() {
                continue;
            }
            let (slot, value) = (&mut column[cell as usize - 1], convert.apply(value));
            if !slot.is_nan() && *slot != value {
                return Err(Error::invalid(format!(
                    "cell {cell}: {quantity} is both {slot} and {value}"
                )));
            }
            *slot = value;
            losses.note_value(quantity, value / options.scales.step(quantity));
        }
    }
    Ok(())
}
