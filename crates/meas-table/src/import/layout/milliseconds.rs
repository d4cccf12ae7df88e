//! The column `ms`, in which Graphtec's and Solinst's loggers continue a time of whole seconds.

use meas_core::{Result, SampleType, Series};

use super::x_column::unit_named;
use crate::import::table::{Column, Data, Table, blocks};

/// Takes such a column from `others` and adds it to the `seconds`.
///
/// It could as well be a measured delay, so it must be what tells the rows of one second apart.
pub(super) fn add(table: &Table, seconds: Series, others: &mut Vec<&Column>) -> Result<Series> {
    let is_named = |column: &&Column| unit_named(&column.about.heading) == Some("ms");
    let Some(at) = others.iter().position(is_named) else { return Ok(seconds) };
    let Data::Numbers(numbers) = &others[at].data else { return Ok(seconds) };
    let (millis, mut sums) = (numbers.values(), table.spool.buffer());
    let (mut previous, mut repeats) = ((f64::NEG_INFINITY, 0.0), false);
    for rows in blocks(0..table.rows) {
        let wholes = seconds.slice(rows.clone()).to_vec()?;
        for (whole, part) in wholes.into_iter().zip(millis.slice(rows).to_vec()?) {
            let fits =
                whole.fract() == 0.0 && (0.0..1000.0).contains(&part) && (whole, part) > previous;
            if !fits {
                return Ok(seconds);
            }
            repeats |= whole == previous.0;
            previous = (whole, part);
            sums.push(&((whole * 1000.0 + part) / 1000.0).to_le_bytes())?;
        }
    }
    if !repeats {
        return Ok(seconds);
    }
    others.remove(at);
    Ok(sums.finish(SampleType::F64))
}
