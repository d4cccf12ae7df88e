//! The one routine that decodes stored samples, for every format.

use bytes::Bytes;

use super::{
    SampleType, Scale,
    sample::{i24, u48},
    scale::Rule,
};

/// Samples in a slice of a file: `run` in a row, then `gap` other bytes, and so on.
#[derive(Clone)]
pub(super) struct Packed {
    bytes: Bytes,
    run: usize,
    gap: usize,
}

impl Packed {
    pub(super) fn new(bytes: Bytes, run: u64, gap: u64) -> Self {
        // Longer runs and gaps than the bytes themselves all mean the same, and could overflow.
        let [run, gap] = [run, gap].map(|count| count.min(bytes.len() as u64) as usize);
        Self { bytes, run: run.max(1), gap }
    }

    /// How many samples of this width fit wholly.
    pub(super) fn count(&self, width: usize) -> u64 {
        let (total, run, width) = (self.bytes.len() as u64, self.run as u64, width as u64);
        let period = run * width + self.gap as u64;
        total / period * run + (total % period / width).min(run)
    }

    /// The bytes of these samples, if nothing lies between them.
    pub(super) fn contiguous(&self, width: usize, first: usize, count: usize) -> Option<Bytes> {
        (self.gap == 0).then(|| self.bytes.slice(first * width..(first + count) * width))
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        self.bytes.as_ptr() == other.bytes.as_ptr()
            && (self.run, self.gap) == (other.run, other.gap)
    }

    pub(super) fn decode(
        &self,
        ty: SampleType,
        first: usize,
        scale: Option<Scale>,
        out: &mut [f64],
    ) {
        match scale.map(|scale| scale.0) {
            None => self.decode_with(ty, first, out, |raw| raw),
            Some(Rule::Linear { factor, offset }) => {
                self.decode_with(ty, first, out, |raw| raw * factor + offset);
            }
            Some(Rule::Divide(divisor)) => self.decode_with(ty, first, out, |raw| raw / divisor),
        }
    }

    fn decode_with(&self, ty: SampleType, at: usize, out: &mut [f64], scale: impl Fn(f64) -> f64) {
        match ty {
            SampleType::U8 => self.gather(at, out, |b| scale(u8::from_le_bytes(b).into())),
            SampleType::I8 => self.gather(at, out, |b| scale(i8::from_le_bytes(b).into())),
            SampleType::U16 => self.gather(at, out, |b| scale(u16::from_le_bytes(b).into())),
            SampleType::I16 => self.gather(at, out, |b| scale(i16::from_le_bytes(b).into())),
            SampleType::I24 => self.gather(at, out, |b| scale(i24(b).into())),
            SampleType::U32 => self.gather(at, out, |b| scale(u32::from_le_bytes(b).into())),
            SampleType::I32 => self.gather(at, out, |b| scale(i32::from_le_bytes(b).into())),
            SampleType::U48 => self.gather(at, out, |b| scale(u48(b) as f64)),
            SampleType::U64 => self.gather(at, out, |b| scale(u64::from_le_bytes(b) as f64)),
            SampleType::I64 => self.gather(at, out, |b| scale(i64::from_le_bytes(b) as f64)),
            SampleType::F32 => self.gather(at, out, |b| scale(f32::from_le_bytes(b).into())),
            SampleType::F64 => self.gather(at, out, |b| scale(f64::from_le_bytes(b))),
        }
    }

    /// Copies samples as they are stored, without what lies between them.
    pub(super) fn copy(&self, width: usize, first: usize, out: &mut [u8]) {
        match width {
            1 => self.gather::<1, _>(first, out.as_chunks_mut().0, |b| b),
            2 => self.gather::<2, _>(first, out.as_chunks_mut().0, |b| b),
            3 => self.gather::<3, _>(first, out.as_chunks_mut().0, |b| b),
            4 => self.gather::<4, _>(first, out.as_chunks_mut().0, |b| b),
            6 => self.gather::<6, _>(first, out.as_chunks_mut().0, |b| b),
            _ => self.gather::<8, _>(first, out.as_chunks_mut().0, |b| b),
        }
    }

    /// The constant width is what lets the compiler vectorise the loop over a run.
    #[inline]
    fn gather<const WIDTH: usize, T>(
        &self,
        mut index: usize,
        mut out: &mut [T],
        convert: impl Fn([u8; WIDTH]) -> T,
    ) {
        let convert_run = |bytes: &[u8], out: &mut [T]| {
            for (value, stored) in out.iter_mut().zip(bytes.as_chunks().0) {
                *value = convert(*stored);
            }
        };
        let period = self.run * WIDTH + self.gap;
        if self.gap == 0 {
            convert_run(&self.bytes[index * WIDTH..], out);
        } else if self.run == 1 {
            let packets = self.bytes.get(index * period..).unwrap_or_default().chunks(period);
            for (value, stored) in out.iter_mut().zip(packets.map_while(<[u8]>::first_chunk)) {
                *value = convert(*stored);
            }
        } else {
            while !out.is_empty() {
                let (packet, within) = (index / self.run, index % self.run);
                let (part, rest) = out.split_at_mut((self.run - within).min(out.len()));
                convert_run(&self.bytes[packet * period + within * WIDTH..], part);
                index += part.len();
                out = rest;
            }
        }
    }
}
