//! Joins observations to their definitions and settings, and series to those that they share.
//!
//! Nothing in a file points from an observation to its data source: it is the nearest before it.
//! `tagChannelDefnIdx` is a position among that source's definitions, and series instance `i` goes
//! with series definition `i`. A share names positions among the instances of its own observation.

use std::sync::Arc;

use meas_core::{Error, ErrorKind, Limit, Limits, Result, warnings::Warnings};

use super::{
    observation::{ChannelInstance, Observation, SeriesInstance},
    part::{Body, Part},
    path::{self, Path},
    source::{ChannelDefinition, DataSource, MonitorSettings, SeriesDefinition},
    tags::Tags,
    values::{Decoder, Values, scale_of, shared_place},
};
use crate::{
    element::{Content, StoredTime},
    ids::{StorageMethod, Unit, ValueType},
    tag::Tag,
};

/// The standard allows one hop; some readers follow more.
pub(super) const MOST_HOPS: usize = 16;

/// The typed parts of a file.
#[derive(Clone, Debug, Default)]
pub(super) struct Joined {
    pub(super) sources: Vec<Arc<DataSource>>,
    pub(super) settings: Vec<Arc<MonitorSettings>>,
    pub(super) observations: Vec<Observation>,
    /// The first fault that made a channel or a series unreadable.
    pub(super) first_fault: Option<Error>,
}

pub(super) fn join(parts: &[Part], limits: &Limits, warnings: &mut Warnings) -> Result<Joined> {
    let mut joiner = Joiner {
        limits,
        warnings,
        joined: Joined::default(),
        context: Context::default(),
        totals: Totals::default(),
    };
    for (path, part) in path::of_parts(parts) {
        if let Body::Tree(tags) = &part.body {
            joiner.record(tags, &path).map_err(|error| path.locate(error))?;
        }
    }
    Ok(joiner.joined)
}

/// What is in force for the next observation.
#[derive(Default)]
struct Context {
    source: Option<Arc<DataSource>>,
    settings: Option<Arc<MonitorSettings>>,
    utc_to_standard: Option<f64>,
    standard_to_local: Option<f64>,
}

/// What counts against the limits over the whole file.
#[derive(Default)]
struct Totals {
    channels: u64,
    series: u64,
    rates: u64,
    expanded: u64,
}

enum Slot {
    Own(Values),
    Shared { channel: usize, series: usize },
    Unreadable,
}

/// A channel whose shares are not followed yet.
struct PendingChannel {
    channel: ChannelInstance,
    series: Vec<(Tags, Slot)>,
}

struct Joiner<'a> {
    limits: &'a Limits,
    warnings: &'a mut Warnings,
    joined: Joined,
    context: Context,
    totals: Totals,
}

impl Joiner<'_> {
    fn record(&mut self, tags: &Tags, path: &Path<'_>) -> Result<()> {
        match path.tag() {
            Tag::REC_DATA_SOURCE => {
                let source = Arc::new(DataSource::new(tags.clone()));
                self.joined.sources.push(source.clone());
                let utc_to_standard = source.utc_to_standard_time();
                self.context =
                    Context { source: Some(source), utc_to_standard, ..Context::default() };
            }
            Tag::REC_MONITOR_SETTINGS => {
                let settings = Arc::new(MonitorSettings::new(tags.clone()));
                self.joined.settings.push(settings.clone());
                self.context.standard_to_local = settings.standard_to_local_time();
                self.context.settings = Some(settings);
            }
            Tag::REC_OBSERVATION => {
                let observation = self.observation(tags, path)?;
                self.joined.observations.push(observation);
            }
            _ => {}
        }
        Ok(())
    }

    /// Damage costs only the channel or the series at `path`.
    fn or_left_out<T>(&mut self, outcome: Result<T>, path: &Path<'_>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::Damaged => {
                let message = format_args!("{error}; it is left out");
                path.warn(self.warnings, "unreadable channels or series", message);
                self.joined.first_fault.get_or_insert_with(|| path.locate(error.within(path)));
                Ok(None)
            }
            Err(error) => Err(error.within(path)),
        }
    }

    fn observation(&mut self, tags: &Tags, path: &Path<'_>) -> Result<Observation> {
        let mut observation = Observation {
            tags: tags.clone(),
            source: self.context.source.clone(),
            settings: self.context.settings.clone(),
            utc_offset: self.utc_offset(tags, path),
            channels: Vec::new(),
        };
        let origin = observation.start().and(tags.elements.value(Tag::TIME_START));
        if origin.is_none() {
            path.warn(
                self.warnings,
                "observations without a start",
                "there is no valid start time",
            );
        }
        if tags.elements.get(Tag::CHANNEL_INSTANCES).and_then(Content::as_collection).is_none() {
            path.warn(
                self.warnings,
                "observations without channels",
                "there is no list of channels",
            );
        }
        let mut pending = Vec::new();
        for (position, tags) in tags.list(Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST).enumerate()
        {
            let path = path.channel(position);
            let one = self.pending_channel(
                tags,
                position,
                origin.unwrap_or(StoredTime::UNIX_EPOCH),
                &path,
            );
            pending.push(self.or_left_out(one, &path)?);
        }
        // Shares are followed first, so that all other values can be moved and not copied.
        let slots = pending.iter().flatten().flat_map(|one| &one.series);
        let shares = slots.filter(|(_, slot)| matches!(slot, Slot::Shared { .. }));
        let mut shared = Vec::from_iter(shares.map(|(_, slot)| follow(slot, &pending))).into_iter();
        observation.channels.reserve_exact(pending.len());
        for one in pending.into_iter().flatten() {
            let path = path.channel(one.channel.position);
            observation.channels.push(self.channel(one, &mut shared, &path)?);
        }
        Ok(observation)
    }

    fn utc_offset(&mut self, tags: &Tags, path: &Path<'_>) -> Option<i32> {
        let to_local = tags.elements.value(Tag::LST_TO_LOCAL).or(self.context.standard_to_local);
        let seconds = [self.context.utc_to_standard, to_local].into_iter().flatten();
        let seconds = seconds.reduce(|sum, part| sum + part)?.round();
        if seconds.abs() < 86_400.0 {
            return Some(seconds as i32);
        }
        let message = format_args!("an offset from UTC of {seconds} s is ignored");
        path.warn(self.warnings, "impossible zone offsets", message);
        None
    }

    fn definition(&self, instance: &Tags) -> Result<(u32, Arc<ChannelDefinition>)> {
        let fault = |what: &str| Error::damaged(format!("expected {what}, found none"));
        let source =
            self.context.source.as_ref().ok_or_else(|| fault("a data source before it"))?;
        let index = instance.elements.value(Tag::CHANNEL_DEFN_IDX);
        let index = index.ok_or_else(|| fault("an index in tagChannelDefnIdx"))?;
        let definition = source.channel(index).ok_or_else(|| {
            let count = source.channels().len();
            Error::damaged(format!(
                "expected the index of one of the {count} channel definitions, found {index}"
            ))
        })?;
        Ok((index, definition.clone()))
    }

    fn pending_channel(
        &mut self,
        tags: Tags,
        position: usize,
        origin: StoredTime,
        path: &Path<'_>,
    ) -> Result<PendingChannel> {
        self.totals.channels += 1;
        self.limits.check(Limit::Channels, self.totals.channels)?;
        let (definition_index, definition) = self.definition(&tags)?;
        let mut series = Vec::with_capacity(definition.series().len().min(4));
        let mut has_axis = false;
        for (index, tags) in tags.list(Tag::SERIES_INSTANCES, Tag::ONE_SERIES_INSTANCE).enumerate()
        {
            let (path, own) = (path.series(index), definition.series().get(index));
            let is_axis =
                !has_axis && own.and_then(|own| own.value_type()) == Some(ValueType::TIME);
            has_axis |= is_axis;
            self.totals.series += u64::from(!is_axis);
            self.limits.check(Limit::Channels, self.totals.series)?;
            let slot = match own {
                Some(own) => self.slot(&tags, own, origin, &path),
                None => Err(Error::damaged("expected a definition for the series, found none")),
            };
            series.push((tags, self.or_left_out(slot, &path)?.unwrap_or(Slot::Unreadable)));
        }
        if series.is_empty() {
            path.warn(self.warnings, "channels without series", "the channel has no series");
        }
        let channel =
            ChannelInstance { tags, position, definition_index, definition, series: Vec::new() };
        Ok(PendingChannel { channel, series })
    }

    fn slot(
        &mut self,
        tags: &Tags,
        definition: &SeriesDefinition,
        origin: StoredTime,
        path: &Path<'_>,
    ) -> Result<Slot> {
        let instance = &tags.elements;
        let would_scale = || scale_of(instance).is_ok_and(|s| s.is_some_and(|s| s != (1.0, 0.0)));
        if let Some((channel, series)) = shared_place(instance) {
            if would_scale() {
                let message = "the scale of the shared series is used, and not this one's own";
                path.warn(self.warnings, "unused scales", message);
            }
            return Ok(Slot::Shared { channel, series });
        }
        let vector =
            instance.get(Tag::SERIES_VALUES).and_then(Content::as_vector).ok_or_else(|| {
                Error::damaged(
                    "expected a vector in tagSeriesValues or both share tags, found neither",
                )
            })?;
        let method = definition.storage_method().unwrap_or(StorageMethod::new(0));
        if method.contains(StorageMethod::VALUES) == method.contains(StorageMethod::INCREMENT) {
            let bits = method.raw();
            let message = format_args!("storage method {bits} is unclear, and is read as values");
            path.warn(self.warnings, "unclear storage methods", message);
        }
        if !method.contains(StorageMethod::SCALED) && would_scale() {
            let message = "the scale is ignored, as the storage method lacks the scaled bit";
            path.warn(self.warnings, "unused scales", message);
        }
        let mut decoder = Decoder { limits: self.limits, origin, rates: &mut self.totals.rates };
        decoder.decode(instance, vector, method).map(Slot::Own)
    }

    fn channel(
        &mut self,
        PendingChannel { mut channel, series }: PendingChannel,
        shared: &mut impl Iterator<Item = Result<Values>>,
        path: &Path<'_>,
    ) -> Result<ChannelInstance> {
        channel.series.reserve_exact(series.len());
        for (position, (tags, slot)) in series.into_iter().enumerate() {
            let values = match slot {
                Slot::Own(values) => Some(values),
                Slot::Shared { .. } => {
                    self.or_left_out(shared.next().transpose(), &path.series(position))?.flatten()
                }
                Slot::Unreadable => None,
            };
            channel.series.extend(values.map(|values| SeriesInstance {
                tags,
                position,
                channel: channel.definition.clone(),
                values,
            }));
        }
        let time = channel.series_of(ValueType::TIME);
        for series in &channel.series {
            let (path, len) = (path.series(series.position), series.values().len());
            if series.definition().unit() == Some(Unit::TIMESTAMP)
                && !series.has_timestamps()
                && len > 0
            {
                let message = "expected timestamps, found numbers, which are read as seconds";
                path.warn(self.warnings, "series without their timestamps", message);
            }
            if time.is_some_and(|time| time.position == series.position) {
                continue;
            }
            if let Some(times) = time.map(|time| time.values().len()).filter(|&times| times < len) {
                let message = format_args!("only {times} of the {len} values have a time");
                path.warn(self.warnings, "series longer than their times", message);
            }
            // An axis is read only as far as its values go, so it adds no work of its own.
            if series.values.is_expanded {
                self.totals.expanded = self.totals.expanded.saturating_add(len);
                let checked = self.limits.check(Limit::SeriesLength, self.totals.expanded);
                checked.map_err(|error| error.within("all series together"))?;
            }
        }
        Ok(channel)
    }
}

fn follow<'a>(mut slot: &'a Slot, all: &'a [Option<PendingChannel>]) -> Result<Values> {
    for _ in 0..=MOST_HOPS {
        let (channel, series) = match *slot {
            Slot::Own(ref values) => return Ok(Values { is_expanded: true, ..values.clone() }),
            Slot::Shared { channel, series } => (channel, series),
            Slot::Unreadable => return Err(Error::damaged("the shared series cannot be read")),
        };
        let target = all.get(channel).and_then(|one| one.as_ref()?.series.get(series));
        let Some((_, target)) = target else {
            let cause =
                format!("expected series {series} of channel {channel} to share, found none");
            return Err(Error::damaged(cause));
        };
        slot = target;
    }
    Err(Error::damaged(format!("expected values to share, found only shares for {MOST_HOPS} hops")))
}
