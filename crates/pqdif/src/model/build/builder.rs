//! Puts a new file together, and works out its definitions.

use std::{collections::HashMap, hash::BuildHasher};

use meas_core::{Error, Result, Series, Timestamp, warnings::Warnings};

use super::{
    channel::{NewChannel, NewObservation},
    extras::{Extras, stored_time, tag_setters},
};
use crate::{
    element::{Collection, Vector},
    ids::{CompressionAlgorithm, CompressionStyle, DataSourceType},
    model::{file::Model, merge::unlimited, part::Part},
    tag::Tag,
};

/// How many of an observation's latest time axes a new one is compared with.
const AXES_COMPARED: usize = 4;

/// Makes the file of one instrument. It sets every required tag and works out the definitions.
///
/// ```
/// use pqdif::{Builder, NewChannel, NewObservation, ids::{Phase, Quantity}};
///
/// let start = "2026-03-02T09:15:00".parse()?;
/// let wave = NewChannel::waveform("Va", Phase::AN, Quantity::VOLTAGE, 200.0, &[0.0, 325.0, 0.0]);
/// let model = Builder::new("Feeder 7", start)
///     .with_nominal_frequency(50.0)
///     .with_observation(NewObservation::new("Switching", start).with_channel(wave))
///     .build()?;
///
/// let mut file = Vec::new();
/// model.write(&mut file)?;
/// assert_eq!(model.recording()?.channel("Va")?.unit(), "V");
/// # Ok::<(), pqdif::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    created: Timestamp,
    compress: bool,
    observations: Vec<NewObservation>,
    extras: Extras,
}

tag_setters!(
    Builder,
    "It goes in the container, the data source or the settings, whichever it first belongs in."
);

impl Builder {
    /// A compressed file for the instrument with this name, made at the time `created`.
    ///
    /// Only observations have a place for a zone, so a `created` with one reads back as UTC without.
    pub fn new(instrument: &str, created: Timestamp) -> Self {
        let mut extras = Extras::default();
        extras.set(Tag::VERSION_INFO, Vector::from_series(&[1_u32, 5, 1, 5]).map(Into::into));
        Self { created, compress: true, observations: Vec::new(), extras }
            .with_text(Tag::FILE_NAME, "")
            .with_time(Tag::CREATION, created)
            .with_tag(Tag::DATA_SOURCE_TYPE_ID, DataSourceType::MEASURE)
            .with_text(Tag::NAME_DS, instrument)
    }

    /// Says whether records are compressed.
    #[must_use]
    pub fn with_compression(self, compress: bool) -> Self {
        Self { compress, ..self }
    }

    /// Sets the power system's frequency in Hz.
    #[must_use]
    pub fn with_nominal_frequency(self, hertz: f64) -> Self {
        self.with_tag(Tag::NOMINAL_FREQUENCY, hertz)
    }

    /// Adds an observation.
    #[must_use]
    pub fn with_observation(mut self, observation: NewObservation) -> Self {
        self.observations.push(observation);
        self
    }

    /// The model.
    ///
    /// # Errors
    ///
    /// At the first thing that the format cannot hold, or that breaks one of its rules.
    pub fn build(self) -> Result<Model> {
        let parents = [Tag::CONTAINER, Tag::REC_DATA_SOURCE, Tag::REC_MONITOR_SETTINGS, Tag::BLANK];
        let [mut container, mut source, settings, others] = self.extras.split(parents)?;
        container.elements_mut().extend_from_slice(others.elements());
        if self.compress {
            container.set(Tag::COMPRESSION_STYLE_ID, CompressionStyle::RECORDLEVEL);
            container.set(Tag::COMPRESSION_ALGORITHM_ID, CompressionAlgorithm::ZLIB);
        }

        let mut definitions = Definitions::default();
        let observations = self.observations.into_iter().map(|observation| {
            let place = format!("observation {:?}", observation.name);
            let record = definitions.observation(observation).map_err(|error| error.within(place));
            Ok(Part::new(Tag::REC_OBSERVATION, record?))
        });
        let observations: Vec<Part> = observations.collect::<Result<_>>()?;

        // Readers that go by dates must find the definitions in force for every observation.
        let starts = observations.iter().filter_map(|part| part.elements()?.value(Tag::TIME_START));
        let earliest = starts.chain([self.created]).min_by_key(|time| time.utc_nanos());
        let effective = match source.value(Tag::EFFECTIVE) {
            Some(given) => given,
            None => stored_time(earliest.unwrap_or(self.created))?,
        };
        source.set(Tag::EFFECTIVE, effective);
        source.set(Tag::CHANNEL_DEFNS, definitions.channels);

        let mut parts =
            vec![Part::new(Tag::CONTAINER, container), Part::new(Tag::REC_DATA_SOURCE, source)];
        if definitions.has_settings || !settings.elements().is_empty() {
            let mut record = Collection::new()
                .with(Tag::EFFECTIVE, effective)
                .with(Tag::TIME_INSTALLED, effective)
                .with(Tag::USE_CALIBRATION, false)
                .with(Tag::USE_TRANSDUCER, definitions.has_ratios);
            settings.elements().iter().for_each(|(tag, content)| record.set(*tag, content.clone()));
            record.set(Tag::CHANNEL_SETTINGS_ARRAY, definitions.settings.clone());
            parts.push(Part::new(Tag::REC_MONITOR_SETTINGS, record));
        }
        parts.extend(observations);

        drop((definitions.by_content, definitions.settings));

        let model = Model::from_parts(parts, unlimited(), Warnings::default())?;
        let findings = model.findings(Warnings::default())?;
        model
            .warnings()
            .iter()
            .chain(&findings)
            .next()
            .cloned()
            .map_or(Ok(model), |finding| Err(Error::invalid(finding)))
    }
}

/// The distinct channel definitions so far, each with its setting.
#[derive(Default)]
struct Definitions {
    channels: Collection,
    settings: Collection,
    /// The positions of those whose bytes have each hash.
    by_content: HashMap<u64, Vec<u32>>,
    latest_series: Collection,
    latest_axis: Collection,
    has_settings: bool,
    has_ratios: bool,
}

/// Time axes, latest last, each with the positions of its channel and its series.
type Axes = Vec<(Series, (usize, usize))>;

impl Definitions {
    fn observation(&mut self, observation: NewObservation) -> Result<Collection> {
        let [record] = observation.extras.split([Tag::REC_OBSERVATION])?;
        observation.extras.check_zones(observation.start)?;
        let (mut instances, mut axes) = (Collection::new(), Axes::new());
        // Each channel is freed once it is in the tree.
        for (position, channel) in observation.channels.into_iter().enumerate() {
            let within = |error: Error| error.within(format_args!("channel {:?}", channel.name));
            channel.check_zones(observation.start).map_err(within)?;
            let instance = self.channel(&channel, position, &mut axes).map_err(within)?;
            instances = instances.with(Tag::ONE_CHANNEL_INST, instance);
        }
        Ok(record.with(Tag::CHANNEL_INSTANCES, instances))
    }

    fn channel(
        &mut self,
        channel: &NewChannel,
        position: usize,
        axes: &mut Axes,
    ) -> Result<Collection> {
        let parents = [Tag::ONE_CHANNEL_DEFN, Tag::ONE_CHANNEL_SETTING, Tag::ONE_CHANNEL_INST];
        let [definition, setting, instance] = channel.extras.split(parents)?;
        let (mut definitions, mut instances) = (Collection::new(), Collection::new());
        for (index, series) in channel.series.iter().enumerate() {
            let shared = series.shareable().map(|axis| share(axis, (position, index), axes));
            let [definition, mut instance] = series.build(shared.transpose()?.flatten())?;
            if series.is_even_axis() {
                instance = held_once(&mut self.latest_axis, instance);
            }
            definitions = definitions.with(Tag::ONE_SERIES_DEFN, definition);
            instances = instances.with(Tag::ONE_SERIES_INSTANCE, instance);
        }
        let definitions = held_once(&mut self.latest_series, definitions);
        let index = self.index_of(definition.with(Tag::SERIES_DEFNS, definitions), setting)?;
        Ok(instance.with(Tag::CHANNEL_DEFN_IDX, index).with(Tag::SERIES_INSTANCES, instances))
    }

    fn index_of(&mut self, definition: Collection, setting: Collection) -> Result<u32> {
        let hash = self.by_content.hasher().hash_one([definition.to_body()?, setting.to_body()?]);
        let alike = self.by_content.entry(hash).or_default();
        let numbered = |index: u32| setting.clone().with(Tag::CHANNEL_DEFN_IDX, index);
        let has = |all: &Collection, index: u32, one: &Collection| {
            all.elements()[index as usize].1.as_collection() == Some(one)
        };
        let known = alike.iter().find(|&&index| {
            has(&self.channels, index, &definition) && has(&self.settings, index, &numbered(index))
        });
        if let Some(&index) = known {
            return Ok(index);
        }
        let index = self.channels.elements().len() as u32;
        alike.push(index);
        self.has_settings |= !setting.elements().is_empty();
        self.has_ratios |= setting.get(Tag::XD_SYSTEM_SIDE_RATIO).is_some();
        self.channels.elements_mut().push((Tag::ONE_CHANNEL_DEFN, definition.into()));
        self.settings.elements_mut().push((Tag::ONE_CHANNEL_SETTING, numbered(index).into()));
        Ok(index)
    }
}

/// Neighbouring channels mostly have equal parts, which memory then holds once.
fn held_once(latest: &mut Collection, new: Collection) -> Collection {
    if new != *latest {
        *latest = new;
    }
    latest.clone()
}

/// The place of an earlier axis that is stored just like this one.
fn share(axis: &Series, place: (usize, usize), axes: &mut Axes) -> Result<Option<(usize, usize)>> {
    for (earlier, earlier_place) in axes.iter().rev().take(AXES_COMPARED) {
        if axis.is_stored_like(earlier)? {
            return Ok(Some(*earlier_place));
        }
    }
    axes.push((axis.clone(), place));
    Ok(None)
}
