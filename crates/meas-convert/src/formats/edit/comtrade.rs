//! Edits COMTRADE field by field, in its `.cfg` and `.dat` or its `.cff`.

use std::{path::Path, rc::Rc};

use meas_core::{Error, Result, names};
use meas_formats::{File, comtrade::Structure};

use super::changes::{Changes, channels, positions, unknown_property};
use crate::formats::{
    entry::has_extension,
    plan::{Part, Plan},
};

pub(in crate::formats) fn edit<'a>(
    file: &'a File,
    changes: &'a Changes,
    output: &Path,
) -> Result<Plan<'a>> {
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

    let names_a_pair = has_extension(output, &["cfg", "dat"]);
    if has_extension(output, &["cff"]) || (file.pair().is_none() && !names_a_pair) {
        return Ok(Plan::plain(move |out| structure.write(out)).with_warnings(warnings));
    }
    let (structure, mut parts) = (Rc::new(structure), Vec::new());
    for kind in structure.parts() {
        let structure = structure.clone();
        let part = Part::new(move |out, _| structure.write_part(kind, out).map(|()| Vec::new()));
        parts.push(Part { extension: Some(kind.extension()), ..part });
    }
    Ok(Plan { parts, warnings, ..Plan::default() })
}
