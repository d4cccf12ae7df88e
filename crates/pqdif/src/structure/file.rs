//! A whole file as it is stored.

use std::io::Write;

use bytes::Bytes;
use meas_core::{Error, Limits, ReadOptions, Result, Warning};

use super::{chain::Chain, compression::declares_compression, record::Record};
use crate::{budget::Budget, element::Collection, tag::Tag};

/// A PQDIF file as it is stored.
#[derive(Clone, Debug)]
pub struct Structure {
    /// In the order of the links; the container is first.
    records: Vec<Record>,
    /// The bytes that no record takes, with their offsets.
    dead_space: Vec<(u64, Bytes)>,
    /// With salvage, what is left of a record that the file ends in. It is never written.
    cut_record: Option<Record>,
    pub(super) ends_at_file_size: bool,
    pub(super) is_compressed: bool,
    limits: Limits,
    warnings: Vec<Warning>,
}

impl Structure {
    /// A file of only a container with these elements, which say whether records are compressed.
    ///
    /// # Errors
    ///
    /// If the elements name a deprecated or unknown compression, or do not fit in a record.
    pub fn new(container: &Collection) -> Result<Self> {
        Ok(Self {
            records: vec![Record::new(Tag::CONTAINER, container)?],
            dead_space: Vec::new(),
            cut_record: None,
            ends_at_file_size: false,
            is_compressed: declares_compression(container)?,
            limits: Limits::default(),
            warnings: Vec::new(),
        })
    }

    /// Reads the headers and the container. No other body is looked at.
    ///
    /// # Errors
    ///
    /// If this is no PQDIF, its compression is not supported, it is over a limit, or its container
    /// or chain of records is damaged. With salvage, only the container must be sound.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let mut chain = Chain::follow(&bytes, options.limits())?;
        let is_compressed = chain.mark_compressed(options.salvage())?;
        let Chain { records, cut_record, ends_at_file_size, fault } = chain;
        let mut dead_space = unused_parts(&bytes, &records);
        let mut warnings = Vec::new();
        match fault {
            Some(error) if options.salvage() && error.is_salvageable() => {
                let count = records.len();
                warnings
                    .push(Warning::new(format!("{error}; the {count} records before are kept")));
                dead_space.clear();
            }
            Some(error) => return Err(error),
            None if ends_at_file_size => warnings.push(
                Warning::new(
                    "the last record links to the end of the file, which may be cut short",
                )
                .at(bytes.len() as u64),
            ),
            None => {}
        }
        let limits = options.limits().clone();
        Ok(Self {
            records,
            dead_space,
            cut_record,
            ends_at_file_size,
            is_compressed,
            limits,
            warnings,
        })
    }

    /// The records, in the order of their links.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The records, to change.
    pub fn records_mut(&mut self) -> &mut [Record] {
        &mut self.records
    }

    pub(crate) fn cut_record(&self) -> Option<&Record> {
        self.cut_record.as_ref()
    }

    /// What was odd about the chain of records.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The bytes that belong to no linked record.
    pub fn dead_bytes(&self) -> u64 {
        self.dead_space.iter().map(|(_, bytes)| bytes.len() as u64).sum()
    }

    /// Adds a record at the end of the chain.
    ///
    /// An observation falls under the last data source and its settings. One from another file needs
    /// that file's pushed first, or its series take on the wrong names and units.
    ///
    /// # Errors
    ///
    /// If the record must be inflated for this file and cannot be.
    pub fn push(&mut self, record: &Record) -> Result<()> {
        self.insert(self.records.len(), record)
    }

    /// Adds a record at this position in the chain, from 1. Its bytes go at the end of the file.
    ///
    /// An observation falls under the nearest data source before it, and the nearest settings after
    /// that. So a new data source or new settings also apply to the observations that follow.
    ///
    /// # Errors
    ///
    /// If there is no such position, or the record must be inflated for this file and cannot be.
    pub fn insert(&mut self, index: usize, record: &Record) -> Result<()> {
        check_position(index, self.records.len())?;
        self.records.insert(index, record.stored_as(self.is_compressed)?);
        Ok(())
    }

    /// Takes out the record at this position, from 1.
    ///
    /// An observation falls under the nearest data source before it, so a data source is refused while
    /// its observations follow. Without their settings, they fall under their source's earlier ones, if any.
    ///
    /// # Errors
    ///
    /// If there is no such position, or the record is a data source whose observations follow.
    pub fn remove(&mut self, index: usize) -> Result<Record> {
        check_removal(index, self.records.iter().map(Record::tag))?;
        Ok(self.records.remove(index))
    }

    /// Drops dead space and blank records, and puts the rest back to back in the order of the links.
    pub fn compact(&mut self) {
        self.records.retain(|record| record.tag() != Tag::BLANK);
        self.records.iter_mut().for_each(|record| record.offset = None);
        self.dead_space.clear();
        self.ends_at_file_size = false;
    }

    /// Writes the file, with sizes and links worked out anew. Unchanged, it has the same bytes.
    ///
    /// # Errors
    ///
    /// If `out` fails, the file would reach 2 GiB, a body is over a limit, or a record is
    /// compressed although the container does not say so.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        enum Part<'a> {
            Record(usize),
            Dead(&'a Bytes),
        }
        let declared = declares_compression(&self.records[0].sound_elements()?)?;
        if !declared && self.records.iter().any(Record::is_compressed) {
            return Err(Error::invalid(
                "a record is compressed, but the container does not say so",
            ));
        }
        // Records stay in the order in which they lay, with the dead space between; new ones go last.
        let place = |index: usize| match index {
            0 => 0,
            _ => self.records[index].offset.unwrap_or(u64::MAX),
        };
        let records = (0..self.records.len()).map(|index| (place(index), Part::Record(index)));
        let dead = self.dead_space.iter().map(|(offset, bytes)| (*offset, Part::Dead(bytes)));
        let mut parts: Vec<_> = records.chain(dead).collect();
        parts.sort_by_key(|(offset, _)| *offset);

        let (mut offsets, mut size) = (vec![0; self.records.len()], 0);
        for (_, part) in &parts {
            size += match *part {
                Part::Record(index) => {
                    offsets[index] = size;
                    self.records[index].size()
                }
                Part::Dead(bytes) => bytes.len() as u64,
            };
        }
        offsets.push(if self.ends_at_file_size { size } else { 0 });

        let mut budget = Budget::new(&self.limits, size);
        parts.into_iter().try_for_each(|(_, part)| match part {
            Part::Record(index) => budget
                .run(|cost| self.records[index].reassembled(cost))?
                .write(offsets[index + 1], &mut out),
            Part::Dead(bytes) => Ok(out.write_all(bytes)?),
        })?;
        Ok(out.flush()?)
    }
}

fn unused_parts(file: &Bytes, records: &[Record]) -> Vec<(u64, Bytes)> {
    let extent = |record: &Record| record.offset.map(|start| (start, start + record.size()));
    let mut extents: Vec<_> = records.iter().filter_map(extent).collect();
    extents.push((file.len() as u64, file.len() as u64));
    extents.sort_unstable();
    let gaps = extents.windows(2).map(|pair| (pair[0].1, pair[1].0));
    let gaps = gaps.filter(|(start, end)| start < end);
    gaps.map(|(start, end)| (start, file.slice(start as usize..end as usize))).collect()
}

pub(super) fn check_position(index: usize, last: usize) -> Result<()> {
    if (1..=last).contains(&index) {
        return Ok(());
    }
    let cause = format!("expected a position after the container and up to {last}, found {index}");
    Err(Error::invalid(cause))
}

/// `tags` are those of all records.
pub(super) fn check_removal(index: usize, tags: impl ExactSizeIterator<Item = Tag>) -> Result<()> {
    check_position(index, tags.len() - 1)?;
    let mut tags = tags.skip(index);
    if tags.next() == Some(Tag::REC_DATA_SOURCE)
        && tags
            .take_while(|&tag| tag != Tag::REC_DATA_SOURCE)
            .any(|tag| tag == Tag::REC_OBSERVATION)
    {
        let cause = format!(
            "record {index} is the data source of observations that follow; remove those first"
        );
        return Err(Error::invalid(cause));
    }
    Ok(())
}
