//! Binary data, as lazy columns over the file's bytes.

use bytes::Bytes;
use meas_core::{Error, Result, SampleType, Series};

use super::{
    description::{Description, MISSING_STAMP},
    samples::{Samples, WholeRows},
};
use crate::structure::line::is_blank;

const END_OF_FILE_MARK: u8 = 0x1a;

pub(crate) fn read(data: &Bytes, of: &Description, sample_type: SampleType) -> Result<WholeRows> {
    let (layout, stated) = (of.layout(), of.len);
    let size = layout.size();
    let mut rows = data.len() / size;
    // Transfers fill the last block with end-of-file marks, which are no samples.
    if (rows as u64) < stated {
        let marks = data.iter().rev().take_while(|&&byte| byte == END_OF_FILE_MARK).count();
        rows = (data.len() - marks) / size;
    } else {
        // Not by its status words, whose spare bits belong to no channel and are not kept.
        let is_padding = |row: usize| is_blank(&data[row * size..][..layout.status_offset()]);
        while rows as u64 > stated && is_padding(rows - 1) {
            rows -= 1;
        }
    }
    let (whole, rest) = (data.slice(..rows * size), &data[rows * size..]);

    let column = |offset: usize, sample_type: SampleType| {
        let gap = (size - sample_type.width()) as u64;
        Series::interleaved(whole.slice(offset.min(whole.len())..), sample_type, 1, gap)
    };
    let numbers = column(0, SampleType::U32);
    let fills_its_rows = is_blank(rest) && (stated == 0 || stated == rows as u64);
    if !fills_its_rows && rows >= 2 {
        // With rows of the wrong size, every value would be garbage.
        let (first, second) = (numbers.get(0)?, numbers.get(1)?);
        if second != first && second != first + 1.0 {
            let cause = format!(
                "expected rows of {size} bytes, but then sample {first} is followed by {second}; \
                 the data may be those of another configuration"
            );
            return Err(Error::damaged(cause).at(size as u64));
        }
    }
    let analog = of.missing_markers().into_iter().enumerate().map(|(index, marker)| {
        let samples = column(layout.analog_offset(index), sample_type);
        match marker {
            Some(marker) => samples.with_missing_marker(marker),
            None => samples,
        }
    });
    let status = (0..layout.status).map(|index| {
        column(layout.status_offset() + index / 8, SampleType::U8).bit(index as u32 % 8)
    });
    let samples = Samples {
        stamps: column(4, SampleType::U32).with_missing_marker(MISSING_STAMP),
        analog: analog.collect(),
        status: status.collect(),
        numbers,
    };
    let fault = (!is_blank(rest)).then(|| {
        let found = match rest.len() {
            count if count < size => format!("only {count}"),
            count => format!("{count} that are mostly padding"),
        };
        let cause = format!("expected a row of {size} bytes, found {found}");
        Error::damaged(cause).at(whole.len() as u64)
    });
    Ok(WholeRows { samples, fault })
}
