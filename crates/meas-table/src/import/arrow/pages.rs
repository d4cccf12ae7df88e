//! Reads the headers of Parquet's pages, which say what each will inflate to.
//!
//! The `parquet` crate allocates what a header claims and does not show it beforehand. The sizes in
//! the footer are no help, since nothing holds the pages to them. Field numbers are those of
//! `PageHeader` in `parquet.thrift`, and the encoding is Thrift's compact protocol.

/// `DELTA_BYTE_ARRAY`, in which each text may repeat all of the one before.
const PREFIX_ENCODING: u64 = 7;
/// Far more than a header's structures nest.
const MOST_DEPTH: usize = 128;

#[derive(Clone, Copy, Default)]
pub(super) struct Page<'a> {
    pub(super) compressed: &'a [u8],
    pub(super) inflated: u64,
    pub(super) stored: u64,
    pub(super) values: u64,
    pub(super) is_dictionary: bool,
    pub(super) has_prefixes: bool,
}

/// Takes the next page of a column chunk. `None` if its header is damaged.
pub(super) fn next<'a>(chunk: &mut &'a [u8]) -> Option<Page<'a>> {
    let (mut input, mut page, mut id) = (Thrift(chunk), Page::default(), 0);
    // In version 2, the levels come first and are not compressed.
    let mut level_bytes = 0;
    while let Some(kind) = input.field(&mut id)? {
        match id {
            1 => page.is_dictionary = input.size()? == 2,
            2 => page.inflated = input.size()?,
            3 => page.stored = input.size()?,
            // The headers of a data page, a dictionary page and a data page of version 2.
            5 | 7 | 8 => {
                let (encoding_id, mut inner) = (if id == 8 { 4 } else { 2 }, 0);
                while let Some(kind) = input.field(&mut inner)? {
                    match inner {
                        1 => page.values = page.values.max(input.size()?),
                        5 | 6 if id == 8 => level_bytes += input.size()? as usize,
                        _ if inner == encoding_id => {
                            page.has_prefixes |= input.size()? == PREFIX_ENCODING;
                        }
                        _ => input.skip(kind, MOST_DEPTH)?,
                    }
                }
            }
            _ => input.skip(kind, MOST_DEPTH)?,
        }
    }
    let body;
    (body, *chunk) = input.0.split_at_checked(page.stored as usize)?;
    page.compressed = body.get(level_bytes..)?;
    Some(page)
}

struct Thrift<'a>(&'a [u8]);

impl Thrift<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn pass(&mut self, count: u64) -> Option<()> {
        self.0.split_off(..usize::try_from(count).ok()?).map(drop)
    }

    /// Seven bits to a byte, the lowest first.
    fn varint(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    /// An `i32` that must not be negative. Its sign is in the lowest bit.
    fn size(&mut self) -> Option<u64> {
        let zigzag = self.varint()?;
        (zigzag & 1 == 0 && zigzag <= u32::MAX.into()).then_some(zigzag >> 1)
    }

    /// Moves `id` to the next field and gives its type, or `Some(None)` at the structure's end.
    fn field(&mut self, id: &mut u64) -> Option<Option<u8>> {
        let byte = self.byte()?;
        match (byte >> 4, byte & 0xf) {
            (_, 0) => return Some(None),
            (0, _) => *id = self.size().filter(|id| *id <= i16::MAX as u64)?,
            (distance, _) => *id += u64::from(distance),
        }
        Some(Some(byte & 0xf))
    }

    /// Passes a field. No header has a list, a set or a map.
    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            // A flag's value is in its type.
            1 | 2 => Some(()),
            3 => self.pass(1),
            4..=6 => self.varint().map(drop),
            7 => self.pass(8),
            8 => self.varint().and_then(|length| self.pass(length)),
            12 => {
                let (depth, mut id) = (depth.checked_sub(1)?, 0);
                while let Some(kind) = self.field(&mut id)? {
                    self.skip(kind, depth)?;
                }
                Some(())
            }
            _ => None,
        }
    }
}
