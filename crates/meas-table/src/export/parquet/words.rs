//! Dictionary-encodes a column of 16-bit samples without hashing.
//!
//! The general encoder spends most of its time looking each value up in a hash table. A stored word
//! is an index already, so a flat table does the same several times faster.

use meas_core::{Result, Series};
use parquet::{
    basic::{Encoding, Type},
    file::statistics::{Statistics, ValueStatistics},
    schema::types::ColumnDescPtr,
};

use super::chunk::{Chunk, Finished, all_present, push_packed_head};
use crate::table::{Batch, Cells, Data};

/// With fewer values than this, the general encoder is quick, and packs its indices tighter.
const FEWEST_DISTINCT: usize = 2048;
const PAGE_ROWS: usize = 1 << 17;

/// The encoded chunk, if the column has a 16-bit sample in every row, and many different ones.
pub(super) fn encode(
    group: &[Batch],
    column: usize,
    descriptor: ColumnDescPtr,
) -> Result<Option<Finished>> {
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
    chunk.add_dictionary(&dictionary.to_bytes()?, distinct.len())?;
    for page in words.chunks(PAGE_ROWS) {
        let indices = page.iter().map(|word| index_of[usize::from(u16::from_le_bytes(*word))]);
        chunk.add_rows(&page_body(indices), page.len(), Encoding::RLE_DICTIONARY)?;
    }
    Ok(Some(chunk.finish(descriptor, statistics)))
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

/// The indices' width in bits, then one packed run of them, which at 16 bits is those back to back.
fn page_body(indices: impl ExactSizeIterator<Item = [u8; 2]>) -> Vec<u8> {
    let mut body = all_present(indices.len());
    body.push(16);
    push_packed_head(&mut body, indices.len());
    let start = body.len();
    body.resize(start + 2 * indices.len().next_multiple_of(8), 0);
    let slots = body[start..].as_chunks_mut().0.iter_mut();
    slots.zip(indices).for_each(|(slot, index)| *slot = index);
    body
}
