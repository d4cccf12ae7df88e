//! Keeps columns in memory while they are small, and in a temporary file beyond that.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    ops::Range,
    sync::{Arc, Mutex, PoisonError},
};

use meas_core::{Bytes, Error, Result, SampleType, Series, Source};

/// What all the columns of a table may hold in memory together.
const MEMORY_BYTES: usize = 32 << 20;
/// Fewer values than this are read with their neighbours, which short channels ask for next.
const PAGE_VALUES: u64 = 2048;

/// One unnamed file for all columns, so that a wide table needs one descriptor.
pub(super) struct Spool {
    file: Mutex<Option<File>>,
    /// A power of two, so that no value lies in two chunks.
    chunk_bytes: usize,
}

impl Spool {
    pub(super) fn new(columns: usize) -> Arc<Self> {
        let share = (MEMORY_BYTES / columns.max(1).next_power_of_two()).clamp(256, 1 << 20);
        Arc::new(Self { file: Mutex::new(None), chunk_bytes: share })
    }

    pub(super) fn buffer(self: &Arc<Self>) -> Buffer {
        Buffer { spool: Arc::clone(self), chunks: Vec::new(), tail: Vec::new() }
    }

    fn with_file<T>(&self, action: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = match &mut *slot {
            Some(file) => action(file),
            None => tempfile::tempfile().and_then(|file| action(slot.insert(file))),
        };
        outcome.map_err(temporary_file_error)
    }
}

pub(super) fn temporary_file_error(error: io::Error) -> Error {
    Error::from(error).within(format!("a temporary file in {}", std::env::temp_dir().display()))
}

/// The little-endian values of one column, as they are collected.
pub(super) struct Buffer {
    spool: Arc<Spool>,
    /// Where each full chunk lies in the file.
    chunks: Vec<u64>,
    tail: Vec<u8>,
}

impl Buffer {
    #[inline]
    pub(super) fn push(&mut self, bytes: &[u8]) -> Result<()> {
        if self.tail.len() + bytes.len() > self.spool.chunk_bytes {
            return self.spill(bytes);
        }
        self.tail.extend_from_slice(bytes);
        Ok(())
    }

    #[cold]
    fn spill(&mut self, mut bytes: &[u8]) -> Result<()> {
        while let Some(part) = bytes.split_off(..self.spool.chunk_bytes - self.tail.len()) {
            self.tail.extend_from_slice(part);
            self.chunks.push(self.spool.with_file(|file| {
                let offset = file.seek(SeekFrom::End(0))?;
                file.write_all(&self.tail).map(|()| offset)
            })?);
            self.tail.clear();
        }
        self.tail.extend_from_slice(bytes);
        Ok(())
    }

    pub(super) fn finish(self, sample_type: SampleType) -> Series {
        let Self { spool, chunks, tail } = self;
        let tail = Series::packed(tail.into(), sample_type);
        if chunks.is_empty() {
            return tail;
        }
        let per_chunk = (spool.chunk_bytes / sample_type.width()) as u64;
        let len = chunks.len() as u64 * per_chunk + tail.len();
        Series::lazy(
            Spooled { spool, chunks, per_chunk, tail, page: Mutex::new(None) },
            sample_type,
            len,
        )
    }
}

struct Spooled {
    spool: Arc<Spool>,
    chunks: Vec<u64>,
    per_chunk: u64,
    tail: Series,
    /// The page that was read last, and the position of its first value.
    page: Mutex<Option<(u64, Series)>>,
}

impl Spooled {
    /// The values from `first` on, as far as they are in its chunk.
    fn read(&self, first: u64, count: u64) -> Result<Series> {
        let (chunk, skipped) = (first / self.per_chunk, first % self.per_chunk);
        let count = count.min(self.per_chunk - skipped);
        let Some(offset) = self.chunks.get(chunk as usize) else {
            return Ok(self.tail.slice(skipped..skipped + count));
        };
        let sample_type = self.tail.sample_type();
        let mut bytes = vec![0; count as usize * sample_type.width()];
        self.spool.with_file(|file| {
            file.seek(SeekFrom::Start(offset + skipped * sample_type.width() as u64))?;
            file.read_exact(&mut bytes)
        })?;
        Ok(Series::packed(Bytes::from(bytes), sample_type))
    }
}

impl Source for Spooled {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let (count, per_page) = (range.end - range.start, PAGE_VALUES.min(self.per_chunk));
        if count >= per_page {
            return self.read(range.start, count);
        }
        let first = range.start - range.start % per_page;
        let mut page = self.page.lock().unwrap_or_else(PoisonError::into_inner);
        let values = match &*page {
            Some((known, values)) if *known == first => values,
            _ => &page.insert((first, self.read(first, per_page)?)).1,
        };
        Ok(values.slice(range.start - first..range.end - first))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_range_of_a_spilled_column_has_its_values() {
        let mut buffer = Spool::new(2048).buffer();
        (0..10_000_u32).for_each(|value| buffer.push(&value.to_le_bytes()).unwrap());
        let column = buffer.finish(SampleType::U32);
        for range in [5..7, 2047..2050, 4000..4200, 3..4, 8190..10_000, 0..10_000] {
            let expected = Vec::from_iter(range.start as u32..range.end as u32);
            assert_eq!(column.slice(range).to_stored_vec::<u32>().unwrap(), expected);
        }
    }
}
