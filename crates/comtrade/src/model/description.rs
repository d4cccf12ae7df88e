//! All that a configuration states, typed.

use meas_core::{Text, Timestamp};

use super::channel::{Analog, Status};
use crate::{DataType, Revision, structure::rows::RowLayout};

/// In ASCII data, the sample that stands for none.
pub(crate) const ASCII_MISSING: f64 = 99_999.0;
/// The time stamp that stands for none.
pub(crate) const MISSING_STAMP: f64 = u32::MAX as f64;

/// A stretch of samples that were taken at one rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    pub(crate) hertz: f64,
    pub(crate) last_sample: u64,
}

impl Rate {
    /// Samples per second.
    pub fn hertz(self) -> f64 {
        self.hertz
    }

    /// The last sample at this rate, counted from 1 through the whole record.
    pub fn last_sample(self) -> u64 {
        self.last_sample
    }
}

/// What is `None` here was not in the file, so that a rebuild does not make it up.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Description {
    pub(crate) station: Text,
    pub(crate) device: Text,
    /// Empty in 1991.
    pub(crate) year: Text,
    pub(crate) analog: Vec<Analog>,
    pub(crate) status: Vec<Status>,
    pub(crate) line_frequency: Option<f64>,
    pub(crate) rates: Vec<Rate>,
    /// The number of samples that the record states.
    pub(crate) len: u64,
    /// With no zone.
    pub(crate) start: Option<Timestamp>,
    pub(crate) trigger: Option<Timestamp>,
    pub(crate) has_nanoseconds: bool,
    pub(crate) data_type: DataType,
    pub(crate) time_multiplier: Option<f64>,
    /// Of the times, and of the place.
    pub(crate) zones: Option<[Text; 2]>,
    /// The quality, and the leap second.
    pub(crate) clock: Option<[Text; 2]>,
    pub(crate) other_lines: Vec<Vec<u8>>,
}

impl Description {
    /// The year, if the standard has it; real files also say 1997, 2000, 2001 or 0.
    pub(crate) fn revision(&self) -> Revision {
        let has_ratios = self.analog.iter().any(|channel| channel.transducer.is_some());
        match &self.year.bytes()[..] {
            b"1991" => Revision::Y1991,
            b"1999" => Revision::Y1999,
            b"2013" => Revision::Y2013,
            _ if self.zones.is_some() || self.data_type.needs_2013() => Revision::Y2013,
            _ if self.time_multiplier.is_some() || has_ratios => Revision::Y1999,
            _ => Revision::Y1991,
        }
    }

    pub(crate) fn layout(&self) -> RowLayout {
        let (analog, status) = (self.analog.len(), self.status.len());
        RowLayout { data_type: self.data_type, analog, status }
    }

    /// Whether the rates give the times. If not, the data's time stamps do.
    pub(crate) fn has_rates(&self) -> bool {
        !self.rates.is_empty() && self.rates.iter().all(|rate| (1.0 / rate.hertz).is_normal())
    }

    /// The stored number that stands for a missing sample of this channel.
    ///
    /// Where a marker is also a likely sample, the channel's stated range decides. A waveform passes
    /// through 1991's -1 all the time, and text of ten digits through 99999.
    pub(crate) fn missing_marker(&self, channel: &Analog, revision: Revision) -> Option<f64> {
        let max = channel.max.unwrap_or(0.0);
        match (self.data_type, revision) {
            (DataType::Ascii, Revision::Y1999) => (max <= ASCII_MISSING).then_some(ASCII_MISSING),
            (DataType::Ascii, _) => (max < ASCII_MISSING).then_some(ASCII_MISSING),
            (DataType::Binary, Revision::Y1991) => (channel.min >= Some(0.0)).then_some(-1.0),
            (DataType::Binary, _) => Some(i16::MIN.into()),
            (DataType::Binary32, _) => Some(i32::MIN.into()),
            (DataType::Float32, _) => Some(f32::MIN.into()),
        }
    }

    /// The missing marker of each analog channel.
    pub(crate) fn missing_markers(&self) -> Vec<Option<f64>> {
        let revision = self.revision();
        self.analog.iter().map(|channel| self.missing_marker(channel, revision)).collect()
    }

    /// Ends the record at `len` samples.
    pub(crate) fn set_len(&mut self, len: u64) {
        let reaching = self.rates.iter().position(|rate| rate.last_sample >= len);
        self.rates.truncate(reaching.map_or(usize::MAX, |index| index + 1));
        if let Some(last) = self.rates.last_mut() {
            last.last_sample = len;
        }
        self.len = len;
    }
}
