//! COMTRADE's `.cfg` and `.dat`, the one case in which a recording is more than one file.

use std::path::Path;

use comtrade::{Files, Structure};
use meas_core::{Bytes, ReadOptions, Result, first_difference};

use crate::{Options, is_recognised};

/// A signature counts for more than a name: a FAMOS `.dat` may lie beside a `.cfg`.
pub(crate) fn locate(path: &Path, bytes: &Bytes, options: &Options) -> Result<Option<Files>> {
    if is_recognised(bytes) {
        Ok(None)
    } else {
        Files::locate(path, bytes, |path| options.load(path))
    }
}

pub(crate) fn exact_difference(files: &Files, options: &ReadOptions) -> Result<Option<String>> {
    let structure = Structure::parse_files(files, options)?;
    for (part, bytes) in files.iter() {
        if let Some(offset) = first_difference(bytes, |out| structure.write_part(part, out))? {
            return Ok(Some(format!("first difference at byte {offset} of {part}")));
        }
    }
    Ok(None)
}
