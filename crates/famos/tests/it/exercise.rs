//! What every input must survive. The fuzz targets run this too.

use famos::{
    Bytes, Limit, Limits, Model, ReadOptions, Recording, Structure, Variant,
    meas_core::{ChannelKind, first_difference},
    model::{Channel, Property},
};

/// Panics if a reader panics, or if anything that was read does not survive being written.
pub(crate) fn exercise(input: &[u8]) {
    let bytes = Bytes::copy_from_slice(input);
    let limits = Limits::default().with(Limit::Keys, 1000).with(Limit::Channels, 50);
    for salvage in [false, true] {
        let options = ReadOptions::new().with_limits(limits.clone()).with_salvage(salvage);
        let dumped = famos::dump(&bytes, &options, &mut drop);
        let structure = Structure::parse(bytes.clone(), &options);
        assert_eq!(dumped.is_ok(), structure.is_ok());
        let Ok(structure) = structure else { continue };
        if structure.warnings().is_empty() {
            assert_eq!(first_difference(input, |out| structure.write(out)).unwrap(), None);
        }
        if let Ok(model) = Model::parse(bytes.clone(), &options) {
            rebuild(&model);
            convert(&model);
            if !salvage {
                edit(structure, &model);
            }
            return;
        }
    }
}

fn reread(write: impl FnOnce(&mut Vec<u8>) -> famos::Result<()>) -> Model {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    Model::parse(bytes.into(), &ReadOptions::new()).unwrap()
}

fn rebuild(model: &Model) {
    assert_eq!(model.difference(&reread(|out| model.write(out))).unwrap(), None);
}

fn convert(model: &Model) {
    // Timed texts are checked only when they are counted.
    let Ok(recording) = model.recording() else { return };
    for variant in [Variant::Format2, Variant::Imc3] {
        let conversions =
            [model.clone().into_variant(variant), Model::from_recording(&recording, variant)];
        for (converted, _) in conversions.into_iter().flatten() {
            rebuild(&converted);
            assert_same_values(&recording, &converted.recording().unwrap());
        }
    }
}

fn assert_same_values(expected: &Recording, found: &Recording) {
    if expected.channels().len() != found.channels().len() {
        return assert!(expected.channels().iter().any(|channel| channel.second_part().is_some()));
    }
    for (expected, found) in expected.channels().iter().zip(found.channels()) {
        assert!(expected.values().has_same_values(found.values()).unwrap());
        if expected.kind() == ChannelKind::Text {
            assert_eq!(
                expected.texts(0..expected.len()).unwrap(),
                found.texts(0..found.len()).unwrap()
            );
        } else {
            assert!(expected.x().values().has_same_values(found.x().values()).unwrap());
        }
    }
}

/// An edit may be refused, but one that is made must leave the other channels as they were.
fn edit(mut structure: Structure, model: &Model) {
    let (Some(first), Ok(before)) = (model.channels().first(), model.recording()) else { return };
    let is_plain = model.warnings().is_empty() && model.other_keys().is_empty();
    let mut kept = before.channels().to_vec();
    if structure.add_channel(Channel::new("added", &[7_i16])).is_ok() {
        kept.push(famos::meas_core::Channel::new("", "added", (&[7_i16]).into()));
    }
    // Another unit could make a time channel of it, or end its being one.
    let _ = structure.set_unit(first.name(), &format!("{} ", first.first().unit()));
    let _ = structure.set_property(first.name(), Property::new("edited", "yes"));
    let _ = structure.set_file_property(Property::new("edited", "yes"));
    if structure.remove_channel(first.name()).is_ok() {
        kept.remove(0);
    }
    if is_plain {
        let after = reread(|out| structure.write(out)).recording().unwrap();
        assert_eq!(after.channels().len(), kept.len());
        assert_same_values(&Recording::new(kept), &after);
    }
}
