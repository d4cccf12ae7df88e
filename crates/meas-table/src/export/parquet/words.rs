//! Dictionary-encodes a column of 16-bit samples without hashing.
//!
//! The general encoder spends most of its time looking each value up in a hash table. A stored word
//! is an index already, so a flat table does the same several times faster.

use meas_core::{Bytes, Result, Series};
use parquet::{
    basic::{Compression, Encoding, Type},
    column::{
        page::{CompressedPage, Page, PageWriter},
        writer::ColumnCloseResult,
    },
    file::{
        metadata::ColumnChunkMetaData,
        statistics::{Statistics, ValueStatistics},
        writer::{SerializedPageWriter, TrackedWrite},
    },
    schema::types::ColumnDescPtr,
};

use super::error::from_parquet;
use crate::table::{Batch, Cells, Data};

/// With fewer values than this, the general encoder is quick, and packs its indices tighter.
const FEWEST_DISTINCT: usize = 2048;
const PAGE_ROWS: usize = 1 << 17;

/// The encoded chunk, if the column has a 16-bit sample in every row, and many different ones.
pub(super) fn encode(
    group: &[Batch],
    column: usize,
    descriptor: ColumnDescPtr,
) -> Result<Option<(Bytes, ColumnCloseResult)>> {
    let Some(samples) = samples(group, column) else { return Ok(None) };
    let bytes = samples.to_bytes()?;
    let words = bytes.as_chunks::<2>().0;
    let mut is_used = vec![false; 1 << 16];
    words.iter().for_each(|word| is_used[usize::from(u16::from_le_bytes(*word))] = true);

    let distinct: Vec<u16> = (0..=u16::MAX).filter(|&word| is_used[usize::from(word)]).collect();
    let values = Series::packed(Series::from(&distinct).to_bytes()?, samples.sample_type())
        .with_scale(samples.scale());
    let stats = values.stats()?;
    if distinct.len() < FEWEST_DISTINCT || stats.count() < values.len() {
        return Ok(None);
    }
    let mut index_of = vec![[0; 2]; 1 << 16];
    (0..=u16::MAX)
        .zip(&distinct)
        .for_each(|(index, &word)| index_of[usize::from(word)] = index.to_le_bytes());

    let ends = [stats.min(), stats.max()];
    let (dictionary, statistics) = if descriptor.physical_type() == Type::DOUBLE {
        let statistics = ValueStatistics::new(ends[0], ends[1], None, Some(0), false);
        (Series::from(values.to_vec()?), Statistics::Double(statistics.with_nan_count(Some(0))))
    } else {
        let [min, max] = ends.map(|end| end.map(|end| end as i32));
        let whole: Vec<i32> = values.to_vec()?.into_iter().map(|value| value as i32).collect();
        (Series::from(whole), Statistics::int32(min, max, None, Some(0), false))
    };

    let mut chunk = Chunk::default();
    let num_values = distinct.len() as u32;
    chunk.add(&dictionary.to_bytes()?, |buf| Page::DictionaryPage {
        buf,
        num_values,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    })?;
    let data_offset = chunk.bytes.len();
    for page in words.chunks(PAGE_ROWS) {
        let indices = page.iter().map(|word| index_of[usize::from(u16::from_le_bytes(*word))]);
        chunk.add(&page_body(indices), |buf| Page::DataPage {
            buf,
            num_values: page.len() as u32,
            encoding: Encoding::RLE_DICTIONARY,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })?;
    }
    let metadata = ColumnChunkMetaData::builder(descriptor)
        .set_compression(Compression::SNAPPY)
        .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY])
        .set_num_values(words.len() as i64)
        .set_total_compressed_size(chunk.bytes.len() as i64)
        .set_total_uncompressed_size(chunk.uncompressed_size as i64)
        .set_dictionary_page_offset(Some(0))
        .set_data_page_offset(data_offset as i64)
        .set_statistics(statistics)
        .build()
        .map_err(from_parquet)?;
    let close = ColumnCloseResult {
        bytes_written: chunk.bytes.len() as u64,
        rows_written: words.len() as u64,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    Ok(Some((chunk.bytes.into(), close)))
}

fn samples(group: &[Batch], column: usize) -> Option<Series> {
    let parts = group.iter().map(|batch| match &batch.columns[column] {
        Cells { data: Data::Numbers(series), present: None }
            if series.sample_type().width() == 2 =>
        {
            Some(series.clone())
        }
        _ => None,
    });
    let all = Series::concat(parts.collect::<Option<Vec<_>>>()?);
    let is_plain = all.sample_type().width() == 2 && all.missing_marker().is_none();
    (is_plain && all.len() >= FEWEST_DISTINCT as u64).then_some(all)
}

/// One run of "not null", then one bit-packed run of 16-bit indices, which is those back to back.
fn page_body(indices: impl ExactSizeIterator<Item = [u8; 2]>) -> Vec<u8> {
    let groups_of_eight = indices.len().div_ceil(8);
    let levels = [varint(indices.len() << 1), vec![1]].concat();
    let head = [
        &(levels.len() as u32).to_le_bytes()[..],
        &levels,
        &[16],
        &varint(groups_of_eight << 1 | 1),
    ]
    .concat();
    let mut body = vec![0; head.len() + 16 * groups_of_eight];
    body[..head.len()].copy_from_slice(&head);
    body[head.len()..]
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(indices)
        .for_each(|(slot, index)| *slot = index);
    body
}

fn varint(number: usize) -> Vec<u8> {
    match number {
        ..0x80 => vec![number as u8],
        _ => [vec![number as u8 | 0x80], varint(number >> 7)].concat(),
    }
}

/// Compressed pages with their headers.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    uncompressed_size: usize,
}

impl Chunk {
    fn add(&mut self, body: &[u8], page: impl FnOnce(Bytes) -> Page) -> Result<()> {
        let compressed =
            snap::raw::Encoder::new().compress_vec(body).map_err(std::io::Error::from)?;
        let mut sink = TrackedWrite::new(&mut self.bytes);
        let page = CompressedPage::new(page(compressed.into()), body.len());
        let written =
            SerializedPageWriter::new(&mut sink).write_page(page).map_err(from_parquet)?;
        self.uncompressed_size += written.uncompressed_size;
        sink.into_inner().map(drop).map_err(from_parquet)
    }
}
