//! Record-level compression.

use std::{cell::RefCell, io, ops::Range};

use bytes::Bytes;
use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};
use meas_core::{Error, Limit, Limits, Result, parallel};

use crate::budget::Cost;

/// Whether `stored` begins with the two bytes of a zlib header (RFC 1950, section 2.2): method 8,
/// a window of up to 32 KiB, and check bits that make the two a multiple of 31.
pub(crate) fn has_header(stored: &[u8]) -> bool {
    matches!(*stored, [method, flags, ..]
        if method & 0x8f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31))
}

/// A longer body is deflated in pieces, which threads can share. Their size decides the bytes of the
/// stream, and the number of threads does not.
const PIECE_BYTES: usize = 512 << 10;
/// How far back a match may lie.
const WINDOW_BYTES: usize = 32 << 10;
/// Deflate with the whole window, at the default level.
const HEADER: [u8; 2] = [0x78, 0x9c];

thread_local! {
    // Setting one up takes longer than a small record does, and fragments the heap.
    static DEFLATER: RefCell<Compress> = RefCell::new(Compress::new(Compression::default(), false));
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

/// `None` if the stream is damaged or inflates very far. The size is not stored, so it is guessed:
/// first for noisy samples, and then for rounded ones.
#[cfg(feature = "libdeflate")]
fn inflate_at_once(stored: &[u8], most: usize) -> Option<Vec<u8>> {
    use libdeflater::{DecompressionError::InsufficientSpace, Decompressor};
    const LARGEST_GUESS: usize = 16 << 20;
    let guesses = [stored.len().saturating_mul(7) / 3, stored.len().saturating_mul(10)];
    for room in guesses.into_iter().filter(|&room| room <= most.min(LARGEST_GUESS)) {
        let mut body = vec![0; room];
        match Decompressor::new().zlib_decompress(stored, &mut body) {
            Err(InsufficientSpace) => continue,
            result => body.truncate(result.ok()?),
        }
        body.shrink_to_fit();
        return Some(body);
    }
    None
}

pub(crate) fn deflate(body: &[u8]) -> Result<Bytes> {
    Ok(deflate_all(&[body], 1)?.remove(0))
}

/// A zlib stream for each body.
pub(crate) fn deflate_all(bodies: &[&[u8]], threads: usize) -> Result<Vec<Bytes>> {
    let piece_count = |body: &[u8]| body.len().div_ceil(PIECE_BYTES).max(1);
    let mut pieces = Vec::new();
    for &body in bodies {
        let starts = (0..piece_count(body)).map(|piece| piece * PIECE_BYTES);
        pieces.extend(starts.map(|start| (body, start..body.len().min(start + PIECE_BYTES))));
    }
    let threads = threads.min(bodies.iter().map(|body| body.len()).sum::<usize>() / WINDOW_BYTES);
    let mut done = parallel::map(threads, pieces, deflate_piece).into_iter();
    let stream = |body: &&[u8]| {
        let pieces: Vec<Vec<u8>> = done.by_ref().take(piece_count(body)).collect::<Result<_>>()?;
        let checksum = adler2::adler32_slice(body).to_be_bytes();
        let parts = [&HEADER[..]].into_iter().chain(pieces.iter().map(Vec::as_slice));
        Ok(Vec::from_iter(parts.chain([&checksum[..]])).concat().into())
    };
    bodies.iter().map(stream).collect()
}

/// Bare deflate blocks that go on from the bytes before the piece. A sync flush ends them on a whole
/// byte, so that the next piece's can follow (RFC 1951, section 3.2.4).
fn deflate_piece((body, piece): (&[u8], Range<usize>)) -> Result<Vec<u8>> {
    let flush = if piece.end == body.len() { FlushCompress::Finish } else { FlushCompress::Sync };
    let (window, piece) =
        (&body[piece.start.saturating_sub(WINDOW_BYTES)..piece.start], &body[piece]);
    DEFLATER.with_borrow_mut(|deflater| {
        deflater.reset();
        if !window.is_empty() {
            deflater.set_dictionary(window).map_err(io::Error::from)?;
        }
        // More than deflate can need, so that one call does all.
        let mut stored = Vec::with_capacity(piece.len() + piece.len() / 4 + 128);
        let before = deflater.total_in();
        deflater.compress_vec(piece, &mut stored, flush).map_err(io::Error::from)?;
        if deflater.total_in() - before < piece.len() as u64 || stored.len() == stored.capacity() {
            return Err(io::Error::other("a record grew too much in deflating").into());
        }
        stored.shrink_to_fit();
        Ok(stored)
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

    #[test]
    fn pieces_make_one_stream_that_is_the_same_on_any_threads() {
        let mixed = |len: usize| {
            let byte = |n: u32| (n.wrapping_mul(n).wrapping_mul(0x9E37_79B1) >> (24 + n % 8)) as u8;
            Vec::from_iter((0..len as u32).map(byte))
        };
        let bodies = [0, 100, PIECE_BYTES, PIECE_BYTES + 1, 3 * PIECE_BYTES].map(mixed);
        let bodies = bodies.each_ref().map(Vec::as_slice);
        let streams = deflate_all(&bodies, 1).unwrap();
        for (stream, body) in streams.iter().zip(bodies) {
            assert_eq!(inflate(stream, &Limits::default(), &mut Cost::default()).unwrap(), body);
        }
        for threads in [2, 5] {
            assert!(deflate_all(&bodies, threads).unwrap() == streams);
        }
    }
}
