//! A record, as the model holds it.

use super::tags::Tags;
use crate::{element::Collection, structure::Record, tag::Tag};

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) tag: Tag,
    pub(super) body: Body,
    /// What it was read from, for its offset and its checksum only.
    pub(super) stored: Option<Record>,
}

#[derive(Clone, Debug)]
pub(super) enum Body {
    Tree(Tags),
    /// A record of a type that the standard gives no content.
    Opaque(Record),
}

impl Part {
    pub(super) fn new(tag: Tag, elements: Collection) -> Self {
        Self { tag, body: Body::Tree(Tags { elements, encoding: None }), stored: None }
    }

    pub(super) fn elements(&self) -> Option<&Collection> {
        if let Body::Tree(tags) = &self.body { Some(&tags.elements) } else { None }
    }

    /// Changes the elements, if it has any.
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut Collection)) {
        if let Body::Tree(tags) = &mut self.body {
            change(&mut tags.elements);
        }
    }
}
