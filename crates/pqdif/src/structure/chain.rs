//! Follows the links from record to record (`pqdif_ph.h`, "High-level file structure").
//!
//! The links give the order. They may point backwards, and bytes between records belong to none.

use std::collections::BTreeMap;

use bytes::Bytes;
use meas_core::{Error, Limit, Limits, Result, parse::excerpt};

use super::{
    compression::declares_compression,
    record::{LINK_FIELD, ParsedRecord, Record, SIGNATURE},
};
use crate::{tag::Tag, zlib};

/// The records that can be reached, and why no more can.
pub(super) struct Chain {
    pub(super) records: Vec<Record>,
    /// What is left of the next record, if the file ends in its body.
    pub(super) cut_record: Option<Record>,
    /// Whether the last link is the file's length instead of 0.
    pub(super) ends_at_file_size: bool,
    pub(super) fault: Option<Error>,
}

impl Chain {
    /// Fails only if not even the first record is whole.
    pub(super) fn follow(file: &Bytes, limits: &Limits) -> Result<Self> {
        if file.is_empty() || !SIGNATURE.starts_with(&file[..file.len().min(SIGNATURE.len())]) {
            let found = if file.is_empty() { "an empty file".to_owned() } else { excerpt(file) };
            let cause = format!("expected the PQDIF signature, found {found}");
            return Err(Error::not_this_format(cause).at(0));
        }
        let mut chain =
            Self { records: Vec::new(), cut_record: None, ends_at_file_size: false, fault: None };
        match chain.extend(file, limits) {
            Err(error) if chain.records.is_empty() => return Err(error),
            Err(error) if error.limit().is_some() => chain.fault = Some(error),
            outcome => chain.fault = outcome.err().map(Error::salvageable),
        }
        Ok(chain)
    }

    fn extend(&mut self, file: &Bytes, limits: &Limits) -> Result<()> {
        // The start and the end of each record so far.
        let mut taken = BTreeMap::new();
        let mut offset = 0;
        loop {
            let index = self.records.len();
            let within = |error: Error| error.within(format_args!("record {index}")).at(offset);
            limits.check(Limit::Keys, index as u64 + 1).map_err(within)?;
            let parsed = Record::parse(file, offset as usize, limits).map_err(within)?;
            let ParsedRecord { record, link, cut } = parsed;
            let (end, link) = (offset + record.size(), u64::from(link));
            if let Some((other, _)) = taken.range(..end).next_back().filter(|(_, e)| **e > offset) {
                let cause = format!(
                    "expected a record of its own, found it overlaps the one at byte {other}"
                );
                return Err(within(Error::damaged(cause)));
            }
            if let Some(error) = cut {
                self.cut_record = Some(record);
                return Err(within(error));
            }
            taken.insert(offset, end);
            self.records.push(record);

            self.ends_at_file_size = link == file.len() as u64;
            if link == 0 || self.ends_at_file_size {
                return Ok(());
            }
            let found = if link > file.len() as u64 {
                format!("past the end of the file's {} bytes", file.len())
            } else if taken.contains_key(&link) {
                "which makes the links loop".to_owned()
            } else {
                offset = link;
                continue;
            };
            let cause = format!("expected a link to the next record, found {link}, {found}");
            return Err(within(Error::damaged(cause).at(offset + LINK_FIELD)));
        }
    }

    /// Reads the container, and marks the records that are compressed. Gives what it declares.
    pub(super) fn mark_compressed(&mut self, salvage: bool) -> Result<bool> {
        let container = &self.records[0];
        if container.tag() != Tag::CONTAINER {
            let cause = format!("expected tagContainer first, found {}", container.tag());
            return Err(Error::damaged(cause).at(0));
        }
        let elements = container.elements().or_else(|error| match container.sound_elements() {
            Ok(elements) if salvage => Ok(elements),
            Ok(_) => Err(error.salvageable()),
            Err(_) => Err(error),
        })?;
        let declared = declares_compression(&elements).map_err(|error| container.locate(error))?;
        // Some writers leave single records of a compressed file plain.
        for record in self.records[1..].iter_mut().chain(&mut self.cut_record) {
            record.is_compressed = declared && zlib::has_header(record.stored());
        }
        Ok(declared)
    }
}
