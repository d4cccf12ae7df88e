//! The inner loops of reading: inflating and parsing records, naming channels, decoding values.

#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use pqdif::{Bytes, Model, ReadOptions, Result, Structure};

const DAYS: usize = 31;

/// The sample's day, again and again.
fn month() -> Result<Bytes> {
    let day = Model::open(concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/pqdif/feeder.pqd"))?;
    let mut file = Vec::new();
    Model::merge(vec![day; DAYS])?.write(&mut file)?;
    Ok(file.into())
}

fn read(criterion: &mut Criterion) {
    let file = month().unwrap();
    let structure = Structure::parse(file.clone(), &ReadOptions::new()).unwrap();
    let inflate = || structure.records().iter().map(|r| r.body().unwrap().len() as u64).sum();
    let parse = |threads| Model::parse(file.clone(), &ReadOptions::new().with_threads(threads));
    let model = parse(1).unwrap();
    let recording = model.recording().unwrap();
    let sums = || recording.channels().iter().map(|c| c.values().stats().unwrap().sum());

    let mut group = criterion.benchmark_group("a month of a feeder");
    group.throughput(Throughput::Bytes(inflate()));
    group.bench_function("inflate only", |bencher| bencher.iter(inflate));
    group.bench_function("parse", |bencher| bencher.iter(|| parse(1).unwrap()));
    group.bench_function("parse on two threads", |bencher| bencher.iter(|| parse(2).unwrap()));
    group.bench_function("view", |bencher| bencher.iter(|| model.recording().unwrap()));
    group.bench_function("values", |bencher| bencher.iter(|| sums().sum::<f64>()));
    group.finish();
}

criterion_group!(benches, read);
criterion_main!(benches);
