//! What a file means: batteries, their bounds and comments, and their sets of readings.
//!
//! Add a visit to a file, in the file's own layout and style of stream name:
//!
//! ```
//! use adf::{Model, Quantity, Visit};
//!
//! let mut file = Model::open("../../testdata/adf/substation.adf")?;
//! let visit = Visit::new("2026-09-14".parse()?).with_values(Quantity::Voltage, [2.251; 60]);
//! let battery = &mut file.batteries_mut()[0];
//! battery.add_readings(&visit)?;
//! assert_eq!(battery.readings().last().unwrap().name(), "20260914");
//!
//! let mut bytes = Vec::new();
//! file.write(&mut bytes)?;
//! # Ok::<(), adf::Error>(())
//! ```

mod battery;
mod bound;
mod builder;
mod comments;
mod edit;
mod merge;
mod readings;
mod stream_name;

use std::{collections::HashSet, io::Write, path::Path};

use bytes::Bytes;
use meas_core::{Encoding, Error, Limit, ReadOptions, Result, Warning};

pub(crate) use self::stream_name::day;
pub use self::{
    battery::Battery,
    bound::Bound,
    builder::Builder,
    readings::{Readings, Visit},
};
pub use crate::structure::Color;
use crate::{
    Quantity, Structure,
    structure::{CELLCORDER, Entry, folded, tolerate},
};

/// The batteries of an ADF file.
#[derive(Clone, Debug)]
pub struct Model {
    batteries: Vec<Battery>,
    /// The file without its batteries: foreign entries, and the container's metadata.
    rest: Structure,
    warnings: Vec<Warning>,
}

/// What reading a file brought up.
#[derive(Default)]
struct Remarks {
    warnings: Vec<Warning>,
    /// Errors that salvage gets past.
    faults: Vec<Error>,
}

impl Model {
    /// Reads the file at `path` with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(meas_core::input::map(path)?, &ReadOptions::new())
    }

    /// Reads a file. Texts are Windows-1252 unless the options name an encoding.
    ///
    /// A set of readings of unknown length is an error; salvage leaves it unread, with a warning.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let mut rest = Structure::parse(bytes, options)?;
        let encoding = options.encoding().unwrap_or(Encoding::WINDOWS_1252);
        let mut remarks = Remarks::default();
        let storages = rest.entry_mut(CELLCORDER).map(|top| top.take_children(Entry::is_storage));
        let read = |storage| Battery::read(storage, encoding, &mut remarks);
        let mut batteries = Vec::from_iter(storages.into_iter().flatten().map(read));
        batteries.sort_by(|a, b| a.name().cmp(b.name()));
        let sets: usize = batteries.iter().map(|battery| battery.readings().len()).sum();
        options.limits().check(Limit::Channels, (sets * Quantity::ALL.len()) as u64)?;

        let mut warnings = std::mem::take(&mut rest.warnings);
        warnings.extend(crate::capped(tolerate(remarks.faults, options)?));
        warnings.extend(crate::capped(remarks.warnings));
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

    /// What was odd about the file.
    ///
    /// Whether values are believable depends on the scales, so only the [view](Self::recording) adds
    /// warnings about that.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes a fresh file, with the layouts, stream names and foreign entries that were read.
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
