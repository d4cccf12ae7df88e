//! One record: its header, and its body as stored.
//!
//! The header is `c_record_mainheader` in `pqdif_ph.h`. It is never compressed.
//!
//! ```text
//! 0           16     32            36          40     44         48         64
//! | signature | type | header size | body size | link | checksum | reserved |
//! ```
//!
//! The body's size is the stored one. The link is the file offset of the next header, or 0.

use std::{fmt, io::Write, sync::Arc};

use bytes::Bytes;
use meas_core::{
    Error, Limit, Limits, Result,
    cache::Cache,
    parse::{field, finish},
};
use nom::{Parser, bytes::complete::tag, combinator::verify, number::complete::le_u32};

use super::{
    entry::{array, guid},
    parse::BodyParser,
    salvage::Losses,
    serialise::Layout,
};
use crate::{
    budget::Cost,
    element::{Collection, Deflated},
    guid::Guid,
    link::fit_in_link,
    tag::Tag,
    zlib,
};

pub(crate) const SIGNATURE: [u8; 16] =
    Guid::from_u128(0x4a111440_e49f_11cf_9900_505144494600).to_bytes();
const HEADER_SIZE: usize = 64;
/// Where a header has the offset of the next one.
pub(super) const LINK_FIELD: u64 = 40;

/// Which of the conventions in use a record's checksum follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checksum {
    /// The field is 0.
    Absent,
    /// Adler-32 of the stored bytes, which is what this crate writes.
    Adler32OfStored,
    /// CRC-32 of the stored bytes.
    Crc32OfStored,
    /// CRC-32 of the inflated body.
    Crc32OfInflated,
    /// None of them.
    Mismatch,
}

impl Checksum {
    fn compute(self, stored: &[u8], body: &[u8]) -> u32 {
        let crc32 = |bytes| {
            let mut crc = flate2::Crc::new();
            crc.update(bytes);
            crc.sum()
        };
        match self {
            Self::Absent => 0,
            Self::Adler32OfStored | Self::Mismatch => adler2::adler32_slice(stored),
            Self::Crc32OfStored => crc32(stored),
            Self::Crc32OfInflated => crc32(body),
        }
    }
}

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Absent => "no checksum",
            Self::Adler32OfStored => "Adler-32 of the stored bytes",
            Self::Crc32OfStored => "CRC-32 of the stored bytes",
            Self::Crc32OfInflated => "CRC-32 of the inflated bytes",
            Self::Mismatch => "wrong checksum",
        })
    }
}

/// A record. Its body stays as stored until it is asked for.
#[derive(Clone)]
pub struct Record {
    tag: Tag,
    pub(super) offset: Option<u64>,
    checksum: u32,
    reserved: [u8; 16],
    /// What a header of more than 64 bytes ends with.
    extension: Bytes,
    stored: Bytes,
    pub(super) is_compressed: bool,
    pub(super) limits: Limits,
}

/// A record as it is found in a file.
pub(super) struct ParsedRecord {
    pub(super) record: Record,
    pub(super) link: u32,
    /// The fault, if the file ends in the body.
    pub(super) cut: Option<Error>,
}

impl Record {
    /// An uncompressed record of this type. A file compresses it, if it should, on taking it in.
    ///
    /// # Errors
    ///
    /// As for [`Collection::to_body`].
    pub fn new(tag: Tag, elements: &Collection) -> Result<Self> {
        Self::from_body(tag, elements.to_body()?.into(), false)
    }

    /// A record with these bytes as its body, which need not be a tree if the type is private.
    ///
    /// # Errors
    ///
    /// If the stored body would take 2 GiB or more.
    pub fn from_body(tag: Tag, body: Bytes, compress: bool) -> Result<Self> {
        Self::from_stored(tag, if compress { zlib::deflate(&body)? } else { body }, compress)
    }

    pub(crate) fn from_stored(tag: Tag, stored: Bytes, is_compressed: bool) -> Result<Self> {
        fit_in_link(stored.len() as u64, "a record's body")?;
        Ok(Self {
            tag,
            offset: None,
            checksum: adler2::adler32_slice(&stored),
            reserved: [0; 16],
            extension: Bytes::new(),
            stored,
            is_compressed,
            limits: Limits::default().with(Limit::InflatedBytes, u64::MAX),
        })
    }

    /// The record at `offset`, which lies in the file.
    pub(super) fn parse(file: &Bytes, offset: usize, limits: &Limits) -> Result<ParsedRecord> {
        let split = |start: usize, size: usize, what: &str| {
            let left = file.len() - start;
            if size > left {
                let cause = format!("expected {size} bytes of {what}, found only {left} more");
                return Err(Error::damaged(cause).at(start as u64));
            }
            Ok(file.slice(start..start + size))
        };
        let header_size = verify(le_u32, |&size| size as usize >= HEADER_SIZE);
        let header = (
            field("a record's signature", tag(&SIGNATURE[..])),
            field("a record's type", guid),
            field("a header size of at least 64", header_size),
            field("the rest of a record's header", (le_u32, le_u32, le_u32, array)),
        )
            .parse(&file[offset..]);
        let (_, (_, guid, header_size, (size, link, checksum, reserved))) = finish(file, header)?;
        let extension = split(offset + HEADER_SIZE, header_size as usize - HEADER_SIZE, "header")?;
        let start = offset + header_size as usize;
        let (stored, cut) = match split(start, size as usize, "body") {
            Ok(stored) => (stored, None),
            Err(error) => (file.slice(start..), Some(error)),
        };
        let record = Self {
            tag: Tag::new(guid),
            offset: Some(offset as u64),
            checksum,
            reserved,
            extension,
            stored,
            is_compressed: false,
            limits: limits.clone(),
        };
        Ok(ParsedRecord { record, link, cut })
    }

    /// The type of the record.
    pub fn tag(&self) -> Tag {
        self.tag
    }

    /// Where its header lay in the file that it was read from.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// The bytes that the header and the stored body take.
    pub fn size(&self) -> u64 {
        (HEADER_SIZE + self.extension.len() + self.stored.len()) as u64
    }

    /// The body as the file has it.
    pub fn stored(&self) -> &Bytes {
        &self.stored
    }

    /// Whether the stored body is a zlib stream.
    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    /// The body, inflated if it is compressed.
    ///
    /// # Errors
    ///
    /// If the body does not inflate, or is over a limit.
    pub fn body(&self) -> Result<Bytes> {
        self.body_at(&self.limits, &mut Cost::default()).map_err(|error| self.locate(error))
    }

    pub(crate) fn body_at(&self, limits: &Limits, cost: &mut Cost) -> Result<Bytes> {
        if self.is_compressed {
            zlib::inflate(&self.stored, limits, cost)
        } else {
            Ok(self.stored.clone())
        }
    }

    /// The tree of elements in the body.
    ///
    /// # Errors
    ///
    /// If the body does not inflate, is no tree, or is over a limit.
    pub fn elements(&self) -> Result<Collection> {
        let cost = &mut Cost::default();
        BodyParser::new(self.body()?, &self.limits, cost).parse().map_err(|e| self.locate(e))
    }

    /// The elements that salvage would keep.
    pub(super) fn sound_elements(&self) -> Result<Collection> {
        let (losses, cost) = (&mut Losses::of(self.tag), &mut Cost::default());
        let mut parser = BodyParser::new(self.body()?, &self.limits, cost);
        parser.losses = Some(losses);
        parser.parse().map_err(|error| self.locate(error))
    }

    /// The tree, whose large vectors leave it to `cache` to keep an inflated body in memory.
    ///
    /// With `losses`, damaged elements are left out as far as that is safe.
    pub(crate) fn elements_at(
        &self,
        limits: &Limits,
        cache: &Cache,
        losses: Option<&mut Losses>,
        cost: &mut Cost,
    ) -> Result<Collection> {
        let body = self.body_at(limits, cost)?;
        let mut parser = BodyParser::new(body.clone(), limits, cost);
        if self.is_compressed {
            parser.origin = Some(Arc::new(Deflated::new(self.stored.clone(), body, cache)));
        }
        parser.losses = losses;
        parser.parse()
    }

    /// The elements that are whole in a record that is cut short. They keep its body in memory.
    pub(crate) fn elements_before_cut(
        &self,
        limits: &Limits,
        cost: &mut Cost,
    ) -> Result<Collection> {
        let body = match self.is_compressed {
            true => zlib::inflate_start(&self.stored, limits, cost)?,
            false => self.stored.clone(),
        };
        let losses = &mut Losses::of(self.tag);
        let mut parser = BodyParser::new(body, limits, cost);
        parser.losses = Some(losses);
        parser.parse()
    }

    /// Replaces the tree.
    ///
    /// If every element still fits where it lay, no other byte of the body changes; otherwise the
    /// body is laid out afresh. Compression and the checksum's convention stay as they were.
    ///
    /// # Errors
    ///
    /// If the old body cannot be read, or as for [`Collection::to_body`].
    pub fn set_elements(&mut self, elements: &Collection) -> Result<()> {
        let old = self.body()?;
        let take_apart = |body| Layout::of(body, &self.limits, &mut Cost::default());
        let in_place = take_apart(&old)?.0.fill(elements)?.map(Bytes::from);
        // Elements that shared their bytes cannot change one by one.
        let reads_back = |body: &Bytes| {
            Layout::of(body, &self.limits, &mut Cost::default())
                .is_ok_and(|(_, tree)| tree == *elements)
        };
        let body = match in_place.filter(reads_back) {
            Some(body) => body,
            None => elements.to_body()?.into(),
        };
        if body != old {
            let convention = self.checksum_of(&old);
            self.stored = Self::from_body(self.tag, body.clone(), self.is_compressed)?.stored;
            self.checksum = convention.compute(&self.stored, &body);
        }
        Ok(())
    }

    /// Which convention the checksum in the header matches.
    ///
    /// # Errors
    ///
    /// If the body does not inflate, or is over a limit.
    pub fn checksum(&self) -> Result<Checksum> {
        Ok(match self.checksum_of(&self.stored) {
            Checksum::Mismatch if self.is_compressed => self.checksum_of(&self.body()?),
            known => known,
        })
    }

    pub(crate) fn checksum_of(&self, body: &[u8]) -> Checksum {
        use Checksum::*;
        let mut known = [Absent, Adler32OfStored, Crc32OfStored, Crc32OfInflated].into_iter();
        known.find(|kind| kind.compute(&self.stored, body) == self.checksum).unwrap_or(Mismatch)
    }

    /// The same content as a new record of a file that is compressed or not.
    pub(crate) fn stored_as(&self, compressed: bool) -> Result<Self> {
        if compressed == self.is_compressed {
            return Ok(Self { offset: None, ..self.clone() });
        }
        Self::from_body(self.tag, self.body()?, compressed)
    }

    pub(crate) fn locate(&self, error: Error) -> Error {
        let error = error.within(format_args!("record {}", self.tag));
        if let Some(offset) = self.offset { error.at(offset) } else { error }
    }

    /// Like [`locate`](Self::locate), where salvage can do without any record but the first.
    pub(crate) fn locate_in_chain(&self, error: Error, index: usize) -> Error {
        let can_be_skipped = index > 0 && error.kind() == meas_core::ErrorKind::Damaged;
        self.locate(if can_be_skipped { error.salvageable() } else { error })
    }

    /// The record with a plain body made again from its elements, each where it lay.
    pub(super) fn reassembled(&self, cost: &mut Cost) -> Result<Self> {
        let mut record = self.clone();
        if !self.is_compressed && self.tag.is_standard_record() {
            match Layout::of(&self.stored, &self.limits, cost) {
                Ok((layout, root)) => {
                    record.stored = layout.fill(&root)?.unwrap_or_default().into()
                }
                Err(error) if error.limit().is_some() => return Err(self.locate(error)),
                // What is not a tree is an unknown part.
                Err(_) => {}
            }
        }
        Ok(record)
    }

    /// Writes the header, with this offset of the next one, and the stored body.
    pub(crate) fn write(&self, link: u64, mut out: impl Write) -> Result<()> {
        let sizes = [HEADER_SIZE + self.extension.len(), self.stored.len()].map(|size| size as u32);
        let numbers = [sizes[0], sizes[1], fit_in_link(link, "a file")?, self.checksum];
        let numbers = numbers.map(u32::to_le_bytes);
        let tag = self.tag.guid().to_bytes();
        let header = [&SIGNATURE, &tag, numbers.as_flattened(), &self.reserved, &self.extension];
        out.write_all(&header.concat())?;
        Ok(out.write_all(&self.stored)?)
    }
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record")
            .field("tag", &self.tag)
            .field("offset", &self.offset)
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
