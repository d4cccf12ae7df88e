//! Makes a model of one of the four formats, by the route that loses least.

use meas_core::{Error, Result, Warning};
use meas_formats::{File, Format, Model, adf, famos, pqdif, relic_chunky::Container};

use crate::{
    Dataset, Input, OutputFormat,
    sound::{self, SoundOptions},
};

fn variant(format: OutputFormat) -> Option<famos::Variant> {
    match format {
        OutputFormat::Famos => Some(famos::Variant::Format2),
        OutputFormat::Imc3 => Some(famos::Variant::Imc3),
        _ => None,
    }
}

fn container(format: OutputFormat) -> Option<Container> {
    match format {
        OutputFormat::Fda => Some(Container::Fda),
        OutputFormat::Aifc => Some(Container::Aifc),
        _ => None,
    }
}

/// From the inputs' own models, which know more than the common view. `None` if they are of another family.
pub(crate) fn from_models(
    inputs: &[Input],
    format: OutputFormat,
) -> Result<Option<(Model, Vec<Warning>)>> {
    let models = || inputs.iter().map(|input| input.file().map(File::model));
    macro_rules! merged {
        ($variant:ident, $krate:ident) => {{
            let own = models().map(|model| match model? {
                Model::$variant(model) => Some(model.clone()),
                _ => None,
            });
            let merged = own.collect::<Option<Vec<_>>>().map($krate::Model::merge).transpose()?;
            merged.map(|model| (Model::$variant(model), Vec::new()))
        }};
    }
    let only = models().next().flatten().filter(|_| inputs.len() == 1);
    Ok(match (only, variant(format), container(format)) {
        (Some(model), ..) if format.is(model.format()) => Some((model.clone(), Vec::new())),
        (Some(Model::Famos(model)), Some(variant), _) => {
            Some(wrapped(Model::Famos, model.clone().into_variant(variant)?))
        }
        (Some(Model::Relic(model)), _, Some(container)) => {
            Some(wrapped(Model::Relic, model.clone().into_container(container)?))
        }
        _ if format == OutputFormat::Pqdif => merged!(Pqdif, pqdif),
        _ if format == OutputFormat::Adf => merged!(Adf, adf),
        _ => None,
    })
}

/// What only a format's own model holds, and so is lost even on the way to the same format.
pub(crate) fn lost_by_the_view(inputs: &[Input], format: OutputFormat) -> Option<Warning> {
    let has_adf = inputs.iter().filter_map(Input::file).any(|file| file.format() == Format::Adf);
    (has_adf && format == OutputFormat::Adf).then(|| {
        Warning::new(
            "only the readings are carried over, and not limits, comments or other streams",
        )
    })
}

/// From the common view.
pub(crate) fn from_dataset(
    dataset: &Dataset,
    format: OutputFormat,
    scales: &adf::ViewOptions,
    sound: &SoundOptions,
) -> Result<(Model, Vec<Warning>)> {
    let recording = dataset.recording();
    Ok(match (format, variant(format), container(format)) {
        (_, Some(variant), _) => {
            wrapped(Model::Famos, famos::Model::from_recording(recording, variant)?)
        }
        (_, _, Some(container)) => {
            wrapped(Model::Relic, sound::encode(recording, container, sound)?)
        }
        (OutputFormat::Pqdif, ..) => {
            wrapped(Model::Pqdif, pqdif::Model::from_recording(recording)?)
        }
        (OutputFormat::Adf, ..) => {
            wrapped(Model::Adf, adf::Model::from_recording(recording, scales)?)
        }
        _ => return Err(Error::unsupported(format!("this build cannot write {format}"))),
    })
}

fn wrapped<M>(wrap: fn(M) -> Model, (model, warnings): (M, Vec<Warning>)) -> (Model, Vec<Warning>) {
    (wrap(model), warnings)
}
