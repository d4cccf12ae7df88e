//! Keeps samples that can only be made in order: a few in memory, and more in a temporary file.

use std::{
    io::{Read, Seek, SeekFrom, Write},
    ops::Range,
    sync::{Arc, Mutex, PoisonError},
};

use meas_core::{Error, Result, Series, Source};
use tempfile::SpooledTempFile;

use crate::interleaved::Interleaving;

const MOST_IN_MEMORY: usize = 4 << 20;
/// The most that is read back at once.
const FETCH_BYTES: usize = 1 << 18;

pub(crate) struct Spool {
    interleaving: Interleaving,
    file: Arc<Mutex<SpooledTempFile>>,
    rows: u64,
}

impl Spool {
    pub(crate) fn new(interleaving: Interleaving) -> Self {
        let file = Arc::new(Mutex::new(SpooledTempFile::new(MOST_IN_MEMORY)));
        Self { interleaving, file, rows: 0 }
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows
    }

    /// Appends whole rows of little-endian samples. Nothing may have been read back yet.
    pub(crate) fn push(&mut self, rows: &[u8]) -> Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(rows)
            .map_err(|error| Error::from(error).within("a temporary file for the samples"))?;
        self.rows += (rows.len() / self.interleaving.row_bytes()) as u64;
        Ok(())
    }

    /// One channel's stored samples.
    pub(crate) fn column(&self, index: usize) -> Series {
        let column = Column { interleaving: self.interleaving, file: self.file.clone(), index };
        Series::lazy(column, self.interleaving.sample_type, self.rows)
    }
}

struct Column {
    interleaving: Interleaving,
    file: Arc<Mutex<SpooledTempFile>>,
    index: usize,
}

impl Source for Column {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let row_bytes = self.interleaving.row_bytes();
        let rows = (range.end - range.start).min(FETCH_BYTES.div_ceil(row_bytes) as u64);
        let mut bytes = vec![0; rows as usize * row_bytes];
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(range.start * row_bytes as u64))?;
        file.read_exact(&mut bytes)?;
        Ok(self.interleaving.column(&bytes.into(), self.index))
    }
}
