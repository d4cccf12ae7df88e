//! What a file holds beside channels: groups, variables and user data.

use meas_core::{Bytes, Sample, Series, Timestamp};

use super::Property;

/// Gives a type with the fields `name`, `comment` and `properties` the methods for them.
macro_rules! described {
    ($type:ty) => {
        impl $type {
            /// Sets the comment.
            #[must_use]
            pub fn with_comment(self, comment: impl Into<String>) -> Self {
                Self { comment: comment.into(), ..self }
            }

            /// Adds a property.
            #[must_use]
            pub fn with_property(mut self, property: Property) -> Self {
                self.properties.push(property);
                self
            }

            /// The name, which need not be unique.
            pub fn name(&self) -> &str {
                &self.name
            }

            /// The comment; may be empty.
            pub fn comment(&self) -> &str {
                &self.comment
            }

            /// The properties, in file order.
            pub fn properties(&self) -> &[Property] {
                &self.properties
            }
        }
    };
    ($type:ty, in a group) => {
        described!($type);

        impl $type {
            /// Puts it in the group at this position, counted from 0.
            #[must_use]
            pub fn with_group(self, position: usize) -> Self {
                Self { group: Some(position), ..self }
            }

            /// The position of its group in [`Model::groups`](crate::Model::groups).
            pub fn group(&self) -> Option<usize> {
                self.group
            }
        }
    };
}

pub(super) use described;

/// Channels and variables that belong together. Groups do not nest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    pub(crate) name: String,
    pub(crate) comment: String,
    pub(crate) properties: Vec<Property>,
}

impl Group {
    /// A group with no comment.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), comment: String::new(), properties: Vec::new() }
    }
}

described!(Group);

/// What a [`Variable`] holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// One text.
    Text(String),
    /// An array of texts.
    Texts(Vec<String>),
    /// A number, as a series of length 1 so that it keeps its stored type.
    Number(Series),
    /// A digital state.
    Bit(bool),
}

/// A named text, text array or single value.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(crate) name: String,
    pub(crate) comment: String,
    pub(crate) properties: Vec<Property>,
    pub(crate) group: Option<usize>,
    pub(crate) content: Content,
    pub(crate) unit: String,
    pub(crate) time: Option<Timestamp>,
}

impl Variable {
    /// A variable with any content.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self {
            name: name.into(),
            comment: String::new(),
            properties: Vec::new(),
            group: None,
            content,
            unit: String::new(),
            time: None,
        }
    }

    /// A text.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::new(name, Content::Text(text.into()))
    }

    /// A single value, stored as its own type.
    pub fn number(name: impl Into<String>, value: impl Sample) -> Self {
        Self::new(name, Content::Number(Series::from_values(&[value])))
    }

    /// Sets the unit of a single value.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: unit.into(), ..self }
    }

    /// Sets when a single value was made. It can have no zone.
    #[must_use]
    pub fn with_time(self, time: impl Into<Option<Timestamp>>) -> Self {
        Self { time: time.into(), ..self }
    }

    /// What it holds.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// The unit of a single value; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// When a single value was made.
    pub fn time(&self) -> Option<Timestamp> {
        self.time
    }

    pub(super) fn texts(&self) -> &[String] {
        match &self.content {
            Content::Text(text) => std::slice::from_ref(text),
            Content::Texts(texts) => texts,
            Content::Number(_) | Content::Bit(_) => &[],
        }
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self.content, Content::Text(_) | Content::Texts(_))
    }

    /// The number format and the bytes of a single value.
    pub(super) fn stored(&self) -> crate::Result<(u64, Bytes)> {
        let (value, digital) = match &self.content {
            Content::Number(value) => (super::samples::storable(value, false), false),
            other => (Series::from(&[u16::from(matches!(other, Content::Bit(true)))]), true),
        };
        Ok((crate::number_format::of(value.sample_type(), digital)?, value.to_bytes()?))
    }
}

described!(Variable, in a group);

/// Bytes that a program stored under an identifier of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UserData {
    pub(super) identifier: String,
    pub(super) data: Bytes,
}

impl UserData {
    /// Whose data these are.
    pub fn identifier(&self) -> &str {
        &self.identifier
    }

    /// The data.
    pub fn data(&self) -> &[u8] {
        &self.data
    }
}
