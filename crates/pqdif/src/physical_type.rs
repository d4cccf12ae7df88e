//! The kinds of element and the types of value: `ID_ELEMENT_TYPE_` and `ID_PHYS_TYPE_` in the
//! standard's header `pqdif_ph.h`.

use std::fmt;

use meas_core::SampleType;

/// The three kinds of element, with the numbers that an entry stores for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Collection = 1,
    Scalar = 2,
    Vector = 3,
}

macro_rules! physical_types {
    ($($doc:literal $variant:ident = $id:literal, $width:literal, $sample:expr;)*) => {
        /// How one value is stored. All are little-endian.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum PhysicalType {
            $(#[doc = $doc] $variant = $id,)*
        }

        impl PhysicalType {
            /// Every type.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn from_id(id: u8) -> Option<Self> {
                match id {
                    $($id => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The bytes that one value takes.
            pub const fn width(self) -> usize {
                match self {
                    $(Self::$variant => $width,)*
                }
            }

            /// The number that a value is, or that each half of a complex value is.
            pub(crate) fn sample_type(self) -> Option<SampleType> {
                use SampleType::*;
                match self {
                    $(Self::$variant => $sample,)*
                }
            }
        }
    };
}

physical_types! {
    "True or false, in 1 byte." Bool1 = 1, 1, Some(U8);
    "True or false, in 2 bytes." Bool2 = 2, 2, Some(U16);
    "True or false, in 4 bytes." Bool4 = 3, 4, Some(U32);
    "A byte of text." Char1 = 10, 1, Some(U8);
    "A UTF-16 code unit." Char2 = 11, 2, Some(U16);
    "`i8`." Int1 = 20, 1, Some(I8);
    "`i16`." Int2 = 21, 2, Some(I16);
    "`i32`." Int4 = 22, 4, Some(I32);
    "`u8`." Uint1 = 30, 1, Some(U8);
    "`u16`." Uint2 = 31, 2, Some(U16);
    "`u32`." Uint4 = 32, 4, Some(U32);
    "`f32`." Real4 = 40, 4, Some(F32);
    "`f64`." Real8 = 41, 8, Some(F64);
    "Two `f32`: the real part, then the imaginary." Complex8 = 42, 8, Some(F32);
    "Two `f64`: the real part, then the imaginary." Complex16 = 43, 16, Some(F64);
    "A [`StoredTime`](crate::structure::StoredTime)." Timestamp = 50, 12, None;
    "A [`Guid`](crate::Guid)." Guid = 60, 16, None;
}

impl PhysicalType {
    /// The number type that stores these samples unchanged.
    pub(crate) fn holding(sample_type: SampleType) -> Option<Self> {
        use PhysicalType::*;
        let numbers = [Int1, Int2, Int4, Uint1, Uint2, Uint4, Real4, Real8];
        numbers.into_iter().find(|number| number.sample_type() == Some(sample_type))
    }

    pub(crate) fn is_complex(self) -> bool {
        matches!(self, Self::Complex8 | Self::Complex16)
    }
}

/// Prints as the standard spells it: `REAL8`.
impl fmt::Display for PhysicalType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_uppercase())
    }
}
