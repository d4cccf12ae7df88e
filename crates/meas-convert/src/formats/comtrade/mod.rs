//! COMTRADE (IEEE C37.111): for each record, a `.cfg` and a `.dat`, or one `.cff`.

mod options;
mod prefix;
mod record;

use std::{path::Path, rc::Rc};

use meas_core::{Result, Setting};
use meas_formats::{
    File,
    comtrade::{self, Model, Side, Structure},
};

pub use self::options::{ComtradeData, ComtradeOptions, ComtradeRevision};
use super::{
    entry::{Entry, Reader, Writer, has_extension},
    plan::{Out, Part, Plan},
    request::Request,
};

pub(super) const COMTRADE: Entry = Entry {
    name: "comtrade",
    title: "COMTRADE",
    extensions: &["cfg", "cff", "comtrade"],
    reader: Some(Reader {
        has_signature: comtrade::sniff,
        is_own: Some(is_config),
        companions: &["dat", "hdr", "inf"],
        settings: &[Setting::Encoding, Setting::TransducerRatios],
        ..Reader::NATIVE
    }),
    writer: Some(Writer {
        edit: Some(meas_edit::comtrade::edit),
        numbers_files: |_| true,
        holds_variables: false,
        settings: &[Setting::ComtradeData, Setting::ComtradeRevision],
        ..Writer::new(plan)
    }),
};

/// Many programs have a `.cfg`, and a `.cff` may be a citation. Ours has a signature.
fn is_config(path: &Path, prefix: &[u8]) -> bool {
    has_extension(path, &["cfg"]) && comtrade::is_config(prefix)
}

fn plan<'a>(request: &Request<'a>) -> Result<Plan<'a>> {
    let is_cff = has_extension(request.output, &["cff"]);
    let (records, warnings) = match request.whole_file() {
        Some(file) if let Some(record) = unchanged(file, request)? => (vec![record], Vec::new()),
        _ => {
            let sources: Option<Vec<&Model>> =
                request.inputs.iter().map(|input| model_of(input.file()?)).collect();
            let options =
                request.options.comtrade.for_sources(&sources.unwrap_or_default(), is_cff);
            let options = options.with_threads(rayon::current_num_threads());
            let (recordings, warnings) = record::records(&prefix::restored(request))?;
            let (models, more) = Model::from_recordings(&recordings, options)?;
            (models.into_iter().map(Record::fresh).collect(), [warnings, more].concat())
        }
    };

    let (is_several, mut parts) = (records.len() > 1, Vec::new());
    for (number, record) in (1..).zip(records) {
        let (number, record) = (is_several.then_some(number), Rc::new(record));
        for file in if is_cff { vec![None] } else { record.files() } {
            let record = record.clone();
            let part = Part::new(move |out, _| record.write(file, out).map(|()| Vec::new()));
            parts.push(Part { number, extension: file.map(comtrade::Part::extension), ..part });
        }
    }
    Ok(Plan { parts, warnings, ..Plan::default() })
}

fn model_of(file: &File) -> Option<&Model> {
    if let meas_formats::Model::Comtrade(model) = file.model() { Some(model) } else { None }
}

/// The input itself, if it is COMTRADE and nothing about it is to change.
fn unchanged(file: &File, request: &Request) -> Result<Option<Record>> {
    let Some(model) = model_of(file) else { return Ok(None) };
    let changes_values = file.options().comtrade().transducer_ratios()
        && model.analog().any(|(channel, _)| channel.side() == Some(Side::Secondary));
    if changes_values || !request.options.comtrade.are_met_by(model) {
        return Ok(None);
    }
    // A copy of a damaged file would be as damaged.
    if request.options.rebuild || file.needed_salvage() {
        return Ok(Some(Record::fresh(model.clone())));
    }
    let structure = match file.pair() {
        Some(files) => Structure::parse_files(files, file.options().read())?,
        None => Structure::parse(file.bytes().clone(), file.options().read())?,
    };
    Ok(Some(Record::Kept(structure)))
}

enum Record {
    Kept(Structure),
    Fresh(Box<Model>),
}

impl Record {
    fn fresh(model: Model) -> Self {
        Self::Fresh(model.into())
    }

    fn files(&self) -> Vec<Option<comtrade::Part>> {
        let parts = match self {
            Self::Kept(structure) => structure.parts(),
            Self::Fresh(model) => model.parts(),
        };
        parts.into_iter().map(Some).collect()
    }

    /// `None` stands for the `.cff`.
    fn write(&self, file: Option<comtrade::Part>, out: Out) -> Result<()> {
        match (self, file) {
            (Self::Kept(structure), Some(part)) => structure.write_part(part, out),
            (Self::Kept(structure), None) => structure.write(out),
            (Self::Fresh(model), Some(part)) => model.write_part(part, out),
            (Self::Fresh(model), None) => model.write(out),
        }
    }
}
