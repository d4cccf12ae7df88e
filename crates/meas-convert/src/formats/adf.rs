//! Albér ADF.

use meas_core::{
    Channel, Error, Properties, Recording, Result, Setting, Warning, names, warnings::warning_for,
};
use meas_formats::{
    Format, Model,
    adf::{self, Sheet},
};

use super::{
    entry::{Entry, Reader, Scan, Writer},
    plan::Plan,
    request::Request,
};
use crate::input::Input;

pub(super) const ADF: Entry = Entry {
    name: "adf",
    title: "ADF",
    extensions: &["adf"],
    reader: Some(Reader {
        has_signature: adf::sniff,
        // Old Word and Excel files begin the same way.
        scan: Scan::Extension,
        settings: &[Setting::Encoding, Setting::AdfScale, Setting::TemperatureUnit],
        ..Reader::NATIVE
    }),
    writer: Some(Writer {
        edit: Some(meas_edit::adf::edit),
        settings: &[Setting::AdfScale, Setting::TemperatureUnit],
        ..Writer::new(plan)
    }),
};

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    if let Some(copy) = request.copy(Format::Adf) {
        return Ok(copy);
    }
    let (mut files, mut tables, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    for (input, part) in parts(request) {
        let model = input.and_then(|own| as_adf(own.file()?.model()));
        if let Some((model, input)) = model.zip(input) {
            if is_all_of(&part, input.recording()) {
                files.push(model.clone());
                continue;
            }
            let lost = "only the chosen readings are carried over, and not limits or other streams";
            warnings.push(Warning::new(lost));
        }
        let name = input.filter(|_| request.dataset.is_merged()).map_or("", Input::name);
        tables.push((name, part));
    }
    warnings.dedup();
    let mut sheet = None;
    if !tables.is_empty() {
        let sheet = sheet.insert(Sheet::for_storing(&tables, request.read.formats().adf())?);
        warnings.extend_from_slice(sheet.warnings());
    }
    let model = match sheet {
        Some(sheet) if files.is_empty() => sheet.model().clone(),
        sheet => joined(files, sheet, &stated_properties(request), &mut warnings)?,
    };
    Ok(Plan::plain(move |out| model.write(out)).with_warnings(warnings))
}

/// The files with all that they have, the `stated` properties, and the sheet's readings.
fn joined(
    files: Vec<adf::Model>,
    sheet: Option<Sheet>,
    stated: &Properties,
    warnings: &mut Vec<Warning>,
) -> Result<adf::Model> {
    let known: Vec<Warning> = files.iter().flat_map(|own| own.warnings().to_vec()).collect();
    let mut model = adf::Model::merge(files)?;
    warnings.extend(model.warnings().iter().filter(|own| !known.contains(own)).cloned());
    warnings.extend(set_properties(&mut model, stated, sheet.is_some())?);
    if let Some(sheet) = sheet {
        warnings.extend(model.add_sheet(sheet)?);
    }
    Ok(model)
}

fn as_adf(model: &Model) -> Option<&adf::Model> {
    if let Model::Adf(model) = model { Some(model) } else { None }
}

/// What the dataset has of each input, since each table has its own title and its own units.
fn parts<'a>(request: &Request<'a>) -> Vec<(Option<&'a Input>, Recording)> {
    let whole = request.recording();
    if request.inputs.len() < 2 {
        return vec![(request.inputs.first(), whole.clone())];
    }
    let mut parts = Vec::new();
    for (position, input) in request.inputs.iter().enumerate() {
        // Merging puts the input's position before each id.
        let prefix = format!("{position}:");
        let channels = whole.channels().iter().filter(|own| own.id().starts_with(&prefix));
        let mut properties = input.recording().properties().clone();
        for (name, value) in whole.properties().iter() {
            properties.set(name.to_owned(), value.clone());
        }
        let part = input.recording().clone().with_channels(channels.cloned().collect());
        if !part.channels().is_empty() || input.recording().channels().is_empty() {
            parts.push((Some(input), part.with_properties(properties)));
        }
    }
    parts
}

fn is_all_of(part: &Recording, whole: &Recording) -> bool {
    let size = |own: &Recording| {
        (own.channels().len(), own.channels().iter().map(Channel::len).sum::<u64>())
    };
    size(part) == size(whole)
}

/// Those that the user set. An ADF file has no other but its note, and a merge keeps what all share.
fn stated_properties(request: &Request) -> Properties {
    let all = request.recording().properties().iter();
    let stated =
        all.filter(|(_, value)| request.has_overrides && value.as_str() != Some(adf::UNCONFIRMED));
    stated.map(|(name, value)| (name.to_owned(), value.clone())).collect()
}

/// A stated battery is the one that the tables and the other properties are of. With no table, it is
/// the only battery's new name.
fn set_properties(
    model: &mut adf::Model,
    stated: &Properties,
    has_sheets: bool,
) -> Result<Option<Warning>> {
    let mut positions = 0..model.batteries().len();
    if let Some(name) = stated.text(names::BATTERY) {
        if !has_sheets && model.position_of(name).is_none() {
            if positions.len() != 1 {
                return Err(Error::invalid(format!(
                    "the file's batteries cannot all be named {name:?}"
                )));
            }
            model.rename_battery(0, name)?;
        }
        positions = model.position_of(name).map_or(0..0, |position| position..position + 1);
    }
    let mut unknown = Vec::new();
    for (name, value) in stated.iter().filter(|(name, _)| *name != names::BATTERY) {
        for battery in &mut model.batteries_mut()[positions.clone()] {
            if meas_edit::adf::set(battery, name, &value.to_string()).transpose()?.is_none() {
                unknown.push(name);
                break;
            }
        }
    }
    Ok(warning_for("ADF has no place for these properties", unknown))
}
