//! The bytes of a record that is stored as several files.

use bytes::Bytes;

use crate::Part;

/// The content of a `.cfg` and its `.dat`, and of a `.hdr` and an `.inf` if there are any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Files {
    pub(crate) config: Bytes,
    information: Option<Bytes>,
    header: Option<Bytes>,
    data: Bytes,
}

impl Files {
    /// A `.cfg` and its `.dat`.
    pub fn new(config: impl Into<Bytes>, data: impl Into<Bytes>) -> Self {
        Self { config: config.into(), information: None, header: None, data: data.into() }
    }

    /// Adds a part, or replaces it.
    #[must_use]
    pub fn with(mut self, part: Part, bytes: impl Into<Bytes>) -> Self {
        match part {
            Part::Config => self.config = bytes.into(),
            Part::Information => self.information = Some(bytes.into()),
            Part::Header => self.header = Some(bytes.into()),
            Part::Data => self.data = bytes.into(),
        }
        self
    }

    /// The content of a part, if the record has it.
    pub fn get(&self, part: Part) -> Option<&Bytes> {
        match part {
            Part::Config => Some(&self.config),
            Part::Information => self.information.as_ref(),
            Part::Header => self.header.as_ref(),
            Part::Data => Some(&self.data),
        }
    }

    /// Each part that the record has, the configuration first and the data last.
    pub fn iter(&self) -> impl Iterator<Item = (Part, &Bytes)> {
        Part::ALL.into_iter().filter_map(|part| Some((part, self.get(part)?)))
    }
}
