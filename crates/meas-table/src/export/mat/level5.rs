//! Level 5 MAT files, as in chapter 1 of MathWorks' "MAT-File Format".
//!
//! After a header of 128 bytes, each variable is one data element: its type and its length as two
//! `u32`, then its bytes, padded to a multiple of 8. An element of the type "matrix" holds further
//! elements: the class, the dimensions, the name, and the content. Every length is worked out
//! beforehand, so that the values can stream.

use std::io::Write;

use meas_core::{Result, SampleType};

use super::value::{Fields, Value, number_bytes};
use crate::export::{
    Progress,
    arrays::{Array, BLOCK, Meter},
};

// Data types.
const MI_INT8: u32 = 1;
const MI_INT32: u32 = 5;
const MI_UINT32: u32 = 6;
const MI_MATRIX: u32 = 14;
const MI_UTF16: u32 = 17;
const MI_UTF32: u32 = 18;

// Array classes, and the flag that goes with them.
const MX_CELL: u32 = 1;
const MX_STRUCT: u32 = 2;
const MX_CHAR: u32 = 4;
const MX_DOUBLE: u32 = 6;
const COMPLEX: u32 = 0x800;

/// Each field's name is padded with NUL to at least this, which is all that old readers take.
const SHORT_NAME_BYTES: usize = 32;
const LONG_NAME_BYTES: usize = 64;

/// Whether MATLAB loads a variable of this size.
pub(super) fn holds(name: &str, value: &Value) -> bool {
    Matrix::new(name, value).byte_len() < 1 << 31
}

pub(super) fn write(variables: &Fields, out: &mut dyn Write, progress: Progress) -> Result<()> {
    write!(out, "{:116}", "MATLAB 5.0 MAT-file, written by meas")?;
    // No subsystem data, version 0x0100, and the mark of a little-endian file.
    out.write_all(b"\0\0\0\0\0\0\0\0\0\x01IM")?;
    let meter = Meter::new(progress, number_bytes(variables));
    variables.iter().try_for_each(|(name, value)| Matrix::new(name, value).write(out, &meter))
}

/// The elements of a matrix.
struct Matrix<'a>(Vec<Element<'a>>);

enum Element<'a> {
    Bytes(u32, Vec<u8>),
    /// The short form, with the type and the length in the first four bytes and the number in the rest.
    SmallInteger(u32),
    Numbers(&'a Array),
    Matrix(Matrix<'a>),
}

impl<'a> Matrix<'a> {
    fn new(name: &str, value: &'a Value) -> Self {
        let nested = |value| Element::Matrix(Self::new("", value));
        let (class, [rows, columns], content) = match value {
            Value::Text(text) => {
                let count = text.chars().count() as u64;
                (MX_CHAR, [count.min(1), count], vec![characters(text)])
            }
            Value::Numbers(array) => {
                (codes(array.sample_type()).1, [array.len(), 1], vec![Element::Numbers(array)])
            }
            Value::Complex(real, imaginary) => {
                let parts = vec![Element::Numbers(real), Element::Numbers(imaginary)];
                (MX_DOUBLE | COMPLEX, [real.len(), 1], parts)
            }
            Value::Cells(cells) => {
                (MX_CELL, [cells.len() as u64, 1], cells.iter().map(nested).collect())
            }
            Value::Struct(fields) => {
                let values = fields.iter().map(|(_, value)| nested(value));
                (MX_STRUCT, [1, 1], field_names(fields).into_iter().chain(values).collect())
            }
        };
        let head = [
            Element::Bytes(MI_UINT32, pair(class, 0)),
            Element::Bytes(MI_INT32, pair(rows as u32, columns as u32)),
            Element::Bytes(MI_INT8, name.into()),
        ];
        Self(head.into_iter().chain(content).collect())
    }

    /// Without its own type and length.
    fn byte_len(&self) -> u64 {
        let padded = |element: &Element| match element {
            Element::Bytes(_, bytes) => (bytes.len() as u64).next_multiple_of(8),
            Element::SmallInteger(_) => 0,
            Element::Numbers(array) => array.byte_len().min(1 << 48).next_multiple_of(8),
            Element::Matrix(matrix) => matrix.byte_len(),
        };
        self.0.iter().map(|element| 8 + padded(element)).sum()
    }

    fn write(&self, out: &mut dyn Write, meter: &Meter) -> Result<()> {
        let padding = |length: u64| &[0; 8][..(length.next_multiple_of(8) - length) as usize];
        out.write_all(&pair(MI_MATRIX, self.byte_len() as u32))?;
        for element in &self.0 {
            match element {
                Element::Bytes(data_type, bytes) => {
                    out.write_all(&pair(*data_type, bytes.len() as u32))?;
                    out.write_all(bytes)?;
                    out.write_all(padding(bytes.len() as u64))?;
                }
                Element::SmallInteger(number) => {
                    out.write_all(&pair(4 << 16 | MI_INT32, *number))?
                }
                Element::Numbers(array) => {
                    out.write_all(&pair(codes(array.sample_type()).0, array.byte_len() as u32))?;
                    for block in array.blocks(BLOCK) {
                        let block = block?;
                        out.write_all(&block)?;
                        meter.add(block.len());
                    }
                    out.write_all(padding(array.byte_len()))?;
                }
                Element::Matrix(matrix) => matrix.write(out, meter)?,
            }
        }
        Ok(())
    }
}

fn pair(first: u32, second: u32) -> Vec<u8> {
    [first.to_le_bytes(), second.to_le_bytes()].concat()
}

/// Readers disagree on whether a surrogate pair counts once or twice, so a text that needs one is UTF-32.
fn characters(text: &str) -> Element<'static> {
    if text.chars().all(|character| character.len_utf16() == 1) {
        Element::Bytes(MI_UTF16, text.encode_utf16().flat_map(u16::to_le_bytes).collect())
    } else {
        Element::Bytes(
            MI_UTF32,
            text.chars().flat_map(|one| u32::from(one).to_le_bytes()).collect(),
        )
    }
}

fn field_names(fields: &Fields) -> [Element<'static>; 2] {
    let are_short = fields.iter().all(|(name, _)| name.len() < SHORT_NAME_BYTES);
    let width = if are_short { SHORT_NAME_BYTES } else { LONG_NAME_BYTES };
    let names = fields.iter().flat_map(|(name, _)| format!("{name:\0<width$}").into_bytes());
    [Element::SmallInteger(width as u32), Element::Bytes(MI_INT8, names.collect())]
}

/// The data type and the array class.
fn codes(sample_type: SampleType) -> (u32, u32) {
    match sample_type {
        SampleType::I8 => (MI_INT8, 8),
        SampleType::U8 => (2, 9),
        SampleType::I16 => (3, 10),
        SampleType::U16 => (4, 11),
        SampleType::I32 => (MI_INT32, 12),
        SampleType::U32 => (MI_UINT32, 13),
        SampleType::I64 => (12, 14),
        SampleType::U64 => (13, 15),
        SampleType::F32 => (7, 7),
        _ => (9, MX_DOUBLE),
    }
}
