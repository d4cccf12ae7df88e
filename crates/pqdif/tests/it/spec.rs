//! Bytes laid out from the standard's header, without the crate's writer.

use pqdif::Tag;

pub(crate) const SIGNATURE: [u8; 16] =
    [0x40, 0x14, 0x11, 0x4a, 0x9f, 0xe4, 0xcf, 0x11, 0x99, 0, 0x50, 0x51, 0x44, 0x49, 0x46, 0];

/// An element's content; the number is its physical type.
#[derive(Clone)]
pub(crate) enum Node {
    Group(Vec<(Tag, Node)>),
    One(u8, Vec<u8>),
    Many(u8, u32, Vec<u8>),
}

pub(crate) fn uint(number: u32) -> Node {
    Node::One(32, number.to_le_bytes().into())
}

pub(crate) fn text(text: &str) -> Node {
    Node::Many(10, text.len() as u32 + 1, [text.as_bytes(), &[0]].concat())
}

pub(crate) fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// The 28 bytes of an entry: kind, physical type and flag, then a link and a size or a value.
pub(crate) fn entry(tag: Tag, types: [u8; 3], tail: [u32; 2]) -> Vec<u8> {
    [&tag.guid().to_bytes()[..], &types, &[0], &words(&tail)].concat()
}

/// A collection that begins at `start` in its body, followed by all that it links to.
pub(crate) fn collection(elements: &[(Tag, Node)], start: usize) -> Vec<u8> {
    let (mut head, mut rest) = (words(&[elements.len() as u32]), Vec::new());
    for (tag, node) in elements {
        let link = start + 4 + 28 * elements.len() + rest.len();
        let (types, mut payload) = match node {
            Node::One(physical, value) if value.len() <= 8 => {
                head.extend(&entry(*tag, [2, *physical, 1], [0, 0])[..20]);
                head.extend(value.iter().chain(&[0; 8]).take(8));
                continue;
            }
            Node::One(physical, value) => ([2, *physical, 0], value.clone()),
            Node::Many(physical, count, values) => {
                ([3, *physical, 0], [&words(&[*count])[..], values].concat())
            }
            Node::Group(children) => ([1, 0, 0], collection(children, link)),
        };
        payload.resize(payload.len().next_multiple_of(4), 0);
        let size =
            if let Node::Group(children) = node { 4 + 28 * children.len() } else { payload.len() };
        head.extend(entry(*tag, types, [link as u32, size as u32]));
        rest.extend(payload);
    }
    [head, rest].concat()
}

pub(crate) fn adler32(bytes: &[u8]) -> u32 {
    let step = |(a, b): (u32, u32), &byte| {
        ((a + u32::from(byte)) % 65_521, (b + a + u32::from(byte)) % 65_521)
    };
    let (low, high) = bytes.iter().fold((1, 0), step);
    high << 16 | low
}

pub(crate) fn crc32(bytes: &[u8]) -> u32 {
    let bit = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), bit))
}

/// A zlib stream of one block that is not compressed.
pub(crate) fn zlib(body: &[u8]) -> Vec<u8> {
    let len = body.len() as u16;
    let parts = [
        &[0x78, 0x01, 1][..],
        &len.to_le_bytes(),
        &(!len).to_le_bytes(),
        body,
        &adler32(body).to_be_bytes(),
    ];
    parts.concat()
}

pub(crate) fn record(tag: Tag, stored: &[u8], link: u32) -> Vec<u8> {
    let numbers = words(&[64, stored.len() as u32, link, adler32(stored), 0, 0, 0, 0]);
    [&SIGNATURE, &tag.guid().to_bytes()[..], &numbers, stored].concat()
}

/// Records back to back.
pub(crate) fn file(records: &[(Tag, Vec<u8>)]) -> Vec<u8> {
    let mut file = Vec::new();
    for (index, (tag, stored)) in records.iter().enumerate() {
        let link = if index + 1 == records.len() { 0 } else { file.len() + 64 + stored.len() };
        file.extend(record(*tag, stored, link as u32));
    }
    file
}

/// A container that declares this style and algorithm of compression.
pub(crate) fn container(style: u32, algorithm: u32) -> (Tag, Vec<u8>) {
    let tags = [
        (Tag::COMPRESSION_STYLE_ID, uint(style)),
        (Tag::COMPRESSION_ALGORITHM_ID, uint(algorithm)),
    ];
    (Tag::CONTAINER, collection(&tags, 0))
}

/// A plain file with one observation of this body.
pub(crate) fn with_body(body: Vec<u8>) -> Vec<u8> {
    file(&[container(0, 0), (Tag::REC_OBSERVATION, body)])
}

pub(crate) fn patched(mut file: Vec<u8>, offset: usize, number: u32) -> Vec<u8> {
    file[offset..offset + 4].copy_from_slice(&number.to_le_bytes());
    file
}
