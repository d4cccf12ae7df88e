//! The whole file: its tree of entries, and which streams are records.

use std::io::Write;

use bytes::Bytes;
use meas_core::{Error, ReadOptions, Result, Warning, parse::excerpt, warnings::Warnings};

use super::{
    bounds::BoundsRecord,
    container,
    data::DataRecord,
    entry::{Content, Entry},
    header::HeaderRecord,
    names::{BOUNDS, CELLCORDER, DATA, HEADER},
};
use crate::identify;

/// An ADF file's storages and streams.
#[derive(Clone, Debug)]
pub struct Structure {
    pub(crate) version: cfb::Version,
    pub(crate) root: Entry,
    pub(crate) warnings: Vec<Warning>,
}

impl Structure {
    /// A file with these entries at its top level, in sectors of 512 bytes.
    pub fn new(entries: Vec<Entry>) -> Self {
        let root = Entry::storage("Root Entry", entries);
        Self { version: cfb::Version::V3, root, warnings: Vec::new() }
    }

    /// Reads a file. With salvage, damaged entries are left out, each with a warning.
    ///
    /// Storages may nest 256 deep at most, whatever the limit is.
    ///
    /// # Errors
    ///
    /// If the bytes are no compound file with a `CellCorder` storage, the container is damaged, or
    /// a limit is exceeded.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let (mut structure, faults) = Self::parse_what_is_whole(&bytes, options)?;
        structure.warnings = salvage_warnings(faults, options)?;
        Ok(structure)
    }

    /// The whole entries, and what is wrong with the others.
    pub(crate) fn parse_what_is_whole(
        bytes: &Bytes,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<Error>)> {
        if !identify::sniff(bytes) {
            return Err(not_a_compound_file(bytes));
        }
        let mut faults = Vec::new();
        let read = container::read(bytes, options.limits(), &mut faults)
            .and_then(|(version, root)| Self { version, root, warnings: Vec::new() }.recognise());
        match read {
            Ok(structure) => Ok((structure, faults)),
            // The first fault is the cause, and whatever failed later follows from it.
            Err(error) if error.limit().is_none() => {
                Err(faults.into_iter().next().unwrap_or(error))
            }
            Err(error) => Err(error),
        }
    }

    fn recognise(mut self) -> Result<Self> {
        let Some(batteries) = self.root.child_mut(CELLCORDER).and_then(Entry::children_mut) else {
            let kind = identify::compound_file_kind(self.root.children().iter().map(Entry::name));
            return Err(Error::not_this_format(format!(
                "this is {kind}, not a Cellcorder ADF file: it has no storage named {CELLCORDER}"
            )));
        };
        batteries.iter_mut().for_each(parse_records);
        Ok(self)
    }

    /// The root storage.
    pub fn root(&self) -> &Entry {
        &self.root
    }

    /// The entry at a path such as `CellCorder/String A/Header`. Case does not matter.
    pub fn entry(&self, path: &str) -> Option<&Entry> {
        path.split('/').try_fold(&self.root, Entry::child)
    }

    /// Like [`entry`](Self::entry), for changing it.
    pub fn entry_mut(&mut self, path: &str) -> Option<&mut Entry> {
        path.split('/').try_fold(&mut self.root, Entry::child_mut)
    }

    /// What salvage left out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes every entry, the records from their fields. The output is the same on every run.
    ///
    /// # Errors
    ///
    /// If the container cannot hold a name, two entries of a storage share one, or writing fails.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        out.write_all(&container::write(self.version, &self.root)?)?;
        Ok(out.flush()?)
    }

    /// Names the first storage or stream whose name, bytes or metadata differ, if there is one.
    ///
    /// Unchanged streams are compared by the bytes they were read from, and not by their records.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.version != other.version {
            let [own, other] = [self, other].map(|file| file.version.sector_len());
            return Some(format!(
                "the sectors have {own} bytes in one file and {other} in the other"
            ));
        }
        self.root.difference(&other.root)
    }
}

/// Turns faults into warnings if the caller asked for salvage, and fails with the first if not.
pub(crate) fn tolerate(faults: Vec<Error>, options: &ReadOptions) -> Result<Vec<Warning>> {
    let warn = |fault: Error| match options.salvage() {
        true => Ok(Warning::new(format!("salvage left a part out: {fault}"))),
        false => Err(fault.salvageable()),
    };
    faults.into_iter().map(warn).collect()
}

/// Like [`tolerate`], but only the first few faults are told one by one.
pub(crate) fn salvage_warnings(faults: Vec<Error>, options: &ReadOptions) -> Result<Vec<Warning>> {
    let mut warnings = Warnings::default();
    for warning in tolerate(faults, options)? {
        warnings.push("parts that salvage left out", || warning);
    }
    Ok(warnings.finish())
}

fn not_a_compound_file(bytes: &[u8]) -> Error {
    Error::not_this_format(match identify::other_format(bytes) {
        Some(format) => format!("this is {format}, not a Cellcorder ADF file"),
        None if bytes.is_empty() => "the file is empty".to_owned(),
        None => {
            format!("expected the signature of an OLE2 compound file, found {}", excerpt(bytes))
        }
    })
    .at(0)
}

/// Replaces a battery's streams of known length by records.
fn parse_records(battery: &mut Entry) {
    let sets = battery.child(DATA).map_or(&[][..], Entry::children);
    let date_width = DataRecord::shared_date_width(sets.iter().filter_map(Entry::bytes));
    let mut cell_count = None;
    if let Some(entry) = battery.child_mut(HEADER) {
        entry.interpret(|bytes| {
            let header = HeaderRecord::parse(bytes, date_width)?;
            cell_count = Some(header.cell_count.into());
            Some(Content::Header(Box::new(header)))
        });
    }
    if let Some(entry) = battery.child_mut(BOUNDS) {
        entry.interpret(|bytes| Some(Content::Bounds(Box::new(BoundsRecord::parse(bytes)?))));
    }
    for entry in battery.child_mut(DATA).and_then(Entry::children_mut).into_iter().flatten() {
        entry.interpret(|bytes| DataRecord::parse(bytes, cell_count).map(Content::Data));
    }
}
