//! Typed access to the elements that the model's parts are made of.

use meas_core::Encoding;

use crate::{
    element::{Collection, Content},
    tag::Tag,
};

/// A collection, with the encoding that the caller named for its texts.
#[derive(Clone, Debug)]
pub(crate) struct Tags {
    pub(crate) elements: Collection,
    pub(crate) encoding: Option<Encoding>,
}

impl Tags {
    pub(crate) fn text(&self, tag: Tag) -> Option<String> {
        let vector = self.elements.get(tag).and_then(Content::as_vector)?;
        // A body that inflated when the file was opened inflates again.
        Some(vector.text(self.encoding).ok()??.decode().into_owned())
    }

    pub(super) fn list(&self, list: Tag, item: Tag) -> impl Iterator<Item = Self> {
        let encoding = self.encoding;
        self.elements.list(list, item).map(move |item| Self { elements: item.clone(), encoding })
    }
}

/// Gives a type with a field `tags` a method for each listed tag, and two for all others.
macro_rules! accessors {
    ($type:ident {
        texts { $($(#[$text_doc:meta])* $text:ident = $text_tag:ident;)* }
        values { $($(#[$doc:meta])* $name:ident: $value:ty = $tag:ident;)* }
    }) => {
        impl $type {
            $($(#[$text_doc])*
            pub fn $text(&self) -> Option<String> {
                self.tags.text(crate::Tag::$text_tag)
            })*

            $($(#[$doc])*
            pub fn $name(&self) -> Option<$value> {
                self.tags.elements.value(crate::Tag::$tag)
            })*

            /// The text with this tag, decoded.
            pub fn text(&self, tag: crate::Tag) -> Option<String> {
                self.tags.text(tag)
            }

            /// Every element, private ones too.
            pub fn elements(&self) -> &crate::structure::Collection {
                &self.tags.elements
            }
        }
    };
}

pub(super) use accessors;
