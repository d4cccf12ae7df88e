//! A model from a recording of any format: the inverse of the view.

use std::{
    collections::{BTreeSet, HashMap},
    ops::Range,
    sync::Arc,
};

use meas_core::{
    Channel, ChannelKind, Error, Group, Properties, Recording, Result, SampleType, Timestamp,
    Value, Warning, names as common,
};

use super::{Builder, Model, NewChannel, NewObservation, NewSeries, multiplied};
use crate::{Tag, ids::*, view::names, warnings::Warnings};

/// The values in one record. Readers hold a whole record in memory.
const RECORD_BYTES: u64 = 64 << 20;
/// The working group's library drops longer vectors.
const VECTOR_VALUES: u64 = (16 << 20) - 1;
/// About what a channel's entries take in a record.
const CHANNEL_BYTES: u64 = 512;
/// Evenly spaced values that say nothing else count as a waveform below this many seconds apart.
const WAVEFORM_STEP: f64 = 0.01;

impl Model {
    /// A model of the channels that have a time axis, and warnings that name what is left out.
    ///
    /// Each group, start time and event becomes an observation, or several if it holds more than
    /// 64 MiB. Values are read only when the model is written.
    pub fn from_recording(recording: &Recording) -> Result<(Self, Vec<Warning>)> {
        let mut import = Import { warnings: Warnings::brief(), unused: BTreeSet::new() };
        let stretches = import.stretches(recording);
        let first = stretches.first().ok_or_else(|| {
            Error::invalid("PQDIF needs a channel of numbers with a time axis, and there is none")
        })?;
        let created = first.start;

        let mut models = Vec::new();
        for run in stretches.chunk_by(|a, b| a.instrument() == b.instrument()) {
            let mut builder = import.builder(recording, &run[0], created);
            for stretch in run {
                builder = import
                    .observations(stretch)
                    .into_iter()
                    .fold(builder, Builder::with_observation);
            }
            models.push(builder.build()?);
        }
        for variable in recording.variables() {
            let message =
                format_args!("variable {:?} is left out: PQDIF has none", variable.name());
            import.warnings.add("variables", None, message);
        }
        Ok((Self::merge(models)?, import.finish()))
    }
}

/// Channels that share a group and a start.
struct Stretch {
    group: Option<Arc<Group>>,
    start: Timestamp,
    channels: Vec<Channel>,
}

impl Stretch {
    fn property(&self, name: &str) -> Option<&Value> {
        self.group.as_ref()?.properties().get(name)
    }

    /// What a data source and its settings are made from.
    fn instrument(&self) -> Vec<Option<&Value>> {
        let texts = names::SOURCE_TEXTS.iter().map(|(name, _)| *name);
        let others = [common::NOMINAL_FREQUENCY, names::VENDOR, names::EQUIPMENT];
        texts.chain(others).map(|name| self.property(name)).collect()
    }
}

struct Import {
    warnings: Warnings,
    /// The names of the properties that found no place.
    unused: BTreeSet<String>,
}

/// Properties, of which those that are not taken get reported.
struct Remaining<'a>(Vec<(&'a str, &'a Value)>);

impl<'a> Remaining<'a> {
    fn of(properties: Option<&'a Properties>) -> Self {
        Self(properties.into_iter().flat_map(Properties::iter).collect())
    }

    fn take<T>(&mut self, name: &str, convert: impl Fn(&'a Value) -> Option<T>) -> Option<T> {
        let position = self.0.iter().position(|(own, _)| *own == name)?;
        let value = convert(self.0[position].1)?;
        self.0.remove(position);
        Some(value)
    }

    fn label<T>(&mut self, name: &str, parse: fn(&str) -> Option<T>) -> Option<T> {
        self.take(name, |value| parse(value.as_str()?))
    }

    /// Hands `target` each property of `table` that is there.
    fn apply<T, V>(
        &mut self,
        table: &[(&str, Tag)],
        convert: fn(&'a Value) -> Option<V>,
        target: T,
        set: fn(T, Tag, V) -> T,
    ) -> T {
        let found = table.iter().filter_map(|(name, tag)| Some((*tag, self.take(name, convert)?)));
        found.fold(target, |target, (tag, value)| set(target, tag, value))
    }

    /// Like [`apply`](Self::apply), for one identifier.
    fn apply_label<T, V>(
        &mut self,
        (name, tag): (&str, Tag),
        parse: fn(&str) -> Option<V>,
        target: T,
        set: fn(T, Tag, V) -> T,
    ) -> T {
        self.label(name, parse).into_iter().fold(target, |target, id| set(target, tag, id))
    }
}

impl Import {
    fn warn(&mut self, kind: &'static str, channel: &Channel, what: &str) {
        self.warnings.add(kind, None, format_args!("channel {:?} {what}", channel.name()));
    }

    fn report(&mut self, remaining: Remaining<'_>) {
        for (name, _) in remaining.0 {
            if !self.unused.contains(name) {
                self.unused.insert(name.to_owned());
            }
        }
    }

    fn finish(mut self) -> Vec<Warning> {
        const NAMED: usize = 20;
        if !self.unused.is_empty() {
            let mut list: Vec<String> = self.unused.iter().take(NAMED).cloned().collect();
            list.extend(
                self.unused.len().checked_sub(NAMED + 1).map(|n| format!("and {} more", n + 1)),
            );
            let message = format!("PQDIF has no place for these properties: {}", list.join(", "));
            self.warnings.add("properties", None, message);
        }
        self.warnings.finish()
    }

    fn stretches(&mut self, recording: &Recording) -> Vec<Stretch> {
        let (mut stretches, mut positions) = (Vec::new(), HashMap::new());
        for channel in recording.channels().iter() {
            if !self.accepts(channel) {
                continue;
            }
            let group = channel.group();
            let own_start = channel.start().or_else(|| group?.start());
            let events = channel.events().iter().map(|event| (event.range(), event.start()));
            let whole = channel.events().is_empty().then_some((0..channel.len(), None));
            // Slicing a channel goes through all of its events, so they are taken off first.
            let plain = channel.clone().with_data(channel.x().clone(), channel.values().clone());
            let plain =
                channel.second_part().cloned().into_iter().fold(plain, Channel::with_second_part);
            let mut occurrences = HashMap::new();
            for (range, start) in events.chain(whole) {
                let start = start.or(own_start).unwrap_or_else(|| {
                    self.warn(
                        "channels without a start",
                        channel,
                        "has no start; it gets 1970-01-01",
                    );
                    Timestamp::UNIX_EPOCH
                });
                let occurrence = *occurrences.entry(start).and_modify(|n| *n += 1).or_insert(0_u64);
                let key = (group.map(|group| group.id()), start, occurrence);
                let position = *positions.entry(key).or_insert_with(|| {
                    stretches.push(Stretch { group: group.cloned(), start, channels: Vec::new() });
                    stretches.len() - 1
                });
                stretches[position].channels.push(plain.slice(range));
            }
        }
        stretches
    }

    fn accepts(&mut self, channel: &Channel) -> bool {
        let refusal = match channel.x().seconds_per_unit() {
            _ if channel.kind() == ChannelKind::Text => Some("is left out: it holds texts"),
            None => Some("is left out: it has no time axis"),
            Some(_) => None,
        };
        if let Some(refusal) = refusal {
            self.warn("channels that are left out", channel, refusal);
            return false;
        }
        if channel.segments().is_some() {
            self.warn("channels with rows", channel, "keeps its values, but not its rows");
        }
        if matches!(channel.values().value_type(), SampleType::U64 | SampleType::I64) {
            self.warn(
                "64-bit channels",
                channel,
                "is stored as f64, which rounds numbers over 2^53",
            );
        }
        true
    }

    fn builder(&mut self, recording: &Recording, first: &Stretch, created: Timestamp) -> Builder {
        let mut own = Remaining::of(Some(recording.properties()));
        let created = own.take(names::CREATED, Value::as_time).unwrap_or(created);
        own.take(names::VERSION, Some);
        let builder = Builder::new("", created);
        let builder = own.apply(names::CONTAINER_TEXTS, Value::as_str, builder, Builder::with_text);
        self.report(own);
        Self::instrument(&mut Remaining::of(first.group.as_deref().map(Group::properties)), builder)
    }

    fn instrument(group: &mut Remaining<'_>, builder: Builder) -> Builder {
        let frequency = [(common::NOMINAL_FREQUENCY, Tag::NOMINAL_FREQUENCY)];
        let builder = group.apply(&frequency, Value::as_f64, builder, Builder::with_tag);
        let vendor = (names::VENDOR, Tag::VENDOR_ID);
        let builder = group.apply_label(vendor, Vendor::from_label, builder, Builder::with_tag);
        let equipment = (names::EQUIPMENT, Tag::EQUIPMENT_ID);
        let builder =
            group.apply_label(equipment, Equipment::from_label, builder, Builder::with_tag);
        group.apply(names::SOURCE_TEXTS, Value::as_str, builder, Builder::with_text)
    }

    fn empty_observation(&mut self, stretch: &Stretch) -> NewObservation {
        let group = stretch.group.as_deref();
        let mut own = Remaining::of(group.map(Group::properties));
        Self::instrument(&mut own, Builder::new("", stretch.start));
        let mut new = NewObservation::new(group.map_or("", Group::name), stretch.start);
        if let Some(comment) = group.map(Group::comment).filter(|comment| !comment.is_empty()) {
            new = new.with_text(Tag::MEAS_COMMENT, comment);
        }
        let trigger = [(common::TRIGGER_TIME, Tag::TIME_TRIGGERED)];
        new = own.apply(&trigger, Value::as_time, new, NewObservation::with_time);
        new = own.apply(names::EVENT_NUMBERS, Value::as_f64, new, NewObservation::with_tag);
        let category = (names::DISTURBANCE, Tag::DISTURBANCE_CATEGORY_ID);
        new = own.apply_label(category, Disturbance::from_label, new, NewObservation::with_tag);
        let sag = (names::SAG_TYPE, Tag::SAG_TYPE_ID);
        new = own.apply_label(sag, SagType::from_label, new, NewObservation::with_tag);
        // A channel's trigger would need the position of a channel that may be gone.
        let method =
            |label: &str| TriggerMethod::from_label(label).filter(|m| *m != TriggerMethod::CHANNEL);
        new = own.apply_label(
            (names::TRIGGER_METHOD, Tag::TRIGGER_METHOD_ID),
            method,
            new,
            NewObservation::with_tag,
        );
        self.report(own);
        new
    }

    fn observations(&mut self, stretch: &Stretch) -> Vec<NewObservation> {
        let mut name_counts = HashMap::new();
        let mut pieces = Vec::new();
        for channel in &stretch.channels {
            *name_counts.entry(channel.name()).or_insert(0) += 1;
            let ranges = ranges(channel);
            if ranges.len() > 1 {
                let what =
                    format!("is too long for one record, and is split into {}", ranges.len());
                self.warn("split channels", channel, &what);
            }
            pieces.extend(
                ranges.into_iter().enumerate().map(|(turn, range)| (turn, channel.slice(range))),
            );
        }
        pieces.sort_by_key(|(turn, _)| *turn);

        let empty = self.empty_observation(stretch);
        let mut observations = Vec::new();
        for same_turn in pieces.chunk_by(|a, b| a.0 == b.0) {
            let (mut current, mut size) = (empty.clone(), 0);
            for (_, piece) in same_turn {
                let needed = piece.len() * bytes_per_point(piece) + CHANNEL_BYTES;
                if size > 0 && size + needed > RECORD_BYTES {
                    observations.push(std::mem::replace(&mut current, empty.clone()));
                    size = 0;
                }
                size += needed;
                current = current.with_channel(self.channel(piece, name_counts[piece.name()] > 1));
            }
            observations.push(current);
        }
        observations
    }

    fn channel(&mut self, channel: &Channel, has_namesake: bool) -> NewChannel {
        let mut own = Remaining::of(Some(channel.properties()));
        own.take(names::CHANNEL_NAME, Some);
        let seconds =
            multiplied(channel.x().values(), channel.x().seconds_per_unit().unwrap_or(1.0));
        let is_wave = seconds.as_uniform().is_some_and(|(_, step)| step < WAVEFORM_STEP);
        let (usual_type, usual_characteristic) = match is_wave {
            true => (QuantityType::WAVEFORM, Characteristic::INSTANTANEOUS),
            false => (QuantityType::VALUELOG, Characteristic::NONE),
        };
        let usual_quantity = match channel.kind() {
            ChannelKind::Digital => Quantity::STATUS,
            _ => Quantity::usually_in(Unit::from_symbol(channel.unit()).unwrap_or(Unit::NONE)),
        };
        let new = NewChannel::new(
            channel.name(),
            own.label(common::PHASE, phase).unwrap_or(Phase::NONE),
            own.label(common::QUANTITY, Quantity::from_label).unwrap_or(usual_quantity),
            own.label(common::QUANTITY_TYPE, QuantityType::from_label).unwrap_or(usual_type),
        );
        let order = |value: &Value| i16::try_from(value.as_i64()?).ok();
        let new = own.apply(
            &[(names::HARMONIC_ORDER, Tag::CHANNEL_GROUP_ID)],
            order,
            new,
            NewChannel::with_tag,
        );
        let new = own.apply(names::CHANNEL_NUMBERS, Value::as_f64, new, NewChannel::with_tag);
        let new = match own.take(names::TRANSDUCER_RATIO, Value::as_f64) {
            Some(ratio) => new
                .with_tag(Tag::XD_SYSTEM_SIDE_RATIO, ratio)
                .with_tag(Tag::XD_MONITOR_SIDE_RATIO, 1.0),
            None => new,
        };

        let value_type =
            own.label(common::VALUE_TYPE, ValueType::from_label).unwrap_or(ValueType::VAL);
        let characteristic = own.label(common::CHARACTERISTIC, Characteristic::from_label);
        let series = |value_type, unit: &str, values| {
            let standard = Unit::from_symbol(unit);
            let characteristic = characteristic.unwrap_or(usual_characteristic);
            let series =
                NewSeries::new(value_type, standard.unwrap_or(Unit::NONE), characteristic, values);
            if standard.is_some() { series } else { series.with_text(Tag::MEAS_UNIT, unit) }
        };
        let mut main = series(value_type, channel.unit(), channel.values().clone());
        for table in [names::DEFINITION_NUMBERS, names::SERIES_NUMBERS] {
            main = own.apply(table, Value::as_f64, main, NewSeries::with_tag);
        }
        self.report(own);
        if !channel.comment().is_empty() {
            main = main.with_text(Tag::MEAS_COMMENT, channel.comment());
        }
        // Otherwise the view would add to the name, or make one up.
        if has_namesake || channel.name().trim().is_empty() || channel.second_part().is_some() {
            main = main.with_text(Tag::MEAS_NAME, channel.name());
        }
        let new = new.with_series(NewSeries::seconds(seconds));
        match channel.second_part() {
            None => new.with_series(main),
            Some(part) if part.is_phase() => {
                let angle = series(ValueType::PHASEANGLE, part.unit(), part.values().clone());
                let name = format!("{} phase", channel.name());
                new.with_series(main).with_series(angle.with_text(Tag::MEAS_NAME, &name))
            }
            Some(part) => new.with_series(main.with_imaginary(part.values().clone())),
        }
    }
}

/// Other formats number their phases, which must not be taken for PQDIF's own numbers.
fn phase(label: &str) -> Option<Phase> {
    Phase::from_label(label).filter(|phase| phase.name().is_none() || label.parse::<u32>().is_err())
}

fn bytes_per_point(channel: &Channel) -> u64 {
    let values = match channel.second_part() {
        Some(_) => 16,
        None => NewSeries::bytes_per_value(channel.values()),
    };
    values + NewSeries::bytes_per_value(channel.x().values())
}

/// The pieces of a channel that each fit in a record.
fn ranges(channel: &Channel) -> Vec<Range<u64>> {
    let most = match bytes_per_point(channel) {
        0 => u64::MAX,
        bytes => VECTOR_VALUES.min(RECORD_BYTES / bytes),
    };
    let count = channel.len().div_ceil(most).max(1);
    (0..count).map(|piece| piece * most..(piece + 1).saturating_mul(most)).collect()
}
