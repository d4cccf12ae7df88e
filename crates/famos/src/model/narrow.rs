//! Stores 64-bit integers in a type that imc's description has.
//!
//! Its number formats (key `CP` in section 5.14.3) lack 12 and 14, and most readers refuse those.

use std::sync::Arc;

use meas_core::{Result, SampleType, Series};

use super::{Content, Model, samples};
use crate::notes::Notes;

const BLOCK: u64 = 1 << 14;
const TOO_WIDE: &str = "only 64-bit integers hold its values exactly, so they are stored as such; \
                        most other programs refuse the file";

/// Narrowest first. The 48-bit format is meant for time tracks, and ImcFamosFile does not read it.
const INTEGER_TYPES: [(SampleType, i128, i128); 6] = [
    (SampleType::U8, 0, u8::MAX as i128),
    (SampleType::I8, i8::MIN as i128, i8::MAX as i128),
    (SampleType::U16, 0, u16::MAX as i128),
    (SampleType::I16, i16::MIN as i128, i16::MAX as i128),
    (SampleType::U32, 0, u32::MAX as i128),
    (SampleType::I32, i32::MIN as i128, i32::MAX as i128),
];

impl Model {
    /// Passes once over each series of 64-bit integers. The model must have been fitted.
    pub(crate) fn narrow_integers(&mut self, notes: &mut Notes) -> Result<()> {
        for channel in &mut self.channels {
            if !channel.data.components().any(|component| is_wide(&component.stored)) {
                continue;
            }
            let label = channel.label();
            let components = Arc::make_mut(&mut channel.data).components_mut();
            for component in components.filter(|component| is_wide(&component.stored)) {
                match narrowed(&component.values()).map_err(|error| error.within(&label))? {
                    Some(stored) => {
                        component.stored = stored;
                        (component.mask, component.significant_bits) = (0, None);
                    }
                    None => notes.add(&label, TOO_WIDE),
                }
            }
        }
        for variable in &mut self.variables {
            if let Content::Number(value) = &mut variable.content
                && is_wide(value)
            {
                match narrowed(&samples::storable(value, false))? {
                    Some(stored) => *value = stored,
                    None => notes.add(format_args!("variable {:?}", variable.name), TOO_WIDE),
                }
            }
        }
        Ok(())
    }
}

fn is_wide(series: &Series) -> bool {
    matches!(series.sample_type(), SampleType::I64 | SampleType::U64)
}

/// The same values in the narrowest type that holds them all, if there is one.
fn narrowed(values: &Series) -> Result<Option<Series>> {
    if !is_wide(values) {
        return Ok(Some(values.clone()));
    }
    let stored = values.unscaled();
    let (mut min, mut max, mut fit_f64) = (0, 0, true);
    for start in (0..stored.len()).step_by(BLOCK as usize) {
        for &bytes in stored.slice(start..start + BLOCK).to_bytes()?.as_chunks().0 {
            let number = match stored.sample_type() {
                SampleType::I64 => i128::from(i64::from_le_bytes(bytes)),
                _ => i128::from(u64::from_le_bytes(bytes)),
            };
            (min, max) = (number.min(min), number.max(max));
            fit_f64 &= fits_f64(number);
        }
    }
    let holds_all = |&(_, low, high): &(SampleType, i128, i128)| low <= min && max <= high;
    if let Some((sample_type, ..)) = INTEGER_TYPES.into_iter().find(holds_all) {
        // In little-endian two's complement, the low bytes of a small number are that number.
        let narrow = samples::mapped(&stored, sample_type, move |block| {
            let wide = block.to_bytes()?;
            let low = wide.chunks_exact(8).flat_map(|number| &number[..sample_type.width()]);
            Ok(Series::packed(low.copied().collect(), sample_type))
        });
        return Ok(Some(narrow.with_scale(values.scale())));
    }
    // Scaled values are `f64` to every reader, so storing them as such loses nothing.
    Ok((fit_f64 || values.value_type().is_float()).then(|| samples::as_f64(values)))
}

/// Whether the bits from the highest set one to the lowest fit the significand.
fn fits_f64(number: i128) -> bool {
    let magnitude = number.unsigned_abs();
    magnitude.leading_zeros() + magnitude.trailing_zeros() + f64::MANTISSA_DIGITS >= u128::BITS
}
