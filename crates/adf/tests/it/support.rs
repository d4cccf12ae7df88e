//! Lays out files by offset, without the crate's own writer.

use std::{
    fs,
    io::{Cursor, Read, Write},
    path::Path,
};

use adf::{Battery, Model, Quantity, ReadOptions, Readings, Result, Timestamp, ViewOptions, Visit};
use cfb::{CompoundFile, Version};

pub(crate) type Container = CompoundFile<Cursor<Vec<u8>>>;

pub(crate) fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new("../../testdata/adf").join(name)).unwrap()
}

pub(crate) fn container(version: Version, streams: &[(impl AsRef<Path>, &[u8])]) -> Container {
    let mut file = CompoundFile::create_with_version(version, Cursor::new(Vec::new())).unwrap();
    for (path, bytes) in streams {
        file.create_storage_all(path.as_ref().parent().unwrap()).unwrap();
        file.create_stream(path).unwrap().write_all(bytes).unwrap();
    }
    file
}

pub(crate) fn close(file: Container) -> Vec<u8> {
    file.into_inner().into_inner()
}

/// A file with these streams in a battery named `B`.
pub(crate) fn file(streams: &[(&str, &[u8])]) -> Vec<u8> {
    let streams = streams.iter().map(|(path, bytes)| (format!("/CellCorder/B/{path}"), *bytes));
    close(container(Version::V3, &Vec::from_iter(streams)))
}

pub(crate) fn parse(bytes: &[u8]) -> Result<Model> {
    Model::parse(bytes.to_vec().into(), &ReadOptions::new())
}

pub(crate) fn salvage(bytes: &[u8]) -> Result<Model> {
    Model::parse(bytes.to_vec().into(), &ReadOptions::new().with_salvage(true))
}

pub(crate) fn model(streams: &[(&str, &[u8])]) -> Model {
    parse(&file(streams)).unwrap()
}

pub(crate) fn dumped(file: &[u8], options: &ReadOptions) -> Vec<adf::DumpEntry> {
    let mut entries = Vec::new();
    adf::dump(&file.to_vec().into(), options, &mut |entry| entries.push(entry)).unwrap();
    entries
}

pub(crate) fn written(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    bytes
}

pub(crate) fn open_strictly(file: &[u8]) -> Container {
    CompoundFile::open_strict(Cursor::new(file.to_vec())).unwrap()
}

/// A stream below `CellCorder`, as cfb's strict mode reads it.
pub(crate) fn stream(file: &[u8], path: &str) -> Vec<u8> {
    let (mut file, mut bytes) = (open_strictly(file), Vec::new());
    file.open_stream(format!("/CellCorder/{path}")).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

pub(crate) fn put(bytes: &mut [u8], offset: usize, value: impl AsRef<[u8]>) {
    bytes[offset..][..value.as_ref().len()].copy_from_slice(value.as_ref());
}

pub(crate) fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// A packed header that has only its number of cells.
pub(crate) fn header(cells: u16) -> Vec<u8> {
    let mut bytes = vec![0; 272];
    put(&mut bytes, 99, cells.to_le_bytes());
    bytes
}

/// A set of the usual length, with one word of each cell: 1 is the voltage, and 8 the temperature.
pub(crate) fn set_with(word: usize, values: &[u16]) -> Vec<u8> {
    let mut bytes = vec![0; 4649];
    for (cell, value) in values.iter().enumerate() {
        put(&mut bytes, 8 + 18 * cell + 2 * word, value.to_le_bytes());
    }
    bytes
}

pub(crate) fn set(millivolts: &[u16]) -> Vec<u8> {
    set_with(1, millivolts)
}

pub(crate) fn time(text: &str) -> Timestamp {
    text.parse().unwrap()
}

pub(crate) fn visit(date: &str, volts: &[f64]) -> Visit {
    Visit::new(time(date)).with_values(Quantity::Voltage, volts.iter().copied())
}

pub(crate) fn volts(set: &Readings) -> Vec<Option<f64>> {
    set.values(Quantity::Voltage, &ViewOptions::default())
}

pub(crate) fn set_names(battery: &Battery) -> Vec<&str> {
    battery.readings().iter().map(Readings::name).collect()
}

#[track_caller]
pub(crate) fn assert_warns(warnings: &[adf::Warning], parts: &[&str]) {
    let fits = |(warning, part): (&adf::Warning, &&str)| warning.message().contains(part);
    assert!(warnings.len() == parts.len() && warnings.iter().zip(parts).all(fits), "{warnings:#?}");
}

#[track_caller]
pub(crate) fn assert_fails<T>(result: Result<T>, part: &str) -> adf::Error {
    let error = result.err().unwrap_or_else(|| panic!("expected an error with {part:?}"));
    assert!(error.to_string().contains(part), "{error}");
    error
}
