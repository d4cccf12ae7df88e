//! What the view takes from a data source and its settings, worked out once for all observations.

use std::{borrow::Cow, collections::HashMap, sync::Arc};

use meas_core::{Limit, Limits, Meaning, Properties, Result, Value, names as common};

use super::{meaning, names, naming};
use crate::{
    element::Collection,
    ids::{Unit, ValueType},
    model::{ChannelDefinition, DataSource, MonitorSettings, SeriesDefinition, Tags},
    tag::Tag,
};

/// Counts copies of the file's texts, since one long name may serve a million channels.
pub(super) struct Texts<'a> {
    pub(super) limits: &'a Limits,
    pub(super) copied: u64,
}

impl Texts<'_> {
    pub(super) fn charge(&mut self, bytes: usize) -> Result<()> {
        self.copied += bytes as u64;
        let checked = self.limits.check(Limit::InflatedBytes, self.copied);
        checked.map_err(|error| error.within("all names and comments together"))
    }

    pub(super) fn read(&mut self, tags: &Tags, tag: Tag) -> Result<Option<String>> {
        let text = tags.text(tag);
        self.charge(text.as_ref().map_or(0, String::len))?;
        Ok(text)
    }

    /// The texts of `table` that are there and not empty.
    pub(super) fn properties(
        &mut self,
        tags: &Tags,
        table: &[(&'static str, Tag)],
    ) -> Result<Properties> {
        let mut properties = Properties::new();
        for &(name, tag) in table {
            properties.push_some(name, self.read(tags, tag)?.filter(|text| !text.is_empty()));
        }
        Ok(properties)
    }

    pub(super) fn copy(&mut self, properties: &Properties) -> Result<Properties> {
        self.charge(text_bytes(properties))?;
        Ok(properties.clone())
    }
}

fn text_bytes(properties: &Properties) -> usize {
    properties.iter().filter_map(|(_, value)| value.as_str()).map(str::len).sum()
}

pub(super) fn push_numbers(
    properties: &mut Properties,
    from: &Collection,
    table: &[(&'static str, Tag)],
) {
    table.iter().for_each(|&(name, tag)| properties.push_some(name, from.value::<f64>(tag)));
}

pub(super) fn push_label(
    properties: &mut Properties,
    name: &'static str,
    label: Option<Cow<'static, str>>,
) {
    properties.push_some(name, label.filter(|label| label != "none").map(Value::Text));
}

#[derive(Default)]
pub(super) struct Source {
    pub(super) properties: Properties,
    /// By the positions of the channel's definition and of the series in it.
    pub(super) series: Vec<Vec<Series>>,
}

pub(super) struct Series {
    pub(super) name: String,
    pub(super) is_named_in_full: bool,
    pub(super) unit: String,
    pub(super) comment: String,
    pub(super) properties: Properties,
    pub(super) meaning: Arc<Meaning>,
    /// Whether a transducer changes it.
    pub(super) takes_ratio: bool,
    /// What each of its channels copies.
    pub(super) text_bytes: usize,
}

impl Source {
    pub(super) fn of(source: &DataSource, texts: &mut Texts<'_>) -> Result<Self> {
        let mut properties = texts.properties(&source.tags, names::SOURCE_TEXTS)?;
        push_label(&mut properties, names::VENDOR, source.vendor().map(|id| id.label()));
        push_label(&mut properties, names::EQUIPMENT, source.equipment().map(|id| id.label()));
        let defined =
            source.channels().map(|channel| channel.series().len().saturating_sub(1).max(1));
        texts.limits.check(Limit::Channels, defined.sum::<usize>() as u64)?;
        let series = source.channels().map(|channel| series_of(channel, texts));
        Ok(Self { properties, series: series.collect::<Result<_>>()? })
    }
}

fn series_of(definition: &ChannelDefinition, texts: &mut Texts<'_>) -> Result<Vec<Series>> {
    let name = texts.read(&definition.tags, Tag::CHANNEL_NAME)?;
    let mut properties = Properties::new();
    properties.push_some(names::CHANNEL_NAME, name.filter(|name| !name.trim().is_empty()));
    let shared = meaning::of_channel(definition);
    let describe =
        |series| Series::of(series, meaning::of_series(series, &shared), &properties, texts);
    definition.series().iter().map(describe).collect()
}

impl Series {
    fn of(
        definition: &SeriesDefinition,
        meaning: Meaning,
        channel: &Properties,
        texts: &mut Texts<'_>,
    ) -> Result<Self> {
        let mut properties = Properties::new();
        properties.push_some(common::PHASE, meaning.phase().map(|id| Value::Text(id.label())));
        let labels = [
            (common::QUANTITY, meaning.quantity().map(|id| id.label())),
            (common::QUANTITY_TYPE, meaning.quantity_type().map(|id| id.label())),
            (common::CHARACTERISTIC, meaning.characteristic().map(|id| id.label())),
            (common::VALUE_TYPE, meaning.value_type().map(|id| id.label())),
        ];
        for (name, label) in labels {
            push_label(&mut properties, name, label);
        }
        properties.push_some(common::NOMINAL, meaning.nominal());
        push_numbers(&mut properties, definition.elements(), names::DEFINITION_NUMBERS);
        texts.charge(text_bytes(channel))?;
        let properties = Properties::concat(&[channel, &properties]);

        let mut private = |tag| texts.read(&definition.tags, tag);
        let (full_name, unit) = (private(Tag::MEAS_NAME)?, definition.unit().unwrap_or(Unit::NONE));
        let own_name = || properties.text(names::CHANNEL_NAME).map(str::to_owned);
        let symbol = || unit.symbol().map_or_else(|| format!("unit {}", unit.raw()), str::to_owned);
        let (is_named_in_full, takes_ratio) =
            (full_name.is_some(), takes_ratio(definition.value_type(), unit));
        let name = full_name.or_else(own_name).unwrap_or_else(|| naming::made_up(&properties));
        let unit = private(Tag::MEAS_UNIT)?.unwrap_or_else(symbol);
        let comment = private(Tag::MEAS_COMMENT)?.unwrap_or_default();
        let text_bytes = name.len() + 2 * unit.len() + comment.len() + text_bytes(&properties);
        let meaning = Arc::new(meaning);
        Ok(Self {
            name,
            is_named_in_full,
            unit,
            comment,
            properties,
            meaning,
            takes_ratio,
            text_bytes,
        })
    }
}

/// Times, angles, frequencies, counts and ratios are the same on both sides of a transducer.
fn takes_ratio(value_type: Option<ValueType>, unit: Unit) -> bool {
    use ValueType as V;
    const ROLES: &[V] = &[
        V::TIME,
        V::DURATION,
        V::INTERVAL,
        V::FREQUENCY,
        V::COUNT,
        V::BINID,
        V::PROB,
        V::STATUS,
        V::PHASEANGLE,
        V::PHASEANGLE_MIN,
        V::PHASEANGLE_MAX,
        V::PHASEANGLE_AVG,
    ];
    const UNITS: &[Unit] = &[
        Unit::NONE,
        Unit::TIMESTAMP,
        Unit::SECONDS,
        Unit::CYCLES,
        Unit::SAMPLES,
        Unit::HERTZ,
        Unit::DEGREES,
        Unit::DB,
        Unit::PERCENT,
        Unit::PERUNIT,
        Unit::VOLTSPERVOLT,
        Unit::AMPSPERAMP,
    ];
    !UNITS.contains(&unit) && value_type.is_none_or(|role| !ROLES.contains(&role))
}

#[derive(Default)]
pub(super) struct Settings {
    pub(super) nominal_frequency: Option<f64>,
    /// By the position of the channel's definition: the ratios that values still need.
    pub(super) ratios: HashMap<u32, f64>,
}

impl Settings {
    pub(super) fn of(settings: &MonitorSettings) -> Self {
        let channels =
            if settings.use_transducer() == Some(true) { settings.channels() } else { &[] };
        // Backwards, so that the first setting of a channel wins.
        let ratios = (channels.iter().rev())
            .filter_map(|setting| setting.definition_index().zip(setting.transducer_ratio()));
        Self { nominal_frequency: settings.nominal_frequency(), ratios: ratios.collect() }
    }
}
