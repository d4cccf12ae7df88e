//! One track of numbers in a channel.

use meas_core::{Scale, Series};

use super::samples;

/// The values of a channel, its x track, or the second part of a complex channel.
#[derive(Clone, Debug)]
pub struct Component {
    /// With the scale, and with the masked bits still in.
    pub(super) stored: Series,
    pub(crate) unit: String,
    pub(super) calibrated: bool,
    pub(super) significant_bits: Option<u8>,
    pub(super) mask: u64,
    /// A factor and offset that were declared for floats, where the spec forbids them.
    pub(super) unapplied_scale: Option<(f64, f64)>,
}

impl Component {
    pub(crate) fn new(values: impl Into<Series>, unit: impl Into<String>) -> Self {
        Self {
            stored: values.into(),
            unit: unit.into(),
            calibrated: true,
            significant_bits: None,
            mask: 0,
            unapplied_scale: None,
        }
    }

    /// The numbers, with their stored type and scale.
    pub fn values(&self) -> Series {
        samples::without_mask(&self.stored, self.mask)
    }

    /// The unit; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// Whether the scale is marked as calibrated.
    pub fn is_calibrated(&self) -> bool {
        self.calibrated
    }

    /// How many bits of a sample carry information, if the file says that not all do.
    pub fn significant_bits(&self) -> Option<u8> {
        self.significant_bits
    }

    /// The bits of a stored sample that [`values`](Self::values) leaves out.
    pub fn mask(&self) -> u64 {
        self.mask
    }

    pub(super) fn set_significant_bits(&mut self, bits: u64) {
        let all = self.stored.sample_type().width() as u64 * 8;
        self.significant_bits = (1..all).contains(&bits).then_some(bits as u8);
    }

    pub(super) fn set_scale(&mut self, scale: (f64, f64)) {
        self.stored = scaled(self.stored.clone(), scale);
    }

    pub(super) fn factor_and_offset(&self) -> (f64, f64) {
        factor_and_offset(&self.stored)
    }

    /// The samples as format 2 stores them: only integers may have a scale.
    pub(super) fn for_format_2(&self) -> Series {
        let stored = samples::storable(&self.stored, !self.stored.sample_type().is_float());
        let keeps_mask = self.mask == 0 || stored.sample_type() == self.stored.sample_type();
        if keeps_mask { stored } else { samples::as_f64(&self.values()) }
    }

    /// Gives each stretch a factor and offset of its own. If they differ, the result stores `f64`.
    pub(super) fn rescale(&mut self, stretches: &[(u64, (f64, f64))]) {
        let Some(&(_, first)) = stretches.first() else { return };
        let is_float = self.stored.sample_type().is_float();
        if stretches.iter().all(|&(_, scale)| scale == first) && (!is_float || first == (1.0, 0.0))
        {
            return self.set_scale(first);
        }
        let (values, mut end) = (self.values(), 0);
        let parts = stretches.iter().map(|&(len, scale)| {
            end += len;
            scaled(values.slice(end - len..end), scale)
        });
        self.stored = samples::as_f64(&Series::concat(parts));
        (self.mask, self.significant_bits, self.unapplied_scale) = (0, None, None);
    }
}

fn scaled(values: Series, (factor, offset): (f64, f64)) -> Series {
    values.with_scale(((factor, offset) != (1.0, 0.0)).then(|| Scale::linear(factor, offset)))
}

pub(super) fn factor_and_offset(values: &Series) -> (f64, f64) {
    values.scale().and_then(Scale::as_linear).unwrap_or((1.0, 0.0))
}
