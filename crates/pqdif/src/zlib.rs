//! Record-level compression.

use std::{cell::RefCell, io};

use bytes::Bytes;
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use meas_core::{Error, Limit, Limits, Result};

use crate::budget::Cost;

/// Whether `stored` begins with the two bytes of a zlib header (RFC 1950, section 2.2): method 8,
/// a window of up to 32 KiB, and check bits that make the two a multiple of 31.
pub(crate) fn has_header(stored: &[u8]) -> bool {
    matches!(*stored, [method, flags, ..]
        if method & 0x8f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

thread_local! {
    // Setting one up takes longer than a small record does, and fragments the heap.
    static DEFLATER: RefCell<Compress> = RefCell::new(Compress::new(Compression::default(), true));
    static INFLATER: RefCell<Decompress> = RefCell::new(Decompress::new(true));
}

pub(crate) fn inflate(stored: &[u8], limits: &Limits, cost: &mut Cost) -> Result<Bytes> {
    #[cfg(feature = "libdeflate")]
    if let Some(body) = inflate_at_once(stored, largest_body(limits)) {
        cost.inflated += body.len() as u64;
        return Ok(body.into());
    }
    inflate_stream(stored, false, limits, cost)
}

/// As much as the start of a stream gives. Its checksum is lost with its end.
pub(crate) fn inflate_start(stored: &[u8], limits: &Limits, cost: &mut Cost) -> Result<Bytes> {
    inflate_stream(stored, true, limits, cost)
}

fn largest_body(limits: &Limits) -> usize {
    limits.get(Limit::InflatedBytes).min(i32::MAX as u64) as usize
}

fn inflate_stream(stored: &[u8], is_cut: bool, limits: &Limits, cost: &mut Cost) -> Result<Bytes> {
    let (mut body, most) = (Vec::new(), largest_body(limits));
    INFLATER.with_borrow_mut(|inflater| {
        inflater.reset(true);
        loop {
            // Samples shrink to about half. Much room to spare would cost a copy in the end.
            let wanted = body.len().max(stored.len().saturating_mul(2)).max(4096);
            body.try_reserve_exact(wanted.min(most + 1 - body.len())).map_err(io::Error::from)?;
            let (before, rest) = (body.len(), &stored[inflater.total_in() as usize..]);
            let status = inflater.decompress_vec(rest, &mut body, FlushDecompress::None);
            cost.inflated += (body.len() - before) as u64;
            limits.check(Limit::InflatedBytes, body.len() as u64)?;
            let found = match status {
                Ok(_) if body.len() > most => "more than 2 GiB in it".to_owned(),
                Ok(Status::StreamEnd) => return Ok(()),
                Ok(_) if body.len() == body.capacity() => continue,
                Ok(_) if is_cut => return Ok(()),
                Ok(_) => "the end of the body".to_owned(),
                Err(error) => format!("an error: {}", error.message().unwrap_or("bad data")),
            };
            return Err(Error::damaged(format!("expected a whole zlib stream, found {found}")));
        }
    })?;
    body.shrink_to_fit();
    Ok(body.into())
}

/// `None` if the stream is damaged or inflates further than samples do. The size is not stored.
#[cfg(feature = "libdeflate")]
fn inflate_at_once(stored: &[u8], most: usize) -> Option<Vec<u8>> {
    const LARGEST_GUESS: usize = 16 << 20;
    let room =
        Some(stored.len().saturating_mul(7) / 3).filter(|&room| room <= most.min(LARGEST_GUESS))?;
    let mut body = vec![0; room];
    let len = libdeflater::Decompressor::new().zlib_decompress(stored, &mut body).ok()?;
    body.truncate(len);
    body.shrink_to_fit();
    Some(body)
}

pub(crate) fn deflate(body: &[u8]) -> Result<Bytes> {
    DEFLATER.with_borrow_mut(|deflater| {
        deflater.reset();
        let (mut stored, mut status) = (Vec::new(), Status::Ok);
        while status != Status::StreamEnd {
            stored.reserve(body.len() / 2 + 64);
            let rest = &body[deflater.total_in() as usize..];
            let outcome = deflater.compress_vec(rest, &mut stored, FlushCompress::Finish);
            status = outcome.map_err(io::Error::from)?;
        }
        stored.shrink_to_fit();
        Ok(stored.into())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bodies_inflate_alike_however_far_they_shrink() {
        let noise =
            (0..50_000_u32).map(|n| (n.wrapping_mul(n).wrapping_mul(0x9E37_79B1) >> 24) as u8);
        for body in [noise.collect(), vec![7; 50_000], Vec::new()] {
            let (stored, mut cost) = (deflate(&body).unwrap(), Cost::default());
            assert_eq!(inflate(&stored, &Limits::default(), &mut cost).unwrap(), body);
            assert_eq!(cost.inflated, body.len() as u64);
            assert!(inflate(&stored[..stored.len() - 1], &Limits::default(), &mut cost).is_err());
        }
    }
}
