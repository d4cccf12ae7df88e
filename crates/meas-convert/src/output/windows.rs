//! What Windows asks of an output: a name that it allows, and an old file that nobody holds.
//!
//! The rules for names are built everywhere, so that they are tested everywhere.

#[cfg(windows)]
use std::{
    fs::{self, File},
    os::windows::fs::OpenOptionsExt,
};
use std::{
    io,
    path::{Component, Path, PathBuf},
};

/// Windows' `/dev/null`.
pub(super) fn is_null_device(path: &Path) -> bool {
    ["NUL", r"\\.\NUL"].iter().any(|name| path.as_os_str().eq_ignore_ascii_case(name))
}

/// Before Windows 11, an extension makes no difference: `aux.csv` is the device too.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end_matches(' ').to_ascii_uppercase();
    match stem.strip_prefix("COM").or(stem.strip_prefix("LPT")) {
        Some(port) => port.parse().is_ok_and(|digit: char| "123456789¹²³".contains(digit)),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*stem),
    }
}

/// A colon gives no error: what follows it names a hidden stream inside another file.
fn is_forbidden(letter: char) -> bool {
    letter < ' ' || "<>:\"|?*".contains(letter)
}

fn fault_of(name: &str) -> Option<String> {
    if let Some(letter) = name.chars().find(|letter| is_forbidden(*letter)) {
        Some(format!("Windows allows no {letter:?} in a name"))
    } else if name.ends_with(['.', ' ']) {
        Some(format!("Windows would drop the end of {name:?}"))
    } else {
        is_device(name).then(|| format!("Windows takes {name:?} for a device"))
    }
}

/// Fails if the file, or a folder that is yet to be made, would not get the name that it is given.
pub(super) fn check_names(path: &Path) -> io::Result<()> {
    let fault = |path: &Path| fault_of(&path.file_name()?.to_string_lossy());
    let faults = path.ancestors().filter_map(|path| fault(path).filter(|_| !path.is_dir()));
    faults.last().map_or(Ok(()), |fault| {
        Err(io::Error::new(io::ErrorKind::InvalidFilename, format!("{fault}; choose another name")))
    })
}

/// For a path that the user did not give: `aux.csv` becomes `aux_.csv`.
pub(crate) fn with_usable_names(path: &Path) -> PathBuf {
    let usable = |name: &str| {
        let mut name = name.replace(is_forbidden, "_");
        if is_device(&name) {
            name.insert(name.find('.').unwrap_or(name.len()), '_');
        }
        if name.ends_with(['.', ' ']) {
            name.push('_');
        }
        name
    };
    let part = |part: Component| match (part, part.as_os_str().to_str()) {
        (Component::Normal(_), Some(name)) => usable(name).into(),
        _ => part.as_os_str().to_owned(),
    };
    path.components().map(part).collect()
}

/// The right to rename or remove a file.
#[cfg(windows)]
const DELETE: u32 = 0x0001_0000;

/// Fails if the file could not be replaced, before the work is done or half of a pair is gone.
#[cfg(windows)]
pub(super) fn check_not_in_use(path: &Path) -> io::Result<()> {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match File::options().access_mode(DELETE).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Err(io::Error::new(
            io::ErrorKind::ResourceBusy,
            "another program has this file open; close it there, or choose another name",
        )),
        _ => Ok(()),
    }
}

/// Gets past the `refusal` to rename over a file that is mapped or read-only, as Unix would.
///
/// Such a file can still be renamed. It steps aside, and goes when its last user closes it.
#[cfg(windows)]
pub(super) fn replace_mapped(new: &Path, target: &Path, refusal: io::Error) -> io::Result<()> {
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
    let aside = new.with_extension("old");
    if refusal.kind() != io::ErrorKind::PermissionDenied
        || !target.is_file()
        || fs::rename(target, &aside).is_err()
    {
        return Err(refusal);
    }
    if let Err(error) = fs::rename(new, target) {
        fs::rename(&aside, target).map_err(|_| {
            io::Error::new(error.kind(), format!("{error}; the old file is {}", aside.display()))
        })?;
        return Err(error);
    }
    let remove = || {
        let mut permissions = fs::metadata(&aside)?.permissions();
        #[allow(clippy::permissions_set_readonly_false, reason = "on Windows it is one flag")]
        permissions.set_readonly(false);
        fs::set_permissions(&aside, permissions)?;
        File::options().access_mode(DELETE).custom_flags(FILE_FLAG_DELETE_ON_CLOSE).open(&aside)
    };
    // The output is in its place, so an old file that will not go is no failure.
    let _ = remove();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_refused_exactly_where_it_would_be_changed() {
        for (name, usable) in [
            ("CON", "CON_"),
            ("nul.csv", "nul_.csv"),
            ("Com1.tar.gz", "Com1_.tar.gz"),
            ("aux .csv", "aux _.csv"),
            ("lpt².csv", "lpt²_.csv"),
            ("run./a.csv ", "run._/a.csv _"),
            ("prn/12:30?.csv", "prn_/12_30_.csv"),
            ("../com10.csv", "../com10.csv"),
            ("console/a.con", "console/a.con"),
            (".nul/com.csv", ".nul/com.csv"),
        ] {
            assert_eq!(with_usable_names(name.as_ref()), Path::new(usable));
            assert_eq!(check_names(name.as_ref()).is_ok(), name == usable, "{name}");
            assert!(check_names(usable.as_ref()).is_ok(), "{usable}");
        }
    }
}
