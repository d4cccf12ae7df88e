//! Gives kV back to channels that PQDIF holds in V, with the prefix as a hint.

use meas_core::{Channel, Recording, Scale};
use meas_formats::{
    Model,
    pqdif::{Tag, ids::GreekPrefix},
};

use crate::formats::request::Request;

/// The chosen channels, each in the unit that its PQDIF input would show it in.
pub(super) fn restored(request: &Request<'_>) -> Recording {
    let recording = request.recording();
    let channels = recording.channels().iter().map(|channel| {
        let prefixed = hint(request, channel).and_then(|hint| with_prefix(channel, hint));
        prefixed.unwrap_or_else(|| channel.clone())
    });
    recording.clone().with_channels(channels.collect())
}

fn hint(request: &Request<'_>, channel: &Channel) -> Option<GreekPrefix> {
    // Merging puts the input's position before each id.
    let (input, id) = channel.id().split_once(':').unwrap_or(("0", channel.id()));
    let file = request.inputs.get(input.parse::<usize>().ok()?)?.file()?;
    let Model::Pqdif(model) = file.model() else { return None };
    let positions: Vec<usize> = id.split('/').flat_map(str::parse).collect();
    let [observation, instance, series] = positions[..] else { return None };
    let instances = model.observations().get(observation)?.channels();
    let instance = instances.iter().find(|one| one.position() == instance)?;
    let series = instance.series().iter().find(|one| one.position() == series)?;
    series.definition().elements().value(Tag::HINT_GREEK_PREFIX_ID)
}

fn with_prefix(channel: &Channel, hint: GreekPrefix) -> Option<Channel> {
    let (prefix, size) = match hint {
        GreekPrefix::MILLI => ("m", 1e-3),
        GreekPrefix::KILO => ("k", 1e3),
        GreekPrefix::MEGA => ("M", 1e6),
        _ => return None,
    };
    if !["V", "A", "W", "var", "VA"].contains(&channel.unit()) || channel.second_part().is_some() {
        return None;
    }
    let values = channel.values();
    let (factor, offset) = values.scale().map_or(Some((1.0, 0.0)), Scale::as_linear)?;
    // Fifteen digits undo the rounding of the way there.
    let divided = |number: f64| format!("{:.14e}", number / size).parse::<f64>().ok();
    let values = values.clone().with_scale(Scale::linear(divided(factor)?, divided(offset)?));
    let unit = format!("{prefix}{}", channel.unit());
    Some(channel.clone().with_data(channel.x().clone(), values).with_unit(unit))
}
