//! Finds the end and the value of a plain number in one go: `-12.5`, `7` or `1,5e-3`.
//!
//! Nearly all cells of a large file are such numbers. The libraries' parsers know only the decimal
//! point, and do not tell a number's [`Form`]. Whatever is not read here is left to [`Decimal`].

use super::number::Decimal;

/// All that doubles hold exactly.
const POWERS_OF_TEN: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];
const SHIFTS: [u64; 9] = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
/// From about here on, a whole number may have more digits than a double keeps.
pub(super) const LARGEST_EXACT: f64 = 9e15;

/// What a number says about the decimal mark. All numbers of one form say the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// Nothing, since it has none.
    Unmarked,
    /// It is a number with its own mark only.
    Marked,
    /// Its mark may also group thousands, as in `1.234`.
    Ambiguous,
}

#[derive(Clone, Copy)]
pub(super) struct Plain {
    pub(super) value: f64,
    pub(super) form: Form,
}

/// Whether this separator can be no part of a plain number.
pub(super) fn can_be_parted_by(separator: u8, decimal: Decimal) -> bool {
    b",;\t| ".contains(&separator) && char::from(separator) != decimal.mark()
}

/// The number that `text` begins with, and how many bytes it has.
#[inline(always)]
pub(super) fn scan(text: &str, decimal: Decimal) -> Option<(Plain, usize)> {
    let bytes = text.as_bytes();
    let byte = |at: usize| bytes.get(at).copied().unwrap_or(0);
    let is_sign = |at: usize| usize::from(byte(at) == b'-') | usize::from(byte(at) == b'+');

    let (start, mut digits) = (is_sign(0), 0);
    let wholes = append_digits(bytes, start, &mut digits)?;
    let (mut end, mut decimals, mut form) = (start + wholes, 0, Form::Unmarked);
    if char::from(byte(end)) == decimal.mark() {
        decimals = append_digits(bytes, end + 1, &mut digits)?;
        end += 1 + decimals;
        let may_group = (decimals == 3) & (wholes <= 3) & (byte(start) != b'0');
        form = if may_group { Form::Ambiguous } else { Form::Marked };
    }
    let mut power = -(decimals as i64);
    if byte(end).eq_ignore_ascii_case(&b'e') {
        let (from, mut exponent) = (end + 1 + is_sign(end + 1), 0);
        let count = append_digits(bytes, from, &mut exponent).filter(|&count| count <= 4)?;
        power += if byte(end + 1) == b'-' { -(exponent as i64) } else { exponent as i64 };
        end = from + count;
        form = if decimals > 0 { Form::Marked } else { form };
    }

    // Where the digits and the power of ten are both exact, one operation rounds rightly
    // (Clinger, "How to read floating point numbers accurately", 1990).
    let value = match POWERS_OF_TEN.get(power.unsigned_abs() as usize) {
        Some(scale) if wholes + decimals <= 19 && digits <= 1 << 53 => {
            let exact = digits as i64 as f64;
            let size = if power > 0 { exact * scale } else { exact / scale };
            f64::from_bits(size.to_bits() | u64::from(byte(0) == b'-') << 63)
        }
        _ => decimal.parse(&text[..end])?,
    };
    (value.abs() <= LARGEST_EXACT).then_some((Plain { value, form }, end))
}

/// Appends the digits from `start` on to `number`, which wraps after 19, and gives their count.
/// `None` if there is none.
///
/// It takes eight bytes at a time as the lanes of one word, the first in the lowest. A loop over
/// single digits would be mispredicted at the end of nearly every number.
#[inline(always)]
fn append_digits(bytes: &[u8], start: usize, number: &mut u64) -> Option<usize> {
    const LANES: u64 = 0x0101_0101_0101_0101;
    let mut count = 0;
    loop {
        let rest = bytes.get(start + count..)?;
        let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        // Digits become 0 to 9. Any other lane has its top bit set, before or after adding 118.
        let lanes = u64::from_le_bytes(word) ^ (LANES * 0x30);
        let others = (lanes | lanes.wrapping_add(LANES * 118)) & (LANES * 0x80);
        let run = others.trailing_zeros() / 8;
        // The shift drops what follows the digits, and puts zeros before them. Then neighbours
        // are joined: digits to pairs, pairs to fours, and those to the whole.
        let ones = lanes.unbounded_shl(64 - 8 * run);
        let pairs = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        let value = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
        *number = number.wrapping_mul(SHIFTS[run as usize]).wrapping_add(value);
        count += run as usize;
        if run < 8 {
            return (count > 0).then_some(count);
        }
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(4000)
        })]

        #[test]
        fn a_plain_number_reads_as_the_general_rules_have_it(
            cell in "[-+]?[0-9]{1,4}([0-9]{1,17})?(\\.[0-9]{1,4}([0-9]{1,17})?)?([eE][-+]?[0-9]{1,3})?",
            after in "([;\\n\\ré:/][0-9é;]{0,9})?",
        ) {
            for decimal in Decimal::BOTH {
                let cell = cell.replace('.', &decimal.mark().to_string());
                let value = decimal.parse(&cell).filter(|value| value.abs() <= LARGEST_EXACT);
                let form = match decimal.other().parse(&cell) {
                    _ if !cell.contains(decimal.mark()) => Form::Unmarked,
                    Some(_) => Form::Ambiguous,
                    None => Form::Marked,
                };
                let found = scan(&format!("{cell}{after}"), decimal);
                prop_assert_eq!(
                    found.map(|(plain, len)| (plain.value.to_bits(), plain.form, len)),
                    value.map(|value| (value.to_bits(), form, cell.len()))
                );
            }
        }
    }
}
