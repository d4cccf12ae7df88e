//! Places in the tree, for messages.

use std::fmt;

use meas_core::{Error, Warning, warnings::Warnings};

use super::part::Part;
use crate::{element::Step, tag::Tag};

/// A place, and the way to it. Prints as `tagRecObservation[2]/tagChannelInstances/...`.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    parent: Option<&'a Self>,
    /// The list that lies between the parent and this step.
    list: Option<Tag>,
    step: Step,
    /// Where the record is in the file.
    offset: Option<u64>,
}

impl<'a> Path<'a> {
    pub(super) fn record(step: Step, offset: Option<u64>) -> Self {
        Self { parent: None, list: None, step, offset }
    }

    pub(super) fn child(&'a self, step: Step) -> Self {
        Self { parent: Some(self), list: None, step, offset: self.offset }
    }

    pub(super) fn item(&'a self, list: Tag, item: Tag, position: usize) -> Self {
        Self { list: Some(list), ..self.child(Step(item, position)) }
    }

    pub(super) fn channel(&'a self, position: usize) -> Self {
        self.item(Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST, position)
    }

    pub(super) fn series(&'a self, position: usize) -> Self {
        self.item(Tag::SERIES_INSTANCES, Tag::ONE_SERIES_INSTANCE, position)
    }

    pub(super) fn tag(&self) -> Tag {
        self.step.0
    }

    /// `error`, at the record's offset.
    pub(super) fn locate(&self, error: Error) -> Error {
        if let Some(offset) = self.offset { error.at(offset) } else { error }
    }

    /// Adds a warning about this place.
    pub(super) fn warn(
        &self,
        warnings: &mut Warnings,
        topic: &'static str,
        what: impl fmt::Display,
    ) {
        warnings.push(topic, || {
            let warning = Warning::new(format_args!("{self}: {what}"));
            if let Some(offset) = self.offset { warning.at(offset) } else { warning }
        });
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parent.map_or(Ok(()), |parent| write!(f, "{parent}/"))?;
        self.list.map_or(Ok(()), |list| write!(f, "{list}/"))?;
        self.step.fmt(f)
    }
}

/// Each part with its path, in which records of one type count from 0.
pub(super) fn of_parts(parts: &[Part]) -> impl Iterator<Item = (Path<'static>, &Part)> {
    let mut counts = std::collections::HashMap::new();
    parts.iter().map(move |part| {
        let count = counts.entry(part.tag).or_insert(0);
        *count += 1;
        let offset = part.stored.as_ref().and_then(|record| record.offset());
        (Path::record(Step(part.tag, *count - 1), offset), part)
    })
}
