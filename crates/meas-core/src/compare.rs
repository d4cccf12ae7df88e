//! Compares what a writer produces with an original, without keeping a copy.

use std::io::{self, Write};

use crate::Result;

/// Runs `write` and gives the first offset at which its output differs from `original`.
///
/// # Errors
///
/// If `write` fails.
pub fn first_difference(
    original: &[u8],
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Option<u64>> {
    let mut comparer = Comparer { rest: original, differs: false };
    write(&mut comparer)?;
    let matched = (original.len() - comparer.rest.len()) as u64;
    Ok((comparer.differs || !comparer.rest.is_empty()).then_some(matched))
}

struct Comparer<'a> {
    rest: &'a [u8],
    differs: bool,
}

impl Write for Comparer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.differs {
            self.rest = self.rest.strip_prefix(bytes).unwrap_or_else(|| {
                self.differs = true;
                &self.rest[self.rest.iter().zip(bytes).take_while(|(a, b)| a == b).count()..]
            });
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
