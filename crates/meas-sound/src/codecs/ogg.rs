//! Checks the pages of an Ogg file (RFC 3533, section 6).
//!
//! Symphonia passes over a bad page, and takes a sound that lost its first for one that starts late.

use meas_core::Error;
use symphonia::core::{checksum::Crc32, io::Monitor};

/// The last of these bytes counts the segments, whose lengths follow.
const HEADER_BYTES: usize = 27;
const CHECKSUM: std::ops::Range<usize> = 22..26;
const LAST_PAGE_FLAG: u8 = 4;

/// The first place where a whole page with the right checksum should be, and is not.
pub(super) fn first_damage(file: &[u8]) -> Option<Error> {
    let (mut rest, mut may_end) = (file, false);
    // Whatever follows a sound's last page, such as a tag, is no damage.
    while !rest.is_empty() && (!may_end || rest.starts_with(b"OggS")) {
        let Some(page) = whole_page(rest) else {
            let cause = "expected a whole page with the right checksum";
            return Some(Error::damaged(cause).at((file.len() - rest.len()) as u64));
        };
        may_end = page[5] & LAST_PAGE_FLAG != 0;
        rest = &rest[page.len()..];
    }
    None
}

fn whole_page(bytes: &[u8]) -> Option<&[u8]> {
    let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
    let lengths = rest.get(..usize::from(header[HEADER_BYTES - 1]))?;
    let body_bytes: usize = lengths.iter().copied().map(usize::from).sum();
    let page = bytes.get(..HEADER_BYTES + lengths.len() + body_bytes)?;
    let mut checksum = Crc32::new(0);
    for part in [&page[..CHECKSUM.start], &[0; 4], &page[CHECKSUM.end..]] {
        checksum.process_buf_bytes(part);
    }
    (page.starts_with(b"OggS") && page[CHECKSUM] == checksum.crc().to_le_bytes()).then_some(page)
}
