//! Edits PQDIF record by record. A record that no change concerns keeps its bytes.
//!
//! A channel of the view is one series of one observation. Its name and unit stand in the definitions
//! of the data source, which all observations under that source share.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet, btree_map::Entry},
    path::Path,
};

use meas_core::{Channel, Error, Result, Warning, figures::counted, names, warnings::warning_for};
use meas_formats::{
    File, Model,
    pqdif::{
        self, Structure, Tag,
        ids::Unit,
        structure::{Collection, Vector},
    },
};

use crate::changes::{Changes, cannot_hold, channels, name_taken, namesakes, unknown_property};
use crate::edited::Edited;

/// Each property that can be set, with the type of its record and its tag.
const PROPERTIES: [(&str, Tag, Tag); 15] = [
    (names::INSTRUMENT, Tag::REC_DATA_SOURCE, Tag::NAME_DS),
    (names::LOCATION, Tag::REC_DATA_SOURCE, Tag::LOCATION_DS),
    (names::SERIAL_NUMBER, Tag::REC_DATA_SOURCE, Tag::SERIAL_NUMBER_DS),
    ("time_zone", Tag::REC_DATA_SOURCE, Tag::TIME_ZONE_DS),
    (names::NOMINAL_FREQUENCY, Tag::REC_MONITOR_SETTINGS, Tag::NOMINAL_FREQUENCY),
    (names::COMMENT, Tag::CONTAINER, Tag::COMMENTS),
    (names::PRODUCER, Tag::CONTAINER, Tag::APPLICATION),
    ("file_name", Tag::CONTAINER, Tag::FILE_NAME),
    ("title", Tag::CONTAINER, Tag::TITLE),
    ("subject", Tag::CONTAINER, Tag::SUBJECT),
    ("author", Tag::CONTAINER, Tag::AUTHOR),
    ("keywords", Tag::CONTAINER, Tag::KEYWORDS),
    ("owner", Tag::CONTAINER, Tag::OWNER),
    ("copyright", Tag::CONTAINER, Tag::COPYRIGHT),
    ("notes", Tag::CONTAINER, Tag::NOTES),
];

/// A channel's instance or definition: the position of its record, and its own in that record's list.
type Item = (usize, usize);

/// Where one of the view's channels is stored.
struct Place<'a> {
    channel: &'a Channel,
    instance: Item,
    definition: Item,
    series: usize,
    /// Whether its instance has a private name, which counts over the definition's.
    has_own_name: bool,
}

struct Editor<'a> {
    file: &'a File,
    structure: Structure,
    places: Vec<Place<'a>>,
    /// The elements of the records that are being changed.
    changed: BTreeMap<usize, Collection>,
    warnings: Vec<Warning>,
}

/// Makes the changes.
///
/// # Errors
///
/// If the file is of another format, a name matches nothing, or the format cannot hold a change.
pub fn edit(file: &File, changes: &Changes, _: &Path) -> Result<Edited> {
    changes.refuse_limits(file)?;
    let Model::Pqdif(model) = file.model() else { return Err(Error::invalid("expected PQDIF")) };
    let structure = Structure::parse(file.bytes().clone(), file.options().read())?;
    let places = places(file, model, &structure)?;
    let mut editor =
        Editor { file, structure, places, changed: BTreeMap::new(), warnings: Vec::new() };
    for (old, new) in &changes.renames {
        editor.rename(old, new, changes)?;
    }
    for (pattern, unit) in &changes.units {
        editor.set_unit(pattern, unit)?;
    }
    for (name, text) in &changes.properties {
        editor.set_property(name, text)?;
    }
    let Editor { mut structure, changed, mut warnings, .. } = editor;
    for (record, elements) in changed {
        structure.records_mut()[record].set_elements(&elements)?;
    }
    let dropped = changes.dropped(file)?;
    if dropped.is_empty() {
        return Ok(Edited::single(warnings, move |out| structure.write(out)));
    }
    let rest = without(&structure, &dropped, file)?;
    let lost = model.observations().len() - rest.observations().len();
    if lost > 0 {
        let lost = counted(lost, "observation");
        warnings.push(Warning::new(format!("left out for having no channel: {lost}")));
    }
    Ok(Edited::single(warnings, move |out| rest.write(out)))
}

/// Other series and the triggers refer to a channel by its position, so the model must renumber them.
fn without(structure: &Structure, dropped: &HashSet<String>, file: &File) -> Result<pqdif::Model> {
    let mut bytes = Vec::new();
    structure.write(&mut bytes)?;
    let model = pqdif::Model::parse(bytes.into(), file.options().read())?;
    let whole = model.recording()?;
    let kept = whole.channels().iter().filter(|channel| !dropped.contains(channel.id()));
    let part = whole.clone().with_channels(kept.cloned().collect());
    let selected = model.selection(&part, &pqdif::ViewOptions::default())?;
    Ok(selected
        .ok_or_else(|| Error::unsupported("the other channels cannot be kept as they are"))?
        .0)
}

fn places<'a>(
    file: &'a File,
    model: &pqdif::Model,
    structure: &Structure,
) -> Result<Vec<Place<'a>>> {
    // The record of each observation, with that of the data source before it.
    let (mut records, mut source) = (Vec::new(), None);
    for (position, record) in structure.records().iter().enumerate() {
        match record.tag() {
            Tag::REC_DATA_SOURCE => source = Some(position),
            Tag::REC_OBSERVATION => records.push((position, source)),
            _ => {}
        }
    }
    let place = |channel: &'a Channel| {
        let ids: Vec<usize> = channel.id().split('/').flat_map(str::parse).collect();
        let &[observation, position, series] = &ids[..] else { return None };
        let &(record, source) = records.get(observation)?;
        let instances = model.observations().get(observation)?.channels();
        let instance =
            &instances[instances.binary_search_by_key(&position, |own| own.position()).ok()?];
        let own = instance.series().iter().find(|own| own.position() == series)?;
        Some(Place {
            channel,
            instance: (record, position),
            definition: (source?, instance.definition_index() as usize),
            series,
            has_own_name: own.elements().get(Tag::MEAS_NAME).is_some(),
        })
    };
    let places = file.recording().channels().iter().map(place).collect::<Option<_>>();
    places.ok_or_else(|| Error::unsupported("an observation stands before its data source"))
}

/// The items of a list such as `tagChannelDefns`.
fn items(
    parent: &mut Collection,
    list: Tag,
    item: Tag,
) -> impl Iterator<Item = Option<&mut Collection>> {
    let list = parent.get_mut(list).and_then(|list| list.as_collection_mut());
    let all = list.into_iter().flat_map(|list| list.elements_mut());
    all.filter(move |(tag, _)| *tag == item).map(|(_, content)| content.as_collection_mut())
}

fn nth_item(parent: &mut Collection, list: Tag, item: Tag, nth: usize) -> Result<&mut Collection> {
    items(parent, list, item)
        .nth(nth)
        .flatten()
        .ok_or_else(|| Error::damaged(format!("{list} lacks item {nth}")))
}

fn remove(elements: &mut Collection, tag: Tag) {
    elements.elements_mut().retain(|(own, _)| *own != tag);
}

impl Editor<'_> {
    fn record(&mut self, position: usize) -> Result<&mut Collection> {
        Ok(match self.changed.entry(position) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.structure.records()[position].elements()?),
        })
    }

    fn definition(&mut self, (record, nth): Item) -> Result<&mut Collection> {
        nth_item(self.record(record)?, Tag::CHANNEL_DEFNS, Tag::ONE_CHANNEL_DEFN, nth)
    }

    fn series_instance(&mut self, (record, nth): Item, series: usize) -> Result<&mut Collection> {
        let channel =
            nth_item(self.record(record)?, Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST, nth)?;
        nth_item(channel, Tag::SERIES_INSTANCES, Tag::ONE_SERIES_INSTANCE, series)
    }

    /// The places of the `chosen` channels, and the others.
    fn split(&self, chosen: &[Channel]) -> (Vec<&Place<'_>>, Vec<&Place<'_>>) {
        let ids: HashSet<&str> = chosen.iter().map(Channel::id).collect();
        self.places.iter().partition(|place| ids.contains(place.channel.id()))
    }

    /// `old` is a definition's name such as `Va`, or that of one series such as `Va max`.
    fn rename(&mut self, old: &str, new: &str, changes: &Changes) -> Result<()> {
        let all = self.file.recording().channels();
        let is_defined = |own: &&Channel| own.properties().text(names::CHANNEL_NAME) == Some(old);
        let mut chosen: Vec<Channel> = all.iter().filter(is_defined).cloned().collect();
        if chosen.is_empty() {
            chosen = namesakes(self.file, old)?;
        }
        let (chosen, others) = self.split(&chosen);
        let records: HashSet<usize> = chosen.iter().map(|place| place.instance.0).collect();
        let is_in_the_way =
            |other: &&Place| other.channel.name() == new && records.contains(&other.instance.0);
        if others.iter().any(is_in_the_way) && changes.renames.iter().all(|(other, _)| other != new)
        {
            return Err(name_taken(new));
        }
        let shared: HashSet<Item> = others.iter().map(|place| place.definition).collect();
        let chosen: Vec<_> = chosen
            .iter()
            .map(|own| (own.instance, own.definition, own.series, own.has_own_name))
            .collect();
        let (text, mut is_private) = (Vector::from_text(new)?, false);
        for (instance, definition, series, has_own_name) in chosen {
            if shared.contains(&definition) {
                self.series_instance(instance, series)?.set(Tag::MEAS_NAME, text.clone());
                is_private = true;
                continue;
            }
            if has_own_name {
                remove(self.series_instance(instance, series)?, Tag::MEAS_NAME);
            }
            let definition = self.definition(definition)?;
            definition.set(Tag::CHANNEL_NAME, text.clone());
            for series in items(definition, Tag::SERIES_DEFNS, Tag::ONE_SERIES_DEFN).flatten() {
                remove(series, Tag::MEAS_NAME);
            }
        }
        if is_private {
            self.warnings.push(Warning::new(format!(
                "{old:?} is one of several series of a PQDIF channel, so only meas shows its new name"
            )));
        }
        Ok(())
    }

    fn set_unit(&mut self, pattern: &str, symbol: &str) -> Result<()> {
        let unit = Unit::from_symbol(symbol).ok_or_else(|| {
            let instead = "it has a fixed list with no prefixes, such as V, A, W, Hz and %";
            cannot_hold(self.file, &format!("the unit {symbol:?}"), instead)
        })?;
        let (chosen, others) = self.split(&channels(self.file, pattern)?);
        let series: BTreeSet<_> = chosen.iter().map(|own| (own.definition, own.series)).collect();
        let along = others.iter().filter(|own| series.contains(&(own.definition, own.series)));
        let along = along.map(|own| own.channel.name());
        let warning = warning_for("these share a definition, and get the unit too", along);
        self.warnings.extend(warning);
        for (definition, nth) in series {
            let series = nth_item(
                self.definition(definition)?,
                Tag::SERIES_DEFNS,
                Tag::ONE_SERIES_DEFN,
                nth,
            )?;
            series.set(Tag::QUANTITY_UNITS_ID, unit);
            remove(series, Tag::MEAS_UNIT);
        }
        Ok(())
    }

    fn set_property(&mut self, name: &str, text: &str) -> Result<()> {
        let Some((_, kind, tag)) = PROPERTIES.into_iter().find(|(own, ..)| *own == name) else {
            return Err(unknown_property(self.file, name, &PROPERTIES.map(|(name, ..)| name)));
        };
        let records = self.structure.records().iter().enumerate();
        let records =
            Vec::from_iter(records.filter(|(_, own)| own.tag() == kind).map(|(at, _)| at));
        if records.is_empty() {
            return Err(Error::unsupported(format!(
                "{name} belongs in a record {kind}, and there is none"
            )));
        }
        for record in records {
            if tag == Tag::NOMINAL_FREQUENCY {
                let hertz =
                    text.parse().ok().filter(|hertz: &f64| hertz.is_normal() && *hertz > 0.0);
                let malformed =
                    || Error::invalid(format!("{name} must be a number above 0, not {text:?}"));
                self.record(record)?.set(tag, hertz.ok_or_else(malformed)?);
            } else {
                self.record(record)?.set(tag, Vector::from_text(text)?);
            }
        }
        Ok(())
    }
}
