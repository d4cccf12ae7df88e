//! Times the routine that decodes stored samples, and the statistics on top of it.

use criterion::{Criterion, Throughput};
use meas_core::{Bytes, SampleType, Scale, Series};

const LEN: usize = 1 << 14;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let bytes: Bytes = (0..LEN * 16).map(|index| (index % 61) as u8).collect();
    let mut group = criterion.benchmark_group("decode");
    group.throughput(Throughput::Elements(LEN as u64));
    let mut out = vec![0.0; LEN];
    for (sample_type, gap) in
        [(SampleType::I16, 0), (SampleType::I16, 14), (SampleType::F32, 0), (SampleType::U48, 0)]
    {
        let series = Series::interleaved(bytes.clone(), sample_type, 1, gap)
            .with_scale(Scale::linear(0.5, 1.0))
            .slice(0..LEN as u64);
        group.bench_function(format!("{sample_type}, gap {gap}"), |run| {
            run.iter(|| series.read(0, &mut out))
        });
        group.bench_function(format!("{sample_type}, gap {gap}, stats"), |run| {
            run.iter(|| series.stats())
        });
    }
    group.finish();
    criterion.final_summary();
}
