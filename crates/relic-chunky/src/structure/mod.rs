//! The file as it is stored: a header and a tree of chunks.
//!
//! ```
//! use relic_chunky::{Chunk, ReadOptions, Structure, meas_core::input};
//!
//! let bytes = input::map("../../testdata/relic/tree-v3.rgt")?;
//! let mut tree = Structure::parse(bytes, &ReadOptions::new())?;
//! tree.replace_chunk_body("TSET/TXTR[1]/TDAT", vec![0xFF; 64].into())?;
//! tree.insert("TSET", 0, Chunk::data(*b"NOTE", "repainted"))?;
//!
//! let mut edited = Vec::new();
//! tree.write(&mut edited)?;
//! # Ok::<(), relic_chunky::Error>(())
//! ```
//!
//! # Paths
//!
//! A path is the ids from the top level down, with `/` between them.
//!
//! | Step | Names |
//! |---|---|
//! | `INFO` | the only chunk with that id in its folder; an error if there are several |
//! | `FDA` | the same: spaces and NULs around an id, as in `FDA `, may be left out |
//! | `TXTR[1]` | the second chunk with that id in its folder |
//! | `[2]` | the third chunk of the folder, whatever its id |

mod chunk;
mod parse;
mod path;
mod write;

use meas_core::{Bytes, Warning};

pub use self::chunk::Chunk;
pub(crate) use self::parse::parse_leniently;

const CHUNKY_SIGNATURE: &[u8] = b"Relic Chunky\r\n\x1a\0";

/// The deepest that chunks may nest, even where [`Limit::Depth`](crate::Limit::Depth) is higher.
const DEPTH_CEILING: usize = 256;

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
}

/// What precedes the first chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) layout: Layout,
    pub(crate) minor_version: u32,
    /// Version 3 only: this header's length, a chunk header's length and a minimum version.
    extension: [u32; 3],
}

impl Header {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, minor_version: 1, extension: [36, 28, 1] }
    }
}

/// A Chunky or AIFF-C file as it is stored. Writing it back gives the same bytes.
///
/// Two structures are equal when they hold the same, wherever they were read from.
#[derive(Clone, Debug)]
pub struct Structure {
    pub(crate) header: Header,
    pub(crate) chunks: Vec<Chunk>,
    /// AIFF-C only: the last chunk has an odd size, and FORM ends without its pad byte.
    ends_unpadded: bool,
    trailer: Bytes,
    pub(crate) warnings: Vec<Warning>,
}

impl Structure {
    /// A file of these chunks, with the usual header.
    pub fn new(layout: Layout, chunks: Vec<Chunk>) -> Self {
        Self::with_header(Header::new(layout), chunks)
    }

    pub(crate) fn with_header(header: Header, chunks: Vec<Chunk>) -> Self {
        Self { header, chunks, ends_unpadded: false, trailer: Bytes::new(), warnings: Vec::new() }
    }

    /// How the file is laid out.
    pub fn layout(&self) -> Layout {
        self.header.layout
    }

    /// The chunks at the top level; in AIFF-C, those inside FORM.
    pub fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    /// The bytes after the end of an AIFF-C file's FORM. Real files have up to two.
    pub fn trailer(&self) -> &Bytes {
        &self.trailer
    }

    /// What salvage got past.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl PartialEq for Structure {
    fn eq(&self, other: &Self) -> bool {
        (self.header, self.ends_unpadded) == (other.header, other.ends_unpadded)
            && self.chunks == other.chunks
            && self.trailer == other.trailer
    }
}

impl Eq for Structure {}
