//! PQDIF's inflater with libdeflate, which is C, against zlib-rs alone.

#![cfg_attr(fuzzing, no_main)]

// The crate keeps these private, and a whole file around each stream would only slow the search.
#[allow(dead_code)]
#[path = "../../crates/pqdif/src/budget.rs"]
mod budget;
#[allow(dead_code)]
#[path = "../../crates/pqdif/src/zlib.rs"]
mod zlib;

use flate2::{Decompress, FlushDecompress, Status};
use meas_core::{Limit, Limits};

const MOST_BYTES: usize = 1 << 16;

meas_fuzz::target!(|stored: &[u8]| {
    compare(stored);
    // A changed stream has the wrong checksum, so both would refuse it whatever they made of it.
    if let Some((body, len)) = stored.get(2..).and_then(|blocks| in_rust(blocks, false)) {
        let checksum = adler2::adler32_slice(&body).to_be_bytes();
        let mut mended = [&stored[..2 + len], &checksum].concat();
        compare(&mended);
        // libdeflate gets room by the stored size, so padding lets it finish what shrinks far.
        mended.resize(mended.len().max(body.len() * 3 / 7 + 1), 0);
        compare(&mended);
    }
});

fn compare(stored: &[u8]) {
    let limits = Limits::default().with(Limit::InflatedBytes, MOST_BYTES as u64);
    let mut cost = budget::Cost::default();
    // In a block of its own size, so that the sanitizer sees a read past its end.
    let found = zlib::inflate(&Box::<[u8]>::from(stored), &limits, &mut cost).ok();
    let expected = in_rust(stored, true).map(|(body, _)| body);
    assert_eq!(found.as_deref(), expected.as_deref());
    assert!(found.is_none_or(|body| cost.inflated == body.len() as u64));
}

/// The body of a whole stream, and how many bytes the stream takes.
fn in_rust(stored: &[u8], has_header: bool) -> Option<(Vec<u8>, usize)> {
    let (mut inflater, mut body) =
        (Decompress::new(has_header), Vec::with_capacity(MOST_BYTES + 1));
    let status = inflater.decompress_vec(stored, &mut body, FlushDecompress::Finish).ok()?;
    (status == Status::StreamEnd && body.len() <= MOST_BYTES)
        .then(|| (body, inflater.total_in() as usize))
}
