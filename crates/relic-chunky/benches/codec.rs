//! The codec's inner loops, on one thread.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use relic_chunky::{Decoder, Encoder, Model, Result, Series};

fn main() -> Result<()> {
    let model = Model::open("../../testdata/relic/fanfare.fda")?;
    let sound = model.sound().expect("the fanfare is a sound");
    let left = [Series::from(model.recording()?.channels()[0].values().to_stored_vec::<f32>()?)];
    let mut samples = vec![0.0; 2 * sound.sample_count() as usize];

    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("relic");
    group.throughput(Throughput::Elements(samples.len() as u64));
    group.bench_function("decode", |bencher| {
        bencher.iter(|| Decoder::new(sound).read_f32(black_box(&mut samples)));
    });
    group.bench_function("check frames", |bencher| bencher.iter(|| model.difference(&model)));
    group.throughput(Throughput::Elements(sound.sample_count()));
    for bitrate in [256, 1024, 2048] {
        let encoder = Encoder::new().with_block_bitrate(bitrate);
        group.bench_function(format!("encode at {bitrate}"), |bencher| {
            bencher.iter(|| encoder.encode(black_box(&left)));
        });
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
