//! Keeps captures whole that overlap within one input.
//!
//! An instrument that triggers again, or dates its captures to the second, makes them overlap. Each
//! is a recording of its own, and must not lose values to its neighbour.

use std::collections::HashMap;

use meas_core::{Result, Timestamp};

use super::piece::Piece;

/// Divides `pieces` into those that may be trimmed and those that stay whole. Of the latter, only
/// exact copies are dropped.
pub(super) fn set_apart(pieces: &[Piece], origin: Option<Timestamp>) -> Result<[Vec<&Piece>; 2]> {
    let mut captures: Vec<usize> =
        (0..pieces.len()).filter(|&at| pieces[at].timing.is_capture).collect();
    let span = |at: usize| pieces[at].timing.span(origin);
    let input = |at: usize| pieces[at].timing.input;
    captures.sort_by(|&a, &b| input(a).cmp(&input(b)).then(span(a)[0].total_cmp(&span(b)[0])));
    let mut stays_whole = vec![false; pieces.len()];
    for of_input in captures.chunk_by(|&a, &b| input(a) == input(b)) {
        let mut ends_last = of_input[0];
        for &at in &of_input[1..] {
            if span(at)[0] <= span(ends_last)[1] {
                (stays_whole[at], stays_whole[ends_last]) = (true, true);
            }
            if span(at)[1] > span(ends_last)[1] {
                ends_last = at;
            }
        }
    }

    let (mut others, mut whole) = (Vec::new(), Vec::new());
    let mut by_span: HashMap<[u64; 2], Vec<&Piece>> = HashMap::new();
    for at in (0..pieces.len()).filter(|&at| stays_whole[at]) {
        let alike = by_span.entry(span(at).map(f64::to_bits)).or_default();
        if !is_copy(&pieces[at], alike)? {
            alike.push(&pieces[at]);
            whole.push(&pieces[at]);
        }
    }
    for at in (0..pieces.len()).filter(|&at| !stays_whole[at]) {
        let alike = by_span.get(&span(at).map(f64::to_bits)).map_or(&[][..], Vec::as_slice);
        if !is_copy(&pieces[at], alike)? {
            others.push(&pieces[at]);
        }
    }
    Ok([others, whole])
}

fn is_copy(piece: &Piece, alike: &[&Piece]) -> Result<bool> {
    // Only the latest, or thousands of captures with one start would take for ever.
    for other in alike.iter().rev().take(16) {
        if piece.values.has_same_values(&other.values)? {
            return Ok(true);
        }
    }
    Ok(false)
}
