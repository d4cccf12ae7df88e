//! Getting values out of a series, scaled or as stored.

use std::{io, sync::Arc};

use bytes::Bytes;

use super::{
    Sample, SampleType, Series, Store,
    sample::{i24, sealed::Codec, u48},
};
use crate::{Error, Result, decimal::Ramp};

/// The most values asked of a [`Source`](super::Source), or held in a buffer, at a time.
const BLOCK: u64 = 1 << 16;

impl Series {
    pub(crate) fn check_range(&self, start: u64, count: u64) -> Result<()> {
        if start.checked_add(count).is_some_and(|end| end <= self.len) {
            return Ok(());
        }
        let len = self.len;
        Err(Error::invalid(format!("{count} values from position {start} do not fit in {len}")))
    }

    /// Visits a range in order: a lazy series as its source gives it, any other as one slice.
    pub(super) fn for_each_piece(
        &self,
        start: u64,
        count: u64,
        mut visit: impl FnMut(Self) -> Result<()>,
    ) -> Result<()> {
        let Store::Lazy(source) = &self.store else {
            return visit(self.slice(start..start + count));
        };
        let (mut next, end) = (self.first + start, self.first + start + count);
        while next < end {
            let wanted = (end - next).min(BLOCK);
            let mut piece = source.fetch(next..next + wanted)?;
            piece.len = piece.len.min(wanted);
            if piece.is_empty() {
                return Err(Error::damaged(format!("value {next} of a series is not there")));
            }
            next += piece.len;
            visit(piece)?;
        }
        Ok(())
    }

    /// Applies this series' own scale to the values of one of its pieces.
    pub(super) fn finish_lazy_values(&self, values: &mut [f64]) {
        if matches!(self.store, Store::Lazy(_)) {
            self.scale_in_place(values);
        }
    }

    fn scale_in_place(&self, values: &mut [f64]) {
        if let Some(marker) = self.missing {
            values.iter_mut().filter(|value| **value == marker).for_each(|value| *value = f64::NAN);
        }
        if let Some(scale) = self.scale {
            values.iter_mut().for_each(|value| *value = scale.apply(*value));
        }
    }

    /// Fills `out` with the scaled values from position `start` on.
    ///
    /// # Errors
    ///
    /// If there are too few values, or a lazy source fails, as on a damaged record.
    pub fn read(&self, start: u64, mut out: &mut [f64]) -> Result<()> {
        self.check_range(start, out.len() as u64)?;
        let first = self.first + start;
        match &self.store {
            Store::Packed(packed) if self.missing.is_none() => {
                packed.decode(self.sample_type, first as usize, self.scale, out);
            }
            Store::Packed(packed) => {
                packed.decode(self.sample_type, first as usize, None, out);
                self.scale_in_place(out);
            }
            Store::Uniform { origin, step } => {
                let scaled = self.scaled_ramp(*origin, *step);
                let ramp = scaled.unwrap_or_else(|| Ramp::new(*origin, *step));
                // 32-bit counters convert to floats in vector registers; 64-bit ones do not.
                for (base, part) in
                    (first..).step_by(BLOCK as usize).zip(out.chunks_mut(BLOCK as usize))
                {
                    for (index, value) in (0_i32..).zip(part) {
                        *value = ramp.at(base as f64 + f64::from(index));
                    }
                }
                if scaled.is_none() {
                    self.scale_in_place(out);
                }
            }
            Store::Lazy(_) => self.for_each_piece(start, out.len() as u64, |piece| {
                let part = out.split_off_mut(..piece.len as usize).unwrap_or_default();
                piece.read(0, part)?;
                self.scale_in_place(part);
                Ok(())
            })?,
        }
        Ok(())
    }

    /// The scaled value at one position.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn get(&self, index: u64) -> Result<f64> {
        let mut value = [0.0];
        self.read(index, &mut value)?;
        Ok(value[0])
    }

    /// All scaled values.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read), or if there is not the memory.
    pub fn to_vec(&self) -> Result<Vec<f64>> {
        let mut values = zeroed(self.len)?;
        self.read(0, &mut values)?;
        Ok(values)
    }

    /// The scaled values, up to `size` at a time.
    pub fn blocks(&self, size: usize) -> Blocks {
        Blocks { rest: self.clone(), size: size.max(1) as u64 }
    }

    /// Fills `out` with the stored values from position `start` on.
    ///
    /// `T` must be the [widened](SampleType::widened) stored type.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read), or if `T` is another type.
    pub fn read_stored<T: Sample>(&self, start: u64, out: &mut [T]) -> Result<()> {
        self.check_range(start, out.len() as u64)?;
        if T::TYPE != self.sample_type.widened() {
            let cause = format!("the values are stored as {}, not {}", self.sample_type, T::TYPE);
            return Err(Error::invalid(cause));
        }
        for (at, part) in (start..).step_by(BLOCK as usize).zip(out.chunks_mut(BLOCK as usize)) {
            let bytes = self.slice(at..at + part.len() as u64).to_bytes()?;
            T::decode(&widen(bytes, self.sample_type), part);
        }
        Ok(())
    }

    /// All stored values. `T` must be the [widened](SampleType::widened) stored type.
    ///
    /// # Errors
    ///
    /// As [`read_stored`](Self::read_stored), or if there is not the memory.
    pub fn to_stored_vec<T: Sample>(&self) -> Result<Vec<T>> {
        let mut values = zeroed(self.len)?;
        self.read_stored(0, &mut values)?;
        Ok(values)
    }

    /// All stored values as little-endian bytes, back to back; with no copy if they lie so already.
    ///
    /// # Errors
    ///
    /// As [`to_vec`](Self::to_vec).
    pub fn to_bytes(&self) -> Result<Bytes> {
        let width = self.sample_type.width();
        if let Store::Packed(packed) = &self.store
            && let Some(bytes) = packed.contiguous(width, self.first as usize, self.len as usize)
        {
            return Ok(bytes);
        }
        let (mut whole, mut joined, mut filled) = (None, Vec::new(), 0);
        self.for_each_piece(0, self.len, |piece| {
            let is_lazy = matches!(self.store, Store::Lazy(_));
            if is_lazy && piece.len == self.len && self.stores_like(&piece) {
                whole = Some(piece.to_bytes()?);
                return Ok(());
            }
            if filled == 0 {
                joined = zeroed(self.len.saturating_mul(width as u64))?;
            }
            let part = &mut joined[filled..][..piece.len as usize * width];
            filled += part.len();
            if is_lazy { self.copy_piece(&piece, part) } else { piece.copy_bytes(part) }
        })?;
        Ok(whole.unwrap_or_else(|| joined.into()))
    }

    /// Whether the stored values of a piece from this series' source are its own.
    fn stores_like(&self, piece: &Self) -> bool {
        piece.sample_type == self.sample_type && piece.scale.is_none() && piece.missing.is_none()
    }

    fn copy_piece(&self, piece: &Self, out: &mut [u8]) -> Result<()> {
        match self.sample_type {
            _ if self.stores_like(piece) => piece.copy_bytes(out),
            SampleType::F64 => piece.to_vec().map(|values| f64::encode(&values, out)),
            own => Err(Error::invalid(format!("a source of {own} gave {piece:?}"))),
        }
    }

    fn copy_bytes(&self, mut out: &mut [u8]) -> Result<()> {
        let width = self.sample_type.width();
        match &self.store {
            Store::Packed(packed) => packed.copy(width, self.first as usize, out),
            Store::Uniform { .. } => f64::encode(&self.unscaled().to_vec()?, out),
            Store::Lazy(_) => self.for_each_piece(0, self.len, |piece| {
                let part = out.split_off_mut(..piece.len as usize * width).unwrap_or_default();
                self.copy_piece(&piece, part)
            })?,
        }
        Ok(())
    }

    /// Writes all stored values as little-endian bytes, back to back, in constant memory.
    ///
    /// # Errors
    ///
    /// If reading or writing fails.
    pub fn write_bytes(&self, mut out: impl io::Write) -> Result<()> {
        (0..self.len).step_by(BLOCK as usize).try_for_each(|start| {
            Ok(out.write_all(&self.slice(start..start.saturating_add(BLOCK)).to_bytes()?)?)
        })
    }

    /// Whether both have the same stored type, scale and stored values, bit for bit.
    ///
    /// # Errors
    ///
    /// If either cannot be read.
    pub fn is_stored_like(&self, other: &Self) -> Result<bool> {
        // Bits, so that a NaN in a scale equals itself.
        let probe = |scale: super::Scale| [0.0, 1.0].map(|stored| scale.apply(stored).to_bits());
        let same_scale =
            self.scale == other.scale || self.scale.map(probe) == other.scale.map(probe);
        if !same_scale || (self.sample_type, self.missing) != (other.sample_type, other.missing) {
            return Ok(false);
        }
        self.all_blocks_agree(other, |a, b| Ok(a.to_bytes()? == b.to_bytes()?))
    }

    /// Whether both have the same scaled values, however they are stored. Missing equals missing.
    ///
    /// # Errors
    ///
    /// If either cannot be read.
    pub fn has_same_values(&self, other: &Self) -> Result<bool> {
        self.all_blocks_agree(other, |a, b| {
            let mut pairs = a.to_vec()?.into_iter().zip(b.to_vec()?);
            Ok(pairs.all(|(a, b)| a == b || (a.is_nan() && b.is_nan())))
        })
    }

    fn all_blocks_agree(
        &self,
        other: &Self,
        agree: impl Fn(Self, Self) -> Result<bool>,
    ) -> Result<bool> {
        if self.len != other.len || self.is_view_of_the_same(other) {
            return Ok(self.len == other.len);
        }
        for start in (0..self.len).step_by(BLOCK as usize) {
            let range = start..start.saturating_add(BLOCK);
            if !agree(self.slice(range.clone()), other.slice(range))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_view_of_the_same(&self, other: &Self) -> bool {
        let form = |series: &Self| (series.first, series.sample_type, series.scale, series.missing);
        form(self) == form(other)
            && match (&self.store, &other.store) {
                (Store::Packed(a), Store::Packed(b)) => a.is_same(b),
                (Store::Lazy(a), Store::Lazy(b)) => Arc::ptr_eq(a, b),
                (Store::Uniform { origin, step }, Store::Uniform { origin: o, step: s }) => {
                    (origin.to_bits(), step.to_bits()) == (o.to_bits(), s.to_bits())
                }
                _ => false,
            }
    }
}

/// A length comes from a file, so too large a one must be an error and not an abort.
fn zeroed<T: Clone + Default>(len: u64) -> Result<Vec<T>> {
    let len = usize::try_from(len).unwrap_or(usize::MAX);
    let mut values = Vec::new();
    values.try_reserve_exact(len).map_err(io::Error::from)?;
    values.resize(len, T::default());
    Ok(values)
}

fn widen(bytes: Bytes, sample_type: SampleType) -> Bytes {
    match sample_type {
        SampleType::I24 => bytes.as_chunks().0.iter().flat_map(|b| i24(*b).to_le_bytes()).collect(),
        SampleType::U48 => bytes.as_chunks().0.iter().flat_map(|b| u48(*b).to_le_bytes()).collect(),
        _ => bytes,
    }
}

/// The scaled values of a series, a block at a time. See [`Series::blocks`].
#[derive(Clone, Debug)]
pub struct Blocks {
    rest: Series,
    size: u64,
}

impl Iterator for Blocks {
    type Item = Result<Vec<f64>>;

    fn next(&mut self) -> Option<Self::Item> {
        let block = self.rest.slice(0..self.size);
        self.rest = self.rest.slice(self.size..u64::MAX);
        (!block.is_empty()).then(|| block.to_vec())
    }
}
