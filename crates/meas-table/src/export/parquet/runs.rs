//! Encodes the columns that follow a rule for a batch at a time: the labels of the long layout, and
//! even times. Their cost goes with the batches, and not with the rows.

use std::collections::HashMap;

use meas_core::Result;
use parquet::{
    basic::Encoding, data_type::ByteArray, file::statistics::Statistics,
    schema::types::ColumnDescPtr,
};

use super::chunk::{Chunk, Finished, all_present, push_run, push_varint, with_length};
use crate::{
    export::arrow::Converter,
    table::{Batch, Cells, Data},
};

/// The general encoder cuts longer bounds short. Here they are left out.
const LONGEST_BOUND: usize = 64;
/// Each batch of times is a page, which only pays from this many rows on.
const FEWEST_ROWS_TO_A_PAGE: usize = 64;
/// The deltas in a block, and the parts that it has. These are the sizes that all writers use.
const BLOCK_DELTAS: usize = 128;
const MINIBLOCKS: usize = 4;

/// The encoded chunk, if each batch has one text or none: a dictionary, and one page of runs.
pub(super) fn labels(
    group: &[Batch],
    column: usize,
    descriptor: ColumnDescPtr,
) -> Result<Option<Finished>> {
    let mut runs: Vec<(Option<&str>, usize)> = Vec::new();
    for batch in group.iter().filter(|batch| batch.rows > 0) {
        let label = match &batch.columns[column] {
            Cells { data: Data::Constant(text), present: None } => Some(&**text),
            Cells { data: Data::Empty, .. } => None,
            _ => return Ok(None),
        };
        match runs.last_mut() {
            Some((last, rows)) if *last == label => *rows += batch.rows,
            _ => runs.push((label, batch.rows)),
        }
    }
    let (mut index_of, mut dictionary) = (HashMap::new(), Vec::new());
    for label in runs.iter().filter_map(|(label, _)| *label) {
        let next = index_of.len() as u32;
        if *index_of.entry(label).or_insert(next) == next {
            dictionary.extend((label.len() as u32).to_le_bytes().iter().chain(label.as_bytes()));
        }
    }
    let bits = (index_of.len().next_power_of_two().ilog2() as usize).max(1);
    let (mut levels, mut indices, mut rows, mut nulls) = (Vec::new(), vec![bits as u8], 0, 0);
    for (label, count) in runs {
        push_run(&mut levels, count, &[u8::from(label.is_some())]);
        rows += count;
        match label {
            Some(label) => {
                push_run(&mut indices, count, &index_of[label].to_le_bytes()[..bits.div_ceil(8)]);
            }
            None => nulls += count as u64,
        }
    }

    let mut chunk = Chunk::default();
    if index_of.is_empty() {
        chunk.add_rows(&with_length(&levels), rows, Encoding::PLAIN)?;
    } else {
        chunk.add_dictionary(&dictionary, index_of.len())?;
        chunk.add_rows(
            &[with_length(&levels), indices].concat(),
            rows,
            Encoding::RLE_DICTIONARY,
        )?;
    }
    let ends = [index_of.keys().min(), index_of.keys().max()];
    let are_short = ends.iter().flatten().all(|end| end.len() <= LONGEST_BOUND);
    let [min, max] = ends.map(|end| end.filter(|_| are_short).map(|&end| ByteArray::from(end)));
    Ok(Some(chunk.finish(descriptor, Statistics::byte_array(min, max, None, Some(nulls), false))))
}

/// The encoded chunk, if the times of each batch are evenly spaced.
pub(super) fn even_times(
    group: &[Batch],
    column: usize,
    converter: &Converter,
    descriptor: ColumnDescPtr,
) -> Result<Option<Finished>> {
    if group.iter().map(|batch| batch.rows).sum::<usize>() < group.len() * FEWEST_ROWS_TO_A_PAGE {
        return Ok(None);
    }
    let (mut chunk, mut ends) = (Chunk::default(), Vec::new());
    for batch in group {
        let Cells { data: Data::Times(times), present: None } = &batch.columns[column] else {
            return Ok(None);
        };
        let Some((first, step)) = converter.even_ticks(times)? else { return Ok(None) };
        let body = deltas(first, step, batch.rows);
        chunk.add_rows(&body, batch.rows, Encoding::DELTA_BINARY_PACKED)?;
        ends.extend([first, first + step * (batch.rows as i64 - 1)]);
    }
    let (min, max) = (ends.iter().copied().min(), ends.iter().copied().max());
    Ok(Some(chunk.finish(descriptor, Statistics::int64(min, max, None, Some(0), false))))
}

/// A page in `DELTA_BINARY_PACKED`. After the sizes and the first value, each block has its least
/// delta, and the bits that each miniblock needs beyond that: none, where all deltas are the same.
fn deltas(first: i64, step: i64, rows: usize) -> Vec<u8> {
    let zigzag = |number: i64| (number << 1 ^ number >> 63) as u64;
    let (mut body, mut block) = (all_present(rows), Vec::new());
    for number in [BLOCK_DELTAS as u64, MINIBLOCKS as u64, rows as u64, zigzag(first)] {
        push_varint(&mut body, number);
    }
    push_varint(&mut block, zigzag(step));
    block.extend([0; MINIBLOCKS]);
    body.extend(block.repeat((rows - 1).div_ceil(BLOCK_DELTAS)));
    body
}
