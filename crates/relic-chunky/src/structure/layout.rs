//! The kinds of file, and what each begins with.

pub(super) const CHUNKY_SIGNATURE: &[u8] = b"Relic Chunky\r\n\x1a\0";

/// The deepest that chunks may nest, even where [`Limit::Depth`](crate::Limit::Depth) is higher.
pub(super) const DEPTH_CEILING: usize = 256;

/// How a file lays out its header and its chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Chunky version 1: Dawn of War, Impossible Creatures, and every FDA file.
    Chunky1,
    /// Chunky version 3: Company of Heroes 1 and 2, Dawn of War II.
    Chunky3,
    /// Chunky version 4: Age of Empires IV, Company of Heroes 3.
    Chunky4,
    /// AIFF-C, whose chunks have no version, no name and no children.
    Aifc,
}

impl Layout {
    /// The major version of Chunky; `None` for AIFF-C.
    pub fn chunky_version(self) -> Option<u32> {
        match self {
            Self::Chunky1 => Some(1),
            Self::Chunky3 => Some(3),
            Self::Chunky4 => Some(4),
            Self::Aifc => None,
        }
    }

    /// The length of a Chunky chunk's header, without its name.
    pub(super) fn chunk_header_bytes(self) -> u64 {
        if self == Self::Chunky3 { 28 } else { 20 }
    }
}

/// What precedes the first chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) minor_version: u32,
    /// Version 3 only: this header's length, a chunk header's length and a minimum version.
    pub(super) extension: [u32; 3],
}

impl Header {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, minor_version: 1, extension: [36, 28, 1] }
    }
}

/// Whether a file that begins with `prefix` is Chunky, AIFF-C or plain AIFF.
///
/// Reading refuses, by name, the AIFF and AIFF-C files that are not Relic's.
pub fn sniff(prefix: &[u8]) -> bool {
    prefix.starts_with(b"Relic Chunky")
        || prefix.starts_with(b"FORM") && matches!(prefix.get(8..12), Some(b"AIFC" | b"AIFF"))
}
