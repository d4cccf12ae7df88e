//! Gets a file's bytes, by mapping it or by reading it.

use std::{
    fs::File,
    io::{self, Read, Seek},
    path::Path,
};

use bytes::Bytes;

use crate::Result;

/// Up to this size, a plain read is faster than setting up a mapping.
const SMALL_FILE_BYTES: u64 = 256 << 10;

/// Maps a file into memory, so that only the parts that are used get read.
///
/// Small files, pipes and files that cannot be mapped are read instead. A file may grow while it is
/// mapped; the part added later is not seen. If another program shortens it, touching the lost part
/// ends this process with a bus error: use [`read`] where that can happen.
///
/// # Errors
///
/// If the path is a folder, or the file cannot be opened or read.
pub fn map(path: impl AsRef<Path>) -> Result<Bytes> {
    map_above(path, SMALL_FILE_BYTES)
}

/// Like [`map`], for files of more than `bytes`. Not part of the stable interface.
///
/// # Errors
///
/// As [`map`].
#[doc(hidden)]
pub fn map_above(path: impl AsRef<Path>, bytes: u64) -> Result<Bytes> {
    let (file, size) = open(path.as_ref())?;
    if size > bytes { map_or_read(file, size) } else { read_whole(file, size) }
}

/// Maps the whole of a file that is open, and may have no name. Not part of the stable interface.
///
/// A temporary file with no name goes with its mapping, while Windows may refuse to remove a named one.
///
/// # Errors
///
/// If the file cannot be read.
#[doc(hidden)]
pub fn map_open(mut file: File) -> Result<Bytes> {
    let size = file.metadata()?.len();
    file.rewind()?;
    map_or_read(file, size)
}

fn map_or_read(file: File, size: u64) -> Result<Bytes> {
    // SAFETY: the mapping is read-only, and parsers check every length that they take from it. No
    // program can rule out that another one changes the file; the doc comment of `map` states that risk.
    #[allow(unsafe_code)]
    match unsafe { memmap2::Mmap::map(&file) } {
        Ok(mapping) => Ok(Bytes::from_owner(mapping)),
        Err(_) => read_whole(file, size),
    }
}

/// Reads a whole file into memory, so that later changes to the file do not matter.
///
/// # Errors
///
/// As [`map`], or if there is not the memory.
pub fn read(path: impl AsRef<Path>) -> Result<Bytes> {
    let (file, size) = open(path.as_ref())?;
    read_whole(file, size)
}

fn open(path: &Path) -> io::Result<(File, u64)> {
    // Windows refuses to open a folder, with a message about permissions.
    let folder = || io::Error::new(io::ErrorKind::IsADirectory, "this is a folder, not a file");
    let file = File::open(path).map_err(|error| match error.kind() {
        _ if path.is_dir() => folder(),
        // Windows says so of a wildcard that matched nothing.
        io::ErrorKind::InvalidFilename if cfg!(windows) => {
            io::Error::new(io::ErrorKind::NotFound, "no file has such a name")
        }
        _ => error,
    })?;
    let metadata = file.metadata()?;
    if metadata.is_dir() { Err(folder()) } else { Ok((file, metadata.len())) }
}

fn read_whole(file: File, size: u64) -> Result<Bytes> {
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))
        .map_err(io::Error::from)?;
    // `take` keeps the standard library from asking for the size again.
    file.take(u64::MAX).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}
