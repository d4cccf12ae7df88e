use std::path::PathBuf;

use meas_core::{Channel, ChannelKind, ReadOptions, Recording, Result, Timestamp};
use meas_table::import::{ImportOptions, read_csv};

pub(crate) fn sample_path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "../../testdata/tables", name].iter().collect()
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    std::fs::read(sample_path(name)).unwrap()
}

pub(crate) fn read_with(bytes: impl AsRef<[u8]>, options: ImportOptions) -> Result<Recording> {
    read_csv(bytes.as_ref().to_vec().into(), &options, &ReadOptions::new())
}

#[track_caller]
pub(crate) fn read(bytes: impl AsRef<[u8]>) -> Recording {
    read_with(bytes, ImportOptions::new()).unwrap()
}

#[track_caller]
pub(crate) fn assert_refused(bytes: impl AsRef<[u8]>, parts: &[&str]) {
    assert_mentions(&read_with(bytes, ImportOptions::new()).unwrap_err().to_string(), parts);
}

#[track_caller]
pub(crate) fn assert_warns(recording: &Recording, parts: &[&str]) {
    let [warning] = recording.warnings() else { panic!("{:?}", recording.warnings()) };
    assert_mentions(&warning.to_string(), parts);
}

#[track_caller]
pub(crate) fn assert_mentions(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}

pub(crate) fn time(text: &str) -> Timestamp {
    text.parse().unwrap()
}

pub(crate) fn x_of(channel: &Channel) -> Vec<f64> {
    channel.x().values().to_vec().unwrap()
}

/// Each channel as `name [unit] values`.
pub(crate) fn listing(recording: &Recording) -> Vec<String> {
    let line = |channel: &Channel| {
        let values = match channel.kind() {
            ChannelKind::Text => format!("{:?}", channel.texts(0..channel.len()).unwrap()),
            _ => format!("{:?}", channel.values().to_vec().unwrap()),
        };
        format!("{} [{}] {values}", channel.name(), channel.unit())
    };
    recording.channels().iter().map(line).collect()
}

/// Each channel as `name [unit] values over unit x`, of a table that gives no warning.
#[track_caller]
pub(crate) fn with_x(recording: &Recording) -> Vec<String> {
    assert_eq!(recording.warnings(), []);
    let axes = recording.channels().iter().map(|c| format!("{} {:?}", c.x().unit(), x_of(c)));
    listing(recording).iter().zip(axes).map(|(values, x)| format!("{values} over {x}")).collect()
}

pub(crate) fn start_of(recording: &Recording) -> String {
    recording.channels()[0].start().map_or_else(String::new, |start| start.to_string())
}
