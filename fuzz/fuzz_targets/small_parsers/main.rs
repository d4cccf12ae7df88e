//! The parsers that are too small for a target each. An input's first byte says which one it is for.

#![cfg_attr(fuzzing, no_main)]

mod sounds;
mod tables;
mod texts;

use meas_core::{Limit, Limits, ReadOptions, Recording};

meas_fuzz::target!(|data: &[u8]| match data {
    [b'R', ..] => sounds::wav(data),
    [b'O', ..] => sounds::ogg_pages(data),
    [b'F' | b'I', ..] => sounds::kind(data),
    [b'A' | 0xff, ..] => tables::arrow(data),
    [b'P', ..] => tables::parquet(data),
    [b'H', chunk @ ..] => tables::page_headers(chunk),
    [b'M', text @ ..] => tables::metadata(&String::from_utf8_lossy(text)),
    [b'#', ..] => texts::limits_file(&String::from_utf8_lossy(data)),
    [b'=', text @ ..] => texts::setting(&String::from_utf8_lossy(text)),
    _ => {}
});

fn small_limits(salvage: bool) -> ReadOptions {
    let limits = Limits::default()
        .with(Limit::Channels, 16)
        .with(Limit::InflatedBytes, 1 << 17)
        .with(Limit::SeriesLength, 20_000);
    ReadOptions::new().with_limits(limits).with_salvage(salvage)
}

/// What has opened must be readable to its end, with an x for each value and events that cover it.
fn read_all(recording: &Recording) {
    for channel in recording.channels() {
        for series in [channel.values(), channel.x().values()] {
            assert_eq!(series.to_vec().unwrap().len() as u64, channel.len());
        }
        let ranges = channel.events().iter().map(|event| event.range());
        let covered = ranges.reduce(|before, next| {
            assert_eq!(before.end, next.start);
            before.start..next.end
        });
        assert!(covered.is_none_or(|covered| covered == (0..channel.len())));
    }
}
