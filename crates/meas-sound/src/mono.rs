//! Mixes channels down to one.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

/// The most samples that are mixed at once.
const BLOCK: u64 = 1 << 15;

/// The mean of `channels`, which cannot clip. One that has ended, or misses a value, is silent.
pub(crate) fn mix_down(channels: Vec<Series>, len: u64) -> Series {
    Series::lazy(Mean(channels), SampleType::F64, len)
}

struct Mean(Vec<Series>);

impl Source for Mean {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let range = range.start..range.end.min(range.start + BLOCK);
        // A sum stays missing until some channel has a value for it.
        let mut sums = vec![f64::NAN; (range.end - range.start) as usize];
        for channel in &self.0 {
            for (sum, value) in sums.iter_mut().zip(channel.slice(range.clone()).to_vec()?) {
                if !value.is_nan() {
                    *sum = if sum.is_nan() { value } else { *sum + value };
                }
            }
        }
        let count = self.0.len() as f64;
        Ok(sums.into_iter().map(|sum| sum / count).collect::<Vec<_>>().into())
    }
}
