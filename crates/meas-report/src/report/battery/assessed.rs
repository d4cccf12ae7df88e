//! What the tables and the charts of a battery both ask of it.

use meas_formats::adf::{Assessment, Battery, Quantity, ViewOptions, assess::CellAssessment};

/// A battery with what was found about it.
pub(super) struct Assessed<'a> {
    pub(super) battery: &'a Battery,
    pub(super) assessment: Assessment,
    pub(super) view: &'a ViewOptions,
}

/// Where a value lies against the file's limits. One that equals a limit is inside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Low,
    Inside,
    High,
}

impl Assessed<'_> {
    /// The quantities that were ever measured.
    pub(super) fn quantities(&self) -> impl Iterator<Item = Quantity> {
        Quantity::ALL
            .iter()
            .copied()
            .filter(|quantity| self.assessment.average(*quantity).is_some())
    }

    /// Each cell that has a value of the quantity, with its latest.
    pub(super) fn latest(
        &self,
        quantity: Quantity,
    ) -> impl Iterator<Item = (&CellAssessment, f64)> {
        let cells = self.assessment.cells().iter();
        cells.filter_map(move |cell| Some((cell, cell.measurement(quantity)?.value())))
    }

    pub(super) fn side(&self, quantity: Quantity, value: f64) -> Side {
        match self.battery.bound_with(quantity, self.view) {
            Some(bound) if bound.high().is_some_and(|high| value > high) => Side::High,
            Some(bound) if bound.low().is_some_and(|low| value < low) => Side::Low,
            _ => Side::Inside,
        }
    }

    /// A value to the digit that one step changes; a voltage always to three decimals or more.
    pub(super) fn digits(&self, quantity: Quantity, value: f64) -> String {
        let decimals = (-self.view.scales().step(quantity).log10() - 1e-9).ceil() as usize;
        format!(
            "{value:.*}",
            if quantity == Quantity::Voltage { decimals.max(3) } else { decimals }
        )
    }
}
