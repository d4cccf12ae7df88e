//! Edits the headers, limits, comments and sets of an ADF file's batteries.

use std::{ops::Range, path::Path};

use meas_core::{Error, Result, warnings::some_of};
use meas_formats::{
    File, Model,
    adf::{self, Battery},
};

use crate::changes::{Changes, cannot_hold, owner_and_name, unknown_property};
use crate::edited::Edited;

const PROPERTIES: [&str; 5] = ["battery", "location", "model", "installed", "comments"];

/// Makes the changes.
///
/// # Errors
///
/// If the file is of another format, a name matches nothing, or the format cannot hold a change.
pub fn edit(file: &File, changes: &Changes, _: &Path) -> Result<Edited> {
    let Model::Adf(model) = file.model() else { return Err(Error::invalid("expected ADF")) };
    if let Some((name, _)) = changes.units.first() {
        return Err(cannot_hold(file, &format!("a unit of {name:?}"), "its units are fixed"));
    }
    let mut model = model.clone();
    for name in &changes.drops {
        drop_set(&mut model, name)?;
    }
    for limits in &changes.limits {
        for position in batteries(&model, limits.battery.as_deref())? {
            let battery = &mut model.batteries_mut()[position];
            battery.set_limits(limits.quantity, limits.values, file.options().adf())?;
        }
    }
    // Renaming sorts the batteries anew, so it comes last.
    let mut renames = changes.renames.clone();
    for (key, text) in &changes.properties {
        let (owner, name) = owner_and_name(key);
        for position in batteries(&model, owner)? {
            let battery = &mut model.batteries_mut()[position];
            if name == "battery" {
                renames.push((battery.name().to_owned(), text.clone()));
            } else {
                set(battery, name, text)
                    .ok_or_else(|| unknown_property(file, name, &PROPERTIES))??;
            }
        }
    }
    for (old, new) in renames {
        model.rename_battery(batteries(&model, Some(&old))?.start, &new)?;
    }
    Ok(Edited::single(Vec::new(), move |out| model.write(out)))
}

/// Removes the set of readings `NAME` or `BATTERY/NAME`, so that a corrected sheet can take its place.
fn drop_set(model: &mut adf::Model, wanted: &str) -> Result<()> {
    let mut sets = Vec::new();
    for (position, battery) in model.batteries().iter().enumerate() {
        for set in battery.readings().iter().rev() {
            let id = format!("{}/{}", battery.name(), set.name());
            sets.push((id, position, set.name().to_owned()));
        }
    }
    let found = Vec::from_iter(sets.iter().filter(|(id, _, name)| id == wanted || name == wanted));
    let cause = match &found[..] {
        [(_, position, name)] => {
            model.batteries_mut()[*position].remove_readings(name);
            return Ok(());
        }
        [] if sets.is_empty() => "the file has no readings".to_owned(),
        [] => {
            let known = some_of(sets.iter().map(|(id, ..)| id.as_str()));
            format!("only a whole set of readings can go, and the file has {known}")
        }
        several => format!("it may be {}", some_of(several.iter().map(|(id, ..)| id.as_str()))),
    };
    Err(Error::unsupported(format!("ADF cannot drop {wanted:?}: {cause}")))
}

/// Sets a property of a battery. `None` if it has no such property.
pub fn set(battery: &mut Battery, name: &str, text: &str) -> Option<Result<()>> {
    Some(match name {
        "location" => battery.set_location(text),
        "model" => battery.set_model(text),
        "installed" => text.parse().and_then(|date| battery.set_installed(date)),
        "comment" | "comments" => battery.set_comments(text),
        _ => return None,
    })
}

/// The position of the battery with this name, or those of all.
fn batteries(model: &adf::Model, name: Option<&str>) -> Result<Range<usize>> {
    let all = model.batteries();
    match (name, name.and_then(|name| model.position_of(name))) {
        _ if all.is_empty() => Err(Error::invalid("the file has no battery")),
        (None, _) => Ok(0..all.len()),
        (_, Some(position)) => Ok(position..position + 1),
        (Some(name), None) => {
            let known = some_of(all.iter().map(Battery::name));
            Err(Error::invalid(format!("no battery is named {name:?}; the file has {known}")))
        }
    }
}
