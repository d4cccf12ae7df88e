//! Converts the cells of a column, and collects them.

use std::sync::Arc;

use meas_core::{Result, SampleType};

use super::{
    number::{Decimal, parse_flag, without_unit},
    survey::Kind,
};
use crate::import::{
    heading::unguarded,
    spool::{Buffer, Spool},
    table::{Data, Numbers, Stray},
    texts::TextsBuilder,
};

pub(super) enum Builder {
    Numbers { values: Buffer, unit: String, stray: Option<Stray>, decimals: Decimals },
    Flags { values: Buffer, has_gaps: bool, present: Buffer },
    Texts(Box<TextsBuilder>),
}

impl Builder {
    pub(super) fn new(kind: &Kind, spool: &Arc<Spool>) -> Self {
        let values = spool.buffer();
        match kind {
            Kind::Flags => Self::Flags { values, has_gaps: false, present: spool.buffer() },
            Kind::Numbers(unit) => {
                let (unit, decimals) = (unit.clone(), Decimals::Unknown);
                Self::Numbers { values, unit, stray: None, decimals }
            }
            Kind::Texts => Self::Texts(Box::new(TextsBuilder::new(spool))),
        }
    }

    /// Adds numbers that are converted already, and were printed with these decimals.
    pub(super) fn extend(&mut self, numbers: &[[u8; 8]], printed: Decimals) -> Result<()> {
        let Self::Numbers { values, decimals, .. } = self else { return Ok(()) };
        *decimals = decimals.and(printed);
        values.push(numbers.as_flattened())
    }

    #[inline]
    pub(super) fn push(&mut self, cell: &str, line: usize, decimal: Decimal) -> Result<()> {
        match self {
            Self::Texts(texts) => texts.push(unguarded(cell)),
            Self::Flags { values, has_gaps, present } => {
                *has_gaps |= cell.is_empty();
                present.push(&[u8::from(!cell.is_empty())])?;
                values.push(&[u8::from(parse_flag(cell) == Some(true))])
            }
            Self::Numbers { values, .. } if cell.is_empty() => values.push(&f64::NAN.to_le_bytes()),
            Self::Numbers { values, unit, stray, decimals } => {
                let value = decimal.parse(without_unit(cell, unit)).unwrap_or_else(|| {
                    stray
                        .get_or_insert_with(|| Stray { line, text: cell.to_owned(), count: 0 })
                        .count += 1;
                    f64::NAN
                });
                decimals.add(cell, decimal);
                values.push(&value.to_le_bytes())
            }
        }
    }

    pub(super) fn finish(self) -> Result<Data> {
        Ok(match self {
            Self::Texts(texts) => Data::Texts(texts.finish()?),
            Self::Flags { values, has_gaps, present } => Data::Numbers(Numbers {
                present: has_gaps.then(|| present.finish(SampleType::U8)),
                ..Numbers::new(values.finish(SampleType::U8))
            }),
            Self::Numbers { values, stray, decimals, .. } => Data::Numbers(Numbers {
                stray,
                rounding: decimals.rounding(),
                ..Numbers::new(values.finish(SampleType::F64))
            }),
        })
    }
}

/// How many decimals the numbers of a column are printed with.
#[derive(Clone, Copy, Default)]
pub(super) enum Decimals {
    #[default]
    Unknown,
    Fixed {
        count: usize,
        is_padded: bool,
    },
    Varying,
}

impl Decimals {
    #[inline]
    pub(super) fn add(&mut self, cell: &str, decimal: Decimal) {
        if matches!(self, Self::Varying) {
            return;
        }
        let digits = cell.bytes().rev().take_while(u8::is_ascii_digit).count();
        let has_mark = cell[..cell.len() - digits].ends_with(decimal.mark());
        let own = Self::Fixed { count: digits, is_padded: cell.ends_with('0') };
        *self = self.and(if has_mark { own } else { Self::Varying });
    }

    /// Those of two sets of numbers together.
    #[inline]
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, only) | (only, Self::Unknown) => only,
            (Self::Fixed { count, is_padded }, Self::Fixed { count: same, is_padded: too })
                if count == same =>
            {
                Self::Fixed { count, is_padded: is_padded || too }
            }
            _ => Self::Varying,
        }
    }

    /// Only a zero such as the last of `1.50` shows rounding: shortest forms, like ours, are exact.
    fn rounding(self) -> f64 {
        match self {
            Self::Fixed { count: count @ 2..=20, is_padded: true } => 0.1_f64.powi(count as i32),
            _ => 0.0,
        }
    }
}
