//! The standard's identifiers: phases, units, quantities, vendors and so on.
//!
//! Each type has a constant for every standard value, and holds any other value unchanged.
//!
//! ```
//! use pqdif::ids::{Phase, Unit};
//!
//! assert_eq!(Unit::VOLTS.name(), Some("ID_QU_VOLTS"));
//! assert_eq!(Phase::from_label("AN"), Some(Phase::AN));
//! assert_eq!(Phase::new(4711).to_string(), "4711");
//! ```

use std::{borrow::Cow, fmt, ops::BitOr};

use crate::{
    element::{Content, FromScalar, Scalar},
    guid::Guid,
    tag::Tag,
};

macro_rules! identifiers {
    ($doc:literal $type:ident($raw:ty)
     $($about:literal $constant:ident = $value:expr, $name:literal, $label:literal;)*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $type($raw);

        impl $type {
            $(#[doc = $about] pub const $constant: Self = Self($value);)*

            fn table() -> &'static [(Self, &'static str, &'static str)] {
                static TABLE: &[($type, &str, &str)] = &[$(($type::$constant, $name, $label)),*];
                TABLE
            }

            /// The identifier that a file stores as `raw`, standard or not.
            pub const fn new(raw: $raw) -> Self {
                Self(raw)
            }

            /// The value that a file stores.
            pub const fn raw(self) -> $raw {
                self.0
            }

            /// The standard's name, which begins with `ID_`.
            pub fn name(self) -> Option<&'static str> {
                Self::table().iter().find(|row| row.0 == self).map(|row| row.1)
            }

            /// The name in lower case without its prefix, or else the stored value. It prints so.
            pub fn label(self) -> Cow<'static, str> {
                let row = Self::table().iter().find(|row| row.0 == self);
                row.map_or_else(|| self.0.to_string().into(), |row| row.2.into())
            }

            /// The identifier with this [`label`](Self::label), in any case.
            pub fn from_label(label: &str) -> Option<Self> {
                let row = Self::table().iter().find(|row| row.2.eq_ignore_ascii_case(label));
                row.map(|row| row.0).or_else(|| label.parse().ok().map(Self))
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.label())
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($type))
            }
        }

        impl FromScalar for $type {
            fn from_scalar(scalar: Scalar) -> Option<Self> {
                scalar.get().map(Self)
            }
        }

        impl From<$type> for Content {
            fn from(id: $type) -> Self {
                id.0.into()
            }
        }
    };
}

macro_rules! owners {
    ($($tag:ident => $type:ident,)*) => {
        /// The standard's name for the value of an element with this tag.
        pub(crate) fn name_of(tag: Tag, value: Scalar) -> Option<&'static str> {
            match tag {
                $(Tag::$tag => value.get::<$type>()?.name(),)*
                _ => None,
            }
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/ids.rs"));

macro_rules! bit_sets {
    ($($type:ident),*) => {$(
        impl $type {
            /// Whether every bit of `bits` is set.
            pub const fn contains(self, bits: Self) -> bool {
                self.0 & bits.0 == bits.0
            }
        }

        impl BitOr for $type {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }
    )*};
}

bit_sets!(StorageMethod, TriggerType);

const SYMBOLS: &[(Unit, &str)] = &[
    (Unit::NONE, ""),
    (Unit::SECONDS, "s"),
    (Unit::TIMESTAMP, "s"),
    (Unit::CYCLES, "cycles"),
    (Unit::VOLTS, "V"),
    (Unit::AMPS, "A"),
    (Unit::VA, "VA"),
    (Unit::WATTS, "W"),
    (Unit::VARS, "var"),
    (Unit::OHMS, "Ω"),
    (Unit::SIEMENS, "S"),
    (Unit::VOLTSPERAMP, "V/A"),
    (Unit::JOULES, "J"),
    (Unit::HERTZ, "Hz"),
    (Unit::CELSIUS, "°C"),
    (Unit::DEGREES, "°"),
    (Unit::DB, "dB"),
    (Unit::PERCENT, "%"),
    (Unit::PERUNIT, "pu"),
    (Unit::SAMPLES, "samples"),
    (Unit::VARHOURS, "varh"),
    (Unit::WATTHOURS, "Wh"),
    (Unit::VAHOURS, "VAh"),
    (Unit::MPS, "m/s"),
    (Unit::MPH, "mph"),
    (Unit::BARS, "bar"),
    (Unit::PASCALS, "Pa"),
    (Unit::NEWTONS, "N"),
    (Unit::NEWTONMETERS, "Nm"),
    (Unit::RPM, "rpm"),
    (Unit::RADPERSEC, "rad/s"),
    (Unit::METERS, "m"),
    (Unit::WEBERTURNS, "Wb-turns"),
    (Unit::TESLAS, "T"),
    (Unit::WEBERS, "Wb"),
    (Unit::VOLTSPERVOLT, "V/V"),
    (Unit::AMPSPERAMP, "A/A"),
    (Unit::AMPSPERVOLT, "A/V"),
    (Unit::MPS2, "m/s²"),
    (Unit::MPS3, "m/s³"),
    (Unit::RADPERSEC2, "rad/s²"),
    (Unit::RADPERSEC3, "rad/s³"),
    (Unit::SABINS, "sabin"),
];

impl Unit {
    /// The symbol of a standard unit, such as `V`; empty for [`NONE`](Self::NONE).
    pub fn symbol(self) -> Option<&'static str> {
        SYMBOLS.iter().find(|row| row.0 == self).map(|row| row.1)
    }

    /// The standard unit with exactly this symbol.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        SYMBOLS.iter().find(|row| row.1 == symbol).map(|row| row.0)
    }
}

const USUAL_UNITS: &[(Quantity, Unit)] = &[
    (Quantity::VOLTAGE, Unit::VOLTS),
    (Quantity::CURRENT, Unit::AMPS),
    (Quantity::POWER, Unit::WATTS),
    (Quantity::ENERGY, Unit::WATTHOURS),
    (Quantity::TEMPERATURE, Unit::CELSIUS),
    (Quantity::PRESSURE, Unit::PASCALS),
    (Quantity::VELOCITY, Unit::MPS),
    (Quantity::FORCE, Unit::NEWTONS),
    (Quantity::TORQUE, Unit::NEWTONMETERS),
    (Quantity::POSITION, Unit::METERS),
    (Quantity::FLUXLINKAGE, Unit::WEBERTURNS),
    (Quantity::FLUXDENSITY, Unit::TESLAS),
    (Quantity::IMPEDANCE, Unit::OHMS),
];

impl Quantity {
    pub(crate) fn usual_unit(self) -> Unit {
        USUAL_UNITS.iter().find(|row| row.0 == self).map_or(Unit::NONE, |row| row.1)
    }

    pub(crate) fn usually_in(unit: Unit) -> Self {
        USUAL_UNITS.iter().find(|row| row.1 == unit).map_or(Self::NONE, |row| row.0)
    }
}
