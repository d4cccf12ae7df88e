//! How the numbers of a column run, which tells row numbers and times from measured values.

use meas_core::Result;

use super::table::{Column, Data, blocks};

#[derive(Clone, Copy)]
pub(super) struct Trend {
    pub(super) first: f64,
    /// The mean step from row to row.
    pub(super) step: f64,
    /// Whether they never fall, and are not all the same. Rounded times may repeat.
    pub(super) rises: bool,
    pub(super) is_whole: bool,
    /// Whether they are whole and each is one more than the one before.
    pub(super) counts: bool,
}

impl Trend {
    /// `None` unless the column has a number in each row.
    pub(super) fn of(column: &Column) -> Result<Option<Self>> {
        let Data::Numbers(numbers) = &column.data else { return Ok(None) };
        let values = numbers.values();
        let Some(steps) = values.len().checked_sub(1) else { return Ok(None) };
        let (first, last) = (values.get(0)?, values.get(steps)?);
        let step = (last - first) / steps as f64;
        let rises = last > first || steps == 0;
        let mut trend = Self { first, step, rises, is_whole: true, counts: true };
        let mut previous = first - 1.0;
        for rows in blocks(0..values.len()) {
            for value in values.slice(rows).to_vec()? {
                if value.is_nan() {
                    return Ok(None);
                }
                trend.rises &= value >= previous;
                trend.is_whole &= value.fract() == 0.0;
                trend.counts &= trend.is_whole && value == previous + 1.0;
                previous = value;
            }
            if !trend.rises {
                return Ok(Some(Self { is_whole: false, counts: false, ..trend }));
            }
        }
        Ok(Some(trend))
    }
}
