//! Arrow IPC files and streams.

use std::io::Cursor;

use arrow_array::RecordBatchReader;
use arrow_ipc::{
    Block, Message,
    reader::{FileReader, StreamReader, read_footer_length},
    root_as_footer, root_as_message,
};
use meas_core::{Bytes, Error, ReadOptions, Recording, Result};

use super::collector::{Collector, Import};
use crate::import::{options::ImportOptions, signature::is_arrow};

/// Reads an Arrow IPC file or stream. Columns keep their number types.
///
/// With salvage, the batches before a damaged one are kept.
///
/// # Errors
///
/// If the bytes are not Arrow, are damaged or are over a limit, or the table has no usable x.
pub fn read_arrow(
    bytes: Bytes,
    options: &ImportOptions,
    reading: &ReadOptions,
) -> Result<Recording> {
    if !is_arrow(&bytes) {
        return Err(Error::not_this_format("this is not an Arrow IPC file or stream"));
    }
    let import = Import { format: "Arrow", size: bytes.len() as u64, reading };
    let reader: Box<dyn RecordBatchReader> = if bytes.starts_with(b"ARROW1") {
        let blocks = import.guarded(|| blocks(&bytes))?;
        check_inflation(import, blocks.iter().filter_map(|block| message_in(&bytes, block)))?;
        Box::new(import.guarded(|| FileReader::try_new(Cursor::new(bytes), None))?)
    } else {
        let mut rest = &bytes[..];
        check_inflation(import, std::iter::from_fn(|| next_message(&mut rest)))?;
        Box::new(import.guarded(|| StreamReader::try_new(Cursor::new(bytes), None))?)
    };
    let schema = reader.schema();
    let all = Vec::from_iter(0..schema.fields().len());
    let mut collector = Collector::new(import, schema);
    collector.read(&all, reader)?;
    collector.finish(options)
}

/// Where a file's batches lie. The reader allocates what these claim, and panics if that is negative.
fn blocks(file: &[u8]) -> Result<Vec<Block>, String> {
    let footer = file.split_last_chunk().and_then(|(rest, trailer)| {
        let start = rest.len().checked_sub(read_footer_length(*trailer).ok()?)?;
        root_as_footer(&rest[start..]).ok()
    });
    let footer = footer.ok_or("its footer is missing or damaged")?;
    let lists = [footer.dictionaries(), footer.recordBatches()];
    let blocks: Vec<Block> = lists.into_iter().flatten().flatten().copied().collect();
    for block in &blocks {
        let parts = [block.offset(), block.metaDataLength().into(), block.bodyLength()];
        if parts.iter().any(|part| *part < 0)
            || parts.map(i128::from).iter().sum::<i128>() > file.len() as i128
        {
            let [offset, _, length] = parts;
            return Err(format!(
                "a batch of {length} bytes at byte {offset} lies outside the file"
            ));
        }
    }
    Ok(blocks)
}

/// The length of a message's metadata, and all that follows it. Old writers have no marker before it.
fn split_length(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (length, rest) = bytes.strip_prefix(&[0xff; 4]).unwrap_or(bytes).split_first_chunk()?;
    Some((u32::from_le_bytes(*length) as usize, rest))
}

/// A file's message and its body. `None` for damage, which is the reader's to report.
fn message_in<'a>(file: &'a [u8], block: &Block) -> Option<(Message<'a>, &'a [u8])> {
    let bytes = file.get(block.offset() as usize..)?;
    let body = bytes.get(block.metaDataLength() as usize..)?.get(..block.bodyLength() as usize)?;
    Some((root_as_message(split_length(bytes)?.1).ok()?, body))
}

/// Takes a stream's next message and its body. `None` at the end, and for damage.
fn next_message<'a>(stream: &mut &'a [u8]) -> Option<(Message<'a>, &'a [u8])> {
    let (length, rest) = split_length(stream)?;
    let (metadata, rest) = rest.split_at_checked(length)?;
    let message = root_as_message(metadata).ok()?;
    let (body, rest) = rest.split_at_checked(message.bodyLength().try_into().ok()?)?;
    *stream = rest;
    Some((message, body))
}

/// The reader holds one batch at a time, and all dictionaries. Each compressed buffer begins with
/// its inflated length (`BodyCompression` in the format's `Message.fbs`), and is held to that.
fn check_inflation<'a>(
    import: Import,
    messages: impl Iterator<Item = (Message<'a>, &'a [u8])>,
) -> Result<()> {
    let mut dictionaries = (0_u64, 0_u64);
    for (message, body) in messages {
        let dictionary = message.header_as_dictionary_batch().and_then(|batch| batch.data());
        let batch = dictionary.or(message.header_as_record_batch());
        let Some(batch) = batch.filter(|batch| batch.compression().is_some()) else { continue };
        let lengths = batch.buffers().into_iter().flatten().filter_map(|buffer| {
            let buffer = body.get(buffer.offset() as usize..)?.get(..buffer.length() as usize)?;
            u64::try_from(i64::from_le_bytes(*buffer.first_chunk()?)).ok()
        });
        let inflated = lengths.fold(dictionaries.0, u64::saturating_add);
        let stored = import.size.min(dictionaries.1 + body.len() as u64);
        (import.check_inflation(inflated, stored))
            .map_err(|error| error.within("a batch of the Arrow file"))?;
        if dictionary.is_some() {
            dictionaries = (inflated, stored);
        }
    }
    Ok(())
}
