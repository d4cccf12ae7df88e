//! Everything that must hold for any input. The fuzz target runs this too.

use comtrade::{
    Bytes, DataType, ErrorKind, Files, Limit, Limits, Model, Part, ReadOptions, Result, Structure,
    ViewOptions, WriteOptions,
};

/// Reads `data` as a `.cff` if it is one, or else as a `.cfg` and a `.dat` with `~~` between them.
pub(crate) fn exercise(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    let limits = Limits::default().with(Limit::Channels, 100);
    for salvage in [false, true] {
        let options = ReadOptions::new().with_limits(limits.clone()).with_salvage(salvage);
        let found =
            if comtrade::sniff(data) { combined(&bytes, &options) } else { pair(&bytes, &options) };
        if let Some((structure, model)) = found {
            use_model(&model);
            edit(structure, &model, &options);
            return;
        }
    }
}

fn combined(bytes: &Bytes, options: &ReadOptions) -> Option<(Structure, Model)> {
    let structure = Structure::parse(bytes.clone(), options);
    assert_eq!(comtrade::dump(bytes, options, &mut drop).is_ok(), structure.is_ok());
    let structure = structure.ok()?;
    assert_eq!(written(|out| structure.write(out)).unwrap(), bytes);
    Some((structure, Model::parse(bytes.clone(), options).ok()?))
}

fn pair(bytes: &Bytes, options: &ReadOptions) -> Option<(Structure, Model)> {
    let end = bytes.windows(2).position(|pair| pair == b"~~")?;
    let files = Files::new(bytes.slice(..end), bytes.slice(end + 2..));
    let structure = Structure::parse_files(&files, options);
    assert_eq!(comtrade::dump_files(&files, options, &mut drop).is_ok(), structure.is_ok());
    let structure = structure.ok()?;
    assert_eq!(as_files(structure.parts(), |part, out| structure.write_part(part, out)), files);
    Some((structure, Model::parse_files(&files, options).ok()?))
}

fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<Bytes> {
    let mut bytes = Vec::new();
    write(&mut bytes).map(|()| bytes.into())
}

pub(crate) fn as_files(
    parts: Vec<Part>,
    write: impl Fn(Part, &mut Vec<u8>) -> Result<()>,
) -> Files {
    let mut files = Files::new("", "");
    for part in parts {
        files = files.with(part, written(|out| write(part, out)).unwrap());
    }
    files
}

pub(crate) fn assert_survives_rebuild(model: &Model) {
    let options = ReadOptions::new();
    let files = as_files(model.parts(), |part, out| model.write_part(part, out));
    assert_eq!(model.difference(&Model::parse_files(&files, &options).unwrap()).unwrap(), None);
    match written(|out| model.write(out)) {
        Ok(cff) => {
            assert_eq!(model.difference(&Model::parse(cff, &options).unwrap()).unwrap(), None)
        }
        Err(error) => assert_eq!(error.kind(), ErrorKind::Invalid),
    }
}

fn use_model(model: &Model) {
    assert_survives_rebuild(model);
    model.validate().unwrap();
    let view = ViewOptions::default().with_transducer_ratios(true);
    let recording = model.recording_with(&view).unwrap();
    for channel in recording.channels() {
        assert_eq!(channel.values().to_vec().unwrap().len() as u64, model.seconds().len());
    }
    for data_type in [DataType::Ascii, model.data_type()] {
        let options = WriteOptions::default().with_data_type(data_type);
        if let Ok((inverse, _)) = Model::from_recording(&recording, options) {
            assert_survives_rebuild(&inverse);
            assert_eq!(inverse.recording().unwrap().channels().len(), recording.channels().len());
        }
    }
}

/// Renames the last channel and removes the first. The others must keep their values.
fn edit(mut structure: Structure, before: &Model, options: &ReadOptions) {
    let before = before.recording().unwrap();
    let [_, kept @ ..] = before.channels() else { return };
    structure.rename_channel(kept.len(), "edited").unwrap();
    if structure.remove_channel(0).is_err() {
        return assert!(kept.is_empty());
    }
    let files = as_files(structure.parts(), |part, out| structure.write_part(part, out));
    // What is left of an odd record may be read as another revision, or be whole for longer.
    let Ok(after) = Model::parse_files(&files, options) else { return };
    let after = after.recording().unwrap();
    assert_eq!(after.channels().len(), kept.len());
    assert_eq!(after.channels().last().map(|channel| channel.name()), Some("edited"));
    for (old, new) in kept.iter().zip(after.channels()) {
        let pairs = old.values().to_vec().unwrap().into_iter().zip(new.values().to_vec().unwrap());
        pairs
            .filter(|(old, new)| !old.is_nan() && !new.is_nan())
            .for_each(|(old, new)| assert_eq!(old, new));
    }
}
