//! Counts the bytes that are written, for lengths and links.

use std::io::{self, Write};

/// A writer that knows how much went through it.
#[derive(Debug)]
pub(crate) struct Counted<W> {
    out: W,
    pub(crate) count: u64,
}

impl<W> Counted<W> {
    pub(crate) fn new(out: W) -> Self {
        Self { out, count: 0 }
    }
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&written| self.count += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
