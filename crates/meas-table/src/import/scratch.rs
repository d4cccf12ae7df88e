//! Text that is made from a file: in memory while it is small, and in a temporary file beyond that.

use std::io::Write;

use meas_core::{Bytes, Result, input};
use tempfile::{NamedTempFile, TempPath};

use super::spool::temporary_file_error;

pub(super) const MEMORY_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Scratch {
    tail: Vec<u8>,
    file: Option<NamedTempFile>,
    len: u64,
}

/// Bytes, with the temporary file that they may be mapped from.
pub(super) struct Held {
    pub(super) bytes: Bytes,
    /// Dropped after the mapping, since Windows removes no mapped file.
    _file: Option<TempPath>,
}

impl From<Bytes> for Held {
    fn from(bytes: Bytes) -> Self {
        Self { bytes, _file: None }
    }
}

impl Scratch {
    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn push(&mut self, bytes: &[u8]) -> Result<()> {
        if self.tail.len() > MEMORY_BYTES {
            self.spill()?;
        }
        self.tail.extend_from_slice(bytes);
        self.len += bytes.len() as u64;
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(NamedTempFile::new().map_err(temporary_file_error)?),
        };
        file.write_all(&self.tail).map_err(temporary_file_error)?;
        self.tail.clear();
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Held> {
        let Some(mut file) = self.file.take() else { return Ok(Bytes::from(self.tail).into()) };
        file.write_all(&self.tail).map_err(temporary_file_error)?;
        let path = file.into_temp_path();
        Ok(Held { bytes: input::map(&path)?, _file: Some(path) })
    }
}
