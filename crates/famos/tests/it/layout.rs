//! Lays out bytes as the format descriptions give them, with none of the crate's writers.

use std::{fs, path::Path};

use famos::{Bytes, Error, Model, ReadOptions, Recording, Result, Series, Structure};

pub(crate) const HEAD: &str = "|CF,2,1,1;|CK,1,3,1,1;";

/// `name` includes the version, as in `CS,1`.
pub(crate) fn key(name: &str, body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    [format!("|{name},{},", body.len()).as_bytes(), body, b";"].concat()
}

/// Keys from `XY,version,body|XY,version,body`, in Latin-1.
pub(crate) fn keys(list: &str) -> Vec<u8> {
    let one = |text: &str| {
        let (name, body) = text.trim().split_at(4);
        key(name, body[1..].chars().map(|character| character as u8).collect::<Vec<_>>())
    };
    list.split('|').filter(|text| !text.trim().is_empty()).flat_map(one).collect()
}

/// A format 2 file with these keys and one key of samples.
pub(crate) fn file(list: &str, samples: &[u8]) -> Vec<u8> {
    [HEAD.into(), keys(list), key("CS,1", [b"1,", samples].concat())].concat()
}

/// A file with the one channel `a` of `u8` samples, and `more` keys in its component.
pub(crate) fn one_channel(more: &str, samples: &[u8]) -> Vec<u8> {
    let size = samples.len();
    let buffer = format!("Cb,1,1,0,1,1,0,{size},0,{size},1,0,0,");
    file(
        &format!("CG,1,1,1,1|CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|{buffer}|{more}|CN,1,0,0,0,1,a,0,"),
        samples,
    )
}

pub(crate) fn i16s(values: &[i16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(crate) fn f64s(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// `bytes` with the one place that holds `from` changed.
pub(crate) fn replaced(bytes: &[u8], from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) -> Vec<u8> {
    let from = from.as_ref();
    let places: Vec<_> = (0..bytes.len()).filter(|&at| bytes[at..].starts_with(from)).collect();
    assert_eq!(places.len(), 1, "{}", from.escape_ascii());
    [&bytes[..places[0]], to.as_ref(), &bytes[places[0] + from.len()..]].concat()
}

pub(crate) fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Model> {
    Model::parse(Bytes::copy_from_slice(bytes), options)
}

/// Reads a well-formed file, after checking that it survives every round trip.
pub(crate) fn model(bytes: &[u8]) -> Model {
    crate::exercise::exercise(bytes);
    parse(bytes, &ReadOptions::new()).unwrap()
}

pub(crate) fn recording(bytes: &[u8]) -> Recording {
    model(bytes).recording().unwrap()
}

pub(crate) fn salvaged(bytes: &[u8]) -> Model {
    assert!(refusal(bytes).is_salvageable());
    parse(bytes, &ReadOptions::new().with_salvage(true)).unwrap()
}

pub(crate) fn refusal(bytes: &[u8]) -> Error {
    crate::exercise::exercise(bytes);
    parse(bytes, &ReadOptions::new()).unwrap_err()
}

pub(crate) fn structure(bytes: &[u8]) -> Structure {
    Structure::parse(Bytes::copy_from_slice(bytes), &ReadOptions::new()).unwrap()
}

pub(crate) fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

pub(crate) fn numbers(series: &Series) -> Vec<f64> {
    series.to_vec().unwrap()
}

/// The values of each channel.
pub(crate) fn values(model: &Model) -> Vec<Vec<f64>> {
    model.channels().iter().map(|channel| numbers(&channel.values())).collect()
}

#[track_caller]
pub(crate) fn assert_says(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}

/// The one channel has these values, and the one warning has this remark.
#[track_caller]
pub(crate) fn assert_warns(model: &Model, expected: &[f64], remark: &str) {
    assert_eq!((values(model), model.warnings().len()), (vec![expected.to_vec()], 1), "{remark}");
    assert_says(&model.warnings()[0], remark);
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    fs::read(Path::new("../../testdata/famos").join(name)).unwrap()
}

/// The sample files, the fuzzers' seeds and what the fuzzers found.
pub(crate) fn all_files() -> Vec<(String, Vec<u8>)> {
    let folders =
        ["../../testdata/famos", "../../fuzz/seeds/famos", "../../fuzz/seeds/imc3", "tests/finds"];
    let paths = folders.into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths = paths.map(|entry| entry.unwrap().path());
    paths.map(|path| (path.display().to_string(), fs::read(path).unwrap())).collect()
}
