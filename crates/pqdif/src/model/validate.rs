//! Holds a file against the standard's rules.

use std::collections::HashMap;

use meas_core::{Result, Warning, warnings::Warnings};

use super::{
    file::Model,
    join::join,
    observation::Observation,
    part::{Body, Part},
    path::{self, Path},
    source::DataSource,
};
use crate::{
    budget::Budget,
    element::{Collection, Content, Scalar, Step},
    ids::{TriggerMethod, ValueType},
    physical_type::{PhysicalType, Shape},
    structure::{Checksum, Record},
    tag::Tag,
};

impl Model {
    /// Every broken rule, with its path in the tree: missing tags, wrong types, dangling indices
    /// and wrong checksums. The [`warnings`](Self::warnings) are among them.
    ///
    /// After 1,000 findings of one kind, the rest are only counted.
    ///
    /// # Errors
    ///
    /// If a body or values cannot be read again, or are over a limit. A broken rule is no error.
    pub fn validate(&self) -> Result<Vec<Warning>> {
        let mut of_joining = Warnings::with_cap(1000);
        join(&self.parts, &self.limits, &mut of_joining)?;
        Ok(self.record_warnings.iter().cloned().chain(self.findings(of_joining)?).collect())
    }

    /// These, and the broken rules that opening does not look for.
    pub(super) fn findings(&self, findings: Warnings) -> Result<Vec<Warning>> {
        let size = self.parts.iter().flat_map(|part| &part.stored).map(Record::size).sum();
        let mut validator = Validator {
            model: self,
            findings,
            required: HashMap::new(),
            budget: Budget::new(&self.limits, size),
        };
        validator.records()?;
        Ok(validator.findings.finish())
    }
}

struct Validator<'a> {
    model: &'a Model,
    findings: Warnings,
    required: HashMap<Tag, Vec<Tag>>,
    budget: Budget,
}

const DANGLING: &str = "dangling indices";
const MISSING: &str = "missing tags";

impl Validator<'_> {
    fn records(&mut self) -> Result<()> {
        let model = self.model;
        let (mut sources, mut observations) = (model.data_sources(), model.observations().iter());
        let mut source = None;
        for (path, part) in path::of_parts(&model.parts) {
            self.storage(part, &path)?;
            let Body::Tree(tags) = &part.body else {
                if part.tag == Tag::CONTAINER {
                    path.warn(
                        &mut self.findings,
                        "spare containers",
                        "a second container is ignored",
                    );
                }
                continue;
            };
            self.collection(&tags.elements, &path);
            match part.tag {
                Tag::REC_DATA_SOURCE => {
                    source = sources.next();
                    if let Some(source) = source {
                        self.definitions(source, &path);
                    }
                }
                Tag::REC_MONITOR_SETTINGS => self.settings(&tags.elements, source, &path),
                Tag::REC_OBSERVATION => {
                    observations.next().map_or(Ok(()), |own| self.observation(own, &path))?;
                }
                _ => {}
            }
        }
        for tag in [Tag::REC_DATA_SOURCE, Tag::REC_OBSERVATION] {
            if model.parts.iter().all(|part| part.tag != tag) {
                self.findings
                    .push(MISSING, || Warning::new(format!("the file has no {tag} record")));
            }
        }
        Ok(())
    }

    fn storage(&mut self, part: &Part, path: &Path<'_>) -> Result<()> {
        // What an unused or a private record holds is its writer's business.
        let (Some(record), Body::Tree(_)) = (&part.stored, &part.body) else { return Ok(()) };
        let mut checksum = record.checksum_of(record.stored());
        if checksum == Checksum::Mismatch && record.is_compressed() {
            let body = self.budget.run(|cost| record.body_at(&self.model.limits, cost));
            checksum = record.checksum_of(&body.map_err(|error| record.locate(error))?);
        }
        if checksum == Checksum::Mismatch {
            let message = "the checksum is neither the Adler-32 nor the CRC-32 of the body";
            path.warn(&mut self.findings, "wrong checksums", message);
        }
        if self.model.is_compressed && !record.is_compressed() && part.tag != Tag::CONTAINER {
            let message = "the record is not compressed, though the container says so";
            path.warn(&mut self.findings, "uncompressed records", message);
        }
        Ok(())
    }

    fn collection(&mut self, collection: &Collection, path: &Path<'_>) {
        let tag = path.tag();
        for required in
            self.required.entry(tag).or_insert_with(|| tag.required_children().collect())
        {
            if collection.get(*required).is_none() {
                path.warn(
                    &mut self.findings,
                    MISSING,
                    format_args!("the required {required} is missing"),
                );
            }
        }
        let mut counts = HashMap::new();
        for (tag, content) in collection.elements() {
            let Some(rule) = tag.rule().filter(|_| *tag != Tag::BLANK) else { continue };
            let count = counts.entry(*tag).or_insert(0);
            let path = path.child(Step(*tag, *count));
            *count += 1;
            let fits = content.form().is_some_and(|(shape, physical_type)| {
                shape == rule.shape && rule.physical_type.is_none_or(|t| Some(t) == physical_type)
            });
            if !fits {
                let expected = describe(rule.shape, rule.physical_type);
                let found = content.form().map(|(shape, physical)| describe(shape, physical));
                let found = found.unwrap_or_else(|| format!("{content:?}"));
                path.warn(
                    &mut self.findings,
                    "wrong types",
                    format_args!("expected {expected}, found {found}"),
                );
            } else if let Content::Collection(children) = content {
                self.collection(children, &path);
            }
        }
    }

    fn index(&mut self, path: &Path<'_>, tag: Tag, index: Option<u32>, count: usize, of: &str) {
        if let Some(index) = index.filter(|&index| index as usize >= count) {
            let message = format_args!("{tag} is {index}, but there are only {count} {of}");
            path.warn(&mut self.findings, DANGLING, message);
        }
    }

    fn definitions(&mut self, source: &DataSource, path: &Path<'_>) {
        for (position, channel) in source.channels().enumerate() {
            let path = path.item(Tag::CHANNEL_DEFNS, Tag::ONE_CHANNEL_DEFN, position);
            let (primary, count) = (channel.primary_series(), channel.series().len());
            self.index(&path, Tag::PRIMARY_SERIES_IDX, primary, count, "series definitions");
        }
    }

    fn settings(&mut self, settings: &Collection, source: Option<&DataSource>, path: &Path<'_>) {
        let Some(source) = source else {
            let message = "no data source comes before the settings, so they are not used";
            return path.warn(&mut self.findings, DANGLING, message);
        };
        let (list, item) = (Tag::CHANNEL_SETTINGS_ARRAY, Tag::ONE_CHANNEL_SETTING);
        for (position, setting) in settings.list(list, item).enumerate() {
            let (tag, count) = (Tag::CHANNEL_DEFN_IDX, source.channels().len());
            let path = path.item(list, item, position);
            self.index(&path, tag, setting.value(tag), count, "channel definitions");
        }
    }

    fn observation(&mut self, observation: &Observation, path: &Path<'_>) -> Result<()> {
        let elements = observation.elements();
        if observation.trigger_method() == Some(TriggerMethod::CHANNEL) {
            for tag in [Tag::TIME_TRIGGERED, Tag::CHANNEL_TRIGGER_IDX] {
                if elements.get(tag).is_none() {
                    path.warn(
                        &mut self.findings,
                        MISSING,
                        format_args!("a channel triggered, but {tag} is missing"),
                    );
                }
            }
        }
        let instances = elements.list(Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST).count();
        if let Some(Content::Vector(triggers)) = elements.get(Tag::CHANNEL_TRIGGER_IDX) {
            // Writers count either instances or definitions here.
            let definitions = observation.data_source().map_or(0, |source| source.channels().len());
            let highest = triggers.scalars()?.filter_map(Scalar::get).max();
            self.index(
                path,
                Tag::CHANNEL_TRIGGER_IDX,
                highest,
                instances.max(definitions),
                "channels",
            );
        }
        for channel in observation.channels() {
            let path = path.channel(channel.position());
            let (tag, other) = (Tag::CROSS_TRIGGER_CHAN_IDX, channel.elements());
            if other.get(Tag::CROSS_TRIGGER_DEVICE_NAME).is_none() {
                let definitions = observation.data_source().map_or(0, |s| s.channels().len());
                self.index(&path, tag, other.value(tag), instances.max(definitions), "channels");
            }
            let stored = other.list(Tag::SERIES_INSTANCES, Tag::ONE_SERIES_INSTANCE).count();
            let defined = channel.definition().series().len();
            if stored < defined {
                let message =
                    format_args!("only {stored} of the {defined} defined series are there");
                path.warn(&mut self.findings, "channels that lack series", message);
            }
            let times = channel.series_of(ValueType::TIME).map_or(0, |time| time.values().len());
            for series in channel.series() {
                let len = series.values().len();
                if (1..times).contains(&len) {
                    let message = format_args!("there are {len} values for {times} times");
                    path.series(series.position()).warn(
                        &mut self.findings,
                        "series shorter than their times",
                        message,
                    );
                }
            }
        }
        Ok(())
    }
}

fn describe(shape: Shape, physical_type: Option<PhysicalType>) -> String {
    let shape = format!("a {shape:?}").to_lowercase();
    physical_type.map_or(shape.clone(), |physical_type| format!("{shape} of {physical_type}"))
}
