//! imc FAMOS, in format 2 and as IMC3.

use meas_core::Result;
use meas_formats::{
    File, Format, Model,
    famos::{self, Variant},
};

use super::{
    entry::{Entry, Reader, Writer},
    plan::Plan,
    request::Request,
};

const READER: Reader = Reader { has_signature: famos::sniff, ..Reader::NATIVE };

pub(super) const FAMOS: Entry = Entry {
    name: "famos",
    title: "FAMOS",
    extensions: &["dat", "raw", "famos"],
    reader: Some(READER),
    writer: Some(Writer {
        edit: Some(meas_edit::famos::edit),
        ..Writer::new(|request| plan(request, Format::Famos, Variant::Format2))
    }),
};

pub(super) const IMC3: Entry = Entry {
    name: "imc3",
    title: "IMC3",
    extensions: &["dat", "imc3", "raw"],
    reader: Some(READER),
    writer: Some(Writer {
        edit: Some(meas_edit::famos::edit),
        ..Writer::new(|request| plan(request, Format::Imc3, Variant::Imc3))
    }),
};

fn plan<'a>(request: &Request<'a>, format: Format, variant: Variant) -> Result<Plan<'a>> {
    if let Some(copy) = request.copy(format) {
        return Ok(copy);
    }
    let (model, warnings) = match request.whole_file().map(File::model) {
        Some(Model::Famos(other_variant)) => other_variant.clone().into_variant(variant)?,
        _ => famos::Model::from_recording(request.recording(), variant)?,
    };
    Ok(Plan::plain(move |out| model.write(out)).with_warnings(warnings))
}
