//! The numbers by which keys name the type of their samples.

use meas_core::{Error, Result, SampleType};

pub(crate) const TIMED_TEXTS: u64 = 10;
pub(crate) const DIGITAL: u64 = 11;

const TYPES: [(u64, SampleType); 13] = [
    (1, SampleType::U8),
    (2, SampleType::I8),
    (3, SampleType::U16),
    (4, SampleType::I16),
    (5, SampleType::U32),
    (6, SampleType::I32),
    (7, SampleType::F32),
    (8, SampleType::F64),
    (TIMED_TEXTS, SampleType::U8),
    (DIGITAL, SampleType::U16),
    (12, SampleType::U64),
    (13, SampleType::U48),
    (14, SampleType::I64),
];

pub(crate) fn sample_type(format: u64) -> Result<SampleType> {
    let known = TYPES.iter().find_map(|&(number, ty)| (number == format).then_some(ty));
    known.ok_or_else(|| match format {
        9 => Error::unsupported("number format 9 (transitional recording) has no published layout"),
        _ => Error::unsupported(format!("expected a number format from 1 to 14, found {format}")),
    })
}

pub(crate) fn of(sample_type: SampleType, digital: bool) -> Result<u64> {
    if digital && sample_type == SampleType::U16 {
        return Ok(DIGITAL);
    }
    let known = TYPES.iter().find_map(|&(number, ty)| (ty == sample_type).then_some(number));
    known.ok_or_else(|| Error::invalid(format!("no number format holds {sample_type}")))
}
