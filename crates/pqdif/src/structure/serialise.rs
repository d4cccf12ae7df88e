//! From a tree to the bytes of a body: laid out afresh, or where a parsed body had them.

use std::{ops::Range, slice};

use bytes::Bytes;
use meas_core::{Error, Limits, Result};

use super::{
    entry::{COUNT_SIZE, ENTRY_SIZE, Entry, Place},
    parse::{BodyParser, DEPTH_CEILING},
};
use crate::{
    budget::Cost,
    element::{Collection, Content},
    link::fit_in_link,
};

/// Each payload is padded to a multiple of this (`pqdif_ph.h`, "Record body structure").
const PADDING: usize = 4;

impl Content {
    fn type_ids(&self) -> [u8; 2] {
        match (self, self.form()) {
            (Self::Unknown(unknown), _) => unknown.type_ids,
            (_, form) => form.map_or([0; 2], |(shape, physical)| {
                [shape as u8, physical.map_or(0, |physical| physical as u8)]
            }),
        }
    }

    /// The bytes to put in the entry, if they fit there.
    fn embeddable(&self) -> Option<&[u8]> {
        match self {
            Self::Scalar(scalar) => Some(scalar.bytes()).filter(|bytes| bytes.len() <= 8),
            Self::Unknown(unknown) if unknown.is_embedded => Some(&unknown.bytes),
            _ => None,
        }
    }

    /// The size of what a link leads to, without padding or descendants.
    fn payload_size(&self) -> usize {
        match self {
            Self::Collection(collection) => collection.payload_size(),
            Self::Scalar(scalar) => scalar.bytes().len(),
            Self::Vector(vector) => COUNT_SIZE + vector.size(),
            Self::Unknown(unknown) => unknown.bytes.len(),
        }
    }

    /// Fills `payload`, but for the entries of a collection.
    fn write_payload(&self, payload: &mut [u8]) -> Result<()> {
        match self {
            Self::Collection(collection) => write_count(collection.elements().len(), payload),
            Self::Scalar(scalar) => payload.copy_from_slice(scalar.bytes()),
            Self::Vector(vector) => {
                write_count(vector.len(), payload);
                payload[COUNT_SIZE..].copy_from_slice(&vector.bytes()?);
            }
            Self::Unknown(unknown) => payload.copy_from_slice(&unknown.bytes),
        }
        Ok(())
    }
}

fn write_count(count: usize, payload: &mut [u8]) {
    payload[..COUNT_SIZE].copy_from_slice(&(count as u32).to_le_bytes());
}

impl Collection {
    fn payload_size(&self) -> usize {
        COUNT_SIZE + ENTRY_SIZE * self.elements().len()
    }

    /// The tree as a record's body, uncompressed, in the layout that the standard recommends.
    ///
    /// # Errors
    ///
    /// If it would take 2 GiB or more, nests deeper than 256, or has values that cannot be read.
    pub fn to_body(&self) -> Result<Vec<u8>> {
        let mut body = vec![0; self.end_of_descendants(self.payload_size(), 1)?];
        write_count(self.elements().len(), &mut body);
        self.write_descendants(&mut body, 0, self.payload_size())?;
        Ok(body)
    }

    /// Where the payloads below this collection end, if they begin at `end`.
    fn end_of_descendants(&self, mut end: usize, depth: usize) -> Result<usize> {
        if depth > DEPTH_CEILING {
            return Err(Error::invalid(format!("collections nest deeper than {DEPTH_CEILING}")));
        }
        for (_, content) in self.elements().iter().filter(|(_, one)| one.embeddable().is_none()) {
            let padded = (content.payload_size() as u64).next_multiple_of(PADDING as u64);
            end = fit_in_link(end as u64 + padded, "a record's body")? as usize;
            if let Content::Collection(children) = content {
                end = children.end_of_descendants(end, depth + 1)?;
            }
        }
        Ok(end)
    }

    /// Writes the entries of the collection at `start`, and from `end` on their payloads, each with
    /// all its descendants. Gives the new end.
    fn write_descendants(&self, body: &mut [u8], start: usize, mut end: usize) -> Result<usize> {
        for (index, (tag, content)) in self.elements().iter().enumerate() {
            let type_ids = content.type_ids();
            let mut entry = Entry { tag: *tag, type_ids, embedded: 1, reserved: 0, tail: [0; 8] };
            if let Some(value) = content.embeddable() {
                entry.tail[..value.len()].copy_from_slice(value);
            } else {
                let (link, size) = (end, content.payload_size());
                content.write_payload(&mut body[link..link + size])?;
                end += size.next_multiple_of(PADDING);
                // The size is all that says how long an unknown payload is.
                let stated = if matches!(content, Content::Unknown(_)) { size } else { end - link };
                entry.tail = (link as u64 | (stated as u64) << 32).to_le_bytes();
                entry.embedded = 0;
                if let Content::Collection(children) = content {
                    end = children.write_descendants(body, link, end)?;
                }
            }
            entry.write(&mut body[start + COUNT_SIZE + index * ENTRY_SIZE..]);
        }
        Ok(end)
    }
}

/// Everything about a body but its tags and values.
pub(super) struct Layout {
    /// Each element's, a parent before its children.
    places: Vec<Place>,
    /// The bytes that belong to no element, with their offsets.
    gaps: Vec<(usize, Bytes)>,
    size: usize,
}

impl Layout {
    /// Takes a body apart.
    pub(super) fn of(body: &Bytes, limits: &Limits, cost: &mut Cost) -> Result<(Self, Collection)> {
        let mut places = Vec::new();
        let observer = &mut |_, place: &Place, _: Option<&Content>| places.push(place.clone());
        let mut parser = BodyParser::new(body.clone(), limits, cost);
        parser.observer = Some(observer);
        let root = parser.parse()?;

        let mut used: Vec<Range<usize>> =
            places.iter().filter_map(|place| place.payload.clone()).collect();
        used.push(body.len()..body.len());
        used.sort_unstable_by_key(|range| range.start);
        let (mut gaps, mut covered) = (Vec::new(), root.payload_size());
        for range in used {
            if range.start > covered {
                gaps.push((covered, body.slice(covered..range.start)));
            }
            covered = covered.max(range.end);
        }
        Ok((Self { places, gaps, size: body.len() }, root))
    }

    /// The body with the tags and values of `root`. `None` if they need other room.
    pub(super) fn fill(&self, root: &Collection) -> Result<Option<Vec<u8>>> {
        let mut body = vec![0; self.size];
        if self.size < root.payload_size() {
            return Ok((self.size == 0 && root.elements().is_empty()).then_some(body));
        }
        for (offset, bytes) in &self.gaps {
            body[*offset..][..bytes.len()].copy_from_slice(bytes);
        }
        write_count(root.elements().len(), &mut body);
        let mut places = self.places.iter();
        let fits = fill_collection(root, &mut places, &mut body)? && places.next().is_none();
        Ok(fits.then_some(body))
    }
}

fn fill_collection(
    collection: &Collection,
    places: &mut slice::Iter<'_, Place>,
    body: &mut [u8],
) -> Result<bool> {
    for (tag, content) in collection.elements() {
        let Some(place) = places.next() else { return Ok(false) };
        let mut entry = Entry { tag: *tag, type_ids: content.type_ids(), ..place.entry };
        match (&place.payload, content.embeddable()) {
            (None, Some(value)) => entry.tail[..value.len()].copy_from_slice(value),
            (Some(payload), _) if payload.len() == content.payload_size() => {
                // A collection's entries follow one by one; only its count is written here.
                content.write_payload(&mut body[payload.clone()])?;
            }
            _ => return Ok(false),
        }
        if let Content::Collection(children) = content {
            entry.type_ids[1] = place.entry.type_ids[1];
            if !fill_collection(children, places, body)? {
                return Ok(false);
            }
        }
        entry.write(&mut body[place.entry_offset..]);
    }
    Ok(true)
}
