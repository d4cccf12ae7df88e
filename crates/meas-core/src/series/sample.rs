//! The number types that files store.

use std::fmt;

/// How a series stores its values. All are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SampleType {
    /// Unsigned, 8 bits.
    U8,
    /// Signed, 8 bits.
    I8,
    /// Unsigned, 16 bits.
    U16,
    /// Signed, 16 bits.
    I16,
    /// Signed, 24 bits; read as `i32`.
    I24,
    /// Unsigned, 32 bits.
    U32,
    /// Signed, 32 bits.
    I32,
    /// Unsigned, 48 bits; read as `u64`.
    U48,
    /// Unsigned, 64 bits.
    U64,
    /// Signed, 64 bits.
    I64,
    /// IEEE single precision.
    F32,
    /// IEEE double precision.
    F64,
}

impl SampleType {
    /// The bytes that one value takes.
    pub const fn width(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::I24 => 3,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U48 => 6,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// Whether this is `F32` or `F64`.
    pub const fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The type of the [`Sample`] that holds it: itself, but for the two that Rust lacks.
    #[must_use]
    pub const fn widened(self) -> Self {
        match self {
            Self::I24 => Self::I32,
            Self::U48 => Self::U64,
            other => other,
        }
    }
}

/// Prints as Rust spells the type: `i16`, `f32`.
impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// A Rust number type that a series can store.
pub trait Sample: Copy + Default + Send + Sync + 'static + sealed::Codec {
    /// The stored type that it stands for.
    const TYPE: SampleType;
}

pub(super) mod sealed {
    pub trait Codec: Sized {
        fn encode(values: &[Self], bytes: &mut [u8]);
        fn decode(bytes: &[u8], values: &mut [Self]);
    }
}

macro_rules! samples {
    ($($rust:ty => $stored:ident),*) => {$(
        impl Sample for $rust {
            const TYPE: SampleType = SampleType::$stored;
        }

        impl sealed::Codec for $rust {
            fn encode(values: &[Self], bytes: &mut [u8]) {
                for (slot, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
                    *slot = value.to_le_bytes();
                }
            }

            fn decode(bytes: &[u8], values: &mut [Self]) {
                for (value, stored) in values.iter_mut().zip(bytes.as_chunks().0) {
                    *value = Self::from_le_bytes(*stored);
                }
            }
        }
    )*};
}

samples!(
    u8 => U8, i8 => I8, u16 => U16, i16 => I16, u32 => U32, i32 => I32, u64 => U64, i64 => I64,
    f32 => F32, f64 => F64
);

/// Evaluates `$body` with `$alias` standing for the [`Sample`] type that holds a [`SampleType`].
///
/// ```
/// use meas_core::{SampleType, with_sample_type};
///
/// assert_eq!(with_sample_type!(SampleType::U48, T => size_of::<T>()), 8);
/// ```
#[macro_export]
macro_rules! with_sample_type {
    ($sample_type:expr, $alias:ident => $body:expr) => {
        $crate::with_sample_type!(@arms $sample_type, $alias, $body,
            U8 u8, I8 i8, U16 u16, I16 i16, U32 u32, I32 i32, U64 u64, I64 i64, F32 f32)
    };
    (@arms $sample_type:expr, $alias:ident, $body:expr, $($stored:ident $rust:ty),*) => {
        match $sample_type.widened() {
            $($crate::SampleType::$stored => {
                type $alias = $rust;
                $body
            })*
            _ => {
                type $alias = f64;
                $body
            }
        }
    };
}

#[inline(always)]
pub(super) fn i24([low, middle, high]: [u8; 3]) -> i32 {
    i32::from_le_bytes([0, low, middle, high]) >> 8
}

#[inline(always)]
pub(super) fn u48([a, b, c, d, e, f]: [u8; 6]) -> u64 {
    u64::from_le_bytes([a, b, c, d, e, f, 0, 0])
}
