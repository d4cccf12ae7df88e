//! Series made from other series: joined, repeated, or one bit of each word.

use std::ops::Range;

use super::{SampleType, Series, Source};
use crate::Result;

impl Series {
    /// The parts end to end.
    ///
    /// If they all have one stored type and scale, so has the result; otherwise it stores their
    /// scaled values as `f64`.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        let (mut parts, empty): (Vec<Self>, Vec<Self>) =
            parts.into_iter().partition(|part| !part.is_empty());
        if parts.len() <= 1 {
            return parts.into_iter().chain(empty).next().unwrap_or_else(|| Self::missing(0));
        }
        let form = |part: &Self| (part.sample_type, part.scale, part.missing);
        let (sample_type, scale, missing) =
            if parts.iter().all(|part| form(part) == form(&parts[0])) {
                let shared = form(&parts[0]);
                parts = parts.iter().map(Self::unscaled).collect();
                shared
            } else {
                (SampleType::F64, None, None)
            };
        let mut len = 0_u64;
        let mut place = |part: Self| {
            let start = len;
            len = len.saturating_add(part.len);
            (start, part)
        };
        let chain = Chain(parts.into_iter().map(&mut place).collect());
        Self { scale, missing, ..Self::lazy(chain, sample_type, len) }
    }

    /// This series again and again, up to `len` values.
    #[must_use]
    pub fn cycle(&self, len: u64) -> Self {
        if self.is_empty() || len <= self.len {
            return self.resized(len);
        }
        let repeated = Self::lazy(Cycle(self.unscaled()), self.sample_type, len);
        Self { scale: self.scale, missing: self.missing, ..repeated }
    }

    /// This series cut, or padded with missing values, to `len`.
    #[must_use]
    pub fn resized(&self, len: u64) -> Self {
        match len.checked_sub(self.len) {
            None | Some(0) => self.slice(0..len),
            Some(lacking) => Self::concat([self.clone(), Self::missing(lacking)]),
        }
    }

    /// One bit of each stored word, as 0 or 1. Bit 0 is the lowest.
    #[must_use]
    pub fn bit(&self, index: u32) -> Self {
        Self::lazy(Bit { words: self.unscaled(), index: index as usize }, SampleType::U8, self.len)
    }
}

/// Each part with the position of its first value.
struct Chain(Vec<(u64, Series)>);

impl Source for Chain {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let (start, part) = &self.0[self.0.partition_point(|(start, _)| *start <= range.start) - 1];
        Ok(part.slice(range.start - start..range.end - start))
    }
}

struct Cycle(Series);

impl Source for Cycle {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let start = range.start % self.0.len;
        Ok(self.0.slice(start..start.saturating_add(range.end - range.start)))
    }
}

struct Bit {
    words: Series,
    index: usize,
}

impl Source for Bit {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let words = self.words.slice(range).to_bytes()?;
        let bits: Vec<u8> = (words.chunks_exact(self.words.sample_type.width()))
            .map(|word| word.get(self.index / 8).map_or(0, |byte| byte >> (self.index % 8) & 1))
            .collect();
        Ok(Series::packed(bits.into(), SampleType::U8))
    }
}
