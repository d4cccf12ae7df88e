//! Chooses the rates and the time stamps of a new record.

use std::ops::Range;

use meas_core::{Error, Result, SampleType, Series, Source, decimal};

use super::{description::Rate, scaling::all_values};

const BLOCK: usize = 1 << 14;
/// The count has three digits.
const MOST_RATES: usize = 999;
/// Fewer equal steps in a row are chance, or a pause.
const SHORTEST_STRETCH: u64 = 4;

/// The rates that give these times; none if only time stamps can.
fn rates(seconds: &Series) -> Result<Vec<Rate>> {
    let last_sample = seconds.len();
    if let Some((_, step)) = seconds.as_uniform() {
        let hertz = roundest(1.0 / step, |hertz| 1.0 / hertz == step).unwrap_or(1.0 / step);
        let is_rate = step > 0.0 && hertz.is_normal();
        return Ok(Vec::from_iter(is_rate.then_some(Rate { hertz, last_sample })));
    }
    let ends = [seconds.get(0)?, seconds.get(last_sample - 1)?];
    let largest = ends[0].abs().max(ends[1].abs());
    let exact = 1e-13 * largest;
    if let Some(rates) = stretches(seconds, exact)? {
        return Ok(rates);
    }
    // Listed times are often rounded: to the microsecond, or to a 32-bit float.
    let is_f32 = seconds.sample_type() == SampleType::F32;
    let rounding = if is_f32 { largest * f64::from(f32::EPSILON) } else { 0.0 }.max(1.001e-6);
    let mean_step = (ends[1] - ends[0]) / (last_sample - 1) as f64;
    let steady = stretches(seconds, rounding.min(mean_step / 20.0))?;
    Ok(steady.filter(|rates| rates.len() == 1).unwrap_or_default())
}

/// Divides the times into stretches, within each of which one rate is off by at most `slack`.
fn stretches(seconds: &Series, slack: f64) -> Result<Option<Vec<Rate>>> {
    let mut rates = Vec::new();
    let mut before = seconds.get(0)?;
    let (mut stretch, mut last_sample) = (Stretch::after(before), 1);
    for block in seconds.slice(1..u64::MAX).blocks(BLOCK) {
        for time in block? {
            if !stretch.admit(time, slack) {
                match stretch.rate(last_sample) {
                    Some(rate) if rates.len() + 1 < MOST_RATES => rates.push(rate),
                    _ => return Ok(None),
                }
                stretch = Stretch::after(before);
                if !stretch.admit(time, slack) {
                    return Ok(None);
                }
            }
            (before, last_sample) = (time, last_sample + 1);
        }
    }
    let may_be_short = rates.is_empty() && stretch.steps > 0;
    stretch.steps = stretch.steps.max(if may_be_short { SHORTEST_STRETCH } else { 0 });
    Ok(stretch.rate(last_sample).map(|last| [rates, vec![last]].concat()))
}

/// Samples at one rate, and the steps that would fit them all.
struct Stretch {
    origin: f64,
    steps: u64,
    shortest: f64,
    longest: f64,
}

impl Stretch {
    fn after(origin: f64) -> Self {
        Self { origin, steps: 0, shortest: 0.0, longest: f64::INFINITY }
    }

    fn admit(&mut self, time: f64, slack: f64) -> bool {
        let [low, high] =
            [-slack, slack].map(|off| (time - self.origin + off) / (self.steps + 1) as f64);
        let (shortest, longest) = (self.shortest.max(low), self.longest.min(high));
        let fits = 0.0 < shortest && shortest <= longest;
        if fits {
            *self = Self { origin: self.origin, steps: self.steps + 1, shortest, longest };
        }
        fits
    }

    fn rate(&self, last_sample: u64) -> Option<Rate> {
        let middle = 1.0 / self.shortest.midpoint(self.longest);
        let fits = |hertz: f64| (self.shortest..=self.longest).contains(&(1.0 / hertz));
        let hertz = roundest(middle, fits).unwrap_or(middle);
        (self.steps >= SHORTEST_STRETCH && hertz.is_normal()).then_some(Rate { hertz, last_sample })
    }
}

/// The rate near `hertz` that fits, and that has the fewest digits or whose step has.
///
/// A trend has a round step, which a rate of 0.0016666666666667 would not give back.
fn roundest(hertz: f64, fits: impl Fn(f64) -> bool) -> Option<f64> {
    let rounded = |number: f64, digits: usize| format!("{number:.digits$e}").parse::<f64>().ok();
    let both = |digits| [rounded(hertz, digits), rounded(1.0 / hertz, digits).map(f64::recip)];
    (0..17).flat_map(both).flatten().find(|&it| fits(it))
}

/// The rates, the time stamps, and the microseconds in one step of them.
///
/// That is the power of ten that lets 32 bits reach the last sample, and tell close ones apart.
pub(crate) fn choose(seconds: &Series) -> Result<(Vec<Rate>, Series, f64)> {
    let stats = seconds.stats()?;
    let first = stats.first().unwrap_or(f64::NAN);
    let span = (stats.max().unwrap_or(f64::NAN) - first) * 1e6;
    if stats.count() < seconds.len() || stats.min() < stats.first() || !span.is_finite() {
        return Err(Error::invalid(
            "COMTRADE needs a time for every sample, and none before the first",
        ));
    }
    let rates = rates(seconds)?;
    let finest = (span / f64::from(u32::MAX - 1)).log10().ceil().max(-3.0) as i32;
    // Readers go by the rate if there is one, and most expect whole microseconds.
    let is_dense = seconds.as_uniform().is_none() && span < 100.0 * (seconds.len() - 1) as f64;
    let is_whole = |time: f64| {
        let micros = (time - first) * 1e6;
        (micros - micros.round()).abs() < 5e-4
    };
    let is_fine = is_dense || (rates.is_empty() && !all_values(seconds, is_whole)?);
    let multiplier = decimal::power_of_ten(if is_fine { finest } else { finest.max(0) });
    let stamps = Stamps { seconds: seconds.clone(), first, multiplier };
    Ok((rates, Series::lazy(stamps, SampleType::F64, seconds.len()), multiplier))
}

struct Stamps {
    seconds: Series,
    first: f64,
    multiplier: f64,
}

impl Source for Stamps {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut times = self.seconds.slice(range).to_vec()?;
        times.iter_mut().for_each(|it| *it = ((*it - self.first) * 1e6 / self.multiplier).round());
        Ok(times.into())
    }
}
