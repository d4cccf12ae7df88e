//! One field of a key, with its spelling.

use std::io::{self, Write};

use meas_core::{Bytes, Error, Result};

use super::layout::{Kind, Spec};

/// The content of a [`Field`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A whole number.
    Integer(i128),
    /// A number.
    Real(f64),
    /// Binary data, or a text in the file's code page.
    Bytes(&'a [u8]),
}

macro_rules! value_from_integer {
    ($($source:ty),*) => {$(
        impl From<$source> for Value<'_> {
            fn from(number: $source) -> Self {
                Self::Integer(number as i128)
            }
        }
    )*};
}

value_from_integer!(bool, u8, u16, u32, u64, usize, i32, i64);

impl From<f64> for Value<'_> {
    fn from(number: f64) -> Self {
        Self::Real(number)
    }
}

impl<'a, T: AsRef<[u8]> + ?Sized> From<&'a T> for Value<'a> {
    fn from(bytes: &'a T) -> Self {
        Self::Bytes(bytes.as_ref())
    }
}

/// What surrounds the digits of a length, so that a recomputed one is spelled as the stored one was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Padding {
    pub(super) before: u8,
    pub(super) zeros: u8,
    pub(super) after: u8,
}

impl Padding {
    /// Writes the length and the comma after it.
    pub(super) fn write(self, length: u64, out: &mut impl Write) -> io::Result<()> {
        self.write_digits(length, out)?;
        out.write_all(b",")
    }

    fn write_digits(self, length: u64, out: &mut impl Write) -> io::Result<()> {
        let [before, zeros, after] = [self.before, self.zeros, self.after].map(usize::from);
        write!(out, "{0:before$}{0:0<zeros$}{length}{0:after$}", "")
    }
}

/// A named number, text or block of bytes in a [`Key`](super::Key).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub(super) spec: &'static Spec,
    /// A number as it is spelled, or a text without its length.
    pub(super) stored: Bytes,
    pub(super) padding: Padding,
    pub(super) quoted: bool,
    /// The field is empty and ends its key, and the comma before its content was left out.
    pub(super) lacks_comma: bool,
}

impl Field {
    pub(super) fn stored(spec: &'static Spec, stored: Bytes) -> Self {
        Self { spec, stored, padding: Padding::default(), quoted: false, lacks_comma: false }
    }

    pub(super) fn without_comma(spec: &'static Spec, padding: Padding) -> Self {
        Self { padding, lacks_comma: true, ..Self::stored(spec, Bytes::new()) }
    }

    pub(super) fn new(spec: &'static Spec, value: Value<'_>) -> Result<Self> {
        let stored = encode(spec.kind, value).ok_or_else(|| {
            let what = match value {
                Value::Integer(number) => number.to_string(),
                Value::Real(number) => number.to_string(),
                Value::Bytes(bytes) => format!("these {} bytes", bytes.len()),
            };
            Error::invalid(format!("the field {} cannot hold {what}", spec.name))
        })?;
        Ok(Self::stored(spec, stored.into()))
    }

    /// What the field is, such as `unit` or `dx`.
    pub fn name(&self) -> &'static str {
        self.spec.name
    }

    /// The content.
    pub fn value(&self) -> Value<'_> {
        let stored = &self.stored[..];
        let number = match self.spec.kind {
            Kind::Int => decimal_integer(stored).map(Value::from),
            Kind::Real => decimal_real(stored).map(Value::Real),
            Kind::Unsigned(_) => Some(little_endian(stored).into()),
            Kind::Signed(width) => {
                let unused = 64 - 8 * width;
                Some(((little_endian(stored) << unused).cast_signed() >> unused).into())
            }
            Kind::F64 => Some(f64::from_bits(little_endian(stored)).into()),
            _ => None,
        };
        number.unwrap_or(Value::Bytes(stored))
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self.spec.kind, Kind::Text | Kind::Str(_) | Kind::Word) || self.name() == "list"
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let length = self.stored.len() as u64;
        match self.spec.kind {
            Kind::Text if self.lacks_comma => self.padding.write_digits(length, out)?,
            Kind::Text => self.padding.write(length, out)?,
            Kind::Str(width) => out.write_all(&length.to_le_bytes()[..width])?,
            _ => {}
        }
        let quote: &[u8] = if self.quoted { b"\"" } else { b"" };
        [quote, &self.stored, quote].into_iter().try_for_each(|part| out.write_all(part))
    }
}

fn encode(kind: Kind, value: Value<'_>) -> Option<Vec<u8>> {
    let fits = |number: i128, width: usize| number >> (8 * width) == 0;
    Some(match (kind, value) {
        (Kind::Int, Value::Integer(number)) => i64::try_from(number).ok()?.to_string().into(),
        (Kind::Real | Kind::F64, Value::Integer(number)) => encode(kind, (number as f64).into())?,
        (Kind::Real, Value::Real(number)) if number.is_finite() => {
            // A real may take 25 characters, which the exponent form never passes.
            let plain = Some(number.to_string()).filter(|plain| plain.len() <= 20);
            plain.unwrap_or_else(|| format!("{number:E}")).into()
        }
        (Kind::F64, Value::Real(number)) => number.to_le_bytes().into(),
        (Kind::Unsigned(width), Value::Integer(number)) if fits(number, width) => {
            number.to_le_bytes()[..width].into()
        }
        (Kind::Signed(width), Value::Integer(number))
            if fits(number.saturating_add(1 << (8 * width - 1)), width) =>
        {
            number.to_le_bytes()[..width].into()
        }
        (Kind::Str(width), Value::Bytes(bytes)) if fits(bytes.len() as i128, width) => bytes.into(),
        (Kind::Fixed(size), Value::Bytes(bytes)) if bytes.len() <= size => {
            [bytes, &vec![0; size - bytes.len()]].concat()
        }
        (Kind::Word, Value::Bytes(bytes)) if !bytes.contains(&b',') => bytes.into(),
        (
            Kind::Text | Kind::Rest | Kind::Sample | Kind::SizedBy(_) | Kind::SampleArea,
            Value::Bytes(bytes),
        ) => bytes.into(),
        _ => return None,
    })
}

pub(crate) fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

pub(super) fn decimal_integer(spelled: &[u8]) -> Option<i64> {
    str::from_utf8(spelled.trim_ascii()).ok()?.parse().ok()
}

pub(super) fn decimal_real(spelled: &[u8]) -> Option<f64> {
    str::from_utf8(spelled.trim_ascii()).ok()?.parse().ok().filter(|real: &f64| real.is_finite())
}

/// Typed access, by name, to the fields of a key or of one of its repeated entries.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a>(pub(super) &'a [Field]);

impl<'a> Fields<'a> {
    fn find(self, name: &str) -> Result<&'a Field> {
        let found = self.0.iter().find(|field| field.name() == name);
        found.ok_or_else(|| Error::invalid(format!("there is no field {name}")))
    }

    pub(crate) fn integer<T: TryFrom<i128>>(self, name: &str) -> Result<T> {
        match self.find(name)?.value() {
            Value::Integer(number) => number.try_into().map_err(|_| {
                let range = std::any::type_name::<T>();
                Error::damaged(format!("expected {name} in the range of {range}, found {number}"))
            }),
            _ => Err(Error::invalid(format!("the field {name} is no whole number"))),
        }
    }

    pub(crate) fn unsigned(self, name: &str) -> Result<u64> {
        self.integer(name)
    }

    pub(crate) fn flag(self, name: &str) -> Result<bool> {
        Ok(self.integer::<i128>(name)? != 0)
    }

    pub(crate) fn real(self, name: &str) -> Result<f64> {
        match self.find(name)?.value() {
            Value::Real(number) => finite(name, number),
            _ => Err(Error::invalid(format!("the field {name} is no real number"))),
        }
    }

    pub(crate) fn bytes(self, name: &str) -> Result<&'a Bytes> {
        Ok(&self.find(name)?.stored)
    }

    /// The repeated entries, each from a field named `first` up to the next such.
    pub(crate) fn entries(self, first: &'static str) -> impl Iterator<Item = Self> {
        let parts = self.0.chunk_by(move |_, next| next.name() != first);
        parts.filter(move |part| part[0].name() == first).map(Fields)
    }
}

pub(crate) fn finite(name: &str, number: f64) -> Result<f64> {
    let error = || Error::damaged(format!("expected a finite {name}, found {number}"));
    Some(number).filter(|number| number.is_finite()).ok_or_else(error)
}
