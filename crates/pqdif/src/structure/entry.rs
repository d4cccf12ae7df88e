//! An element's entry in its collection: `c_collection_element` in `pqdif_ph.h`.
//!
//! A collection is a count of 4 bytes and that many entries:
//!
//! ```text
//! 0     16     17         18         19         20     24     28
//! | tag | kind | physical | embedded | reserved | link | size |
//!                type       flag                 or the value
//! ```
//!
//! A link counts from the start of the body. Writers disagree on what the size includes, so lengths
//! are worked out from counts and types instead.

use std::ops::Range;

use meas_core::parse::Parsed;
use nom::{Parser, bytes::complete::take};

use crate::{guid::Guid, tag::Tag};

pub(super) const ENTRY_SIZE: usize = 28;
pub(super) const COUNT_SIZE: usize = 4;

/// An element's entry in its collection, field by field.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) tag: Tag,
    /// The kind of element, then the physical type.
    pub(super) type_ids: [u8; 2],
    pub(super) embedded: u8,
    pub(super) reserved: u8,
    /// The embedded value, or else the link and the size.
    pub(super) tail: [u8; 8],
}

impl Entry {
    pub(super) fn parse(input: &[u8]) -> Parsed<'_, Self> {
        let (rest, (tag, [kind, physical, embedded, reserved], tail)) =
            (guid, array, array).parse(input)?;
        Ok((
            rest,
            Self { tag: Tag::new(tag), type_ids: [kind, physical], embedded, reserved, tail },
        ))
    }

    pub(super) fn link_and_size(&self) -> (usize, usize) {
        let both = u64::from_le_bytes(self.tail);
        (both as u32 as usize, (both >> 32) as usize)
    }

    pub(super) fn write(&self, out: &mut [u8]) {
        out[..16].copy_from_slice(&self.tag.guid().to_bytes());
        out[16..18].copy_from_slice(&self.type_ids);
        out[18..20].copy_from_slice(&[self.embedded, self.reserved]);
        out[20..ENTRY_SIZE].copy_from_slice(&self.tail);
    }
}

pub(super) fn array<const N: usize>(input: &[u8]) -> Parsed<'_, [u8; N]> {
    take(N).map_opt(|bytes: &[u8]| bytes.first_chunk().copied()).parse(input)
}

pub(super) fn guid(input: &[u8]) -> Parsed<'_, Guid> {
    array.map(Guid::from_bytes).parse(input)
}

/// Where an element lies in its body.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) entry: Entry,
    pub(super) entry_offset: usize,
    /// What the link leads to, with its count and without padding; `None` if the value is embedded.
    pub(super) payload: Option<Range<usize>>,
}
