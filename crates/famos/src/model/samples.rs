//! Lazy series over the ways in which samples are stored, and into the ways in which they can be.

use std::{ops::Range, sync::Arc};

use meas_core::{Bytes, Result, SampleType, Scale, Series, Source};

use crate::{number_format, structure::little_endian};

pub(super) const STRAY_BYTES: &str = "some of its bytes make no whole sample, and are left out";

/// Where one component's samples lie among the bytes of a buffer.
///
/// By the key `CP` in section 5.14.3, sample `i` lies at
/// `offset + i / run * (run * width + gap) + i % run * width`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Packing {
    pub(super) sample_type: SampleType,
    pub(super) offset: u64,
    /// Samples in a row; at least 1.
    pub(super) run: u64,
    /// Bytes between two runs.
    pub(super) gap: u64,
}

impl Packing {
    pub(super) fn plain(sample_type: SampleType) -> Self {
        Self { sample_type, offset: 0, run: 1, gap: 0 }
    }

    /// The samples in these pieces, taken as one run of bytes: a ring's two halves, or chunks.
    pub(super) fn series(self, pieces: &[Bytes]) -> Series {
        if let [only] = pieces {
            return self.within(only, self.offset, self.run);
        }
        let mut total = 0;
        let place = |piece: &Bytes| {
            total += piece.len() as u64;
            (total - piece.len() as u64, piece.clone())
        };
        let pieces = pieces.iter().filter(|piece| !piece.is_empty()).map(place).collect();
        let (usable, width) = (total.saturating_sub(self.offset), self.width());
        let len =
            usable / self.period() * self.run + (usable % self.period() / width).min(self.run);
        Series::lazy(Joined { packing: self, pieces }, self.sample_type, len)
    }

    /// Whether these pieces end inside a sample, or before an offset that no multiplexing explains.
    pub(super) fn leaves_bytes_of(self, pieces: &[Bytes]) -> bool {
        let total: u64 = pieces.iter().map(|piece| piece.len() as u64).sum();
        let last = total.saturating_sub(self.offset) % self.period();
        let ends_inside = last / self.width() < self.run && !last.is_multiple_of(self.width());
        ends_inside || (self.offset > self.gap && (1..=self.offset).contains(&total))
    }

    fn within(self, bytes: &Bytes, start: u64, run: u64) -> Series {
        let bytes = bytes.slice(start.min(bytes.len() as u64) as usize..);
        Series::interleaved(bytes, self.sample_type, run, self.gap)
    }

    fn width(self) -> u64 {
        self.sample_type.width() as u64
    }

    fn period(self) -> u64 {
        self.run.saturating_mul(self.width()).saturating_add(self.gap)
    }
}

struct Joined {
    packing: Packing,
    /// Each with the position of its first byte.
    pieces: Vec<(u64, Bytes)>,
}

impl Source for Joined {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let packing = self.packing;
        let (packet, within) = (range.start / packing.run, range.start % packing.run);
        let position = packing.offset + packet * packing.period() + within * packing.width();
        let index = self.pieces.partition_point(|(start, _)| *start <= position) - 1;
        let (start, piece) = &self.pieces[index];
        let whole = packing.within(piece, position - start, packing.run);
        if !whole.is_empty() {
            return Ok(if within == 0 { whole } else { whole.slice(0..packing.run - within) });
        }
        let bytes = self.pieces[index..].iter().flat_map(|(_, piece)| &piece[..]);
        let split = bytes.skip((position - start) as usize).take(packing.width() as usize);
        Ok(Series::packed(split.copied().collect(), packing.sample_type))
    }
}

/// A series of `sample_type` that `convert` makes from `input`, a block at a time.
pub(crate) fn mapped(
    input: &Series,
    sample_type: SampleType,
    convert: impl Fn(Series) -> Result<Series> + Send + Sync + 'static,
) -> Series {
    Series::lazy(Mapped(input.clone(), Arc::new(convert)), sample_type, input.len())
}

struct Mapped(Series, Arc<dyn Fn(Series) -> Result<Series> + Send + Sync>);

impl Source for Mapped {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        self.1(self.0.slice(range))
    }
}

/// A series that stores the scaled values of `values`.
pub(super) fn as_f64(values: &Series) -> Series {
    mapped(values, SampleType::F64, Ok)
}

/// The same values in a type and with a scale that a file can declare.
pub(super) fn storable(values: &Series, can_scale: bool) -> Series {
    let scale = values.scale().map(exactly_linear);
    let scale_fits = match scale {
        None => true,
        Some(linear) => linear.is_some_and(|scale| can_scale || scale == Scale::linear(1.0, 0.0)),
    };
    if !scale_fits || values.missing_marker().is_some() {
        return as_f64(values);
    }
    let stored = values.unscaled();
    let stored = match values.sample_type() {
        SampleType::I24 => {
            mapped(&stored, SampleType::I32, |block| Ok(block.to_stored_vec::<i32>()?.into()))
        }
        other if number_format::of(other, false).is_err() => return as_f64(values),
        _ => stored,
    };
    stored.with_scale(scale.flatten())
}

/// Dividing by a power of two, as sound does, is exactly a multiplication.
pub(super) fn exactly_linear(scale: Scale) -> Option<Scale> {
    const MANTISSA: u64 = (1 << 52) - 1;
    let unit = scale.apply(1.0);
    let (factor, offset) = (scale.as_linear())
        .or_else(|| (unit.is_normal() && unit.to_bits() & MANTISSA == 0).then_some((unit, 0.0)))?;
    (factor.is_finite() && offset.is_finite()).then(|| Scale::linear(factor, offset))
}

/// Clears the bits of `mask` in each integer, and shifts the lowest of them out.
pub(super) fn without_mask(stored: &Series, mask: u64) -> Series {
    use SampleType::{I8, I16, I32, I64};
    let (sample_type, width) = (stored.sample_type(), stored.sample_type().width());
    if mask == 0 {
        return stored.clone();
    }
    let valid = valid_bits(sample_type, mask);
    let (above, below) = (valid.leading_zeros().min(63), valid.trailing_zeros());
    let is_signed = matches!(sample_type, I8 | I16 | I32 | I64);
    // The highest valid bit is moved to the top, so that shifting back down extends the sign.
    let clean = move |sample: &[u8]| {
        let (top, shift) = ((little_endian(sample) & valid) << above, (above + below).min(63));
        let value =
            if is_signed { (top.cast_signed() >> shift).cast_unsigned() } else { top >> shift };
        value.to_le_bytes().into_iter().take(width)
    };
    let cleaned = mapped(&stored.unscaled(), sample_type, move |block| {
        let bytes = block.to_bytes()?.chunks_exact(width).flat_map(clean).collect();
        Ok(Series::packed(bytes, sample_type))
    });
    cleaned.with_scale(stored.scale())
}

pub(super) fn valid_bits(sample_type: SampleType, mask: u64) -> u64 {
    !mask & u64::MAX >> (64 - 8 * sample_type.width())
}
