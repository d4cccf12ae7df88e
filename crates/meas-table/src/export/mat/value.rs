//! The MATLAB values that we write, in either version of the file.

use crate::export::arrays::Array;

/// A struct's fields or a file's variables, under valid and distinct names.
pub(super) type Fields = Vec<(String, Value)>;

pub(super) enum Value {
    /// A row of characters.
    Text(String),
    /// A column of numbers.
    Numbers(Array),
    /// A column of complex doubles: the real parts and the imaginary ones.
    Complex(Array, Array),
    /// A column of cells.
    Cells(Vec<Value>),
    Struct(Fields),
}

impl Value {
    /// The bytes of its numbers.
    pub(super) fn number_bytes(&self) -> u64 {
        match self {
            Self::Text(_) => 0,
            Self::Numbers(array) => array.byte_len(),
            Self::Complex(real, _) => real.byte_len().saturating_mul(2),
            Self::Cells(cells) => cells.iter().map(Self::number_bytes).sum(),
            Self::Struct(fields) => number_bytes(fields),
        }
    }
}

pub(super) fn number_bytes(fields: &Fields) -> u64 {
    fields.iter().map(|(_, value)| value.number_bytes()).fold(0, u64::saturating_add)
}
