//! One line of a file's stored structure.

/// A key, record, element, stream or chunk, as `meas dump` lists it.
///
/// Entries come in file order; an entry's children follow it, one level deeper.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DumpEntry {
    depth: usize,
    name: String,
    offset: Option<u64>,
    size: Option<u64>,
    value: String,
}

impl DumpEntry {
    /// An entry at `depth`, counted from 0.
    pub fn new(depth: usize, name: impl Into<String>) -> Self {
        Self { depth, name: name.into(), offset: None, size: None, value: String::new() }
    }

    /// Sets the byte offset.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.offset = Some(offset);
        self
    }

    /// Sets the size in bytes.
    #[must_use]
    pub fn with_size(mut self, size: u64) -> Self {
        self.size = Some(size);
        self
    }

    /// Sets the content, as a person would read it.
    #[must_use]
    pub fn with_value(mut self, value: impl Into<String>) -> Self {
        self.value = value.into();
        self
    }

    /// How deep the entry is nested, from 0.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// What the entry is.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The byte offset in the file or, inside a PQDIF body or an ADF stream, in that.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }

    /// The size in bytes.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// The content; may be empty. Texts from the file are not escaped.
    pub fn value(&self) -> &str {
        &self.value
    }
}
