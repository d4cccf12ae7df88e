//! Delphi's dates.

use std::fmt;

use meas_core::{Timestamp, parse::Parsed};
use nom::{
    Parser,
    number::complete::{le_u32, le_u64},
};

const MILLIS_PER_DAY: i128 = 86_400_000;
/// The day number of 1970-01-01.
const UNIX_DAY: i128 = 25_569;
/// Delphi 1 counted from the year 1, which makes its numbers larger by this.
const DELPHI_1_SHIFT: f64 = 693_594.0;

/// A `TDateTime`: days since 1899-12-30, with the time of day as the fraction whatever the sign.
///
/// It keeps its stored bits. The default is 0, which stands for no date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DelphiDate(Bits);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bits {
    Single(u32),
    Double(u64),
}

impl Default for DelphiDate {
    fn default() -> Self {
        Self::from_days(0.0)
    }
}

impl DelphiDate {
    /// The date with this day number.
    pub fn from_days(days: f64) -> Self {
        Self(Bits::Double(days.to_bits()))
    }

    /// This clock time, to the millisecond. Its zone plays no part.
    pub fn from_timestamp(time: Timestamp) -> Self {
        let millis = time.clock_nanos().div_euclid(1_000_000);
        let day = (millis.div_euclid(MILLIS_PER_DAY) + UNIX_DAY) as f64;
        let fraction = millis.rem_euclid(MILLIS_PER_DAY) as f64 / MILLIS_PER_DAY as f64;
        Self::from_days(day + fraction.copysign(day))
    }

    /// The day number.
    pub fn days(self) -> f64 {
        match self.0 {
            Bits::Single(bits) => f32::from_bits(bits).into(),
            Bits::Double(bits) => f64::from_bits(bits),
        }
    }

    /// The clock time, to the millisecond; `None` for 0, or outside the years 1 to 9999.
    ///
    /// A number that would lie after the year 3700 is taken as Delphi 1's count from the year 1.
    pub fn to_timestamp(self) -> Option<Timestamp> {
        let days = Some(self.days()).filter(|days| *days != 0.0 && days.abs() < 1e7)?;
        let days = if days > 660_000.0 { days.trunc() - DELPHI_1_SHIFT } else { days.trunc() };
        let time_of_day = (self.days().fract().abs() * MILLIS_PER_DAY as f64).round() as i128;
        let millis = (days as i128 - UNIX_DAY) * MILLIS_PER_DAY + time_of_day;
        Timestamp::from_clock_nanos(millis * 1_000_000)
    }

    pub(super) fn parser<'a>(width: usize) -> impl FnMut(&'a [u8]) -> Parsed<'a, Self> {
        move |input| match width {
            4 => le_u32.map(|bits| Self(Bits::Single(bits))).parse(input),
            _ => le_u64.map(|bits| Self(Bits::Double(bits))).parse(input),
        }
    }

    /// The date as a field of this width holds it.
    pub(crate) fn with_width(self, width: usize) -> Self {
        match (self.0, width) {
            (Bits::Single(_), 8) => Self::from_days(self.days()),
            (Bits::Double(_), 4) => Self(Bits::Single((self.days() as f32).to_bits())),
            _ => self,
        }
    }

    pub(super) fn encode(self, width: usize) -> Vec<u8> {
        match self.with_width(width).0 {
            Bits::Single(bits) => bits.to_le_bytes().into(),
            Bits::Double(bits) => bits.to_le_bytes().into(),
        }
    }
}

/// Prints the day number, and the time that it stands for.
impl fmt::Display for DelphiDate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.days())?;
        self.to_timestamp().map_or(Ok(()), |time| write!(f, " ({time})"))
    }
}
