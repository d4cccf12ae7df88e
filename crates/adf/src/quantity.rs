//! What is measured, and the table that turns stored words into physical values.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use meas_core::{Error, Result, Scale, meaning};

/// One of the eight things measured on a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Quantity {
    /// The float voltage, in V.
    Voltage,
    /// The internal resistance, in µΩ.
    InternalResistance,
    /// The first connection to the next cell, in µΩ.
    Intercell1,
    /// The second connection to the next cell, in µΩ.
    Intercell2,
    /// The third connection to the next cell, in µΩ.
    Intercell3,
    /// The fourth connection to the next cell, in µΩ.
    Intercell4,
    /// The electrolyte's specific gravity, such as 1.215.
    SpecificGravity,
    /// The temperature, in °C.
    Temperature,
}

impl Quantity {
    /// Every quantity, in the order of a cell's record.
    pub const ALL: &'static [Self] = &Self::ARRAY;

    pub(crate) const ARRAY: [Self; 8] = [
        Self::Voltage,
        Self::InternalResistance,
        Self::Intercell1,
        Self::Intercell2,
        Self::Intercell3,
        Self::Intercell4,
        Self::SpecificGravity,
        Self::Temperature,
    ];

    /// The name of its channel, such as `internal_resistance`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Voltage => "voltage",
            Self::InternalResistance => "internal_resistance",
            Self::Intercell1 => "intercell_1",
            Self::Intercell2 => "intercell_2",
            Self::Intercell3 => "intercell_3",
            Self::Intercell4 => "intercell_4",
            Self::SpecificGravity => "specific_gravity",
            Self::Temperature => "temperature",
        }
    }

    /// The name at the start of a sentence or a heading, such as `Internal resistance`.
    pub fn label(self) -> String {
        let words = self.name().replace('_', " ");
        words[..1].to_uppercase() + &words[1..]
    }

    /// `V`, `µΩ`, `°C`, or nothing for specific gravity.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Voltage => "V",
            Self::SpecificGravity => "",
            Self::Temperature => "°C",
            _ => "µΩ",
        }
    }

    /// Only the full name counts, since a column with a short one may stand beside it.
    pub(crate) fn of_channel(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase().replace([' ', '-'], "_");
        Self::ARRAY.into_iter().find(|quantity| quantity.name() == name).ok_or_else(|| {
            let names = Self::ARRAY.map(Self::name).join(", ");
            Error::invalid(format!("unknown quantity {text:?}; expected one of {names}"))
        })
    }

    pub(crate) fn is_connection(self) -> bool {
        (Self::Intercell1..=Self::Intercell4).contains(&self)
    }

    /// The values that a battery can show.
    pub(crate) fn possible(self) -> RangeInclusive<f64> {
        match self {
            // From a flat nickel-cadmium cell to a 16 V block on charge.
            Self::Voltage => 0.5..=20.0,
            Self::InternalResistance => 10.0..=100_000.0,
            Self::SpecificGravity => 1.0..=1.4,
            Self::Temperature => -40.0..=80.0,
            _ => 1.0..=10_000.0,
        }
    }

    /// What it is among the quantities of all formats. Those know only voltage and temperature, and
    /// keep the others by name.
    pub(crate) fn meaning(self) -> meaning::Quantity {
        meaning::Quantity::from_label(self.name())
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Parses the [`name`](Quantity::name), in any case, and with spaces or hyphens for underscores;
/// or a short one, such as `resistance`, `sg` or `temp`.
impl FromStr for Quantity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "volts" => Ok(Self::Voltage),
            "resistance" | "ir" | "impedance" => Ok(Self::InternalResistance),
            "intercell" | "strap" => Ok(Self::Intercell1),
            "sg" | "gravity" => Ok(Self::SpecificGravity),
            "temp" => Ok(Self::Temperature),
            _ => Self::of_channel(text),
        }
    }
}

/// What one step of a stored word is worth, for each quantity, in its [unit](Quantity::unit).
///
/// The file does not say. The defaults are inferred: 0.001 V, 1 µΩ, 0.001 of gravity and 0.1 °C.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales([f64; 8]);

impl Default for Scales {
    fn default() -> Self {
        Self([0.001, 1.0, 1.0, 1.0, 1.0, 1.0, 0.001, 0.1])
    }
}

impl Scales {
    /// Changes one step, which must lie between 1e-9 and 1e9.
    ///
    /// # Errors
    ///
    /// If the step is outside that range.
    pub fn with_step(mut self, quantity: Quantity, step: f64) -> Result<Self> {
        if !(1e-9..=1e9).contains(&step) {
            let cause = format!("the step of {quantity} must lie between 1e-9 and 1e9, not {step}");
            return Err(Error::invalid(cause));
        }
        self.0[quantity as usize] = step;
        Ok(self)
    }

    /// What one step of this quantity is worth.
    pub fn step(&self, quantity: Quantity) -> f64 {
        self.0[quantity as usize]
    }

    pub(crate) fn scale(&self, quantity: Quantity) -> Scale {
        let step = self.step(quantity);
        let divisor = step.recip().round();
        if divisor.recip() == step { Scale::divided_by(divisor) } else { Scale::linear(step, 0.0) }
    }
}

/// The unit in which temperatures are shown. The file always stores Celsius.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TemperatureUnit {
    /// °C.
    #[default]
    Celsius,
    /// °F.
    Fahrenheit,
    /// K.
    Kelvin,
}

impl TemperatureUnit {
    /// `°C`, `°F` or `K`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Celsius => "°C",
            Self::Fahrenheit => "°F",
            Self::Kelvin => "K",
        }
    }

    pub(crate) fn express(self, celsius: f64) -> f64 {
        match self {
            Self::Celsius => celsius,
            Self::Fahrenheit => tidy(celsius * 1.8 + 32.0),
            Self::Kelvin => tidy(celsius + 273.15),
        }
    }

    pub(crate) fn to_celsius(self, value: f64) -> f64 {
        match self {
            Self::Celsius => value,
            Self::Fahrenheit => tidy((value - 32.0) / 1.8),
            Self::Kelvin => tidy(value - 273.15),
        }
    }
}

impl fmt::Display for TemperatureUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

/// Parses `C`, `F` or `K`, in any case, also with a degree sign or spelled out.
impl FromStr for TemperatureUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let word = text.trim().to_ascii_lowercase();
        match word.trim_start_matches("deg").trim_start_matches(['°', 'º', ' ']) {
            "c" | "celsius" | "℃" => Ok(Self::Celsius),
            "f" | "fahrenheit" | "℉" => Ok(Self::Fahrenheit),
            "k" | "kelvin" => Ok(Self::Kelvin),
            _ => Err(Error::invalid(format!("expected C, F or K, found {text:?}"))),
        }
    }
}

/// Drops the noise of binary arithmetic, so that 24.9 °C is 76.82 °F and 20 % is not 19.999….
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9
}

/// The middle value, or the higher of the two in the middle.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
