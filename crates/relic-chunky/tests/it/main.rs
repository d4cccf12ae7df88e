//! The tests of `relic-chunky`, in one program to save link time.

#![cfg(feature = "codec")]

mod damage;
mod decoder;
mod encoder;
mod exercise;
mod model;
mod reference;
mod structure;

use std::{fs, path::Path};

use proptest::test_runner::{Config, RngSeed};
use relic_chunky::{Bytes, Model, ReadOptions, Structure};

fn seeded() -> Config {
    Config {
        cases: 96,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..Config::default()
    }
}

fn sample(name: &str) -> Bytes {
    fs::read(Path::new("../../testdata/relic").join(name)).unwrap().into()
}

fn parse(bytes: impl Into<Bytes>) -> Model {
    Model::parse(bytes.into(), &ReadOptions::new()).unwrap()
}

fn tree(bytes: impl Into<Bytes>) -> Structure {
    Structure::parse(bytes.into(), &ReadOptions::new()).unwrap()
}

fn exact(structure: &Structure) -> Vec<u8> {
    let mut bytes = Vec::new();
    structure.write(&mut bytes).unwrap();
    bytes
}

fn rebuilt(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    bytes
}

fn decoded(model: &Model) -> Vec<Vec<f64>> {
    let recording = model.recording().unwrap();
    recording.channels().iter().map(|channel| channel.values().to_vec().unwrap()).collect()
}

/// The offsets at which two files of one length differ.
fn changed(before: &[u8], after: &[u8]) -> Vec<usize> {
    assert_eq!(before.len(), after.len());
    (0..before.len()).filter(|&at| before[at] != after[at]).collect()
}

#[test]
fn samples_seeds_and_finds_pass_the_fuzzers_checks() {
    let samples = fs::read_dir("../../testdata/relic").unwrap();
    let others = ["../../fuzz/seeds/codec", "tests/finds"].into_iter().flat_map(fs::read_dir);
    for entry in samples.chain(others.flatten()) {
        let data = fs::read(entry.unwrap().path()).unwrap();
        exercise::chunky(&data);
        exercise::sound(&data);
        exercise::codec(&data);
    }
}
