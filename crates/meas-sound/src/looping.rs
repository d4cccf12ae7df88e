//! Puts a loop where the games have theirs: on the edges of the codec's frames.

use std::ops::Range;

use meas_core::Warning;

/// The samples in a frame of Relic's codec.
const FRAME: u64 = 512;

/// The loop on multiples of 512 that is most like `wanted`, in a sound that ends at `sound_end`.
///
/// Its length comes first, since that sets the rhythm and whether the ends meet. It then begins at
/// the nearest edge, or at the one before if it would otherwise run into the silence at the end.
pub(crate) fn aligned(wanted: &Range<u64>, sound_end: u64) -> Range<u64> {
    let down = |at: u64| at - at % FRAME;
    let len = down(wanted.end - wanted.start + FRAME / 2).max(FRAME);
    let nearest = down(wanted.start + FRAME / 2);
    let start = if nearest + len > sound_end { down(wanted.start) } else { nearest };
    let start = start.min(sound_end.next_multiple_of(FRAME).saturating_sub(len));
    start..start + len
}

/// Says by how much a loop has moved, if it has.
pub(crate) fn warning(wanted: &Range<u64>, found: &Range<u64>) -> Option<Warning> {
    let change = |from: u64, to: u64| i128::from(to) - i128::from(from);
    (wanted != found).then(|| {
        Warning::new(format!(
            "the games' loops lie on multiples of {FRAME} samples, so this one is put from {} to \
             {}: its beginning moved by {:+} samples, and its length changed by {:+}",
            found.start,
            found.end,
            change(wanted.start, found.start),
            change(wanted.end - wanted.start, found.end - found.start),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_loop_keeps_its_length_to_half_a_frame_and_stays_in_the_frames() {
        for sound_end in [513, 1024, 2100, 2559] {
            for start in (512..sound_end).step_by(37) {
                for end in (start + 1..=sound_end).rev().step_by(41) {
                    let found = aligned(&(start..end), sound_end);
                    let len = found.end - found.start;
                    assert_eq!((found.start % 512, found.end % 512), (0, 0));
                    assert!(len.abs_diff(end - start) <= 256 || len == 512 && end - start < 256);
                    assert!(found.start.abs_diff(start) < 512);
                    assert!(found.start >= 512 && found.end <= sound_end.next_multiple_of(512));
                }
            }
        }
    }

    #[test]
    fn a_loop_moves_to_the_nearest_edge_unless_silence_follows() {
        assert_eq!(aligned(&(1000..3000), 9000), 1024..3072);
        assert_eq!(aligned(&(1000..3000), 3000), 512..2560);
        assert_eq!(aligned(&(1024..2048), 2048), 1024..2048);
    }
}
