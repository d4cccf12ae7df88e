//! Changes a quantity's limits as a technician gives them, and keeps the rest of its bounds.

use meas_core::{Error, Hint, Result, Setting};

use super::{battery::Battery, bound::Bound};
use crate::{
    options::ViewOptions,
    quantity::{Quantity, TemperatureUnit},
};

impl Battery {
    /// Sets a quantity's limits in the unit that `options` show. `None` is no limit.
    ///
    /// The colours stay, and so does the baseline unless one is given; 0 is none. With nothing left to hold a cell
    /// against, the bounds are switched off.
    ///
    /// # Errors
    ///
    /// If a limit is one that no battery shows, the kept baseline lies outside the limits, and as
    /// [`set_bound`](Self::set_bound).
    pub fn set_limits(
        &mut self,
        quantity: Quantity,
        [low, baseline, high]: [Option<f64>; 3],
        options: &ViewOptions,
    ) -> Result<()> {
        let refuse = |cause: String| {
            self.in_context(Error::invalid(cause).within(format!("limits of {quantity}")))
        };
        let stored = |limit: Option<f64>| {
            let Some(limit) = limit else { return Ok(0.0) };
            to_stored(quantity, limit, options).map_err(|cause| {
                let hint = Hint::Use(Setting::TemperatureUnit, "F".into(), "takes them in °F");
                let as_fahrenheit = TemperatureUnit::Fahrenheit.to_celsius(limit);
                let may_be_fahrenheit = quantity == Quantity::Temperature
                    && options.to_own_unit(quantity, limit) > *quantity.possible().end()
                    && quantity.possible().contains(&as_fahrenheit);
                if may_be_fahrenheit { refuse(cause).with_hint(hint) } else { refuse(cause) }
            })
        };
        if let Some((low, high)) = low.zip(high).filter(|(low, high)| *high != 0.0 && low >= high) {
            return Err(refuse(format!("the low one, {low}, is not below the high one, {high}")));
        }
        let (low, high) = (stored(low)?, stored(high)?);
        let kept = self.bound(quantity).and_then(|old| old.baseline()).unwrap_or(0.0);
        let is_outside =
            kept != 0.0 && ((low != 0.0 && kept < low) || (high != 0.0 && kept > high));
        let baseline = match baseline {
            None if is_outside => {
                let kept = options.express(quantity, kept);
                return Err(refuse(format!(
                    "the baseline of {kept} lies outside them; give a new one, as LOW:BASELINE:HIGH"
                )));
            }
            None => kept,
            Some(0.0) => 0.0,
            given => stored(given)?,
        };
        if [low, baseline, high] == [0.0; 3] {
            return self.set_bound(quantity, None);
        }
        let mut bound = Bound::new(low, baseline, high);
        let colors = self.bounds_record().map(|bounds| bounds.get(quantity).colors);
        if let Some([high, baseline, normal, low]) =
            colors.filter(|own| *own != [Default::default(); 4])
        {
            bound = bound.with_colors(low, baseline, normal, high);
        }
        self.set_bound(quantity, Some(bound))
    }
}

/// A limit in the quantity's own unit, or why it cannot be one.
fn to_stored(quantity: Quantity, limit: f64, options: &ViewOptions) -> Result<f64, String> {
    let (own, possible) = (options.to_own_unit(quantity, limit), quantity.possible());
    if own == 0.0 && quantity == Quantity::Temperature {
        return Err("ADF takes 0 °C for no limit; give 0.1 °C, or none".to_owned());
    }
    if own != 0.0 && !possible.contains(&own) {
        let [least, most] =
            [possible.start(), possible.end()].map(|end| options.express(quantity, *end));
        let range = format!("{least} to {most} {}", options.unit(quantity));
        return Err(format!("expected {}, found {limit}", range.trim_end()));
    }
    Ok(own)
}
