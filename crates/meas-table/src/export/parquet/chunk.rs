//! Puts a column chunk together from pages, for the columns that we encode ourselves.
//!
//! The layouts are those of Parquet's `Encodings.md`. Every column is optional, so a data page
//! begins with its definition levels: 1 for a row that has a value, and 0 for a null.

use meas_core::{Bytes, Result};
use parquet::{
    basic::{Compression, Encoding},
    column::{
        page::{CompressedPage, Page, PageWriter},
        writer::ColumnCloseResult,
    },
    file::{
        metadata::ColumnChunkMetaData,
        statistics::Statistics,
        writer::{SerializedPageWriter, TrackedWrite},
    },
    schema::types::ColumnDescPtr,
};

use super::error::from_parquet;

/// A whole chunk that waits for its turn.
pub(super) struct Finished {
    chunk: Chunk,
    column: ColumnDescPtr,
    statistics: Statistics,
}

/// Compressed pages with their headers.
#[derive(Default)]
pub(super) struct Chunk {
    bytes: Vec<u8>,
    uncompressed_size: usize,
    /// Where the data pages begin, if a dictionary comes first.
    dictionary_size: Option<usize>,
    rows: usize,
    encodings: Vec<Encoding>,
}

impl Chunk {
    pub(super) fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), ..Self::default() }
    }

    /// Begins with a dictionary of `count` plain values.
    pub(super) fn add_dictionary(&mut self, values: &[u8], count: usize) -> Result<()> {
        let (num_values, encoding) = (count as u32, Encoding::PLAIN);
        self.add(values, |buf| Page::DictionaryPage {
            buf,
            num_values,
            encoding,
            is_sorted: false,
        })?;
        self.dictionary_size = Some(self.bytes.len());
        Ok(())
    }

    /// `body` has the levels, and then the values in this encoding.
    pub(super) fn add_rows(&mut self, body: &[u8], rows: usize, encoding: Encoding) -> Result<()> {
        self.rows += rows;
        self.add(body, |buf| Page::DataPage {
            buf,
            num_values: rows as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })
    }

    fn add(&mut self, body: &[u8], page: impl FnOnce(Bytes) -> Page) -> Result<()> {
        let compressed =
            snap::raw::Encoder::new().compress_vec(body).map_err(std::io::Error::from)?;
        let page = CompressedPage::new(page(compressed.into()), body.len());
        if !self.encodings.contains(&page.encoding()) {
            self.encodings.push(page.encoding());
        }
        let mut sink = TrackedWrite::new(&mut self.bytes);
        let written =
            SerializedPageWriter::new(&mut sink).write_page(page).map_err(from_parquet)?;
        self.uncompressed_size += written.uncompressed_size;
        sink.into_inner().map(drop).map_err(from_parquet)
    }

    pub(super) fn finish(self, column: ColumnDescPtr, statistics: Statistics) -> Finished {
        Finished { chunk: self, column, statistics }
    }
}

impl Finished {
    /// The bytes, and what the footer is to say of them, which takes more room than a short chunk.
    pub(super) fn close(self) -> Result<(Bytes, ColumnCloseResult)> {
        let Self { mut chunk, column, statistics } = self;
        chunk.encodings.push(Encoding::RLE);
        let metadata = ColumnChunkMetaData::builder(column)
            .set_compression(Compression::SNAPPY)
            .set_encodings(chunk.encodings)
            .set_num_values(chunk.rows as i64)
            .set_total_compressed_size(chunk.bytes.len() as i64)
            .set_total_uncompressed_size(chunk.uncompressed_size as i64)
            .set_dictionary_page_offset(chunk.dictionary_size.map(|_| 0))
            .set_data_page_offset(chunk.dictionary_size.unwrap_or(0) as i64)
            .set_statistics(statistics)
            .build()
            .map_err(from_parquet)?;
        let close = ColumnCloseResult {
            bytes_written: chunk.bytes.len() as u64,
            rows_written: chunk.rows as u64,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok((chunk.bytes.into(), close))
    }
}

/// The start of a page whose rows all have a value.
pub(super) fn all_present(rows: usize) -> Vec<u8> {
    let mut levels = Vec::new();
    push_run(&mut levels, rows, &[1]);
    with_length(&levels)
}

/// The start of a page that has these levels.
pub(super) fn with_length(levels: &[u8]) -> Vec<u8> {
    [&(levels.len() as u32).to_le_bytes(), levels].concat()
}

/// A run of the RLE and bit-packing hybrid: `count` times one value.
pub(super) fn push_run(out: &mut Vec<u8>, count: usize, value: &[u8]) {
    push_varint(out, (count as u64) << 1);
    out.extend_from_slice(value);
}

/// The head of its other kind of run: `count` packed values follow, padded to a multiple of eight.
pub(super) fn push_packed_head(out: &mut Vec<u8>, count: usize) {
    push_varint(out, (count.div_ceil(8) as u64) << 1 | 1);
}

/// Seven bits to a byte, the lowest first. The top bit says that more follow.
pub(super) fn push_varint(out: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}
