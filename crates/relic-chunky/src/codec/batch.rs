//! Reads the spectra of eight frames at once.
//!
//! A frame is a string of bits, the lowest of each byte and of each field first
//! (`docs/relic.md`, "The codec"):
//!
//! ```text
//! bit 0       1        2     5     7     11
//!     +-------+--------+-----+-----+-----+---------------+------------+------------+-------+
//!     | reset | repeat |  B  |  E  |  P  | exponent list | spectrum 1 | spectrum 2 | zeros |
//!     +-------+--------+-----+-----+-----+---------------+------------+------------+-------+
//!                                          if B, E > 0     if P > 0     if P > 0 and not repeat
//!
//!                      B        E          B        E                B
//!                    +------+----------+ +------+----------+       +---+
//!     exponent list  | step | exponent | | step | exponent |  ...  | 0 |
//!                    +------+----------+ +------+----------+       +---+
//!
//!                      P        e + 1      1      P        e + 1      1            P
//!                    +------+-----------+------+------+-----------+------+       +---+
//!     spectrum       | step | magnitude | sign | step | magnitude | sign |  ...  | 0 |
//!                    +------+-----------+------+------+-----------+------+       +---+
//!                           '------ an entry, here ---'
//! ```
//!
//! A step is added to an index that starts at 0: a band, or a coefficient. `e` is the exponent of
//! that coefficient's band. Any step of 0 but the first ends the list. This file groups a value
//! with the step that follows it, so that one shift takes all that a coefficient needs.
//!
//! Where an entry begins depends on the one before, so a single list cannot be read in parallel.
//! Eight can: all lanes pass over the coefficients together, and each takes bits only where its own
//! list has an entry.

use fearless_simd::{f32x8, mask32x8, prelude::*, u32x8, u64x4};

use super::spectrum::{BAND_OF, QUANTA};
use crate::frame::{self, BANDS, COEFFICIENTS, Damage, Exponents, FullList, Opening};

/// How many frames are decoded at once, each in its own lane of a vector.
pub(super) const LANES: usize = 8;
/// More bytes than a frame can use: 26 exponents of 10 bits and 512 entries of 24.
const FRAME_ROOM: usize = 2048;
/// The bits that a word holds when it is read from any bit of its first byte.
const WORD_BITS: u32 = 57;

/// One spectrum of each frame.
pub(super) type Spectra<S> = [f32x8<S>; COEFFICIENTS];

/// Frames of one size, read up to their spectra.
pub(super) struct Batch<S: Simd> {
    simd: S,
    /// Copies, so that each frame is followed by zeros.
    bytes: [u8; LANES * FRAME_ROOM + size_of::<u64>()],
    /// Counted in bits from the start of `bytes`.
    position: u32x8<S>,
    step_width: u32x8<S>,
    repeat: u32x8<S>,
    exponents: [u32x8<S>; BANDS],
    bands: [Band<S>; BANDS],
}

/// How the entries of a band are laid out: a magnitude, its sign, and the step to the next entry.
#[derive(Clone, Copy)]
struct Band<S: Simd> {
    quantum: f32x8<S>,
    magnitude_mask: u32x8<S>,
    sign_bit: u32x8<S>,
    value_width: u32x8<S>,
    entry_width: u32x8<S>,
}

impl<S: Simd> Band<S> {
    #[inline(always)]
    fn new(simd: S, exponent: u32x8<S>, step_width: u32x8<S>) -> Self {
        let mut quantum = f32x8::splat(simd, 0.0);
        for (candidate, worth) in (0..).zip(QUANTA) {
            quantum = exponent.simd_eq(candidate).select(f32x8::splat(simd, worth), quantum);
        }
        let (sign_bit, value_width) = (u32x8::splat(simd, 2) << exponent, exponent + 2);
        let entry_width = value_width + step_width;
        Self { quantum, magnitude_mask: sign_bit - 1, sign_bit, value_width, entry_width }
    }

    #[inline(always)]
    fn value(&self, entry: u32x8<S>) -> f32x8<S> {
        let magnitude = (entry & self.magnitude_mask).cast_signed().to_float::<f32x8<S>>();
        let is_positive = (entry & self.sign_bit).simd_eq(0);
        magnitude * is_positive.select(self.quantum, -self.quantum)
    }
}

impl<S: Simd> Batch<S> {
    pub(super) fn new(simd: S) -> Self {
        let zero = u32x8::splat(simd, 0);
        Self {
            simd,
            bytes: [0; _],
            position: zero,
            step_width: zero,
            repeat: zero,
            exponents: [zero; _],
            bands: [Band::new(simd, zero, zero); _],
        }
    }

    /// Makes all lanes silent.
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.step_width = u32x8::splat(self.simd, 0);
    }

    /// Puts a frame into a lane, and updates its channel's exponents.
    #[inline(always)]
    pub(super) fn load(
        &mut self,
        lane: usize,
        frame: &[u8],
        exponents: &mut Exponents,
        full_list: impl Fn() -> FullList,
    ) -> Result<(), Damage> {
        let Opening { bits, repeat, step_width } =
            frame::read_opening(frame, exponents, full_list)?;
        let (start, len) = (lane * FRAME_ROOM, frame.len().min(FRAME_ROOM));
        self.bytes[start..][..len].copy_from_slice(&frame[..len]);
        self.position[lane] = 8 * start as u32 + bits.position();
        self.step_width[lane] = step_width;
        self.repeat[lane] = repeat.into();
        for (lanes, &exponent) in self.exponents.iter_mut().zip(&*exponents) {
            lanes[lane] = exponent.into();
        }
        Ok(())
    }

    /// Reads the first and the second spectra, and gives the first lane that is damaged.
    #[inline(always)]
    pub(super) fn read(&mut self, spectra: &mut [Spectra<S>; 2]) -> Option<(usize, Damage)> {
        let mut widest = self.step_width;
        for (band, &exponent) in self.bands.iter_mut().zip(&self.exponents) {
            *band = Band::new(self.simd, exponent, self.step_width);
            widest = widest.max(band.entry_width);
        }
        let (has_list, repeats) = (!self.step_width.simd_eq(0), self.repeat.simd_eq(1));
        let mut ends = [[0; LANES]; 2];
        for (index, has_list) in [has_list, has_list & !repeats].into_iter().enumerate() {
            ends[index] = if 4 * widest.reduce_max() <= WORD_BITS {
                self.read_lists::<4>(has_list, &mut spectra[index])
            } else {
                self.read_lists::<2>(has_list, &mut spectra[index])
            };
        }
        if repeats.any_true() {
            let [first, second] = spectra;
            for (first, second) in first.iter().zip(second) {
                *second = repeats.select(*first, *second);
            }
        }
        (0..LANES).find_map(|lane| {
            let end = ends.iter().map(|ends| ends[lane]).find(|&end| end >= COEFFICIENTS as i32)?;
            Some((lane, Damage::Coefficient(end as usize)))
        })
    }

    /// Gives the index at which each list ended.
    #[inline(always)]
    fn read_lists<const ENTRIES_PER_WORD: usize>(
        &mut self,
        has_list: mask32x8<S>,
        spectra: &mut Spectra<S>,
    ) -> [i32; LANES] {
        let zero = u32x8::splat(self.simd, 0);
        let step_mask = ((zero + 1) << self.step_width) - 1;
        // A step of 0 leaves `next` behind, and so ends the list. With no list, it starts at -1.
        let mut next = has_list.select(self.word(self.position).0 & step_mask, !zero).cast_signed();
        let mut position = self.position + self.step_width;
        let (mut index, mut done) = (zero.cast_signed(), 0);
        let groups = spectra.as_chunks_mut::<ENTRIES_PER_WORD>().0.iter_mut();
        for (values, bands) in groups.zip(BAND_OF.as_chunks::<ENTRIES_PER_WORD>().0) {
            if next.simd_lt(index).all_true() {
                break;
            }
            let (mut low, mut high) = self.word(position);
            for (value, &band) in values.iter_mut().zip(bands) {
                let (band, is_listed) = (&self.bands[usize::from(band)], next.simd_eq(index));
                let entry = is_listed.select(low, zero);
                *value = band.value(entry);
                next += (entry >> band.value_width & step_mask).cast_signed();
                // `high` and `low` are one word, shifted past the entry in the lanes that have one.
                let width = is_listed.select(band.entry_width, zero);
                low = low >> width | is_listed.select(high << (32 - band.entry_width), zero);
                high >>= width;
                position += width;
                index += 1;
            }
            done += ENTRIES_PER_WORD;
        }
        spectra[done..].fill(f32x8::splat(self.simd, 0.0));
        self.position = position;
        next.to_array()
    }

    /// The low and the high half of the word at each lane's position.
    #[inline(always)]
    fn word(&self, position: u32x8<S>) -> (u32x8<S>, u32x8<S>) {
        // The remainder changes nothing, but spares a bounds check.
        let starts = (position >> 3).to_array().map(|at| at as usize % (LANES * FRAME_ROOM));
        let mut words = [0; LANES];
        for (word, start) in words.iter_mut().zip(starts) {
            *word = self.bytes[start..].first_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        }
        let skipped = (position & 7).widen();
        let first = u64x4::from_slice(self.simd, &words[..4]) >> skipped.0;
        let second = u64x4::from_slice(self.simd, &words[4..]) >> skipped.1;
        (first.narrow(second), (first >> 32).narrow(second >> 32))
    }
}
