//! What an output's path leads to.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::windows;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub(super) enum Destination {
    Stdout,
    Stderr,
    /// A device, a pipe, or a file that the caller has open already. It is written as it is.
    Direct(PathBuf),
    /// A file that is to be made or replaced, at the end of any links, which stay.
    File(PathBuf),
}

impl Destination {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path == "-" {
            return Ok(Self::Stdout);
        }
        if cfg!(windows) {
            if windows::is_null_device(path) {
                return Ok(Self::Direct(path.to_owned()));
            }
            windows::check_names(path)?;
        }
        let mut path = path.to_owned();
        // Link by link, since `/dev/stdout` passes through a descriptor on its way to a file.
        for _ in 0..MOST_LINKS {
            match descriptor(&path) {
                Some(1) => return Ok(Self::Stdout),
                Some(2) => return Ok(Self::Stderr),
                Some(_) => return Ok(Self::Direct(path)),
                None => {}
            }
            match fs::symlink_metadata(&path) {
                Ok(found) if found.is_symlink() => {
                    path = path.with_file_name(fs::read_link(&path)?)
                }
                Ok(found) if found.is_dir() => {
                    let cause = "this is a folder, and the result is one file; give it a name";
                    return Err(io::Error::new(io::ErrorKind::IsADirectory, cause));
                }
                Ok(found) if !found.is_file() => return Ok(Self::Direct(path)),
                _ => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}

/// The number of this process's descriptor that `path` names, as `/dev/fd/3` does.
fn descriptor(path: &Path) -> Option<u32> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(path.parent()?).ok()?;
    let is_own = |known: &str| fs::canonicalize(known).is_ok_and(|known| known == folder);
    ["/dev/fd", "/proc/self/fd"].into_iter().any(is_own).then_some(number)
}
