//! Trend values on one clock, and their aggregation into intervals.

use crate::channel::{median, to_decimals};

/// A value that stands for some time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// When that time begins, in seconds since 1970.
    pub time: f64,
    pub value: f64,
    /// How many seconds of it were measured; NaN until the step is known.
    pub seconds: f32,
    /// The seconds between the file's values; NaN if its channel has only this one.
    pub step: f32,
}

/// Makes one sample of all those in an interval of the clock. Coarser ones pass as they are.
pub(super) struct Aggregator {
    pub interval: f64,
    /// The power in which values are averaged.
    pub exponent: i32,
    /// How far the clock is ahead of UTC, in seconds.
    pub utc_offset: f64,
}

impl Aggregator {
    fn is_finer(&self, sample: &Sample) -> bool {
        f64::from(sample.step) < 0.9 * self.interval
    }

    /// The start of the interval that has the middle of the sample's first step, so that a clock
    /// that stamps a little early does no harm.
    fn start_of(&self, sample: &Sample) -> f64 {
        let middle = sample.time + f64::from(sample.step) / 2.0 + self.utc_offset;
        (middle / self.interval).floor() * self.interval - self.utc_offset
    }

    /// Adds a sample to the last one if they share an interval, and else after it.
    pub(super) fn push(&self, samples: &mut Vec<Sample>, next: Sample) {
        match samples.last_mut() {
            Some(last)
                if self.is_finer(last)
                    && self.is_finer(&next)
                    && self.start_of(last) == self.start_of(&next) =>
            {
                let weight = f64::from(next.seconds) / f64::from(last.seconds + next.seconds);
                let [old, new] = [last.value, next.value].map(|value| value.powi(self.exponent));
                if last.value != next.value {
                    last.value = (old + weight * (new - old)).powf(1.0 / f64::from(self.exponent));
                }
                last.seconds += next.seconds;
                last.step = last.step.max(next.step);
            }
            _ => samples.push(next),
        }
    }

    /// Whole intervals, without those of which half or less was measured.
    pub(super) fn intervals(&self, samples: &[Sample]) -> Vec<Sample> {
        let mut intervals = Vec::new();
        samples.iter().for_each(|sample| self.push(&mut intervals, *sample));
        intervals.retain_mut(|sample| {
            if self.is_finer(sample) {
                sample.time = self.start_of(sample);
            }
            f64::from(sample.seconds) > self.interval / 2.0
        });
        intervals
    }
}

/// One series from the samples of many files: in order, and with no time covered twice.
///
/// Also gives the times at which two values disagreed, and one was dropped.
pub(super) fn joined(samples: &[Sample], interval: f64) -> (Vec<Sample>, Vec<f64>) {
    let mut samples = samples.to_vec();
    samples.sort_by(|a, b| a.time.total_cmp(&b.time).then(b.seconds.total_cmp(&a.seconds)));
    // Some meters write an observation for each interval, so only the series shows the step.
    if samples.iter().any(|sample| sample.step.is_nan()) {
        let steps = samples.windows(2).map(|pair| to_decimals(pair[1].time - pair[0].time, 3));
        let step = median(steps.filter(|step| *step > 0.0).collect()).unwrap_or(interval);
        // Lone values that lie far apart are spot checks, and do not cover the time between.
        let seconds = if step > interval.max(3600.0) { interval } else { step };
        for sample in samples.iter_mut().filter(|sample| sample.step.is_nan()) {
            (sample.step, sample.seconds) = (step as f32, seconds as f32);
        }
    }
    let mut conflicts = Vec::new();
    samples.dedup_by(|next, last| {
        let overlap = (last.time + f64::from(last.seconds) - next.time) as f32;
        if overlap <= last.step.min(next.step) / 2.0 {
            return false;
        }
        if next.seconds - overlap > next.step / 2.0 {
            (next.time, next.seconds) = (next.time + f64::from(overlap), next.seconds - overlap);
            return false;
        }
        if next.seconds == last.seconds && (next.value - last.value).abs() > 1e-3 * last.value.abs()
        {
            conflicts.push(next.time);
        }
        true
    });
    (samples, conflicts)
}

/// The samples that begin from one time up to another.
pub(super) fn between(samples: &[Sample], [from, until]: [f64; 2]) -> &[Sample] {
    let position = |time| samples.partition_point(|sample| sample.time < time);
    &samples[position(from)..position(until)]
}

/// Each sample in percent of the one of `wholes` at its time. Those that have none are left out.
pub(super) fn percentages(parts: &[Sample], wholes: &[Sample]) -> Vec<Sample> {
    let percentage = |part: &Sample| {
        let middle = part.time + f64::from(part.seconds) / 2.0;
        let whole = wholes[..wholes.partition_point(|whole| whole.time <= middle)].last()?;
        let is_usable = middle <= whole.time + f64::from(whole.seconds) && whole.value > 0.0;
        is_usable.then(|| Sample { value: 100.0 * part.value / whole.value, ..*part })
    };
    parts.iter().filter_map(percentage).collect()
}

/// The value at this share of sorted values, between the two nearest, as NumPy has it by default.
pub(super) fn percentile(sorted: &[f64], share: f64) -> Option<f64> {
    let position = sorted.len().checked_sub(1)? as f64 * share;
    let (below, above) = (sorted[position.floor() as usize], sorted[position.ceil() as usize]);
    Some(below + position.fract() * (above - below))
}
