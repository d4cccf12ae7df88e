//! Takes a stretch of ordinary rows apart, with no knowledge of the rows before it, so that threads
//! can share a file.

use std::{borrow::Cow, iter};

use super::{
    builder::Decimals,
    header::Header,
    number::Decimal,
    plain::{self, Form},
    records::Records,
};

/// With its numbers, a stretch stays in a core's own cache.
const STRETCH_BYTES: usize = 256 << 10;
/// A very wide table needs more, or a stretch would be one row.
const STRETCH_BYTES_PER_COLUMN: usize = 64;

/// Whole lines of the body.
pub(super) struct Stretch<'a> {
    pub(super) text: &'a str,
    /// How many bytes follow it.
    pub(super) following: usize,
}

pub(super) fn stretches<'a>(header: &Header<'a>) -> impl Iterator<Item = Stretch<'a>> + use<'a> {
    let size = STRETCH_BYTES.max(header.columns.len() * STRETCH_BYTES_PER_COLUMN);
    let mut rest = header.rest.rest;
    iter::from_fn(move || {
        let bytes = rest.as_bytes();
        let ends_line = |at: &usize| matches!(bytes[*at..], [b'\n', ..] | [b'\r', ..=9 | 11.., ..]);
        let end = (size..bytes.len()).find(ends_line).map_or(bytes.len(), |at| at + 1);
        let text;
        (text, rest) = rest.split_at(end);
        (!text.is_empty()).then_some(Stretch { text, following: rest.len() })
    })
}

/// The cells of a stretch, by column.
#[derive(Default)]
pub(super) struct Block<'a> {
    /// `None` unless each line is a row with a field for each column.
    pub(super) rows: Option<usize>,
    pub(super) columns: Vec<Cells<'a>>,
}

/// One column of a block.
#[derive(Default)]
pub(super) struct Cells<'a> {
    /// The plain numbers, and NaN for each empty cell among them.
    numbers: Vec<[u8; 8]>,
    pub(super) plain_count: u64,
    pub(super) decimals: Decimals,
    /// The cells that need a closer look, each with its row.
    others: Vec<(usize, Cow<'a, str>)>,
    /// For each [`Form`], whether a number has had it. The first may tell which the decimal mark is.
    has_had: [bool; 3],
}

impl<'a> Block<'a> {
    pub(super) fn read(
        &mut self,
        stretch: &Stretch<'a>,
        header: &Header<'a>,
        is_numbers: &[bool],
        decimal: Decimal,
    ) {
        self.columns.resize_with(is_numbers.len(), Cells::default);
        self.columns.iter_mut().for_each(Cells::clear);
        let records = Records { rest: stretch.text, line: 0, ..header.rest.clone() };
        let is_possible = header.skipped_fields.is_empty()
            && (header.least_fields.max(1)..).contains(&is_numbers.len())
            && plain::can_be_parted_by(records.separator, decimal);
        let first_name = header.names.first().map(|name| &**name);
        self.rows =
            is_possible.then(|| self.read_rows(records, first_name, is_numbers, decimal)).flatten();
    }

    fn read_rows(
        &mut self,
        mut records: Records<'a>,
        first_name: Option<&str>,
        is_numbers: &[bool],
        decimal: Decimal,
    ) -> Option<usize> {
        let mut rows = 0;
        while !records.rest.is_empty() {
            let mut is_blank = true;
            for (index, (cells, &is_number)) in self.columns.iter_mut().zip(is_numbers).enumerate()
            {
                if index > 0 && !records.take_separator() {
                    return None;
                }
                let plain = if is_number { records.plain_field(decimal) } else { None };
                let (cell, number) = match plain {
                    Some((cell, number)) => (Cow::Borrowed(cell), Some(number)),
                    None => (records.field().ok()?, None),
                };
                // This may be the header again.
                if index == 0 && first_name == Some(&*cell) {
                    return None;
                }
                is_blank &= cell.is_empty();
                match number {
                    Some(number) if cells.has_had(number.form) => {
                        cells.numbers.push(number.value.to_le_bytes());
                        cells.plain_count += 1;
                        cells.decimals.add(&cell, decimal);
                    }
                    _ if is_number && cell.is_empty() => cells.numbers.push(f64::NAN.to_le_bytes()),
                    _ => cells.others.push((rows, cell)),
                }
            }
            if is_blank || records.take_separator() {
                return None;
            }
            records.end_line();
            rows += 1;
        }
        // Otherwise a quoted field has several lines.
        (records.line == rows).then_some(rows)
    }
}

impl Cells<'_> {
    fn clear(&mut self) {
        self.numbers.clear();
        self.others.clear();
        (self.plain_count, self.decimals, self.has_had) = Default::default();
    }

    #[inline]
    fn has_had(&mut self, form: Form) -> bool {
        std::mem::replace(&mut self.has_had[form as usize], true)
    }

    /// All cells in order: each run of numbers, and the other cell that ends it, with its row.
    pub(super) fn runs(&self) -> impl Iterator<Item = (&[[u8; 8]], Option<(usize, &str)>)> {
        let others = self.others.iter().map(|(row, cell)| Some((*row, &**cell)));
        let mut start = 0;
        others.chain([None]).enumerate().map(move |(others_before, other)| {
            let end = other.map_or(self.numbers.len(), |(row, _)| row - others_before);
            (&self.numbers[std::mem::replace(&mut start, end)..end], other)
        })
    }
}
