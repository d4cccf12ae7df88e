//! Amends the footer as the `parquet` crate writes it: the columns' orders, and the Arrow schema.
//!
//! The schema holds each channel's metadata, about 1 kB a column, and the crate would keep two
//! copies of it. So the crate gets an empty text, and the schema takes its place on the way out.

use std::{
    io::{self, Write},
    iter,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use meas_core::{Error, Result};
use parquet::{arrow::ARROW_SCHEMA_META_KEY, file::metadata::KeyValue};

use super::{
    chunk::push_varint,
    column_order::{ORDER_BYTES, make_type_defined},
};

/// What follows the orders, which are the footer's last field: its end, its length and `PAR1`.
const TRAILER_BYTES: usize = 1 + 4 + 4;
/// More than lies between the schema's key and the orders, which is mostly the crate's name.
const BYTES_BEFORE_ORDERS: usize = 256;
/// In Thrift's compact protocol: the next field, a text, of length 0.
const EMPTY_TEXT: [u8; 2] = [0x18, 0];

/// Passes a file through, but keeps back its end in order to change it.
pub(super) struct FooterWriter<W> {
    out: W,
    columns: usize,
    /// The latest bytes, once the footer has begun.
    tail: Option<Vec<u8>>,
}

impl<W: Write> FooterWriter<W> {
    pub(super) fn new(out: W, columns: usize) -> Self {
        Self { out, columns, tail: None }
    }

    /// Gives the entry that must be the last of the file's metadata.
    pub(super) fn begin_footer(&mut self) -> KeyValue {
        self.tail = Some(Vec::new());
        KeyValue::new(ARROW_SCHEMA_META_KEY.into(), String::new())
    }

    /// From the first order to the end of the file.
    fn end_bytes(&self) -> usize {
        ORDER_BYTES * self.columns + TRAILER_BYTES
    }

    /// Writes the rest of the footer, with this IPC message as the Arrow schema.
    pub(super) fn finish(mut self, schema: &[u8]) -> Result<()> {
        let unexpected = || Error::unsupported("the Parquet footer has an unexpected form");
        let mut tail = self.tail.take().unwrap_or_default();
        let orders = tail.len().checked_sub(self.end_bytes()).ok_or_else(unexpected)?;
        make_type_defined(&mut tail[orders..][..ORDER_BYTES * self.columns])
            .ok_or_else(unexpected)?;
        let entry = [ARROW_SCHEMA_META_KEY.as_bytes(), &EMPTY_TEXT].concat();
        let found = tail[..orders].windows(entry.len()).rposition(|bytes| bytes == entry);
        let zero = found.ok_or_else(unexpected)? + entry.len() - 1;
        let (rest, &[a, b, c, d, ref magic @ ..]) =
            tail.split_last_chunk::<8>().ok_or_else(unexpected)?;

        self.out.write_all(&rest[..zero])?;
        let added = write_text(schema, &mut self.out)? - 1;
        self.out.write_all(&rest[zero + 1..])?;
        let length = i32::try_from(u64::from(u32::from_le_bytes([a, b, c, d])) + added)
            .map_err(|_| Error::unsupported("the Parquet footer would take 2 GiB or more"))?;
        self.out.write_all(&length.to_le_bytes())?;
        Ok(self.out.write_all(magic)?)
    }
}

impl<W: Write> Write for FooterWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let kept = BYTES_BEFORE_ORDERS + self.end_bytes();
        let Some(tail) = &mut self.tail else { return self.out.write(bytes) };
        if tail.len() > 2 * kept {
            self.out.write_all(tail.drain(..tail.len() - kept).as_slice())?;
        }
        tail.write(&bytes[..bytes.len().min(1 << 16)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Writes a Thrift text, which is its length and then the message as readers expect it: in Base64,
/// after IPC's continuation marker and its size. Gives the number of bytes.
fn write_text(message: &[u8], out: &mut impl Write) -> io::Result<u64> {
    // Pieces of a multiple of three bytes need no padding, so the first byte goes with those eight.
    let (first, rest) = message.split_at(1);
    let prefix = [&[0xff; 4], &(message.len() as u32).to_le_bytes(), first].concat();
    let (size, mut head) = (4 * (prefix.len() + rest.len()).div_ceil(3) as u64, Vec::new());
    push_varint(&mut head, size);
    out.write_all(&head)?;
    for piece in iter::once(&prefix[..]).chain(rest.chunks(3 << 14)) {
        out.write_all(BASE64_STANDARD.encode(piece).as_bytes())?;
    }
    Ok(head.len() as u64 + size)
}
