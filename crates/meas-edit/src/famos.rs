//! Edits FAMOS and IMC3 key by key.

use std::path::Path;

use meas_core::{Error, Properties, Result, Value, names};
use meas_formats::{
    File,
    famos::{
        Structure,
        model::{Property, PropertyKind},
    },
};

use crate::changes::{Changes, channels, owner_and_name, positions};
use crate::edited::Edited;

/// What is to become of one channel.
#[derive(Clone, Default)]
struct Planned<'a> {
    unit: Option<&'a str>,
    properties: Vec<Property>,
}

/// Makes the changes.
///
/// # Errors
///
/// If the file is of another format, a name matches nothing, or the format cannot hold a change.
pub fn edit(file: &File, changes: &Changes, _: &Path) -> Result<Edited> {
    changes.refuse_limits(file)?;
    let all = file.recording().channels();
    let mut structure = Structure::parse(file.bytes().clone(), file.options().read())?;
    let mut planned = vec![Planned::default(); all.len()];
    for (pattern, unit) in &changes.units {
        for position in positions(file, &channels(file, pattern)?) {
            planned[position].unit = Some(unit);
        }
    }
    for (key, text) in &changes.properties {
        let (Some(pattern), name) = owner_and_name(key) else {
            structure.set_file_property(property(key, text, file.recording().properties())?)?;
            continue;
        };
        for position in positions(file, &channels(file, pattern)?) {
            planned[position].properties.push(property(name, text, all[position].properties())?);
        }
    }

    let (new_names, dropped) = (changes.new_names(file)?, changes.dropped(file)?);
    // From the end, so that the channels before each still have their names, and so that a CAN logger's
    // time channel goes after those that use it.
    for (position, own) in planned.into_iter().enumerate().rev() {
        let (name, is_dropped) = (all[position].name(), dropped.contains(all[position].id()));
        let nth = || all[..position].iter().filter(|other| other.name() == name).count();
        let apply = || {
            if is_dropped {
                return structure.edit_channel(name, nth())?.remove();
            }
            if let Some(unit) = own.unit {
                structure.edit_channel(name, nth())?.set_unit(unit)?;
            }
            for property in own.properties {
                structure.edit_channel(name, nth())?.set_property(property)?;
            }
            match new_names[position] {
                Some(new) => structure.edit_channel(name, nth())?.rename(new),
                None => Ok(()),
            }
        };
        apply().map_err(|error| error.within(format!("channel {name:?}")))?;
    }
    Ok(Edited::single(Vec::new(), move |out| structure.write(out)))
}

/// A property that is a number stays one.
fn property(name: &str, text: &str, old: &Properties) -> Result<Property> {
    const REALS: [&str; 4] =
        [names::NOMINAL, names::NOMINAL_FREQUENCY, names::BASE, names::TRANSDUCER_RATIO];
    let (is_real, is_integer) =
        (text.parse().is_ok_and(f64::is_finite), text.parse::<i64>().is_ok());
    let kind = match old.get(name) {
        _ if REALS.contains(&name) && !is_real => {
            return Err(Error::invalid(format!("{name} must be a number, not {text:?}")));
        }
        _ if REALS.contains(&name) => PropertyKind::Real,
        Some(Value::Integer(_)) if is_integer => PropertyKind::Integer,
        Some(Value::Integer(_) | Value::Real(_)) if is_real => PropertyKind::Real,
        _ => PropertyKind::Text,
    };
    Ok(Property::new(name, text).with_kind(kind))
}
