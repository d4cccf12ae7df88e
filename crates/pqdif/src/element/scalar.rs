//! Single values of the physical types.

use std::fmt;

use meas_core::{SampleType, Timestamp};

use crate::{guid::Guid, physical_type::PhysicalType};

/// A time as PQDIF stores it: a day, counted from 1899-12-30, and seconds after its midnight.
///
/// The comment on `TIMESTAMPPQDIF` in `pqdif_ph.h` says 1900-01-01, but its `EXCEL_DAYCOUNT_ADJUST`
/// and real files make 1970-01-01 day 25,569.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StoredTime {
    day: u32,
    second: f64,
}

const SECONDS_PER_DAY: f64 = 86_400.0;
const NANOS_PER_DAY: i128 = 86_400_000_000_000;

impl StoredTime {
    pub(crate) const UNIX_EPOCH: Self = Self { day: 25_569, second: 0.0 };

    /// The time `second` seconds after the start of `day`; they may run past its end.
    pub const fn new(day: u32, second: f64) -> Self {
        Self { day, second }
    }

    /// The stored form of `time`, in UTC if it has a zone. `None` before 1899-12-30.
    pub fn from_timestamp(time: Timestamp) -> Option<Self> {
        let nanos = time.utc_nanos() + i128::from(Self::UNIX_EPOCH.day) * NANOS_PER_DAY;
        let day = nanos.div_euclid(NANOS_PER_DAY).try_into().ok()?;
        Some(Self { day, second: nanos.rem_euclid(NANOS_PER_DAY) as f64 / 1e9 })
    }

    /// The day.
    pub fn day(self) -> u32 {
        self.day
    }

    /// The seconds after the day's midnight.
    pub fn second(self) -> f64 {
        self.second
    }

    /// The clock time, with no zone. `None` outside the years 1 to 9999.
    pub fn to_timestamp(self) -> Option<Timestamp> {
        let days = i128::from(self.day) - i128::from(Self::UNIX_EPOCH.day);
        Timestamp::from_clock_nanos(days * NANOS_PER_DAY)?.add_seconds(self.second)
    }

    pub(crate) fn seconds_since(self, earlier: Self) -> f64 {
        let days = f64::from(self.day) - f64::from(earlier.day);
        days * SECONDS_PER_DAY + (self.second - earlier.second)
    }

    pub(crate) fn from_bytes([a, b, c, d, second @ ..]: [u8; 12]) -> Self {
        Self { day: u32::from_le_bytes([a, b, c, d]), second: f64::from_le_bytes(second) }
    }

    pub(crate) fn to_bytes(self) -> [u8; 12] {
        let mut bytes = [0; 12];
        bytes[..4].copy_from_slice(&self.day.to_le_bytes());
        bytes[4..].copy_from_slice(&self.second.to_le_bytes());
        bytes
    }
}

/// One value of a [`PhysicalType`]. Two are equal when their types and bytes are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Scalar {
    physical_type: PhysicalType,
    bytes: [u8; 16],
}

impl Scalar {
    /// The value at the start of `stored`. `None` if there are too few bytes.
    pub fn new(physical_type: PhysicalType, stored: &[u8]) -> Option<Self> {
        Some(Self::of(physical_type, stored.get(..physical_type.width())?))
    }

    fn of(physical_type: PhysicalType, stored: &[u8]) -> Self {
        let mut bytes = [0; 16];
        bytes[..stored.len()].copy_from_slice(stored);
        Self { physical_type, bytes }
    }

    /// How the value is stored.
    pub fn physical_type(self) -> PhysicalType {
        self.physical_type
    }

    /// The stored bytes.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.physical_type.width()]
    }

    /// The value as a `T`, if it is one: any stored type of number will do for a number that fits.
    pub fn get<T: FromScalar>(self) -> Option<T> {
        T::from_scalar(self)
    }

    fn at<const WIDTH: usize>(&self, start: usize) -> [u8; WIDTH] {
        std::array::from_fn(|index| self.bytes[start + index])
    }

    /// The number itself, or half `part` of a complex one.
    fn number(self, part: usize) -> Option<f64> {
        Some(match self.physical_type.sample_type()? {
            SampleType::I8 => i8::from_le_bytes(self.at(0)).into(),
            SampleType::I16 => i16::from_le_bytes(self.at(0)).into(),
            SampleType::I32 => i32::from_le_bytes(self.at(0)).into(),
            SampleType::F32 => f32::from_le_bytes(self.at(4 * part)).into(),
            SampleType::F64 => f64::from_le_bytes(self.at(8 * part)),
            _ => u32::from_le_bytes(self.at(0)).into(),
        })
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = [0, 1].map(|part| self.number(part).unwrap_or_default());
        match self.physical_type {
            PhysicalType::Guid => Guid::from_bytes(self.bytes).fmt(f),
            PhysicalType::Timestamp => {
                let time = StoredTime::from_bytes(self.at(0));
                match time.to_timestamp() {
                    Some(time) => time.fmt(f),
                    None => write!(f, "day {}, second {:?}", time.day, time.second),
                }
            }
            PhysicalType::Bool1 | PhysicalType::Bool2 | PhysicalType::Bool4 => {
                (first != 0.0).fmt(f)
            }
            PhysicalType::Real4 => write!(f, "{:?}", first as f32),
            PhysicalType::Real8 => write!(f, "{first:?}"),
            PhysicalType::Complex8 => write!(f, "{:?}{:+?}i", first as f32, second as f32),
            PhysicalType::Complex16 => write!(f, "{first:?}{second:+?}i"),
            _ => first.fmt(f),
        }
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {self}", self.physical_type)
    }
}

/// A type that a [`Scalar`] can be read as.
pub trait FromScalar: Sized {
    /// The value, if the scalar holds one of this type.
    fn from_scalar(scalar: Scalar) -> Option<Self>;
}

impl FromScalar for f64 {
    fn from_scalar(scalar: Scalar) -> Option<Self> {
        scalar.number(0).filter(|_| !scalar.physical_type.is_complex())
    }
}

impl FromScalar for bool {
    fn from_scalar(scalar: Scalar) -> Option<Self> {
        Some(scalar.get::<f64>()? != 0.0)
    }
}

macro_rules! whole_numbers {
    ($($rust:ty),*) => {$(
        impl FromScalar for $rust {
            fn from_scalar(scalar: Scalar) -> Option<Self> {
                let number: f64 = scalar.get()?;
                Some(number as Self).filter(|&whole| f64::from(whole) == number)
            }
        }
    )*};
}

whole_numbers!(u32, i32);

impl FromScalar for Guid {
    fn from_scalar(scalar: Scalar) -> Option<Self> {
        (scalar.physical_type == PhysicalType::Guid).then(|| Self::from_bytes(scalar.bytes))
    }
}

impl FromScalar for StoredTime {
    fn from_scalar(scalar: Scalar) -> Option<Self> {
        (scalar.physical_type == PhysicalType::Timestamp).then(|| Self::from_bytes(scalar.at(0)))
    }
}

impl FromScalar for Timestamp {
    fn from_scalar(scalar: Scalar) -> Option<Self> {
        scalar.get::<StoredTime>()?.to_timestamp()
    }
}

macro_rules! scalar_from {
    ($($rust:ty => $physical:ident by $encode:expr),*) => {$(
        impl From<$rust> for Scalar {
            fn from(value: $rust) -> Self {
                Self::of(PhysicalType::$physical, &$encode(value))
            }
        }
    )*};
}

scalar_from!(
    i16 => Int2 by i16::to_le_bytes,
    i32 => Int4 by i32::to_le_bytes,
    u32 => Uint4 by u32::to_le_bytes,
    f32 => Real4 by f32::to_le_bytes,
    f64 => Real8 by f64::to_le_bytes,
    bool => Bool4 by |flag| u32::from(flag).to_le_bytes(),
    Guid => Guid by Guid::to_bytes,
    StoredTime => Timestamp by StoredTime::to_bytes
);
