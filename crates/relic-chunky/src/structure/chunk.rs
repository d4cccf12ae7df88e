//! One chunk: data, or a folder of more chunks.

use meas_core::Bytes;

/// A chunk of opaque data, or a folder of chunks. Its size is worked out when it is written.
///
/// Two chunks are equal when they hold the same, wherever they were read from.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub(super) id: [u8; 4],
    pub(super) version: u32,
    /// With its closing NUL, if the file has one.
    pub(super) name: Bytes,
    /// Chunky 3 only: two numbers of unknown meaning.
    pub(super) reserved: [u32; 2],
    /// AIFF-C only: the byte that follows a body of odd size.
    pub(super) pad: u8,
    pub(super) body: Body,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Body {
    Data(Bytes),
    Folder(Vec<Chunk>),
}

/// Where a chunk was read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub(crate) offset: u64,
    pub(crate) body_offset: u64,
    pub(crate) stated_size: u32,
}

impl Chunk {
    pub(super) fn new(id: [u8; 4], body: Body) -> Self {
        let reserved = [u32::MAX, 0];
        Self { id, version: 1, name: Bytes::new(), reserved, pad: 0, body, place: None }
    }

    /// A data chunk of version 1 with no name.
    pub fn data(id: [u8; 4], body: impl Into<Bytes>) -> Self {
        Self::new(id, Body::Data(body.into()))
    }

    /// A folder of version 1 with no name.
    pub fn folder(id: [u8; 4], children: Vec<Self>) -> Self {
        Self::new(id, Body::Folder(children))
    }

    /// Sets the version.
    #[must_use]
    pub fn with_version(self, version: u32) -> Self {
        Self { version, ..self }
    }

    /// Sets the name, and closes it with a NUL unless it is empty.
    #[must_use]
    pub fn with_name(self, name: impl AsRef<[u8]>) -> Self {
        let name = match name.as_ref() {
            [] => Bytes::new(),
            name => [name, b"\0"].concat().into(),
        };
        Self { name, ..self }
    }

    pub(crate) fn with_header_of(self, other: &Self) -> Self {
        let Self { version, reserved, .. } = *other;
        Self { version, name: other.name.clone(), reserved, ..self }
    }

    /// The four bytes that say what the chunk is.
    pub fn id(&self) -> [u8; 4] {
        self.id
    }

    /// The version of the body's layout; 1 in AIFF-C.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The name without its closing NUL; often empty.
    pub fn name(&self) -> &[u8] {
        self.name.strip_suffix(b"\0").unwrap_or(&self.name)
    }

    /// The body of a data chunk; `None` for a folder.
    pub fn body(&self) -> Option<&Bytes> {
        if let Body::Data(bytes) = &self.body { Some(bytes) } else { None }
    }

    /// The chunks in a folder; `None` for a data chunk.
    pub fn children(&self) -> Option<&[Self]> {
        if let Body::Folder(children) = &self.body { Some(children) } else { None }
    }

    /// The byte offset of the chunk's header in the file that it was read from.
    pub fn offset(&self) -> Option<u64> {
        self.place.map(|place| place.offset)
    }

    pub(crate) fn kind(&self) -> &'static str {
        if self.body().is_some() { "DATA" } else { "FOLD" }
    }

    /// The chunk as a message names it.
    pub(crate) fn label(&self) -> String {
        format!("chunk \"{}\"", self.id.escape_ascii())
    }
}

impl PartialEq for Chunk {
    fn eq(&self, other: &Self) -> bool {
        let numbers = |chunk: &Self| (chunk.id, chunk.version, chunk.reserved, chunk.pad);
        numbers(self) == numbers(other) && self.name == other.name && self.body == other.body
    }
}

impl Eq for Chunk {}
