//! Arithmetic on the decimals that people wrote, where 3 × 0.1 is 0.3. Not part of the stable
//! interface.
//!
//! A double with at most 15 digits is a whole number over a power of ten. Whole numbers add and
//! multiply exactly, and one division then gives the double that is nearest to the true result.

/// Whole numbers below this are exact, and no two decimals of so many digits share a double.
const DIGITS_LIMIT: f64 = 1e15;
/// The largest power of ten that is a double.
const LARGEST_DIVISOR: f64 = 1e22;

/// The numbers as whole ones over the smallest power of ten, if all are short decimals.
pub(crate) fn over_common_divisor<const N: usize>(numbers: [f64; N]) -> Option<([f64; N], f64)> {
    let mut divisor = 1.0;
    while divisor <= LARGEST_DIVISOR {
        let scaled = numbers.map(|number| number * divisor);
        if !scaled.iter().all(|number| number.abs() < DIGITS_LIMIT) {
            return None;
        }
        // A cast, since `round` is a call on the baseline x86-64.
        let wholes = scaled.map(|number| (number + 0.5_f64.copysign(number)) as i64 as f64);
        if wholes.map(|whole| whole / divisor) == numbers {
            return Some((wholes, divisor));
        }
        divisor *= 10.0;
    }
    None
}

/// The nearest double up to 10^±22, on every system. MinGW's `powf` and `powi` miss 0.001.
pub fn power_of_ten(exponent: i32) -> f64 {
    let power = (0..exponent.unsigned_abs().min(400)).fold(1.0, |power, _| power * 10.0);
    if exponent < 0 { 1.0 / power } else { power }
}

/// `a + b`, with no more decimals than they have.
pub fn sum(a: f64, b: f64) -> f64 {
    over_common_divisor([a, b]).map_or(a + b, |([a, b], divisor)| (a + b) / divisor)
}

/// `a * b`, with no more decimals than they have together.
pub fn product(a: f64, b: f64) -> f64 {
    match (over_common_divisor([a]), over_common_divisor([b])) {
        (Some(([a], below_a)), Some(([b], below_b)))
            if (a * b).abs() < DIGITS_LIMIT && below_a * below_b <= LARGEST_DIVISOR =>
        {
            a * b / (below_a * below_b)
        }
        _ => a * b,
    }
}

/// The values `origin + i * step`, as `(first + i * stride) / divisor`.
#[derive(Clone, Copy)]
pub(crate) struct Ramp {
    first: f64,
    stride: f64,
    divisor: f64,
}

impl Ramp {
    pub(crate) fn new(origin: f64, step: f64) -> Self {
        let ([first, stride], divisor) =
            over_common_divisor([origin, step]).unwrap_or(([origin, step], 1.0));
        Self { first, stride, divisor }
    }

    #[inline]
    pub(crate) fn at(self, index: f64) -> f64 {
        (self.first + index * self.stride) / self.divisor
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn powers_of_ten_are_those_that_are_written() {
        for exponent in -22..=22 {
            assert_eq!(Ok(super::power_of_ten(exponent)), format!("1e{exponent}").parse());
        }
    }
}
