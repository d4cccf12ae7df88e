//! Where the values lie in a row of the data.
//!
//! A binary row is little-endian, and a text row has the same values between commas, with a field
//! for each status channel.
//!
//! ```text
//! | number u32 | time stamp u32 | analog values: i16, i32 or f32 | status bits, 16 to a u16 |
//! ```
//!
//! The first status channel is the lowest bit of the first word.

use super::line::{is_blank, is_break};
use crate::DataType;

/// The sample number and the time stamp, which come before the channels.
pub(crate) const LEADING_FIELDS: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RowLayout {
    pub(crate) data_type: DataType,
    pub(crate) analog: usize,
    pub(crate) status: usize,
}

impl RowLayout {
    /// Where an analog channel's sample begins in a binary row.
    pub(crate) fn analog_offset(self, index: usize) -> usize {
        4 * LEADING_FIELDS + index * self.data_type.sample_type().map_or(0, |kind| kind.width())
    }

    /// Where the status words begin in a binary row.
    pub(crate) fn status_offset(self) -> usize {
        self.analog_offset(self.analog)
    }

    /// The bytes of a binary row.
    pub(crate) fn size(self) -> usize {
        self.status_offset() + 2 * self.status.div_ceil(16)
    }

    /// `data` without the channel at `index`, where the analog channels come first.
    pub(crate) fn without_channel(self, data: &[u8], index: usize) -> Vec<u8> {
        let mut out = Vec::with_capacity(data.len());
        if self.data_type == DataType::Ascii {
            for line in data.split_inclusive(|&byte| is_break(byte)) {
                copy_text_row_without(line, LEADING_FIELDS + index, &mut out);
            }
            return out;
        }
        let rows = data.chunks_exact(self.size());
        let rest = rows.remainder();
        rows.for_each(|row| self.copy_binary_row_without(row, index, &mut out));
        if is_blank(rest) {
            out.extend(rest);
        } else {
            // A row that is cut short lacks as many bytes afterwards, or it could pass for whole.
            let (mut row, start) = (rest.to_vec(), out.len());
            row.resize(self.size(), 0);
            self.copy_binary_row_without(&row, index, &mut out);
            out.truncate(out.len().saturating_sub(self.size() - rest.len()).max(start));
        }
        out
    }

    fn copy_binary_row_without(self, row: &[u8], index: usize, out: &mut Vec<u8>) {
        let Some(removed) = index.checked_sub(self.analog) else {
            out.extend(&row[..self.analog_offset(index)]);
            out.extend(&row[self.analog_offset(index + 1)..]);
            return;
        };
        let (before, bits) = row.split_at(self.status_offset());
        out.extend(before);
        // The bits above the removed one move down by one, across the bytes.
        for at in 0..2 * (self.status - 1).div_ceil(16) {
            let moved = bits[at] >> 1 | bits.get(at + 1).map_or(0, |next| next << 7);
            let staying = ((1_u16 << removed.saturating_sub(8 * at).min(8)) - 1) as u8;
            out.push(bits[at] & staying | moved & !staying);
        }
    }
}

fn copy_text_row_without(line: &[u8], field: usize, out: &mut Vec<u8>) {
    let mut commas = (0..line.len()).filter(|&at| line[at] == b',');
    let Some(start) = commas.nth(field - 1) else { return out.extend(line) };
    let line_end = line.len() - usize::from(line.last().is_some_and(|&last| is_break(last)));
    out.extend(&line[..start]);
    out.extend(&line[commas.next().unwrap_or(line_end)..]);
}
