//! Lets inputs with no start time follow each other.

use std::sync::Arc;

use meas_core::decimal;

use super::track::Track;

/// Moves the undated pieces of `input`, the latest, behind those that they continue.
///
/// `touched` has the positions of their tracks. All move by the same time, so that they stay in step
/// with each other, and not at all if their x goes on by itself.
pub(super) fn follow_on(tracks: &mut [Track], touched: &[usize], input: usize) {
    // Beyond the first, a shift puts a track's new pieces after its old ones; at the second they abut.
    let mut needs: Vec<(f64, f64)> = Vec::new();
    for pieces in touched.iter().map(|&at| &tracks[at].pieces) {
        let (old, new) = pieces.split_at(pieces.partition_point(|one| one.timing.input < input));
        let Some(previous) = old.last().map(|one| one.timing.input) else { continue };
        let latest =
            old.iter().rev().map(|one| &one.timing).take_while(|one| one.input == previous);
        let last = latest.max_by(|a, b| a.high.total_cmp(&b.high));
        let first = new.iter().map(|one| &one.timing).min_by(|a, b| a.low.total_cmp(&b.low));
        if let Some((last, first)) = last.zip(first) {
            let mean_step = (last.high - last.low) / (last.x.len() - 1) as f64;
            let step = (last.step.or(first.step)).unwrap_or(if mean_step > 0.0 {
                mean_step
            } else {
                last.per_unit
            });
            let touching = decimal::sum(last.high, -first.low);
            needs.push((touching, decimal::sum(touching, step)));
        }
    }
    let least = needs.iter().map(|(touching, _)| *touching).fold(f64::NEG_INFINITY, f64::max);
    let enough = needs.iter().map(|(_, abutting)| *abutting).filter(|shift| *shift > least);
    let Some(shift) = enough.min_by(f64::total_cmp).filter(|_| least >= 0.0) else { return };
    for &at in touched {
        let pieces = tracks[at].pieces.iter_mut().rev();
        for piece in pieces.take_while(|one| one.timing.input == input) {
            piece.timing = Arc::new(piece.timing.later_by(shift));
        }
    }
}
