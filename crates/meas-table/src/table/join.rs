//! Merges several x axes into one, a batch of rows at a time.
//!
//! Each row takes the smallest x that is next in any axis, and one value from every axis that has
//! that x next. So every value comes out once, at its own x, even if an axis repeats or turns back.

use std::{ops::Range, sync::Arc};

use meas_core::{Result, Series};
use meas_signal::clock::rounding_slack;

/// What one axis gives to a batch.
pub(super) struct Share {
    /// The positions in the axis.
    pub(super) range: Range<u64>,
    /// The rows that they go to, if not to all.
    pub(super) present: Option<Arc<[bool]>>,
}

pub(super) struct Joined {
    pub(super) x: Vec<f64>,
    pub(super) shares: Vec<Share>,
    pub(super) progress: f64,
}

pub(super) struct Join {
    axes: Vec<Series>,
    taken: Vec<u64>,
    rows: usize,
}

/// The next values of one axis, and the rows that they have gone to.
struct Cursor {
    x: Vec<f64>,
    next: usize,
    /// Rounding grows with the axis' first value, which may be far from the current one.
    slack: f64,
    present: Vec<bool>,
}

impl Join {
    pub(super) fn new(axes: Vec<Series>, rows: usize) -> Self {
        Self { taken: vec![0; axes.len()], axes, rows }
    }

    fn batch(&mut self) -> Result<Option<Joined>> {
        let cursor = |(axis, &taken): (&Series, &u64)| {
            let x = axis.slice(taken..taken + self.rows as u64).to_vec()?;
            let slack = if x.is_empty() { 0.0 } else { rounding_slack(axis.get(0)?) };
            Ok(Cursor { x, next: 0, slack, present: Vec::with_capacity(self.rows) })
        };
        let mut cursors: Vec<Cursor> =
            self.axes.iter().zip(&self.taken).map(cursor).collect::<Result<_>>()?;
        let mut x = Vec::with_capacity(self.rows);
        while x.len() < self.rows {
            let heads = cursors
                .iter()
                .filter_map(|cursor| Some((*cursor.x.get(cursor.next)?, cursor.slack)));
            // A missing x cannot be ordered, so it goes out at once.
            let Some((least, slack)) =
                heads.reduce(|a, b| if a.0 <= b.0 || a.0.is_nan() { a } else { b })
            else {
                break;
            };
            let slack = slack + rounding_slack(least);
            for cursor in &mut cursors {
                // The least must go out even if it is infinite or missing, or the rows would never end.
                let is_here = |&head: &f64| {
                    head == least
                        || head - least <= slack + cursor.slack
                        || (head.is_nan() && least.is_nan())
                };
                let is_present = cursor.x.get(cursor.next).is_some_and(is_here);
                cursor.present.push(is_present);
                cursor.next += usize::from(is_present);
            }
            x.push(least);
        }
        let share = |(cursor, taken): (Cursor, &mut u64)| {
            let start = std::mem::replace(taken, *taken + cursor.next as u64);
            Share {
                range: start..*taken,
                present: (cursor.next < x.len()).then(|| cursor.present.into()),
            }
        };
        let shares = cursors.into_iter().zip(&mut self.taken).map(share).collect();
        let total: f64 = self.axes.iter().map(|axis| axis.len() as f64).sum();
        let progress = self.taken.iter().map(|&taken| taken as f64).sum::<f64>() / total;
        Ok((!x.is_empty()).then_some(Joined { x, shares, progress }))
    }
}

impl Iterator for Join {
    type Item = Result<Joined>;

    fn next(&mut self) -> Option<Self::Item> {
        self.batch().transpose()
    }
}

#[test]
fn every_extreme_x_gets_its_row() {
    let axes = [vec![f64::MAX, f64::NEG_INFINITY], vec![f64::MIN, 0.0, f64::NAN, f64::INFINITY]];
    let batches = Join::new(axes.map(Series::from).into(), 100).take(2);
    let x: Vec<f64> = batches.flat_map(|batch| batch.unwrap().x).collect();
    let expected = [f64::MIN, 0.0, f64::NAN, f64::MAX, f64::NEG_INFINITY, f64::INFINITY];
    assert_eq!(format!("{x:?}"), format!("{expected:?}"));
}
