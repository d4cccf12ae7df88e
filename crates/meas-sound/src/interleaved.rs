//! Rows of samples, one from each channel, as WAV stores them and decoders give them.

use meas_core::{Axis, Bytes, Channel, ChannelKind, SampleType, Scale, Series};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Interleaving {
    pub(crate) sample_type: SampleType,
    pub(crate) channels: usize,
    pub(crate) rate: u32,
}

impl Interleaving {
    pub(crate) fn row_bytes(self) -> usize {
        self.sample_type.width() * self.channels
    }

    /// One channel's stored samples in the whole rows of `data`.
    pub(crate) fn column(self, data: &Bytes, index: usize) -> Series {
        let width = self.sample_type.width();
        let bytes = data.slice((index * width).min(data.len())..);
        let gap = (self.row_bytes() - width) as u64;
        let len = (data.len() / self.row_bytes()) as u64;
        Series::interleaved(bytes, self.sample_type, 1, gap).slice(0..len)
    }

    /// Names each channel's stored samples, and scales them so that ±1 is full scale.
    pub(crate) fn channels(self, column: impl Fn(usize) -> Series) -> Vec<Channel> {
        let time = Axis::time(Series::uniform(0.0, f64::from(self.rate).recip(), column(0).len()));
        let factor = 2.0 / (1_u128 << (8 * self.sample_type.width())) as f64;
        let scale = match self.sample_type {
            SampleType::F32 | SampleType::F64 => None,
            SampleType::U8 => Some(Scale::linear(factor, -1.0)),
            _ => Some(Scale::linear(factor, 0.0)),
        };
        let channel = |index: usize| {
            let name = match (self.channels, index) {
                (1, _) => "mono".to_owned(),
                (2, _) => ["left", "right"][index].to_owned(),
                _ => format!("channel {}", index + 1),
            };
            Channel::new(index.to_string(), name, column(index).with_scale(scale))
                .with_kind(ChannelKind::Sound)
                .with_x(time.clone())
        };
        (0..self.channels).map(channel).collect()
    }
}
