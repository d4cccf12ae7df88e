//! Edits COMTRADE field by field, in its `.cfg` and `.dat` or its `.cff`.

use std::{path::Path, rc::Rc};

use meas_core::{Error, Result, names};
use meas_formats::{File, comtrade::Structure};

use crate::changes::{Changes, channels, positions, unknown_property};
use crate::edited::{Content, Edited};

/// Makes the changes.
///
/// # Errors
///
/// If the file is of another format, a name matches nothing, or the format cannot hold a change.
pub fn edit(file: &File, changes: &Changes, output: &Path) -> Result<Edited> {
    changes.refuse_limits(file)?;
    let all = file.recording().channels();
    let mut structure = match file.pair() {
        Some(files) => Structure::parse_files(files, file.options().read())?,
        None => Structure::parse(file.bytes().clone(), file.options().read())?,
    };
    let about = |position: usize| {
        move |error: Error| error.within(format!("channel {:?}", all[position].name()))
    };
    for (key, text) in &changes.properties {
        match key.as_str() {
            names::LOCATION | "station" => structure.set_station(text)?,
            names::INSTRUMENT | "device" => structure.set_device(text)?,
            _ => return Err(unknown_property(file, key, &[names::LOCATION, names::INSTRUMENT])),
        }
    }
    for (pattern, unit) in &changes.units {
        for position in positions(file, &channels(file, pattern)?) {
            structure.set_unit(position, unit).map_err(about(position))?;
        }
    }
    for (position, name) in changes.new_names(file)?.into_iter().enumerate() {
        if let Some(name) = name {
            structure.rename_channel(position, name).map_err(about(position))?;
        }
    }
    let (dropped, mut warnings) = (changes.dropped(file)?, Vec::new());
    // From the end, since the later channels move up.
    for position in (0..all.len()).rev().filter(|&position| dropped.contains(all[position].id())) {
        warnings.extend(structure.remove_channel(position).map_err(about(position))?);
    }
    warnings.dedup();

    let is_named =
        |extension| output.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if is_named("cff") || (file.pair().is_none() && !is_named("cfg") && !is_named("dat")) {
        return Ok(Edited::single(warnings, move |out| structure.write(out)));
    }
    let structure = Rc::new(structure);
    let parts = structure.parts().into_iter().map(|part| {
        let structure = structure.clone();
        let content: Content = Box::new(move |out| structure.write_part(part, out));
        (Some(part.extension()), content)
    });
    Ok(Edited { parts: parts.collect(), warnings })
}
