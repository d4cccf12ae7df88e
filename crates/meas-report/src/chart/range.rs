//! The stretch of numbers that an axis covers.

/// Numbers beyond this are drawn as if they were this, so that no difference of two overflows.
const LARGEST: f64 = f64::MAX / 8.0;

/// From the least to the greatest of some finite numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub(crate) const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub(crate) fn between(a: f64, b: f64) -> Self {
        Self::from_iter([a, b])
    }

    pub(crate) fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub(crate) fn span(self) -> f64 {
        (self.high - self.low).max(0.0)
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// Wider by `margin` at each end.
    pub(crate) fn widened(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// A range that an axis can divide: this one, unless it is empty or as good as one number.
    pub(crate) fn opened(self) -> Self {
        let size = self.low.abs().max(self.high.abs());
        if self.is_empty() {
            Self::between(0.0, 1.0)
        } else if size < 1e-290 {
            Self::between(-1.0, 1.0)
        } else if self.span() <= size * 1e-13 {
            self.widened(size * 0.05)
        } else {
            self
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub(crate) fn fraction(self, value: f64) -> f64 {
        ((value - self.low) / self.span()).clamp(0.0, 1.0)
    }
}

impl FromIterator<f64> for Range {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
            (if value < low { value } else { low }, if value > high { value } else { high })
        });
        let [low, high] = [low, high].map(|end| match end.is_finite() {
            true => end.clamp(-LARGEST, LARGEST),
            false => end,
        });
        Self { low, high }
    }
}
