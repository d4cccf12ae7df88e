//! How far and for how long the RMS voltage leaves its normal band.

use meas_core::meaning::Phase;

use super::{
    circuit::Curve,
    event::{INTERRUPTED, NORMAL},
};
use crate::{channel::to_decimals, spans::Spans};

/// From the first phase leaving the normal band until the last is back.
pub(super) struct Excursion {
    /// In seconds.
    pub start: f64,
    pub end: f64,
    /// The lowest and the highest percentage.
    pub levels: [f64; 2],
    pub phases: Vec<Phase>,
    pub began_earlier: bool,
    pub goes_on: bool,
    /// The seconds for which all phases are lost at once, if they ever are.
    pub lost_for: Option<f64>,
}

/// The excursions of a circuit's curves, in order of time, where `reference` volts are 100 %.
pub(super) fn find(curves: &[Curve], reference: f64) -> Vec<Excursion> {
    let percent = |volts: f64| to_decimals(100.0 * volts / reference, 2);
    let mut excursions = Vec::new();
    for curve in curves {
        excursions.extend(stretches(curve, percent, |percent| !NORMAL.contains(&percent)));
    }
    excursions.sort_by(|a, b| a.start.total_cmp(&b.start));
    excursions.dedup_by(|next, last| last.absorb(next));

    // A phase with a minimum and a maximum has two curves, of which either may show it lost.
    let lost = |one: &Curve| -> Spans {
        let own = curves.iter().filter(|curve| match one.phase {
            Some(_) => curve.phase == one.phase,
            None => std::ptr::eq(*curve, one),
        });
        let lost = own.flat_map(|curve| stretches(curve, percent, |level| level < INTERRUPTED));
        lost.map(|stretch| [stretch.start, stretch.end]).collect()
    };
    let all_lost = curves.iter().map(lost).reduce(Spans::intersection);
    for excursion in &mut excursions {
        let Excursion { start, end, levels: [lowest, _], .. } = *excursion;
        let lost =
            all_lost.as_ref().filter(|lost| lowest < INTERRUPTED && lost.overlaps(start, end));
        excursion.lost_for = lost.map(|lost| lost.length_within(start, end));
    }
    excursions
}

impl Excursion {
    /// Takes in one that begins no earlier, and tells whether they did overlap.
    fn absorb(&mut self, next: &mut Self) -> bool {
        if next.start > self.end {
            return false;
        }
        self.end = self.end.max(next.end);
        self.levels = [self.levels[0].min(next.levels[0]), self.levels[1].max(next.levels[1])];
        self.began_earlier |= next.began_earlier;
        self.goes_on |= next.goes_on;
        next.phases.retain(|phase| !self.phases.contains(phase));
        self.phases.append(&mut next.phases);
        true
    }
}

/// Each run of one curve's values that are outside.
fn stretches(
    curve: &Curve,
    percent: impl Fn(f64) -> f64,
    is_outside: impl Fn(f64) -> bool,
) -> Vec<Excursion> {
    let mut found = Vec::new();
    for points in curve.points.split(|[_, volts]| volts.is_nan()) {
        let is_out = |[_, volts]: &[f64; 2]| is_outside(percent(*volts));
        let mut next = 0;
        for run in points.chunk_by(|a, b| is_out(a) == is_out(b)) {
            let first = next;
            next += run.len();
            if !is_out(&run[0]) {
                continue;
            }
            let levels = run.iter().map(|[_, volts]| percent(*volts));
            let (low, high) = levels.fold((100.0_f64, 100.0_f64), |(low, high), level| {
                (low.min(level), high.max(level))
            });
            let start = edge(points, first, curve.cycle);
            let least = curve.cycle.map_or(0.0, |cycle| cycle / 2.0);
            found.push(Excursion {
                start,
                end: edge(points, next, curve.cycle).max(start + least),
                levels: [low, high],
                phases: curve.phase.iter().cloned().collect(),
                began_earlier: first == 0,
                goes_on: next == points.len(),
                lost_for: None,
            });
        }
    }
    found
}

/// When the voltage changed between the point before `index` and that one.
fn edge(points: &[[f64; 2]], index: usize, cycle: Option<f64>) -> f64 {
    let last = points[points.len() - 1][0];
    match (points.get(index), cycle) {
        // A recorded value holds until the next.
        (Some([time, _]), None) => *time,
        (None, None) => last + (last - points[points.len().saturating_sub(2)][0]),
        (None, Some(cycle)) => last + cycle / 2.0,
        (Some([time, _]), Some(cycle)) if index == 0 => time - cycle / 2.0,
        (Some([time, _]), Some(_)) => middle_of_ramp(points, index).unwrap_or(*time),
    }
}

/// A window of one cycle turns a step into a ramp, which crosses a threshold early for a deep event
/// and late for a shallow one. The step itself is where the mean square is halfway up that ramp.
fn middle_of_ramp(points: &[[f64; 2]], index: usize) -> Option<f64> {
    // The ramp is over within three values on either side. A fall is mirrored into a rise.
    let sign = (points[index][1] - points[index - 1][1]).signum();
    let height = |at: usize| sign * points[at][1].powi(2);
    let by_height = |a: &usize, b: &usize| height(*a).total_cmp(&height(*b));
    let foot = (index.saturating_sub(3)..index).min_by(by_height)?;
    let top = (index..points.len().min(index + 3)).max_by(by_height)?;
    let halfway = height(foot).midpoint(height(top));
    let after = (foot + 1..=top).find(|at| height(*at) >= halfway)?;
    let share = (halfway - height(after - 1)) / (height(after) - height(after - 1));
    let time = points[after - 1][0] + share * (points[after][0] - points[after - 1][0]);
    time.is_finite().then_some(time)
}
