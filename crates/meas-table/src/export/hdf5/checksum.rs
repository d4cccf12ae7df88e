//! The checksum of HDF5's metadata: Bob Jenkins' lookup3 hash, with a seed of 0.

/// The bytes, followed by their checksum.
pub(super) fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = lookup3(&bytes);
    bytes.extend(checksum.to_le_bytes());
    bytes
}

/// Adds twelve bytes at a time to three words, and stirs them in between and once more at the end.
fn lookup3(bytes: &[u8]) -> u32 {
    let mut words = [0xdead_beef_u32.wrapping_add(bytes.len() as u32); 3];
    let mut blocks = bytes.chunks(12).peekable();
    while let Some(block) = blocks.next() {
        for (at, &byte) in block.iter().enumerate() {
            words[at / 4] = words[at / 4].wrapping_add(u32::from(byte) << (at % 4 * 8));
        }
        if blocks.peek().is_some() {
            for (round, bits) in [4, 6, 8, 16, 19, 4].into_iter().enumerate() {
                let [own, next, last] = [0, 1, 2].map(|ahead| (round + ahead) % 3);
                words[own] = words[own].wrapping_sub(words[last]) ^ words[last].rotate_left(bits);
                words[last] = words[last].wrapping_add(words[next]);
            }
        } else {
            for (round, bits) in [14, 11, 25, 16, 4, 14, 24].into_iter().enumerate() {
                let (own, before) = ((round + 2) % 3, words[(round + 1) % 3]);
                words[own] = (words[own] ^ before).wrapping_sub(before.rotate_left(bits));
            }
        }
    }
    words[2]
}

#[test]
fn the_published_value_comes_out() {
    assert_eq!(lookup3(b"Four score and seven years ago"), 0x1777_0551);
}
