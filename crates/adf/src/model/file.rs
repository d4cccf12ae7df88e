//! A file's batteries, read from its structure and written back.

use std::{collections::HashSet, io::Write, path::Path};

use bytes::Bytes;
use meas_core::{Encoding, Error, Limit, ReadOptions, Result, Warning};

use super::battery::{Battery, Diagnostics};
use crate::{
    quantity::Quantity,
    structure::{CELLCORDER, Entry, Structure, check_name, folded, salvage_warnings},
};

/// The batteries of an ADF file.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) batteries: Vec<Battery>,
    /// The file without its batteries: foreign entries, and the container's metadata.
    pub(super) rest: Structure,
    pub(super) warnings: Vec<Warning>,
}

impl Model {
    /// Reads the file at `path` with the default options.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(meas_core::input::map(path)?, &ReadOptions::new())
    }

    /// Reads a file. Texts are Windows-1252 unless the options name an encoding.
    ///
    /// A set of readings of unknown length is an error; salvage leaves it unread, with a warning.
    ///
    /// # Errors
    ///
    /// As [`Structure::parse`], and if a set has an unknown length or there are more channels than
    /// the limit.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let mut rest = Structure::parse(bytes, options)?;
        let encoding = options.encoding().unwrap_or(Encoding::WINDOWS_1252);
        let mut diagnostics = Diagnostics::default();
        let storages = rest.entry_mut(CELLCORDER).map(|top| top.take_children(Entry::is_storage));
        let read = |storage| Battery::read(storage, encoding, &mut diagnostics);
        let mut batteries = Vec::from_iter(storages.into_iter().flatten().map(read));
        batteries.sort_by(|a, b| a.name().cmp(b.name()));
        let sets: usize = batteries.iter().map(|battery| battery.readings().len()).sum();
        options.limits().check(Limit::Channels, (sets * Quantity::ALL.len()) as u64)?;

        let mut warnings = std::mem::take(&mut rest.warnings);
        warnings.extend(salvage_warnings(diagnostics.faults, options)?);
        warnings.extend(diagnostics.warnings.finish());
        Ok(Self { batteries, rest, warnings })
    }

    /// A new file of these batteries.
    pub(crate) fn new(mut batteries: Vec<Battery>) -> Result<Self> {
        let mut names = HashSet::new();
        if let Some(twin) = batteries.iter().find(|battery| !names.insert(folded(battery.name()))) {
            return Err(Error::invalid(format!("two batteries are named {:?}", twin.name())));
        }
        batteries.sort_by(|a, b| a.name().cmp(b.name()));
        let rest = Structure::new(vec![Entry::storage(CELLCORDER, Vec::new())]);
        Ok(Self { batteries, rest, warnings: Vec::new() })
    }

    /// The batteries, by name.
    pub fn batteries(&self) -> &[Battery] {
        &self.batteries
    }

    /// The batteries, for editing them.
    pub fn batteries_mut(&mut self) -> &mut [Battery] {
        &mut self.batteries
    }

    /// Gives the battery at this position another name, and sorts the batteries again.
    ///
    /// # Errors
    ///
    /// If there is no such battery, another has the name, or the container cannot hold it.
    pub fn rename_battery(&mut self, position: usize, name: &str) -> Result<()> {
        check_name(name)?;
        if self.position_of(name).is_some_and(|other| other != position) {
            return Err(Error::invalid(format!("there is a battery named {name:?} already")));
        }
        let missing = || Error::invalid(format!("there is no battery at position {position}"));
        self.batteries.get_mut(position).ok_or_else(missing)?.rest.set_name(name);
        self.batteries.sort_by(|a, b| a.name().cmp(b.name()));
        Ok(())
    }

    /// The position of the battery with this name. As in the file, case does not matter.
    pub fn position_of(&self, name: &str) -> Option<usize> {
        self.batteries.iter().position(|battery| battery.rest.is_named(name))
    }

    /// What was odd about the file.
    ///
    /// Whether values are believable depends on the scales, so only the [view](Self::recording) adds
    /// warnings about that.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes a fresh file, with the layouts, stream names and foreign entries that were read.
    ///
    /// # Errors
    ///
    /// If the container cannot hold a name, or writing fails.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let mut structure = self.rest.clone();
        let storages =
            self.batteries.iter().map(Battery::to_storage).collect::<Result<Vec<_>>>()?;
        if let Some(top) = structure.entry_mut(CELLCORDER) {
            top.extend(storages);
        }
        structure.write(out)
    }

    /// Names the first difference in meaning or values, if there is one.
    ///
    /// # Errors
    ///
    /// None: all values are in memory. Other formats' models can fail here.
    pub fn difference(&self, other: &Self) -> Result<Option<String>> {
        let [own_names, other_names] =
            [self, other].map(|model| Vec::from_iter(model.batteries.iter().map(Battery::name)));
        if own_names != other_names {
            return Ok(Some(format!("the batteries are {own_names:?} and {other_names:?}")));
        }
        let in_battery = self.batteries.iter().zip(&other.batteries).find_map(|(own, other)| {
            Some(format!("battery {:?}: {}", own.name(), own.difference(other)?))
        });
        Ok(in_battery.or_else(|| self.rest.root.difference(&other.rest.root)))
    }
}
