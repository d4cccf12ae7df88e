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
        Series::lazy(Spooled { spool, chunks, per_chunk, tail }, sample_type, len)
    }
}

struct Spooled {
    spool: Arc<Spool>,
    chunks: Vec<u64>,
    per_chunk: u64,
    tail: Series,
}

impl Source for Spooled {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let (chunk, skipped) = (range.start / self.per_chunk, range.start % self.per_chunk);
        let count = (range.end - range.start).min(self.per_chunk - skipped);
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
