//! The 16-byte identifiers that PQDIF names everything with.

use std::{fmt, str::FromStr};

use meas_core::{Error, Result};

/// A globally unique identifier. Prints and parses as `4a111440-e49f-11cf-9900-505144494600`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guid([u8; 16]);

impl Guid {
    /// The identifier that prints with the same hexadecimal digits as `number`.
    pub const fn from_u128(number: u128) -> Self {
        Self(swap_leading_fields(number.to_be_bytes()))
    }

    /// The identifier that a file stores as these bytes.
    pub const fn from_bytes(stored: [u8; 16]) -> Self {
        Self(stored)
    }

    /// The bytes as a file stores them.
    pub const fn to_bytes(self) -> [u8; 16] {
        self.0
    }
}

/// The first three fields are stored low byte first, the rest as printed.
const fn swap_leading_fields(mut bytes: [u8; 16]) -> [u8; 16] {
    bytes.swap(0, 3);
    bytes.swap(1, 2);
    bytes.swap(4, 5);
    bytes.swap(6, 7);
    bytes
}

impl fmt::Display for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        swap_leading_fields(self.0).iter().enumerate().try_for_each(|(index, byte)| {
            write!(f, "{}{byte:02x}", if matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" })
        })
    }
}

impl FromStr for Guid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let guid = u128::from_str_radix(&text.replace('-', ""), 16).map(Self::from_u128).ok();
        guid.filter(|guid| guid.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| Error::invalid(format!("expected a GUID, found {text:?}")))
    }
}

impl fmt::Debug for Guid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
