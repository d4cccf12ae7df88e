//! Writes outputs so that a failed or interrupted run leaves the old file as it was, and no half file.

mod destination;
mod stream;
pub(crate) mod windows;

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError, RwLock},
};

use meas_core::{Error, Result};
use tempfile::TempPath;

use self::{
    destination::Destination,
    stream::{buffered, to_stream},
};
use crate::failure::Failure;

/// The temporary files that exist now.
static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Shared while a result's files move to their places, so that an interrupt waits for the last.
static COMMITTING: RwLock<()> = RwLock::new(());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of outputs that are still being written, then calls `exit`.
///
/// For a handler of Ctrl-C. No output is begun or finished until `exit` returns.
pub fn discard_unfinished_outputs(exit: impl FnOnce()) {
    let _settled = COMMITTING.write();
    let paths = unfinished();
    for path in paths.iter() {
        // Nothing more can be done for a file that will not go.
        let _ = fs::remove_file(path);
    }
    exit();
}

/// Has `write` fill a temporary file, and renames that to `path` when it is whole.
///
/// `-` is standard output. Devices and pipes are written directly, and a link stays a link.
///
/// # Errors
///
/// If a file is in the way and `replace` is not set, or writing fails.
pub fn write_file<T>(
    path: impl AsRef<Path>,
    replace: bool,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
) -> Result<T> {
    let (result, staged) = Staged::write(path.as_ref(), replace, write)?;
    let _committing = COMMITTING.read();
    staged.commit()?;
    Ok(result)
}

/// Puts the files of one result in their places, and lists them in `written`.
///
/// The first is the sign that the result is done, and so appears last.
pub(crate) fn commit_all(
    files: Vec<(PathBuf, Staged)>,
    written: &mut Vec<PathBuf>,
) -> Result<(), Failure> {
    let _committing = COMMITTING.read();
    for (path, file) in files.into_iter().rev() {
        file.commit().map_err(|error| Failure::new(&path, error))?;
        written.insert(0, path);
    }
    Ok(())
}

/// Fails if a file that may not be replaced is in the way.
pub(crate) fn check_free(path: &Path, replace: bool) -> Result<()> {
    let is_replaced = || matches!(Destination::of(path), Ok(Destination::File(_)));
    if !replace && path.is_file() && is_replaced() { Err(in_the_way()) } else { Ok(()) }
}

/// Whether `path` is a descriptor, a device or a pipe, which takes one result under that very name.
pub(crate) fn is_stream(path: &Path) -> bool {
    Destination::of(path).is_ok_and(|found| !matches!(found, Destination::File(_)))
}

/// Makes a folder for outputs, with those above it.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    if cfg!(windows) {
        windows::check_names(path)?;
    }
    // Not the system's kind of error, which would suggest replacing what is there.
    fs::create_dir_all(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => io::Error::new(
            io::ErrorKind::NotADirectory,
            "a file, or a link that leads nowhere, is in the way of this folder",
        ),
        _ => error,
    })
}

fn in_the_way() -> Error {
    io::Error::new(io::ErrorKind::AlreadyExists, "the file exists already").into()
}

/// An output that is whole but not yet in its place. Dropping it removes it.
pub(crate) struct Staged {
    /// None for a stream or a device, which was written directly.
    temporary: Option<TempPath>,
    target: PathBuf,
    replace: bool,
}

impl Staged {
    pub(crate) fn write<T>(
        path: &Path,
        replace: bool,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<(T, Self)> {
        let mut staged = Self { temporary: None, target: path.to_owned(), replace };
        staged.target = match Destination::of(path)? {
            Destination::Stdout => return Ok((to_stream(io::stdout(), write)?, staged)),
            Destination::Stderr => return Ok((to_stream(io::stderr(), write)?, staged)),
            Destination::Direct(path) => {
                return Ok((buffered(File::options().append(true).open(path)?, write)?, staged));
            }
            Destination::File(path) => path,
        };
        let old = fs::metadata(&staged.target).ok();
        if old.is_some() && !replace {
            return Err(in_the_way());
        }
        #[cfg(windows)]
        if old.is_some() {
            windows::check_not_in_use(&staged.target)?;
        }
        let file = staged.create_temporary()?;
        let result = buffered(&file, write)?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
            // Only here could a power cut lose something that existed before.
            file.sync_all()?;
        }
        Ok((result, staged))
    }

    fn create_temporary(&mut self) -> io::Result<File> {
        let folder = self.target.parent().filter(|folder| !folder.as_os_str().is_empty());
        // Made by us, since tempfile's own are readable by their owner alone.
        let create = |path: &Path| {
            unfinished().insert(path.to_owned());
            File::create_new(path).inspect_err(|_| _ = unfinished().remove(path))
        };
        let made = tempfile::Builder::new()
            .prefix(".meas-")
            .suffix(".part")
            .make_in(folder.unwrap_or(".".as_ref()), create);
        let (file, temporary) = made
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => {
                    io::Error::new(error.kind(), "its folder does not exist")
                }
                _ => error,
            })?
            .into_parts();
        self.temporary = Some(temporary);
        Ok(file)
    }

    fn commit(mut self) -> Result<()> {
        let Some(temporary) = self.temporary.take() else { return Ok(()) };
        let path = temporary.to_path_buf();
        let moved = match self.replace {
            true => rename(temporary, &self.target),
            // This also fails on some file systems, and for long paths on Windows.
            false => temporary.persist_noclobber(&self.target).or_else(|failed| {
                if self.target.exists() {
                    Err(in_the_way())
                } else {
                    rename(failed.path, &self.target)
                }
            }),
        };
        unfinished().remove(&path);
        moved
    }
}

/// Not `TempPath::persist`, which on Windows fails for paths of 260 characters and more.
fn rename(mut temporary: TempPath, target: &Path) -> Result<()> {
    let renamed = fs::rename(&temporary, target);
    #[cfg(windows)]
    let renamed = renamed.or_else(|error| windows::replace_mapped(&temporary, target, error));
    temporary.disable_cleanup(renamed.is_ok());
    Ok(renamed?)
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            unfinished().remove(&**temporary);
        }
    }
}
