//! PQDIF.

use meas_core::{Result, Setting};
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
    writer: Some(Writer::new(plan)),
};

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    if let Some(copy) = request.copy(Format::Pqdif) {
        return Ok(copy);
    }
    let (model, warnings) = match request.whole_models(as_pqdif) {
        Some(models) => (pqdif::Model::merge(models)?, Vec::new()),
        None => pqdif::Model::from_recording(request.recording())?,
    };
    Ok(Plan::plain(move |out| model.write(out)).with_warnings(warnings))
}

fn as_pqdif(model: &Model) -> Option<&pqdif::Model> {
    if let Model::Pqdif(model) = model { Some(model) } else { None }
}
