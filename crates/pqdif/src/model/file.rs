//! A whole file's model: reading, writing and comparing it.

use std::path::Path;

use bytes::Bytes;
use meas_core::{Error, Limits, ReadOptions, Result, Warning, input, warnings::Warnings};

use super::{
    join::{self, Joined},
    load,
    observation::Observation,
    part::{Body, Part},
    path,
    source::{Container, DataSource, MonitorSettings},
};
use crate::{
    budget::Budget,
    structure::{Record, Structure, declares_compression},
    tag::Tag,
};

/// What a PQDIF file means. Values stay in the file until they are read.
#[derive(Clone, Debug)]
pub struct Model {
    /// Every record in order; the container is first.
    pub(super) parts: Vec<Part>,
    pub(super) container: Container,
    pub(super) joined: Joined,
    pub(super) is_compressed: bool,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    /// Those of the warnings that are about lost records.
    pub(super) record_warnings: Vec<Warning>,
    pub(super) warnings: Vec<Warning>,
}

impl Model {
    /// Maps and reads a file, with the default options.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or as for [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(input::map(path)?, &ReadOptions::new())
    }

    /// Reads the descriptions in every record.
    ///
    /// A channel or a series that cannot be read is left out with a warning.
    ///
    /// # Errors
    ///
    /// As for [`Structure::parse`]; if a body is damaged or over a limit; and if there are
    /// channels, but none can be read. Salvage gets past the damage, and keeps what is whole of a
    /// record.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let size = bytes.len() as u64;
        let structure = Structure::parse(bytes, options)?;
        let mut lost = Warnings::default();
        for warning in structure.warnings() {
            lost.push("faults of the chain", || warning.clone());
        }
        let parts = load::parts(&structure, size, options, &mut lost)?;
        let mut model = Self::from_parts(parts, options.limits().clone(), lost)?;
        model.threads = options.threads();
        let mut channels = model.joined.observations.iter().flat_map(Observation::channels);
        let is_readable = options.salvage() || channels.any(|channel| !channel.series().is_empty());
        match model.joined.first_fault.take() {
            Some(fault) if !is_readable => Err(fault.within("no channel can be read")),
            _ => Ok(model),
        }
    }

    pub(super) fn from_parts(parts: Vec<Part>, limits: Limits, lost: Warnings) -> Result<Self> {
        let Some(Part { body: Body::Tree(tags), .. }) = parts.first() else {
            return Err(Error::invalid("a file must begin with its container"));
        };
        let container = Container { tags: tags.clone() };
        let is_compressed = declares_compression(container.elements())?;
        let mut found = Warnings::default();
        let joined = join::join(&parts, &limits, &mut found)?;
        let record_warnings = lost.finish();
        let warnings = record_warnings.iter().cloned().chain(found.finish()).collect();
        Ok(Self {
            parts,
            container,
            joined,
            is_compressed,
            limits,
            threads: 1,
            record_warnings,
            warnings,
        })
    }

    /// What was odd in a way that could affect values. [`validate`](Self::validate) finds the rest.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What the file says of itself.
    pub fn container(&self) -> &Container {
        &self.container
    }

    /// The data sources, in order.
    pub fn data_sources(&self) -> impl ExactSizeIterator<Item = &DataSource> {
        self.joined.sources.iter().map(|source| &**source)
    }

    /// The settings records, in order.
    pub fn settings(&self) -> impl ExactSizeIterator<Item = &MonitorSettings> {
        self.joined.settings.iter().map(|settings| &**settings)
    }

    /// The observations, in order.
    pub fn observations(&self) -> &[Observation] {
        &self.joined.observations
    }

    /// Whether [`write`](Self::write) compresses the records.
    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    /// Drops the observations for which `keep` gives false.
    pub fn retain_observations(&mut self, keep: impl FnMut(&Observation) -> bool) {
        let kept: Vec<bool> = self.joined.observations.iter().map(keep).collect();
        let (mut for_parts, mut for_observations) = (kept.iter(), kept.iter());
        self.parts
            .retain(|part| part.tag != Tag::REC_OBSERVATION || for_parts.next() == Some(&true));
        self.joined.observations.retain(|_| for_observations.next() == Some(&true));
    }

    /// The path of the first element that differs, and how; `None` if none does.
    ///
    /// Layout and checksums play no part. Reads all values.
    ///
    /// # Errors
    ///
    /// If values cannot be read, or records of an unknown type inflate beyond the limits.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let both = self.parts.iter().chain(&other.parts);
        let size = both.flat_map(|part| &part.stored).map(Record::size).sum();
        let mut budget = Budget::new(&self.limits, size);
        for ((path, ours), theirs) in path::of_parts(&self.parts).zip(&other.parts) {
            let difference = match (&ours.body, &theirs.body) {
                _ if ours.tag != theirs.tag => Some(format!(": the other has {}", theirs.tag)),
                (Body::Tree(a), Body::Tree(b)) => a.elements.difference(&b.elements)?,
                (Body::Opaque(a), Body::Opaque(b)) if a.stored() == b.stored() => None,
                (Body::Opaque(a), Body::Opaque(b)) => {
                    let a = budget.run(|cost| a.body_at(&self.limits, cost))?;
                    let b = budget.run(|cost| b.body_at(&other.limits, cost))?;
                    (a != b).then(|| ": the bodies differ".to_owned())
                }
                _ => Some(": only one holds elements".to_owned()),
            };
            if let Some(difference) = difference {
                return Ok(Some(format!("{path}{difference}")));
            }
        }
        let (ours, theirs) = (self.parts.len(), other.parts.len());
        Ok((ours != theirs).then(|| format!("there are {ours} and {theirs} records")))
    }
}
