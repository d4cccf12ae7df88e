//! Finds the inputs in folders.

use std::{
    collections::HashSet,
    ffi::OsStr,
    fs,
    io::{self, Read},
    path::{Path, PathBuf, is_separator},
};

use meas_core::{Error, Warning, warnings::warning_for};
use walkdir::{DirEntry, WalkDir};

use crate::{
    failure::Failure,
    formats::{
        TABLE,
        entry::{Entry, PREFIX_BYTES, Reader, Role, Scan, has_extension},
    },
};

/// The files that some paths stand for.
#[derive(Clone, Debug, Default)]
pub struct Found {
    paths: Vec<PathBuf>,
    /// Each path below the folder that was named, or its bare name.
    pub(crate) relative: Vec<PathBuf>,
    passed_over: usize,
    warnings: Vec<Warning>,
}

impl Found {
    /// Takes named files as they are, and from each folder, with all below it, its recordings. From
    /// one that has none it takes the tables and sounds, so earlier exports are not read again.
    ///
    /// Hidden files are left out. Links are followed, to each folder once, unless they lead to
    /// one above the folder that was named.
    ///
    /// # Errors
    ///
    /// If there is no path, or a folder cannot be read or holds nothing that can be.
    pub fn in_paths(paths: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        Self::for_output(paths, None, None)
    }

    /// Like [`in_paths`](Self::in_paths), but takes tables and sounds beside recordings too.
    ///
    /// # Errors
    ///
    /// As for [`in_paths`](Self::in_paths).
    pub fn all_in_paths(paths: &[impl AsRef<Path>]) -> Result<Self, Failure> {
        Self::find(paths, None, &[Role::Sound, Role::Table])
    }

    /// Leaves out the `output`, and also takes what its `format` is made from.
    pub(crate) fn for_output(
        paths: &[impl AsRef<Path>],
        output: Option<&Path>,
        format: Option<&Entry>,
    ) -> Result<Self, Failure> {
        let source = format.and_then(|entry| entry.writer.as_ref()?.made_from);
        Self::find(paths, output, source.as_slice())
    }

    fn find(
        paths: &[impl AsRef<Path>],
        output: Option<&Path>,
        also: &[Role],
    ) -> Result<Self, Failure> {
        let mut found = Self::default();
        // A wildcard names both files of a pair.
        let named_companions: HashSet<PathBuf> = paths
            .iter()
            .flat_map(|path| companions_of(path.as_ref()))
            .map(|path| folded(&path))
            .collect();
        for path in paths.iter().map(AsRef::as_ref) {
            if path.is_dir() {
                found.add_folder(path, output, also)?;
            } else if !named_companions.contains(&folded(path)) {
                let name = path.file_name().filter(|name| *name != "-");
                found.relative.push(name.unwrap_or("stdin".as_ref()).into());
                found.paths.push(path.to_owned());
            }
        }
        if found.paths.is_empty() { Err(Failure::usage("there is no input")) } else { Ok(found) }
    }

    /// The files, in the order given, and within a folder by name.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// How many files in the folders were of other kinds.
    pub fn passed_over(&self) -> usize {
        self.passed_over
    }

    /// Which links in the folders were not followed, and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn add_folder(
        &mut self,
        folder: &Path,
        output: Option<&Path>,
        also: &[Role],
    ) -> Result<(), Failure> {
        let all = with_roles(walk(folder, output, &mut self.warnings)?);
        let is_first_choice = |role: Role| role == Role::Recording || also.contains(&role);
        let has_first_choice = all.iter().any(|(_, role)| role.is_some_and(is_first_choice));
        let before = self.paths.len();
        for (path, role) in all {
            if role.is_some_and(|role| is_first_choice(role) || !has_first_choice) {
                self.relative.push(path.strip_prefix(folder).unwrap_or(&path).to_owned());
                self.paths.push(path);
            } else {
                self.passed_over += 1;
            }
        }
        if self.paths.len() == before {
            let links: String = self.warnings.iter().map(|one| format!("; {one}")).collect();
            let cause = format!("this folder holds no file that can be converted{links}");
            return Err(Failure::new(folder, Error::invalid(cause)));
        }
        Ok(())
    }
}

/// The files below `folder` in order of name, without hidden ones and without the output.
fn walk(
    folder: &Path,
    output: Option<&Path>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<PathBuf>, Failure> {
    let real_output = output.and_then(|output| fs::canonicalize(output).ok());
    let output_name = real_output.as_deref().and_then(Path::file_name).map(folded);
    let is_output = |entry: &DirEntry| {
        (Some(folded(entry.file_name())) == output_name || entry.path_is_symlink())
            && output.is_some_and(|out| same_file::is_same_file(entry.path(), out).unwrap_or(false))
    };
    let root = fs::canonicalize(folder).map_err(|error| Failure::new(folder, error))?;
    let mut visited = HashSet::from([root.clone()]);
    let (mut leading_up, mut leading_nowhere) = (Vec::new(), Vec::new());
    let is_above_root = |real: &Path| real != root && root.starts_with(real);
    let is_wanted = |entry: &DirEntry| {
        if entry.depth() == 0 {
            return true;
        }
        if is_output(entry) || is_hidden(entry.file_name()) || is_marked_hidden(entry) {
            return false;
        }
        if !entry.file_type().is_dir() {
            return true;
        }
        let Ok(real) = fs::canonicalize(entry.path()) else { return false };
        // A folder is reached under its own name if it can be, and else by the first link.
        let has_own_way = real.strip_prefix(&root).is_ok_and(|way| !way.iter().any(is_hidden));
        !(entry.path_is_symlink() && has_own_way) && visited.insert(real)
    };
    let mut paths = Vec::new();
    let walker = WalkDir::new(folder).follow_links(true).sort_by_file_name();
    for entry in walker.into_iter().filter_entry(is_wanted) {
        match entry {
            Ok(entry) if entry.file_type().is_file() => paths.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                if path.is_symlink() && !path.exists() {
                    if !path.file_name().is_some_and(is_hidden) {
                        leading_nowhere.push(path.display().to_string());
                    }
                } else if error.loop_ancestor().is_none() {
                    return Err(Failure::new(path, io::Error::from(error)));
                } else if fs::canonicalize(&path).is_ok_and(|real| is_above_root(&real)) {
                    // The walker counts this as a loop too, but files may lie beyond it.
                    leading_up.push(path.display().to_string());
                }
            }
        }
    }
    for (what, links) in [
        ("passed over links to a folder above the input", leading_up),
        ("passed over links that lead nowhere", leading_nowhere),
    ] {
        warnings.extend(warning_for(what, links.iter().map(String::as_str)));
    }
    paths.sort_unstable_by(|a, b| with_slashes(a).cmp(with_slashes(b)));
    Ok(paths)
}

/// So that every system has the same order: a slash sorts before digits, and a backslash after.
fn with_slashes(path: &Path) -> impl Iterator<Item = u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|&byte| if is_separator(byte.into()) { b'/' } else { byte })
}

/// One spelling for all that name the same file on Windows, which ignores case.
pub(crate) fn folded(path: &(impl AsRef<Path> + ?Sized)) -> PathBuf {
    match path.as_ref().to_str() {
        Some(text) if cfg!(windows) => text.to_lowercase().into(),
        _ => path.as_ref().to_owned(),
    }
}

/// Windows keeps such folders on every drive and memory card, and lets nobody read them.
#[cfg(windows)]
fn is_marked_hidden(entry: &DirEntry) -> bool {
    use std::os::windows::fs::MetadataExt;

    const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
    entry.metadata().is_ok_and(|found| found.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0)
}

#[cfg(not(windows))]
fn is_marked_hidden(_: &DirEntry) -> bool {
    false
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

fn readers() -> impl Iterator<Item = (&'static Entry, &'static Reader)> {
    TABLE.iter().filter_map(|entry| Some((*entry, entry.reader.as_ref()?)))
}

/// The files beside `path` that are opened along with it.
pub(crate) fn companions_of(path: &Path) -> Vec<PathBuf> {
    let extensions = readers()
        .filter(|(entry, reader)| !reader.companions.is_empty() && is_named_as(entry, reader, path))
        .flat_map(|(_, reader)| reader.companions);
    let spellings = extensions.flat_map(|one| [one.to_string(), one.to_uppercase()]);
    let beside = spellings.map(|extension| path.with_extension(extension));
    beside.filter(|path| path.is_file() && role_by_signature(path).is_none()).collect()
}

fn is_named_as(entry: &Entry, reader: &Reader, path: &Path) -> bool {
    entry.has_extension_of(path)
        && reader.is_own.is_none_or(|is_own| prefix_of(path).is_some_and(|it| is_own(path, &it)))
}

/// What each file is to its owner, if it can be read. The second file of a pair is left out.
fn with_roles(paths: Vec<PathBuf>) -> Vec<(PathBuf, Option<Role>)> {
    // Windows writes `.CFG` beside `.dat`.
    let key = |path: &Path| path.to_string_lossy().to_lowercase();
    let mut companions = HashSet::new();
    for (entry, reader) in readers().filter(|(_, reader)| !reader.companions.is_empty()) {
        for path in paths.iter().filter(|path| entry.has_extension_of(path)) {
            companions.extend(reader.companions.iter().map(|one| key(&path.with_extension(one))));
        }
    }
    let with_role = |path: PathBuf| {
        if companions.contains(&key(&path)) {
            // A FAMOS `.dat` may lie beside some other program's `.cfg`.
            return role_by_signature(&path).map(|role| (path, Some(role)));
        }
        let role = role_by_extension(&path).or_else(|| role_by_signature(&path));
        Some((path, role))
    };
    paths.into_iter().filter_map(with_role).collect()
}

fn role_by_extension(path: &Path) -> Option<Role> {
    let name = if has_extension(path, &["gz"]) { Path::new(path.file_stem()?) } else { path };
    let mut readers = readers().filter(|(_, reader)| name == path || reader.role == Role::Table);
    let found = readers
        .find(|(entry, reader)| reader.scan != Scan::Signature && is_named_as(entry, reader, name));
    found.map(|(_, reader)| reader.role)
}

/// A file that cannot be read and has no telling name is passed over with the others.
fn prefix_of(path: &Path) -> Option<Vec<u8>> {
    let mut prefix = Vec::new();
    fs::File::open(path).and_then(|file| file.take(PREFIX_BYTES).read_to_end(&mut prefix)).ok()?;
    Some(prefix)
}

fn role_by_signature(path: &Path) -> Option<Role> {
    let prefix = prefix_of(path)?;
    let found = readers()
        .find(|(_, reader)| reader.scan != Scan::Extension && (reader.has_signature)(&prefix));
    found.map(|(_, reader)| reader.role)
}
