//! ASCII data, which are parsed whole, since no row can be found without those before it.

use meas_core::{
    Error, Result, SampleType, Series,
    parse::{excerpt, offset_in},
};

use super::{
    description::{Description, MISSING_STAMP},
    samples::{Samples, WholeRows},
};
use crate::structure::{
    line::{is_blank, is_break, real, trimmed},
    rows::LEADING_FIELDS,
};

/// Stands for a missing value in a column of integers.
const GAP: i32 = i32::MIN;

pub(crate) fn read(data: &[u8], of: &Description) -> WholeRows {
    let markers = [vec![None, Some(MISSING_STAMP)], of.missing_markers()].concat();
    let mut numeric: Vec<Column> = markers.iter().map(|_| Column::Integers(Vec::new())).collect();
    let mut status = vec![Vec::new(); of.status.len()];
    let mut row = vec![0.0; numeric.len() + status.len()];
    let (mut rows, mut fault) = (0, None);

    let text = data.strip_prefix(b"\xef\xbb\xbf").unwrap_or(data);
    for line in text.split(|&byte| is_break(byte)).filter(|line| !is_blank(line)) {
        let offset = offset_in(data, line);
        let has_end = offset as usize + line.len() < data.len();
        // The last number of a file that is cut short may lack digits.
        let parsed = match parse_row(line, numeric.len(), &mut row) {
            Ok(()) if !has_end && rows + 1 < of.len => Err(Error::damaged("the row has no end")),
            parsed => parsed,
        };
        if let Err(error) = parsed {
            fault = Some(error.within(format_args!("row {}", rows + 1)).in_part_at(offset));
            break;
        }
        for ((column, marker), &value) in numeric.iter_mut().zip(&markers).zip(&row) {
            column.push(if Some(value) == *marker { f64::NAN } else { value });
        }
        for (column, &value) in status.iter_mut().zip(&row[markers.len()..]) {
            column.push(value as u8);
        }
        rows += 1;
    }

    let mut numeric = numeric.into_iter().map(Column::into_series);
    let [numbers, stamps] =
        [(); LEADING_FIELDS].map(|()| numeric.next().unwrap_or(Series::missing(0)));
    let status = status.into_iter().map(|bits| Series::packed(bits.into(), SampleType::U8));
    let samples = Samples { numbers, stamps, analog: numeric.collect(), status: status.collect() };
    WholeRows { samples, fault }
}

/// Fills `row`, of which all after the first `numeric` fields are states.
fn parse_row(line: &[u8], numeric: usize, row: &mut [f64]) -> Result<()> {
    let mut fields = line.split(|&byte| byte == b',');
    let expected = row.len();
    let wrong_count = || {
        let found = line.split(|&byte| byte == b',').count();
        Error::damaged(format!("expected {expected} fields, found {found}"))
    };
    for (index, slot) in row.iter_mut().enumerate() {
        let field = fields.next().ok_or_else(wrong_count)?;
        match value(trimmed(field)) {
            Some(value) if index < numeric || value == 0.0 || value == 1.0 => *slot = value,
            _ => {
                let what = if index < numeric { "a number" } else { "a state of 0 or 1" };
                let cause =
                    format!("expected {what} in field {}, found {}", index + 1, excerpt(field));
                return Err(Error::damaged(cause).at(offset_in(line, field)));
            }
        }
    }
    if fields.all(is_blank) { Ok(()) } else { Err(wrong_count()) }
}

/// NaN for a blank.
#[inline]
fn value(field: &[u8]) -> Option<f64> {
    let digits = field.strip_prefix(b"-").unwrap_or(field);
    // Nearly every field is a short integer, which needs none of a float parser's work.
    if (1..=15).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit) {
        let size = digits.iter().fold(0, |all, digit| all * 10 + i64::from(digit - b'0'));
        return Some(if digits.len() < field.len() { -size } else { size } as f64);
    }
    if field.is_empty() || digits.eq_ignore_ascii_case(b"nan") {
        Some(f64::NAN)
    } else {
        real(field)
    }
}

/// Integers stay integers, so that a conversion can keep them with their scale.
enum Column {
    Integers(Vec<i32>),
    Reals(Vec<f64>),
}

impl Column {
    #[inline]
    fn push(&mut self, value: f64) {
        match self {
            Self::Integers(all) if value.is_nan() => all.push(GAP),
            Self::Integers(all) if f64::from(value as i32) == value && value as i32 != GAP => {
                all.push(value as i32);
            }
            Self::Integers(all) => {
                let reals = all.iter().map(|&n| if n == GAP { f64::NAN } else { n.into() });
                *self = Self::Reals(reals.chain([value]).collect());
            }
            Self::Reals(all) => all.push(value),
        }
    }

    fn into_series(self) -> Series {
        match self {
            Self::Integers(all) if all.contains(&GAP) => {
                Series::from(all).with_missing_marker(GAP.into())
            }
            Self::Integers(all) => all.into(),
            Self::Reals(all) => all.into(),
        }
    }
}
