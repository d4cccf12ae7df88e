//! What a channel is, in types.

mod disturbance;
mod ids;
mod infer;

pub use self::{
    disturbance::{Category, Disturbance},
    ids::{Characteristic, Phase, Quantity, QuantityType, ValueType},
};
use crate::property::{Properties, Value, names};

/// Declares each part once: its field, its accessors, and the property that shows it.
macro_rules! parts {
    ($($(#[$doc:meta])* $part:ident, $with:ident: $type:ty => $shown:ty, $property:ident;)*) => {
        /// What a channel is: voltage, on phase AN, an RMS maximum, harmonic 5, and so on.
        ///
        /// Format crates fill it in from their own identifiers, and write from it. Whatever the file
        /// does not say is `None`.
        ///
        /// ```
        /// use meas_core::{Channel, Series, meaning::{Meaning, Phase, Quantity}};
        ///
        /// let meaning = Meaning::default().with_quantity(Quantity::Voltage).with_phase(Phase::An);
        /// let channel = Channel::new("0", "U1", Series::from(&[230.1])).with_meaning(meaning);
        /// assert_eq!(channel.meaning().phase(), Some(&Phase::An));
        /// assert_eq!(channel.properties().text("quantity"), Some("voltage"));
        /// ```
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Meaning {
            $($part: Option<$type>,)*
        }

        impl Meaning {
            $(
                $(#[$doc])*
                #[allow(clippy::needless_lifetimes, reason = "only the words are borrowed")]
                pub fn $part<'a>(&'a self) -> Option<$shown> {
                    self.$part.as_ref().map(Part::shown)
                }

                #[doc = concat!("Sets the [`", stringify!($part), "`](Self::", stringify!($part), ").")]
                #[must_use]
                pub fn $with(self, $part: impl Into<Option<$type>>) -> Self {
                    Self { $part: $part.into(), ..self }
                }
            )*

            /// This meaning, with the parts that it lacks taken from `fallback`.
            #[must_use]
            pub fn or(self, fallback: Self) -> Self {
                Self { $($part: self.$part.or(fallback.$part),)* }
            }

            /// Reads it back where it travels as properties: in FAMOS, Parquet and Python.
            pub(crate) fn from_properties(properties: &Properties) -> Self {
                Self { $($part: properties.get(names::$property).and_then(Part::from_value),)* }
            }

            /// Makes `properties` say the same. Those that are there keep their place.
            pub(crate) fn show_in(&self, properties: &mut Properties) {
                $(match &self.$part {
                    Some(part) => properties.set(names::$property, part.to_value()),
                    None => properties.remove_if(names::$property, |value| {
                        <$type>::from_value(value).is_some()
                    }),
                })*
            }
        }
    };
}

parts! {
    /// The conductors that it is measured on.
    phase, with_phase: Phase => &'a Phase, PHASE;
    /// What is measured.
    quantity, with_quantity: Quantity => &'a Quantity, QUANTITY;
    /// The shape of the data.
    quantity_type, with_quantity_type: QuantityType => &'a QuantityType, QUANTITY_TYPE;
    /// How the quantity is summed up.
    characteristic, with_characteristic: Characteristic => &'a Characteristic, CHARACTERISTIC;
    /// Which figure of the characteristic the values are.
    value_type, with_value_type: ValueType => &'a ValueType, VALUE_TYPE;
    /// The nominal value, in the channel's unit.
    nominal, with_nominal: f64 => f64, NOMINAL;
    /// The order of the harmonic or interharmonic.
    harmonic_order, with_harmonic_order: i64 => i64, HARMONIC_ORDER;
    /// The base for per-unit display.
    base, with_base: f64 => f64, BASE;
    /// The ratio that the values still need in order to be those of the power system.
    transducer_ratio, with_transducer_ratio: f64 => f64, TRANSDUCER_RATIO;
}

impl Meaning {
    /// Whether the values are samples of the wave itself.
    pub fn is_waveform(&self) -> bool {
        self.quantity_type == Some(QuantityType::Waveform)
    }

    /// Whether the values are angles, which come round to where they began.
    pub fn is_angle(&self) -> bool {
        self.value_type.as_ref().is_some_and(ValueType::is_angle)
            || self.characteristic == Some(Characteristic::FundamentalAngle)
    }

    /// Whether the values are states, between which there is nothing.
    pub fn is_state(&self) -> bool {
        self.quantity == Some(Quantity::Status)
            || self.characteristic == Some(Characteristic::Status)
            || self.value_type == Some(ValueType::Status)
    }
}

/// A part of a meaning, to and from the property that shows it.
trait Part: Sized {
    /// What the accessor gives: words by reference, numbers by value.
    type Shown<'a>
    where
        Self: 'a;

    fn shown(&self) -> Self::Shown<'_>;
    fn to_value(&self) -> Value;
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Part for $word {
            type Shown<'a> = &'a Self;

            fn shown(&self) -> &Self {
                self
            }

            fn to_value(&self) -> Value {
                Value::Text(self.label())
            }

            fn from_value(value: &Value) -> Option<Self> {
                let Value::Text(label) = value else { return None };
                (!label.is_empty()).then(|| Self::from_label(label.clone()))
            }
        }
    )*};
}

macro_rules! numbers {
    ($($number:ty: $read:path),*) => {$(
        impl Part for $number {
            type Shown<'a> = Self;

            fn shown(&self) -> Self {
                *self
            }

            fn to_value(&self) -> Value {
                (*self).into()
            }

            fn from_value(value: &Value) -> Option<Self> {
                $read(value)
            }
        }
    )*};
}

words!(Phase, Quantity, QuantityType, Characteristic, ValueType);
numbers!(f64: Value::as_f64, i64: Value::as_i64);
