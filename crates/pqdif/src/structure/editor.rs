//! Changes the chain of an existing file without rewriting it.

use std::{
    fs::{File, OpenOptions},
    io::{self, Seek, SeekFrom, Write},
    path::Path,
};

use meas_core::{ReadOptions, Result, input};

use super::{
    file::{Structure, check_position, check_removal},
    record::{LINK_FIELD, Record},
};
use crate::{link::fit_in_link, tag::Tag};

/// Adds and removes records in a file on disk.
///
/// A new record is written at the end and synced before one link is patched, so a crash at any
/// point leaves a valid file with either the old records or the new. Removing leaves dead space,
/// which [`Structure::compact`] drops. Only one program may edit a file at a time.
///
/// ```
/// use pqdif::{ReadOptions, Structure, structure::Editor};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("log.pqd");
/// # std::fs::copy("../../testdata/pqdif/minimal.pqd", &path)?;
/// let today = Structure::parse(std::fs::read(&path)?.into(), &ReadOptions::new())?;
/// let mut editor = Editor::open(&path)?;
/// editor.push(&today.records()[2])?;
/// assert_eq!(pqdif::Model::open(&path)?.observations().len(), 2);
/// # Ok::<(), pqdif::Error>(())
/// ```
#[derive(Debug)]
pub struct Editor {
    file: File,
    links: Links,
}

impl Editor {
    /// Opens a file whose chain of records is whole.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened for writing, or as for [`Structure::parse`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::new())
    }

    /// Like [`open`](Self::open), with other limits.
    ///
    /// Salvage does not apply, since an edit would cut off whatever lies behind the damage.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened for writing, or as for [`Structure::parse`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let file = OpenOptions::new().write(true).open(&path)?;
        let structure = Structure::parse(input::map(&path)?, &options.clone().with_salvage(false))?;
        Ok(Self { file, links: Links::of(&structure) })
    }

    /// The type of each record, in the order of the links.
    pub fn tags(&self) -> impl ExactSizeIterator<Item = Tag> {
        self.links.records.iter().map(|(tag, _)| *tag)
    }

    /// Adds a record at the end of the chain.
    ///
    /// An observation falls under the last data source and its settings. One from another file needs
    /// that file's pushed first, or its series take on the wrong names and units.
    ///
    /// # Errors
    ///
    /// As for [`insert`](Self::insert).
    pub fn push(&mut self, record: &Record) -> Result<()> {
        self.insert(self.links.records.len(), record)
    }

    /// Adds a record at this position in the chain, from 1.
    ///
    /// An observation falls under the nearest data source before it, and the nearest settings after
    /// that. So a new data source or new settings also apply to the observations that follow.
    ///
    /// # Errors
    ///
    /// If there is no such position, the record cannot be stored as the file needs, the file would
    /// reach 2 GiB, or the disk fails.
    pub fn insert(&mut self, index: usize, record: &Record) -> Result<()> {
        self.links.insert(&mut self.file, index, record)
    }

    /// Unlinks the record at this position, from 1.
    ///
    /// An observation falls under the nearest data source before it, so a data source is refused while
    /// its observations follow. Without their settings, they fall under their source's earlier ones, if any.
    ///
    /// # Errors
    ///
    /// If there is no such position, the record is a data source whose observations follow, or the
    /// disk fails.
    pub fn remove(&mut self, index: usize) -> Result<()> {
        self.links.remove(&mut self.file, index)
    }
}

trait Disk {
    fn size(&mut self) -> io::Result<u64>;
    /// Returns once the bytes would outlast a power cut.
    fn commit(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()>;
}

impl Disk for File {
    fn size(&mut self) -> io::Result<u64> {
        self.seek(SeekFrom::End(0))
    }

    fn commit(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.write_all(bytes)?;
        self.sync_all()
    }
}

#[derive(Debug)]
struct Links {
    /// The type and the offset of each record.
    records: Vec<(Tag, u64)>,
    ends_at_file_size: bool,
    is_compressed: bool,
}

impl Links {
    fn of(structure: &Structure) -> Self {
        let records =
            structure.records().iter().map(|r| (r.tag(), r.offset.unwrap_or(0))).collect();
        let Structure { ends_at_file_size, is_compressed, .. } = *structure;
        Self { records, ends_at_file_size, is_compressed }
    }

    fn offset(&self, index: usize) -> u64 {
        self.records.get(index).map_or(0, |(_, offset)| *offset)
    }

    fn patch(&self, disk: &mut impl Disk, index: usize, link: u64) -> Result<()> {
        Ok(disk.commit(self.offset(index) + LINK_FIELD, &(link as u32).to_le_bytes())?)
    }

    fn insert(&mut self, disk: &mut impl Disk, index: usize, record: &Record) -> Result<()> {
        check_position(index, self.records.len())?;
        let mut bytes = Vec::new();
        record.stored_as(self.is_compressed)?.write(self.offset(index), &mut bytes)?;
        let end = disk.size()?;
        fit_in_link(end + bytes.len() as u64, "a file")?;
        if self.ends_at_file_size {
            // That link would lead into the new record while it is half written.
            self.patch(disk, self.records.len() - 1, 0)?;
            self.ends_at_file_size = false;
        }
        disk.commit(end, &bytes)?;
        self.patch(disk, index - 1, end)?;
        self.records.insert(index, (record.tag(), end));
        Ok(())
    }

    fn remove(&mut self, disk: &mut impl Disk, index: usize) -> Result<()> {
        check_removal(index, self.records.iter().map(|(tag, _)| *tag))?;
        self.patch(disk, index - 1, self.offset(index + 1))?;
        self.records.remove(index);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::Collection;

    /// Keeps every state that a crash could leave: growth byte by byte, a patched link as one.
    struct Crashing(Vec<Vec<u8>>);

    impl Disk for Crashing {
        fn size(&mut self) -> io::Result<u64> {
            Ok(self.0.last().unwrap().len() as u64)
        }

        fn commit(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
            let mut file = self.0.last().unwrap().clone();
            if offset == file.len() as u64 {
                self.0.extend((1..=bytes.len()).map(|cut| [&file, &bytes[..cut]].concat()));
            } else {
                file[offset as usize..][..bytes.len()].copy_from_slice(bytes);
                self.0.push(file);
            }
            Ok(())
        }
    }

    #[test]
    fn an_insertion_cut_at_any_byte_leaves_the_old_records() {
        let parse = |file: &[u8]| Structure::parse(file.to_vec().into(), &ReadOptions::new());
        let bodies = |file: &[u8]| -> Vec<_> {
            parse(file).unwrap().records().iter().map(|record| record.stored().clone()).collect()
        };
        let numbered = |number: u32| {
            let elements = Collection::new().with(Tag::OBSERVATION_SERIAL, number);
            Record::new(Tag::REC_OBSERVATION, &elements).unwrap()
        };
        for (index, ends_at_file_size) in [(1, false), (2, false), (1, true), (2, true)] {
            let mut structure = Structure::new(&Collection::new()).unwrap();
            structure.push(&numbered(1)).unwrap();
            structure.ends_at_file_size = ends_at_file_size;
            let mut old = Vec::new();
            structure.write(&mut old).unwrap();

            let mut disk = Crashing(vec![old.clone()]);
            Links::of(&parse(&old).unwrap()).insert(&mut disk, index, &numbered(2)).unwrap();
            let (done, crashes) = disk.0.split_last().unwrap();
            let mut expected = bodies(&old);
            assert!(crashes.len() as u64 > numbered(2).size());
            crashes.iter().for_each(|file| assert_eq!(bodies(file), expected));
            expected.insert(index, numbered(2).stored().clone());
            assert_eq!(bodies(done), expected);
        }
    }
}
