//! A stream of the `Data` storage: one set of readings.
//!
//! ```text
//! date (8 or 4) | 256 cells of 18 bytes | temperature scale (1, 2 or 4) | extras (32)
//! a cell: flags, voltage, internal resistance, intercell 1 to 4, gravity, temperature; 2 bytes each
//! ```
//!
//! The vendor's description gives neither the size of the scale, which is a Delphi enumeration, nor a
//! believable one of the date. Each choice gives another length, so the length tells the layout.

use bytes::Bytes;
use meas_core::parse::Parsed;
use nom::{
    Parser,
    bytes::complete::take,
    combinator::{cond, rest},
    multi::fill,
    number::complete::{le_u8, le_u32},
};

use super::{date::DelphiDate, field::Field};
use crate::quantity::Quantity;

/// How many cells a record has room for, according to the vendor's description.
pub(crate) const MAX_CELLS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    date_width: usize,
    /// The bytes between the first of the temperature scale and the extras.
    gap: usize,
    has_extras: bool,
    end_padding: usize,
}

impl Layout {
    const fn packed(date_width: usize, scale_width: usize) -> Self {
        Self { date_width, gap: scale_width - 1, has_extras: true, end_padding: 0 }
    }

    const PACKED: [Self; 6] = [
        Self::packed(8, 1),
        Self::packed(8, 2),
        Self::packed(8, 4),
        Self::packed(4, 1),
        Self::packed(4, 2),
        Self::packed(4, 4),
    ];
    const OTHERS: [Self; 2] = [
        Self { end_padding: 4, ..Self::packed(8, 4) },
        Self { has_extras: false, ..Self::packed(8, 1) },
    ];

    /// The number of cells that gives a record this length.
    fn capacity(self, len: usize) -> Option<usize> {
        let extras = if self.has_extras { 32 } else { 0 };
        let cells = len.checked_sub(self.date_width + 1 + self.gap + extras + self.end_padding)?;
        cells.is_multiple_of(CellRecord::LEN).then_some(cells / CellRecord::LEN)
    }

    fn of(len: usize, cell_count: Option<usize>) -> Option<Self> {
        Self::usual(len).or_else(|| Self::resized(len, cell_count))
    }

    /// The layout of a record of this length and the usual 256 cells.
    fn usual(len: usize) -> Option<Self> {
        let mut all = Self::PACKED.into_iter().chain(Self::OTHERS);
        all.find(|layout| layout.capacity(len) == Some(MAX_CELLS))
    }

    /// A third of all lengths fit some number of cells, so only a likely number counts.
    fn resized(len: usize, cell_count: Option<usize>) -> Option<Self> {
        let is_likely = |cells: usize| {
            (1..=u16::MAX.into()).contains(&cells)
                && (cells.is_multiple_of(64) || Some(cells) == cell_count)
        };
        Self::PACKED.into_iter().find(|layout| layout.capacity(len).is_some_and(is_likely))
    }
}

/// One cell's stored words. A word of 0 means that nothing was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CellRecord([[u8; 2]; 9]);

impl CellRecord {
    pub(crate) const LEN: usize = 18;

    /// Flags for invalid data, which the vendor's description calls unused.
    pub fn flags(&self) -> u16 {
        u16::from_le_bytes(self.0[0])
    }

    /// The stored word. Only that of the temperature is signed.
    pub fn word(&self, quantity: Quantity) -> i32 {
        let bytes = self.0[1 + quantity as usize];
        match quantity {
            Quantity::Temperature => i16::from_le_bytes(bytes).into(),
            _ => u16::from_le_bytes(bytes).into(),
        }
    }

    /// A copy with another word; `None` if that does not fit in its 16 bits.
    #[must_use]
    pub fn with_word(mut self, quantity: Quantity, word: i32) -> Option<Self> {
        self.0[1 + quantity as usize] = (word as u16).to_le_bytes();
        (self.word(quantity) == word).then_some(self)
    }

    /// Whether nothing at all was measured.
    pub fn is_blank(&self) -> bool {
        self.0[1..] == [[0; 2]; 8]
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.as_flattened()
    }
}

/// One set of readings, as stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataRecord {
    /// A date that means nothing: the stream's name has the real one.
    pub read_date: DelphiDate,
    /// The unit in which temperatures were shown. They are stored in Celsius regardless.
    pub temperature_scale: u8,
    cells: Vec<CellRecord>,
    extras: Option<[u32; 8]>,
    padding: [Vec<u8>; 2],
    date_width: usize,
}

impl DataRecord {
    /// Every cell that the record has room for, usually 256.
    pub fn cells(&self) -> &[CellRecord] {
        &self.cells
    }

    /// The cells, for changing them.
    pub fn cells_mut(&mut self) -> &mut [CellRecord] {
        &mut self.cells
    }

    /// The spare words at the end, if the layout has them.
    pub fn extras(&self) -> Option<[u32; 8]> {
        self.extras
    }

    /// A packed record of zeros.
    pub(crate) fn blank(date_width: usize) -> Self {
        Self {
            read_date: DelphiDate::default().with_width(date_width),
            temperature_scale: 0,
            cells: vec![CellRecord::default(); MAX_CELLS],
            extras: Some([0; 8]),
            padding: Default::default(),
            date_width,
        }
    }

    /// A record of zeros with the same layout and temperature scale.
    pub(crate) fn blank_like(&self) -> Self {
        Self {
            temperature_scale: self.temperature_scale,
            cells: vec![CellRecord::default(); self.cells.len()],
            extras: self.extras.map(|_| [0; 8]),
            padding: self.padding.each_ref().map(|gap| vec![0; gap.len()]),
            ..Self::blank(self.date_width)
        }
    }

    /// `None` if no layout has this length. `cell_count` is what the battery's header says.
    pub(crate) fn parse(bytes: &[u8], cell_count: Option<usize>) -> Option<Self> {
        let len = bytes.len();
        let layout = Layout::of(len, cell_count)?;
        Some(record(bytes, layout, layout.capacity(len)?).ok()?.1)
    }

    /// The width of the dates, if the lengths of these streams tell and agree. Order plays no part,
    /// so that a further set like the others leaves the header's reading as it is.
    pub(crate) fn shared_date_width(streams: impl Iterator<Item = Bytes>) -> Option<usize> {
        let layouts = streams.filter_map(|stream| Layout::of(stream.len(), None));
        let mut widths = layouts.map(|layout| layout.date_width);
        widths.next().filter(|&first| widths.all(|width| width == first))
    }

    pub(crate) fn date_width(&self) -> usize {
        self.date_width
    }

    /// The field before the cells, and those after them.
    pub(crate) fn frame(&self) -> (Field, [Field; 4]) {
        let date = Field::new("read_date", self.read_date.encode(self.date_width), self.read_date);
        let scale =
            Field::new("temperature_scale", [self.temperature_scale], self.temperature_scale);
        let [gap, end] = self.padding.each_ref().map(|bytes| Field::padding(bytes));
        (date, [scale, gap, Field::extras(self.extras), end])
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let (date, after) = self.frame();
        let mut bytes = date.bytes;
        self.cells.iter().for_each(|cell| bytes.extend_from_slice(cell.bytes()));
        bytes.extend(after.into_iter().flat_map(|field| field.bytes));
        bytes
    }
}

fn record(input: &[u8], layout: Layout, capacity: usize) -> Parsed<'_, DataRecord> {
    let Layout { date_width, gap, has_extras, .. } = layout;
    let (input, (read_date, cells, temperature_scale)) =
        (DelphiDate::parser(date_width), take(capacity * CellRecord::LEN), le_u8).parse(input)?;
    let (input, (gap, extras, end)) = (take(gap), cond(has_extras, extras), rest).parse(input)?;
    let cells = cells.as_chunks().0.as_chunks().0.iter().copied().map(CellRecord).collect();
    let padding = [gap.into(), end.into()];
    Ok((input, DataRecord { read_date, temperature_scale, cells, extras, padding, date_width }))
}

pub(super) fn extras(input: &[u8]) -> Parsed<'_, [u32; 8]> {
    let mut extras = [0; 8];
    let (input, ()) = fill(le_u32, &mut extras).parse(input)?;
    Ok((input, extras))
}
