//! The sets of limits: EN 50160's, IEEE 519's, and the user's own.

use std::{fs, path::Path};

use meas_core::Result;

use super::{
    indicator::{Indicator, ORDERS},
    limits_file::{self, Bound, Limit, MOST_OF_A_WEEK},
};

/// EN 50160's limit for each harmonic from the 2nd to the 25th, in percent of the fundamental.
const EN_50160_HARMONICS: [f64; 24] = [
    2.0, 5.0, 1.0, 6.0, 0.5, 5.0, 0.5, 1.5, 0.5, 3.5, 0.5, 3.0, 0.5, 0.5, 0.5, 2.0, 0.5, 1.5, 0.5,
    0.5, 0.5, 1.5, 0.5, 1.5,
];
/// IEEE 519-2014, table 1: up to this many volts between lines, one harmonic and the THD in percent.
const IEEE_519: [(f64, [f64; 2]); 4] =
    [(1e3, [5.0, 8.0]), (69e3, [3.0, 5.0]), (161e3, [1.5, 2.5]), (f64::INFINITY, [1.0, 1.5])];
/// A bus of 69 kV may run this much higher, and is still one of 69 kV.
const BUS_TOLERANCE: f64 = 1.1;

/// The limits that each week is held against. The default is [`en50160`](Self::en50160).
#[derive(Clone, Debug, Default)]
pub struct LimitSet(Set);

#[derive(Clone, Debug, Default)]
enum Set {
    #[default]
    En50160,
    Ieee519,
    Own(Option<String>, Vec<Limit>),
}

impl LimitSet {
    /// EN 50160's limits for low voltage: voltage, frequency, THD, harmonics, unbalance and flicker.
    pub fn en50160() -> Self {
        Self(Set::En50160)
    }

    /// IEEE 519's limits for the voltage's THD and harmonics, which depend on the bus voltage.
    pub fn ieee519() -> Self {
        Self(Set::Ieee519)
    }

    /// The user's own limits.
    ///
    /// ```
    /// let text = "
    /// [[limit]]
    /// quantity = 'voltage'
    /// low_percent = 95
    /// high_percent = 105
    /// required = 0.99";
    /// meas_power::LimitSet::from_toml(text)?;
    /// # Ok::<(), meas_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text is no TOML, has an unknown key or no limit, or has a limit that makes no sense.
    pub fn from_toml(text: &str) -> Result<Self> {
        limits_file::parse(text).map(|(name, limits)| Self(Set::Own(name, limits)))
    }

    /// The set called `en50160` or `ieee519`, or else the one in the TOML file at this path.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`from_toml`](Self::from_toml).
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        match path.to_string_lossy().to_lowercase().replace([' ', '-'], "").as_str() {
            "en50160" => Ok(Self::en50160()),
            "ieee519" => Ok(Self::ieee519()),
            _ => {
                let text = fs::read_to_string(path).map_err(meas_core::Error::from);
                Self::from_toml(
                    &text.map_err(|own| own.within("expected en50160, ieee519 or a TOML file"))?,
                )
            }
        }
    }

    /// Such as `EN 50160`.
    pub fn name(&self) -> &str {
        match &self.0 {
            Set::En50160 => "EN 50160",
            Set::Ieee519 => "IEEE 519",
            Set::Own(name, _) => name.as_deref().unwrap_or("the given limits"),
        }
    }

    /// The limits of a bus, each with a remark or none. `buses` is what its voltage may be.
    pub(super) fn at_bus(&self, buses: &[f64]) -> Vec<(Limit, Option<&'static str>)> {
        let class = |bus: &f64| IEEE_519.iter().position(|(top, _)| *bus <= top * BUS_TOLERANCE);
        let known = buses
            .first()
            .and_then(class)
            .filter(|own| buses.iter().all(|bus| class(bus) == Some(*own)));
        match &self.0 {
            Set::En50160 => {
                let remark = |limit: &Limit| match limit.quantity {
                    Indicator::Frequency if limit.required < 1.0 => {
                        Some("the limit is meant for a year")
                    }
                    Indicator::Voltage | Indicator::Harmonic(_) if known > Some(0) => {
                        Some("the limit is that of low voltage")
                    }
                    _ => None,
                };
                en50160().into_iter().map(|limit| (limit, remark(&limit))).collect()
            }
            Set::Ieee519 => {
                let [one, total] =
                    known.map_or([Bound::Unknown; 2], |own| IEEE_519[own].1.map(Bound::Value));
                let remark = known
                    .is_none()
                    .then_some("the bus voltage, which sets the limit, is not clear");
                let harmonics = ORDERS.map(|order| at_most(Indicator::Harmonic(order), one));
                let all = [at_most(Indicator::Thd, total)].into_iter().chain(harmonics);
                all.map(|limit| (limit, remark)).collect()
            }
            Set::Own(_, limits) => limits.iter().map(|limit| (*limit, None)).collect(),
        }
    }
}

fn at_most(quantity: Indicator, high: Bound) -> Limit {
    Limit { quantity, low: None, high: Some(high), required: MOST_OF_A_WEEK }
}

fn en50160() -> Vec<Limit> {
    let band = |quantity, low, high, required| Limit {
        quantity,
        low: Some(Bound::PercentOfNominal(low)),
        high: Some(Bound::PercentOfNominal(high)),
        required,
    };
    let mut limits = vec![
        band(Indicator::Voltage, 90.0, 110.0, MOST_OF_A_WEEK),
        band(Indicator::Voltage, 85.0, 110.0, 1.0),
        band(Indicator::Frequency, 99.0, 101.0, 0.995),
        band(Indicator::Frequency, 94.0, 104.0, 1.0),
        at_most(Indicator::Thd, Bound::Value(8.0)),
        at_most(Indicator::Unbalance, Bound::Value(2.0)),
        at_most(Indicator::Plt, Bound::Value(1.0)),
    ];
    for (order, high) in ORDERS.zip(EN_50160_HARMONICS) {
        limits.push(at_most(Indicator::Harmonic(order), Bound::Value(high)));
    }
    limits
}
