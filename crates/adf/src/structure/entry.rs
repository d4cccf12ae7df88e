//! One storage or stream.

use std::{
    collections::BTreeMap,
    time::{Duration, SystemTime},
};

use bytes::Bytes;
use meas_core::printable;

use super::{bounds::BoundsRecord, data::DataRecord, header::HeaderRecord, names::fold};

/// What an entry holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A storage's entries.
    Storage(Vec<Entry>),
    /// A battery's `Header` stream.
    Header(Box<HeaderRecord>),
    /// A battery's `Bounds` stream.
    Bounds(Box<BoundsRecord>),
    /// A stream in a battery's `Data` storage: one set of readings.
    Data(DataRecord),
    /// Any other stream, or one of those with an unknown length.
    Bytes(Bytes),
}

impl Content {
    /// A stream's bytes, made from its fields.
    pub(super) fn encode(&self) -> Option<Bytes> {
        match self {
            Self::Storage(_) => None,
            Self::Header(header) => Some(
                Vec::from_iter(header.fields().into_iter().map(|field| field.bytes))
                    .concat()
                    .into(),
            ),
            Self::Bounds(bounds) => Some(bounds.encode().into()),
            Self::Data(data) => Some(data.encode().into()),
            Self::Bytes(bytes) => Some(bytes.clone()),
        }
    }
}

/// What the container records of an entry besides its name and content.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Metadata {
    pub(super) class_id: u128,
    pub(super) state_bits: u32,
    pub(super) created: SystemTime,
    pub(super) modified: SystemTime,
}

impl Default for Metadata {
    fn default() -> Self {
        // The container counts from 1601, and its zero means that no time was recorded.
        let never = SystemTime::UNIX_EPOCH.checked_sub(Duration::from_secs(11_644_473_600));
        let never = never.unwrap_or(SystemTime::UNIX_EPOCH);
        Self { class_id: 0, state_bits: 0, created: never, modified: never }
    }
}

/// A named storage or stream.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) name: String,
    pub(super) metadata: Metadata,
    pub(super) content: Content,
    pub(super) offset: Option<u64>,
    /// The bytes that a record was parsed from, until it is changed.
    pub(super) source: Option<Bytes>,
}

impl Entry {
    /// An entry with no class id and no times.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self {
            name: name.into(),
            metadata: Metadata::default(),
            content,
            offset: None,
            source: None,
        }
    }

    /// A storage of these entries.
    pub fn storage(name: impl Into<String>, entries: Vec<Self>) -> Self {
        Self::new(name, Content::Storage(entries))
    }

    /// A stream of these bytes.
    pub fn stream(name: impl Into<String>, bytes: impl Into<Bytes>) -> Self {
        Self::new(name, Content::Bytes(bytes.into()))
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where in the file a stream's first byte was, or else the entry's place in the directory.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// A storage's class id; 0 if it has none.
    pub fn class_id(&self) -> u128 {
        self.metadata.class_id
    }

    /// Flags that the container keeps for the application.
    pub fn state_bits(&self) -> u32 {
        self.metadata.state_bits
    }

    /// When a storage was created, if the file says.
    pub fn created(&self) -> Option<SystemTime> {
        Some(self.metadata.created).filter(|time| *time != Metadata::default().created)
    }

    /// When a storage was last changed, if the file says.
    pub fn modified(&self) -> Option<SystemTime> {
        Some(self.metadata.modified).filter(|time| *time != Metadata::default().modified)
    }

    /// What the entry holds.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// What the entry holds, for changing it.
    pub fn content_mut(&mut self) -> &mut Content {
        self.source = None;
        &mut self.content
    }

    /// A stream's bytes; `None` for a storage.
    pub fn bytes(&self) -> Option<Bytes> {
        self.source.clone().or_else(|| self.content.encode())
    }

    /// A storage's entries; none for a stream.
    pub fn children(&self) -> &[Self] {
        if let Content::Storage(entries) = &self.content { entries } else { &[] }
    }

    pub(crate) fn is_storage(&self) -> bool {
        matches!(self.content, Content::Storage(_))
    }

    pub(crate) fn children_mut(&mut self) -> Option<&mut Vec<Self>> {
        if let Content::Storage(entries) = &mut self.content { Some(entries) } else { None }
    }

    pub(crate) fn set_name(&mut self, name: &str) {
        name.clone_into(&mut self.name);
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.name.chars().map(fold).eq(name.chars().map(fold))
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children().iter().find(|entry| entry.is_named(name))
    }

    pub(crate) fn child_mut(&mut self, name: &str) -> Option<&mut Self> {
        self.children_mut()?.iter_mut().find(|entry| entry.is_named(name))
    }

    /// Takes the entries that `wanted` picks out of a storage.
    pub(crate) fn take_children(&mut self, wanted: impl Fn(&Self) -> bool) -> Vec<Self> {
        let take =
            |entries: &mut Vec<Self>| entries.extract_if(.., |entry| wanted(entry)).collect();
        self.children_mut().map(take).unwrap_or_default()
    }

    /// Adds an entry to a storage, in place of any of the same name.
    pub(crate) fn put(&mut self, entry: Self) {
        self.take_children(|old| old.is_named(&entry.name));
        self.extend([entry]);
    }

    pub(crate) fn extend(&mut self, entries: impl IntoIterator<Item = Self>) {
        if let Some(own) = self.children_mut() {
            own.extend(entries);
        }
    }

    pub(crate) fn into_parts(self) -> (String, Content) {
        (self.name, self.content)
    }

    pub(super) fn interpret(&mut self, parse: impl FnOnce(&[u8]) -> Option<Content>) {
        if let Content::Bytes(bytes) = &self.content
            && let Some(record) = parse(bytes)
        {
            self.source = Some(bytes.clone());
            self.content = record;
        }
    }

    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let rest = self.difference_below(other)?;
        Some(format!("{}{rest}", printable(&self.name)))
    }

    /// The difference, as the rest of a sentence that begins with this entry's name.
    fn difference_below(&self, other: &Self) -> Option<String> {
        if self.metadata != other.metadata {
            return Some(": the class id, state bits or times differ".into());
        }
        match (self.bytes(), other.bytes()) {
            (Some(own), Some(other)) => (own != other).then(|| {
                let same = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
                format!(": the streams differ at their byte {same}")
            }),
            (None, None) => {
                let mut pairs = BTreeMap::<&str, Vec<&Self>>::new();
                for entry in self.children().iter().chain(other.children()) {
                    pairs.entry(&entry.name).or_default().push(entry);
                }
                pairs.into_iter().find_map(|(name, pair)| match pair[..] {
                    [own, other] => Some(format!("/{}", own.difference(other)?)),
                    _ => Some(format!("/{}: only one of the files has it", printable(name))),
                })
            }
            _ => Some(": one is a stream and the other a storage".into()),
        }
    }
}
