//! The chunk `fmt ` of a WAV file, which says how the samples are stored.

use meas_core::{
    Error, Result, SampleType,
    parse::{Parsed, field},
};
use nom::{
    Parser,
    bytes::complete::take,
    combinator::cond,
    number::complete::{le_u16, le_u32},
};

use crate::interleaved::Interleaving;

/// The codes of the formats, as RFC 2361 lists them.
pub(crate) mod tag {
    pub(crate) const INTEGER: u16 = 1;
    pub(crate) const MS_ADPCM: u16 = 2;
    pub(crate) const FLOAT: u16 = 3;
    pub(crate) const A_LAW: u16 = 6;
    pub(crate) const MU_LAW: u16 = 7;
    pub(crate) const IMA_ADPCM: u16 = 0x11;
    /// The real code follows later, as the start of a GUID.
    pub(crate) const EXTENSIBLE: u16 = 0xFFFE;
    /// The rest of that GUID.
    pub(crate) const GUID_TAIL: [u8; 14] =
        [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];
}

pub(crate) struct Format {
    pub(crate) tag: u16,
    pub(crate) channels: u16,
    pub(crate) rate: u32,
    /// The bytes in a row of samples, or in a block of ADPCM.
    pub(crate) block_bytes: u16,
    pub(crate) bits: u16,
}

impl Format {
    pub(crate) fn parse(body: &[u8]) -> Parsed<'_, Self> {
        let (rest, (tag, channels, rate, _, block_bytes, bits)) = (
            field("the format's code", le_u16),
            field("the channel count", le_u16),
            field("the sample rate", le_u32),
            field("the bytes per second", le_u32),
            field("the block alignment", le_u16),
            field("the bits per sample", le_u16),
        )
            .parse(body)?;
        let extension = field("the extensible format's fields", (take(8_u8), le_u16));
        let (rest, extension) = cond(tag == tag::EXTENSIBLE, extension).parse(rest)?;
        let tag = extension.map_or(tag, |(_, tag)| tag);
        Ok((rest, Self { tag, channels, rate, block_bytes, bits }))
    }

    pub(crate) fn codec(&self) -> &'static str {
        match self.tag {
            tag::MS_ADPCM | tag::IMA_ADPCM => "ADPCM",
            tag::A_LAW => "A-law",
            tag::MU_LAW => "µ-law",
            0x50 | 0x55 => "MPEG",
            _ => "another codec",
        }
    }

    pub(crate) fn contradiction(&self) -> Error {
        let Self { channels, bits, block_bytes, rate, .. } = self;
        Error::damaged(format!(
            "expected a format whose numbers agree, found {channels} channels of {bits} bits \
             in {block_bytes} bytes at {rate} Hz"
        ))
    }

    /// How the samples lie, if they are plain integers or floats.
    pub(crate) fn interleaving(&self) -> Result<Interleaving> {
        let Self { tag, channels, rate, block_bytes, bits } = *self;
        if ![tag::INTEGER, tag::FLOAT].contains(&tag) {
            let name = self.codec();
            return Err(Error::unsupported(format!(
                "WAV in {name} (code {tag:#x}) cannot be read"
            )));
        }
        let width = bits.div_ceil(8);
        let row_bytes = u32::from(channels) * u32::from(width);
        if channels == 0 || rate == 0 || u32::from(block_bytes) != row_bytes {
            return Err(self.contradiction());
        }
        let sample_type = match (tag, width) {
            (tag::INTEGER, 1) => SampleType::U8,
            (tag::INTEGER, 2) => SampleType::I16,
            (tag::INTEGER, 3) => SampleType::I24,
            (tag::INTEGER, 4) => SampleType::I32,
            (tag::FLOAT, 4) => SampleType::F32,
            (tag::FLOAT, 8) => SampleType::F64,
            _ => return Err(Error::unsupported(format!("{bits}-bit samples cannot be read"))),
        };
        Ok(Interleaving { sample_type, channels: channels.into(), rate })
    }
}
