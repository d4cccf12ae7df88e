//! Albér ADF.

use meas_core::{Result, Setting, Warning};
use meas_formats::{Format, Model, adf};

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
        settings: &[Setting::AdfScale, Setting::TemperatureUnit],
        ..Writer::new(plan)
    }),
};

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    if let Some(copy) = request.copy(Format::Adf) {
        return Ok(copy);
    }
    if let Some(models) = request.whole_models(as_adf) {
        let merged = adf::Model::merge(models)?;
        return Ok(Plan::plain(move |out| merged.write(out)));
    }
    let (model, warnings) =
        adf::Model::from_recording(request.recording(), request.read.formats().adf())?;
    let mut files = request.inputs.iter().filter_map(Input::file);
    let lost = files.any(|file| file.format() == Format::Adf).then(|| {
        Warning::new(
            "only the readings are carried over, and not limits, comments or other streams",
        )
    });
    Ok(Plan::plain(move |out| model.write(out)).with_warnings(lost).with_warnings(warnings))
}

fn as_adf(model: &Model) -> Option<&adf::Model> {
    if let Model::Adf(model) = model { Some(model) } else { None }
}
