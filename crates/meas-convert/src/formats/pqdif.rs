//! PQDIF.

use std::collections::HashSet;

use meas_core::{Channel, Result, Setting, Warning, warnings::some_of};
use meas_formats::{Format, Model, pqdif};

use super::{
    entry::{Entry, Reader, Writer},
    plan::Plan,
    request::Request,
};

pub(super) const PQDIF: Entry = Entry {
    name: "pqdif",
    title: "PQDIF",
    extensions: &["pqd", "pqdif"],
    reader: Some(Reader {
        has_signature: pqdif::sniff,
        settings: &[Setting::Encoding, Setting::TransducerRatios],
        ..Reader::NATIVE
    }),
    writer: Some(Writer { edit: Some(meas_edit::pqdif::edit), ..Writer::new(plan) }),
};

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    if let Some(copy) = request.copy(Format::Pqdif) {
        return Ok(copy);
    }
    let kept = match request.whole_models(as_pqdif) {
        Some(models) => Some((pqdif::Model::merge(models)?, Vec::new())),
        None => selection(request)?,
    };
    let (model, mut warnings, notes) = match kept {
        Some((model, warnings)) => (model, warnings, Vec::new()),
        None => {
            let (model, mut warnings, notes) =
                pqdif::Model::from_recording_with_notes(request.recording())?;
            warnings.extend(lost_structure(request));
            (model, warnings, notes)
        }
    };
    // One file that has several already has not been made worse.
    if request.dataset.is_merged() {
        warnings.extend(several_instruments(&model));
    }
    let plan = Plan::plain(move |out| model.write_on(rayon::current_num_threads(), out));
    Ok(Plan { notes, ..plan.with_warnings(warnings) })
}

fn as_pqdif(model: &Model) -> Option<&pqdif::Model> {
    if let Model::Pqdif(model) = model { Some(model) } else { None }
}

/// The chosen parts of the inputs' own models. `None` unless all are PQDIF, and are only cut.
fn selection(request: &Request<'_>) -> Result<Option<(pqdif::Model, Vec<Warning>)>> {
    let (mut models, mut warnings) = (Vec::new(), Vec::new());
    let recording = request.recording();
    for (position, input) in request.inputs.iter().enumerate() {
        let Some((file, model)) =
            input.file().and_then(|file| Some((file, as_pqdif(file.model())?)))
        else {
            return Ok(None);
        };
        // Merging puts the input's position before each id.
        let prefix =
            if request.dataset.is_merged() { format!("{position}:") } else { String::new() };
        let own = |one: &Channel| one.id().strip_prefix(&prefix).map(|id| one.clone().with_id(id));
        let channels: Vec<_> = recording.channels().iter().filter_map(own).collect();
        if channels.is_empty() {
            continue;
        }
        let part = recording.clone().with_channels(channels);
        let Some((model, more)) = model.selection(&part, file.options().pqdif())? else {
            return Ok(None);
        };
        models.push(model);
        warnings.extend(more);
    }
    warnings.dedup();
    Ok(if models.is_empty() { None } else { Some((pqdif::Model::merge(models)?, warnings)) })
}

fn lost_structure(request: &Request<'_>) -> Option<Warning> {
    let mut files = request.inputs.iter().filter_map(|input| input.file());
    let message = "the channel definitions are made anew, without thresholds and private tags";
    files.any(|file| file.format() == Format::Pqdif).then(|| Warning::new(message))
}

fn several_instruments(model: &pqdif::Model) -> Option<Warning> {
    let mut seen = HashSet::new();
    let names: Vec<String> = (model.data_sources())
        .filter(|source| seen.insert((source.name(), source.serial_number(), source.location())))
        .map(|source| source.name().unwrap_or_default())
        .collect();
    (names.len() > 1).then(|| {
        Warning::new(format!(
            "the file holds {} instruments ({}), but many programs read only one data source; \
             a folder as the output keeps them apart",
            names.len(),
            some_of(names.iter().map(String::as_str)),
        ))
    })
}
