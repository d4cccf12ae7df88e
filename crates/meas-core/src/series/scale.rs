//! From stored numbers to physical values.

/// The rule that turns a stored number into a physical value, computed in `f64`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale(pub(super) Rule);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    Linear { factor: f64, offset: f64 },
    Divide(f64),
}

impl Scale {
    /// `stored * factor + offset`.
    pub fn linear(factor: f64, offset: f64) -> Self {
        Self(Rule::Linear { factor, offset })
    }

    /// `stored / divisor`, which gives 2.233 for 2233 where a factor of 0.001 can be one digit off.
    pub fn divided_by(divisor: f64) -> Self {
        Self(Rule::Divide(divisor))
    }

    /// The physical value of one stored number.
    #[inline]
    pub fn apply(self, stored: f64) -> f64 {
        match self.0 {
            Rule::Linear { factor, offset } => stored * factor + offset,
            Rule::Divide(divisor) => stored / divisor,
        }
    }

    /// The factor and the offset, if the scale is made of those.
    pub fn as_linear(self) -> Option<(f64, f64)> {
        match self.0 {
            Rule::Linear { factor, offset } => Some((factor, offset)),
            Rule::Divide(_) => None,
        }
    }

    /// The factor and the offset of any scale. Those of a division can be a last digit off.
    pub fn nearest_linear(self) -> (f64, f64) {
        self.as_linear().unwrap_or_else(|| (self.apply(1.0), 0.0))
    }
}
