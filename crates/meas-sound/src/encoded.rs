//! Tells the kinds of sound file apart.

use crate::tags;

/// A kind of sound file that [`read_encoded`](crate::read_encoded) reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoded {
    /// FLAC.
    Flac,
    /// MPEG audio, layer III.
    Mp3,
    /// Ogg, with Vorbis or FLAC in it.
    Ogg,
    /// AIFF, or AIFF-C that is not in Relic's codec.
    Aiff,
}

impl Encoded {
    /// The kind of a file that begins with `prefix`.
    ///
    /// 64 bytes suffice, except that FLAC behind an ID3 tag passes for MP3 unless they reach it.
    pub fn of(prefix: &[u8]) -> Option<Self> {
        let sound = after_tags(prefix);
        match sound {
            [b'f', b'L', b'a', b'C', 0 | 0x80, ..] => Some(Self::Flac),
            _ if sound.len() < prefix.len() => Some(Self::Mp3),
            [b'O', b'g', b'g', b'S', 0, ..] => Some(Self::Ogg),
            [b'F', b'O', b'R', b'M', _, _, _, _, form @ ..] if is_plain_aiff(form) => {
                Some(Self::Aiff)
            }
            // Eleven bits of sync, a version and layer III; then a bitrate and a rate that exist.
            [0xFF, 0xFA | 0xFB | 0xF2 | 0xF3 | 0xE2 | 0xE3, rates @ ..0xF0, ..] => {
                (rates >> 2 & 3 != 3).then_some(Self::Mp3)
            }
            _ => None,
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Flac => "FLAC",
            Self::Mp3 => "MP3",
            Self::Ogg => "Ogg",
            Self::Aiff => "AIFF",
        }
    }
}

/// What follows the ID3v2 tags at the start of a file.
pub(crate) fn after_tags(mut file: &[u8]) -> &[u8] {
    while let Some(len) = tags::id3v2_len(file) {
        file = &file[len.min(file.len())..];
    }
    file
}

/// Whether the body of a FORM chunk is AIFF, or AIFF-C whose compression is not Relic's `COMP`.
fn is_plain_aiff(form: &[u8]) -> bool {
    let Some(mut chunks) = form.strip_prefix(b"AIFC") else { return form.starts_with(b"AIFF") };
    while let Some((&[id @ .., a, b, c, d], body)) = chunks.split_first_chunk::<8>() {
        if id == *b"COMM" {
            return body.get(18..22).is_some_and(|compression| compression != b"COMP");
        }
        let size = u32::from_be_bytes([a, b, c, d]) as usize;
        chunks = body.get(size.saturating_add(size % 2)..).unwrap_or_default();
    }
    false
}
