//! Places in the tree, for messages.

use std::fmt;

use crate::{Tag, structure::Step};

/// A place, and the way to it. Prints as `tagRecObservation[2]/tagChannelInstances/...`.
#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    parent: Option<&'a Self>,
    /// The list that lies between the parent and this step.
    list: Option<Tag>,
    step: Step,
    /// Where the record is in the file.
    pub(super) offset: Option<u64>,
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
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parent.map_or(Ok(()), |parent| write!(f, "{parent}/"))?;
        self.list.map_or(Ok(()), |list| write!(f, "{list}/"))?;
        self.step.fmt(f)
    }
}

impl crate::warnings::Warnings {
    pub(super) fn at(&mut self, path: &Path<'_>, kind: &'static str, message: impl fmt::Display) {
        self.add(kind, path.offset, format_args!("{path}: {message}"));
    }
}

/// Each part with its path, in which records of one type count from 0.
pub(super) fn of_parts(
    parts: &[super::Part],
) -> impl Iterator<Item = (Path<'static>, &super::Part)> {
    let mut counts = std::collections::HashMap::new();
    parts.iter().map(move |part| {
        let count = counts.entry(part.tag).or_insert(0);
        *count += 1;
        let offset = part.stored.as_ref().and_then(|record| record.offset());
        (Path::record(Step(part.tag, *count - 1), offset), part)
    })
}
