//! The header, the chunks and whatever follows them.

use meas_core::{Bytes, Warning};

use super::{
    chunk::Chunk,
    layout::{Header, Layout},
};

/// A Chunky or AIFF-C file as it is stored. Writing it back gives the same bytes.
///
/// Two structures are equal when they hold the same, wherever they were read from.
#[derive(Clone, Debug)]
pub struct Structure {
    pub(crate) header: Header,
    pub(crate) chunks: Vec<Chunk>,
    /// AIFF-C only: the last chunk has an odd size, and FORM ends without its pad byte.
    pub(super) ends_unpadded: bool,
    pub(super) trailer: Bytes,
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

    /// The bytes after a Chunky file's last chunk, or after the end of an AIFF-C file's FORM.
    pub fn trailer(&self) -> &Bytes {
        &self.trailer
    }

    /// What salvage got past, and whether bytes follow a Chunky file's last chunk.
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
