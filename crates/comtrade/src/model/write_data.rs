//! Writes the data afresh.

use std::{io::Write, ops::Range};

use meas_core::{Result, Series};

use super::{
    description::{ASCII_MISSING, Description, MISSING_STAMP},
    samples::Samples,
};
use crate::{DataType, Revision, structure::rows::LEADING_FIELDS};

/// About how many values are rendered at a time, so that they stay in the cache.
const BLOCK_VALUES: usize = 1 << 16;
/// How many blocks each thread renders before any is written.
const BLOCKS_PER_THREAD: usize = 8;

pub(crate) fn write(
    of: &Description,
    samples: &Samples,
    threads: usize,
    out: &mut impl Write,
) -> Result<()> {
    let writer = Writer {
        of,
        columns: samples.columns().collect(),
        markers: of.missing_markers(),
        is_1991: of.revision() == Revision::Y1991,
    };
    let rows = (BLOCK_VALUES / writer.columns.len()).max(16);
    let mut blocks = (0..samples.rows()).step_by(rows).map(|start| start..start + rows as u64);
    loop {
        let batch: Vec<Range<u64>> = blocks.by_ref().take(threads * BLOCKS_PER_THREAD).collect();
        if batch.is_empty() {
            return Ok(());
        }
        for bytes in meas_core::parallel::map(threads, &batch, |rows| writer.render(rows)) {
            out.write_all(&bytes?)?;
        }
    }
}

struct Writer<'a> {
    of: &'a Description,
    columns: Vec<&'a Series>,
    markers: Vec<Option<f64>>,
    is_1991: bool,
}

impl Writer<'_> {
    fn render(&self, rows: &Range<u64>) -> Result<Vec<u8>> {
        let columns = self.columns.iter().map(|column| column.slice(rows.clone()).to_vec());
        let columns: Vec<Vec<f64>> = columns.collect::<Result<_>>()?;
        Ok(match self.of.data_type {
            DataType::Ascii => self.text_rows(&columns),
            _ => self.binary_rows(&columns),
        })
    }

    fn text_rows(&self, columns: &[Vec<f64>]) -> Vec<u8> {
        let mut out = Vec::with_capacity(6 * columns.len() * columns[0].len());
        let (leading, channels) = columns.split_at(LEADING_FIELDS);
        let (analog, status) = channels.split_at(self.markers.len());
        for row in 0..columns[0].len() {
            push_number(leading[0][row], &mut out);
            out.push(b',');
            push_number(leading[1][row], &mut out);
            for (column, marker) in analog.iter().zip(&self.markers) {
                out.push(b',');
                match column[row] {
                    // Open readers fail on a blank, but for 1991.
                    value if value.is_nan() && marker.is_some() && !self.is_1991 => {
                        push_number(ASCII_MISSING, &mut out);
                    }
                    // They also take the text `99999` for missing, whatever the channel's range.
                    ASCII_MISSING => out.extend(b"099999"),
                    value => push_number(value, &mut out),
                }
            }
            out.extend(status.iter().flat_map(|bits| [b',', b'0' + u8::from(bits[row] != 0.0)]));
            out.extend(b"\r\n");
        }
        out
    }

    fn binary_rows(&self, columns: &[Vec<f64>]) -> Vec<u8> {
        let layout = self.of.layout();
        let mut out = vec![0; layout.size() * columns[0].len()];
        let mut rows = Rows { bytes: &mut out, size: layout.size() };
        let or = |value: f64, marker: f64| if value.is_nan() { marker } else { value };
        rows.fill(0, &columns[0], |number| (number as u32).to_le_bytes());
        rows.fill(4, &columns[1], |stamp| (or(stamp, MISSING_STAMP) as u32).to_le_bytes());
        let (analog, status) = columns[LEADING_FIELDS..].split_at(layout.analog);
        for (index, (column, marker)) in analog.iter().zip(&self.markers).enumerate() {
            let (at, marker) = (layout.analog_offset(index), marker.unwrap_or(0.0));
            match layout.data_type {
                DataType::Binary => {
                    rows.fill(at, column, |it| (or(it, marker) as i16).to_le_bytes())
                }
                DataType::Binary32 => {
                    rows.fill(at, column, |it| (or(it, marker) as i32).to_le_bytes())
                }
                // NaN is missing to every reader, whether it knows a marker or not.
                _ => rows.fill(at, column, |value| (value as f32).to_le_bytes()),
            }
        }
        for (index, bits) in status.iter().enumerate() {
            for (row, bit) in out.chunks_exact_mut(layout.size()).zip(bits) {
                row[layout.status_offset() + index / 8] |= u8::from(*bit != 0.0) << (index % 8);
            }
        }
        out
    }
}

struct Rows<'a> {
    bytes: &'a mut [u8],
    size: usize,
}

impl Rows<'_> {
    fn fill<const WIDTH: usize>(
        &mut self,
        at: usize,
        column: &[f64],
        encode: impl Fn(f64) -> [u8; WIDTH],
    ) {
        for (row, &value) in self.bytes.chunks_exact_mut(self.size).zip(column) {
            row[at..at + WIDTH].copy_from_slice(&encode(value));
        }
    }
}

/// Nothing for NaN.
fn push_number(number: f64, out: &mut Vec<u8>) {
    if number as i64 as f64 == number && number.abs() < 1e15 {
        out.extend(itoa::Buffer::new().format(number as i64).bytes());
    } else if !number.is_nan() {
        out.extend(zmij::Buffer::new().format(number).bytes());
    }
}
