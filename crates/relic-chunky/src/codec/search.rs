//! Rate-distortion optimisation: spends a frame's bits where they remove the most noise.
//!
//! The Lagrange multiplier `lambda` is the price of a bit, in units of weighted noise. At one
//! price, each band takes the exponent, and each spectrum the path of entries, whose benefit most
//! exceeds its cost. The price is then bisected until the frame is just full.

use std::array;

use super::{
    plan::{Plan, Positions, entry_bits, magnitude},
    spectrum::{BAND_OF, QUANTA, Spectrum},
};
use crate::frame::{BAND_EDGES, BANDS, COEFFICIENTS, Exponents};

/// The exponents above these stand for silence.
const EXPONENTS: usize = 6;
/// About what it takes to list one band's exponent.
const EXPONENT_CHANGE_BITS: f32 = 5.0;
/// Steps of this width reach every coefficient.
const WIDEST_STEP: u32 = 8;
/// At this price, all that a frame can hold is worth its bits.
const LOWEST_LAMBDA: f32 = 1e-3;
/// Two prices that differ by less than this factor give nearly the same frame.
const LAMBDA_RESOLUTION: f32 = 1.01;

/// Encodes one channel's frames in a row. Each search starts where the one before ended.
pub(super) struct Search {
    budget: u32,
    inherited: Option<Exponents>,
    step_width: u32,
    lambda: f32,
    /// The weighted noise that listing a coefficient removes: by spectrum, position and exponent.
    /// The exponents are padded to a whole number of vector registers.
    benefits: [[[f32; 8]; COEFFICIENTS]; 2],
}

/// A plan, with the price at which it is the best and the noise that it removes.
struct Candidate {
    plan: Plan,
    step_width: u32,
    lambda: f32,
    benefit: f32,
}

impl Candidate {
    fn profit(&self) -> f32 {
        self.benefit - self.lambda * self.plan.bits() as f32
    }
}

impl Search {
    pub(super) fn new(budget: u32) -> Self {
        let benefits = [[[0.0; 8]; COEFFICIENTS]; 2];
        Self { budget, inherited: None, step_width: 3, lambda: 1.0, benefits }
    }

    /// Writes the best frame for `spectra` into `frame`, which must be all zeros.
    pub(super) fn encode(&mut self, spectra: &[Spectrum; 2], frame: &mut [u8]) {
        if spectra.as_flattened().iter().all(|value| value.abs() <= QUANTA[0] / 2.0) {
            // Only the reset bit: no lists.
            frame[0] = 1;
            self.inherited = Some(Exponents::default());
            return;
        }
        self.weigh(spectra);
        let mut best = self.fill(self.best_at(self.step_width, self.lambda, COEFFICIENTS));
        for direction in [1, -1] {
            while let Some(better) = self.with_other_step_width(&best, direction) {
                best = better;
            }
            if best.step_width != self.step_width {
                break;
            }
        }
        best.plan.write(spectra, frame);
        self.inherited = Some(*best.plan.exponents());
        (self.step_width, self.lambda) = (best.step_width, best.lambda);
    }

    fn weigh(&mut self, spectra: &[Spectrum; 2]) {
        for &[start, end] in BAND_EDGES.array_windows() {
            let band = start..end;
            let values = spectra.iter().flat_map(|spectrum| &spectrum[band.clone()]);
            let energy = values.map(|value| value * value).sum::<f32>() / (2 * band.len()) as f32;
            let weight = weight(energy);
            for (benefits, spectrum) in self.benefits.iter_mut().zip(spectra) {
                for position in band.clone() {
                    let value = spectrum[position].abs();
                    benefits[position] = array::from_fn(|exponent| {
                        let stored =
                            magnitude(value, exponent.min(EXPONENTS - 1) as u8) * QUANTA[exponent];
                        weight * stored * (2.0 * value - stored)
                    });
                }
            }
        }
    }

    fn with_other_step_width(&self, best: &Candidate, change: i32) -> Option<Candidate> {
        let width = best.step_width.saturating_add_signed(change);
        let rival = (1..=WIDEST_STEP)
            .contains(&width)
            .then(|| self.best_at(width, best.lambda, COEFFICIENTS))?;
        // Profits tell widths apart only where there is a profit.
        (rival.profit() > best.profit() || best.profit() <= 0.0)
            .then(|| self.fill(rival))
            .filter(|rival| rival.benefit > best.benefit)
    }

    /// From a first candidate, the one at the lowest price that fits the frame.
    fn fill(&self, mut candidate: Candidate) -> Candidate {
        let step_width = candidate.step_width;
        let mut fitting: Option<Candidate> = None;
        let mut too_cheap: Option<f32> = None;
        let mut stride = 1.5_f32;
        loop {
            if candidate.plan.bits() > self.budget {
                too_cheap = Some(candidate.lambda);
            } else if candidate.plan.bits() + self.budget / 128 >= self.budget
                || candidate.lambda <= LOWEST_LAMBDA
            {
                return candidate;
            } else {
                fitting = Some(candidate);
            }
            let lambda = match (too_cheap, fitting.as_ref().map(|candidate| candidate.lambda)) {
                (Some(low), Some(high)) => {
                    if let Some(found) = fitting.take_if(|_| high < low * LAMBDA_RESOLUTION) {
                        return self.fill_by_bandwidth(found, low);
                    }
                    low.sqrt() * high.sqrt()
                }
                (Some(low), None) => low * stride,
                (None, high) => {
                    high.map_or(LOWEST_LAMBDA, |high| (high / stride).max(LOWEST_LAMBDA))
                }
            };
            stride = (stride * stride).min(256.0);
            candidate = self.best_at(step_width, lambda, COEFFICIENTS);
        }
    }

    /// In a flat spectrum, as of a click, all coefficients are worth their bits at one price and
    /// none just above it. What fits of them is then taken from the bass upwards.
    fn fill_by_bandwidth(&self, mut best: Candidate, lambda: f32) -> Candidate {
        if best.plan.bits() + self.budget / 8 >= self.budget {
            return best;
        }
        let (mut fitting, mut too_wide) = (0, COEFFICIENTS);
        while too_wide - fitting > 1 {
            let bandwidth = fitting.midpoint(too_wide);
            let candidate = self.best_at(best.step_width, lambda, bandwidth);
            if candidate.plan.bits() > self.budget {
                too_wide = bandwidth;
            } else {
                fitting = bandwidth;
                best = if candidate.benefit > best.benefit { candidate } else { best };
            }
        }
        best
    }

    /// The best plan at a price, of the coefficients below `bandwidth`.
    fn best_at(&self, step_width: u32, lambda: f32, bandwidth: usize) -> Candidate {
        let costs =
            array::from_fn(|exponent| lambda * entry_bits(step_width, exponent as u8) as f32);
        let longest_step = (1 << step_width) - 1;
        let exponents = self.choose_exponents(&costs, longest_step, lambda);
        let exponent_at =
            |position: usize| usize::from(exponents[usize::from(BAND_OF[position])]) % 8;
        let mut benefit = 0.0;
        let positions = self.benefits.each_ref().map(|benefits| {
            let profits: Spectrum =
                array::from_fn(|at| benefits[at][exponent_at(at)] - costs[exponent_at(at)]);
            let path = best_path(&profits[..bandwidth], longest_step);
            benefit += path.iter().map(|at| benefits[at][exponent_at(at)]).sum::<f32>();
            path
        });
        let plan = Plan::new(step_width, positions, &exponents, self.inherited.as_ref());
        Candidate { plan, step_width, lambda, benefit }
    }

    fn choose_exponents(&self, costs: &[f32; 8], longest_step: usize, lambda: f32) -> Exponents {
        let inherited = self.inherited.unwrap_or_default();
        // Passing over a coefficient is not free: a gap needs an entry after every longest step.
        let passing = costs.map(|cost| -cost / longest_step as f32);
        let mut chosen = inherited;
        let mut advantages = [0.0; BANDS];
        for (band, &[start, end]) in BAND_EDGES.array_windows().enumerate() {
            let mut profits = [0.0; 8];
            for benefits in self.benefits.iter().flat_map(|spectrum| &spectrum[start..end]) {
                for exponent in 0..8 {
                    let listing = benefits[exponent] - costs[exponent];
                    profits[exponent] +=
                        if listing > passing[exponent] { listing } else { passing[exponent] };
                }
            }
            let staying = profits[usize::from(inherited[band])] + lambda * EXPONENT_CHANGE_BITS;
            for (exponent, profit) in (0..).zip(&profits[..EXPONENTS]) {
                if profit - staying > advantages[band] {
                    (chosen[band], advantages[band]) = (exponent, profit - staying);
                }
            }
        }
        // No list may name all bands, so the one with the least to gain stays as it is.
        let least =
            (0..BANDS).min_by(|&a, &b| advantages[a].total_cmp(&advantages[b])).unwrap_or(0);
        chosen[least] = inherited[least];
        chosen
    }
}

/// How much noise counts in a band with this energy per coefficient.
///
/// Counting it alike everywhere gives the least noise, but drops the quiet treble and sounds dull.
fn weight(energy: f32) -> f32 {
    // The floor is the energy below which a coefficient rounds to 0 under any exponent.
    (energy + QUANTA[0] * QUANTA[0] / 4.0).sqrt().recip()
}

/// The positions with the greatest total profit, at least one, none too far from the one before.
fn best_path(profits: &[f32], longest_step: usize) -> Positions {
    // What the best path that ends at each position earns, and its last stop but one.
    let mut totals = [0.0; COEFFICIENTS];
    let mut before = [None; COEFFICIENTS];
    // Nothing is gained by going beyond the last profitable position.
    let reach = profits.iter().rposition(|&profit| profit > 0.0).unwrap_or(0);
    let (mut leader, mut last) = (0, 0);
    totals[0] = profits[0];
    for position in 1..=reach {
        if position - leader > longest_step {
            leader = (leader + 1..position)
                .fold(leader + 1, |best, at| if totals[at] >= totals[best] { at } else { best });
        }
        let starts_here = position <= longest_step && totals[leader] <= 0.0;
        before[position] = (!starts_here).then_some(leader as u8);
        totals[position] = profits[position] + if starts_here { 0.0 } else { totals[leader] };
        if totals[position] >= totals[leader] {
            leader = position;
        }
        if totals[position] > totals[last] {
            last = position;
        }
    }
    Positions::from_last_to_first(std::iter::successors(Some(last as u8), |&at| {
        before[usize::from(at)]
    }))
}
