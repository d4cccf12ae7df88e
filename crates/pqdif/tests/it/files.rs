//! The sample files, and shorthands for files that no builder would make.

use std::{fs, path::Path};

use pqdif::{
    Guid, Model, ReadOptions, Result, Series, Structure, Tag,
    ids::*,
    meas_core::Channel,
    structure::{Collection, Content, Record, StoredTime, Vector},
};

use crate::exercise;

pub(crate) const PRIVATE: Tag = Tag::new(Guid::from_u128(0x7e57da7a_0000_4000_8000_000000000001));
/// 2024-01-01.
pub(crate) const DAY: StoredTime = StoredTime::new(45_292, 0.0);

/// The files in a folder, given from the crate's own.
pub(crate) fn all_in(folder: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| fs::read(entry.unwrap().path()).unwrap()).collect()
}

pub(crate) fn samples() -> Vec<Vec<u8>> {
    all_in("../../testdata/pqdif")
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/../../testdata/pqdif/{name}.pqd", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub(crate) fn parse(file: &[u8]) -> Result<Model> {
    Model::parse(file.to_vec().into(), &ReadOptions::new())
}

pub(crate) fn salvage(file: &[u8]) -> Result<Model> {
    Model::parse(file.to_vec().into(), &ReadOptions::new().with_salvage(true))
}

pub(crate) fn structure(file: &[u8]) -> Result<Structure> {
    Structure::parse(file.to_vec().into(), &ReadOptions::new())
}

pub(crate) fn output(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Vec<u8> {
    let mut file = Vec::new();
    write(&mut file).unwrap();
    file
}

/// The model as it is read from the file that it writes.
pub(crate) fn reread(model: &Model) -> Model {
    parse(&output(|out| model.write(out))).unwrap()
}

pub(crate) fn channels(model: &Model) -> Vec<Channel> {
    model.recording().unwrap().channels().to_vec()
}

pub(crate) fn values(series: &Series) -> Vec<f64> {
    series.to_vec().unwrap()
}

pub(crate) fn messages(warnings: &[pqdif::Warning]) -> Vec<&str> {
    warnings.iter().map(pqdif::Warning::message).collect()
}

pub(crate) fn one(tag: Tag, content: impl Into<Content>) -> Collection {
    Collection::new().with(tag, content)
}

pub(crate) fn stored(numbers: impl Into<Series>) -> Collection {
    one(Tag::SERIES_VALUES, Vector::from_series(numbers).unwrap())
}

pub(crate) fn shared(channel: u32, series: u32) -> Collection {
    one(Tag::SERIES_SHARE_CHANNEL_IDX, channel).with(Tag::SERIES_SHARE_SERIES_IDX, series)
}

/// A series' value type, the bits of its storage method, and its instance.
pub(crate) type RawSeries = (ValueType, u32, Collection);

/// A data source and an observation with these channels, and only the tags that reading needs.
pub(crate) fn records(channels: &[Vec<RawSeries>]) -> Vec<(Tag, Collection)> {
    let (mut definitions, mut instances) = (Collection::new(), Collection::new());
    for (index, channel) in (0_u32..).zip(channels) {
        let (mut defined, mut held) = (Collection::new(), Collection::new());
        for (value_type, method, instance) in channel {
            let definition =
                one(Tag::VALUE_TYPE_ID, *value_type).with(Tag::STORAGE_METHOD_ID, *method);
            defined = defined.with(Tag::ONE_SERIES_DEFN, definition);
            held = held.with(Tag::ONE_SERIES_INSTANCE, instance.clone());
        }
        definitions = definitions.with(Tag::ONE_CHANNEL_DEFN, one(Tag::SERIES_DEFNS, defined));
        let instance = one(Tag::CHANNEL_DEFN_IDX, index).with(Tag::SERIES_INSTANCES, held);
        instances = instances.with(Tag::ONE_CHANNEL_INST, instance);
    }
    let observation = one(Tag::TIME_START, DAY).with(Tag::CHANNEL_INSTANCES, instances);
    vec![
        (Tag::REC_DATA_SOURCE, one(Tag::CHANNEL_DEFNS, definitions)),
        (Tag::REC_OBSERVATION, observation),
    ]
}

/// A compressed file of these records.
pub(crate) fn file_of(records: &[(Tag, Collection)]) -> Vec<u8> {
    let container = one(Tag::COMPRESSION_STYLE_ID, CompressionStyle::RECORDLEVEL)
        .with(Tag::COMPRESSION_ALGORITHM_ID, CompressionAlgorithm::ZLIB);
    let mut structure = Structure::new(&container).unwrap();
    for (tag, elements) in records {
        structure.push(&Record::new(*tag, elements).unwrap()).unwrap();
    }
    output(|out| structure.write(out))
}

/// `file` with a change to the collection that `path` leads to in a record.
pub(crate) fn edited(
    file: &[u8],
    record: usize,
    path: &[Tag],
    change: impl FnOnce(&mut Collection),
) -> Vec<u8> {
    let mut structure = structure(file).unwrap();
    let record = &mut structure.records_mut()[record];
    let mut root = record.elements().unwrap();
    change(
        path.iter().fold(&mut root, |parent, tag| {
            parent.get_mut(*tag).unwrap().as_collection_mut().unwrap()
        }),
    );
    record.set_elements(&root).unwrap();
    output(|out| structure.write(out))
}

pub(crate) fn without(tag: Tag) -> impl FnOnce(&mut Collection) {
    move |collection| collection.elements_mut().retain(|(own, _)| *own != tag)
}

#[test]
fn the_samples_are_valid() {
    for file in samples() {
        assert!(pqdif::sniff(&file));
        assert_eq!(parse(&file).unwrap().validate().unwrap(), []);
    }
}

#[test]
fn the_samples_and_past_finds_pass_the_fuzz_targets() {
    for file in samples().into_iter().chain(all_in("tests/finds")) {
        let file = if pqdif::sniff(&file) { file } else { exercise::framed(&file) };
        exercise::physical(&file);
        exercise::logical(&file);
    }
}
