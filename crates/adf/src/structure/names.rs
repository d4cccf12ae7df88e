//! The names of entries: those that ADF fixes, and the container's rules (MS-CFB 2.6.1 and 2.6.4).

use meas_core::{Error, Result};

pub(crate) const CELLCORDER: &str = "CellCorder";
pub(crate) const HEADER: &str = "Header";
pub(crate) const BOUNDS: &str = "Bounds";
pub(crate) const COMMENTS: &str = "Comments";
pub(crate) const DATA: &str = "Data";
pub(crate) const USER_DEFS: &str = "UserDefs";

/// Fails unless the container can hold this name, and cfb can tell it from a step in a path.
pub(crate) fn check_name(name: &str) -> Result<()> {
    let rule = match name {
        "" | "." | ".." => "be empty, \".\" or \"..\"",
        _ if name.encode_utf16().count() > 31 => "have more than 31 characters",
        _ if name.contains(['/', '\\', ':', '!']) => "contain /, \\, : or !",
        _ => return Ok(()),
    };
    Err(Error::invalid(format!("a name in an ADF file cannot {rule}, found {name:?}")))
}

/// A name in the form in which the container compares it.
pub(crate) fn folded(name: &str) -> String {
    name.chars().map(fold).collect()
}

pub(super) fn fold(letter: char) -> char {
    let mut upper = letter.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(letter) } else { letter }
}
