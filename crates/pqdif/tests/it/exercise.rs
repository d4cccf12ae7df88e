//! What the fuzz targets do with any bytes. An ordinary test replays the samples and past finds.

use pqdif::{
    Bytes, Limit, Limits, Model, ReadOptions, Structure, Tag, ViewOptions,
    meas_core::{Meaning, first_difference},
    structure::{Collection, Record},
};

fn small_limits(salvage: bool) -> ReadOptions {
    let limits = Limits::default()
        .with(Limit::Depth, 16)
        .with(Limit::Elements, 5000)
        .with(Limit::Keys, 100)
        .with(Limit::Channels, 500)
        .with(Limit::InflatedBytes, 1 << 17)
        .with(Limit::SeriesLength, 20_000);
    ReadOptions::new().with_limits(limits).with_salvage(salvage)
}

fn written(model: &Model) -> Bytes {
    let mut file = Vec::new();
    model.write(&mut file).expect("what was read can be written");
    file.into()
}

/// Records and elements.
pub(crate) fn physical(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    for salvage in [false, true] {
        let options = small_limits(salvage);
        let dumped = pqdif::dump(&bytes, &options, &mut drop);
        let Ok(mut structure) = Structure::parse(bytes.clone(), &options) else {
            assert!(dumped.is_err());
            continue;
        };
        match first_difference(data, |out| structure.write(out)) {
            Ok(difference) => assert!(difference.is_none() || salvage, "differs at {difference:?}"),
            Err(error) => assert!(error.limit().is_some(), "{error}"),
        }
        for record in structure.records() {
            let Ok(elements) = record.elements() else { continue };
            record.checksum().unwrap();
            assert_eq!(Record::new(record.tag(), &elements).unwrap().elements().unwrap(), elements);
            let (mut changed, longer) = (record.clone(), elements.clone().with(Tag::BLANK, 0_u32));
            changed.set_elements(&elements).unwrap();
            assert_eq!(changed.stored(), record.stored());
            changed.set_elements(&longer).unwrap();
            assert_ne!(changed.stored(), record.stored());
        }
        structure.compact();
        let mut compacted = Vec::new();
        if structure.write(&mut compacted).is_ok() {
            let again = Structure::parse(compacted.into(), &ReadOptions::new()).unwrap();
            assert_eq!((again.records().len(), again.dead_bytes()), (structure.records().len(), 0));
        }
    }
}

/// The model and the view.
pub(crate) fn logical(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    let parse = |salvage| Model::parse(bytes.clone(), &small_limits(salvage));
    let model = match (parse(false), parse(true)) {
        (Ok(strict), salvaged) => {
            assert_eq!(strict.difference(&salvaged.unwrap()).unwrap(), None);
            strict
        }
        (Err(_), Ok(salvaged)) => {
            assert!(!salvaged.warnings().is_empty());
            salvaged
        }
        (Err(_), Err(_)) => return,
    };
    let reread = |model: &Model| {
        Model::parse(written(model), &ReadOptions::new().with_salvage(true)).unwrap()
    };
    assert_eq!(model.difference(&reread(&model)).unwrap(), None);
    if let Ok(findings) = model.validate() {
        assert!(findings.len() >= model.warnings().len());
    }
    if let Ok(twice) = Model::merge(vec![model.clone(), model.clone()]) {
        assert_eq!(twice.observations().len(), 2 * model.observations().len());
    }

    let view = ViewOptions::default().with_transducer_ratios(data.len().is_multiple_of(2));
    let Ok(recording) = model.recording_with(&view) else { return };
    for channel in recording.channels() {
        let second = channel.second_part().map(|part| part.values());
        for series in [channel.values(), channel.x().values()].into_iter().chain(second) {
            assert!(series.stats().unwrap().count() <= channel.len());
        }
    }
    let later = recording.channels().iter().step_by(2).map(|one| one.slice(1..u64::MAX));
    let part = recording.clone().with_channels(later.collect());
    if let Ok(Some((selection, _))) = model.selection(&part, &view) {
        assert!(reread(&selection).recording().unwrap().channels().len() >= part.channels().len());
    }
    if let Ok((imported, _)) = Model::from_recording(&recording) {
        let back = reread(&imported).recording().unwrap();
        let timed = recording.channels().iter().filter(|c| c.x().seconds_per_unit().is_some());
        for (ours, theirs) in timed.zip(back.channels()) {
            if ours.start().is_some()
                && ours.start() == theirs.start()
                && ours.name() == theirs.name()
            {
                let plain = Meaning::plain_unit(ours.unit()).map(|(_, plain)| plain);
                assert_eq!(ours.len(), theirs.len());
                assert!(ours.unit() == theirs.unit() || plain == Some(theirs.unit()));
            }
        }
    }
}

/// A file with `data` as its plain bodies, split at each `||||`, so that no size or link has to fit.
pub(crate) fn framed(data: &[u8]) -> Vec<u8> {
    let mut structure = Structure::new(&Collection::new()).unwrap();
    let mut rest = data;
    for tag in [Tag::REC_DATA_SOURCE, Tag::REC_MONITOR_SETTINGS, Tag::REC_OBSERVATION] {
        let end = rest.windows(4).position(|window| window == b"||||").unwrap_or(rest.len());
        let record = Record::from_body(tag, Bytes::copy_from_slice(&rest[..end]), false).unwrap();
        structure.push(&record).unwrap();
        rest = rest.get(end + 4..).unwrap_or_default();
    }
    let mut file = Vec::new();
    structure.write(&mut file).map_or(Vec::new(), |()| file)
}
