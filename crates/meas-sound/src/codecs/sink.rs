//! Collects what a decoder gives, within the limits.

use std::{
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind},
};

use meas_core::{Channel, Error, Limit, ReadOptions, Result, SampleType, Warning};
use symphonia::core::{audio::GenericAudioBufferRef, errors::Error as SymphoniaError};

use crate::{interleaved::Interleaving, spool::Spool};

/// The part of a file that counts as one compressed record under [`Limit::InflatedBytes`].
///
/// Real sound of any length passes then, and a small file still cannot fill the disk.
const RECORD_BYTES: usize = 1 << 20;

pub(super) struct Sink<'a> {
    pub(super) interleaving: Interleaving,
    options: &'a ReadOptions,
    records: u64,
    spool: Spool,
    /// The first damage that salvage got past with what was done about it, and how much followed.
    damage: Option<(String, u64)>,
}

impl<'a> Sink<'a> {
    pub(super) fn new(
        interleaving: Interleaving,
        encoded_bytes: usize,
        options: &'a ReadOptions,
    ) -> Result<Self> {
        let Interleaving { channels, rate, .. } = interleaving;
        if channels == 0 || rate == 0 {
            let cause = format!("expected sound, found {channels} channels at {rate} Hz");
            return Err(Error::damaged(cause));
        }
        options.limits().check(Limit::Channels, channels as u64)?;
        let records = encoded_bytes.div_ceil(RECORD_BYTES).max(1) as u64;
        Ok(Self { interleaving, options, records, spool: Spool::new(interleaving), damage: None })
    }

    pub(super) fn rows(&self) -> u64 {
        self.spool.rows()
    }

    fn admit(&self, more_rows: u64) -> Result<()> {
        let rows = self.rows().saturating_add(more_rows);
        let bytes = rows.saturating_mul(self.interleaving.row_bytes() as u64);
        self.options.limits().check(Limit::SeriesLength, rows)?;
        self.options.limits().check(Limit::InflatedBytes, bytes.div_ceil(self.records))
    }

    pub(super) fn push(&mut self, decoded: &GenericAudioBufferRef<'_>) -> Result<()> {
        let Interleaving { sample_type, channels, .. } = self.interleaving;
        if decoded.num_planes() != channels {
            let cause = format!("expected {channels} channels, found {}", decoded.num_planes());
            return Err(Error::damaged(cause).within(format!("sample {}", self.rows())));
        }
        self.admit(decoded.frames() as u64)?;
        let bytes = match sample_type {
            // Adding 0 makes silence 0 where a transform left -0.
            SampleType::F32 => stored(decoded, |sample: f32| (sample + 0.0).to_le_bytes()),
            SampleType::F64 => stored(decoded, f64::to_le_bytes),
            SampleType::I16 => stored(decoded, i16::to_le_bytes),
            SampleType::I24 => stored(decoded, |sample: i32| {
                let [_, highest @ ..] = sample.to_le_bytes();
                highest
            }),
            _ => stored(decoded, i32::to_le_bytes),
        };
        self.spool.push(&bytes)
    }

    /// With salvage, puts `rows` of silence in the place of what is damaged.
    pub(super) fn get_past(&mut self, damage: Error, rows: u64) -> Result<()> {
        if !self.options.salvage() {
            return Err(damage.salvageable());
        }
        let remedy = if rows == 0 { "kept what is there" } else { "that part is silence" };
        match &mut self.damage {
            Some((_, more)) => *more += 1,
            None => self.damage = Some((format!("{damage}; {remedy}"), 0)),
        }
        self.admit(rows)?;
        const BLOCK: u64 = 4096;
        for done in (0..rows).step_by(BLOCK as usize) {
            let count = BLOCK.min(rows - done) as usize;
            self.spool.push(&vec![0; count * self.interleaving.row_bytes()])?;
        }
        Ok(())
    }

    pub(super) fn is_damaged(&self) -> bool {
        self.damage.is_some()
    }

    /// The channels, cut to `rows`, and what salvage has to say.
    pub(super) fn finish(self, rows: Range<u64>) -> (Vec<Channel>, Option<Warning>) {
        let column = |index| self.spool.column(index).slice(rows.clone());
        let warning = self.damage.as_ref().map(|(first, more)| match more {
            0 => Warning::new(first),
            _ => Warning::new(format!("{first}, and there is damage in {more} more places")),
        });
        (self.interleaving.channels(column), warning)
    }
}

fn stored<T, const WIDTH: usize>(
    decoded: &GenericAudioBufferRef<'_>,
    to_bytes: impl Fn(T) -> [u8; WIDTH],
) -> Vec<u8>
where
    T: symphonia::core::audio::conv::ConvertibleSample,
{
    let mut samples = Vec::new();
    decoded.copy_to_vec_interleaved(&mut samples);
    samples.into_iter().map(to_bytes).collect::<Vec<_>>().into_flattened()
}

pub(super) fn translated(error: SymphoniaError) -> Error {
    match error {
        // The bytes are in memory, so reading fails only at their end.
        SymphoniaError::IoError(_) => Error::damaged("expected more, found the end of the data"),
        SymphoniaError::Unsupported(_) | SymphoniaError::LimitError(_) => Error::unsupported(error),
        _ => Error::damaged(error),
    }
}

/// Makes an error of a panic in Symphonia, so that one bad file does not end a whole run.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode))
        .unwrap_or_else(|_| Err(Error::damaged("the decoder failed on this file")))
}
