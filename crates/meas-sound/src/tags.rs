//! Finds the tags that music players put around a sound, so that they are not taken for it.

const ID3V1_BYTES: usize = 128;
/// Of an ID3v2 tag's header, and of its footer.
const ID3V2_HEADER_BYTES: usize = 10;
/// Of an APE tag's header, and of its footer.
const APE_FOOTER_BYTES: usize = 32;

/// The stated length of the ID3v2 tag that `bytes` begin with (ID3v2.4, section 3.1).
pub(crate) fn id3v2_len(bytes: &[u8]) -> Option<usize> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = bytes.first_chunk::<10>()? else {
        return None;
    };
    // Seven bits to a byte, so that the size never looks like the start of an MPEG frame.
    let size = size.iter().fold(0, |size, &byte| size << 7 | usize::from(byte & 0x7F));
    let has_footer = flags & 0x10 != 0;
    Some(size + ID3V2_HEADER_BYTES * (1 + usize::from(has_footer)))
}

/// What follows the ID3 tag of either version that `bytes` begin with.
pub(crate) fn after_id3(bytes: &[u8]) -> Option<&[u8]> {
    bytes.get(id3v2_len(bytes).or(bytes.starts_with(b"TAG").then_some(ID3V1_BYTES))?..)
}

/// `bytes` without the ID3v1 tag at their end, and without the APE tag before that.
pub(crate) fn without_trailing(mut bytes: &[u8]) -> &[u8] {
    if let Some((before, tag)) = bytes.split_last_chunk::<ID3V1_BYTES>()
        && tag.starts_with(b"TAG")
    {
        bytes = before;
    }
    if let Some(footer) = bytes.last_chunk::<APE_FOOTER_BYTES>()
        && footer.starts_with(b"APETAGEX")
    {
        // The size counts the items and the footer. The highest bit of the flags tells of a header.
        let size = u32::from_le_bytes([footer[12], footer[13], footer[14], footer[15]]) as usize;
        let header = if footer[23] & 0x80 == 0 { 0 } else { APE_FOOTER_BYTES };
        if let Some(start) = bytes.len().checked_sub(size.saturating_add(header)) {
            bytes = &bytes[..start];
        }
    }
    bytes
}
