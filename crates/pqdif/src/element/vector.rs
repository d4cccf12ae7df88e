//! Arrays of values, which may still lie in a compressed record.

use std::{fmt, ops::Range, sync::Arc};

use bytes::Bytes;
use meas_core::{Encoding, Error, Result, Series, Text};

use super::{deflated::Deflated, scalar::Scalar};
use crate::{link::fit_in_link, physical_type::PhysicalType};

/// Values of one [`PhysicalType`]. A text is a vector too. Cloning copies no values.
#[derive(Clone)]
pub struct Vector {
    physical_type: PhysicalType,
    len: u32,
    data: Data,
}

/// Kept to 16 bytes, since it sets the size of every element of every open file.
#[derive(Clone)]
pub(crate) enum Data {
    /// In these bytes, from this offset on.
    Held(Arc<Bytes>, u32),
    /// In a compressed body, from this offset on.
    Deflated(Arc<Deflated>, u32),
    /// The stored values of a series, read when they are written.
    Series(Arc<Series>),
}

impl Vector {
    pub(crate) fn from_data(physical_type: PhysicalType, len: u32, data: Data) -> Self {
        Self { physical_type, len, data }
    }

    fn sized(physical_type: PhysicalType, size: u64, data: Data) -> Result<Self> {
        let width = physical_type.width() as u64;
        if !size.is_multiple_of(width) {
            let cause = format!("{size} bytes are not a whole number of {physical_type} values");
            return Err(Error::invalid(cause));
        }
        fit_in_link(size, "a vector")?;
        Ok(Self { physical_type, len: (size / width) as u32, data })
    }

    /// The values that are stored as `bytes`.
    ///
    /// # Errors
    ///
    /// If the bytes are not a whole number of values, or 2 GiB or more.
    pub fn new(physical_type: PhysicalType, bytes: impl Into<Bytes>) -> Result<Self> {
        let bytes = bytes.into();
        Self::sized(physical_type, bytes.len() as u64, Data::Held(Arc::new(bytes), 0))
    }

    /// The stored values of a series, without its scale.
    ///
    /// # Errors
    ///
    /// If PQDIF lacks the stored type, or the values take 2 GiB or more.
    pub fn from_series(series: impl Into<Series>) -> Result<Self> {
        let series = series.into();
        let physical_type = PhysicalType::holding(series.sample_type()).ok_or_else(|| {
            Error::invalid(format!("PQDIF has no type for {} values", series.sample_type()))
        })?;
        Self::from_parts(physical_type, series)
    }

    /// Values that are each made of one or more of the stored values of `parts`.
    pub(crate) fn from_parts(physical_type: PhysicalType, parts: Series) -> Result<Self> {
        let size = parts.len().saturating_mul(parts.sample_type().width() as u64);
        Self::sized(physical_type, size, Data::Series(Arc::new(parts)))
    }

    /// A text in UTF-8 with a closing NUL.
    ///
    /// # Errors
    ///
    /// If the text holds a NUL itself, or takes 2 GiB or more.
    pub fn from_text(text: &str) -> Result<Self> {
        if text.contains('\0') {
            return Err(Error::invalid(format!("PQDIF cannot hold the NUL in the text {text:?}")));
        }
        Self::new(PhysicalType::Char1, [text.as_bytes(), &[0]].concat())
    }

    /// How the values are stored.
    pub fn physical_type(&self) -> PhysicalType {
        self.physical_type
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn size(&self) -> usize {
        self.len() * self.physical_type.width()
    }

    /// The stored bytes, inflated now if they must be.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, as when their file has changed since it was opened.
    pub fn bytes(&self) -> Result<Bytes> {
        self.bytes_of(0..self.len())
    }

    /// The stored bytes of the values at these positions, which lie inside the vector.
    pub(crate) fn bytes_of(&self, positions: Range<usize>) -> Result<Bytes> {
        let width = self.physical_type.width();
        let (start, end) = (positions.start * width, positions.end * width);
        let after = |offset: u32| offset as usize + start..offset as usize + end;
        match &self.data {
            Data::Held(bytes, offset) => Ok(bytes.slice(after(*offset))),
            Data::Deflated(body, offset) => Ok(body.inflated()?.slice(after(*offset))),
            Data::Series(parts) => {
                let part = parts.sample_type().width();
                parts.slice((start / part) as u64..(end / part) as u64).to_bytes()
            }
        }
    }

    /// The values at these positions, as far as it has them. None is read.
    pub(crate) fn slice(&self, positions: Range<u64>) -> Self {
        let end = positions.end.min(self.len.into()) as u32;
        let start = positions.start.min(end.into()) as u32;
        let width = self.physical_type.width() as u32;
        let data = match &self.data {
            Data::Held(bytes, offset) => Data::Held(bytes.clone(), offset + start * width),
            Data::Deflated(body, offset) => Data::Deflated(body.clone(), offset + start * width),
            Data::Series(parts) => {
                let first = start * width / parts.sample_type().width() as u32;
                Data::Series(Arc::new(parts.slice(first.into()..u64::MAX)))
            }
        };
        Self { physical_type: self.physical_type, len: end - start, data }
    }

    /// The values, one by one.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, as when their file has changed since it was opened.
    pub fn scalars(&self) -> Result<impl Iterator<Item = Scalar> + use<>> {
        let (bytes, physical_type) = (self.bytes()?, self.physical_type);
        let starts = (0..bytes.len()).step_by(physical_type.width());
        Ok(starts.filter_map(move |start| Scalar::new(physical_type, &bytes[start..])))
    }

    /// The text before the first NUL, if this is a vector of characters.
    ///
    /// Without an `encoding`, one-byte text is UTF-8 if it is valid as that, else Windows-1252.
    ///
    /// # Errors
    ///
    /// If the values cannot be read, as when their file has changed since it was opened.
    pub fn text(&self, encoding: Option<Encoding>) -> Result<Option<Text>> {
        self.text_up_to(self.len(), encoding)
    }

    /// Like [`text`](Self::text), from no more than `units` values.
    pub(crate) fn text_up_to(
        &self,
        units: usize,
        encoding: Option<Encoding>,
    ) -> Result<Option<Text>> {
        let encoding = match self.physical_type {
            PhysicalType::Char1 => encoding,
            PhysicalType::Char2 => Some(Encoding::UTF_16LE),
            _ => return Ok(None),
        };
        let mut bytes = self.bytes_of(0..units.min(self.len()))?;
        let width = self.physical_type.width();
        match bytes.chunks(width).position(|unit| unit.iter().all(|&byte| byte == 0)) {
            Some(nul) => bytes.truncate(nul * width),
            // A cut inside a character must not make UTF-8 look like another encoding.
            None if units < self.len() && encoding.is_none() => {
                let cut = str::from_utf8(&bytes).err().filter(|error| error.error_len().is_none());
                bytes.truncate(cut.map_or(bytes.len(), |error| error.valid_up_to()));
            }
            None => {}
        }
        let encoding = encoding.unwrap_or_else(|| Encoding::guess(&bytes));
        Ok(Some(Text::new(bytes, encoding)))
    }
}

impl fmt::Debug for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.physical_type, self.len)
    }
}
