//! Times the table writers on a 16-bit channel and on doubles.

use criterion::{Criterion, Throughput};
use meas_convert::{Conversion, Input};
use meas_core::{Channel, Recording, Scale, Series};

const LEN: u32 = 1 << 20;

fn main() -> meas_core::Result<()> {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let words: Vec<i16> =
        (0..LEN).map(|index| ((f64::from(index) * 1e-3).sin() * 2e4) as i16).collect();
    let scaled = Series::from(words).with_scale(Scale::linear(0.0125, -3.0));
    let (folder, conversion) = (tempfile::tempdir()?, Conversion::default());
    let mut group = criterion.benchmark_group("export");
    group.throughput(Throughput::Elements(LEN.into()));
    for values in [Series::from(scaled.to_vec()?), scaled] {
        let stored = values.sample_type();
        let inputs = [Input::from_recording(
            "bench",
            "bench",
            Recording::new(vec![Channel::new("0", "v", values)]),
        )];
        for name in ["out.csv", "out.parquet"] {
            let path = folder.path().join(name);
            group.bench_function(format!("{stored} to {name}"), |run| {
                run.iter(|| {
                    (
                        conversion.write(&inputs, &path).expect("the export works"),
                        std::fs::remove_file(&path),
                    )
                });
            });
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
