//! Records that are laid out byte by byte.

use comtrade::{Files, Model, ReadOptions, Result};

use crate::exercise::exercise;

pub(crate) const CONFIG: &str = "Mill Road,Relay 7,1999\r\n\
    3,2A,1D\r\n\
    1,VA,A,Bus 1,kV,0.5,1,0,-32767,32767,20,0.1,P\r\n\
    2,IB,B,,A,0.25,0,12.5,-32767,32767,600,5,S\r\n\
    1,trip,,,0\r\n\
    50\r\n1\r\n1000,3\r\n\
    02/03/2026,09:15:00.250000\r\n02/03/2026,09:15:00.251000\r\n\
    ASCII\r\n1\r\n";
pub(crate) const DATA: &str = "1,0,10,-4,0\r\n2,1000,20,8,1\r\n3,2000,-30,12,1\r\n";

/// `CONFIG` with these replacements, each of which must apply.
pub(crate) fn config(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(CONFIG.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old:?}");
        text.replace(old, new)
    })
}

/// The rows of `DATA` in binary, with each analog sample as `sample` encodes it.
pub(crate) fn binary(sample: impl Fn(i16) -> Vec<u8>) -> Vec<u8> {
    let mut data = Vec::new();
    for (row, [voltage, current, trip]) in (0_u32..).zip([[10, -4, 0], [20, 8, 1], [-30, 12, 1]]) {
        data.extend([row + 1, row * 1000].into_iter().flat_map(u32::to_le_bytes));
        data.extend([sample(voltage), sample(current), trip.to_le_bytes().to_vec()].concat());
    }
    data
}

pub(crate) fn binary16() -> Vec<u8> {
    binary(|sample| sample.to_le_bytes().to_vec())
}

pub(crate) fn files(config: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Files {
    Files::new(config.as_ref().to_vec(), data.as_ref().to_vec())
}

/// Reads a pair, after checking all that holds for any input.
pub(crate) fn try_read(config: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Result<Model> {
    exercise(&[config.as_ref(), b"~~", data.as_ref()].concat());
    Model::parse_files(&files(config, data), &ReadOptions::new())
}

pub(crate) fn read(config: impl AsRef<[u8]>, data: impl AsRef<[u8]>) -> Model {
    try_read(config, data).unwrap()
}

/// The values of every channel, with `None` for a missing one.
pub(crate) fn values(model: &Model) -> Vec<Vec<Option<f64>>> {
    let all =
        model.analog().map(|(_, values)| values).chain(model.status().map(|(_, values)| values));
    let known = |value: f64| Some(value).filter(|value| !value.is_nan());
    all.map(|values| values.to_vec().unwrap().into_iter().map(known).collect()).collect()
}

/// Requires the values and times of `CONFIG` and `DATA`, and no warning.
#[track_caller]
pub(crate) fn assert_usual(model: &Model) {
    let usual = [[6.0, 11.0, -14.0], [-1.0, 2.0, 3.0], [0.0, 1.0, 1.0]].map(|all| all.map(Some));
    assert_eq!(values(model), usual);
    assert_eq!(model.seconds().to_vec().unwrap(), [0.0, 0.001, 0.002]);
    assert_eq!(model.start().unwrap().without_zone().to_string(), "2026-03-02T09:15:00.250");
    assert_eq!(model.warnings(), []);
}
