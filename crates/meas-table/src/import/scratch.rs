//! Text that is made from a file: in memory while it is small, and in a temporary file beyond that.

use std::{fs::File, io::Write};

use meas_core::{Bytes, Result, input};

use super::spool::temporary_file_error;

pub(super) const MEMORY_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Scratch {
    tail: Vec<u8>,
    file: Option<File>,
    len: u64,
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
            none => none.insert(tempfile::tempfile().map_err(temporary_file_error)?),
        };
        file.write_all(&self.tail).map_err(temporary_file_error)?;
        self.tail.clear();
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Bytes> {
        let Some(mut file) = self.file.take() else { return Ok(self.tail.into()) };
        file.write_all(&self.tail).map_err(temporary_file_error)?;
        input::map_open(file)
    }
}
