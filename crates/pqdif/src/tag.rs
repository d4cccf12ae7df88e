//! The tags of records and elements, and what the standard asks of each.

use std::{collections::HashMap, fmt, sync::LazyLock};

use crate::{
    guid::Guid,
    physical_type::{PhysicalType, Shape},
};

/// What a record or an element is. The standard's tags are constants; any other is private.
///
/// Prints as the standard's name, such as `tagChannelName`, or else as the GUID.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag(Guid);

/// One row of the table of tags.
pub(crate) struct Rule {
    pub(crate) tag: Tag,
    name: &'static str,
    pub(crate) shape: Shape,
    /// `None` if any type will do.
    pub(crate) physical_type: Option<PhysicalType>,
    pub(crate) parents: &'static [Tag],
    required: bool,
}

macro_rules! tags {
    ($($doc:literal $constant:ident = $guid:literal, $name:literal, $shape:ident, $physical:expr,
       [$($parent:ident)*], $required:literal;)*) => {
        impl Tag {
            $(#[doc = $doc] pub const $constant: Self = Self(Guid::from_u128($guid));)*
        }

        static RULES: &[Rule] = &[$(Rule {
            tag: Tag::$constant,
            name: $name,
            shape: Shape::$shape,
            physical_type: $physical,
            parents: &[$(Tag::$parent),*],
            required: $required,
        }),*];
    };
}

include!(concat!(env!("OUT_DIR"), "/tags.rs"));

impl Tag {
    /// The tag with this identifier.
    pub const fn new(guid: Guid) -> Self {
        Self(guid)
    }

    /// The identifier.
    pub const fn guid(self) -> Guid {
        self.0
    }

    /// The name, if the tag is a known one.
    pub fn name(self) -> Option<&'static str> {
        Some(self.rule()?.name)
    }

    pub(crate) fn rule(self) -> Option<&'static Rule> {
        static BY_TAG: LazyLock<HashMap<Tag, &Rule>> =
            LazyLock::new(|| RULES.iter().map(|rule| (rule.tag, rule)).collect());
        BY_TAG.get(&self).copied()
    }

    /// The tags that a collection with this tag must hold.
    pub(crate) fn required_children(self) -> impl Iterator<Item = Self> {
        let required = RULES.iter().filter(|rule| rule.required);
        required.filter(move |rule| rule.parents.contains(&self)).map(|rule| rule.tag)
    }

    /// Whether the standard puts this tag in collections with the tag `parent`.
    pub(crate) fn belongs_in(self, parent: Self) -> bool {
        self.rule().is_some_and(|rule| rule.parents.contains(&parent))
    }

    /// Whether this is one of the four types of record that the standard gives a content.
    pub(crate) fn is_standard_record(self) -> bool {
        [Self::CONTAINER, Self::REC_DATA_SOURCE, Self::REC_MONITOR_SETTINGS, Self::REC_OBSERVATION]
            .contains(&self)
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => fmt::Display::fmt(&self.0, f),
        }
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
