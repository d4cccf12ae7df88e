//! The tree of elements in a record's body.

use std::{fmt, sync::Arc};

use bytes::Bytes;
use meas_core::{Error, Result};

use super::{
    scalar::{FromScalar, Scalar, StoredTime},
    vector::Vector,
};
use crate::{
    guid::Guid,
    physical_type::{PhysicalType, Shape},
    tag::Tag,
};

/// What an element holds.
#[derive(Clone)]
#[non_exhaustive]
pub enum Content {
    /// More elements.
    Collection(Collection),
    /// One value.
    Scalar(Scalar),
    /// An array or a text.
    Vector(Vector),
    /// Something whose kind or physical type the standard does not have.
    Unknown(Unknown),
}

/// The content of an element of an unknown kind or physical type, kept to be written again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unknown {
    pub(crate) type_ids: [u8; 2],
    pub(crate) is_embedded: bool,
    pub(crate) bytes: Box<Bytes>,
}

impl Unknown {
    /// The eight embedded bytes, or as many at the link as the entry's size says.
    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }
}

impl Content {
    /// The collection, if this is one.
    pub fn as_collection(&self) -> Option<&Collection> {
        if let Self::Collection(collection) = self { Some(collection) } else { None }
    }

    /// The collection to change, if this is one.
    pub fn as_collection_mut(&mut self) -> Option<&mut Collection> {
        if let Self::Collection(collection) = self { Some(collection) } else { None }
    }

    /// The vector, if this is one.
    pub fn as_vector(&self) -> Option<&Vector> {
        if let Self::Vector(vector) = self { Some(vector) } else { None }
    }

    /// The scalar, or the only value of a vector, as writers differ on which some tags are.
    pub fn as_scalar(&self) -> Option<Scalar> {
        match self {
            Self::Scalar(scalar) => Some(*scalar),
            Self::Vector(vector) if vector.len() == 1 => vector.scalars().ok()?.next(),
            _ => None,
        }
    }

    pub(crate) fn form(&self) -> Option<(Shape, Option<PhysicalType>)> {
        match self {
            Self::Collection(_) => Some((Shape::Collection, None)),
            Self::Scalar(scalar) => Some((Shape::Scalar, Some(scalar.physical_type()))),
            Self::Vector(vector) => Some((Shape::Vector, Some(vector.physical_type()))),
            Self::Unknown(_) => None,
        }
    }

    /// How the two differ, as the rest of a path and then the difference.
    fn difference(&self, other: &Self) -> Result<Option<String>> {
        Ok(match (self, other) {
            (Self::Collection(a), Self::Collection(b)) => a.difference(b)?,
            (Self::Scalar(a), Self::Scalar(b)) if a == b => None,
            (Self::Unknown(a), Self::Unknown(b)) if a == b => None,
            (Self::Vector(a), Self::Vector(b))
                if (a.physical_type(), a.len()) == (b.physical_type(), b.len()) =>
            {
                if a.bytes()? == b.bytes()? {
                    return Ok(None);
                }
                let mut pairs = a.scalars()?.zip(b.scalars()?).enumerate();
                let differing = pairs.find(|(_, (a, b))| a != b);
                differing.map(|(index, (a, b))| format!(": value {index} is {a} and {b}"))
            }
            _ => Some(format!(": {self:?} and {other:?}")),
        })
    }
}

impl fmt::Debug for Content {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Collection(collection) => write!(f, "collection[{}]", collection.0.len()),
            Self::Scalar(scalar) => scalar.fmt(f),
            Self::Vector(vector) => vector.fmt(f),
            Self::Unknown(Unknown { type_ids: [kind, physical], bytes, .. }) => {
                write!(f, "unknown kind {kind}, type {physical}, {} bytes", bytes.len())
            }
        }
    }
}

impl From<Collection> for Content {
    fn from(collection: Collection) -> Self {
        Self::Collection(collection)
    }
}

macro_rules! content_from_scalars {
    ($($rust:ty),*) => {$(
        impl From<$rust> for Content {
            fn from(value: $rust) -> Self {
                Self::Scalar(value.into())
            }
        }
    )*};
}

content_from_scalars!(Scalar, i16, i32, u32, f32, f64, bool, Guid, StoredTime);

impl From<Vector> for Content {
    fn from(vector: Vector) -> Self {
        Self::Vector(vector)
    }
}

/// Tagged elements in order. A tag may repeat. Cloning copies nothing.
#[derive(Clone, Debug, Default)]
pub struct Collection(Arc<Vec<(Tag, Content)>>);

impl Collection {
    /// No elements.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an element at the end.
    #[must_use]
    pub fn with(mut self, tag: Tag, content: impl Into<Content>) -> Self {
        self.push(tag, content.into());
        self
    }

    /// A file may have a million collections of a few elements each, so those get no room to spare.
    fn push(&mut self, tag: Tag, content: Content) {
        let elements = self.elements_mut();
        if elements.len() < 16 {
            elements.reserve_exact(1);
        }
        elements.push((tag, content));
    }

    /// Replaces the first element with this tag, or else adds one at the end.
    pub fn set(&mut self, tag: Tag, content: impl Into<Content>) {
        match self.get_mut(tag) {
            Some(old) => *old = content.into(),
            None => self.push(tag, content.into()),
        }
    }

    /// Takes out every element with this tag.
    pub(crate) fn remove(&mut self, tag: Tag) {
        if self.get(tag).is_some() {
            self.elements_mut().retain(|(own, _)| *own != tag);
        }
    }

    /// The elements.
    pub fn elements(&self) -> &[(Tag, Content)] {
        &self.0
    }

    /// The elements, to change.
    pub fn elements_mut(&mut self) -> &mut Vec<(Tag, Content)> {
        Arc::make_mut(&mut self.0)
    }

    /// The first element with this tag.
    #[inline]
    pub fn get(&self, tag: Tag) -> Option<&Content> {
        self.0.iter().find(|(own, _)| *own == tag).map(|(_, content)| content)
    }

    /// The first element with this tag, to change.
    pub fn get_mut(&mut self, tag: Tag) -> Option<&mut Content> {
        self.elements_mut().iter_mut().find(|(own, _)| *own == tag).map(|(_, content)| content)
    }

    /// The value of the first element with this tag, if it is a `T`.
    pub fn value<T: FromScalar>(&self, tag: Tag) -> Option<T> {
        self.get(tag)?.as_scalar()?.get()
    }

    /// The collections with the tag `item` inside the one with the tag `list`.
    pub(crate) fn list(&self, list: Tag, item: Tag) -> impl Iterator<Item = &Self> {
        let elements = self.get(list).and_then(Content::as_collection).map(Self::elements);
        let items = elements.unwrap_or_default().iter().filter(move |(tag, _)| *tag == item);
        // An item of another kind keeps its place, since indices count positions.
        static EMPTY: std::sync::LazyLock<Collection> = std::sync::LazyLock::new(Collection::new);
        items.map(|(_, content)| content.as_collection().unwrap_or(&EMPTY))
    }

    /// The path of the first element that differs, and how. Reads all values.
    pub(crate) fn difference(&self, other: &Self) -> Result<Option<String>> {
        for (index, ((tag, a), (other_tag, b))) in self.0.iter().zip(other.0.iter()).enumerate() {
            if tag != other_tag {
                return Ok(Some(format!(": element {index} is {tag} and {other_tag}")));
            }
            if let Some(rest) = a.difference(b).map_err(|error: Error| error.within(tag))? {
                let twins = self.0[..index].iter().filter(|(own, _)| own == tag).count();
                return Ok(Some(format!("/{}{rest}", Step(*tag, twins))));
            }
        }
        let (ours, theirs) = (self.0.len(), other.0.len());
        Ok((ours != theirs).then(|| format!(": {ours} and {theirs} elements")))
    }
}

/// Equal when tags, order, types and bytes are. Values that cannot be read equal nothing.
impl PartialEq for Collection {
    fn eq(&self, other: &Self) -> bool {
        matches!(self.difference(other), Ok(None))
    }
}

impl FromIterator<(Tag, Content)> for Collection {
    fn from_iter<I: IntoIterator<Item = (Tag, Content)>>(elements: I) -> Self {
        Self(Arc::new(elements.into_iter().collect()))
    }
}

/// One step of a path in the tree: a tag, and how many elements before this one have it.
#[derive(Clone, Copy)]
pub(crate) struct Step(pub(crate) Tag, pub(crate) usize);

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_item = |name: &str| name.starts_with("tagOne") || name.starts_with("tagRec");
        if self.1 > 0 || self.0.name().is_some_and(is_item) {
            write!(f, "{}[{}]", self.0, self.1)
        } else {
            write!(f, "{}", self.0)
        }
    }
}
