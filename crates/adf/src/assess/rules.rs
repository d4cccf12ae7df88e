//! The rules that judge one value.

use meas_core::{Timestamp, figures::counted};

use super::{
    coverage::Round,
    findings::{Measurement, Reason, Severity},
};
use crate::{
    model::{Bound, day},
    options::ViewOptions,
    quantity::{Quantity, median, tidy},
};

/// A connection this close to its reference is sound, whatever that is in percent.
const CONNECTION_SLACK: f64 = 5.0;

/// This far from the others, in percent, a cell's voltage or gravity shows that it has failed.
const FAILED_PERCENT: f64 = 10.0;
/// Likewise for a resistance, as a multiple.
const FAILED_FACTOR: f64 = 3.0;
/// Likewise for a temperature, in °C.
const FAILED_DEGREES: f64 = 10.0;

/// The string's average without its failed cells. One cell at 0.4 V would put all others above it.
pub(super) fn average(quantity: Quantity, values: &[f64], options: &ViewOptions) -> Option<f64> {
    let middle = median(values.iter().copied())?;
    let is_sound = |value: &f64| match quantity {
        _ if values.len() < 3 => true,
        Quantity::Temperature => {
            let [value, middle] =
                [*value, middle].map(|shown| options.to_own_unit(quantity, shown));
            (value - middle).abs() <= FAILED_DEGREES
        }
        Quantity::Voltage | Quantity::SpecificGravity => {
            (value - middle).abs() * 100.0 <= middle * FAILED_PERCENT
        }
        _ => *value <= middle * FAILED_FACTOR,
    };
    let sound = Vec::from_iter(values.iter().copied().filter(is_sound));
    Some(sound.iter().sum::<f64>() / sound.len() as f64)
}

/// The figures that the rules go by.
#[derive(Clone, Debug, PartialEq)]
pub struct Thresholds {
    test_percent: f64,
    replace_percent: f64,
    tolerances: [f64; 8],
}

impl Default for Thresholds {
    fn default() -> Self {
        let tolerances = [2.0, 25.0, 50.0, 50.0, 50.0, 50.0, 1.25, 3.0];
        Self { test_percent: 20.0, replace_percent: 50.0, tolerances }
    }
}

impl Thresholds {
    /// From this rise in internal resistance, a cell should be tested. The default is 20.
    #[must_use]
    pub fn with_test_percent(self, test_percent: f64) -> Self {
        Self { test_percent, ..self }
    }

    /// From this rise in internal resistance, a cell should be replaced. The default is 50.
    #[must_use]
    pub fn with_replace_percent(self, replace_percent: f64) -> Self {
        Self { replace_percent, ..self }
    }

    /// Further than this from the baseline or the average, a cell is one to watch.
    ///
    /// It is in °C for temperature (default 3), and in percent for voltage (2), internal resistance
    /// (25), connections (50) and gravity (1.25). Resistances only count when they are high.
    #[must_use]
    pub fn with_tolerance(mut self, quantity: Quantity, tolerance: f64) -> Self {
        self.tolerances[quantity as usize] = tolerance;
        self
    }

    /// The rise in percent from which a cell should be tested.
    pub fn test_percent(&self) -> f64 {
        self.test_percent
    }

    /// The rise in percent from which a cell should be replaced.
    pub fn replace_percent(&self) -> f64 {
        self.replace_percent
    }

    fn of_rise(&self, percent: f64) -> Severity {
        match percent {
            _ if percent >= self.replace_percent => Severity::Replace,
            _ if percent >= self.test_percent => Severity::Test,
            _ => Severity::Good,
        }
    }
}

/// Judges the values of one quantity in one battery.
pub(super) struct Rules<'a> {
    pub(super) quantity: Quantity,
    pub(super) bound: Option<Bound>,
    /// The date of the latest set.
    pub(super) date: Option<Timestamp>,
    pub(super) options: &'a ViewOptions,
    pub(super) thresholds: &'a Thresholds,
}

/// A severity, and the end of a sentence that begins with the quantity.
type Verdict = (Severity, String);

impl Rules<'_> {
    pub(super) fn reasons(&self, measurement: &Measurement) -> Vec<Reason> {
        let value = measurement.value();
        let found = [self.over_range(value), self.rise(measurement), self.out_of_bounds(value)];
        let mut verdicts = Vec::from_iter(found.into_iter().flatten());
        // These mostly repeat the ones above, so they are given only if they make things worse.
        for verdict in
            [self.off_baseline(measurement), self.off_average(measurement)].into_iter().flatten()
        {
            if verdicts.iter().all(|(severity, _)| *severity < verdict.0) {
                verdicts.push(verdict);
            }
        }
        let when = match measurement.date() {
            Some(date) if measurement.date() != self.date => {
                format!(" (last read on {})", day(date))
            }
            _ => String::new(),
        };
        let reason = |(severity, text)| {
            let sentence = format!("{} {text}{when}.", self.quantity.label());
            Reason { quantity: self.quantity, severity, sentence }
        };
        verdicts.into_iter().map(reason).collect()
    }

    /// For a cell that `visit`, on `date`, has no value for. `earlier` is its last one before that.
    pub(super) fn no_reading(
        &self,
        visit: &Round,
        date: Option<Timestamp>,
        earlier: Option<&Measurement>,
    ) -> Reason {
        let (severity, what) = match self.quantity {
            Quantity::Voltage => (Severity::Test, "is 0 V or missing"),
            Quantity::InternalResistance => (Severity::Test, "is over range or missing"),
            other if other.is_connection() => (Severity::Watch, "is over range or missing"),
            _ => (Severity::Watch, "is missing"),
        };
        let mut sentence = format!("{} {what}", self.quantity.label());
        if let Some(date) = date.filter(|_| date != self.date) {
            sentence += &format!(" on {}", day(date));
        }
        sentence += &format!(", though it was read on {}", counted(visit.measured, "other cell"));
        if let Some((value, date)) = earlier.and_then(|own| Some((own.value(), own.date()?))) {
            sentence += &format!("; it was {} on {}", self.show(value), day(date));
        }
        Reason { quantity: self.quantity, severity, sentence: sentence + "." }
    }

    /// The largest word stands for anything from there up.
    fn over_range(&self, value: f64) -> Option<Verdict> {
        let most = self.options.scales().scale(self.quantity).apply(u16::MAX.into());
        (value == most).then(|| (Severity::Test, format!("is over range, at {}", self.show(most))))
    }

    fn is_internal_resistance(&self) -> bool {
        self.quantity == Quantity::InternalResistance
    }

    fn rise(&self, measurement: &Measurement) -> Option<Verdict> {
        let (date, first) = measurement.first().filter(|_| self.is_internal_resistance())?;
        let percent = measurement.change_percent()?;
        let severity = objection(self.thresholds.of_rise(percent))?;
        let (first, latest) = (self.show(first), self.show(measurement.value()));
        let text =
            format!("rose {} since {}, from {first} to {latest}", in_percent(percent), day(date));
        Some((severity, text))
    }

    fn out_of_bounds(&self, value: f64) -> Option<Verdict> {
        let bound = self.bound?;
        let above = bound.high().filter(|high| value > *high).map(|high| ("above the high", high));
        let (side, limit) =
            above.or(bound.low().filter(|low| value < *low).map(|low| ("below the low", low)))?;
        let severity = match self.quantity {
            Quantity::Voltage | Quantity::InternalResistance | Quantity::SpecificGravity => {
                Severity::Test
            }
            _ => Severity::Watch,
        };
        Some((severity, format!("of {} is {side} limit of {}", self.show(value), self.show(limit))))
    }

    fn off_baseline(&self, measurement: &Measurement) -> Option<Verdict> {
        // A warm or cold room says nothing about one cell.
        let baseline =
            measurement.column.baseline.filter(|_| self.quantity != Quantity::Temperature)?;
        self.deviation(measurement, baseline, "the baseline", true)
    }

    fn off_average(&self, measurement: &Measurement) -> Option<Verdict> {
        let stands_in = measurement.first().is_none() && measurement.column.baseline.is_none();
        self.deviation(measurement, measurement.column.average, "the string's average", stands_in)
    }

    fn deviation(
        &self,
        measurement: &Measurement,
        reference: f64,
        name: &str,
        is_baseline: bool,
    ) -> Option<Verdict> {
        let tolerance = self.thresholds.tolerances[self.quantity as usize];
        let distance = tidy(measurement.value() - reference);
        let watch_if = |is_off: bool| if is_off { Severity::Watch } else { Severity::Good };
        let (severity, amount) = if self.quantity == Quantity::Temperature {
            let shown = |celsius| self.options.express(self.quantity, celsius);
            let is_off = distance.abs() > tidy(shown(tolerance) - shown(0.0));
            (objection(watch_if(is_off))?, self.show(distance.abs()))
        } else {
            let percent = measurement.percent_over(reference)?;
            let severity = match self.quantity {
                Quantity::InternalResistance if is_baseline => self.thresholds.of_rise(percent),
                Quantity::Voltage if percent < -FAILED_PERCENT.max(tolerance) => Severity::Test,
                Quantity::Voltage | Quantity::SpecificGravity => {
                    watch_if(percent.abs() > tolerance)
                }
                _ => watch_if(percent > tolerance && distance > CONNECTION_SLACK),
            };
            (objection(severity)?, in_percent(percent.abs()))
        };
        let side = if distance < 0.0 { "below" } else { "above" };
        let (value, reference) = (self.show(measurement.value()), self.show(reference));
        Some((severity, format!("of {value} is {amount} {side} {name} of {reference}")))
    }

    /// A value with its unit, to the digit that one step changes.
    fn show(&self, value: f64) -> String {
        let decimals = tidy(-self.options.scales().step(self.quantity).log10()).ceil() as usize;
        format!("{value:.decimals$} {}", self.options.unit(self.quantity)).trim_end().to_owned()
    }
}

fn objection(severity: Severity) -> Option<Severity> {
    (severity > Severity::Good).then_some(severity)
}

/// Rounds towards zero, so that 49.6 % does not seem to have reached a threshold of 50.
fn in_percent(percent: f64) -> String {
    let digits = if percent.abs() < 10.0 { 10.0 } else { 1.0 };
    format!("{} %", tidy(percent * digits).trunc() / digits)
}
