//! Turns a table's recording into one that has only what a file has a place for.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use meas_core::{
    Channel, ChannelKind, Encoding, Error, Group, Hint, Properties, Recording, Result, Setting,
    Variable, Warning, names as common,
    warnings::{Warnings, warning_for},
};

use super::units;
use crate::{
    model::day,
    options::ViewOptions,
    quantity::{Quantity, TemperatureUnit},
    view::names::{CELL, MODEL, STREAM, comments_name},
};

/// The characters that a header has for the location, and for the model.
const HEADER_TEXT_ROOM: usize = 39;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Storing,
    Assessing,
}

pub(super) struct Tidied {
    pub(super) recording: Recording,
    pub(super) temperature_unit: TemperatureUnit,
    pub(super) warnings: Vec<Warning>,
}

struct Tidier<'a> {
    options: &'a ViewOptions,
    purpose: Purpose,
    groups: HashMap<&'a str, Arc<Group>>,
    /// The lines of each battery's comments.
    comments: BTreeMap<&'a str, Vec<String>>,
    temperature_unit: TemperatureUnit,
    /// Each set would repeat what is said of a column.
    said: BTreeSet<String>,
    warnings: Warnings,
}

pub(super) fn tidy(
    recording: &Recording,
    options: &ViewOptions,
    purpose: Purpose,
) -> Result<Tidied> {
    let mut tidier = Tidier {
        options,
        purpose,
        groups: HashMap::new(),
        comments: BTreeMap::new(),
        temperature_unit: TemperatureUnit::default(),
        said: BTreeSet::new(),
        warnings: Warnings::default(),
    };
    let title = recording.properties().text(common::COMMENT).unwrap_or_default();
    let (mut channels, mut noted, mut left_out) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for channel in recording.channels() {
        let owner =
            channel.group().and_then(|own| Some((own, own.properties().text(common::BATTERY)?)));
        let Some((group, battery)) = owner.filter(|_| channel.x().name() == CELL) else {
            // It is refused by name later on.
            channels.push(channel.clone());
            continue;
        };
        tidier.comments.entry(battery).or_insert_with(|| title.lines().map(Into::into).collect());
        if channel.kind() == ChannelKind::Text {
            tidier.add_notes(channel, battery)?;
            noted.insert(channel.name());
        } else if let Ok(quantity) = Quantity::of_channel(channel.name()) {
            let tidied = tidier.readings(channel, quantity, group);
            channels.push(tidied.map_err(|error| error.within(format!("{:?}", group.name())))?);
        } else {
            left_out.insert(channel.name());
        }
    }

    let mut variables = recording.variables().to_vec();
    for (battery, lines) in std::mem::take(&mut tidier.comments) {
        if !lines.is_empty() {
            let text = tidier.storable(&lines.join("\n"), usize::MAX, "comments");
            let owner = Properties::from_iter([(common::BATTERY, battery.to_owned())]);
            variables.push(Variable::new(comments_name(battery), text).with_properties(owner));
        }
    }
    let mut warnings = tidier.warnings.finish();
    if purpose == Purpose::Storing {
        warnings.extend(warning_for("these columns go into the battery's comments", noted));
        warnings.extend(warning_for("ADF has no place for these columns", left_out));
    }
    // The settings in the title rows are kept with the title, and those of groups with the groups.
    let is_kept = |name: &str| {
        name == common::COMMENT
            || title.contains(name)
            || tidier.groups.values().any(|group| group.properties().get(name).is_some())
    };
    let properties = recording.properties().iter().filter(|(name, _)| !is_kept(name));
    let properties = properties.map(|(name, value)| (name.to_owned(), value.clone())).collect();
    let recording = Recording::new(channels).with_variables(variables).with_properties(properties);
    Ok(Tidied { recording, temperature_unit: tidier.temperature_unit, warnings })
}

impl<'a> Tidier<'a> {
    fn add_notes(&mut self, channel: &Channel, battery: &'a str) -> Result<()> {
        let date = channel.start().map(|date| format!("{}, ", day(date))).unwrap_or_default();
        let (cells, texts) = (channel.x().values().to_vec()?, channel.texts(0..channel.len())?);
        let (lines, name) = (self.comments.entry(battery).or_default(), channel.name());
        match &texts[..] {
            // Such as the technician's name, on every row.
            [first, _, ..] if texts.iter().all(|text| text == first) => {
                lines.push(format!("{date}{name}: {first}"));
            }
            _ => {
                let filled = cells.iter().zip(&texts).filter(|(_, text)| !text.is_empty());
                lines.extend(
                    filled.map(|(cell, text)| format!("{date}cell {cell}, {name}: {text}")),
                );
            }
        }
        Ok(())
    }

    fn readings(
        &mut self,
        channel: &Channel,
        quantity: Quantity,
        group: &'a Group,
    ) -> Result<Channel> {
        let given = channel.values().to_vec()?;
        let mut column = units::convert(quantity, &given, channel.unit().trim(), self.options)?;
        if let Some(warning) = column.warning
            && self.said.insert(format!("{quantity} in {}", column.unit))
        {
            self.warnings.push("columns of doubtful unit", || warning);
        }
        if quantity == Quantity::Temperature {
            self.temperature_unit = column.unit.parse()?;
        }
        for (position, cause) in column.faults {
            let cause = format!("cell {}: {cause}", channel.x().values().get(position as u64)?);
            if self.purpose == Purpose::Storing {
                return Err(Error::invalid(format!("{cause}; mend it, or leave it empty")));
            }
            let message = format!("{:?}: {cause}; it counts as missing", group.name());
            self.warnings.push("values that count as missing", || Warning::new(message));
            column.values[position] = f64::NAN;
        }
        let tidied = channel.clone().with_data(channel.x().clone(), column.values.into());
        Ok(tidied.with_unit(quantity.unit()).with_group(self.group(group)?))
    }

    /// The group with texts that fit a header, and with a date or else a name for its set.
    fn group(&mut self, group: &'a Group) -> Result<Arc<Group>> {
        if let Some(known) = self.groups.get(group.id()) {
            return Ok(known.clone());
        }
        let mut properties = group.properties().clone();
        if group.start().is_none() && properties.get(STREAM).is_none() {
            if self.purpose == Purpose::Storing {
                let hint = Hint::Choose(Setting::Start, "gives it, as in 2026-04-15");
                return Err(Error::invalid("the readings have no date").with_hint(hint));
            }
            properties.set(STREAM, "no date");
        }
        for name in [common::LOCATION, MODEL] {
            if let Some(text) = group.properties().text(name) {
                properties.set(name, self.storable(text, HEADER_TEXT_ROOM, name));
            }
        }
        let tidied = Arc::new(group.clone().with_properties(properties));
        self.groups.insert(group.id(), tidied.clone());
        Ok(tidied)
    }

    /// The text, cut to `room` characters and with `?` for those that a new file cannot spell.
    fn storable(&mut self, text: &str, room: usize, what: &str) -> String {
        let fits = |letter: char| {
            letter != '\0' && Encoding::WINDOWS_1252.encode(letter.encode_utf8(&mut [0; 4])).is_ok()
        };
        let stored: String =
            text.chars().take(room).map(|letter| if fits(letter) { letter } else { '?' }).collect();
        let message = match room {
            usize::MAX => format!("letters outside Windows-1252 become ? in the {what}"),
            _ => format!("ADF cannot hold the {what} {text:?}; it becomes {stored:?}"),
        };
        if stored != text && self.said.insert(message.clone()) {
            self.warnings.push("texts that ADF cannot hold", || Warning::new(message));
        }
        stored
    }
}
