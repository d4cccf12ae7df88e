//! From the bytes of a body to its tree (`pqdif_ph.h`, "Record body structure").

use std::{fmt::Display, ops::Range, sync::Arc};

use bytes::Bytes;
use meas_core::{Error, ErrorKind, Limit, Limits, Result, parse::Parsed};
use nom::number::complete::le_u32;

use super::{
    entry::{COUNT_SIZE, ENTRY_SIZE, Entry, Place},
    salvage::{Gap, Losses},
};
use crate::{
    budget::Cost,
    element::{Collection, Content, Data, Deflated, Scalar, Unknown, Vector},
    physical_type::PhysicalType,
};

/// Trees are walked by recursion, so no setting of the limit allows more than this.
pub(super) const DEPTH_CEILING: usize = 256;
/// Vectors up to this size, such as names, are copied so that they outlast the inflated body.
const SMALL_VECTOR: usize = 64;

/// Is told of each element in turn: its depth, its place and, unless it is a collection, its content.
pub(super) type Observer<'a> = &'a mut dyn FnMut(usize, &Place, Option<&Content>);

pub(super) struct BodyParser<'a> {
    body: Arc<Bytes>,
    /// Serves all empty vectors, of which a meter's file may have thousands.
    no_bytes: Arc<Bytes>,
    limits: &'a Limits,
    cost: &'a mut Cost,
    /// Where large vectors can be had again, if the body is not to be kept.
    pub(super) origin: Option<Arc<Deflated>>,
    pub(super) observer: Option<Observer<'a>>,
    /// With this, damaged elements are left out where the rest can do without them.
    pub(super) losses: Option<&'a mut Losses>,
}

impl<'a> BodyParser<'a> {
    pub(super) fn new(body: Bytes, limits: &'a Limits, cost: &'a mut Cost) -> Self {
        Self {
            body: Arc::new(body),
            no_bytes: Arc::default(),
            limits,
            cost,
            origin: None,
            observer: None,
            losses: None,
        }
    }

    pub(super) fn parse(mut self) -> Result<Collection> {
        if self.body.is_empty() {
            return Ok(Collection::new());
        }
        let entries = self.counted(0, ENTRY_SIZE, "entries")?;
        self.collection(entries, 1)
    }

    fn range(&mut self, start: usize, size: u64, what: impl Display) -> Result<Range<usize>> {
        let left = self.body.len().checked_sub(start);
        if left.is_none_or(|left| size > left as u64) {
            return Err(Error::damaged(format!(
                "expected {what} at offset {start} of the body, found {} of its {} bytes left",
                left.unwrap_or(0),
                self.body.len()
            )));
        }
        // Links may lead to the same bytes again and again.
        self.cost.linked += size;
        let repeated = self.cost.linked.saturating_sub(self.body.len() as u64);
        self.limits.check(Limit::InflatedBytes, repeated)?;
        Ok(start..start + size as usize)
    }

    /// A count at `start` and the items that follow it.
    fn counted(&mut self, start: usize, width: usize, items: &str) -> Result<Range<usize>> {
        let count: Parsed<'_, u32> = le_u32(self.body.get(start..).unwrap_or_default());
        let Ok((_, count)) = count else { return self.range(start, COUNT_SIZE as u64, "a count") };
        let size = COUNT_SIZE as u64 + u64::from(count) * width as u64;
        self.range(start, size, format_args!("{count} {items} of {width} bytes"))
    }

    fn collection(&mut self, payload: Range<usize>, depth: usize) -> Result<Collection> {
        self.limits.check(Limit::Depth, depth as u64)?;
        if depth > DEPTH_CEILING {
            let cause = format!("collections nest deeper than the ceiling of {DEPTH_CEILING}");
            return Err(Error::unsupported(cause));
        }
        let offsets = (payload.start + COUNT_SIZE..payload.end).step_by(ENTRY_SIZE);
        self.cost.elements += offsets.len() as u64;
        self.limits.check(Limit::Elements, self.cost.elements)?;
        let mut elements = Vec::with_capacity(offsets.len());
        // The elements up to the last sound one, and the first fault.
        let (mut sound, mut first_fault) = (0, None);
        for offset in offsets {
            let (_, entry) =
                meas_core::parse::finish(&self.body, Entry::parse(&self.body[offset..]))?;
            let error = match self.element(entry, offset, depth) {
                Ok(content) => {
                    elements.push((entry.tag, content));
                    sound = elements.len();
                    continue;
                }
                Err(error) if error.kind() != ErrorKind::Damaged => return Err(error),
                // The path of a loop would fill the screen.
                Err(error) if depth > 8 => error,
                Err(error) => error.within(entry.tag),
            };
            let Some(losses) = &mut self.losses else { return Err(error) };
            if losses.absorb(entry.tag, depth, &error)? == Gap::KeepsItsPlace {
                elements.push((entry.tag, Collection::new().into()));
                first_fault.get_or_insert(error);
            }
        }
        elements.truncate(sound);
        match first_fault {
            Some(error) if elements.is_empty() => Err(error),
            _ => Ok(elements.into_iter().collect()),
        }
    }

    fn element(&mut self, entry: Entry, entry_offset: usize, depth: usize) -> Result<Content> {
        let (payload, content) = match entry.type_ids {
            [1, _] if entry.embedded == 0 => {
                (Some(self.counted(entry.link_and_size().0, ENTRY_SIZE, "entries")?), None)
            }
            _ => self.leaf(entry).map(|(payload, content)| (payload, Some(content)))?,
        };
        let place = Place { entry, entry_offset, payload };
        if let Some(observer) = &mut self.observer {
            observer(depth, &place, content.as_ref());
        }
        match content {
            Some(content) => Ok(content),
            None => self.collection(place.payload.unwrap_or_default(), depth + 1).map(Into::into),
        }
    }

    /// Anything but a collection. Kind 2 is a scalar and 3 a vector, which is a count and the values.
    fn leaf(&mut self, entry: Entry) -> Result<(Option<Range<usize>>, Content)> {
        let ([kind, physical], (link, size)) = (entry.type_ids, entry.link_and_size());
        let is_embedded = entry.embedded != 0;
        let (payload, content) = match (kind, PhysicalType::from_id(physical), is_embedded) {
            (2, Some(physical), true) => (None, Scalar::new(physical, &entry.tail).map(Into::into)),
            (2, Some(physical), false) => {
                let payload = self.range(link, physical.width() as u64, physical)?;
                (Some(payload), Scalar::new(physical, &self.body[link..]).map(Into::into))
            }
            (3, Some(physical), false) => {
                let payload = self.counted(link, physical.width(), "values")?;
                let vector = self.vector(physical, link + COUNT_SIZE..payload.end);
                (Some(payload), Some(vector.into()))
            }
            (1, _, _) | (3, Some(_), true) => (None, None),
            _ => {
                let payload = (!is_embedded).then(|| self.range(link, size as u64, "a payload"));
                let payload = payload.transpose()?;
                let bytes = match (payload.clone(), &self.origin) {
                    (None, _) => Bytes::copy_from_slice(&entry.tail),
                    (Some(range), None) => self.body.slice(range),
                    (Some(range), Some(_)) => {
                        // The copy is kept for good, so it counts like as many bytes of entries.
                        self.cost.elements += (range.len() / ENTRY_SIZE) as u64;
                        self.limits.check(Limit::Elements, self.cost.elements)?;
                        Bytes::copy_from_slice(&self.body[range])
                    }
                };
                let unknown =
                    Unknown { type_ids: entry.type_ids, is_embedded, bytes: bytes.into() };
                (payload, Some(Content::Unknown(unknown)))
            }
        };
        let needs_link = || Error::damaged("expected a link, found the flag of an embedded value");
        Ok((payload, content.ok_or_else(needs_link)?))
    }

    fn vector(&self, physical_type: PhysicalType, values: Range<usize>) -> Vector {
        let len = (values.len() / physical_type.width()) as u32;
        let data = match &self.origin {
            None => Data::Held(self.body.clone(), values.start as u32),
            Some(_) if values.is_empty() => Data::Held(self.no_bytes.clone(), 0),
            Some(_) if values.len() <= SMALL_VECTOR => {
                Data::Held(Arc::new(Bytes::copy_from_slice(&self.body[values])), 0)
            }
            Some(origin) => Data::Deflated(origin.clone(), values.start as u32),
        };
        Vector::from_data(physical_type, len, data)
    }
}
